"""`settle init`"""

from pathlib import Path
from typing import Annotated

import typer

import settle
from settle import say
from settle_cli import options, terminal


def init(
    file: Annotated[Path | None, typer.Argument(metavar="FILE", help="The new file.")] = None,
    rulebook: Annotated[
        str | None,
        typer.Option(
            "--rulebook", "--extends", "-r", metavar="R", help="The rulebook to start from."
        ),
    ] = None,
    settings: options.Settings = None,
    trades: Annotated[
        list[Path] | None,
        typer.Option(metavar="F", help="Start a participants file from these trades instead."),
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="The same as FILE.")] = None,
    encoding: options.Encoding = None,
    sheet: options.Sheet = None,
    columns: options.Columns = None,
    language: options.Language = "en",
) -> None:
    """Start a revision of a rulebook or, with --trades, a participants file."""
    if trades:
        path = settle.start_participants(
            file or out or Path("participants.csv"),
            trades=trades,
            rulebook=rulebook,
            reading=settle.Reading(encoding=encoding, sheet=sheet, columns=columns),
        )
        terminal.note(
            say("Wrote {path}. Fill in its empty columns, and check the defaults.", path=path)
        )
        return
    if rulebook is None:
        remedy = say("Give --rulebook; 'settle list' names them.")
        raise options.usage(say("Say which rulebook to revise."), remedy)
    path = settle.start_revision(
        file or out or Path("revision.yaml"),
        extends=rulebook,
        parameters=options.parameters_of(settings),
    )
    terminal.note(say("Wrote {path}. Edit it, then try: settle check --rulebook {path}", path=path))
