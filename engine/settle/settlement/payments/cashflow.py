"""All the payments of a run, planned or replayed."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date, time
from decimal import Decimal

from settle.settlement.context import Context
from settle.settlement.documents.document import TracedDocument
from settle.settlement.lines.records import Statement
from settle.settlement.payments.outstanding import Open, standing_of, still_open
from settle.settlement.payments.plan import plan_payments
from settle.settlement.payments.replay import replay
from settle.settlement.payments.terms import Purpose, TracedPayment
from settle.settlement.payments.treasury import GUARANTEE
from settle.settlement.positions import TracedPosition
from settle.settlement.results import FundMovement, Standing


@dataclass(frozen=True, slots=True)
class Cashflow:
    movements: list[TracedPayment]
    standing: list[Standing]
    funds: list[FundMovement] = field(default_factory=list)
    late_charges: list[Statement] = field(default_factory=list)
    # For each debt that was not paid on its day: when it was, or None if it is still owed.
    delayed: dict[str, date | None] = field(default_factory=dict)

    def guarantee_collections(self) -> list[tuple[date, Decimal, Sequence[TracedDocument]]]:
        """What each guarantee brought, with the documents of the position that it went to."""
        return [
            (each.payment.date, -each.payment.amount, each.position.documents)
            for each in self.movements
            if (each.payment.method, each.payment.purpose) == (GUARANTEE, Purpose.BALANCE)
        ]


def settle_positions(context: Context, positions: Sequence[TracedPosition]) -> Cashflow:
    as_of = context.inputs.as_of
    if not (context.events.is_kept and as_of):
        planned = plan_payments(context, positions)
        verbs = ("collect it by", "pay it on")
        due: list[Open] = [
            (each, f"{verbs[each.payment.amount > 0]} {each.payment.date}")
            for each in planned
            if each.payment.status == "due"
        ]
        return Cashflow(_in_order(planned), standing_of((m.payment for m in planned), due))
    treasury = replay(context, positions, as_of)
    accounts = [account for own in treasury.accounts.values() for account in own]
    open_ = [each for account in accounts for each in still_open(account, as_of)]
    made = [movement for account in accounts for movement in account.movements]
    movements = _in_order(_numbered([*made, *(movement for movement, _ in open_)]))
    return Cashflow(
        movements,
        standing_of((movement.payment for movement in movements), open_),
        treasury.funds.movements,
        treasury.late_charges.statements,
        {
            account.terms.position.reference: None if account.debt > 0 else account.cleared_on
            for account in accounts
            if (as_of >= account.due.date if account.debt > 0 else account.cleared_on)
        },
    )


def _numbered(movements: list[TracedPayment]) -> list[TracedPayment]:
    """A bank wants a new reference for each further payout of one position."""
    counts: Counter[str] = Counter()
    numbered = []
    for movement in movements:
        payment = movement.payment
        counts[payment.reference] += movement.ordered
        if movement.ordered and counts[payment.reference] > 1:
            payment = replace(payment, reference=f"{payment.reference}-{counts[payment.reference]}")
        numbered.append(replace(movement, payment=payment))
    return numbered


def _in_order(movements: list[TracedPayment]) -> list[TracedPayment]:
    return sorted(
        movements, key=lambda m: (m.payment.date, m.payment.time or time.max, m.payment.participant)
    )
