"""`settle diff`"""

from typing import Annotated

import typer

import settle
from settle_cli import options, terminal


def diff(
    a: Annotated[str, typer.Argument(metavar="A", help="The old rulebook, or run folder.")],
    b: Annotated[str, typer.Argument(metavar="B", help="The new rulebook, or run folder.")],
    trades: options.Trades = None,
    participants: options.Participants = None,
    events: options.Events = None,
    as_of: options.AsOf = None,
    participant: Annotated[
        str | None,
        typer.Option(metavar="ID", help="Show one participant's change, and its causes."),
    ] = None,
    exit_code: Annotated[
        bool, typer.Option("--exit-code", help="Exit with 1 if anything differs.")
    ] = False,
    format_: options.PageFormat = None,
    out: options.OutFile = None,
    decimal: options.DecimalMark = None,
    dates: options.DateOrder = None,
    encoding: options.Encoding = None,
    sheet: options.Sheet = None,
    columns: options.Columns = None,
    inputs: options.Inputs = None,
    cost_of_capital: Annotated[
        str | None,
        typer.Option(metavar="RATE", help="Value earlier and later payments, as at 5% a year."),
    ] = None,
    guarantee_cost: Annotated[
        str | None, typer.Option(metavar="RATE", help="Value guarantees held, as at 1% a year.")
    ] = None,
    language: options.Language = "en",
    as_if_in_force: Annotated[
        bool,
        typer.Option("--as-if-in-force", help="Apply B's latest rules and values to all trades."),
    ] = False,
) -> None:
    """Show who gains and who loses from A to B, and why."""
    form = options.format_for(format_, out)
    with terminal.progress() as progress:
        result = settle.diff(
            a,
            b,
            trades=trades or None,
            participants=participants,
            events=events or (),
            as_of=as_of,
            reading=settle.Reading(
                decimal=decimal, dates=dates, encoding=encoding, sheet=sheet, columns=columns
            ),
            progress=progress,
            inputs=options.inputs_of(inputs),
            cost_of_capital=cost_of_capital,
            guarantee_cost=guarantee_cost,
            as_if_in_force=as_if_in_force,
        )
    if result.used_sample and not result.of_folders:
        terminal.note(terminal.SAMPLE)
    terminal.warn(result.warnings_by_side)
    terminal.show(result, form, out, language=language, participant=participant)
    raise typer.Exit(int(exit_code and result.differs))
