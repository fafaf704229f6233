"""The one place where several reports of one movement become one.

A bank tells of a booking in a notification and in a statement, as a lump and item by item, and in
a status report before it books a return. A user may record any of these as well.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import time, timedelta
from decimal import Decimal

from settle.clearing.observations.records import INWARD, MONEY_IN, OUTWARD, Movement, in_order
from settle.inputs.events import Booked, Event, Reporter
from settle.rulebook.vocabulary import EventKind

# How far apart a notification and a statement may date one booking.
DRIFT = timedelta(5)
# How far from its booking a user may date a receipt, and anything else.
_NEAR, _FAR = 3, 31
_RETURNS = (EventKind.DEBIT_FAILED, EventKind.PAYOUT_RETURNED)


def repeated_bookings(events: Iterable[Event]) -> dict[str, str]:
    """For each report of a booking that another tells better: the id of that other."""
    grouped: dict[str, list[Event]] = defaultdict(list)
    for event in sorted(events, key=in_order):
        if event.booked:
            grouped[event.booked.id].append(event)
    counted: dict[Decimal, list[tuple[Event, set[str]]]] = defaultdict(list)
    repeats: dict[str, str] = {}
    for parts in sorted(grouped.values(), key=_by_how_much_it_says):
        booked = _booked(parts[0])
        for other, statements in counted[booked.amount]:
            if booked.statement not in statements and _is_one_booking(other, parts[0]):
                statements.add(booked.statement)
                repeats |= {part.id: other.id for part in parts}
                break
        else:
            counted[booked.amount].append((parts[0], {booked.statement}))
    return repeats


def _by_how_much_it_says(parts: list[Event]) -> tuple[object, ...]:
    first = parts[0]
    return bool(first.doubt), -len(parts), first.is_lump, not first.positions, not first.time


def _booked(event: Event) -> Booked:
    assert event.booked is not None
    return event.booked


def _is_one_booking(a: Event, b: Event) -> bool:
    """For two entries of one amount, in different statements."""
    x, y = _booked(a), _booked(b)
    if a.positions and b.positions and not x.quotes & y.quotes - {a.file}:
        return False
    if x.is_final and y.is_final and x.day != y.day:
        return False
    if x.bank_reference and y.bank_reference:
        names = {x.bank_reference, *x.also_known_as} & {y.bank_reference, *y.also_known_as}
        return bool(names) and abs(x.day - y.day) <= DRIFT
    # Midnight is how some banks say that they give no time.
    times = {a.time, b.time} - {None, time.min}
    is_same_day = a.date == b.date or x.day == y.day
    return is_same_day and len(times) <= 1 and (x.quotes == y.quotes or bool(x.quotes & y.quotes))


def paired(reports: Sequence[Event], members: Mapping[str, frozenset[str]]) -> list[Movement]:
    """`members` gives, for each position's reference, whose documents it settles."""
    groups = [[index] for index in range(len(reports))]
    for _, first, second in sorted(_candidates(reports, members)):
        a, b = groups[first], groups[second]
        if a is not b and all(_may_join(reports[x], reports[y]) for x in a for y in b):
            a += b
            for index in b:
                groups[index] = a
    distinct = (group for index, group in enumerate(groups) if group[0] == index)
    movements = (_merged([reports[index] for index in group]) for group in distinct)
    return sorted(movements, key=lambda each: in_order(each.event))


def _candidates(
    reports: Sequence[Event], members: Mapping[str, frozenset[str]]
) -> Iterable[tuple[tuple[int, bool], int, int]]:
    """Pairs of indices, each after how well it fits."""
    if len({(each.reporter, each.is_part) for each in reports}) < 2:
        return
    alike: dict[object, list[int]] = defaultdict(list)
    for index, report in enumerate(reports):
        if report.kind not in (*INWARD, *OUTWARD):
            continue
        whose = {report.participant}.union(*(members.get(each, ()) for each in report.positions))
        keys = [(report.kind in INWARD, key) for key in (report.amount, *whose) if key]
        for other in {other for key in keys for other in alike[key]}:
            if _is_one_movement(reports[other], report, members):
                apart = _days_apart(reports[other], report)
                yield (apart, reports[other].amount != report.amount), other, index
        for key in keys:
            alike[key].append(index)


def _may_join(a: Event, b: Event) -> bool:
    """Nobody tells of one movement twice, but for a bank in a lump and as an item."""
    if a.reporter is not b.reporter:
        return True
    if a.reporter is not Reporter.BOOKING or a.is_part == b.is_part:
        return False
    # A user's row may fit two bookings, which does not make them one.
    return not (a.booked and b.booked) or _is_item_of_lump(a, b)


def _is_one_movement(a: Event, b: Event, members: Mapping[str, frozenset[str]]) -> bool:
    if not _may_join(a, b) or (a.amount != b.amount and None not in (a.amount, b.amount)):
        return False
    if a.booked and b.booked:
        return _is_item_of_lump(a, b)
    told, other = (b, a) if a.booked or b.reporter is Reporter.USER else (a, b)
    if other.reporter is Reporter.BOOKING and not other.booked:
        return False
    if not any(each in members for each in other.positions):
        # Only a user can say what a booking that quotes no position is.
        is_same_sum = told.amount is not None and _days_apart(told, other) == 0
        return told.reporter is Reporter.USER and is_same_sum
    if not _concerns_the_same(told, other, members):
        return False
    if other.kind in _RETURNS:
        return told.kind == other.kind and _days_apart(told, other) <= _FAR
    if told.kind in _RETURNS:
        # A user knows a return that the bank has not marked as one.
        return told.reporter is Reporter.USER and _days_apart(told, other) <= _NEAR
    return _days_apart(told, other) <= (_NEAR if told.kind in MONEY_IN else _FAR)


def _is_item_of_lump(a: Event, b: Event) -> bool:
    x, y = _booked(a), _booked(b)
    is_apart = x.statement != y.statement and not (x.is_final and y.is_final)
    is_same_day = a.date == b.date or x.day == y.day
    return is_apart and is_same_day and a.kind == b.kind and a.positions == b.positions


def _concerns_the_same(told: Event, other: Event, members: Mapping[str, frozenset[str]]) -> bool:
    if told.reporter is Reporter.STATUS_REPORT:
        return bool(told.orders & other.orders)
    if told.positions:
        return bool(set(told.positions) & set(other.positions))
    return any(told.participant in members.get(each, ()) for each in other.positions)


def _days_apart(a: Event, b: Event) -> int:
    def days(event: Event) -> tuple[int, ...]:
        booked_on = event.booked.day if event.booked else event.date
        return event.date.toordinal(), booked_on.toordinal()

    return min(abs(x - y) for x in days(a) for y in days(b))


def _merged(reports: list[Event]) -> Movement:
    """A user knows best what the money is, and the bank when and how much."""
    if len(reports) == 1:
        return Movement(reports[0], (reports[0],))
    leading = (Reporter.USER, Reporter.STATUS_REPORT, Reporter.BOOKING)
    reports = sorted(reports, key=lambda each: (leading.index(each.reporter), not each.is_part))
    first = reports[0]
    banks = [each for each in reports if each.reporter is not Reporter.USER]
    day = min(each.date for each in reports) if first.kind in _RETURNS else banks[0].date
    times = (each.time for each in (*banks, first) if each.date == day and each.time)
    quoting = next((each for each in (*banks, first) if each.positions), first)
    event = replace(
        first,
        date=day,
        time=next(times, None),
        amount=next((each.amount for each in banks if each.amount is not None), first.amount),
        reference=first.reference if first.positions and not quoting.is_part else quoting.reference,
    )
    return Movement(event, tuple(reports))
