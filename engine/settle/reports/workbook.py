"""A page as an xlsx workbook, with a sheet for each table."""

import io
from datetime import date, datetime
from decimal import Decimal

import xlsxwriter

from settle.reports.page import Page, shown


def to_xlsx(page: Page) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        # Left alone, the library would stamp the time of day into the file.
        workbook.set_properties({"title": page.title, "created": datetime(2000, 1, 1)})
        bold = workbook.add_format({"bold": True})
        money = workbook.add_format({"num_format": "#,##0.00"})
        day = workbook.add_format({"num_format": "yyyy-mm-dd"})
        cover = workbook.add_worksheet("Summary")
        for row, text in enumerate((page.title, page.subtitle, page.lead)):
            cover.write_string(row, 0, text, None if row else bold)
        for section in page.sections:
            if not (grid := section.grid):
                continue
            sheet = workbook.add_worksheet(section.title[:31])
            for row, cells in enumerate([grid.columns, *grid.rows]):
                for column, value in enumerate(cells):
                    if isinstance(value, Decimal | int):
                        sheet.write_number(
                            row, column, value, money if isinstance(value, Decimal) else None
                        )
                    elif isinstance(value, date):
                        sheet.write_datetime(row, column, value, day)
                    else:
                        # write_string never takes text for a formula or a link.
                        sheet.write_string(row, column, shown(value), None if row else bold)
            for column, heading in enumerate(grid.columns):
                widest = max(
                    len(shown(value)) for value in [heading, *(row[column] for row in grid.rows)]
                )
                sheet.set_column(column, column, min(widest + 4, 70))
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, len(grid.rows), len(grid.columns) - 1)
    return content.getvalue()
