"""A page as a workbook: its first screen on one sheet, and then a sheet for each table.

Cells hold numbers and dates, which a spreadsheet shows in its own language. A table has no row of
sums, so that any column can be added up as it is.
"""

import io
import re
from collections.abc import Iterator, Sequence
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

import xlsxwriter

from settle.reports.page import Cell, Grid, Page
from settle.reports.wording import Change

_MARKED = {"bold": True, "font_color": "#6F5000", "bg_color": "#FFF6DD"}
_STYLES: dict[object, dict[str, object]] = {
    "title": {"bold": True, "font_size": 16},
    "prose": {"text_wrap": True, "valign": "top"},
    "mark": {**_MARKED, "text_wrap": True, "valign": "top"},
    "bold": {"bold": True},
    "heading": {"bold": True, "bottom": 1, "bg_color": "#F5F7F9", "text_wrap": True},
    Decimal: {"num_format": "#,##0.00#####"},
    Change: {"num_format": "+#,##0.00;-#,##0.00;0.00"},
    int: {"num_format": "#,##0"},
    # The short date of the reader's own computer.
    date: {"num_format": 14, "align": "left"},
    time: {"num_format": "hh:mm", "align": "left"},
}
_COVER_WIDTHS = (90, 20, 10)
_WIDEST = 70
# Column widths are judged on so many rows.
_SAMPLED = 40


def to_xlsx(page: Page) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        # Left alone, the library would stamp the time of day into the file.
        workbook.set_properties({"title": page.title, "created": datetime(2000, 1, 1)})
        styles = {name: workbook.add_format(style) for name, style in _STYLES.items()}
        _cover(_sheet(workbook, page.words("summary"), page), page, styles)
        for section in page.sections:
            if section.grid and section.grid.rows:
                _table(_sheet(workbook, section.title, page), section.grid, page, styles)
    return content.getvalue()


def _sheet(workbook: Any, title: str, page: Page) -> Any:
    taken = {sheet.name.casefold() for sheet in workbook.worksheets()}
    name = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", title).strip()
    if len(name) > 31:
        name = name[:32].rpartition(" ")[0] or name[:31]
    if not name or name.casefold() in taken:
        name = f"{name[:26]} {len(taken) + 1}".strip()
    sheet = workbook.add_worksheet(name)
    sheet.set_paper(9)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.set_header(f"&L&A&R&B{page.stamp}")
    if page.marks:
        sheet.set_tab_color("#D19A00")
    return sheet


def _cover(sheet: Any, page: Page, styles: dict[object, Any]) -> None:
    for row, (style, *cells) in enumerate(_cover_rows(page)):
        for column, value in enumerate(cells):
            _write(sheet, row, column, value, styles, style)
    for column, width in enumerate(_COVER_WIDTHS):
        sheet.set_column(column, column, width)
    sheet.hide_gridlines(2)


def _cover_rows(page: Page) -> Iterator[Sequence[Cell]]:
    """Each row's style, and then its cells."""
    yield from (("mark", f"{mark.upper()}: {text}") for mark, text in page.marks)
    yield from (("title", page.title), ("prose", page.subtitle), ("",))
    yield from (("prose", text) for text in (*page.lead.splitlines(), *page.points))
    for card in page.cards:
        yield from (("",), ("bold", f"{card.title}: {card.figure}"))
        yield from [("prose", card.note)] * bool(card.note)
        for ranking in card.rankings:
            has_days = any(each.days for each in ranking.first)
            yield "heading", ranking.heading, " ", page.words("days") * has_days
            yield from (("", each.name, each.amount, each.days or None) for each in ranking.first)
            yield from [("", ranking.others)] * bool(ranking.others)
    yield ("",)
    for section in page.sections:
        if said := [text for text in (section.note, *section.points) if text]:
            yield from (("bold", section.title), *(("prose", text) for text in said))
    yield from (("prose", note) for note in page.footnotes)


def _write(
    sheet: Any, row: int, column: int, value: Cell, styles: dict[object, Any], style: Cell = ""
) -> None:
    if isinstance(value, str):
        # write_string never takes text for a formula or a link.
        if value:
            sheet.write_string(row, column, value, styles.get(style or "prose" * ("\n" in value)))
    elif isinstance(value, date | time):
        sheet.write_datetime(row, column, value, styles[type(value)])
    elif isinstance(value, bool):
        sheet.write_boolean(row, column, value)
    elif value is not None:
        sheet.write_number(row, column, value, styles[type(value)])


def _table(sheet: Any, grid: Grid, page: Page, styles: dict[object, Any]) -> None:
    for column, heading in enumerate(grid.columns):
        sheet.write_string(0, column, heading, styles["heading"])
        values: Sequence[Cell] = [row[column] for row in grid.rows]
        texts = {heading, *(page.words.shown(value) for value in values[:_SAMPLED])}
        sheet.set_column(column, column, min(max(map(len, texts)) + 5, _WIDEST))
        for row, value in enumerate(values, 1):
            _write(sheet, row, column, value, styles)
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    sheet.autofilter(0, 0, len(grid.rows), len(grid.columns) - 1)
