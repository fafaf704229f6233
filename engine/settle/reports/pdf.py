"""A page as PDF. page.typ sets it."""

from math import isqrt
from pathlib import Path

from settle.reports.page import Card, Cell, Grid, Page, Section
from settle.reports.typeset import typeset
from settle.reports.wording import Change, Wording

# A longer table of details is for looking things up in, which paper is no good for.
_DETAIL_ROWS = 80
# Words up to so many letters, and codes up to so many, are kept on one line.
_SHORT, _CODE = 18, 21
# So many of a column's longest texts are measured to find its width.
_MEASURED = 8
# Prose that is longer than this gets no more room for it.
_PARAGRAPH = 130


def to_pdf(page: Page) -> bytes:
    words = page.words
    data = {
        **{
            name: getattr(page, name)
            for name in ("title", "subtitle", "lead", "marks", "stamp", "why", "points")
        },
        "language": words.language,
        "cards": [_card(card) for card in page.cards],
        "sections": [_section(section, words) for section in page.sections],
        "footnotes": page.footnotes,
        "signatories": page.signatories,
        "signing": words.headings("sign_off full_name signature date") if page.signatories else [],
    }
    return typeset(Path(__file__).with_name("page.typ"), data)


def _card(card: Card) -> dict[str, object]:
    rankings = [{"heading": r.heading, "sign": r.sign, "rows": r.rows} for r in card.rankings]
    return {"title": card.title, "figure": card.figure, "note": card.note, "rankings": rankings}


def _section(section: Section, words: Wording) -> dict[str, object]:
    grid, note = section.grid, section.note
    if grid and section.detail and not section.whole and len(grid.rows) > _DETAIL_ROWS:
        note, grid = words("rows_elsewhere", count=len(grid.rows)), None
    return {
        "title": section.title,
        "front": section.front,
        "note": note,
        "points": section.points,
        "chart": section.chart,
        "grid": _grid(grid, words) if grid and grid.rows else None,
    }


def _grid(grid: Grid, words: Wording) -> dict[str, object]:
    def cell(value: Cell) -> tuple[str, int]:
        return words.shown(value), int(value.compare(0)) if isinstance(value, Change) else 0

    rows, sums = [list(map(cell, row)) for row in grid.rows], list(map(cell, grid.sums))
    columns = []
    for index, (heading, is_numeric) in enumerate(zip(grid.columns, grid.numeric, strict=True)):
        texts = {row[index][0] for row in (*rows, sums) if row}
        longest = sorted(texts, key=lambda text: (-len(text), text))[:_MEASURED]
        is_prose = len(longest[0]) > (_SHORT if any(" " in text for text in texts) else _CODE)
        # A digest has no place at which to break.
        is_prose = is_prose and not all(text.isalnum() for text in texts)
        columns.append(
            {
                "heading": heading,
                "numeric": is_numeric,
                # Prose shares out the room that the other columns leave.
                "share": isqrt(min(len(longest[0]), _PARAGRAPH))
                if is_prose and not is_numeric
                else 0,
                "widest": [*longest, *heading.split()],
            }
        )
    return {"columns": columns, "rows": rows, "sums": sums}
