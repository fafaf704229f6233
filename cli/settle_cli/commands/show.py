"""`settle show`"""

from typing import Annotated, Literal

import typer

import settle
from settle.outputs.tabular import to_csv, to_json
from settle_cli import options, terminal


def show(
    rulebook: options.Rulebook,
    settings: options.Settings = None,
    format_: Annotated[
        Literal["table", "csv", "json", "html"] | None,
        typer.Option("--format", help="Default: as the name of --out implies, or else table."),
    ] = None,
    out: options.OutFile = None,
) -> None:
    """Show a rulebook in plain sentences, with its sources and assumptions."""
    from settle.reports.rulebook_page import rulebook_page
    from settle.rulebook.words.records import RuleInWords

    book = settle.show(rulebook, parameters=options.parameters_of(settings))
    form = options.format_for(format_, out, ("csv", "json", "html"))
    if form in ("csv", "json"):
        terminal.emit(to_csv(RuleInWords, book.rules) if form == "csv" else to_json(book), out)
    else:
        terminal.emit_page(rulebook_page(book), form, out)
