"""`settle workbench`"""

from importlib.util import find_spec
from typing import Annotated

import typer

from settle import say
from settle_cli import options, terminal


def workbench(
    rulebook: Annotated[
        str | None,
        typer.Option(
            "--rulebook", "-r", metavar="R", help="A rulebook to revise, or a revision to continue."
        ),
    ] = None,
    trades: options.Trades = None,
    participants: options.Participants = None,
    inputs: options.Inputs = None,
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="The port; 0 takes any free one.")
    ] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Only print the address.")
    ] = False,
    language: Annotated[
        str | None,
        typer.Option(
            metavar="en|it",
            parser=options.one_of("en", "it"),
            envvar="SETTLE_LANGUAGE",
            help="The language of the page. Default: the one last chosen there.",
        ),
    ] = None,
) -> None:
    """Edit a rule in the browser, and see at once what it does."""
    terminal.speak(language or "en")
    if find_spec("nicegui") is None:
        remedy = say('Install settle with its extra: in its folder, run pip install ".[workbench]"')
        raise options.usage(say("The workbench is not installed."), remedy)
    from settle_workbench.server import serve

    files = {"trades": trades or [], "participants": [participants] if participants else []}
    serve(
        rulebook, files | options.inputs_of(inputs), port, browser=not no_browser, language=language
    )
