"""`settle status`"""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

import settle
from settle_cli import options, terminal

LedgerFile = Annotated[Path, typer.Option("--ledger", metavar="FILE", help="The ledger.")]
BookName = Annotated[
    str | None, typer.Option("--book", metavar="NAME", help="Only this book of the ledger.")
]


def status(
    ledger: LedgerFile,
    as_of: Annotated[date, options.day_option("--as-of", "The day to report on.")],
    book: BookName = None,
    format_: options.PageFormat = None,
    out: options.OutFile = None,
    language: options.Language = "en",
) -> None:
    """Show a ledger's open items, funds and bank balance, and what must be done this week."""
    result = settle.status(ledger, as_of=as_of, book=book)
    terminal.show(result, options.format_for(format_, out), out, language=language)
