"""Spreadsheets, read as they are shown: no float artefacts, and no lost zeros."""

import re
import zipfile
from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook

from settle.core.errors import Code, Location, SettleError, refusal
from settle.core.money import plain
from settle.core.steps import listed
from settle.core.workspace import Workspace
from settle.inputs.headers import SEARCHED_ROWS, Expected, Header
from settle.inputs.raw import NATIVE, RawTable, spool
from settle.inputs.reading import Reading
from settle.inputs.unpack import Member
from settle.rulebook.model.inputs import Column

# A spreadsheet keeps 15 digits. Anything closer than this to a round value is noise.
_DIGITS = 15
_NOISE = Decimal("1e-9")


def load_workbook(
    member: Member, expected: Expected, reading: Reading, space: Workspace
) -> RawTable:
    try:
        with member.path.open("rb") as file:
            workbook = CalamineWorkbook.from_filelike(file)
        names = [reading.sheet] if reading.sheet in workbook.sheet_names else workbook.sheet_names
        sheets = {
            name: workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in filter(None, names)
        }
    except CalamineError as error:
        message = f"The workbook cannot be opened: {error}."
        remedy = "Save it again as xlsx, without a password."
        raise refusal(Code.UNREADABLE, message, remedy, Location(member.shown)) from error
    name, above, header = _the_sheet(sheets, expected, member.shown)
    shown = f"{member.shown}[{name}]"
    columns = {index: header.columns[key] for key, index in header.positions.items()}
    widths = _padded_widths(member, name)

    def rows() -> Iterator[tuple[int, list[str]]]:
        for line, cells in enumerate(sheets[name][above + 1 :], above + 2):
            at = Location(shown, line)
            texts = [
                _text(cell, columns.get(index), widths.get((line, index), 0), at)
                for index, cell in enumerate(cells[: header.width])
            ]
            yield line, texts

    table, origin, faults = spool(space, rows(), header, shown)
    return RawTable(table, header, origin, False, faults=faults)


def _the_sheet(
    sheets: dict[str, list[list[Any]]], expected: Expected, shown: str
) -> tuple[str, int, Header]:
    fitting, refusals = [], []
    for name, rows in sheets.items():
        first = [list(map(str, row)) for row in rows[:SEARCHED_ROWS]] or [[]]
        cells = max(first, key=expected.likeness)
        above = first.index(cells)
        try:
            fitting.append(
                (name, above, expected.header(cells, Location(f"{shown}[{name}]", above + 1)))
            )
        except SettleError as error:
            refusals.append((expected.likeness(cells), error))
    if len(fitting) > 1:
        names = listed([name for name, _, _ in fitting])
        message = f"The sheets {names} could each be the {expected.noun}."
        raise refusal(Code.AMBIGUOUS, message, "Name one with --sheet.", Location(shown))
    if not fitting:
        raise max(refusals, key=lambda each: each[0])[1]
    return fitting[0]


def _text(cell: object, column: Column | None, width: int, at: Location) -> str:
    if isinstance(cell, bool):
        return str(cell).lower()
    if isinstance(cell, timedelta):
        return str((datetime.min + cell).time()) if cell.days == 0 else str(cell)
    if not isinstance(cell, int | float) or column is None:
        return str(cell)
    number = Decimal(f"{cell:.{_DIGITS}g}")
    if column.type == "number":
        is_noisy = (
            abs(number) < 10**_DIGITS and abs(number - round(number, column.decimals)) < _NOISE
        )
        return NATIVE + plain(round(number, column.decimals) if is_noisy else number)
    if abs(number) >= 10**_DIGITS:
        message = f"{column.name} is stored as a number, which has lost its last digits."
        raise refusal(Code.BAD_VALUE, message, "Format the column as text, and fill it again.", at)
    return plain(number).zfill(width)


def _padded_widths(member: Member, sheet: str) -> dict[tuple[int, int], int]:
    """The cells whose format, such as 00000, shows zeros that the stored number lacks."""
    if not zipfile.is_zipfile(member.path):
        return {}
    with zipfile.ZipFile(member.path) as archive:
        styles = archive.read("xl/styles.xml") if "xl/styles.xml" in archive.namelist() else b""
    if not re.search(rb'formatCode="00+"', styles):
        return {}
    # calamine is the quick reader, but it does not report formats.
    import openpyxl

    with member.path.open("rb") as file:
        return {
            (cell.row, cell.column - 1): len(cell.number_format)
            for row in openpyxl.load_workbook(file, read_only=True)[sheet].iter_rows()
            for cell in row
            if cell.value is not None and re.fullmatch("00+", cell.number_format or "")
        }
