"""One rule, or the revision as a whole: what it says, and the form that changes it."""

import re
from collections.abc import Callable
from functools import partial

from settle_workbench.bench import Bench
from settle_workbench.restating import COMMENTARY, Phrasing
from settle_workbench.views.fields import DAY, Binding, Form, as_text
from settle_workbench.views.forms import rule_form
from settle_workbench.views.parts import button, called, tag
from settle_workbench.views.rule_list import (
    assumptions_of,
    is_changed,
    is_outdated,
    pieces_of,
    rule_named,
)
from settle_workbench.yaml_edits import assign, remove, value_at

_MOST_LINKS = 12
_STEPS = (
    "Pick a rule on the left, and change it in its form or in the text below.",
    "Read on the right who gains, who loses and which dates move.",
    "Save, and download the comparison for sign-off.",
)


class RuleView:
    def __init__(self, bench: Bench, rule: str, go: Callable[[str], None]) -> None:
        self._bench, self._rule, self._go = bench, rule, go
        self._path = tuple(rule.split(".", 1))
        self._shown: object = None
        with tag("div", "", "heading"):
            with tag("div"):
                tag("h2", called(bench, rule), tabindex=-1)
                tag("code", rule)
            undo = partial(bench.edit, lambda phrasing: phrasing.put_back(self._path))
            self._put_back = button("Put back", undo, title="Drop what the revision says of it")
        self._words = tag("div", "", "words")
        self._form = Form(bench, lambda form: rule_form(form, self._path))
        self._links = tag("p", "", "links")
        self.follow()

    def follow(self) -> None:
        bench = self._bench
        self._form.follow()
        self._put_back.visible = is_changed(bench, self._rule)
        self._words.classes(replace="words stale" if is_outdated(bench, self._rule) else "words")
        rule = bench.rules.get(self._rule)
        assumed = assumptions_of(bench, self._rule)
        if (shown := (rule, assumed)) == self._shown:
            return
        self._shown = shown
        with self._words.clear():
            if rule and (self._path[0] == "tables" or len(rule.text.splitlines()) > 6):
                with tag("details"):
                    tag("summary", "In words")
                    self._sentence(rule.text)
            elif rule:
                self._sentence(rule.text)
            if rule:
                ref = "" if rule.ref == "assumed" else rule.ref
                places = [ref, rule.source.partition("\n")[0]]
                tag("p", " · ".join(filter(None, places)), "note", title=rule.source)
            for reason in assumed:
                with tag("p", "", "assumed"):
                    tag("b", "Assumed: ")
                    tag("span", reason)
        with self._links.clear():
            self._list_links()

    def retally(self) -> None:
        self._form.retally()

    def _sentence(self, text: str) -> None:
        with tag("p", "", "sentence"):
            for words, rule in pieces_of(self._bench, text):
                if rule:
                    button(words, partial(self._go, rule), "link")
                else:
                    tag("span", words)

    def _list_links(self) -> None:
        names = re.findall(r"\w+", _stated_words(value_at(self._bench.values, self._path)))
        named = dict.fromkeys(rule_named(self._bench, name) for name in names)
        used = [rule for rule in named if rule and rule != self._rule]
        if used:
            tag("span", "See also")
        for rule in used[:_MOST_LINKS]:
            button(called(self._bench, rule), partial(self._go, rule), "link")


def _stated_words(value: object) -> str:
    if isinstance(value, dict):
        value = [each for key, each in value.items() if key not in COMMENTARY]
    return " ".join(map(_stated_words, value)) if isinstance(value, list) else as_text(value)


class RevisionView:
    def __init__(self, bench: Bench, go: Callable[[str], None]) -> None:
        self._bench, self._go = bench, go
        with tag("div", "", "heading"):
            tag("h2", "This revision", tabindex=-1)
        self._form = Form(bench, self._build)

    def follow(self) -> None:
        self._form.follow()

    def _build(self, form: Form) -> None:
        day = _own("in_force_from")
        with tag("div", "", "fields"):
            form.labelled("Title", _own("title"), "What it changes, in a sentence", size="wide")
            form.labelled("Short name", _own("id"), size="half")
            form.labelled("In force for deliveries from", day, f"Always, or {DAY}", size="half")
        for era in form.shaped_by(lambda _: self._bench.words.eras if self._bench.words else ()):
            tag("p", era, "note")
        changed = form.shaped_by(lambda _: self._changed_rules())
        if changed:
            tag("h3", "Rules that it changes")
            with tag("p", "", "links"):
                for rule in changed:
                    button(called(self._bench, rule), partial(self._go, rule), "link")
        else:
            with tag("ol", "", "steps"):
                for step in _STEPS:
                    tag("li", step)

    def _changed_rules(self) -> list[str]:
        return [rule for rule in self._bench.rules if is_changed(self._bench, rule)]


def _own(key: str) -> Binding:
    """A key that is not inherited is edited without merging, which a fault in it would stop."""

    def write(phrasing: Phrasing, typed: str) -> Phrasing:
        text = assign(phrasing.text, (key,), typed) if typed else remove(phrasing.text, (key,))
        return Phrasing(text, phrasing.merged)

    return Binding(lambda values: as_text(values.get(key)), write, shows_change=False, path=(key,))
