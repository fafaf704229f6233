"""`settle diff`"""

import sys
from typing import Annotated, Literal

import typer

import settle
from settle.core.errors import Code, refusal, suggest
from settle.outputs.tabular import rows_to_csv, to_json
from settle_cli import options, terminal


def diff(
    a: Annotated[str, typer.Argument(metavar="A", help="The rulebook to start from.")],
    b: Annotated[str, typer.Argument(metavar="B", help="The rulebook to compare with it.")],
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
    format_: Annotated[
        Literal["table", "csv", "json", "xlsx", "html"] | None,
        typer.Option("--format", help="Default: as the name of --out implies, or else table."),
    ] = None,
    out: options.OutFile = None,
    decimal: options.DecimalMark = None,
    dates: options.DateOrder = None,
    encoding: options.Encoding = None,
    sheet: options.Sheet = None,
) -> None:
    """Show what changes from rulebook A to B over the same trades, and which rule causes it."""
    from settle.reports.diff_report import diff_page

    form = options.format_for(format_, out, ("csv", "json", "xlsx", "html"))
    if form == "xlsx" and out is None and sys.stdout.isatty():
        raise refusal(Code.USAGE, "A workbook cannot be shown here.", "Add --out diff.xlsx.")
    with terminal.progress() as progress:
        result = settle.diff(
            a,
            b,
            trades=trades or (),
            participants=participants,
            events=events or (),
            as_of=as_of,
            reading=settle.Reading(decimal=decimal, dates=dates, encoding=encoding, sheet=sheet),
            progress=progress,
        )
    if result.used_sample:
        terminal.note(terminal.SAMPLE)
    terminal.warn(result.warnings)
    changes = [each for each in result.participants if participant in (None, each.participant)]
    if participant and not changes:
        known = [each.participant for each in result.participants]
        raise refusal(
            Code.UNKNOWN_NAME, f"{participant} has no position.", suggest(participant, known)
        )
    if form == "json":
        terminal.emit(to_json(changes[0] if participant else result), out)
    elif form == "csv":
        names = [
            "participant",
            "net_a",
            "net_b",
            "delta",
            "taxable_a",
            "taxable_b",
            "vat_a",
            "vat_b",
        ]
        rows = (
            [*(getattr(each, name) for name in names), " ".join(s.rule for s in each.causes)]
            for each in changes
        )
        terminal.emit(rows_to_csv([*names, "causes"], rows), out)
    else:
        terminal.emit_page(
            diff_page(result, participant), form, out, "--out diff.html has them all"
        )
    raise typer.Exit(int(exit_code and result.differs))
