"""`settle explain`"""

from typing import Annotated

import typer

import settle
from settle.outputs.tabular import rows_to_csv, to_json
from settle.reports.page import Grid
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
