"""`render`: any result as a table, a file for programs, or a page for people."""

import re
from dataclasses import is_dataclass
from datetime import date
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from settle.core.errors import Code, refusal, suggest
from settle.core.messages import say
from settle.core.money import exact
from settle.outputs.tabular import columns_of, to_csv, to_json
from settle.reports.page import Grid, Page, Section, View
from settle.reports.wording import capitalised

_FORMATS = ("table", "csv", "json", "html", "xlsx", "pdf", "summary")
# For the records that have no page of their own: rulebooks, deadlines and checked files.
_HEADINGS = {
    "title": say("Title"),
    "extends": say("Extends"),
    "period": say("Period"),
    "deadline": say("Deadline"),
    "date": say("Date"),
    "time": say("Time"),
    "ref": say("Ref"),
    "note": say("Note"),
    "status": say("Status"),
    "detail": say("Detail"),
}


@exact
def render(
    result: object,
    format: str,
    *,
    language: str = "en",
    participant: str | None = None,
    width: int | None = None,
    of: type | None = None,
) -> bytes:
    """What a function of settle returned, as table, csv, json, html, xlsx or pdf.

    `summary` gives only the opening sentences. `participant` narrows a diff to one, `width` fits
    a table to a screen, and `of` is the class of the records in a tuple that may be empty.
    """
    if format not in _FORMATS:
        raise refusal(
            Code.USAGE,
            say("There is no format {format}.", format=format),
            suggest(str(format), _FORMATS),
        )
    view = View(format, language, participant)
    words = view.words()
    records = tuple(result) if isinstance(result, tuple | list) else None
    kind = of or type(records[0] if records else result)
    if not (is_dataclass(kind) or records == ()):
        message = say("A {kind} is no result of settle.", kind=kind.__name__)
        raise refusal(Code.USAGE, message, say("Pass what a function such as settle.run returned."))
    own = _own_functions(kind)
    if participant is not None and "data" not in own:
        raise refusal(
            Code.USAGE, say("Only a diff can be narrowed to one participant."), say("Leave it out.")
        )
    if format == "json":
        return to_json(own["data"](result, view) if "data" in own else result).encode()

    rows = (result,) if records is None else records
    names = columns_of(kind) if is_dataclass(kind) else []
    if format == "csv":
        text: str = (
            own["csv"](result, view) if "csv" in own else to_csv(kind, rows) if names else ""
        )
        return text.encode()
    if "page" in own:
        return _shown(own["page"](result, view), format, width)
    headings = {name: _HEADINGS.get(name) or capitalised(name.replace("_", " ")) for name in names}
    grid = Grid.of(rows, **{name: words.shown(heading) for name, heading in headings.items()})
    if format == "table":
        # Dates as the options take them, and of one width.
        cells = [[str(each) if isinstance(each, date) else each for each in r] for r in grid.rows]
        grid = Grid(grid.columns, cells)
    return _shown(Page("", "", "", [Section("", grid=grid, whole=True)], words), format, width)


@exact
def page_of(result: object, *, language: str = "en", participant: str | None = None) -> Page:
    """The page that `render` sets as HTML, for a program that draws it in its own way."""
    own = _own_functions(type(result))
    if "page" not in own:
        message = say("A {kind} has no page of its own.", kind=type(result).__name__)
        raise refusal(Code.USAGE, message, say("Pass a run, a diff or a status."))
    page: Page = own["page"](result, View("html", language, participant))
    return page


def _own_functions(kind: type) -> dict[str, Any]:
    name = "settle.reports.pages." + re.sub(r"\B([A-Z])", r"_\1", kind.__name__).lower()
    return vars(import_module(name)) if find_spec(name) else {}


def _shown(page: Page, format: str, width: int | None) -> bytes:
    # Each writer is imported only when it is asked for, as some take long to load.
    if format == "html":
        from settle.reports.html import to_html

        return to_html(page).encode()
    if format == "xlsx":
        from settle.reports.workbook import to_xlsx

        return to_xlsx(page)
    if format == "pdf":
        from settle.reports.pdf import to_pdf

        return to_pdf(page)
    from settle.reports.text import to_summary, to_text

    return (to_summary(page) if format == "summary" else to_text(page, width)).encode()
