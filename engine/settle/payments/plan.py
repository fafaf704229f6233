"""The payments that settle each balance when everyone is on time."""

from collections.abc import Iterable

from settle.context import Context
from settle.payments.terms import Movement, Terms
from settle.positions import Balance


def plan_payments(context: Context, balances: Iterable[Balance]) -> list[Movement]:
    movements, as_of = [], context.inputs.as_of
    for balance in balances:
        if net := balance.net:
            terms = Terms(context, balance)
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
