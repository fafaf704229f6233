"""CSV and its relatives: any common separator, encoding and line end, under any title."""

import codecs
import csv
import re
import shutil
from collections.abc import Collection, Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import TextIO

import duckdb

from settle.core import limits
from settle.core.errors import Code, Location, Problem, SettleError, refusal
from settle.core.files import LEGACY_ENCODING, marked_encoding
from settle.core.workspace import Workspace, csv_source
from settle.inputs.faults import Origin
from settle.inputs.headers import SEARCHED_ROWS, Expected
from settle.inputs.plain import PlainTyper
from settle.inputs.progress import ReadingProgress
from settle.inputs.raw import RawTable, Spool, load_columns
from settle.inputs.reading import Reading
from settle.inputs.unpack import Member

_SEPARATORS = ",;\t|"
_BLOCK = 1 << 20


def load_delimited(
    member: Member, expected: Expected, plain: PlainTyper, space: Workspace
) -> RawTable:
    encoding, warnings = _encoding(member, plain.reading)

    def opened() -> TextIO:
        return member.path.open(encoding=encoding, newline="")

    with opened() as file:
        first = list(islice(_lines(file, member.shown), SEARCHED_ROWS))
    if len(first) < SEARCHED_ROWS and not "".join(first).strip():
        remedy = "Export it again. Even a table with no rows needs its header."
        raise refusal(Code.MISSING_COLUMN, "The file is empty.", remedy, Location(member.shown))
    above, separator, cells = _find_header(first, expected)
    header = expected.header(cells, Location(member.shown, above + 1))

    def records(progress: ReadingProgress | None = None) -> Iterator[tuple[int, list[str]]]:
        with opened() as file:
            body = islice(_lines(file, member.shown), above + 1, None)
            for line, cells in _records(body, separator, above + 2, member.shown):
                if progress and line % 1000 == 0:
                    progress.reach(file.buffer.tell())
                yield line, cells

    def lines(rows: Collection[int]) -> dict[int, int]:
        numbered = enumerate(islice(records(), max(rows) + 1))
        return {row: line for row, (line, _) in numbered if row in rows}

    path = member.path
    if above or codecs.lookup(encoding).name not in ("utf-8", "utf-8-sig"):
        path = space.file(".csv")
        with opened() as file, path.open("w", encoding="utf-8", newline="") as copy:
            for _ in range(above):
                file.readline()
            shutil.copyfileobj(file, copy)
    source, is_point = csv_source(path, header.width, separator), separator == ","
    origin, doing = Origin(member.shown, lines), f"Reading {member.shown}"
    if table := plain.typed(space, source, header, is_point, doing):
        return RawTable(table, header, origin, is_point, warnings, is_typed=True)
    try:
        table = load_columns(space, source, header, doing)
        return RawTable(table, header, origin, is_point, warnings)
    except duckdb.InvalidInputException:
        # Ragged rows or mixed line ends: slower, but each fault gets its line.
        progress = ReadingProgress(space, doing, member.path.stat().st_size)
        spool = Spool(space, records(progress), header.width, member.shown)
        return RawTable(spool.load(header), header, spool.origin, is_point, warnings, spool.faults)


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
            message = f"The line is longer than {limits.ROW_BYTES:,} characters."
            raise refusal(Code.LIMIT, message, "Is this a table?", Location(shown, number))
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
            f"The row cannot be read: {error}.",
            "Close its quotes, double any quote inside them, and shorten any huge field.",
            Location(shown, line),
        ) from error


def _encoding(member: Member, reading: Reading) -> tuple[str, tuple[Problem, ...]]:
    with member.path.open("rb") as file:
        head = file.read(1024)
    marked = marked_encoding(head)
    if not marked and b"\0" in head:
        message = "This is not a table in any form that settle reads."
        remedy = "Give CSV, xlsx, Parquet or XML, plain or packed."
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
    message = "The file is not UTF-8, so it is read as Windows-1252."
    remedy = "If accented names come out wrong, give its encoding with --encoding."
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
    message = f"This line is not valid {encoding.removesuffix('-sig')}, though others are."
    remedy = "Save the whole file as UTF-8, or give its encoding with --encoding."
    return refusal(Code.UNREADABLE, message, remedy, at)
