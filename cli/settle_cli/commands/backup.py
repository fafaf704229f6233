"""`settle backup`"""

from pathlib import Path
from typing import Annotated

import typer

import settle
from settle_cli import options, terminal
from settle_cli.commands.status import LedgerFile


def backup(
    ledger: LedgerFile,
    out: Annotated[Path, typer.Option(metavar="FILE", help="The copy, which must not exist yet.")],
    language: options.Language = "en",
) -> None:
    """Make a sound copy of a ledger, even while a run is using it or after one was killed."""
    terminal.note(terminal.wrote(settle.backup(ledger, out=out)))
