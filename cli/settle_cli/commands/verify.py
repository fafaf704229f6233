"""`settle verify`"""

from pathlib import Path
from typing import Annotated

import typer

import settle
from settle import say
from settle_cli import options, terminal


def verify(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER|LEDGER", help="What to check.")],
    format_: options.Format = "table",
    language: options.Language = "en",
) -> None:
    """Check that a folder of results is as its manifest says, or that a ledger is sound."""
    files = settle.verify(folder)
    faulty = [each for each in files if each.status != "intact"]
    if format_ != "table" or faulty:
        terminal.show(faulty if format_ == "table" else files, format_, language=language)
    elif folder.is_file():
        sound = say("The ledger is sound: its file, its numbering and its books.")
        terminal.emit(terminal.worded(sound) + "\n")
    else:
        intact = say("All {count} files are intact.", count=len(files))
        terminal.emit(terminal.worded(intact) + "\n")
    raise typer.Exit(int(bool(faulty)))
