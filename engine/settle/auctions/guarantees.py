"""Checking orders against a guarantee, and what they use of it in the end."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from decimal import Decimal

from settle.auctions.margins import Margins
from settle.auctions.orders import AuctionOrder
from settle.auctions.records import GuaranteeLeft
from settle.core.messages import Amount, say
from settle.core.money import ZERO, total
from settle.expressions.evaluate import Lookup, holds, number
from settle.rulebook.facts import Facts
from settle.rulebook.model.auction import AdequacyCheck
from settle.rulebook.model.values import Roundings


def lookup_for(order: AuctionOrder, facts: Facts, energy: Decimal, price: Decimal) -> Lookup:
    values = {**order.record, "energy": energy, "price": price}
    return lambda name: values[name] if name in values else facts(name)


class GuaranteeCheck:
    """One check of orders against a guarantee.

    `free` is shared by all the checks that draw on the same guarantee.
    """

    def __init__(
        self,
        rule: AdequacyCheck,
        free: dict[str, Decimal],
        margins: Margins | None,
        facts: Callable[[str], Facts],
        rounding: Roundings,
    ) -> None:
        self.rule = rule
        self.passed: list[AuctionOrder] = []
        self._free = free
        self._facts = facts
        self._rounding = rounding
        self._rates: dict[tuple[str, str], Decimal] = {}
        accounts = margins.accounts if margins else {}
        self._counted = {
            name for name, each in accounts.items() if holds(rule.on_accounts, each.__getitem__)
        }

    def reserve(self, order: AuctionOrder, price: Decimal) -> str:
        """Set the order's value aside, or say why that cannot be done."""
        # At a negative price the participant is paid, which frees no guarantee in advance.
        value = max(self._value(order, order.quantity, order.placed, price, self.rule.vat), ZERO)
        left = self._free.get(order.participant, ZERO)
        if value > left:
            return say(
                "It needs {value}, and {left} of the guarantee is left",
                value=Amount(value),
                left=Amount(left),
            )
        self._free[order.participant] = left - value
        self.passed.append(order)
        return ""

    def commitments(
        self, orders: Iterable[AuctionOrder], prices: Mapping[str, Decimal | None]
    ) -> Iterator[tuple[str, Decimal]]:
        """What each accepted order takes of the guarantee or, below zero, adds to it."""
        credit = self.rule.credit
        for order in self.passed:
            if order.accepted and (price := prices[order.product]) is not None:
                value = self._value(order, order.accepted, order.registered, price, self.rule.vat)
                yield order.participant, value if credit else max(value, ZERO)
        for order in orders:
            if credit and order.accepted and (price := prices[order.product]) is not None:
                facts = self._facts(order.participant)
                lookup = lookup_for(order, facts, order.accepted * order.hours, price)
                if holds(credit.where, lookup):
                    value = self._value(order, order.accepted, order.registered, price, credit.vat)
                    yield order.participant, -value

    def _value(
        self,
        order: AuctionOrder,
        power: Decimal,
        placed: Iterable[tuple[str, Decimal]],
        price: Decimal,
        vat: str,
    ) -> Decimal:
        if self.rule.on_accounts:
            power = total([part for account, part in placed if account in self._counted])
        if not (power and self.rule.value):
            return ZERO
        facts = self._facts(order.participant)
        if (order.participant, vat) not in self._rates:
            self._rates[order.participant, vat] = facts.vat(vat)[1] if vat else ZERO
        taxable = self._rounding.line(
            number(self.rule.value, lookup_for(order, facts, power * order.hours, price))
        )
        rate = self._rates[order.participant, vat]
        return taxable + self._rounding.vat(taxable * rate) if rate else taxable


def guarantees_left(
    checks: Iterable[GuaranteeCheck],
    opening: Mapping[str, Mapping[str, Decimal]],
    orders: Sequence[AuctionOrder],
    prices: Mapping[str, Decimal | None],
) -> Iterator[GuaranteeLeft]:
    """Accepted orders count at the clearing price, and all else that was held is freed."""
    moves: dict[tuple[str, str], list[Decimal]] = defaultdict(list)
    moves.update({(name, kind): [] for kind, amounts in opening.items() for name in amounts})
    for check in checks:
        for participant, value in check.commitments(orders, prices):
            if value:
                moves[participant, check.rule.guarantee].append(value)
    for (participant, guarantee), values in sorted(moves.items()):
        before = opening[guarantee].get(participant, ZERO)
        yield GuaranteeLeft(
            participant=participant,
            guarantee=guarantee,
            before=before,
            used=total(value for value in values if value > 0),
            after=before - total(values),
            credited=total(-value for value in values if value < 0),
        )
