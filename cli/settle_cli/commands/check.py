"""`settle check`"""

from typing import Annotated

import typer

import settle
from settle import say, say_counted
from settle_cli import options, terminal


def check(
    rulebook: options.Rulebook,
    settings: options.Settings = None,
    cross_check: Annotated[
        bool, typer.Option("--cross-check", help="Have a second engine decide every table.")
    ] = False,
    format_: options.Format = "table",
    language: options.Language = "en",
) -> None:
    """Find everything that is wrong with a rulebook, without any trades."""
    problems = settle.check(
        rulebook, parameters=options.parameters_of(settings), cross_check=cross_check
    )
    errors = sum(not problem.warning for problem in problems)
    if format_ == "table":
        lines = [problem.worded(terminal.worded) for problem in problems]
        found = say(
            "{rulebook}: {errors}, {warnings}.",
            rulebook=rulebook,
            errors=say_counted("{count} error", "{count} errors", count=errors),
            warnings=say_counted(
                "{count} warning", "{count} warnings", count=len(problems) - errors
            ),
        )
        if cross_check and not errors:
            found = say("{found} durable-rules agrees on every table.", found=found)
        terminal.emit("\n\n".join([*lines, terminal.worded(found)]) + "\n")
    else:
        terminal.show(problems, format_, of=settle.Problem, language=language)
    raise typer.Exit(int(errors > 0))
