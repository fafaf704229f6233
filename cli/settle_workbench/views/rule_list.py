"""Every rule in a sentence, by section, with a search."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import groupby

from nicegui import ui

import settle
from settle_workbench.bench import Bench
from settle_workbench.views.parts import Island, button, called, set_flag, spoken, tag, text_box
from settle_workbench.yaml_edits import value_at

REVISION, FILES = "", "#files"
# The sections that are revised most come first.
_FIRST = ("parameters", "deadlines", "calendars", "tables", "charges", "vat_codes")
_LAST = ("currency", "timezone", "spellings", "inputs", "layouts")
_CITED = ("parameters", "tables", "deadlines", "calendars", "vat_codes")


def is_changed(bench: Bench, rule: str) -> bool:
    path = tuple(rule.split(".", 1))
    return bool(value_at(bench.values, path) != value_at(bench.inherited, path))


def is_outdated(bench: Bench, rule: str) -> bool:
    """Whether the rule has changed since it was put in words, which a faulty one cannot be."""
    path = tuple(rule.split(".", 1))
    return bool(value_at(bench.values, path) != value_at(bench.worded, path))


def rule_named(bench: Bench, name: str) -> str | None:
    """The rule that another means by `name`, unless several go by it."""
    rules = [rule for section in _CITED if (rule := f"{section}.{name}") in bench.rules]
    return rules[0] if len(rules) == 1 else None


def pieces_of(bench: Bench, sentence: str) -> list[tuple[str, str | None]]:
    """A sentence's words, with each name_of_a_rule in plain words and paired with that rule."""
    named = [(piece, rule_named(bench, piece)) for piece in re.split(r"\b(\w+_\w+)", sentence)]
    return [(called(bench, rule) if rule else piece, rule) for piece, rule in named if piece]


def assumptions_of(bench: Bench, rule: str) -> list[str]:
    every = bench.words.assumptions if bench.words else ()
    return list(dict.fromkeys(e.reason for e in every if f"{e.rule}.".startswith(f"{rule}.")))


def _toggle(section: ui.label) -> None:
    section.props["open"] = not section.props["open"]


def _rank(section: str) -> int:
    return _FIRST.index(section) if section in _FIRST else len(_FIRST) + (section in _LAST)


@dataclass
class _Entry:
    button: ui.label
    sentence: ui.label
    section: ui.label
    searched: str = ""
    rule: settle.RuleInWords | None = None


class RuleList:
    def __init__(self, bench: Bench, go: Callable[[str], None]) -> None:
        self._bench, self._go = bench, go
        self._entries: dict[str, _Entry] = {}
        self._counts: dict[ui.label, ui.label] = {}
        self._selected = bench.selected
        with tag("div", "", "places"):
            self._places = {
                REVISION: button("This revision", partial(go, REVISION), "place"),
                FILES: button("Files", partial(go, FILES), "place"),
            }
        self._search = text_box("Search the rules", placeholder="Search (Ctrl+K)")
        self._search.classes("search").on_value_change(self._filter)
        with self._search.add_slot("prepend"):
            ui.icon("search")
        self._list = tag("div", "", "rule-list")
        self._none = tag("p", "No rule has these words.", "note", role="status")
        self._none.visible = False

    def follow(self) -> None:
        rules = self._bench.rules
        if rules.keys() != self._entries.keys():
            self._build(list(rules))
        for name, entry in self._entries.items():
            rule = rules[name]
            set_flag(entry.button, "data-changed", is_changed(self._bench, name))
            if is_outdated(self._bench, name):
                entry.sentence.text, entry.rule = "…", None
            elif entry.rule != rule:
                plain = "".join(words for words, _ in pieces_of(self._bench, rule.text))
                entry.sentence.text, entry.rule = plain.replace("\n", " · ")[:200], rule
                texts = [name, spoken(name), called(self._bench, name), rule.text, plain, rule.ref]
                entry.searched = " ".join(texts + assumptions_of(self._bench, name)).casefold()
        self._filter(opens=False)
        self.select(self._selected, opens=False)

    def select(self, selected: str, *, opens: bool = True) -> None:
        self._selected = selected
        buttons = self._places | {name: entry.button for name, entry in self._entries.items()}
        for name, each in buttons.items():
            set_flag(each, "aria-current", name == selected)
        if opens and selected in self._entries:
            set_flag(self._entries[selected].section, "open", True)

    def _build(self, rules: list[str]) -> None:
        sections = {k: list(g) for k, g in groupby(rules, lambda rule: rule.partition(".")[0])}
        opened = self._selected.partition(".")[0] or _FIRST[0]
        self._entries, self._counts = {}, {}
        with self._list.clear():
            for name in sorted(sections, key=_rank):
                is_open = name == opened or bool(self._search.value)
                with Island(), tag("details", open=is_open) as section:
                    # The search opens and shuts sections too, so their state is kept here.
                    toggle = partial(_toggle, section)
                    with tag("summary", spoken(name)).on("click.prevent", toggle, []):
                        self._counts[section] = tag("span", "", "count")
                    for rule in sections[name]:
                        with button("", partial(self._go, rule), "rule", data_rule=rule) as entry:
                            tag("b", called(self._bench, rule))
                            self._entries[rule] = _Entry(entry, tag("span"), section)

    def _filter(self, *, opens: bool = True) -> None:
        wanted = self._search.value.casefold().split()
        found = Counter[ui.label]()
        for entry in self._entries.values():
            entry.button.visible = all(word in entry.searched for word in wanted)
            found[entry.section] += entry.button.visible
        chosen = self._entries.get(self._selected)
        for section, count in self._counts.items():
            section.visible, count.text = bool(found[section]), str(found[section])
            if opens:
                is_chosen = chosen is not None and section is chosen.section
                set_flag(section, "open", bool(wanted) or is_chosen)
        self._none.visible = bool(wanted) and not found.total()
