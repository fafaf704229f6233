"""Commands about rulebooks: list, init, check, test, show and calendar."""

from pathlib import Path
from typing import Annotated, Literal

import typer

import settle
from settle.errors import Code, refusal
from settle.outputs.tabular import PROBLEM_COLUMNS, problem_row, rows_to_csv, to_csv, to_json
from settle.reasons import counted
from settle.results import Deadline
from settle_cli import options, terminal


def list_(format_: options.Format = "table") -> None:
    """List the rulebooks that come with settle."""
    from settle.analysis.showing import ShippedRulebook

    terminal.emit_records(ShippedRulebook, settle.list_rulebooks(), format_)


def init(
    file: Annotated[Path | None, typer.Argument(metavar="FILE", help="The new file.")] = None,
    rulebook: Annotated[
        str | None,
        typer.Option(
            "--rulebook", "--extends", "-r", metavar="R", help="The rulebook to start from."
        ),
    ] = None,
    settings: options.Settings = None,
    trades: Annotated[
        list[Path] | None,
        typer.Option(metavar="F", help="Start a participants file from these trades instead."),
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE", help="The same as FILE.")] = None,
    encoding: options.Encoding = None,
    sheet: options.Sheet = None,
) -> None:
    """Start a revision of a rulebook or, with --trades, a participants file."""
    if trades:
        path = settle.start_participants(
            file or out or Path("participants.csv"),
            trades=trades,
            rulebook=rulebook,
            reading=settle.Reading(encoding=encoding, sheet=sheet),
        )
        terminal.note(f"Wrote {path}. Fill in its empty columns, and check the defaults.")
        return
    if rulebook is None:
        raise refusal(
            Code.USAGE,
            "Say which rulebook to revise.",
            "Give --rulebook; 'settle list' names them.",
        )
    path = settle.start_revision(
        file or out or Path("revision.yaml"),
        extends=rulebook,
        parameters=options.parameters_of(settings),
    )
    terminal.note(f"Wrote {path}. Edit it, then try: settle check --rulebook {path}")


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


def test(
    rulebook: options.Rulebook, settings: options.Settings = None, format_: options.Format = "table"
) -> None:
    """Run a rulebook's worked examples, and list the rules that none of them reaches."""
    from settle.pages.examples_page import examples_page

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


def show(
    rulebook: options.Rulebook,
    settings: options.Settings = None,
    format_: Annotated[
        Literal["table", "csv", "json", "html"] | None,
        typer.Option("--format", help="Default: as the name of --out implies, or else table."),
    ] = None,
    out: options.OutFile = None,
) -> None:
    """Show a rulebook in plain sentences, with its sources and assumptions."""
    from settle.analysis.showing import RuleInWords
    from settle.pages.rulebook_page import rulebook_page

    book = settle.show(rulebook, parameters=options.parameters_of(settings))
    form = options.format_for(format_, out, ("csv", "json", "html"))
    if form in ("csv", "json"):
        terminal.emit(to_csv(RuleInWords, book.rules) if form == "csv" else to_json(book), out)
    else:
        terminal.emit_page(rulebook_page(book), form, out)


def calendar(
    rulebook: options.Rulebook,
    year: Annotated[
        int, typer.Option(metavar="Y", help="List the periods that start in this year.")
    ],
    format_: Annotated[
        Literal["table", "csv", "json", "ics"] | None,
        typer.Option("--format", help="Default: as the name of --out implies, or else table."),
    ] = None,
    out: options.OutFile = None,
) -> None:
    """List a year's deadlines, and say why any is not on its usual day."""
    from settle.analysis.yearly import calendar_ics

    form = options.format_for(format_, out, ("csv", "json", "ics"))
    if form == "ics":
        terminal.emit(calendar_ics(rulebook, year), out)
    else:
        terminal.emit_records(Deadline, settle.calendar(rulebook, year), form, out)
