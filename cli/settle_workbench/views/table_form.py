"""A decision table as a grid, with the number of trades that each row took."""

from functools import partial
from typing import Any

from settle_workbench import yaml_edits
from settle_workbench.faults import refusal
from settle_workbench.restating import Phrasing
from settle_workbench.views.fields import Binding, Form, GridColumn, Values, as_text, members
from settle_workbench.views.parts import attempt, button, tag, text_box
from settle_workbench.yaml_edits import KeyPath, value_at

_HELP = (
    "A cell holds a value, a list such as [a, b], 'not' and a value, 'any' or 'empty'. Numbers "
    "take 'at least', 'above', 'up to' and 'below'. Exactly one row must fit each case."
)
_ANY = "any"
# A row that stops short of a further column takes the cases that longer rows leave.
_LACKING = "otherwise"
_RESULT = -1


def table_form(form: Form, path: KeyPath) -> tuple[str, ...]:
    rows = (*path, "rows")
    first, further = (
        form.shaped_by(partial(_texts, (*path, key))) for key in ("when", "also_when")
    )

    def add_row(phrasing: Phrasing, name: str, typed: list[str]) -> Phrasing:
        if not typed[_RESULT]:
            raise refusal("The new row needs a result.", "Fill in its last field.")
        cells = _trimmed([_cell(each or _LACKING) for each in typed], len(first))
        return phrasing.set((*rows, name, "cells"), cells)

    def taken(row: str) -> str:
        count = form.bench.rows_taken.get((path[1], row))
        return "" if count is None else f"{count:,}"

    columns = [
        GridColumn(
            name,
            partial(_binding, rows, len(first), index),
            _ANY if index < len(first) else _LACKING,
        )
        for index, name in enumerate([*first, *further])
    ]
    columns.append(GridColumn("Result", partial(_binding, rows, len(first), _RESULT)))
    form.rows(rows, "row", ("Row", "Name"), columns, add_row, tally=("Trades", taken))
    tag("p", _HELP, "note")
    _column_adder(form, (*path, "also_when"))
    return "when", "also_when", "rows"


def _column_adder(form: Form, path: KeyPath) -> None:
    def added(phrasing: Phrasing) -> Phrasing:
        if not (name := box.value.strip()):
            raise refusal("The new column needs its input.", "Name a column of the files.")
        # A revision's list is added to the inherited one, so only its own is restated.
        return phrasing.set(path, [*_texts(path, yaml_edits.read(phrasing.text)), name])

    with tag("details"):
        tag("summary", "Add a column")
        with tag("div", "", "buttons adder"):
            box = text_box("New column", placeholder="A column of the files")
            box.on("keydown.enter", attempt(lambda: form.bench.edit(added)), [])
            button("Add", lambda: form.bench.edit(added), aria_label="Add column")


def _binding(rows: KeyPath, least: int, index: int, row: str) -> Binding:
    path = (*rows, row, "cells")

    def padded(stated: Any) -> list[Any]:
        *cells, result = _listed(stated) or [""]
        return [*cells, *[_LACKING] * (index + 1 - len(cells)), result]

    def read(values: Values) -> str:
        stated = value_at(values, path)
        cell = padded(stated)[index] if stated else ""
        return f"[{as_text(cell)}]" if isinstance(cell, list) else as_text(cell)

    def write(phrasing: Phrasing, typed: str) -> Phrasing:
        cells = padded(phrasing.get(path))
        cells[index] = _cell(typed or (_LACKING if index >= least else ""))
        return phrasing.set(path, _trimmed(cells, least))

    return Binding(read, write, path=path)


def _trimmed(cells: list[Any], least: int) -> list[Any]:
    while len(cells) > least + 1 and cells[-2] == _LACKING:
        cells = [*cells[:-2], cells[_RESULT]]
    return [*(_ANY if cell == _LACKING else cell for cell in cells[:-1]), cells[_RESULT]]


def _cell(typed: str) -> str | list[str]:
    return members(typed) if typed.startswith("[") else typed


def _texts(path: KeyPath, values: Values) -> list[str]:
    return [as_text(each) for each in _listed(value_at(values, path))]


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value] if value else []
