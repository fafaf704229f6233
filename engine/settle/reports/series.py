"""A run's figures day by day."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from settle.core.money import ZERO
from settle.diffs.sides import is_cash
from settle.results import Payment, Position, Run

ByDay = dict[date, Decimal]


def settled(position: Position) -> Decimal:
    return position.net + position.brought_forward - position.carried_forward


def made_or_due(run: Run) -> list[Payment]:
    """The payments whose date is one on which money moves."""
    return [each for each in run.payments if is_cash(each, run.as_of)]


def cash_by_day(run: Run) -> ByDay:
    """What comes to the operator from debtors and funds, less what it pays out."""
    drawn = ((each.date, each.amount) for each in run.funds)
    return _summed([*((each.date, -each.amount) for each in made_or_due(run)), *drawn])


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


def overdue(run: Run, sign: int) -> dict[str, Decimal]:
    """What is late in reaching each participant or, for a sign of -1, in coming from it."""
    sums: dict[str, Decimal] = defaultdict(Decimal)
    for payment in run.payments:
        if payment.status == "late" and payment.amount * sign > 0:
            sums[payment.participant] += abs(payment.amount)
    return dict(sums)
