"""`settle test`"""

import typer

import settle
from settle.outputs.tabular import rows_to_csv, to_json
from settle_cli import options, terminal


def test(
    rulebook: options.Rulebook, settings: options.Settings = None, format_: options.Format = "table"
) -> None:
    """Run a rulebook's worked examples, and list the rules that none of them reaches."""
    from settle.reports.examples_page import examples_page

    report = settle.run_examples(rulebook, parameters=options.parameters_of(settings))
    rows = [
        [each.example, each.status, each.source, "\n".join(each.findings)]
        for each in report.examples
    ]
    if format_ == "json":
        terminal.emit(to_json(report))
    elif format_ == "csv":
        unreached = [[each.rule, "unreached", each.source, ""] for each in report.unreached]
        terminal.emit(rows_to_csv(["name", "status", "source", "findings"], [*rows, *unreached]))
    else:
        terminal.print_page(examples_page(report))
    raise typer.Exit(int(not report.passed))
