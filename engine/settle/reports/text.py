"""A page as plain text, for a terminal."""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from settle.core.errors import printable
from settle.reports.page import Card, Grid, Page
from settle.reports.wording import Wording

_ROWS_SHOWN = 15
_LONGEST_WORD = 48
_WIDTH_IN_A_FILE = 160
_GAP = "   "


def to_text(page: Page, width: int | None = None) -> str:
    """With no `width`, no sentence is broken over two lines."""
    blocks = [
        _prose([page.title, page.subtitle], width),
        _prose([f"{mark.upper()}: {text}" for mark, text in page.marks], width),
        _prose([page.lead], width),
        _prose([page.why], width) + _points(page.points, width),
        *(_card(card, width) for card in page.cards),
    ]
    for section in page.sections:
        if section.detail or not (section.grid or section.points):
            continue
        lines = _prose([section.title, section.note], width) + _points(section.points, width)
        if (grid := section.grid) and grid.rows:
            limit = None if section.whole else _ROWS_SHOWN
            lines += _table(grid, page.words, width or _WIDTH_IN_A_FILE, limit)
        blocks.append(lines)
    blocks.append(_prose(page.footnotes, width))
    return "\n\n".join("\n".join(lines) for lines in blocks if lines) + "\n"


def to_summary(page: Page) -> str:
    """What a page opens with, a sentence or a few to a line."""
    return "".join(f"{line}\n" for line in _prose([page.lead, *page.points], None))


def _safe(text: str) -> list[str]:
    return [text] if text.isprintable() else [printable(line) for line in text.split("\n")]


def _wrapped(lines: Sequence[str], width: int | None) -> list[str]:
    return [
        part
        for line in lines
        for part in (
            textwrap.wrap(line, width, break_on_hyphens=False)
            if width and len(line) > width
            else [line]
        )
    ]


def _prose(texts: Sequence[str], width: int | None) -> list[str]:
    return [line for text in texts if text for line in _wrapped(_safe(text), width)]


def _points(points: Sequence[str], width: int | None) -> list[str]:
    return [
        f"{'   ' if index else ' - '}{line}"
        for point in points
        for index, line in enumerate(_prose([point], width and max(width - 3, 1)))
    ]


def _card(card: Card, width: int | None) -> list[str]:
    rankings = [
        f"{each.heading}: " + "; ".join(" ".join(row).strip() for row in each.rows)
        for each in card.rankings
    ]
    return _prose([f"{card.title}: {card.figure}", card.note], width) + _points(rankings, width)


def _table(grid: Grid, words: Wording, width: int, limit: int | None) -> Iterator[str]:
    shown = grid.rows[:limit]
    rows = [
        [_safe(words.shown(value)) for value in row]
        for row in (grid.columns, *shown, *([grid.sums] if grid.sums else ()))
    ]
    numeric, widths = grid.numeric, _widths(rows, width)

    def lines(row: list[list[str]]) -> Iterator[str]:
        for parts in zip_longest(*map(_wrapped, row, widths), fillvalue=""):
            cells = zip(parts, widths, numeric, strict=True)
            yield f" {_GAP.join(t.rjust(w) if n else t.ljust(w) for t, w, n in cells)}".rstrip()

    rule = "─" * (sum(widths) + len(_GAP) * (len(widths) - 1) + 2)
    if any(grid.columns):
        yield from (*lines(rows[0]), rule)
    for row in rows[1 : len(shown) + 1]:
        yield from lines(row)
    if len(shown) < len(grid.rows):
        yield " " + words("more_rows", count=len(grid.rows) - len(shown))
    if grid.sums:
        yield from (rule, *lines(rows[-1]))


def _widths(rows: list[list[list[str]]], width: int) -> list[int]:
    """The widest columns give way first. A figure or a file's name is never broken."""
    columns = [{line for cell in column for line in cell} for column in zip(*rows, strict=True)]
    widths = [max(map(len, lines)) for lines in columns]
    least = [
        min(max((len(word) for line in lines for word in line.split()), default=0), _LONGEST_WORD)
        for lines in columns
    ]
    for _ in range(sum(widths) + len(_GAP) * (len(widths) - 1) + 2 - width):
        widest = max(range(len(widths)), key=lambda index: widths[index] - least[index])
        if widths[widest] <= max(least[widest], 12):
            break
        widths[widest] -= 1
    return widths
