"""A decision table as a grid, with the number of trades that each row took."""

from functools import partial
from typing import Any

from settle import say
from settle_workbench import offers, yaml_edits
from settle_workbench.notation import members
from settle_workbench.offers import Offers, Values
from settle_workbench.restating import Phrasing
from settle_workbench.speech import called, said
from settle_workbench.views.boxes import Manner, Stated
from settle_workbench.views.fields import Binding, Form, as_text
from settle_workbench.views.grids import EntryGrid, GridColumn, lacking_a_value
from settle_workbench.views.parts import tag
from settle_workbench.views.settings import Setting, labelled, rule_settings
from settle_workbench.yaml_edits import KeyPath, value_at

_HELP = say(
    "A cell holds a value, a list such as [a, b], 'not' and a value, 'any' or 'empty'. Numbers "
    "take 'at least', 'above', 'up to' and 'below'. Exactly one row must fit each case."
)
_ANY = say("any")
# A row that stops short of a further column takes the cases that longer rows leave.
_LACKING = say("otherwise")
_RESULT = -1


def table_form(form: Form, table: Setting) -> None:
    """Once a table has rows, its first columns are settled, and it can only gain further ones."""
    path = table.path
    has_rows = bool(form.keys((*path, "rows")))
    if not has_rows:
        with tag("div", "", "fields"):
            labelled(form, table.inner("when"))
    first, further = (form.shaped_by(partial(_texts, (*path, k))) for k in ("when", "also_when"))
    if first:
        _rows(form, table, first, further).draw(form)
        tag("p", _HELP, "note")
    if has_rows:
        _column_adder(form, table)
    rule_settings(form, table, ("when", "also_when", "rows"))


def _rows(form: Form, table: Setting, first: list[str], further: list[str]) -> EntryGrid:
    rows, name, bench = table.inner("rows"), str(table.path[1]), form.bench

    def add(phrasing: Phrasing, row: str, typed: list[Stated]) -> Phrasing:
        if not typed[_RESULT]:
            raise lacking_a_value()
        cells = _trimmed([_cell(as_text(each) or str(_LACKING)) for each in typed], len(first))
        return phrasing.set((*rows.path, row, "cells"), cells)

    def taken(row: str) -> str:
        return said(bench.rows_taken.get((name, row)))

    def offered(source: str) -> Offers:
        return offers.for_cells(bench.values, source)

    columns = [
        GridColumn(
            called(
                f"{'tables' if source in bench.values.get('tables', ()) else 'columns'}.{source}"
            )
            if source.isidentifier()
            else source,
            Manner(
                "cell", hint=_ANY if i < len(first) else _LACKING, offers=partial(offered, source)
            ),
            partial(_binding, rows.path, len(first), i),
        )
        for i, source in enumerate([*first, *further])
    ]
    result = Manner("value", offers=lambda: offers.for_results(bench.values, name))
    columns.append(
        GridColumn(say("Result"), result, partial(_binding, rows.path, len(first), _RESULT))
    )
    names = GridColumn(say("Row"), Manner(hint=say("Name")))
    return EntryGrid(rows.path, rows.key.label, names, columns, add, tally=(say("Trades"), taken))


def _column_adder(form: Form, table: Setting) -> None:
    further = table.inner("also_when")

    def add(phrasing: Phrasing, name: str, _: list[Stated]) -> Phrasing:
        # A revision's list is added to the inherited one, so only its own is restated.
        own = _texts(further.path, yaml_edits.read(phrasing.text))
        return phrasing.set(further.path, [*own, name])

    manner = Manner(
        "formula", hint=say("Add a column"), offers=lambda: offers.for_formulas(form.bench.values)
    )
    EntryGrid(
        further.path, further.key.label, GridColumn(say("Column"), manner), [], add
    ).draw_adder(form)


def _binding(rows: KeyPath, least: int, index: int, row: str) -> Binding:
    path = (*rows, row, "cells")

    def padded(stated: Any) -> list[Any]:
        *cells, result = _listed(stated) or [""]
        return [*cells, *[str(_LACKING)] * (index + 1 - len(cells)), result]

    def read(values: Values) -> str:
        stated = value_at(values, path)
        cell = padded(stated)[index] if stated else ""
        return f"[{as_text(cell)}]" if isinstance(cell, list) else as_text(cell)

    def write(phrasing: Phrasing, typed: Stated) -> Phrasing:
        cells = padded(phrasing.get(path))
        cells[index] = _cell(as_text(typed) or (str(_LACKING) if index >= least else ""))
        return phrasing.set(path, _trimmed(cells, least))

    return Binding(path, read, write, part=str(index))


def _trimmed(cells: list[Any], least: int) -> list[Any]:
    while len(cells) > least + 1 and cells[-2] == _LACKING:
        cells = [*cells[:-2], cells[_RESULT]]
    return [*(str(_ANY) if cell == _LACKING else cell for cell in cells[:-1]), cells[_RESULT]]


def _cell(typed: str) -> str | list[str]:
    return members(typed) if typed.startswith("[") else typed


def _texts(path: KeyPath, values: Values) -> list[str]:
    return [as_text(each) for each in _listed(value_at(values, path))]


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value] if value else []
