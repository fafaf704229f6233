"""The marks of a sheet in an OpenDocument file."""

import re
from itertools import product
from zipfile import ZipFile

from lxml import etree

from settle.core import limits
from settle.inputs.workbooks.marks import UNCALCULATED, Cell, Marks

_TABLE, _OFFICE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office")
)


def ods_marks(archive: ZipFile, sheet: str) -> Marks:
    marks, row = Marks(), 0
    with archive.open("content.xml") as file:
        for _, element in etree.iterparse(
            file, tag=f"{_TABLE}table-row", resolve_entities=False, no_network=True
        ):
            if next(element.iterancestors(f"{_TABLE}table")).get(f"{_TABLE}name") == sheet:
                rows = range(row, row + _count(element, "rows-repeated"))
                _mark_row(marks, element, rows)
                row = rows.stop
            element.clear()
    return marks


def _mark_row(marks: Marks, element: etree._Element, rows: range) -> None:
    column = 0
    for each in element.iterchildren(f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell"):
        first, column = column, column + _count(each, "columns-repeated")
        # An empty cell may be repeated to the end of the sheet.
        if len(each) or each.get(f"{_TABLE}formula") or each.get(f"{_OFFICE}value-type"):
            if element.get(f"{_TABLE}visibility", "visible") != "visible":
                marks.hidden_rows.update(rows)
            for cell in product(rows, range(first, min(column, limits.COLUMNS))):
                _mark(marks, cell, each)


def _mark(marks: Marks, cell: Cell, element: etree._Element) -> None:
    shown = "".join(str(text) for each in element.iterchildren("{*}p") for text in each.itertext())
    kinds = [value for key, value in element.attrib.items() if str(key).endswith("}value-type")]
    is_formula = element.get(f"{_TABLE}formula") is not None
    if "error" in kinds or (is_formula and re.fullmatch(r"#[A-Z/0]+[!?]?|Err:\d+", shown)):
        marks.add_error(cell, shown)
    elif is_formula and not len(element) and element.get(f"{_OFFICE}value", "0") == "0":
        if element.get(f"{_OFFICE}string-value") is None:
            marks.broken[cell] = UNCALCULATED
    elif re.fullmatch("0[0-9]+", shown):
        marks.widths[cell] = len(shown)
    height, width = _count(element, "rows-spanned"), _count(element, "columns-spanned")
    if height * width > 1:
        marks.merged.append((cell, (cell[0] + height - 1, cell[1] + width - 1)))


def _count(element: etree._Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}", "1"))
