"""A page as PDF. page.typ sets it."""

from dataclasses import asdict
from pathlib import Path

from settle.reports.page import Cell, Grid, Page, Section
from settle.reports.typeset import typeset
from settle.reports.wording import Change, Wording

# A longer table of details is for looking things up in, which paper is no good for.
_DETAIL_ROWS = 80
# A column with a longer text gives way to the others.
_SHORT = 18


def to_pdf(page: Page) -> bytes:
    words = page.words
    data = {
        **{
            name: getattr(page, name)
            for name in ("title", "subtitle", "lead", "marks", "stamp", "why", "points")
        },
        "language": words.language,
        "cards": [asdict(card) for card in page.cards],
        "sections": [_section(section, words) for section in page.sections],
        "footnotes": page.footnotes,
    }
    return typeset(Path(__file__).with_name("page.typ"), data)


def _section(section: Section, words: Wording) -> dict[str, object]:
    grid, note = section.grid, section.note
    if grid and section.detail and len(grid.rows) > _DETAIL_ROWS:
        grid, note = None, words("rows_elsewhere", count=len(grid.rows))
    return {
        "title": section.title,
        "note": note,
        "points": section.points,
        "chart": section.chart,
        "grid": _grid(grid, words) if grid and grid.rows else None,
    }


def _grid(grid: Grid, words: Wording) -> dict[str, object]:
    def cell(value: Cell) -> tuple[str, int]:
        return words.shown(value), int(value.compare(0)) if isinstance(value, Change) else 0

    rows, numeric = [list(map(cell, row)) for row in grid.rows], grid.numeric
    longest = [max(len(text) for text, _ in column) for column in zip(*rows, strict=True)]
    return {
        "columns": grid.columns,
        "numeric": numeric,
        "longest": longest,
        "wraps": [not n and size > _SHORT for n, size in zip(numeric, longest, strict=True)],
        "rows": rows,
        "sums": list(map(cell, grid.sums)),
    }
