"""Finding the header of a table, and which of its columns is which."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace

from settle.core import limits
from settle.core.errors import Code, Location, Problem, SettleError, nearest, refusal, shorten
from settle.core.steps import listed
from settle.rulebook.model.inputs import JOINED_KEY, Column, FileRule, Input, Layout

# What a file may bring besides its declared columns: a layout's numbered interval with its
# length, and the seconds from the start of the day to a timestamp.
NUMBER, LENGTH, ELAPSED = "_number", "_minutes", "_elapsed"
# The header is looked for in so many rows, to allow for a title above it.
SEARCHED_ROWS = 50
_NO_LETTERS = re.compile(r"[\W_]+")


def length_column(rule: FileRule) -> str:
    """The column that gives each row's minutes, if they vary."""
    stated = [rule.columns[name].minutes for name in rule.of_type("interval")]
    return next((name for name in stated if name in rule.columns), "")


def fold(text: str) -> str:
    """A name without its case, accents, spaces and punctuation."""
    return _NO_LETTERS.sub("", unicodedata.normalize("NFKD", text.casefold()))


@dataclass(frozen=True, slots=True)
class Header:
    """Where each declared column stands in a file, and how it is to be read there.

    `keep` names the columns by which a layout picks its rows.
    """

    width: int
    positions: dict[str, int]
    columns: dict[str, Column]
    keep: dict[int, str]
    layout: Layout | None
    warnings: tuple[Problem, ...]


class Expected:
    """The columns that an input has, under its own names or those of a layout.

    `tolerated` are the names that another rulebook reads in the same file.
    """

    def __init__(
        self, input_: Input, layouts: Iterable[Layout], tolerated: Collection[str] = ()
    ) -> None:
        self.input = input_
        self.columns = _as_written(input_)
        is_lookup = input_.path.startswith("lookups.")
        self.noun = f"rows of {input_.name}" if is_lookup else input_.name
        self._layouts = list(layouts)
        self._tolerated = tolerated
        columns = self.columns.values()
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
        missing = [n for n, c in self.columns.items() if c.required and n not in positions]
        if missing := missing + self._untimed(positions):
            raise self._lacking(missing, spare, at)
        columns = {name: self.columns[name] for name in positions}
        return Header(len(names), positions, columns, {}, None, self._ignored(spare, positions, at))

    def _untimed(self, found: Collection[str]) -> list[str]:
        """The hour and the interval, if one is needed and nothing in the file gives it."""
        input_, timing = self.input, self.input.timing
        needed = input_.is_keyed_by_time or any(input_.columns[name].required for name in timing)
        if not needed or {NUMBER, *timing} & set(found) or not _is_derived(input_):
            return []
        return [] if input_.columns[input_.day].timestamp else timing

    def _by_layout(self, layout: Layout, folded: list[str], at: Location) -> Header:
        sources, columns = dict(layout.columns), dict(self.columns)
        needed = []
        parts, timing = layout.intervals, self.input.timing
        if parts and {fold(parts.number), fold(parts.length)} & set(folded):
            number = replace(columns[timing[0]], name=parts.number, optional=False, default="")
            columns[NUMBER] = replace(number, type="interval")
            lengths = tuple(parts.minutes)
            columns[LENGTH] = replace(number, name=parts.length, type="choice", values=lengths)
            if parts.decimals is not None:
                power = self.input.quantity
                columns[power] = replace(columns[power], decimals=parts.decimals)
            sources = {name: source for name, source in sources.items() if name not in timing}
            sources |= {NUMBER: parts.number, LENGTH: parts.length}
            needed += [parts.number, parts.length]
        positions = {n: folded.index(fold(s)) for n, s in sources.items() if fold(s) in folded}
        derived = timing if NUMBER in sources else []
        needed += [
            sources.get(n, n) for n, c in self.columns.items() if c.required and n not in derived
        ]
        missing = [name for name in [*needed, *layout.keep] if fold(name) not in folded]
        missing += [sources.get(name, name) for name in self._untimed(positions)]
        if missing:
            raise self._lacking(list(dict.fromkeys(missing)), [], at)
        keep = {folded.index(fold(name)): name for name in layout.keep}
        return Header(len(folded), positions, {n: columns[n] for n in positions}, keep, layout, ())

    def _lacking(self, missing: list[str], spare: list[str], at: Location) -> SettleError:
        hints = [
            f"Is '{near}' meant to be {name}? "
            for name in missing
            if (near := nearest(name, spare))
        ]
        message = f"The {self.noun} have no column {listed(missing, 'or')}."
        remedy = "Add it to the header, or give its name here under 'also' in the rulebook."
        return refusal(Code.MISSING_COLUMN, message, "".join(hints) + remedy, at)

    def _ignored(
        self, spare: list[str], found: dict[str, int], at: Location
    ) -> tuple[Problem, ...]:
        if not (spare := [name for name in spare if fold(name) not in self._tolerated]):
            return ()
        absent = self.columns.keys() - found.keys()
        hints = [
            f"Is '{name}' meant to be {near}?" for name in spare if (near := nearest(name, absent))
        ]
        message = f"These columns are not read: {shorten(', '.join(spare))}."
        return (Problem(Code.IGNORED_COLUMN, message, " ".join(hints), at, warning=True),)


def _is_derived(input_: Input) -> bool:
    """Whether the hour or the interval can be worked out from other columns."""
    return bool(
        input_.of_type("interval")
        or (input_.timing and input_.day and input_.columns[input_.day].timestamp)
    )


def _as_written(input_: Input) -> dict[str, Column]:
    """The columns as a file may have them, before any is worked out from the others."""
    columns = dict(input_.columns)
    if len(input_.key_) > 1 and input_.key == JOINED_KEY:
        del columns[JOINED_KEY]
    if _is_derived(input_):
        for name in input_.timing:
            columns[name] = replace(columns[name], optional=True)
    if length := length_column(input_):
        columns[length] = replace(columns[length], default="", optional=True)
    return columns
