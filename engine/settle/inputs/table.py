"""An input once it is typed, and the checks that look beyond a single value."""

from dataclasses import dataclass
from decimal import Decimal

from settle.core.errors import Code, shorten
from settle.core.sql import identifier
from settle.core.workspace import Workspace
from settle.inputs.faults import Faults, Origin
from settle.rulebook.book import Book
from settle.rulebook.dates.periods import hours_in
from settle.rulebook.model.inputs import Input


@dataclass(frozen=True, slots=True)
class InputTable:
    """An input in DuckDB. `view` has `_file`, `_row` and every declared column.

    `stored` are the columns that some file had; the others are the same in every row.
    """

    view: str
    input: Input
    types: dict[str, str]
    stored: frozenset[str]
    origins: list[Origin]


def check_keys(space: Workspace, table: InputTable, faults: Faults) -> None:
    name, view = table.input.key, table.view
    key = identifier(name)
    # Hashes take little memory, and the exact search runs only if two of them are equal.
    if not name or not space.value(f"SELECT count(*) - count(DISTINCT hash({key})) FROM {view}"):
        return
    firsts = (
        f"SELECT {key}, min((_file, _row)) AS _first FROM {view} GROUP BY 1 HAVING count(*) > 1"
    )
    faults.find(
        Code.DUPLICATE_ID,
        f"{view} JOIN ({firsts}) USING ({key}) WHERE (_file, _row) > _first",
        lambda value, first: (
            f"{name} '{shorten(value)}' is already used at "
            f"{table.origins[first[0]].place(first[1])}.",
            "Delete the repeated row, or give it an id of its own.",
        ),
        key,
        "_first",
    )


def check_days(book: Book, space: Workspace, table: InputTable, faults: Faults) -> None:
    name, years = table.input.date, book.schedule.calendar().years
    day = identifier(name)
    days = [d for (d,) in space.rows(f"SELECT DISTINCT {day} FROM {table.view}") if d]
    if any(each.year not in years for each in days):
        known = f"{years.start} to {years.stop - 1}"
        faults.find(
            Code.NO_SUCH_DAY,
            f"{table.view} WHERE year({day}) NOT BETWEEN {years.start} AND {years.stop - 1}",
            lambda value: (
                f"{name} {value} is outside the years that the calendar knows, {known}.",
                "Correct it, or widen first_year and last_year in the rulebook.",
            ),
            day,
        )
    for column in table.stored.intersection(table.input.of_type("hour")):
        lengths = [(each, Decimal(hours_in(each, book.rules.timezone))) for each in days]
        hours = space.table({name: "DATE", "_hours": "DECIMAL(4,0)"}, lengths)
        hour = identifier(column)
        faults.find(
            Code.BAD_VALUE,
            f"{table.view} JOIN {hours} USING ({day}) WHERE {hour} NOT BETWEEN 1 AND _hours",
            lambda value, on, length, column=column: (
                f"{column} {value} is not an hour of {on}, which has {length}.",
                f"Number that day's hours from 1 to {length}.",
            ),
            hour,
            day,
            "_hours",
        )
