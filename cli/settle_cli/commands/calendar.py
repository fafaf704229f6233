"""`settle calendar`"""

from typing import Annotated, Literal

import typer

import settle
from settle_cli import options, terminal


def calendar(
    rulebook: options.Rulebook,
    year: Annotated[
        int, typer.Option(metavar="Y", help="List the periods that start in this year.")
    ],
    format_: Annotated[
        Literal["table", "csv", "json", "html", "xlsx", "pdf", "ics"] | None,
        typer.Option(
            "--format",
            metavar="FORMAT",
            parser=options.one_of("table", "csv", "json", "html", "xlsx", "pdf", "ics"),
            help="table, csv, json, html, xlsx, pdf or ics. Default: as --out ends, or table.",
        ),
    ] = None,
    out: options.OutFile = None,
    language: options.Language = "en",
) -> None:
    """List a year's deadlines, and say why any is not on its usual day."""
    form = options.format_for(format_, out, "ics")
    if form == "ics":
        terminal.emit(settle.calendar_ics(rulebook, year), out)
    else:
        terminal.show(
            settle.calendar(rulebook, year), form, out, of=settle.Deadline, language=language
        )
