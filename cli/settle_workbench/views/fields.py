"""Fields that follow the revision, and write to it with each key that is pressed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, TypeVar

from nicegui import ui

from settle_workbench.bench import Bench
from settle_workbench.faults import refusal
from settle_workbench.restating import Phrasing, same
from settle_workbench.views.parts import attempt, button, choice_box, grid, spoken, tag, text_box
from settle_workbench.views.source import is_at_fault
from settle_workbench.yaml_edits import KeyPath, value_at

T = TypeVar("T")
Values = dict[str, Any]
DAY = "YYYY-MM-DD"


@dataclass(frozen=True)
class Binding:
    """How a field's text is found in a rulebook's values, and how it is put there."""

    read: Callable[[Values], str]
    write: Callable[[Phrasing, str], Phrasing]
    shows_change: bool = True
    path: KeyPath = ()


def bound(
    path: KeyPath,
    empty: Literal["needed", "inherits", "removes"] = "needed",
    *,
    is_list: bool = False,
) -> Binding:
    """An emptied field takes the inherited value, unless emptying it `removes` that."""

    def write(phrasing: Phrasing, typed: str) -> Phrasing:
        if typed:
            return phrasing.set(path, members(typed) if is_list else typed)
        if empty == "removes":
            return phrasing.set(path, None)
        bare = phrasing.put_back(path)
        return phrasing.set(path, "") if empty == "needed" and bare.get(path) is None else bare

    return Binding(lambda values: as_text(value_at(values, path)), write, path=path)


def members(typed: str) -> list[str]:
    return [word.strip() for word in typed.strip("[]").split(",") if word.strip()]


def as_text(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(as_text, value))
    return value if isinstance(value, str) else ""


class Field:
    def __init__(
        self, form: "Form", label: str, binding: Binding, hint: str, options: dict[str, str] | None
    ) -> None:
        self._bench, self._form, self._binding = form.bench, form, binding
        self._hint, self._options = hint, options
        self._is_following = False
        self._frame = tag("div", "", "field")
        with self._frame:
            self._box = text_box(label) if options is None else choice_box(label, {"": ""}, "")
            self._was = tag("small", "", "was")
        self.follow()
        self._box.on_value_change(attempt(self._typed))
        self._box.on("blur", attempt(self._left), [])

    def follow(self) -> None:
        now, was = map(self._binding.read, (self._bench.values, self._bench.inherited))
        is_changed = self._binding.shows_change and not same(now, was)
        is_stated = is_changed or now not in ("", was)
        is_faulty = is_stated and is_at_fault(self._bench, self._binding.path)
        self._frame.classes(replace="field" + " changed" * is_changed + " faulty" * is_faulty)
        self._was.text = f"was {(self._options or {}).get(was, was)}" if is_changed and was else ""
        if self._bench.typist is self:
            return
        self._is_following = True
        if isinstance(self._box, ui.select):
            options = {now: now} | (self._options or {})
            if (options, now) != (self._box.options, self._box.value):
                self._box.set_options(options, value=now)
        else:
            if self._box.props["placeholder"] != self._hint:
                self._box.props["placeholder"] = self._hint
            self._box.value = now
        self._is_following = False

    def _typed(self) -> None:
        if not self._is_following:
            typed, typist = (self._box.value or "").strip(), self if self._options is None else None
            self._bench.edit(lambda phrasing: self._binding.write(phrasing, typed), typist)

    def _left(self) -> None:
        self._bench.stop_typing(self)
        if self._bench.is_read:
            self._form.follow()


@dataclass(frozen=True)
class GridColumn:
    """`binding` gives the field of a row, or None where that row has none."""

    heading: str
    binding: Callable[[str], Binding | None]
    hint: str = ""
    is_asked: bool = True


class Form:
    """Fields are updated in place, and built again only when rows or keys come or go."""

    def __init__(self, bench: Bench, build: Callable[["Form"], None]) -> None:
        self.bench, self._build = bench, build
        self._frame = tag("div", "", "form")
        self._rebuild()

    def follow(self) -> None:
        is_outgrown = any(look(self.bench.values) != seen for look, seen in self._shape)
        if is_outgrown and self.bench.typist not in self._fields:
            self._rebuild()
        for field in self._fields:
            field.follow()

    def retally(self) -> None:
        for cell, count in self._tallies:
            cell.text = count()

    def _rebuild(self) -> None:
        self._fields: list[Field] = []
        self._shape: list[tuple[Callable[[Values], Any], Any]] = []
        self._tallies: list[tuple[ui.label, Callable[[], str]]] = []
        with self._frame.clear():
            self._build(self)
        self.retally()

    def shaped_by(self, look: Callable[[Values], T]) -> T:
        seen = look(self.bench.values)
        self._shape.append((look, seen))
        return seen

    def keys(self, path: KeyPath) -> list[str]:
        return self.shaped_by(lambda v: list(x) if isinstance(x := value_at(v, path), dict) else [])

    def field(
        self, label: str, binding: Binding, hint: str = "", options: dict[str, str] | None = None
    ) -> None:
        self._fields.append(Field(self, label, binding, hint, options))

    def labelled(
        self,
        label: str,
        binding: Binding,
        hint: str = "",
        options: dict[str, str] | None = None,
        size: str = "",
    ) -> None:
        with tag("div", "", f"labelled {size}"):
            tag("span", label, aria_hidden="true")
            self.field(label, binding, hint, options)

    def rows(
        self,
        path: KeyPath,
        noun: str,
        key: tuple[str, str],
        columns: Sequence[GridColumn],
        add: Callable[[Phrasing, str, list[str]], Phrasing],
        remove: Callable[[Phrasing, str], Phrasing] | None = None,
        tally: tuple[str, Callable[[str], str]] | None = None,
        order: Callable[[list[str]], list[str]] = list,
    ) -> None:
        """The entries under `path` as a grid. `key` is the first column's heading and hint."""
        names = order(self.keys(path))
        remove = remove or (lambda phrasing, name: phrasing.set((*path, name), None))
        headings = [key[0], *(spoken(column.heading) for column in columns)]
        with grid([*headings, *([f">{tally[0]}"] if tally else []), ""], "editable"):
            for name in names:
                with tag("tr"):
                    self._key(path, name, key[0])
                    for column in columns:
                        with tag("td"):
                            if binding := column.binding(name):
                                self.field(f"{name}: {column.heading}", binding)
                    if tally:
                        cell = tag("td", "", "figure tally")
                        self._tallies.append((cell, partial(tally[1], name)))
                    with tag("td", "", "action"):
                        drop = partial(self.bench.edit, partial(_applied, remove, name))
                        button("", drop, "quiet", "close", aria_label=f"Remove {name}")
            self._adder(path, noun, key, columns, add, has_tally=bool(tally))

    def _key(self, path: KeyPath, name: str, heading: str) -> None:
        def rename(phrasing: Phrasing) -> Phrasing:
            new = box.value.strip()
            if new in ("", name) or phrasing.get((*path, name)) is None:
                return phrasing
            return phrasing.rename((*path, name), _unused(phrasing, path, new))

        with tag("td"), tag("div", "", "field key"):
            box = text_box(f"{name}: {heading}", name)
        box.on("change", attempt(lambda: self.bench.edit(rename)), [])

    def _adder(
        self,
        path: KeyPath,
        noun: str,
        key: tuple[str, str],
        columns: Sequence[GridColumn],
        add: Callable[[Phrasing, str, list[str]], Phrasing],
        *,
        has_tally: bool,
    ) -> None:
        def added(phrasing: Phrasing) -> Phrasing:
            name, *cells = (box.value.strip() for box in boxes)
            if not name:
                raise refusal(f"The new {noun} needs its '{key[0]}'.", "Fill in the first field.")
            return add(phrasing, _unused(phrasing, path, name), cells)

        boxes = []
        with tag("tr", "", "adder"):
            for column in (GridColumn(key[0], lambda _: None, key[1]), *columns):
                with tag("td"):
                    if column.is_asked:
                        boxes.append(text_box(f"New {noun}: {column.heading}", "", column.hint))
                        boxes[-1].on("keydown.enter", attempt(lambda: self.bench.edit(added)), [])
            with tag("td", "", "action", colspan=1 + has_tally):
                button("Add", lambda: self.bench.edit(added), aria_label=f"Add {noun}")


def _unused(phrasing: Phrasing, path: KeyPath, name: str) -> str:
    if phrasing.get((*path, name)) is not None:
        raise refusal(f"{name} is there already.", "Change it in its own row.")
    return name


def _applied(
    change: Callable[[Phrasing, str], Phrasing], name: str, phrasing: Phrasing
) -> Phrasing:
    return change(phrasing, name)
