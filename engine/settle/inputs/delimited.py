"""CSV and its relatives: any common separator, encoding and line end, under any title."""

import codecs
import csv
import re
import shutil
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path
from typing import TextIO

import duckdb

from settle.core import limits
from settle.core.errors import Code, Location, Problem, SettleError, refusal
from settle.core.files import LEGACY_ENCODING, marked_encoding
from settle.core.messages import say
from settle.core.workspace import Workspace, csv_source
from settle.inputs.faults import Origin
from settle.inputs.headers import SEARCHED_ROWS, Expected, Header
from settle.inputs.plain import PlainTyper
from settle.inputs.progress import ReadingProgress
from settle.inputs.raw import RawTable, Spool, load_columns
from settle.inputs.reading import Reading
from settle.inputs.unpack import Member

_SEPARATORS = ",;\t|"
_BLOCK = 1 << 20


@dataclass(frozen=True, slots=True)
class Delimited:
    """A file whose header has been found, `above` so many lines of titles."""

    member: Member
    encoding: str
    above: int
    separator: str
    header_line: str
    header: Header
    warnings: tuple[Problem, ...]

    @property
    def origin(self) -> Origin:
        return Origin(self.member.shown, self._lines_of)

    def _for_duckdb(self, space: Workspace) -> Path:
        """The file in UTF-8, from its header on."""
        if not self.above and codecs.lookup(self.encoding).name in ("utf-8", "utf-8-sig"):
            return self.member.path
        path = space.file(".csv")
        with self._opened() as file, path.open("w", encoding="utf-8", newline="") as copy:
            for _ in range(self.above):
                file.readline()
            shutil.copyfileobj(file, copy)
        return path

    def load(self, plain: PlainTyper, space: Workspace) -> RawTable:
        header, shown, is_point = self.header, self.member.shown, self.separator == ","
        source = csv_source(self._for_duckdb(space), header.width, self.separator)
        doing = say("Reading {file}", file=shown)
        if table := plain.typed(space, source, header, is_point, doing):
            return RawTable(table, header, self.origin, is_point, is_typed=True)
        try:
            table = load_columns(space, source, header, doing)
            return RawTable(table, header, self.origin, is_point)
        except duckdb.InvalidInputException:
            # Ragged rows or mixed line ends: slower, but each fault gets its line.
            progress = ReadingProgress(space, doing, self.member.path.stat().st_size)
            spool = Spool(space, self._records(progress), header.width, shown)
            return RawTable(spool.load(header), header, spool.origin, is_point, faults=spool.faults)

    def body(self) -> str:
        """The text below the header."""
        with self._opened() as file:
            for _ in range(self.above + 1):
                file.readline()
            return file.read()

    def _opened(self) -> TextIO:
        return self.member.path.open(encoding=self.encoding, newline="")

    def _records(self, progress: ReadingProgress | None = None) -> Iterator[tuple[int, list[str]]]:
        shown = self.member.shown
        with self._opened() as file:
            body = islice(_lines(file, shown), self.above + 1, None)
            for line, cells in _records(body, self.separator, self.above + 2, shown):
                if progress and line % 1000 == 0:
                    progress.reach(file.buffer.tell())
                yield line, cells

    def _lines_of(self, rows: Collection[int]) -> dict[int, int]:
        numbered = enumerate(islice(self._records(), max(rows) + 1))
        return {row: line for row, (line, _) in numbered if row in rows}


class HeaderFinder:
    """Opens the delimited files of one input. A header that comes again is not searched for."""

    def __init__(self, expected: Expected, reading: Reading) -> None:
        self._expected = expected
        self._reading = reading
        self._seen: dict[str, Delimited] = {}

    def open(self, member: Member) -> Delimited:
        encoding, warnings = _encoding(member, self._reading)
        with member.path.open(encoding=encoding, newline="") as file:
            first = list(islice(_lines(file, member.shown), SEARCHED_ROWS))
        if len(first) < SEARCHED_ROWS and not "".join(first).strip():
            remedy = say("Export it again. Even a table with no rows needs its header.")
            raise refusal(
                Code.MISSING_COLUMN, say("The file is empty."), remedy, Location(member.shown)
            )
        for above, line in enumerate(first):
            if (like := self._seen.get(line)) and like.above == above:
                at = Location(member.shown, above + 1)
                own = tuple(replace(each, at=at) for each in like.header.warnings)
                header = replace(like.header, warnings=own)
                return replace(
                    like, member=member, encoding=encoding, header=header, warnings=warnings
                )
        above, separator, cells = _find_header(first, self._expected)
        header = self._expected.header(cells, Location(member.shown, above + 1))
        found = Delimited(member, encoding, above, separator, first[above], header, warnings)
        self._seen[first[above]] = found
        return found


def _find_header(lines: list[str], expected: Expected) -> tuple[int, str, list[str]]:
    candidates = [
        (index, separator, next(csv.reader([text], delimiter=separator, skipinitialspace=True), []))
        for index, line in enumerate(lines)
        for text in [line[:100_000].rstrip("\r\n")]
        for separator in _SEPARATORS
    ]
    return max(candidates, key=lambda each: expected.likeness(each[2]), default=(0, ",", []))


def _lines(file: TextIO, shown: str) -> Iterator[str]:
    for number, line in enumerate(iter(lambda: file.readline(limits.ROW_BYTES + 1), ""), 1):
        if len(line) > limits.ROW_BYTES:
            message = say("The line is longer than {limit} characters.", limit=limits.ROW_BYTES)
            raise refusal(Code.LIMIT, message, say("Is this a table?"), Location(shown, number))
        yield line


def _records(
    lines: Iterable[str], separator: str, first: int, shown: str
) -> Iterator[tuple[int, list[str]]]:
    after_quote = re.compile(rf'(?<=[^"{re.escape(separator)} ]") +(?={re.escape(separator)}|\s*$)')
    tidied = (after_quote.sub("", line) if '" ' in line else line for line in lines)
    reader = csv.reader(tidied, delimiter=separator, skipinitialspace=True, strict=True)
    line = first
    try:
        for cells in reader:
            if cells and cells != ["\x1a"]:
                yield line, cells
            line = first + reader.line_num
    except csv.Error as error:
        raise refusal(
            Code.LIMIT if "limit" in str(error) else Code.BAD_ROW,
            say("The row cannot be read: {cause}.", cause=str(error)),
            say("Close its quotes, double any quote inside them, and shorten any huge field."),
            Location(shown, line),
        ) from error


def _encoding(member: Member, reading: Reading) -> tuple[str, tuple[Problem, ...]]:
    with member.path.open("rb") as file:
        head = file.read(1024)
    marked = marked_encoding(head)
    if not marked and b"\0" in head:
        message = say("This is not a table in any form that settle reads.")
        remedy = say("Give CSV, xlsx, Parquet or XML, plain or packed.")
        raise refusal(Code.UNREADABLE, message, remedy, Location(member.shown))
    # --encoding is for files that need it; it must not garble those that are valid UTF-8.
    line = _first_undecodable(member.path, marked or "utf-8")
    if not line:
        return marked or "utf-8", ()
    at = Location(member.shown, line)
    if marked or (not reading.encoding and _has_utf8_accents(member.path)):
        raise _undecodable(marked or "utf-8", at)
    encoding = reading.encoding or LEGACY_ENCODING
    if line := _first_undecodable(member.path, encoding):
        raise _undecodable(encoding, Location(member.shown, line))
    message = say("The file is not UTF-8, so it is read as Windows-1252.")
    remedy = say("If accented names come out wrong, give its encoding with --encoding.")
    warning = Problem(Code.READ_AS, message, remedy, at, warning=True)
    return encoding, () if reading.encoding else (warning,)


def _blocks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        yield from iter(lambda: file.read(_BLOCK), b"")


def _first_undecodable(path: Path, encoding: str) -> int:
    """The number of the first line that is not in an encoding, or 0."""
    decoder = codecs.getincrementaldecoder(encoding)()
    for index, block in enumerate(chain(_blocks(path), [b""])):
        try:
            decoder.decode(block, final=not block)
        except UnicodeError as error:
            sound = chain(islice(_blocks(path), index), [block[: getattr(error, "start", 0)]])
            return 1 + sum(each.count(b"\n") for each in sound)
    return 0


def _has_utf8_accents(path: Path) -> bool:
    """If so, a file that is not all UTF-8 is a mixture, and no one encoding reads it."""
    return any(re.search(rb"[\xc3-\xc5][\x80-\xbf]", block) for block in _blocks(path))


def _undecodable(encoding: str, at: Location) -> SettleError:
    message = say(
        "This line is not valid {encoding}, though others are.",
        encoding=encoding.removesuffix("-sig"),
    )
    remedy = say("Save the whole file as UTF-8, or give its encoding with --encoding.")
    return refusal(Code.UNREADABLE, message, remedy, at)
