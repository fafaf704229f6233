"""`settle calendar`"""

from typing import Annotated, Literal

import typer

import settle
from settle.rulebook.dates.schedule import Deadline
from settle_cli import options, terminal


def calendar(
    rulebook: options.Rulebook,
    year: Annotated[
        int, typer.Option(metavar="Y", help="List the periods that start in this year.")
    ],
    format_: Annotated[
        Literal["table", "csv", "json", "ics"] | None,
        typer.Option("--format", help="Default: as the name of --out implies, or else table."),
    ] = None,
    out: options.OutFile = None,
) -> None:
    """List a year's deadlines, and say why any is not on its usual day."""
    from settle.commands.calendar import calendar_ics

    form = options.format_for(format_, out, ("csv", "json", "ics"))
    if form == "ics":
        terminal.emit(calendar_ics(rulebook, year), out)
    else:
        terminal.emit_records(Deadline, settle.calendar(rulebook, year), form, out)
