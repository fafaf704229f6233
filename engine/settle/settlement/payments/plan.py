"""The payments that settle each position when everyone is on time."""

from collections.abc import Iterable

from settle.settlement.context import Context
from settle.settlement.payments.terms import Terms, TracedPayment
from settle.settlement.positions import TracedPosition


def plan_payments(context: Context, positions: Iterable[TracedPosition]) -> list[TracedPayment]:
    movements, as_of = [], context.inputs.as_of
    for position in positions:
        if net := position.net:
            terms = Terms(context, position)
            due = terms.payout() if net > 0 else terms.collection()
            awaited = terms.invoice_deadline() if net > 0 else None
            movements.append(
                terms.movement(
                    due.date,
                    net,
                    "paid" if as_of and due.date <= as_of else "due",
                    f"Net {'credit' if net > 0 else 'debit'}, {terms.subject}",
                    at=due.time,
                    steps=(*(awaited.steps if awaited else ()), *due.steps),
                    ordered=True,
                )
            )
    return movements
