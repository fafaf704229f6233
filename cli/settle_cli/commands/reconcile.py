"""`settle reconcile`"""

from pathlib import Path
from typing import Annotated

import typer

import settle
from settle.core.money import grouped
from settle.outputs.tabular import rows_to_csv, to_json
from settle.reports.page import Grid
from settle_cli import options, terminal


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
