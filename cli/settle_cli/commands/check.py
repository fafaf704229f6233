"""`settle check`"""

from typing import Annotated

import typer

import settle
from settle.core.steps import counted
from settle.outputs.tabular import PROBLEM_COLUMNS, problem_row, rows_to_csv, to_json
from settle_cli import options, terminal


def check(
    rulebook: options.Rulebook,
    settings: options.Settings = None,
    cross_check: Annotated[
        bool, typer.Option("--cross-check", help="Have a second engine decide every table.")
    ] = False,
    format_: options.Format = "table",
) -> None:
    """Find everything that is wrong with a rulebook, without any trades."""
    problems = settle.check(
        rulebook, parameters=options.parameters_of(settings), cross_check=cross_check
    )
    errors = sum(not problem.warning for problem in problems)
    if format_ == "json":
        terminal.emit(to_json(problems))
    elif format_ == "csv":
        terminal.emit(rows_to_csv(PROBLEM_COLUMNS, (problem_row(problem) for problem in problems)))
    else:
        verdict = (
            f"{rulebook}: {counted(errors, 'error')}, {counted(len(problems) - errors, 'warning')}."
        )
        agreed = " durable-rules agrees on every table." if cross_check and not errors else ""
        terminal.emit("".join(f"{problem}\n\n" for problem in problems) + verdict + agreed + "\n")
    raise typer.Exit(int(errors > 0))
