"""Commands that settle: run, diff, auction and mandates."""

import sys
from datetime import date
from pathlib import Path
from typing import Annotated, Literal

import typer

import settle
from settle.errors import Code, refusal, suggest
from settle.outputs.folder import first_free
from settle.outputs.tabular import rows_to_csv, to_csv, to_json
from settle.results import Payment, Position
from settle_cli import options, terminal

_SAMPLE = "No --trades is given, so this is the rulebook's invented sample."

OutFolder = Annotated[
    Path, typer.Option("--out", metavar="DIR", help="A new folder for the results.")
]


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
    from settle.pages.run_report import run_page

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
        terminal.note(_SAMPLE)
    terminal.warn(result.warnings)
    if format_ == "table":
        terminal.print_page(run_page(result, in_full=False), rest="report.html has them all")
    else:
        terminal.emit(to_csv(Position, result.positions) if format_ == "csv" else to_json(result))
    terminal.note(f"\nThe results are in {result.folder}. Start with report.html.")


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
    from settle.pages.diff_report import diff_page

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
        terminal.note(_SAMPLE)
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


def auction(
    rulebook: options.Rulebook,
    delivery: Annotated[date, options.day_option("--delivery", "The day of delivery.")],
    orders: Annotated[Path, typer.Option(metavar="F", help="The file of orders.")],
    participants: Annotated[Path, typer.Option(metavar="F", help="The file of participants.")],
    out: OutFolder,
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
) -> None:
    """Check and clear a day's orders, and write the trades that result."""
    from settle.auctions.records import OrderResult
    from settle.pages.auction_report import auction_page

    with terminal.progress() as progress:
        result = settle.auction(
            rulebook,
            delivery=delivery,
            orders=orders,
            participants=participants,
            guarantees=guarantees,
            accounts=accounts,
            out=out,
            parameters=options.parameters_of(settings),
            reading=settle.Reading(decimal=decimal, dates=dates, encoding=encoding, sheet=sheet),
            progress=progress,
        )
    terminal.warn(result.warnings)
    if format_ == "table":
        terminal.print_page(auction_page(result, {}), rest="results.csv has them all")
    else:
        for skipped in result.skipped:
            terminal.note(skipped)
        terminal.emit(to_csv(OrderResult, result.results) if format_ == "csv" else to_json(result))
    terminal.note(f"\nThe results are in {result.folder}. 'settle run' settles its trades.csv.")


def mandates(
    rulebook: options.Rulebook,
    day: Annotated[date, options.day_option("--date", "The day of the test debit.")],
    out: OutFolder,
    participants: options.Participants = None,
    settings: options.Settings = None,
    format_: options.Format = "table",
    decimal: options.DecimalMark = None,
    dates: options.DateOrder = None,
    encoding: options.Encoding = None,
    sheet: options.Sheet = None,
) -> None:
    """Write the bank files that test each direct debit mandate with a token sum, and refund it."""
    result = settle.try_mandates(
        rulebook,
        date=day,
        out=out,
        participants=participants,
        parameters=options.parameters_of(settings),
        reading=settle.Reading(decimal=decimal, dates=dates, encoding=encoding, sheet=sheet),
    )
    if result.used_sample:
        terminal.note("No --participants is given, so this is the rulebook's invented sample.")
    terminal.warn(result.warnings)
    terminal.emit_records(Payment, result.payments, format_)
    terminal.note(f"\nThe bank files are in {out / 'sepa'}.")
