"""Commands about finished runs and their documents: explain, verify, convert and reconcile."""

from datetime import date
from pathlib import Path
from typing import Annotated

import typer

import settle
from settle.money import grouped
from settle.outputs.tabular import rows_to_csv, to_json
from settle.pages.page import Grid
from settle.reasons import counted
from settle_cli import options, terminal


def explain(
    folder: options.Folder,
    trade: Annotated[str | None, typer.Option(metavar="ID", help="A trade.")] = None,
    document: Annotated[
        str | None, typer.Option(metavar="ID", help="A document, by its id or number.")
    ] = None,
    participant: Annotated[
        str | None, typer.Option(metavar="ID", help="A participant's net, and its payments.")
    ] = None,
    deadline: Annotated[str | None, typer.Option(metavar="NAME", help="A deadline.")] = None,
    period: Annotated[str | None, typer.Option(metavar="P", help="Only this period.")] = None,
    format_: options.Format = "table",
) -> None:
    """Show the chain from inputs to a figure, each step with its rule and paragraph."""
    found = settle.explain(
        folder,
        trade=trade,
        document=document,
        participant=participant,
        deadline=deadline,
        period=period,
    )
    if format_ == "json":
        terminal.emit(to_json(found))
    elif format_ == "csv":
        rows = (
            [each.subject, s.text, s.rule, s.source, s.ref, s.assumed]
            for each in found
            for s in each.steps
        )
        terminal.emit(rows_to_csv(["subject", "text", "rule", "source", "ref", "assumed"], rows))
    else:
        with terminal.console() as screen:
            for each in found:
                screen.print(terminal.safe(each.subject), style="bold")
                notes = [
                    " · ".join(filter(None, [s.source, s.ref, s.assumed and "assumed"]))
                    for s in each.steps
                ]
                terminal.print_grid(
                    screen,
                    Grid(["", ""], [[s.text, n] for s, n in zip(each.steps, notes, strict=True)]),
                )
                screen.print()


def verify(folder: options.Folder, format_: options.Format = "table") -> None:
    """Check that a folder of results is still as its manifest says."""
    from settle.analysis.verifying import FileCheck

    files = settle.verify(folder)
    faulty = [each for each in files if each.status != "intact"]
    if format_ != "table" or faulty:
        terminal.emit_records(FileCheck, faulty if format_ == "table" else files, format_)
    else:
        terminal.emit(f"All {counted(len(files), 'file')} are intact.\n")
    raise typer.Exit(int(bool(faulty)))


def convert(
    notification: Annotated[
        Path, typer.Argument(metavar="FILE", help="The notification of your sales.")
    ],
    number: Annotated[str, typer.Option(metavar="N", help="Your invoice number.")],
    day: Annotated[date, options.day_option("--date", "The date of the invoice.")],
    note: Annotated[
        str | None, typer.Option(metavar="TEXT", help="A message for the operator.")
    ] = None,
    rulebook: Annotated[
        str | None,
        typer.Option(
            "--rulebook", "-r", metavar="R", help="Needed only for a layout that is not shipped."
        ),
    ] = None,
    out: options.OutFile = None,
) -> None:
    """Turn a seller's notification into its invoice."""
    terminal.emit(
        settle.convert(notification, number=number, date=day, note=note, rulebook=rulebook), out
    )


def reconcile(
    folder: options.Folder,
    invoices: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Invoice files, or folders of them.")
    ],
    format_: options.Format = "table",
) -> None:
    """Compare invoices from elsewhere with a run, line by line, and say which memo is owed."""
    results = settle.reconcile(folder, invoices)
    if format_ == "json":
        terminal.emit(to_json(results))
    elif format_ == "csv":
        names = ["file", "status", "document", "participant", "memo", "owed_by", "taxable", "vat"]
        rows = [
            [*(getattr(each, name) for name in names), *detail]
            for each in results
            for detail in [[d.where, d.field, d.theirs, d.ours] for d in each.discrepancies]
            or [[""] * 4]
        ]
        terminal.emit(rows_to_csv([*names, "where", "field", "theirs", "ours"], rows))
    else:
        with terminal.console() as screen:
            for each in results:
                verdict = {"agrees": "agrees with", "differs": "differs from"}.get(each.status)
                text = (
                    f"{each.file} {verdict} {each.document}."
                    if verdict
                    else f"{each.file} matches no document of the run."
                )
                if each.memo:
                    sign = -1 if each.memo == "credit_memo" else 1
                    sums = (
                        f"{grouped(sign * each.taxable)} taxable and {grouped(sign * each.vat)} VAT"
                    )
                    text += f"\nThe {each.owed_by} owes a {each.memo.replace('_', ' ')} for {sums}."
                elif each.discrepancies:
                    text += "\nIt states the right taxable amount and VAT, so no memo is owed."
                screen.print(terminal.safe(text), soft_wrap=True)
                if each.discrepancies:
                    grid = Grid.of(
                        each.discrepancies,
                        where="Where",
                        field="Field",
                        theirs="In the file",
                        ours="In the run",
                    )
                    terminal.print_grid(screen, grid)
    raise typer.Exit(int(any(each.status != "agrees" for each in results)))
