"""`settle convert`"""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

import settle
from settle import say
from settle_cli import options, terminal

_OTHER = "For another layout"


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
    out: Annotated[
        Path | None,
        typer.Option(metavar="PATH", help="A new .xml file, or a folder to name the file in."),
    ] = None,
    layout: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Write this template, such as an electronic invoice."),
    ] = None,
    detail: Annotated[
        list[str] | None,
        typer.Option(
            metavar="COLUMN=VALUE",
            help="A detail of yours; may be repeated.",
            rich_help_panel=_OTHER,
        ),
    ] = None,
    sequence: Annotated[
        int | None,
        typer.Option(
            metavar="N",
            help="The invoice's place in its year, for its file's name.",
            rich_help_panel=_OTHER,
        ),
    ] = None,
    corrects: Annotated[
        str | None,
        typer.Option(metavar="N", help="For a memo: the invoice's number.", rich_help_panel=_OTHER),
    ] = None,
    corrects_date: Annotated[
        date | None, options.day_option("--corrects-date", "For a memo: that invoice's date.")
    ] = None,
    language: options.Language = "en",
) -> None:
    """Turn a seller's notification into its invoice."""
    if (corrects is None) != (corrects_date is None):
        raise options.bad_value(say("Give both --corrects and --corrects-date."))
    invoice = settle.convert(
        notification,
        number=number,
        date=day,
        note=note,
        rulebook=rulebook,
        layout=layout,
        sequence=sequence,
        corrects=(corrects, corrects_date) if corrects is not None and corrects_date else None,
        details=dict(each.partition("=")[::2] for each in detail or ()),
    )
    is_folder = out and (out.is_dir() or (layout and out.suffix.lower() != ".xml"))
    path = out / invoice.name if out and is_folder else out
    terminal.emit(invoice, path)
    if layout and not (path and path.name == invoice.name):
        terminal.note(say("Send it under the name {name}.", name=invoice.name))
