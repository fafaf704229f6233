"""The marks of a sheet in an xlsx file, or in its binary twin xlsb."""

import posixpath
import re
import struct
from collections.abc import Iterator
from itertools import product
from zipfile import ZipFile

from lxml import etree

from settle.core.files import parse_xml
from settle.inputs.workbooks.marks import ERRORS, UNCALCULATED, Cell, Marks, address, padded_width

_YES = ("1", "true")
_ANY_MARK = re.compile(
    rb"""[<:](f|mergeCell)[\s>/]|\s(t=["']e["']|hidden=["'][1t]|ht=["']0["'.])"""
)
# The numbers of the binary records that matter here.
_ROW, _ERROR, _FORMULA_ERROR, _SHEET, _MERGED = 0, 3, 11, 156, 176
_LARGEST_ARRAY = 2_000_000


def xlsx_marks(archive: ZipFile, sheet: str) -> Marks:
    book = _part(archive, "xl/workbook.xml")
    (entry,) = (each for each in book.iter("{*}sheet") if each.get("name") == sheet)
    (link,) = (str(value) for key, value in entry.attrib.items() if str(key).endswith("}id"))
    path, widths, marks = _target(archive, "workbook.xml", link), _widths(archive), Marks()
    if not (widths or _has_marks(archive, path)):
        return marks
    # A program that cannot calculate stores 0 or nothing, and leaves the work to the next one.
    is_pending = any(
        each.get("fullCalcOnLoad") in _YES
        or each.get("calcCompleted", "1") not in _YES
        or (each.get("calcMode") == "manual" and each.get("calcOnSave", "1") not in _YES)
        for each in book.iter("{*}calcPr")
    )
    row, arrays = -1, set[Cell]()
    with archive.open(path) as file:
        tags = ("{*}row", "{*}mergeCell")
        for _, element in etree.iterparse(file, tag=tags, resolve_entities=False, no_network=True):
            if element.tag.endswith("mergeCell"):
                marks.merged.append(_corners(element.get("ref")))
                continue
            row = int(element.get("r") or row + 2) - 1
            if element.get("hidden") in _YES or re.fullmatch(r"0\.?0*", element.get("ht", "")):
                marks.hidden_rows.add(row)
            for cell, each in _cells(element, row):
                if width := widths.get(each.get("s", "")):
                    marks.widths[cell] = width
                _mark(marks, cell, each, arrays, is_pending)
            element.clear()
    return marks


def _cells(element: etree._Element, row: int) -> Iterator[tuple[Cell, etree._Element]]:
    column = -1
    for each in element.iterchildren("{*}c"):
        column = _corners(stated)[0][1] if (stated := each.get("r")) else column + 1
        yield (row, column), each


def _mark(
    marks: Marks, cell: Cell, element: etree._Element, arrays: set[Cell], is_pending: bool
) -> None:
    kind, formula = element.get("t"), next(element.iterchildren("{*}f"), None)
    if formula is None and kind != "e" and cell not in arrays:
        return
    value = element.findtext("{*}v")
    if formula is not None and formula.get("t") == "array":
        (top, left), (bottom, right) = _corners(formula.get("ref") or address(cell))
        if (bottom - top + 1) * (right - left + 1) <= _LARGEST_ARRAY:
            # Only the first cell of an array holds the formula, and the others may be left out.
            own = set(product(range(top, bottom + 1), range(left, right + 1)))
            arrays |= own
            marks.broken |= dict.fromkeys(own, UNCALCULATED)
    marks.broken.pop(cell, None)
    is_empty_text = kind == "str" and value == "" and not is_pending
    if kind == "e":
        marks.add_error(cell, value)
    elif (not value and not is_empty_text and kind != "inlineStr") or (is_pending and value == "0"):
        marks.broken[cell] = UNCALCULATED
    elif is_pending:
        marks.unconfirmed.add(cell)


def _has_marks(archive: ZipFile, path: str) -> bool:
    with archive.open(path) as file:
        tail = b""
        while block := file.read(1 << 20):
            if _ANY_MARK.search(tail + block):
                return True
            tail = block[-20:]
    return False


def _widths(archive: ZipFile) -> dict[str, int]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = _part(archive, "xl/styles.xml")
    codes = {
        each.get("numFmtId"): each.get("formatCode", "")
        for each in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    return {
        str(index): width
        for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        if (width := padded_width(codes.get(style.get("numFmtId"), "")))
    }


def _corners(reference: str) -> tuple[Cell, Cell]:
    cells = []
    for name in reference.replace("$", "").upper().split(":"):
        letters, column = name.rstrip("0123456789"), 0
        for letter in letters:
            column = column * 26 + ord(letter) - ord("A") + 1
        cells.append((int(name[len(letters) :]) - 1, column - 1))
    return cells[0], cells[-1]


def _part(archive: ZipFile, path: str) -> etree._Element:
    return parse_xml(archive.read(path), path)


def _target(archive: ZipFile, book: str, link: str) -> str:
    links = _part(archive, f"xl/_rels/{book}.rels")
    (target,) = (each.get("Target", "") for each in links if each.get("Id") == link)
    path = posixpath.normpath(posixpath.join("/xl", target)).lstrip("/")
    return {name.lower(): name for name in archive.namelist()}[path.lower()]


def xlsb_marks(archive: ZipFile, sheet: str) -> Marks:
    links = {}
    for kind, body in _records(archive.read("xl/workbook.bin")):
        if kind == _SHEET:
            link, rest = _string(body[8:])
            links[_string(rest)[0]] = link
    marks, row = Marks(), 0
    for kind, body in _records(archive.read(_target(archive, "workbook.bin", links[sheet]))):
        if kind == _ROW:
            (row,) = struct.unpack_from("<I", body)
            if body[11] & 0x10:
                marks.hidden_rows.add(row)
        elif kind in (_ERROR, _FORMULA_ERROR):
            marks.add_error((row, struct.unpack_from("<I", body)[0]), ERRORS.get(body[8]))
        elif kind == _MERGED:
            top, bottom, left, right = struct.unpack_from("<4I", body)
            marks.merged.append(((top, left), (bottom, right)))
    return marks


def _records(content: bytes) -> Iterator[tuple[int, bytes]]:
    """Each record starts with its kind and its size, in seven bits to the byte."""
    at = 0
    while at < len(content):
        numbers = []
        for _ in range(2):
            number, shift = content[at] & 0x7F, 7
            while content[at] & 0x80:
                at += 1
                number, shift = number | (content[at] & 0x7F) << shift, shift + 7
            at += 1
            numbers.append(number)
        kind, size = numbers
        yield kind, content[at : at + size]
        at += size


def _string(body: bytes) -> tuple[str, bytes]:
    end = 4 + 2 * struct.unpack_from("<I", body)[0]
    return body[4:end].decode("utf-16-le"), body[end:]
