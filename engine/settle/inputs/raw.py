"""A file's rows as text in DuckDB, before anything is typed."""

import csv
from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from math import isfinite

from settle.core import limits
from settle.core.errors import Code, Location, Problem, SettleError
from settle.core.messages import say
from settle.core.money import plain
from settle.core.workspace import Workspace, csv_source
from settle.inputs.faults import Origin
from settle.inputs.headers import Header

# Starts a number that its file stored as a number, so that its point is certain.
NATIVE = "\x1f"
SPACE = r"[\s\p{Z}\x{200b}\x{feff}]"
# A float holds this many digits for certain. What follows them is the noise of binary arithmetic.
FLOAT_DIGITS = 15


@dataclass(frozen=True, slots=True)
class RawTable:
    """A file's rows in DuckDB, before they are typed.

    `table` has the columns c0, c1 and so on that `header` needs, in the file's row order.
    """

    table: str
    header: Header
    origin: Origin
    # Where a comma parts the fields, 1.234 is written as settle itself writes it.
    point_by_default: bool
    warnings: tuple[Problem, ...] = ()
    faults: SettleError | None = None
    # If so, `table` has the declared columns instead, already typed and checked.
    is_typed: bool = False
    # Whether it can store a date as such, which then comes here as ISO text.
    stores_dates: bool = False
    # If so, it holds several files, and has `_file` and `_row` already.
    is_joint: bool = False

    def rows(self, file: int) -> str:
        if self.is_joint:
            return self.table
        return f"(SELECT {file}::INTEGER AS _file, rowid AS _row, * FROM {self.table})"


class UnalikeError(Exception):
    """One of the files in a joint table would be read differently if it came alone."""


def number_text(number: float) -> str:
    """A float as a spreadsheet shows it."""
    return plain(Decimal(f"{number:.{FLOAT_DIGITS}g}")) if isfinite(number) else str(number)


def wanted(header: Header) -> list[int]:
    return sorted({*header.positions.values(), *header.keep})


def load_columns(space: Workspace, source: str, header: Header, doing: str) -> str:
    table = space.name("raw")
    columns = ", ".join(f"c{index}" for index in wanted(header))
    space.execute_long(f"CREATE TABLE {table} AS SELECT {columns} FROM {source}", doing)
    return table


class Spool:
    """Rows that DuckDB cannot read by itself, written where it can. Each comes with its line."""

    def __init__(
        self, space: Workspace, rows: Iterable[tuple[int, Sequence[str]]], width: int, shown: str
    ) -> None:
        self._space, self._path, self._width = space, space.file(".csv"), width
        lines, overlong, count = array("q"), list[Problem](), 0
        with self._path.open("w", newline="", encoding="utf-8", errors="replace") as file:
            writer = csv.writer(file, quoting=csv.QUOTE_ALL)
            writer.writerow(range(width))
            for line, cells in rows:
                if len(cells) > width and any(cell.strip() for cell in cells[width:]):
                    count += 1
                    if count <= limits.FAULTS_SHOWN:
                        overlong.append(_overlong(len(cells), width, Location(shown, line)))
                    continue
                text = ",".join(cells)
                is_simple = text.count(",") == width - 1 == len(cells) - 1 and text.isprintable()
                if is_simple and 0 < len(text) <= limits.FIELD_LENGTH and '"' not in text:
                    # Most rows need no quotes, and are both written and read faster without.
                    file.write(f"{text}\r\n")
                else:
                    # One character past the limit is enough for the field to be refused later.
                    kept = [cell[: limits.FIELD_LENGTH + 1] for cell in cells[:width]]
                    writer.writerow(kept + [""] * (width - len(kept)))
                lines.append(line)
        self.origin = Origin(shown, lambda numbers: {row: lines[row] for row in numbers})
        self.faults = SettleError(*overlong, count=count) if count else None

    def load(self, header: Header) -> str:
        source = csv_source(self._path, self._width)
        table = load_columns(
            self._space, source, header, say("Loading {file}", file=self.origin.shown)
        )
        self._path.unlink()
        return table


def _overlong(fields: int, width: int, at: Location) -> Problem:
    message = say(
        "The row has {fields} fields, but the header has {width}.", fields=fields, width=width
    )
    remedy = say("Put quotes round any value that holds the separator, such as 1,5.")
    return Problem(Code.BAD_ROW, message, remedy, at)
