"""`settle verify`"""

import typer

import settle
from settle_cli import options, terminal


def verify(folder: options.Folder, format_: options.Format = "table") -> None:
    """Check that a folder of results is still as its manifest says."""
    files = settle.verify(folder)
    faulty = [each for each in files if each.status != "intact"]
    if format_ != "table" or faulty:
        terminal.show(faulty if format_ == "table" else files, format_)
    else:
        terminal.emit(f"All {len(files):,} files are intact.\n")
    raise typer.Exit(int(bool(faulty)))
