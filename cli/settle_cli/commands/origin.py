"""`settle origin`"""

from pathlib import Path
from typing import Annotated

import typer

import settle
from settle_cli import options, terminal
from settle_cli.commands.status import LedgerFile


def origin(
    ledger: LedgerFile,
    document: Annotated[str, typer.Option(metavar="NUMBER", help="A document's number or id.")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="A new folder for its rulebook, participants and trades."),
    ] = None,
    format_: options.Format = "table",
    language: options.Language = "en",
) -> None:
    """Show the exact rules, participants and trades from which a ledger issued a document."""
    terminal.show(settle.origin(ledger, document=document, out=out), format_, language=language)
    if out:
        terminal.note(terminal.wrote(out))
