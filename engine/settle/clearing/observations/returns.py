"""Which payments a return undoes. They then count as never made, so nothing has to be reversed."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal

from settle.clearing.commitments import Order
from settle.clearing.observations.lumps import OrderIndex, order_meant
from settle.clearing.observations.records import Movement
from settle.clearing.terms import Terms
from settle.core.money import ZERO
from settle.inputs.events import Event, Reporter
from settle.rulebook.vocabulary import EventKind

# A payment that a user records so soon after a direct debit of its amount is that debit.
DEBIT_DAYS = timedelta(3)


@dataclass(frozen=True, slots=True)
class Undoing:
    """A `failure` takes back `amount` of a `receipt`, or with None all of it."""

    failure: Movement
    receipt: Movement
    position: str
    amount: Decimal | None

    @property
    def day(self) -> date:
        """A bank may refuse a debit before it credits that, under reserve."""
        return max(self.failure.event.date, self.receipt.event.date)


def is_brought_by(debit: Order, payment: Event) -> bool:
    if payment.amount not in (None, -debit.amount):
        return False
    if payment.booked or payment.is_part:
        return debit.day <= payment.date + DEBIT_DAYS
    return debit.day <= payment.date <= debit.day + DEBIT_DAYS


def with_its_debt(event: Event, positions: Sequence[Terms], index: OrderIndex) -> Event:
    """A failure that names no position is of its participant's nearest debit."""
    if event.kind != EventKind.DEBIT_FAILED or event.positions or event.is_lump:
        return event
    debits = [order for order in index.by_reference.values() if order.is_debit]
    debited = {order.position for order in debits}
    debts = [
        each
        for each in positions
        if each.position.is_named_by(event.period, event.date)
        and (each.position.settled < 0 or each.awaited or each.position.reference in debited)
    ]
    nearest = min(
        debts,
        key=lambda each: (each.position.settled >= 0, abs(each.collection.date - event.date)),
        default=None,
    )
    if nearest is None:
        return event
    own = [order for order in debits if order.position == nearest.position.reference]
    order = order_meant(event, own)
    reference = order.reference if order else nearest.position.reference
    return replace(event, reference=f"{event.reference} {reference}".strip())


def undoings_among(
    movements: Sequence[Movement], positions: Mapping[str, Terms], index: OrderIndex
) -> list[Undoing]:
    receipts: dict[str, list[Movement]] = defaultdict(list)
    batches = set()
    for each in movements:
        if each.event.kind == EventKind.PAYMENT_RECEIVED and not each.event.doubt:
            for name in each.event.positions or [each.event.participant]:
                receipts[name].append(each)
            batches |= {report.file for report in each.reports if _is_batch(each)}
    left = {id(each): each.event.amount for own in receipts.values() for each in own}
    found = []
    for failure in filter(lambda each: _takes_back(each, index), movements):
        terms = positions.get(failure.event.positions[0])
        if terms is None:
            continue
        names = [terms.position.reference, *sorted(terms.position.members)]
        standing = [each for name in names for each in receipts[name] if left[id(each)] != 0]
        order = next(iter(index.quoted(failure.event)), None)
        candidates = [each for each in standing if _may_undo(failure, each, terms, order, batches)]
        for receipt, amount in _taken_back(failure, candidates, left, order):
            had = left[id(receipt)]
            left[id(receipt)] = ZERO if amount is None else had and had - amount
            found.append(Undoing(failure, receipt, terms.position.reference, amount))
    return found


def _takes_back(movement: Movement, index: OrderIndex) -> bool:
    event = movement.event
    if event.doubt or not event.positions:
        return False
    if event.kind == EventKind.NOT_SENT and event.reporter is Reporter.STATUS_REPORT:
        return any(order.is_debit for order in index.quoted(event))
    return event.kind == EventKind.DEBIT_FAILED


def _is_batch(receipt: Movement) -> bool:
    return any(report.booked and report.booked.is_batch for report in receipt.reports)


def _may_undo(
    failure: Movement, receipt: Movement, terms: Terms, order: Order | None, batches: set[str]
) -> bool:
    told, paid = failure.event, receipt.event
    position, due = terms.position, terms.collection.date
    if not paid.positions:
        is_too_early = not paid.period and paid.date < position.known_on
        if is_too_early or not position.is_named_by(paid.period, paid.date):
            return False
    if failure.booking:
        return paid.date <= failure.booking.date
    # With no booking to show for it, only what a direct debit brought can come back.
    if failure.is_told_by(Reporter.STATUS_REPORT):
        is_this_order = not paid.positions or bool(paid.orders & told.orders)
        if _is_batch(receipt):
            return is_this_order and paid.amount == told.amount
        # What is booked apart from its file's batch was sent by the debtor.
        if paid.date >= told.date or batches & {each.file for each in failure.reports}:
            return False
        return is_this_order and paid.amount in (None, told.amount)
    is_of_its_day = is_brought_by(order, paid) if order else paid.date <= due
    is_of_its_sum = told.amount is not None and told.amount == paid.amount
    return paid.date <= told.date and (is_of_its_day or is_of_its_sum)


def _taken_back(
    failure: Movement,
    candidates: list[Movement],
    left: Mapping[int, Decimal | None],
    order: Order | None,
) -> Iterable[tuple[Movement, Decimal | None]]:
    """The payment of just its sum or, for a booked return, as many as it takes."""
    wanted, day = failure.event.amount, order.day if order else failure.event.date

    def likelihood(receipt: Movement) -> tuple[object, ...]:
        is_quoted = bool(receipt.event.orders & failure.event.orders)
        return not is_quoted, not _is_batch(receipt), abs(receipt.event.date - day)

    candidates = sorted(candidates, key=likelihood)
    for receipt in candidates:
        if wanted is None or left[id(receipt)] in (None, wanted):
            yield receipt, wanted
            return
    for receipt in candidates if failure.booking else ():
        amount = min(left[id(receipt)] or ZERO, wanted or ZERO)
        if amount and wanted:
            wanted -= amount
            yield receipt, amount
