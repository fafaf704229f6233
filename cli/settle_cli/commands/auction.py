"""`settle auction`"""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

import settle
from settle import say
from settle_cli import options, terminal


def auction(
    rulebook: options.Rulebook,
    delivery: Annotated[date, options.day_option("--delivery", "The day of delivery.")],
    orders: Annotated[Path, typer.Option(metavar="F", help="The file of orders.")],
    participants: Annotated[Path, typer.Option(metavar="F", help="The file of participants.")],
    out: options.OutFolder,
    guarantees: Annotated[
        Path | None, typer.Option(metavar="F", help="Check orders against these guarantees.")
    ] = None,
    accounts: Annotated[
        Path | None, typer.Option(metavar="F", help="Check orders against these accounts.")
    ] = None,
    settings: options.Settings = None,
    format_: options.Format = "table",
    decimal: options.DecimalMark = None,
    dates: options.DateOrder = None,
    encoding: options.Encoding = None,
    sheet: options.Sheet = None,
    columns: options.Columns = None,
    language: options.Language = "en",
) -> None:
    """Check and clear a day's orders, and write the trades that result."""
    with terminal.progress() as progress:
        result = settle.auction(
            rulebook,
            delivery=delivery,
            orders=orders,
            participants=participants,
            guarantees=guarantees,
            accounts=accounts,
            out=out,
            language=language,
            parameters=options.parameters_of(settings),
            reading=settle.Reading(
                decimal=decimal, dates=dates, encoding=encoding, sheet=sheet, columns=columns
            ),
            progress=progress,
        )
    terminal.warn(result.warnings)
    for skipped in () if format_ == "table" else result.skipped:
        terminal.note(skipped)
    terminal.show(result, format_, language=language)
    terminal.conclude(
        say(
            "The results are in {folder}. 'settle run' settles its trades.csv.",
            folder=result.folder,
        )
    )
