"""A run's figures day by day."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from settle.core.money import ZERO
from settle.settlement.results import Run

ByDay = dict[date, Decimal]


def cash_by_day(run: Run) -> ByDay:
    """What comes to the operator, less what it pays out."""
    return _summed((each.date, -each.amount) for each in run.payments)


def held_by_day(run: Run, participant: str | None = None) -> ByDay:
    return _summed(
        (each.date, each.held) for each in run.guarantees if participant in (None, each.participant)
    )


def peak_of(held: ByDay) -> Decimal:
    return max(held.values(), default=ZERO)


def _summed(amounts: Iterable[tuple[date, Decimal]]) -> ByDay:
    sums: ByDay = defaultdict(Decimal)
    for day, amount in amounts:
        sums[day] += amount
    return sums
