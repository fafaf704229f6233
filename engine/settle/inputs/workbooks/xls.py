"""The marks of a sheet in Excel's old format."""

import io
import struct
from collections.abc import Iterator
from pathlib import Path

import xlrd

from settle.core.messages import say
from settle.inputs.workbooks.marks import ERRORS, UNCALCULATED, Marks, padded_width

_FORMULA, _END, _SHEET = 0x06, 0x0A, 0x85
_EMPTY_TEXT, _CALCULATE_ON_LOAD = 3, 0x02


def xls_marks(path: Path, name: str) -> Marks:
    content = path.read_bytes()
    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, logfile=io.StringIO()
        )
        sheet = book.sheet_by_name(name)
    except (xlrd.XLRDError, xlrd.compdoc.CompDocError, AssertionError) as error:
        raise ValueError(str(error)) from error
    marks = Marks(
        merged=[((top, left), (end - 1, past - 1)) for top, end, left, past in sheet.merged_cells],
        hidden_rows={row for row, each in sheet.rowinfo_map.items() if each.hidden},
    )
    formats = {key: each.format_str or "" for key, each in book.format_map.items()}
    widths = [padded_width(formats.get(style.format_key, "")) for style in book.xf_list]
    for row in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(row)):
            if cell.ctype == xlrd.XL_CELL_ERROR:
                marks.add_error((row, column), ERRORS.get(cell.value))
            elif cell.ctype == xlrd.XL_CELL_NUMBER and widths[cell.xf_index]:
                marks.widths[row, column] = widths[cell.xf_index]
    # An empty text is also how this format stores a formula that is yet to be calculated.
    for row, column, result, options in _formulas(content, sheet.number):
        if result[0] == _EMPTY_TEXT and result.endswith(b"\xff\xff"):
            marks.broken[row, column] = say("an empty result, or {formula}", formula=UNCALCULATED)
        elif result == bytes(8) and options & _CALCULATE_ON_LOAD:
            marks.broken[row, column] = UNCALCULATED
    return marks


def _formulas(content: bytes, sheet: int) -> Iterator[tuple[int, int, bytes, int]]:
    """xlrd gives a formula's result like any other value, so its records are read here."""
    document = xlrd.compdoc.CompDoc(content, logfile=io.StringIO())
    stream = document.get_named_stream("Workbook") or document.get_named_stream("Book")
    sheets = [body for kind, body in _records(stream, 0) if kind == _SHEET and not body[5]]
    for kind, body in _records(stream, struct.unpack_from("<I", sheets[sheet])[0]):
        if kind == _FORMULA:
            yield struct.unpack_from("<HH2x8sH", body)


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    while True:
        kind, size = struct.unpack_from("<HH", stream, at)
        if kind == _END:
            return
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size
