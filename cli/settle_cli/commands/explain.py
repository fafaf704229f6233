"""`settle explain`"""

from typing import Annotated

import typer

import settle
from settle_cli import options, terminal


def explain(
    folder: options.Folder,
    trade: Annotated[str | None, typer.Option(metavar="ID", help="A trade.")] = None,
    document: Annotated[
        str | None, typer.Option(metavar="ID", help="A document, by its id, number or file.")
    ] = None,
    participant: Annotated[
        str | None, typer.Option(metavar="ID", help="A participant's net, and its payments.")
    ] = None,
    deadline: Annotated[str | None, typer.Option(metavar="NAME", help="A deadline.")] = None,
    period: Annotated[str | None, typer.Option(metavar="P", help="Only this period.")] = None,
    format_: options.PageFormat = None,
    out: options.OutFile = None,
    language: options.Language = "en",
) -> None:
    """Show the chain from inputs to a figure, each step with its rule and paragraph."""
    form = options.format_for(format_, out)
    found = settle.explain(
        folder,
        trade=trade,
        document=document,
        participant=participant,
        deadline=deadline,
        period=period,
    )
    terminal.show(found, form, out, language=language)
