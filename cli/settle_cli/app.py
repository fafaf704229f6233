"""The commands, as `settle --help` groups them."""

from typing import Annotated, Any

import typer
from typer.core import TyperCommand, TyperGroup

from settle_cli.commands import (
    auction,
    backup,
    calendar,
    check,
    convert,
    diff,
    explain,
    init,
    mandates,
    origin,
    postings,
    reconcile,
    run,
    show,
    statement,
    status,
    sweep,
    test,
    verify,
    workbench,
)
from settle_cli.commands.list import list_


class _Switches:
    """Typer's help would show a switch as taking a value, of the type <bool>."""

    def get_params(self, ctx: Any) -> Any:
        params = super().get_params(ctx)  # type: ignore[misc]
        for each in params:
            if getattr(each, "is_flag", False):
                each.metavar = ""
        return params


class _Subcommand(_Switches, TyperCommand):
    """A command, with settle's own handling of switches."""


class _Subcommands(_Switches, TyperGroup):
    """A group of commands, with settle's own handling of switches."""


app = typer.Typer(
    cls=_Subcommands, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False
)

_PANELS = {
    "Settle": (run.run, diff.diff, sweep.sweep, auction.auction, mandates.mandates),
    "Look after a ledger": (status.status, postings.postings, origin.origin, backup.backup),
    "Work on rulebooks": (
        workbench.workbench,
        list_,
        init.init,
        check.check,
        test.test,
        show.show,
        calendar.calendar,
    ),
    "Review results": (
        explain.explain,
        statement.statement,
        verify.verify,
        convert.convert,
        reconcile.reconcile,
    ),
}
for _panel, _commands in _PANELS.items():
    for _command in _commands:
        _name = _command.__name__.rstrip("_")
        app.command(_name, cls=_Subcommand, rich_help_panel=_panel)(_command)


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
