"""`settle convert`"""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

import settle
from settle_cli import options, terminal


def convert(
    notification: Annotated[
        Path, typer.Argument(metavar="FILE", help="The notification of your sales.")
    ],
    number: Annotated[str, typer.Option(metavar="N", help="Your invoice number.")],
    day: Annotated[date, options.day_option("--date", "The date of the invoice.")],
    note: Annotated[
        str | None, typer.Option(metavar="TEXT", help="A message for the operator.")
    ] = None,
    rulebook: Annotated[
        str | None,
        typer.Option(
            "--rulebook", "-r", metavar="R", help="Needed only for a layout that is not shipped."
        ),
    ] = None,
    out: options.OutFile = None,
) -> None:
    """Turn a seller's notification into its invoice."""
    terminal.emit(
        settle.convert(notification, number=number, date=day, note=note, rulebook=rulebook), out
    )
