"""`match_columns` and `empty_workbook`: fitting a user's file to the columns of a rulebook."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from fractions import Fraction

from settle.core.errors import Code, Location, SettleError, refusal, suggest
from settle.core.files import PathLike
from settle.core.messages import say
from settle.core.workspace import workspace
from settle.inputs.headers import Expected, Header, fold, is_other_unit, without_unit
from settle.inputs.reader import Reader
from settle.inputs.reading import Reading
from settle.inputs.sources import TableSource
from settle.inputs.unpack import open_input
from settle.reports.wording import Wording
from settle.rulebook.load import load
from settle.rulebook.model import Rules
from settle.rulebook.model.inputs import Column, Input

_ALIKE = Fraction(4, 5)
_SHORTEST_STEM = 3


@dataclass(frozen=True, slots=True, kw_only=True)
class DeclaredColumn:
    """A column that a rulebook reads. `default` is its value where a file lacks it."""

    name: str
    required: bool
    unit: str
    default: str


@dataclass(frozen=True, slots=True, kw_only=True)
class FileHeader:
    """A header of a file, and the `column` that it is read as, if any.

    `likely` is only an offer. `other_unit` are the columns whose unit is not the one it states.
    """

    header: str
    column: str
    likely: str
    other_unit: tuple[str, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class FileColumns:
    """How a file's headers meet an input's columns. A file in a known layout has no `headers`."""

    headers: tuple[FileHeader, ...]
    columns: tuple[DeclaredColumn, ...]


def match_columns(
    file: TableSource, *, rulebook: PathLike, input: str = "trades", reading: Reading | None = None
) -> FileColumns:
    """Which column each header of a file is read as, and what the others are likely to be."""
    loaded, reading = load(rulebook), reading or Reading()
    declared = _input(loaded.rules, input)
    layouts = loaded.rules.layouts.values() if input == "trades" else ()
    expected = _HeaderSearch(declared, layouts, matches=reading.matches.get(input))
    headers: Sequence[str] = ()
    with workspace() as space:
        try:
            Reader(loaded, space, reading).open_first(open_input(file, space, input), expected)
        except _HeaderFoundError as found:
            headers = () if expected.layout_of(found.cells) else found.cells
    headers = list(dict.fromkeys(filter(None, map(str.strip, headers))))
    read_as = {headers[index]: name for name, index in expected.candidates(headers)}
    spare = [
        each
        for each in headers
        if each not in read_as and not expected.is_set_aside(each, read_as.values())
    ]
    absent = [each for each in expected.columns.values() if each.name not in read_as.values()]
    likely = dict(_likely(spare, absent))
    columns = expected.columns.values()
    return FileColumns(
        headers=tuple(
            FileHeader(
                header=header,
                column=read_as.get(header, ""),
                likely=likely.get(header, ""),
                other_unit=tuple(each.name for each in columns if is_other_unit(header, each)),
            )
            for header in headers
        ),
        columns=tuple(
            DeclaredColumn(name=c.name, required=c.required, unit=c.unit, default=c.default)
            for c in columns
        ),
    )


def empty_workbook(rulebook: PathLike, *, input: str = "trades", language: str = "en") -> bytes:
    """An xlsx file with the headers of one of a rulebook's inputs, to be filled in."""
    from settle.reports.empty_workbook import to_fill_in

    rules = load(rulebook).rules
    words = Wording(language, "keys", labels=rules.labels)
    return to_fill_in(Expected(_input(rules, input), ()), words)


class _HeaderFoundError(SettleError):
    """Ends the reading of a file at its header. Of several sheets, the likeliest one's is kept."""

    def __init__(self, cells: Sequence[str]) -> None:
        super().__init__()
        self.cells = cells


class _HeaderSearch(Expected):
    """Finds the header as any reading does, and reads no further."""

    def header(self, cells: Sequence[str], at: Location) -> Header:
        raise _HeaderFoundError(cells)


def _input(rules: Rules, name: str) -> Input:
    known = {str(key): each for key, each in rules.inputs.items()}
    known |= {key: lookup.as_input for key, lookup in rules.lookups.items()}
    if name not in known:
        message = say("{rulebook} reads no file called {name}.", rulebook=rules.id, name=name)
        raise refusal(Code.USAGE, message, suggest(name, known))
    return known[name]


def _likely(headers: Sequence[str], columns: Sequence[Column]) -> Iterator[tuple[str, str]]:
    """The most alike pairs first, each header and each column once."""
    scored = [
        (max(_likeness(header, name) for name in (column.name, *column.also)), header, column)
        for header in headers
        for column in columns
        if not is_other_unit(header, column)
    ]
    scored.sort(key=lambda each: (not each[2].required, -each[0]))
    used_headers, used_columns = set[str](), set[str]()
    for score, header, column in scored:
        if score >= _ALIKE and header not in used_headers and column.name not in used_columns:
            used_headers.add(header)
            used_columns.add(column.name)
            yield header, column.name


def _likeness(header: str, name: str) -> Fraction:
    a, b = fold(without_unit(header))[:100], fold(name)
    shared = sum(block.size for block in SequenceMatcher(None, a, b).get_matching_blocks())
    score = Fraction(2 * shared, len(a) + len(b) or 1)
    # One may be short for the other, or say more than it.
    if min(len(a), len(b)) >= _SHORTEST_STEM and (b.startswith(a) or b in a):
        return _ALIKE + (1 - _ALIKE) * score
    return score
