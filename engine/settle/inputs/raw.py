"""A file's rows as text in DuckDB, before anything is typed."""

import csv
from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from math import isfinite

from settle.core import limits
from settle.core.errors import Code, Location, Problem, SettleError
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
    """`table` has the columns c0, c1 and so on that `header` needs, in the file's row order."""

    table: str
    header: Header
    origin: Origin
    # Where a comma parts the fields, 1.234 is written as settle itself writes it.
    point_by_default: bool
    warnings: tuple[Problem, ...] = ()
    faults: SettleError | None = None


def number_text(number: float) -> str:
    """A float as a spreadsheet shows it."""
    return plain(Decimal(f"{number:.{FLOAT_DIGITS}g}")) if isfinite(number) else str(number)


def wanted(header: Header) -> list[int]:
    return sorted({*header.positions.values(), *header.keep})


def load_columns(space: Workspace, source: str, header: Header) -> str:
    table = space.name("raw")
    columns = ", ".join(f"c{index}" for index in wanted(header))
    space.execute(f"CREATE TABLE {table} AS SELECT {columns} FROM {source}")
    return table


def spool(
    space: Workspace, rows: Iterable[tuple[int, Sequence[str]]], header: Header, shown: str
) -> tuple[str, Origin, SettleError | None]:
    """Load rows that DuckDB cannot read by itself. Each comes with its line."""
    path, lines, width = space.file(".csv"), array("q"), header.width
    overlong: list[Problem] = []
    count = 0
    with path.open("w", newline="", encoding="utf-8", errors="replace") as file:
        writer = csv.writer(file, quoting=csv.QUOTE_ALL)
        writer.writerow(range(width))
        for line, cells in rows:
            if len(cells) > width and any(cell.strip() for cell in cells[width:]):
                count += 1
                if count <= limits.FAULTS_SHOWN:
                    message = f"The row has {len(cells)} fields, but the header has {width}."
                    remedy = "Put quotes round any value that holds the separator, such as 1,5."
                    overlong.append(Problem(Code.BAD_ROW, message, remedy, Location(shown, line)))
                continue
            # One character past the limit is enough for the field to be refused later.
            kept = [cell[: limits.FIELD_LENGTH + 1] for cell in cells[:width]]
            writer.writerow(kept + [""] * (width - len(kept)))
            lines.append(line)
    table = load_columns(space, csv_source(path, width), header)
    origin = Origin(shown, lambda numbers: {row: lines[row] for row in numbers})
    return table, origin, SettleError(*overlong, count=count) if count else None
