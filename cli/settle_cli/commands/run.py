"""`settle run`"""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

import settle
from settle import say
from settle_cli import options, terminal


def run(
    rulebook: Annotated[
        str | None,
        typer.Option(
            "--rulebook",
            "-r",
            metavar="NAME",
            help="A shipped rulebook or a file. Default: the ledger's.",
        ),
    ] = None,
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
        typer.Option(
            metavar="FILE", help="Issue documents and orders, and keep them in this file."
        ),
    ] = None,
    format_: options.Format = "table",
    decimal: options.DecimalMark = None,
    dates: options.DateOrder = None,
    encoding: options.Encoding = None,
    sheet: options.Sheet = None,
    columns: options.Columns = None,
    inputs: options.Inputs = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show what would be issued, and change no ledger.")
    ] = False,
    language: options.Language = "en",
    yes: Annotated[
        bool, typer.Option("--yes", help="Do not ask before doing something surprising.")
    ] = False,
    strict: Annotated[
        bool, typer.Option("--strict", help="Stop, with nothing written, at any surprise.")
    ] = False,
) -> None:
    """Turn trades into documents, net positions and dated payments."""
    name = Path(rulebook or "").name.removesuffix(".yaml").removesuffix(".yml")
    name = name or (ledger.stem if ledger else "") or "run"
    with terminal.progress() as progress:
        result = settle.run(
            rulebook,
            trades=trades or None,
            participants=participants,
            out=out or settle.free_folder(Path("runs", name + "-dry-run" * dry_run)),
            xml=not no_xml,
            parameters=options.parameters_of(settings),
            events=events or (),
            as_of=as_of,
            ledger=ledger,
            reading=settle.Reading(
                decimal=decimal, dates=dates, encoding=encoding, sheet=sheet, columns=columns
            ),
            progress=progress,
            inputs=options.inputs_of(inputs),
            dry_run=dry_run,
            language=language,
            strict=strict,
            confirm=progress.ask if terminal.is_attended() and not yes else None,
            today=date.today(),
        )
    if result.used_sample:
        terminal.note(terminal.SAMPLE)
    terminal.warn(each for each in result.warnings if each not in progress.asked)
    terminal.show(result, format_, language=language)
    terminal.conclude(
        say("The results are in {folder}. Start with report.html.", folder=result.folder)
    )
