"""Checking orders against a guarantee, and what they use of it in the end."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from decimal import Decimal

from settle.auctions.margins import Margins
from settle.auctions.orders import Order
from settle.auctions.records import GuaranteeLeft
from settle.core.money import ZERO, grouped, total
from settle.expressions.evaluate import Lookup, holds, number
from settle.rulebook.facts import Facts
from settle.rulebook.model.auction import AdequacyCheck
from settle.rulebook.model.values import Roundings


def lookup_for(order: Order, facts: Facts, energy: Decimal, price: Decimal) -> Lookup:
    values = {**order.record, "energy": energy, "price": price}
    return lambda name: values[name] if name in values else facts(name)


class GuaranteeCheck:
    """`free` is shared by all the checks that draw on the same guarantee."""

    def __init__(
        self,
        rule: AdequacyCheck,
        free: dict[str, Decimal],
        margins: Margins | None,
        facts: Callable[[str], Facts],
        rounding: Roundings,
    ) -> None:
        self.rule = rule
        self.passed: list[Order] = []
        self._free = free
        self._facts = facts
        self._rounding = rounding
        self._rates: dict[str, Decimal] = {}
        accounts = margins.accounts if margins else {}
        self._counted = {
            name for name, each in accounts.items() if holds(rule.on_accounts, each.__getitem__)
        }

    def reserve(self, order: Order, price: Decimal) -> str:
        """Set the order's value aside, or say why that cannot be done."""
        value, left = (
            self.value(order, order.quantity, order.placed, price),
            self._free.get(order.participant, ZERO),
        )
        if value > left:
            return f"It needs {grouped(value)}, and {grouped(left)} of the guarantee is left"
        self._free[order.participant] = left - value
        self.passed.append(order)
        return ""

    def value(
        self, order: Order, power: Decimal, placed: Iterable[tuple[str, Decimal]], price: Decimal
    ) -> Decimal:
        if self.rule.on_accounts:
            power = total([part for account, part in placed if account in self._counted])
        if not (power and self.rule.value):
            return ZERO
        facts = self._facts(order.participant)
        if order.participant not in self._rates:
            self._rates[order.participant] = facts.vat(self.rule.vat)[1] if self.rule.vat else ZERO
        taxable = self._rounding.line(
            number(self.rule.value, lookup_for(order, facts, power * order.hours, price))
        )
        # At a negative price the participant is paid, which frees no guarantee in advance.
        rate = self._rates[order.participant]
        return max(taxable + self._rounding.vat(taxable * rate) if rate else taxable, ZERO)


def guarantees_left(
    checks: Iterable[GuaranteeCheck],
    opening: Mapping[str, Mapping[str, Decimal]],
    prices: Mapping[str, Decimal | None],
) -> Iterator[GuaranteeLeft]:
    """Accepted orders keep what they use at the clearing price, and free the rest."""
    used: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
    for check in checks:
        for order in check.passed:
            if order.accepted and (price := prices[order.product]) is not None:
                used[order.participant, check.rule.guarantee] += check.value(
                    order, order.accepted, order.registered, price
                )
    for participant, guarantee in sorted(
        (p, name) for name, amounts in opening.items() for p in amounts
    ):
        before, spent = opening[guarantee][participant], used[participant, guarantee]
        yield GuaranteeLeft(
            participant=participant,
            guarantee=guarantee,
            before=before,
            used=spent,
            after=before - spent,
        )
