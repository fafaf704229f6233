"""Reports that stand for the operator's own orders: a lump, a rejection, a file not sent."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from settle.bank.calendar import execution_day
from settle.bank.references import day_of_file
from settle.clearing.commitments import Order
from settle.clearing.observations.records import EventResult, unmatched
from settle.core.messages import Listed, say
from settle.core.money import total
from settle.inputs.events import Event, Reporter
from settle.rulebook.vocabulary import EventKind

_OF_DEBITS = (EventKind.PAYMENT_RECEIVED, EventKind.DEBIT_FAILED)


def names_orders(event: Event) -> bool:
    is_report = event.reporter is Reporter.STATUS_REPORT
    return not event.doubt and (is_report or event.is_lump or event.kind == EventKind.NOT_SENT)


def order_meant(event: Event, orders: Iterable[Order]) -> Order | None:
    """The one of an event's amount, or that it quotes, or else the nearest to its day."""

    def unlikeness(order: Order) -> tuple[object, ...]:
        is_equal = event.amount in (None, abs(order.amount))
        return not is_equal, order.reference not in event.orders, abs(order.day - event.date)

    return min(orders, key=unlikeness, default=None)


class OrderIndex:
    """The orders that a bank can be speaking of.

    `likely_files` are the files that orders in no known file would have been put in.
    """

    def __init__(self, orders: Iterable[Order], likely_files: Mapping[str, list[Order]]) -> None:
        self.by_reference = {order.reference: order for order in orders}
        self._files: dict[str, list[Order]] = defaultdict(list)
        for order in self.by_reference.values():
            for file in order.files:
                self._files[file].append(order)
        self._likely = likely_files

    def __eq__(self, other: object) -> bool:
        return isinstance(other, OrderIndex) and vars(self) == vars(other)

    def in_file(self, file: str) -> list[Order]:
        return self._files.get(file) or self._likely.get(file, [])

    def quoted(self, event: Event) -> list[Order]:
        return [self.by_reference[each] for each in sorted(event.orders & self.by_reference.keys())]

    def readings(self, event: Event) -> list[list[Order]]:
        """What a lump may stand for. A file of another id stands for the orders of its day."""
        if event.positions:
            found = [self.quoted(event)]
        elif orders := self.in_file(event.file):
            found = [orders]
        else:
            day = day_of_file(event.file)
            found = [own for own in self._likely.values() if _is_of_day(own[0], day)]
        is_debit = event.kind in _OF_DEBITS
        found = [[order for order in own if order.is_debit == is_debit] for own in found]
        return [own for own in found if own]


def _is_of_day(order: Order, day: date | None) -> bool:
    return day in (order.day, execution_day(order.day))


def parts_of(event: Event, index: OrderIndex, events: Sequence[Event]) -> list[Event] | EventResult:
    """A report for each order that it stands for, or else why it is not understood."""
    is_report = event.reporter is Reporter.STATUS_REPORT
    if event.kind == EventKind.NOT_SENT or (is_report and not event.positions):
        return _not_sent(event, index)
    return _rejected(event, index) if is_report else _lump(event, index, events)


def _part(event: Event, order: Order, kind: str) -> Event:
    amount = abs(order.amount)
    return replace(event, kind=kind, amount=amount, reference=order.reference, is_part=True)


def _not_sent(event: Event, index: OrderIndex) -> list[Event] | EventResult:
    orders = index.quoted(event) if event.positions else index.in_file(event.file)
    if not orders:
        return unmatched(
            say("it names no file or order of this run or ledger"),
            say("Give the name of a file in sepa/, or a reference in orders.csv."),
        )
    return [_part(event, order, EventKind.NOT_SENT) for order in orders]


def _rejected(event: Event, index: OrderIndex) -> list[Event] | EventResult:
    for order in index.quoted(event):
        if not event.file or order in index.in_file(event.file):
            kind = EventKind.DEBIT_FAILED if order.is_debit else EventKind.PAYOUT_RETURNED
            return [_part(event, order, kind)]
    detail = say("no order has its reference")
    if event.file:
        detail = say("{file} is no file that has this order", file=event.file)
    return unmatched(detail, say("Check that the report is of this ledger's files."))


def _lump(event: Event, index: OrderIndex, events: Sequence[Event]) -> list[Event] | EventResult:
    whole = index.readings(event)
    if not whole and event.positions and event.kind == EventKind.PAYMENT_RECEIVED:
        # One transfer that pays several positions.
        return [event]
    if event.amount is None and not (event.positions or index.in_file(event.file)):
        whole = []
    readings = [some for orders in whole for some in _subsets(event, orders, events) if some]
    for orders in readings:
        if event.amount in (None, _sum(orders)):
            return [_part(event, order, event.kind) for order in orders]
    detail = say("no such file has been written")
    if readings:
        sums = Listed(dict.fromkeys(map(_sum, readings)))
        detail = say("it does not list its payments, and those ordered come to {sums}", sums=sums)
    remedy = say("Give the bank's notification of its details, or record them in an events file.")
    return unmatched(detail, remedy)


def _subsets(event: Event, orders: list[Order], events: Sequence[Event]) -> list[list[Order]]:
    """A lump may leave out what the bank refused, and what it has booked apart."""
    refused, apart = set[str](), set[str]()
    for other in events:
        if other.reporter is Reporter.STATUS_REPORT and other.file in ("", event.file):
            refused |= other.orders
        elif other.kind == EventKind.DEBIT_FAILED and other.reporter is Reporter.USER:
            own = [each for each in orders if each.participant == other.participant]
            refused |= other.orders | {e.reference for e in own if abs(e.day - other.date).days < 4}
        elif other.kind == event.kind and other.booked and not other.is_lump:
            apart |= other.orders
    accepted = [order for order in orders if order.reference not in refused]
    return [accepted, orders, [order for order in accepted if order.reference not in apart]]


def _sum(orders: list[Order]) -> Decimal:
    return total(abs(order.amount) for order in orders)
