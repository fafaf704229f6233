"""What a sheet holds besides its values. Rows and columns count from 0."""

import re
from dataclasses import dataclass, field

from settle.core.messages import say

Cell = tuple[int, int]

UNCALCULATED = say("a formula that was never calculated")
# How the two binary formats number their errors.
ERRORS = {
    0: "#NULL!",
    7: "#DIV/0!",
    15: "#VALUE!",
    23: "#REF!",
    29: "#NAME?",
    36: "#NUM!",
    42: "#N/A",
}


@dataclass(slots=True)
class Marks:
    """The errors, merged cells, hidden rows and formats of one sheet."""

    # What each cell that has no true value holds instead.
    broken: dict[Cell, str] = field(default_factory=dict)
    # Formulas with a value that no spreadsheet program has vouched for.
    unconfirmed: set[Cell] = field(default_factory=set)
    # The first and the last cell of each.
    merged: list[tuple[Cell, Cell]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    # The digits shown by a format such as 00000.
    widths: dict[Cell, int] = field(default_factory=dict)

    def add_error(self, cell: Cell, error: str | None) -> None:
        self.broken[cell] = say("the error {error}", error=error) if error else say("an error")


def padded_width(number_format: str) -> int:
    return len(number_format) if re.fullmatch("00+", number_format) else 0


def address(cell: Cell) -> str:
    row, column = cell
    letters = ""
    while column >= 0:
        column, letter = divmod(column, 26)
        letters, column = chr(ord("A") + letter) + letters, column - 1
    return f"{letters}{row + 1}"
