"""Each participant's cash by day on two sides, and how much of it moves from which day to which.

All that a diff says of timing comes from here. On each day, B's cash is A's, plus what moves to
that day, less what moves from it, plus a change of amount.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from settle.billing.records import Heading
from settle.core.money import ZERO
from settle.diffs.moves import Links
from settle.diffs.records import CashChange, PaymentMove, UnclearedChange
from settle.diffs.sides import Side

_ByDay = dict[tuple[str, date], Decimal]


@dataclass(slots=True, eq=False)
class _Lot:
    """Cash of one participant, day and period. `left` is what the other side has not matched."""

    day: date
    period: str
    left: Decimal
    # Whether the other side settles none of the same trades and documents.
    is_alone: bool


@dataclass(frozen=True, slots=True)
class _Pair:
    """An amount that A pays in one lot and B in another."""

    a: _Lot
    b: _Lot
    amount: Decimal


def payment_moves(a: Side, b: Side, linked: Links) -> list[PaymentMove]:
    cash_a, cash_b = by_day(a), by_day(b)
    sums: dict[tuple[str, date, date, str, str], Decimal] = defaultdict(Decimal)
    for participant, businesses in _businesses(a, b, linked).items():
        pairs = list(_pairs(businesses))
        for pair in (*pairs, *_remainders(pairs)):
            sums[participant, pair.a.day, pair.b.day, pair.a.period, pair.b.period] += pair.amount
    return [
        PaymentMove(
            participant=participant,
            period_a=period_a,
            period_b=period_b,
            date_a=day_a,
            date_b=day_b,
            days=(day_b - day_a).days,
            amount_a=cash_a.get((participant, day_a), ZERO),
            amount_b=cash_b.get((participant, day_b), ZERO),
            amount=amount,
        )
        for (participant, day_a, day_b, period_a, period_b), amount in sorted(sums.items())
        if amount and day_a != day_b
    ]


def cash_changes(a: Side, b: Side, moves: Iterable[PaymentMove]) -> list[CashChange]:
    """Every day of each participant whose cash differs on any."""
    cash_a, cash_b = by_day(a), by_day(b)
    moved: _ByDay = defaultdict(Decimal)
    for move in moves:
        moved[move.participant, move.date_a] -= move.amount
        moved[move.participant, move.date_b] += move.amount
    days = [
        CashChange(
            participant=key[0],
            date=key[1],
            cash_a=cash_a.get(key, ZERO),
            cash_b=cash_b.get(key, ZERO),
            moved=moved.get(key, ZERO),
        )
        for key in sorted({*cash_a, *cash_b, *moved})
    ]
    changed = {each.participant for each in days if each.cash_a != each.cash_b or each.moved}
    return [
        each
        for each in days
        if each.participant in changed and (each.cash_a or each.cash_b or each.moved)
    ]


def uncleared_changes(a: Side, b: Side) -> Iterator[UnclearedChange]:
    for key in sorted({*a.uncleared, *b.uncleared}):
        x, y = a.uncleared.get(key, ZERO), b.uncleared.get(key, ZERO)
        if x != y:
            yield UnclearedChange(participant=key[0], reason=key[1], amount_a=x, amount_b=y)


def by_day(side: Side) -> _ByDay:
    sums: _ByDay = defaultdict(Decimal)
    for each in side.cash:
        sums[each.participant, each.day] += each.amount
    return sums


_Business = tuple[list[_Lot], list[_Lot]]


def _businesses(a: Side, b: Side, linked: Links) -> dict[str, list[_Business]]:
    """Each participant's lots in A and in B, grouped by the trades and documents that they pay."""
    ties = _Ties()
    for index, side in enumerate((a, b)):
        for position, headings in side.settled.items():
            for heading in headings:
                ties.join((index, position, heading.participant), heading)
    for x, y in linked:
        if x.participant == y.participant:
            ties.join(x, y)
    known: list[set[Hashable]] = [set(map(ties.root, _settled(side))) for side in (a, b)]
    sums: dict[tuple[str, Hashable, int, date, str], Decimal] = defaultdict(Decimal)
    for index, side in enumerate((a, b)):
        for each in side.cash:
            root = ties.root((index, each.position, each.participant))
            sums[each.participant, root, index, each.day, each.period] += each.amount
    found: dict[str, dict[Hashable, _Business]] = defaultdict(dict)
    for key in sorted(sums, key=lambda key: key[3:]):
        participant, root, index, day, period = key
        lots = found[participant].setdefault(root, ([], []))[index]
        lots.append(_Lot(day, period, sums[key], is_alone=root not in known[1 - index]))
    return {participant: list(own.values()) for participant, own in found.items()}


def _settled(side: Side) -> Iterator[Heading]:
    return (heading for headings in side.settled.values() for heading in headings)


class _Ties:
    """Things that belong together, each group known by one of its members."""

    def __init__(self) -> None:
        self._parents: dict[Hashable, Hashable] = {}

    def root(self, member: Hashable) -> Hashable:
        root = member
        while root in self._parents:
            root = self._parents[root]
        if root != member:
            self._parents[member] = root
        return root

    def join(self, one: Hashable, other: Hashable) -> None:
        x, y = self.root(one), self.root(other)
        if x != y:
            self._parents[x] = y


def _pairs(businesses: Sequence[_Business]) -> Iterator[_Pair]:
    """The likeliest pairs come first. What stays unpaired is a change of amount."""
    for old, new in businesses:
        yield from _matched(old, new, lambda x, y: (x.period, x.day) == (y.period, y.day))
        yield from _matched(old, new, lambda x, y: x.period == y.period)
        yield from _matched(old, new, lambda x, y: x.day == y.day)
        yield from _matched(old, new, lambda x, y: True)
        yield from (_Pair(lot, other, amount) for lot, other, amount in _set_off(old, new))
        yield from (_Pair(other, lot, amount) for lot, other, amount in _set_off(new, old))
    old = sorted((lot for lots, _ in businesses for lot in lots if lot.left), key=_day_of)
    new = sorted((lot for _, lots in businesses for lot in lots if lot.left), key=_day_of)
    yield from _matched(old, new, lambda x, y: x.day == y.day)
    yield from _matched(old, new, lambda x, y: x.period == y.period)
    # A dearer May and a cheaper June, each paid when it was, are no move from June to May.
    yield from _matched(old, new, lambda x, y: x.is_alone or y.is_alone)


def _remainders(pairs: Sequence[_Pair]) -> Iterator[_Pair]:
    """A payment that leaves its day moves whole, and any change of amount falls on the new day."""
    staying = {pair.a for pair in pairs if pair.a.day == pair.b.day}
    for lot, last in {pair.a: pair for pair in pairs}.items():
        if lot.left and lot not in staying and lot.period == last.b.period:
            yield _Pair(lot, last.b, lot.left)


def _matched(
    old: Sequence[_Lot], new: Sequence[_Lot], fits: Callable[[_Lot, _Lot], bool]
) -> Iterator[_Pair]:
    """Cash that goes the same way on both sides, the earliest first."""
    for x in old:
        for y in new:
            if x.left * y.left > 0 and fits(x, y):
                amount = min(x.left, y.left, key=abs)
                x.left -= amount
                y.left -= amount
                yield _Pair(x, y, amount)


def _set_off(apart: Sequence[_Lot], netted: Sequence[_Lot]) -> Iterator[tuple[_Lot, _Lot, Decimal]]:
    """A receipt and a payment that one side makes apart, and the other sets against each other."""
    for receipt in apart:
        for payment in apart:
            if receipt.left > 0 > payment.left and not payment.is_alone:
                amount = min(receipt.left, -payment.left)
                receipt.left -= amount
                payment.left += amount
                together = _nearest(netted, payment)
                yield receipt, together, amount
                yield payment, together, -amount


def _nearest(lots: Sequence[_Lot], to: _Lot) -> _Lot:
    return min(lots, key=lambda lot: abs(lot.day - to.day), default=to)


def _day_of(lot: _Lot) -> date:
    return lot.day
