"""Finding the header of a table, and which of its columns is which."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from settle.core import limits
from settle.core.errors import Code, Location, Problem, SettleError, nearest, refusal, shorten
from settle.core.messages import Listed, either, joined, say
from settle.inputs.sources import noun_of
from settle.rulebook.model.inputs import JOINED_KEY, Column, FileRule, Input, Layout

# What a file may bring besides its declared columns: a layout's numbered interval with its
# length, and the seconds from the start of the day to a timestamp.
NUMBER, LENGTH, ELAPSED = "_number", "_minutes", "_elapsed"
# The header is looked for in so many rows, to allow for a title above it.
SEARCHED_ROWS = 50
_NO_LETTERS = re.compile(r"[\W_]+")
_UNIT = re.compile(r"\s*[(\[]([^()\[\]]+)[)\]]\s*$")
_CURRENCIES = {"€": "eur", "euro": "eur", "$": "usd", "£": "gbp", "₹": "inr"}


def length_column(rule: FileRule) -> str:
    """The column that gives each row's minutes, if they vary."""
    stated = [rule.columns[name].minutes for name in rule.of_type("interval")]
    return next((name for name in stated if name in rule.columns), "")


def fold(text: str) -> str:
    """A name without its case, accents, spaces and punctuation."""
    return _NO_LETTERS.sub("", unicodedata.normalize("NFKD", text.casefold()))


def without_unit(header: str) -> str:
    return _UNIT.sub("", header)


def is_other_unit(header: str, column: Column) -> bool:
    """Whether the header ends in a bracket that holds anything but the column's unit."""
    stated = _UNIT.search(header)
    if not (stated and column.unit):
        return False
    return _with_currency(stated[1]) != _with_currency(column.unit)


def _with_currency(text: str) -> str:
    """A folded name in which the sign of a currency still counts."""
    text = text.casefold()
    for sign, code in _CURRENCIES.items():
        text = text.replace(sign, code)
    return fold(text)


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

    `tolerated` are the names that another rulebook reads in the same file. `matches` are the
    user's word on what headers mean, which goes before any name that the rulebook knows.
    """

    def __init__(
        self,
        input_: Input,
        layouts: Iterable[Layout],
        tolerated: Collection[str] = (),
        matches: Mapping[str, str] | None = None,
    ) -> None:
        self.input = input_
        self.columns = _as_written(input_)
        is_lookup = input_.path.startswith("lookups.")
        self.noun = (
            say("rows of {lookup}", lookup=input_.name) if is_lookup else noun_of(input_.name)
        )
        self._layouts = list(layouts)
        self._tolerated = tolerated
        columns = self.columns.values()
        self._own = {fold(column.name): column.name for column in columns}
        self._other = {fold(name): column.name for column in columns for name in column.also}
        self._measured = {
            _with_currency(f"{name}{joint}{column.unit}"): column.name
            for column in columns
            for name in (column.name, *column.also)
            for joint in ("", "in")
            if column.unit
        }
        # A match for a column that only another rulebook has leaves its header unread here.
        matches = {
            header: name if name in self.columns else ""
            for header, name in (matches or {}).items()
            if name in ("", *self.columns) or fold(name) in tolerated
        }
        self._matched = {_with_currency(header): name for header, name in matches.items()}
        self.names = {*self._own, *self._other, *self._measured, *map(fold, matches)}
        for layout in self._layouts:
            intervals = (
                [layout.intervals.number, layout.intervals.length] if layout.intervals else []
            )
            used = [*layout.recognised_by, *layout.columns.values(), *layout.keep, *intervals]
            self.names |= set(map(fold, used))

    def likeness(self, cells: Sequence[str]) -> tuple[int, int]:
        """How many names a row has that are known and, if it has none, how many words."""
        cells = [cell[:100].strip() for cell in cells[: limits.COLUMNS]]
        known = {fold(c) for c in cells if {fold(c), _with_currency(c)} & self.names}
        return len(known), 0 if known else sum(cell[:1].isalpha() for cell in cells)

    def layout_of(self, cells: Sequence[str]) -> Layout | None:
        folded = set(map(fold, cells))
        fitting = (each for each in self._layouts if set(map(fold, each.recognised_by)) <= folded)
        return next(fitting, None)

    def is_set_aside(self, header: str, found: Collection[str]) -> bool:
        """Whether it needs no mention. It does if it names a column that nothing else gives."""
        named = self._named(header)
        is_missed = named is not None and named[1] not in found
        return self._matched.get(_with_currency(header)) == "" and not is_missed

    def candidates(self, headers: Sequence[str]) -> Iterator[tuple[str, int]]:
        """Each column with the place of its header. One that comes twice is in doubt."""
        claims = [self._claim(header) for header in headers]
        best: dict[str, int] = {}
        for rank, name in sorted(filter(None, claims)):
            best.setdefault(name, rank)
        for index, claim in enumerate(claims):
            if claim and claim[0] == best[claim[1]]:
                yield claim[1], index

    def _claim(self, header: str) -> tuple[int, str] | None:
        """The column that a header names, after the rank of that way of naming it."""
        matched = self._matched.get(_with_currency(header))
        if matched is None:
            return self._named(header)
        return (0, matched) if matched else None

    def _named(self, header: str) -> tuple[int, str] | None:
        folded = fold(header)
        if folded in self._own:
            return 1, self._own[folded]
        other = self._other.get(folded) or self._measured.get(_with_currency(header))
        return (2, other) if other else None

    def header(self, cells: Sequence[str], at: Location) -> Header:
        names = [cell.strip() for cell in cells]
        while names and not names[-1]:
            names.pop()
        if len(names) > limits.COLUMNS:
            message = say("The table has more than {limit} columns.", limit=limits.COLUMNS)
            raise refusal(Code.LIMIT, message, say("Delete those that are not needed."), at)
        if layout := self.layout_of(names):
            return self._by_layout(layout, list(map(fold, names)), at)
        positions: dict[str, int] = {}
        for column, index in self.candidates(names):
            if positions.setdefault(column, index) != index:
                message = say(
                    "Two columns could be {column}: {headers}.",
                    column=column,
                    headers=Listed([names[positions[column]], names[index]]),
                )
                remedy = say("Rename or delete one, or say which is meant with --columns.")
                raise refusal(Code.AMBIGUOUS, message, remedy, at)
        spare = [name for i, name in enumerate(names) if name and i not in positions.values()]
        spare = [name for name in spare if not self.is_set_aside(name, positions)]
        missing = [n for n, c in self.columns.items() if c.required and n not in positions]
        if missing := missing + self._untimed(positions):
            raise self._lacking(missing, spare, at)
        columns = {name: self.columns[name] for name in positions}
        warnings = [*self._ignored(spare, positions, at)]
        for name, index in positions.items():
            if is_other_unit(names[index], columns[name]):
                warnings.append(_other_unit(names[index], columns[name], at))
        return Header(len(names), positions, columns, {}, None, tuple(warnings))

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
            say("Is '{header}' meant to be {column}?", header=near, column=name)
            for name in missing
            if (near := nearest(name, spare))
        ]
        message = say(
            "The {noun} have no column {columns}.", noun=self.noun, columns=either(missing)
        )
        remedy = say("Add it, or match the headers in the workbench and give --columns.")
        return refusal(Code.MISSING_COLUMN, message, joined(" ", [*hints, remedy]), at)

    def _ignored(
        self, spare: list[str], found: dict[str, int], at: Location
    ) -> tuple[Problem, ...]:
        if not (spare := [name for name in spare if fold(name) not in self._tolerated]):
            return ()
        absent = self.columns.keys() - found.keys()
        hints = [
            say("Is '{header}' meant to be {column}?", header=name, column=near)
            for name in spare
            if (near := nearest(name, absent))
        ]
        message = say("These columns are not read: {headers}.", headers=shorten(", ".join(spare)))
        return (Problem(Code.IGNORED_COLUMN, message, joined(" ", hints), at, warning=True),)


def _other_unit(header: str, column: Column, at: Location) -> Problem:
    message = say(
        "'{header}' is read as {column}, in {unit}. Nothing is converted.",
        header=header,
        column=column.name,
        unit=column.unit,
    )
    remedy = say("If the file has another unit, convert it first.")
    return Problem(Code.READ_AS, message, remedy, at, warning=True)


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
