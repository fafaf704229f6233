"""A page as one self-contained HTML file."""

from collections.abc import Sequence
from html import escape
from importlib.resources import files

import jinja2

from settle.reports.page import Cell, Page, shown


def _cells(row: Sequence[Cell], numeric: Sequence[bool]) -> str:
    cells = []
    for value, is_numeric in zip(row, numeric, strict=True):
        text = escape(shown(value))
        style = ("n minus" if text[:1] == "-" else "n") if is_numeric else "d"
        is_words = isinstance(value, str) and not is_numeric and (len(text) > 16 or "\n" in text)
        cells.append(f"<td>{text}</td>" if is_words else f'<td class="{style}">{text}</td>')
    return "".join(cells)


def to_html(page: Page) -> str:
    assets = files("settle.reports")
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["cells"] = _cells
    return environment.from_string((assets / "page.html").read_text("utf-8")).render(
        page=page,
        style=(assets / "page.css").read_text("utf-8"),
        script=(assets / "page.js").read_text("utf-8"),
    )
