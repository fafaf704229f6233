"""`settle reconcile`"""

from pathlib import Path
from typing import Annotated

import typer

import settle
from settle_cli import options, terminal


def reconcile(
    folder: options.Folder,
    invoices: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Invoice files, or folders of them.")
    ],
    format_: options.Format = "table",
    language: options.Language = "en",
) -> None:
    """Compare invoices from elsewhere with a run, line by line, and say which memo is owed."""
    results = settle.reconcile(folder, invoices)
    terminal.show(results, format_, language=language)
    raise typer.Exit(int(any(each.status != "agrees" for each in results)))
