"""Adding a rule of any kind, or a whole recipe, to the revision."""

import json
import re
from collections.abc import Callable
from datetime import date
from functools import partial

from nicegui import ui
from text_unidecode import unidecode

import settle
from settle import say
from settle_workbench.bench import Bench
from settle_workbench.faults import refusal
from settle_workbench.recipes import Addition
from settle_workbench.restating import Phrasing
from settle_workbench.speech import called, keys, said, words
from settle_workbench.views.dialogs import dialog
from settle_workbench.views.grids import unused
from settle_workbench.views.parts import (
    attempt,
    button,
    choice_box,
    first_of,
    set_flag,
    tag,
    text_box,
)
from settle_workbench.yaml_edits import KeyPath, read, value_at

_PARTS = "parts"
# What is added most. Every other section of named rules follows, under the engine's own label.
_CHIEF = {
    "charges": (say("A charge"), say("A fee, a rebate or any other line of an invoice")),
    "formulas": (say("A formula"), say("A calculation with a name, as in a named cell")),
    "totals": (say("A total"), say("A sum, count or mean over trades or lines")),
    "tables": (say("A table"), say("A result for each case")),
    "deadlines": (say("A deadline"), say("A day, counted from a period or another deadline")),
    _PARTS: (say("A payment in parts"), say("An instalment or a retention, which falls due later")),
    "parameters": (say("A parameter"), say("A value with a name, which may change on a date")),
}
_NOT_ADDED = ("examples", "inputs")


class NewRule:
    """The dialog that asks for a new rule's kind and name, and then opens its form."""

    def __init__(self, bench: Bench, go: Callable[[str], None]) -> None:
        self._bench, self._go = bench, go
        self._kind = ""
        self._legs = _legs(bench)
        with dialog(say("Add a rule"), "broad") as self._window:
            self._kinds = self._list_kinds()
            self._fault = tag("p", "", "refused", role="alert")
            with tag("div", "", "fields"):
                with tag("div", "", "labelled half"):
                    tag("span", say("Its name"), aria_hidden="true")
                    self._name = text_box(say("Its name")).on(
                        "keydown.enter", attempt(self._add), []
                    )
                with tag("div", "", "labelled half") as self._side:
                    tag("span", say("Which payments"), aria_hidden="true")
                    self._leg = choice_box(
                        say("Which payments"), self._legs, next(iter(self._legs), "")
                    )
            with tag("div", "", "buttons"):
                button(say("Add a recipe instead"), self._to_recipes, "link")
                button(say("Add"), self._add, "primary")
        self._choose(next(iter(_CHIEF)))

    def _list_kinds(self) -> dict[str, ui.label]:
        sections = {name: key for name, key in keys().keys.items() if self._can_be_added(name, key)}
        buttons = {}
        with tag("div", "", "kinds"):
            for name, (title, detail) in _CHIEF.items():
                if name in sections or self._legs:
                    with button("", partial(self._choose, name), "choice") as buttons[name]:
                        tag("b", title)
                        tag("span", detail)
        with tag("div", "", "buttons others"):
            for name, key in sections.items():
                if name not in _CHIEF:
                    buttons[name] = button(
                        key.label, partial(self._choose, name), title=key.description
                    )
        return buttons

    def _can_be_added(self, name: str, key: settle.RulebookKey) -> bool:
        if key.holds == "rule":
            return name not in self._bench.values and name != "sample"
        return key.member is not None and key.member.holds == "rule" and name not in _NOT_ADDED

    def _choose(self, kind: str) -> None:
        self._kind = kind
        self._side.visible = kind == _PARTS
        self._name.enabled = kind == _PARTS or keys().keys[kind].holds != "rule"
        for name, each in self._kinds.items():
            set_flag(each, "aria-pressed", name == kind)
        self._name.run_method("focus")

    def _add(self) -> None:
        holder = tuple(self._leg.value.split("\n")) if self._kind == _PARTS else (self._kind,)
        try:
            path = (*holder, name_from(self._name.value)) if self._name.enabled else holder
            self._bench.edit(partial(_with_rule, path, self._name.value.strip()))
        except settle.SettleError as error:
            self._fault.text = first_of(error)
            return
        self._window.close()
        self._go(".".join(path[:2]))
        if len(path) > 2:
            ui.run_javascript(f"workbench.reach({json.dumps(path[-1])})")

    def _to_recipes(self) -> None:
        self._window.close()
        recipes_dialog(self._bench)


def name_from(title: str) -> str:
    """A name that a formula can use. A code such as V9 keeps its capitals."""
    name = re.sub(r"\W+", "_", unidecode(title)).strip("_")
    if not name[:1].isalpha():
        raise refusal(say("The rule needs a name."), say("Start it with a letter."))
    return name if name.isupper() and name.isalnum() else name.lower()


def _with_rule(path: KeyPath, title: str, phrasing: Phrasing) -> Phrasing:
    unused(phrasing, path[:-1], str(path[-1]))
    phrasing = phrasing.set(path, {})
    rule = ".".join(map(str, path))
    if len(path) == 2 and words().label(rule).casefold() != title.casefold():
        return phrasing.set(("labels", rule, words().language), title)
    return phrasing


def _legs(bench: Bench) -> dict[str, str]:
    """Each side of each netting, by the path of its parts."""
    netting, stated = keys().keys["netting"].member, bench.values.get("netting")
    sides = {n: key for n, key in netting.keys.items() if _PARTS in key.keys} if netting else {}
    return {
        "\n".join(["netting", name, side, _PARTS]): f"{called(f'netting.{name}')}: {key.label}"
        for name in (stated if isinstance(stated, dict) else ())
        for side, key in sides.items()
    }


def recipes_dialog(bench: Bench) -> None:
    def chosen(recipe: settle.Recipe) -> None:
        addition = Addition(recipe.text, bench.revision.text)
        window.close()
        if addition.needs_a_first_day or addition.overwritten:
            _confirm(bench, recipe, addition)
        else:
            _add_recipe(bench, recipe, addition.first_days[0])

    with dialog(say("Add a recipe"), "broad") as window:
        tag("p", say("Its rules join your revision. Then change its figures to yours."), "note")
        with tag("div", "", "kinds"):
            for recipe in settle.list_recipes():
                with button("", partial(chosen, recipe), "choice"):
                    tag("b", recipe.name)
                    tag("span", recipe.title)
                    if (base := value_at(read(recipe.text), ("extends",))) != bench.base:
                        tag("small", say("Written for {rulebook}", rulebook=base))


def _confirm(bench: Bench, recipe: settle.Recipe, addition: Addition) -> None:
    def add(first_day: str) -> None:
        window.close()
        _add_recipe(bench, recipe, first_day)

    with dialog(recipe.name) as window:
        rules = dict.fromkeys(".".join(map(str, path[:2])) for path in addition.overwritten)
        if rules:
            names = words().listed(map(called, rules))
            tag("p", say("It replaces what your revision says of: {rules}.", rules=names))
        if addition.needs_a_first_day:
            theirs, ours = map(_in_force, addition.first_days)
            question = say(
                "The recipe is in force {theirs}, and your revision {ours}. All the rules of one "
                "revision start together. When is that to be?",
                theirs=theirs,
                ours=ours,
            )
            tag("p", question)
        with tag("div", "", "buttons"):
            if addition.needs_a_first_day:
                for day in addition.first_days:
                    button(said(_in_force(day)).capitalize(), partial(add, day))
            else:
                button(say("Add"), partial(add, addition.first_days[0]), "primary")


def _in_force(day: str) -> str:
    try:
        return say("from {day}", day=date.fromisoformat(day))
    except ValueError:
        return day or say("always")


def _add_recipe(bench: Bench, recipe: settle.Recipe, first_day: str) -> None:
    bench.edit(lambda own: Phrasing(Addition(recipe.text, own.text).text(first_day), own.merged))
    ui.notify(said(say("The rules of {recipe} have been added.", recipe=recipe.name)))
