"""A page as one self-contained HTML file."""

from decimal import Decimal
from importlib.resources import files

import jinja2

from settle.pages.page import Page, shown


def to_html(page: Page) -> str:
    assets = files("settle.pages")
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["shown"] = shown
    environment.tests["negative"] = lambda value: isinstance(value, int | Decimal) and value < 0
    return environment.from_string((assets / "page.html").read_text("utf-8")).render(
        page=page,
        style=(assets / "page.css").read_text("utf-8"),
        script=(assets / "page.js").read_text("utf-8"),
    )
