"""`settle postings`"""

from datetime import date
from typing import Annotated

import settle
from settle_cli import options, terminal
from settle_cli.commands.status import BookName, LedgerFile


def postings(
    ledger: LedgerFile,
    since: Annotated[date | None, options.day_option("--since", "The first day to list.")] = None,
    until: Annotated[date | None, options.day_option("--until", "The last day to list.")] = None,
    book: BookName = None,
    out: options.OutFile = None,
    language: options.Language = "en",
) -> None:
    """Export a ledger's double-entry postings as CSV or, by the name of --out, as a workbook."""
    lines = settle.postings(ledger, since=since, until=until, book=book)
    form = "xlsx" if out and out.suffix.lower() == ".xlsx" else "csv"
    terminal.emit(settle.render(lines, form, of=settle.JournalLine), out)
