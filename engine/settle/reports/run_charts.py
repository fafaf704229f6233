"""The charts of one run, or of two side by side. Each takes the runs by their names."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal

from settle.reports import charts
from settle.settlement.results import Run

LARGEST = 12


def deadline_chart(runs: Mapping[str, Run]) -> str:
    return charts.timeline(
        {
            name: [
                (each.deadline, each.date, f"{each.deadline} of {each.period}")
                for each in run.deadlines
            ]
            for name, run in runs.items()
        }
    )


def cash_chart(runs: Mapping[str, Run]) -> str:
    series = {
        name: _by_day((p.date, -p.amount) for p in run.payments) for name, run in runs.items()
    }
    return charts.over_time("Cash that the operator holds", series, running=True)


def guarantee_chart(runs: Mapping[str, Run]) -> str:
    series = {name: _by_day((g.date, g.held) for g in run.guarantees) for name, run in runs.items()}
    return charts.over_time("Guarantees held", series, running=False)


def largest(label: str, amounts: Iterable[tuple[str, Decimal]]) -> str:
    top = sorted((each for each in amounts if each[1]), key=lambda each: -abs(each[1]))[:LARGEST]
    return charts.bars(label, sorted(top, key=lambda each: -each[1]))


def _by_day(amounts: Iterable[tuple[date, Decimal]]) -> dict[date, Decimal]:
    sums: dict[date, Decimal] = defaultdict(Decimal)
    for day, amount in amounts:
        sums[day] += amount
    return sums
