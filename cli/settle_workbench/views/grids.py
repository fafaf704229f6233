"""Named entries as the rows of a grid, with a last row that adds one."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import settle
from settle import say
from settle_workbench.faults import refusal
from settle_workbench.restating import Phrasing
from settle_workbench.speech import said
from settle_workbench.views.boxes import Box, Manner, Stated
from settle_workbench.views.fields import Binding, Form, as_text, box_name
from settle_workbench.views.parts import attempt, button, grid, tag
from settle_workbench.yaml_edits import KeyPath

# Moving to another window is not leaving the row.
_ON_LEAVING = "(e) => document.hasFocus() && !e.currentTarget.contains(e.relatedTarget) && emit()"

Adding = Callable[[Phrasing, str, list[Stated]], Phrasing]


@dataclass(frozen=True)
class GridColumn:
    """`binding` gives the field of a row, or None where that row has none."""

    heading: str
    manner: Manner
    binding: Callable[[str], Binding | None] = lambda _: None
    is_asked: bool = True


@dataclass(frozen=True)
class EntryGrid:
    """The entries under `path`. `add` refuses a row that lacks something."""

    path: KeyPath
    title: str
    names: GridColumn
    columns: Sequence[GridColumn]
    add: Adding
    remove: Callable[[Phrasing, str], Phrasing] | None = None
    tally: tuple[str, Callable[[str], str]] | None = None

    def draw(self, form: Form) -> None:
        names = form.keys(self.path)
        headings = [column.heading for column in (self.names, *self.columns)]
        headings += [self.tally[0]] if self.tally else []
        with grid([*headings, ""], "editable"):
            for name in sorted(names) if self.names.manner.holds == "date" else names:
                with tag("tr"):
                    self._row(form, name)
            Adder(form, self)

    def draw_adder(self, form: Form) -> None:
        """Only the last row, for entries that are drawn in another way."""
        with tag("table", "", "editable lone"), tag("tbody"):
            Adder(form, self)

    def _row(self, form: Form, name: str) -> None:
        with tag("td"), tag("div", "", "field key"):
            shown = _Name(form, self, name).shown
        for column in self.columns:
            with tag("td"):
                if binding := column.binding(name):
                    form.field(f"{shown}: {said(column.heading)}", binding, column.manner)
        if self.tally:
            form.tally(tag("td", "", "figure tally"), partial(self.tally[1], name))
        with tag("td", "", "action"):
            drop = partial(form.bench.edit, partial(self._without, name))
            button("", drop, "quiet", "close", aria_label=say("Remove {name}", name=shown))

    def _without(self, name: str, phrasing: Phrasing) -> Phrasing:
        if self.remove:
            return self.remove(phrasing, name)
        return phrasing.set((*self.path, name), None)


class _Name:
    """The first cell of a row, which renames the row when it is left."""

    def __init__(self, form: Form, rows: EntryGrid, name: str) -> None:
        self._form, self._path, self._name = form, rows.path, name
        self._kept_as = box_name(*rows.path, name, "#name")
        self._box = Box("", rows.names.manner, self._typed, self._rename)
        self._box.show(name)
        self.shown = self._box.written(name)
        self._box.control.props["aria-label"] = f"{self.shown}: {said(rows.names.heading)}"
        if unfinished := form.unfinished(self._kept_as):
            self._box.restore(unfinished)
        self._box.control.on("change", attempt(self._rename), [])

    def _typed(self) -> None:
        text = self._box.text
        self._form.leave_unfinished(self._kept_as, "" if text == self.shown else text)
        if self._box.is_chosen:
            self._rename()

    def _rename(self) -> None:
        stated = self._box.stated()
        if stated is not None:
            self._form.bench.edit(partial(self._renamed, as_text(stated)))
            self._form.leave_unfinished(self._kept_as, "")

    def _renamed(self, new: str, phrasing: Phrasing) -> Phrasing:
        old = (*self._path, self._name)
        if new in ("", self._name) or phrasing.get(old) is None:
            return phrasing
        return phrasing.rename(old, unused(phrasing, self._path, new))


class Adder:
    """A new row joins the revision when it is complete and left. Until then it is unfinished."""

    def __init__(self, form: Form, rows: EntryGrid) -> None:
        self._form, self._rows = form, rows
        self._boxes: dict[str, Box] = {}
        with tag("tr", "", "adder") as row:
            for index, column in enumerate((rows.names, *rows.columns)):
                with tag("td"), tag("div", "", "field"):
                    if column.is_asked:
                        self._box(box_name(*rows.path, "#new", index), column)
            with tag("td", "", "action", colspan=2 if rows.tally else 1):
                button(say("Add"), self.add, aria_label=say("Add to {rows}", rows=rows.title))
        row.on("focusout", attempt(self.add_if_complete), js_handler=_ON_LEAVING)

    def add(self) -> None:
        values = [box.stated() for box in self._boxes.values()]
        if any(each is None for each in values):
            message = say("The new row is not clear yet.")
            raise refusal(message, say("See what is asked under its fields."))
        name, *cells = (each or "" for each in values)
        if not name:
            message = say("The new row needs its '{field}'.", field=self._rows.names.heading)
            raise refusal(message, say("Fill in the first field."))
        path, add = self._rows.path, self._rows.add
        self._form.bench.edit(lambda text: add(text, unused(text, path, as_text(name)), cells))
        for kept_as, box in self._boxes.items():
            box.show("")
            self._form.leave_unfinished(kept_as, "")

    def add_if_complete(self) -> None:
        with suppress(settle.SettleError):
            self.add()

    def _box(self, kept_as: str, column: GridColumn) -> None:
        label = say("{rows}, new row: {field}", rows=self._rows.title, field=column.heading)
        box = Box(label, column.manner, partial(self._typed, kept_as), self.add_if_complete)
        box.restore(self._form.unfinished(kept_as))
        if not box.is_chosen:
            box.control.on("keydown.enter", attempt(self.add), [])
        self._boxes[kept_as] = box

    def _typed(self, kept_as: str) -> None:
        self._boxes[kept_as].stated()
        self._form.leave_unfinished(kept_as, self._boxes[kept_as].text)


def unused(phrasing: Phrasing, path: KeyPath, name: str) -> str:
    if phrasing.get((*path, name)) is not None:
        raise refusal(say("{name} is there already.", name=name), say("Change that one."))
    return name


def lacking_a_value() -> settle.SettleError:
    return refusal(say("The new row needs a value."), say("Fill in the rest of it."))
