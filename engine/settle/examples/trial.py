"""Running one example, and comparing what it gives with what it expects."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import zip_longest
from pathlib import Path

from settle.auctions.session import hold_auction
from settle.core.errors import SettleError
from settle.core.messages import joined, say
from settle.core.steps import Step
from settle.core.workspace import Workspace
from settle.examples.columns import faults_of_expectations, rows_in
from settle.expressions.values import parse_number
from settle.inputs.bundle import Inputs, open_files
from settle.inputs.reading import Reading
from settle.outputs.tabular import cell
from settle.rulebook.dates.schedule import TracedDeadline
from settle.rulebook.model.examples import Example
from settle.rulebook.rulebook import Rulebook
from settle.runs.pipeline import Outcome, settle_inputs
from settle.runs.reading import read_inputs
from settle.runs.summary import summarise


def try_example(
    rulebook: Rulebook, space: Workspace, example: Example
) -> tuple[list[str], list[Step]]:
    def file(text: str) -> Path:
        path = space.file(".csv")
        path.write_text(text + "\n", encoding="utf-8")
        return path

    if faults := list(faults_of_expectations(example)):
        raise SettleError(*faults)
    tables: dict[str, Sequence[object]] = {}
    steps: list[Step] = []
    if example.trades:
        events = [file(example.events)] if example.events else []
        lookups = {name: file(text) for name, text in example.inputs.items()}
        participants, ledger = file(example.participants), space.file()
        for as_of, trades in [(example.as_of, example.trades), *sorted(example.later_runs.items())]:
            files = open_files(rulebook, space, file(trades), participants, events, lookups)
            inputs = read_inputs(rulebook, space, files, as_of, Reading())
            if example.ledger or example.later_runs:
                outcome = _on_ledger(rulebook, space, inputs, ledger)
            else:
                outcome = settle_inputs(rulebook, space, inputs)
        run = summarise(outcome)
        tables = {name: getattr(run, name, ()) for name in example.expect}
        tables["guarantees"] = run.guarantee_peaks
        # Listing a period's deadlines tests none of them.
        steps += replace(outcome, deadlines=[]).steps()
    if example.orders and example.delivery:
        optional = {
            name: file(text)
            for name in ("guarantees", "accounts")
            if (text := getattr(example, name))
        }
        given = {
            "participants": file(example.participants),
            "orders": file(example.orders),
            **optional,
        }
        session = hold_auction(rulebook, space, example.delivery, given, Reading())
        tables["results"] = session.auction.results
        steps += session.steps
    findings: list[str] = []
    for name, text in example.expect.items():
        header, *rows = rows_in(text)
        expected = [dict(zip_longest(header, row, fillvalue="")) for row in rows]
        if name == "deadlines":
            found = [each for row in expected for each in _deadlines(rulebook, row)]
            tables[name] = [deadline.record() for deadline in found]
            steps += [step for deadline in found for step in deadline.steps]
        findings += [joined(": ", [name, f]) for f in _compare(expected, tables.get(name, ()))]
    return findings, steps


def _on_ledger(rulebook: Rulebook, space: Workspace, inputs: Inputs, path: Path) -> Outcome:
    from settle.ledger.history import History
    from settle.ledger.recording import record
    from settle.ledger.store import open_ledger

    with open_ledger(path, rulebook.rules.book, str(inputs.as_of)) as ledger:
        ledger.begin(keeps_copy=False)
        history = History(rulebook, inputs, ledger, has_folder=False)
        outcome = settle_inputs(rulebook, space, inputs, history)
        record(history, outcome, {}, has_folder=False, reading=Reading())
        ledger.commit()
    return outcome


def _deadlines(rulebook: Rulebook, row: Mapping[str, str]) -> Iterator[TracedDeadline]:
    """The deadline that an expected row names. It needs no trades."""
    name = row["deadline"]
    for period in rulebook.labelled(row["period"]):
        era = rulebook.at(period)
        is_fixed = name in era.rules.deadlines and not era.schedule.event_behind(name)
        if is_fixed and period.kind in era.schedule.kinds_with(name):
            yield era.schedule.deadline(name, period)


def _compare(expected: Iterable[Mapping[str, str]], actual: Sequence[object]) -> Iterator[str]:
    """Each expected row must be a different actual row. Columns left out are not compared."""
    left, missed = list(actual), []
    for wanted in expected:
        if match := next((each for each in left if not _unlike(wanted, each)), None):
            left.remove(match)
        else:
            missed.append(wanted)
    for wanted in missed:
        # The first columns name a row, so they weigh more than the figures after them.
        nearest = min(
            left, key=lambda each: [c in _unlike(wanted, each) for c in wanted], default=None
        )
        if nearest is None:
            yield say("no row is {cells}", cells=", ".join(wanted.values()))
            continue
        unlike = _unlike(wanted, nearest)
        same = " ".join(
            text
            for column, text in wanted.items()
            if column not in unlike and parse_number(text) is None
        )
        differences = (
            say(
                "{column} is {found}, not {wanted}",
                column=column,
                found=cell(getattr(nearest, column), column) or say("empty"),
                wanted=wanted[column] or say("empty"),
            )
            for column in unlike
        )
        yield joined(": ", [same, joined(", ", differences)])


def _unlike(wanted: Mapping[str, str], record: object) -> list[str]:
    def agrees(text: str, value: object) -> bool:
        return parse_number(text) == value if isinstance(value, Decimal) else cell(value) == text

    return [column for column, text in wanted.items() if not agrees(text, getattr(record, column))]
