"""One rule, or the revision as a whole: what it says, and the form that changes it."""

import re
from collections.abc import Callable
from functools import partial

from settle import say
from settle_workbench.bench import Bench
from settle_workbench.restating import COMMENTARY, Phrasing
from settle_workbench.speech import called, keys, said
from settle_workbench.views.adding import NewRule, recipes_dialog
from settle_workbench.views.boxes import Manner, Stated
from settle_workbench.views.fields import Binding, Form, as_text
from settle_workbench.views.forms import rule_form, setting_at
from settle_workbench.views.parts import button, tag
from settle_workbench.views.rule_list import (
    REVISION,
    assumptions_of,
    every_rule,
    is_changed,
    is_outdated,
    is_removed,
    rule_named,
)
from settle_workbench.yaml_edits import assign, remove, value_at

_MOST_LINKS = 12
_STEPS = (
    say("Pick a rule on the left and change it in its form, or add one."),
    say("Read on the right who gains, who loses and which dates move."),
    say("Save, and download the comparison for sign-off."),
)


class RuleView:
    """A rule in words, and its form."""

    def __init__(self, bench: Bench, rule: str, go: Callable[[str], None]) -> None:
        self._bench, self._rule, self._go = bench, rule, go
        self._path = tuple(rule.split(".", 1))
        self._shown: object = None
        with tag("div", "", "heading"):
            with tag("div"):
                self._title = tag("h2", tabindex=-1)
                tag("code", rule)
            with tag("div", "", "actions"):
                undo = partial(bench.edit, self._as_inherited)
                tip = say("Drop what the revision says of it")
                self._put_back = button(say("Put back"), undo, title=tip)
                self._remove = button(
                    say("Remove"), self._removed, aria_label=say("Remove the rule")
                )
        self._words = tag("div", "", "words")
        self._gone = tag("p", say("The revision removes this rule."), "assumed")
        with tag("div") as self._frame:
            self._form = Form(bench, rule, lambda form: rule_form(form, self._path))
        self._links = tag("p", "", "links")
        self.follow()

    def _as_inherited(self, phrasing: Phrasing) -> Phrasing:
        return phrasing.put_back(self._path).put_back(("labels", self._rule))

    def _removed(self) -> None:
        is_own = value_at(self._bench.inherited, self._path) is None
        self._bench.discard_unfinished(self._rule)
        self._bench.edit(lambda phrasing: self._as_inherited(phrasing).set(self._path, None))
        if is_own:
            self._go(REVISION)

    def follow(self) -> None:
        bench = self._bench
        self._form.follow()
        is_inherited = value_at(bench.inherited, self._path) is not None
        is_gone = is_inherited and is_removed(bench, self._rule)
        self._title.text = called(self._rule)
        self._put_back.visible = is_inherited and is_changed(bench, self._rule)
        self._remove.visible = not (is_gone or setting_at(self._path).key.required)
        self._gone.visible, self._frame.visible = is_gone, not is_gone
        self._words.classes(replace="words stale" if is_outdated(bench, self._rule) else "words")
        rule = bench.rules.get(self._rule)
        assumed = assumptions_of(bench, self._rule)
        if (shown := (rule, assumed)) == self._shown:
            return
        self._shown = shown
        with self._words.clear():
            if rule and (self._path[0] == "tables" or len(rule.text.splitlines()) > 6):
                with tag("details"):
                    tag("summary", say("In words"))
                    self._sentence(rule.text)
            elif rule:
                self._sentence(rule.text)
            if rule:
                ref = "" if rule.ref == "assumed" else rule.ref
                places = [ref, rule.source.partition("\n")[0]]
                tag("p", " · ".join(filter(None, places)), "note", title=rule.source)
            for reason in assumed:
                tag("p", say("Assumed: {reason}", reason=reason), "assumed")
        with self._links.clear():
            self._list_links()

    def retally(self) -> None:
        self._form.retally()

    def _sentence(self, text: str) -> None:
        """Each rule that it names leads to that rule's form."""
        rules = {called(rule).casefold(): rule for rule in self._used()}
        names = "|".join(map(re.escape, sorted(rules, key=len, reverse=True)))
        pieces = re.split(rf"(?i)\b({names})\b", said(text)) if rules else [said(text)]
        with tag("p", "", "sentence"):
            for piece in pieces:
                if rule := rules.get(piece.casefold()):
                    button(piece, partial(self._go, rule), "link")
                else:
                    tag("span", piece)

    def _used(self) -> list[str]:
        names = re.findall(r"\w+", _stated_words(value_at(self._bench.values, self._path)))
        named = dict.fromkeys(rule_named(self._bench, name) for name in names)
        return [rule for rule in named if rule and rule != self._rule]

    def _list_links(self) -> None:
        used = self._used()
        if used:
            tag("span", say("See also"))
        for rule in used[:_MOST_LINKS]:
            button(called(rule), partial(self._go, rule), "link")


def _stated_words(value: object) -> str:
    if isinstance(value, dict):
        value = [each for key, each in value.items() if key not in COMMENTARY]
    return " ".join(map(_stated_words, value)) if isinstance(value, list) else as_text(value)


class RevisionView:
    """What holds for the revision as a whole."""

    def __init__(self, bench: Bench, go: Callable[[str], None]) -> None:
        self._bench, self._go = bench, go
        with tag("div", "", "heading"):
            tag("h2", say("This revision"), tabindex=-1)
        # The fields stand apart, so that they are not built again under someone who is typing.
        self._forms = [Form(bench, REVISION, build) for build in (self._fields, self._overview)]
        with tag("div", "", "buttons"):
            button(say("Add a rule"), partial(NewRule, self._bench, self._go))
            button(say("Add a recipe"), partial(recipes_dialog, self._bench))

    def follow(self) -> None:
        for form in self._forms:
            form.follow()

    def _fields(self, form: Form) -> None:
        manners = {
            "title": Manner(hint=say("What it changes, in a sentence")),
            "id": Manner(),
            "in_force_from": Manner("date", hint=say("Always, unless you give a date")),
        }
        with tag("div", "", "fields"):
            for key, manner in manners.items():
                size = "wide" if key == "title" else "half"
                form.labelled(keys().keys[key].label, _own(key), manner, size)

    def _overview(self, form: Form) -> None:
        for era in form.shaped_by(lambda _: self._bench.words.eras if self._bench.words else ()):
            tag("p", era, "note")
        changed = form.shaped_by(lambda _: self._changed_rules())
        if changed:
            tag("h3", say("Rules that it changes"))
            with tag("p", "", "links"):
                for rule in changed:
                    button(called(rule), partial(self._go, rule), "link")
        else:
            with tag("ol", "", "steps"):
                for step in _STEPS:
                    tag("li", step)

    def _changed_rules(self) -> list[str]:
        return [rule for rule in every_rule(self._bench) if is_changed(self._bench, rule)]


def _own(key: str) -> Binding:
    """A key that is not inherited is edited without merging, which a fault in it would stop."""

    def write(phrasing: Phrasing, typed: Stated) -> Phrasing:
        text = assign(phrasing.text, (key,), typed) if typed else remove(phrasing.text, (key,))
        return Phrasing(text, phrasing.merged)

    return Binding((key,), lambda values: as_text(values.get(key)), write, shows_change=False)
