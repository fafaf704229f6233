"""`settle check`"""

from typing import Annotated

import typer

import settle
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
    if format_ == "table":
        counts = {"error": errors, "warning": len(problems) - errors}
        found = ", ".join(f"{count:,} {noun}{'s' * (count != 1)}" for noun, count in counts.items())
        agreed = " durable-rules agrees on every table." if cross_check and not errors else ""
        listed = "".join(f"{problem}\n\n" for problem in problems)
        terminal.emit(f"{listed}{rulebook}: {found}.{agreed}\n")
    else:
        terminal.show(problems, format_, of=settle.Problem)
    raise typer.Exit(int(errors > 0))
