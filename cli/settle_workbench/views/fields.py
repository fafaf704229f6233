"""Fields that follow the revision, and write to it with each key that is pressed."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from nicegui import ui

from settle import say
from settle_workbench.bench import Bench
from settle_workbench.offers import Values
from settle_workbench.restating import Phrasing, same
from settle_workbench.speech import said
from settle_workbench.views.boxes import Box, Manner, Stated
from settle_workbench.views.parts import attempt, set_flag, tag
from settle_workbench.yaml_edits import KeyPath, value_at

T = TypeVar("T")


@dataclass(frozen=True)
class Binding:
    """How a field's value is found in a rulebook's values, and how it is put there.

    `part` tells apart the fields that share a `path`.
    """

    path: KeyPath
    read: Callable[[Values], Stated]
    write: Callable[[Phrasing, Stated], Phrasing]
    shows_change: bool = True
    is_needed: bool = False
    part: str = ""


def bound(
    path: KeyPath, empty: Literal["needed", "inherits", "removes"] = "needed", entry: KeyPath = ()
) -> Binding:
    """An emptied field takes the inherited value, unless emptying it `removes` that.

    The named `entry` that it is in stays, though nothing is left in it.
    """

    def write(phrasing: Phrasing, stated: Stated) -> Phrasing:
        if stated:
            return phrasing.set(path, stated)
        bare = phrasing.set(path, None) if empty == "removes" else phrasing.put_back(path)
        is_gone = entry and phrasing.get(entry) is not None and bare.get(entry) is None
        return bare.set(entry, {}) if is_gone else bare

    return Binding(path, lambda v: as_stated(value_at(v, path)), write, is_needed=empty == "needed")


def as_stated(value: Any) -> Stated:
    return [as_text(each) for each in value] if isinstance(value, list) else as_text(value)


def as_text(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(as_text, value))
    return value if isinstance(value, str) else ""


class Field:
    """One value of a rule. With `is_roomy`, its fault is said under it, and not only in its tip."""

    def __init__(
        self, form: "Form", label: str, binding: Binding, manner: Manner, *, is_roomy: bool
    ) -> None:
        self._bench, self._form, self._binding = form.bench, form, binding
        self._name = box_name(*binding.path, binding.part)
        self._manner, self._is_roomy = manner, is_roomy
        with tag("div", "", "field") as self._frame:
            self._box = Box(label, manner, self._typed, self._answered)
            self._was, self._fault = tag("small", "", "was"), tag("small", "", "refused")
            self._meaning = tag("small", "", "meaning")
        self.follow()
        self._box.control.on("blur", attempt(self._left), [])

    def follow(self) -> None:
        box, unfinished = self._box, self._form.unfinished(self._name)
        now, was = map(self._binding.read, (self._bench.values, self._bench.inherited))
        is_changed = self._binding.shows_change and not same(now, was)
        self._was.text = said(say("was {value}", value=box.written(was)))
        self._was.visible = is_changed and bool(was)
        self._mark(self._fault_of(now), is_changed=is_changed)
        if self._is_roomy and self._manner.offers and self._manner.holds != "choice":
            self._meaning.text = self._manner.offers().get(as_text(now), "") if now else ""
        if unfinished:
            box.restore(unfinished)
        elif self._bench.typist is not self:
            box.show(now)

    def _fault_of(self, now: Stated) -> str:
        if faults := self._bench.faults_at(self._binding.path):
            return f"{said(faults[0].message)} {said(faults[0].remedy)}"
        is_missed = self._binding.is_needed and not now
        if is_missed and self._bench.faults_at(self._binding.path[:-1]):
            return said(say("This has to be filled in."))
        return ""

    def _mark(self, fault: str, *, is_changed: bool) -> None:
        states = {"field": True, "changed": is_changed, "faulty": bool(fault)}
        self._frame.classes(replace=" ".join(name for name, is_on in states.items() if is_on))
        set_flag(self._box.control, "aria-invalid", bool(fault))
        if self._is_roomy:
            self._fault.text = fault
        elif self._frame.props.get("title", "") != fault:
            self._frame.props["title"] = fault

    def _typed(self) -> None:
        self._write(None if self._box.is_chosen else self)

    def _answered(self) -> None:
        self._write(None)

    def _write(self, typist: object) -> None:
        stated, write = self._box.stated(), self._binding.write
        self._form.leave_unfinished(self._name, self._box.text if stated is None else "")
        # While it is in doubt, the revision has what it had before the typing began.
        self._bench.edit(lambda text: text if stated is None else write(text, stated), typist)

    def _left(self) -> None:
        self._bench.stop_typing(self)
        if self._bench.is_read:
            self._form.follow()


class Form:
    """Fields are updated in place, and built again only when rows or keys come or go.

    What is typed in it and not yet in the revision is kept under its `name`.
    """

    def __init__(self, bench: Bench, name: str, build: Callable[["Form"], None]) -> None:
        self.bench, self._name, self._build = bench, name, build
        # The parts that the user has asked to see.
        self.revealed: set[KeyPath] = set()
        self._frame = tag("div", "", "form")
        self.rebuild()

    def follow(self) -> None:
        is_outgrown = any(look(self.bench.values) != seen for look, seen in self._shape)
        if is_outgrown and self.bench.typist not in self._fields:
            self.rebuild()
        for field in self._fields:
            field.follow()

    def rebuild(self) -> None:
        self._fields: list[Field] = []
        self._shape: list[tuple[Callable[[Values], Any], Any]] = []
        self._tallies: list[tuple[ui.label, Callable[[], str]]] = []
        with self._frame.clear():
            self._build(self)
        self.retally()

    def reveal(self, path: KeyPath) -> None:
        self.revealed.add(path)
        self.rebuild()

    def retally(self) -> None:
        for cell, count in self._tallies:
            cell.text = count()

    def tally(self, cell: ui.label, count: Callable[[], str]) -> None:
        self._tallies.append((cell, count))

    def shaped_by(self, look: Callable[[Values], T]) -> T:
        seen = look(self.bench.values)
        self._shape.append((look, seen))
        return seen

    def keys(self, path: KeyPath) -> list[str]:
        return self.shaped_by(lambda v: list(x) if isinstance(x := value_at(v, path), dict) else [])

    def unfinished(self, box: str) -> str:
        return self.bench.revision.unfinished.get(self._name, {}).get(box, "")

    def leave_unfinished(self, box: str, text: str) -> None:
        self.bench.leave_unfinished(self._name, box, text)

    def wants_attention(self, path: KeyPath) -> bool:
        """Whether something at or under `path` is at fault or unfinished, and so must be shown."""
        left = map(json.loads, self.bench.revision.unfinished.get(self._name, {}))
        return bool(self.bench.faults_at(path)) or any(tuple(p[: len(path)]) == path for p in left)

    def field(self, label: str, binding: Binding, manner: Manner) -> None:
        self._fields.append(Field(self, label, binding, manner, is_roomy=False))

    def labelled(
        self, label: str, binding: Binding, manner: Manner, size: str = "", help: str = ""
    ) -> None:
        with tag("div", "", f"labelled {size}"):
            tag("span", label, aria_hidden="true")
            self._fields.append(Field(self, label, binding, manner, is_roomy=True))
            tag("small", help, "help")


def box_name(*path: str | int) -> str:
    """The name under which a box keeps its unfinished text."""
    return json.dumps(path)
