"""`settle test`"""

import typer

import settle
from settle_cli import options, terminal


def test(
    rulebook: options.Rulebook,
    settings: options.Settings = None,
    format_: options.Format = "table",
    language: options.Language = "en",
) -> None:
    """Run a rulebook's worked examples, and list the rules that none of them reaches."""
    report = settle.run_examples(rulebook, parameters=options.parameters_of(settings))
    terminal.show(report, format_, language=language)
    raise typer.Exit(int(not report.passed))
