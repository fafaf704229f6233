"""`settle run`"""

from pathlib import Path
from typing import Annotated

import typer

import settle
from settle.outputs.folder import first_free
from settle.outputs.tabular import to_csv, to_json
from settle.settlement.results import Position
from settle_cli import options, terminal


def run(
    rulebook: options.Rulebook,
    trades: options.Trades = None,
    participants: options.Participants = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="A new folder. Default: runs/ and the rulebook's name."),
    ] = None,
    no_xml: Annotated[
        bool, typer.Option("--no-xml", help="Do not write the XML documents.")
    ] = False,
    settings: options.Settings = None,
    events: options.Events = None,
    as_of: options.AsOf = None,
    ledger: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Issue documents, and keep them in this file."),
    ] = None,
    format_: options.Format = "table",
    decimal: options.DecimalMark = None,
    dates: options.DateOrder = None,
    encoding: options.Encoding = None,
    sheet: options.Sheet = None,
) -> None:
    """Turn trades into documents, net positions and dated payments."""
    from settle.reports.run_report import run_page

    name = Path(rulebook).name.removesuffix(".yaml").removesuffix(".yml")
    with terminal.progress() as progress:
        result = settle.run(
            rulebook,
            trades=trades or (),
            participants=participants,
            out=out or first_free(Path("runs", name or "run")),
            xml=not no_xml,
            parameters=options.parameters_of(settings),
            events=events or (),
            as_of=as_of,
            ledger=ledger,
            reading=settle.Reading(decimal=decimal, dates=dates, encoding=encoding, sheet=sheet),
            progress=progress,
        )
    if result.used_sample:
        terminal.note(terminal.SAMPLE)
    terminal.warn(result.warnings)
    if format_ == "table":
        terminal.print_page(run_page(result, in_full=False), rest="report.html has them all")
    else:
        terminal.emit(to_csv(Position, result.positions) if format_ == "csv" else to_json(result))
    terminal.note(f"\nThe results are in {result.folder}. Start with report.html.")
