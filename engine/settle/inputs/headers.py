"""Finding the header of a table, and which of its columns is which."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from settle.core import limits
from settle.core.errors import Code, Location, Problem, SettleError, nearest, refusal, shorten
from settle.core.steps import listed
from settle.rulebook.model.inputs import Input, Layout

# The header is looked for in so many rows, to allow for a title above it.
SEARCHED_ROWS = 50


def fold(text: str) -> str:
    """A name without its case, accents, spaces and punctuation."""
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if c.isalnum())


@dataclass(frozen=True, slots=True)
class Header:
    """Where each declared column stands in a file, and which rows a layout keeps."""

    width: int
    positions: dict[str, int]
    keep: dict[int, frozenset[str]]
    layout: Layout | None
    warnings: tuple[Problem, ...]


class Expected:
    """The columns that an input has, under its own names or those of a layout."""

    def __init__(self, input_: Input, layouts: Iterable[Layout]) -> None:
        self.input = input_
        self._layouts = list(layouts)
        columns = input_.columns.values()
        self._own = {fold(column.name): column.name for column in columns}
        self._other = {fold(name): column.name for column in columns for name in column.also}
        self.names = self._own.keys() | self._other.keys()
        for layout in self._layouts:
            intervals = (
                [layout.intervals.number, layout.intervals.length] if layout.intervals else []
            )
            used = [*layout.recognised_by, *layout.columns.values(), *layout.keep, *intervals]
            self.names |= set(map(fold, used))

    def likeness(self, cells: Sequence[str]) -> int:
        return len(self.names & {fold(cell[:100]) for cell in cells[: limits.COLUMNS]})

    def header(self, cells: Sequence[str], at: Location) -> Header:
        names = [cell.strip() for cell in cells]
        while names and not names[-1]:
            names.pop()
        if len(names) > limits.COLUMNS:
            message = f"The table has more than {limits.COLUMNS} columns."
            raise refusal(Code.LIMIT, message, "Delete those that are not needed.", at)
        folded = [fold(name) for name in names]
        for layout in self._layouts:
            if set(map(fold, layout.recognised_by)) <= set(folded):
                return self._by_layout(layout, folded, at)
        positions: dict[str, int] = {}
        for known in (self._own, self._other):
            settled = set(positions)
            for index, name in enumerate(folded):
                if (column := known.get(name)) is None or column in settled:
                    continue
                if positions.setdefault(column, index) != index:
                    message = f"Two columns could be {column}."
                    raise refusal(Code.AMBIGUOUS, message, "Rename or delete one.", at)
        spare = [name for i, name in enumerate(names) if name and i not in positions.values()]
        columns = self.input.columns
        if missing := [c for c in columns if columns[c].required and c not in positions]:
            raise self._lacking(missing, spare, at)
        return Header(len(names), positions, {}, None, self._ignored(spare, positions, at))

    def _by_layout(self, layout: Layout, folded: list[str], at: Location) -> Header:
        sources = dict(layout.columns)
        if (parts := layout.intervals) and fold(parts.length) in folded:
            sources |= {self.input.of_type("hour")[0]: parts.number, parts.length: parts.length}
        optional = {name for name, column in self.input.columns.items() if not column.required}
        needed = [source for name, source in sources.items() if name not in optional]
        if parts and (fold(parts.number) in folded or parts.length in sources):
            needed += [parts.number, parts.length]
        needed += [name for name in self.input.columns if name not in {*optional, *sources}]
        if missing := [name for name in [*needed, *layout.keep] if fold(name) not in folded]:
            raise self._lacking(list(dict.fromkeys(missing)), [], at)
        positions = {n: folded.index(fold(s)) for n, s in sources.items() if fold(s) in folded}
        keep = {folded.index(fold(name)): values for name, values in layout.keep.items()}
        return Header(len(folded), positions, keep, layout, ())

    def _lacking(self, missing: list[str], spare: list[str], at: Location) -> SettleError:
        hints = [
            f"Is '{near}' meant to be {name}? "
            for name in missing
            if (near := nearest(name, spare))
        ]
        message = f"The {self.input.name} have no column {listed(missing, 'or')}."
        remedy = "Add it to the header, or give its name here under 'also' in the rulebook."
        return refusal(Code.MISSING_COLUMN, message, "".join(hints) + remedy, at)

    def _ignored(
        self, spare: list[str], found: dict[str, int], at: Location
    ) -> tuple[Problem, ...]:
        if not spare:
            return ()
        absent = self.input.columns.keys() - found.keys()
        hints = [
            f"Is '{name}' meant to be {near}?" for name in spare if (near := nearest(name, absent))
        ]
        message = f"These columns are not read: {shorten(', '.join(spare))}."
        return (Problem(Code.IGNORED_COLUMN, message, " ".join(hints), at, warning=True),)
