"""`settle statement`"""

from pathlib import Path
from typing import Annotated

import typer

import settle
from settle import say_counted
from settle_cli import options, terminal


def statement(
    folder: options.Folder,
    out: Annotated[
        Path, typer.Option(metavar="PATH", help="A new PDF file, or a new folder for everyone's.")
    ],
    participant: Annotated[
        str | None, typer.Option(metavar="ID", help="Whose statement. Default: everyone's.")
    ] = None,
    language: options.Language = "en",
) -> None:
    """Write a participant's payments, invoices and notifications as a PDF."""
    with terminal.progress() as progress:
        result = settle.statement(
            folder, out=out, participant=participant, language=language, progress=progress
        )
    terminal.warn(result.warnings)
    if participant is None:
        written = say_counted(
            "Wrote {path}: {count} statement, listed in statements.csv",
            "Wrote {path}: {count} statements, listed in statements.csv",
            count=len(result.files),
            path=out,
        )
        terminal.note(written)
    else:
        terminal.note(terminal.wrote(out))
