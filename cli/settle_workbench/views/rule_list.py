"""Every rule in a sentence, by section, with a search."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from nicegui import ui
from text_unidecode import unidecode

import settle
from settle import say
from settle_workbench.bench import Bench
from settle_workbench.speech import LANGUAGES, called, keys, said, words
from settle_workbench.views.adding import NewRule
from settle_workbench.views.parts import Island, button, set_flag, tag, text_box
from settle_workbench.yaml_edits import value_at

REVISION, FILES = "", "#files"
# The sections that are revised most come first.
_FIRST = ("parameters", "deadlines", "calendars", "tables", "charges", "formulas", "totals")
_LAST = ("currency", "timezone", "spellings", "inputs", "layouts")
_UNLISTED = ("sample", "labels", "examples", "rounding")
_CITED = ("parameters", "formulas", "totals", "tables", "deadlines", "calendars", "vat_codes")


def every_rule(bench: Bench) -> list[str]:
    """Also those that the revision has removed, and those too unfinished to be put in words."""
    rules = dict.fromkeys(bench.rules)
    for section, key in keys().keys.items():
        for values in (bench.inherited, bench.values):
            stated = values.get(section)
            if section in _UNLISTED or not isinstance(stated, dict):
                continue
            if key.member and key.member.holds == "rule":
                rules |= dict.fromkeys(f"{section}.{name}" for name in stated)
            elif not any(rule.partition(".")[0] == section for rule in rules):
                rules[section] = None
    return [rule for rule in rules if is_changed(bench, rule) or not is_removed(bench, rule)]


def is_removed(bench: Bench, rule: str) -> bool:
    return value_at(bench.values, tuple(rule.split(".", 1))) is None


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


def assumptions_of(bench: Bench, rule: str) -> list[str]:
    every = bench.words.assumptions if bench.words else ()
    return list(dict.fromkeys(e.reason for e in every if f"{e.rule}.".startswith(f"{rule}.")))


def _searchable(bench: Bench, name: str, rule: settle.RuleInWords | None) -> str:
    """What a rule is called and what it says, in every language."""
    texts = [name, name.replace("_", " ")]
    for language in LANGUAGES:
        texts += [called(name, language), keys(language).keys[name.partition(".")[0]].label]
        if rule:
            texts += [words(language).shown(rule.text), rule.ref]
            texts += map(words(language).shown, assumptions_of(bench, name))
    return _plain(" ".join(texts))


def _plain(text: str) -> str:
    return str(unidecode(text)).casefold()


def _stems(typed: str) -> list[str]:
    """Without the ending that tells one from several."""
    return [re.sub(r"(?<=[a-z]{4})[aeios]$", "", word) for word in _plain(typed).split()]


def _toggle(section: ui.label) -> None:
    section.props["open"] = not section.props["open"]


def _rank(section: str) -> int:
    return _FIRST.index(section) if section in _FIRST else len(_FIRST) + (section in _LAST)


@dataclass
class _Entry:
    """A rule's place in the list."""

    button: ui.label
    title: ui.label
    sentence: ui.label
    section: ui.label
    searched: str = ""
    rule: settle.RuleInWords | None = None


class RuleList:
    """The left of the page."""

    def __init__(self, bench: Bench, go: Callable[[str], None]) -> None:
        self._bench, self._go = bench, go
        self._entries: dict[str, _Entry] = {}
        self._counts: dict[ui.label, ui.label] = {}
        self._selected = bench.selected
        with tag("div", "", "places"):
            self._places = {
                REVISION: button(say("This revision"), partial(go, REVISION), "place"),
                FILES: button(say("Files"), partial(go, FILES), "place"),
            }
        button(say("Add a rule"), partial(NewRule, bench, go), "adding", "add")
        self._search = text_box(say("Search the rules"), placeholder=say("Search (Ctrl+K)"))
        self._search.classes("search").on_value_change(self._filter)
        with self._search.add_slot("prepend"):
            ui.icon("search")
        self._list = tag("div", "", "rule-list")
        self._none = tag("p", say("No rule has these words."), "note", role="status")
        self._none.visible = False

    def follow(self) -> None:
        bench, rules = self._bench, every_rule(self._bench)
        if set(rules) != self._entries.keys():
            self._build(rules)
        for name, entry in self._entries.items():
            is_faulty = bool(bench.faults_at(tuple(name.split(".", 1))))
            set_flag(entry.button, "data-changed", is_changed(bench, name))
            set_flag(entry.button, "data-removed", is_removed(bench, name))
            set_flag(entry.button, "data-faulty", is_faulty)
            rule = None if is_outdated(bench, name) else bench.rules.get(name)
            if (entry.title.text, entry.rule) != (called(name), rule):
                entry.title.text, entry.rule = called(name), rule
                entry.sentence.text = said(rule.text).replace("\n", " · ")[:200] if rule else "…"
                entry.searched = _searchable(bench, name, rule)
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
        sections: dict[str, list[str]] = {}
        for rule in rules:
            sections.setdefault(rule.partition(".")[0], []).append(rule)
        opened = self._selected.partition(".")[0] or _FIRST[0]
        self._entries, self._counts = {}, {}
        with self._list.clear():
            for name in sorted(sections, key=_rank):
                is_open = name == opened or bool(self._search.value)
                with Island(), tag("details", open=is_open) as section:
                    # The search opens and shuts sections too, so their state is kept here.
                    toggle = partial(_toggle, section)
                    with tag("summary", keys().keys[name].label).on("click.prevent", toggle, []):
                        self._counts[section] = tag("span", "", "count")
                    for rule in sections[name]:
                        with button("", partial(self._go, rule), "rule", data_rule=rule) as entry:
                            self._entries[rule] = _Entry(entry, tag("b"), tag("span"), section)

    def _filter(self, *, opens: bool = True) -> None:
        wanted = _stems(self._search.value)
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
