"""Which settlements are taken to go to plan. This is all that tells a run with no events apart."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from settle.clearing.commitments import Order
from settle.clearing.settlements import Settlement
from settle.core.errors import Code, Problem
from settle.core.messages import say, say_counted


def once_events_are_kept(
    settlements: Sequence[Settlement], orders: Sequence[Order], first: date, reached: date | None
) -> list[Settlement]:
    """From the day of a ledger's `first` event, what is not recorded has not happened.

    What was paid out ahead, with no day said to have come, went to plan until then. The first
    events may well be about the latest debts, so those stay open.
    """
    paid_out = {order.position for order in orders if not order.is_debit}
    latest = {each.key.netting: each.key for each in settlements if each.due <= first < date.max}

    def went_to_plan(settlement: Settlement) -> bool:
        if reached and settlement.due <= reached:
            return settlement.due < first
        is_earlier = settlement.key < latest.get(settlement.key.netting, settlement.key)
        return is_earlier and any(e.position.reference in paid_out for e in settlement.positions)

    def watched(settlement: Settlement) -> Settlement:
        had_come = reached is not None and settlement.due <= reached
        return replace(settlement, is_presumed=False, watched_since=first if had_come else None)

    return [
        watched(each) if each.is_presumed and not went_to_plan(each) else each
        for each in settlements
    ]


def presumed_again(settlements: Sequence[Settlement], first: date, since: date) -> list[Settlement]:
    """Where the events from a day on have changed, the `first` may be later than it seemed."""
    return [
        replace(each, is_presumed=each.due < first)
        if each.watched_since and since <= each.watched_since
        else each
        for each in settlements
    ]


def presumption_warnings(
    before: Sequence[Settlement], after: Sequence[Settlement], first: date, reached: date | None
) -> Iterator[Problem]:
    reopened = assumed = 0
    for was, now in zip(before, after, strict=True):
        debts = sum(each.position.settled < 0 for each in was.positions)
        had_come = reached is not None and was.due <= reached
        if was.is_presumed and had_come and not now.is_presumed:
            reopened += debts
        elif now.is_presumed and not had_come:
            assumed += debts
    if reopened:
        message = say_counted(
            "The ledger has events from {first} on, so it no longer takes {count} debit as paid.",
            "The ledger has events from {first} on, so it no longer takes {count} debits as paid.",
            count=reopened,
            first=first,
        )
        remedy = say("Record what came in for them, if these events do not.")
        yield Problem(Code.LEDGER, message, remedy, warning=True)
    if assumed:
        message = say_counted(
            "Events are kept from {first} on. The ledger takes {count} earlier debit as paid.",
            "Events are kept from {first} on. The ledger takes {count} earlier debits as paid.",
            count=assumed,
            first=first,
        )
        remedy = say("For one that was not, record what happened and name its period.")
        yield Problem(Code.LEDGER, message, remedy, warning=True)
