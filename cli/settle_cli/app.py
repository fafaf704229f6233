"""The commands, as `settle --help` groups them."""

from typing import Annotated

import typer

from settle_cli.commands import (
    auction,
    calendar,
    check,
    convert,
    diff,
    explain,
    init,
    mandates,
    reconcile,
    run,
    show,
    test,
    verify,
)
from settle_cli.commands.list import list_

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)

_PANELS = {
    "Settle": (run.run, diff.diff, auction.auction, mandates.mandates),
    "Work on rulebooks": (
        list_,
        init.init,
        check.check,
        test.test,
        show.show,
        calendar.calendar,
    ),
    "Review results": (explain.explain, verify.verify, convert.convert, reconcile.reconcile),
}
for _panel, _commands in _PANELS.items():
    for _command in _commands:
        app.command(_command.__name__.rstrip("_"), rich_help_panel=_panel)(_command)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"settle {version('settle-rules')}")
        raise typer.Exit


@app.callback()
def _settle(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """Market settlement from rulebooks that are data: every cent and date with its reason."""
