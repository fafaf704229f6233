"""`settle mandates`"""

from datetime import date
from typing import Annotated

import settle
from settle import say
from settle_cli import options, terminal


def mandates(
    rulebook: options.Rulebook,
    day: Annotated[date, options.day_option("--date", "The day of the test debit.")],
    out: options.OutFolder,
    participants: options.Participants = None,
    settings: options.Settings = None,
    format_: options.Format = "table",
    decimal: options.DecimalMark = None,
    dates: options.DateOrder = None,
    encoding: options.Encoding = None,
    sheet: options.Sheet = None,
    columns: options.Columns = None,
    language: options.Language = "en",
) -> None:
    """Write the bank files that test each direct debit mandate with a token sum, and refund it."""
    result = settle.try_mandates(
        rulebook,
        date=day,
        out=out,
        participants=participants,
        parameters=options.parameters_of(settings),
        reading=settle.Reading(
            decimal=decimal, dates=dates, encoding=encoding, sheet=sheet, columns=columns
        ),
    )
    if result.used_sample:
        terminal.note(say("No --participants is given, so this is the rulebook's invented sample."))
    terminal.warn(result.warnings)
    terminal.show(result.payments if format_ == "json" else result, format_, language=language)
    terminal.conclude(say("The bank files are in {folder}.", folder=out / "sepa"))
