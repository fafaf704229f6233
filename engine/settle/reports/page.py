"""What a page is made of, whatever it is shown on."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, time
from decimal import Decimal

from settle.core.money import grouped
from settle.expressions.values import written

Cell = str | int | Decimal | date | time | None


@dataclass(frozen=True, slots=True)
class Grid:
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    @classmethod
    def of(cls, records: Iterable[object], **headings: str) -> "Grid":
        """Some fields of some records, each under its heading."""
        rows = [[getattr(record, name) for name in headings] for record in records]
        return cls(list(headings.values()), rows)

    def is_numeric(self, index: int) -> bool:
        return any(isinstance(row[index], int | Decimal) for row in self.rows)


@dataclass(frozen=True, slots=True)
class Section:
    """`chart` is SVG, and only HTML shows it. A terminal leaves out a section of `detail`."""

    title: str
    note: str = ""
    grid: Grid | None = None
    chart: str = ""
    detail: bool = False
    # Whether a terminal shows every row, however many there are.
    whole: bool = False


@dataclass(frozen=True, slots=True)
class Page:
    title: str
    subtitle: str
    lead: str
    sections: Sequence[Section]


def shown(value: Cell) -> str:
    if isinstance(value, Decimal):
        return grouped(value)
    if isinstance(value, int):
        return f"{value:,}"
    return "" if value is None else written(value)
