"""Opening a workbook, and choosing the sheet that is meant."""

import struct
import zipfile
import zlib
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from settle.core.errors import Code, Location, Problem, SettleError, refusal, suggest
from settle.core.messages import Listed, say
from settle.inputs.headers import SEARCHED_ROWS, Expected, Header
from settle.inputs.unpack import Member
from settle.inputs.workbooks.marks import Marks

_DAMAGE = (
    CalamineError,
    SyntaxError,
    LookupError,
    ValueError,
    struct.error,
    zipfile.BadZipFile,
    zlib.error,
)


@dataclass(frozen=True, slots=True)
class Sheet:
    """The sheet that is read. `above` counts the rows above the header."""

    shown: str
    rows: list[list[Any]]
    above: int
    header: Header
    marks: Marks
    warnings: tuple[Problem, ...]


def choose_sheet(
    member: Member, expected: Expected, asked: str | None, others: Sequence[Member]
) -> Sheet:
    """`asked` may be meant for one of the `others`, the workbooks given for other inputs."""
    with _opened(member) as book:
        visible = [
            each.name
            for each in book.sheets_metadata
            if each.visible == SheetVisibleEnum.Visible and each.typ == SheetTypeEnum.WorkSheet
        ]
        named = _named(asked, book.sheet_names) if asked else None
        if asked and not named:
            known = {*book.sheet_names, *(name for other in others for name in _names(other))}
            if not _named(asked, known):
                message, at = (
                    say("There is no sheet called {asked}.", asked=asked),
                    Location(member.shown),
                )
                raise refusal(Code.USAGE, message, suggest(asked, known), at)
        search = _Search(book, member.shown, expected)
        # One workbook may hold the trades on the sheet that is named, and the participants too.
        is_shared = any(other.shown == member.shown for other in others)
        if named:
            search.try_(named)
        if not named or (is_shared and not search.fitting and search.is_unlike()):
            for name in visible:
                search.try_(name)
        name, rows, above, header = search.only()
        warnings = () if named else search.passed_over(name)
        return Sheet(f"{member.shown}[{name}]", rows, above, header, _marks(member, name), warnings)


class _Search:
    """The search among a workbook's sheets for the one that has the expected header."""

    def __init__(self, book: CalamineWorkbook, shown: str, expected: Expected) -> None:
        self.fitting: dict[str, tuple[list[list[Any]], int, Header]] = {}
        self._refusals: dict[str, SettleError] = {}
        self._likeness: dict[str, tuple[int, int]] = {}
        self._book = book
        self._shown = shown
        self._expected = expected

    def try_(self, name: str) -> None:
        rows = self._book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        first = [list(map(str, row)) for row in rows[:SEARCHED_ROWS]] or [[]]
        cells = max(first, key=self._expected.likeness)
        above, self._likeness[name] = first.index(cells), self._expected.likeness(cells)
        try:
            at = Location(f"{self._shown}[{name}]", above + 1)
            self.fitting[name] = rows, above, self._expected.header(cells, at)
        except SettleError as error:
            self._refusals[name] = error

    def is_unlike(self) -> bool:
        return not any(map(self._nearly_fits, self._refusals))

    def _nearly_fits(self, name: str) -> bool:
        required = sum(column.required for column in self._expected.columns.values())
        return self._likeness[name][0] * 2 > required

    def only(self) -> tuple[str, list[list[Any]], int, Header]:
        at, remedy = Location(self._shown), say("Name one with --sheet.")
        if len(self.fitting) > 1:
            names = Listed(self.fitting)
            message = say(
                "The sheets {names} could each be the {noun}.",
                names=names,
                noun=self._expected.noun,
            )
            raise refusal(Code.AMBIGUOUS, message, remedy, at)
        for name, found in self.fitting.items():
            return name, *found
        if not self._refusals:
            raise refusal(Code.UNREADABLE, say("No sheet of the workbook is visible."), remedy, at)
        raise self._refusals[max(self._refusals, key=self._likeness.__getitem__)]

    def passed_over(self, chosen: str) -> tuple[Problem, ...]:
        return tuple(
            Problem(
                Code.READ_AS,
                say(
                    "Only the sheet {chosen} is read. {cause}",
                    chosen=chosen,
                    cause=error.problems[0].message,
                ),
                say("If this sheet is meant, mend it, and name it with --sheet."),
                error.problems[0].at,
                warning=True,
            )
            for name, error in self._refusals.items()
            if self._nearly_fits(name)
        )


@contextmanager
def _opened(member: Member) -> Iterator[CalamineWorkbook]:
    try:
        with member.path.open("rb") as file:
            yield CalamineWorkbook.from_filelike(file)
    except _DAMAGE as error:
        message = say("The workbook cannot be opened: {cause}.", cause=str(error))
        remedy = say("Save it again as xlsx, without a password.")
        raise refusal(Code.UNREADABLE, message, remedy, Location(member.shown)) from error


def _names(member: Member) -> list[str]:
    with _opened(member) as book:
        return book.sheet_names


def _named(asked: str, names: Collection[str]) -> str | None:
    """To a spreadsheet, Feb and FEB are one name, and nobody sees a space at the end of a tab."""
    alike = [name for name in names if name.strip().casefold() == asked.strip().casefold()]
    return asked if asked in names else alike[0] if len(alike) == 1 else None


def _marks(member: Member, sheet: str) -> Marks:
    from settle.inputs.workbooks import ods, xlsx

    with member.path.open("rb") as file:
        if file.read(2) != b"PK":
            from settle.inputs.workbooks.xls import xls_marks

            return xls_marks(member.path, sheet)
    with zipfile.ZipFile(member.path) as archive:
        names = archive.namelist()
        if "content.xml" in names:
            return ods.ods_marks(archive, sheet)
        return (xlsx.xlsb_marks if "xl/workbook.bin" in names else xlsx.xlsx_marks)(archive, sheet)
