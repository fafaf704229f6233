"""What a user has said that the headers of their files mean."""

import codecs
import csv
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from settle.core import limits
from settle.core.errors import Code, Location, SettleError, refusal
from settle.core.messages import say

# For each input, the column that each header stands for. An empty column leaves the header unread.
Matches = Mapping[str, Mapping[str, str]]

_HEADER = ["input", "header", "column"]
_SEPARATORS = ",;\t"


@dataclass(frozen=True, slots=True, kw_only=True)
class ColumnMatch:
    """A row of a file of matches: in files of `input`, `header` stands for `column`."""

    input: str
    header: str
    column: str


def as_matches(given: object) -> dict[str, dict[str, str]]:
    """From a mapping, or from the path of a CSV file."""
    if isinstance(given, str | Path):
        return _read(Path(given))
    if isinstance(given, Mapping) and all(map(_is_of_texts, given.values())):
        return {str(name): dict(own) for name, own in given.items()}
    raise refusal(
        Code.USAGE,
        say("The matches of columns are neither a file nor a mapping."),
        say("Give, say, {example}.", example="columns={'trades': {'Volume': 'quantity'}}"),
    )


def _is_of_texts(own: object) -> bool:
    return isinstance(own, Mapping) and all(isinstance(t, str) for t in (*own, *own.values()))


def _read(path: Path) -> dict[str, dict[str, str]]:
    rows = _rows(path)
    matches: dict[str, dict[str, str]] = {}
    for line, cells in rows:
        at = Location(str(path), line)
        name, header, column, *rest = [*cells, "", ""]
        if not (name and header) or any(rest) or len(cells) < len(_HEADER):
            message = say("The row needs an input, a header and a column.")
            raise refusal(Code.BAD_ROW, message, _remedy(), at)
        if matches.setdefault(name, {}).setdefault(header, column) != column:
            message = say("The header '{header}' is matched twice.", header=header)
            raise refusal(Code.AMBIGUOUS, message, say("Keep one of the two rows."), at)
    return matches


def _rows(path: Path) -> list[tuple[int, list[str]]]:
    lines = _text(path).splitlines(keepends=True)
    for separator in _SEPARATORS:
        reader = csv.reader(lines, delimiter=separator, strict=True)
        try:
            rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
        except csv.Error:
            continue
        filled = [(line, cells) for line, cells in rows if any(cells)]
        if filled and [cell.lower() for cell in filled[0][1] if cell] == _HEADER:
            return filled[1:]
    raise _unreadable(path)


def _text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            content = file.read(limits.RULEBOOK_BYTES + 1)
    except OSError as error:
        message = say("The file of matches cannot be opened.")
        remedy = say("Check its path.")
        raise refusal(Code.UNREADABLE, message, remedy, Location(str(path))) from error
    if len(content) > limits.RULEBOOK_BYTES:
        raise _unreadable(path)
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace")
    try:
        return content.decode("utf-8-sig")
    except UnicodeError:
        return content.decode("cp1252", errors="replace")


def _unreadable(path: Path) -> SettleError:
    message = say("This is not a file of matches of columns.")
    return refusal(Code.UNREADABLE, message, _remedy(), Location(str(path)))


def _remedy() -> str:
    return say("Write a CSV file with the header input,header,column, or let the workbench do it.")
