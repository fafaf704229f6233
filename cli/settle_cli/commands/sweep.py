"""`settle sweep`"""

from typing import Annotated

import typer

import settle
from settle import say
from settle_cli import options, terminal


def sweep(
    rulebook: options.Rulebook,
    vary: Annotated[
        list[str],
        typer.Option(metavar="NAME=X,Y,...", help="A parameter, and the values to try."),
    ],
    trades: options.Trades = None,
    participants: options.Participants = None,
    inputs: options.Inputs = None,
    events: options.Events = None,
    as_of: options.AsOf = None,
    format_: options.PageFormat = None,
    out: options.OutFile = None,
    language: options.Language = "en",
    decimal: options.DecimalMark = None,
    dates: options.DateOrder = None,
    encoding: options.Encoding = None,
    sheet: options.Sheet = None,
    columns: options.Columns = None,
) -> None:
    """Show what each of several values of one parameter would do."""
    form = options.format_for(format_, out)
    if len(vary) > 1:
        raise options.usage(say("A sweep varies one parameter."), say("Give --vary once."))
    name, values = options.pair("--vary", vary[0], "X,Y")
    with terminal.progress() as progress:
        result = settle.sweep(
            rulebook,
            name,
            [value.strip() for value in values.split(",") if value.strip()],
            trades=trades or None,
            participants=participants,
            inputs=options.inputs_of(inputs),
            events=events or (),
            as_of=as_of,
            reading=settle.Reading(
                decimal=decimal, dates=dates, encoding=encoding, sheet=sheet, columns=columns
            ),
            progress=progress,
        )
    if result.used_sample:
        terminal.note(terminal.SAMPLE)
    terminal.warn(result.warnings)
    terminal.show(result, form, out, language=language)
