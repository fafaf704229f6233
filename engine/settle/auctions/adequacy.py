"""Putting orders through the adequacy checks, in the order that the rulebook gives."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import cast

from settle.auctions.guarantees import GuaranteeCheck, guarantees_left, lookup_for
from settle.auctions.margins import Margins
from settle.auctions.orders import AuctionOrder
from settle.auctions.records import GuaranteeLeft
from settle.core.messages import either, say
from settle.core.money import ZERO
from settle.core.steps import Step
from settle.expressions.evaluate import Lookup, holds, number
from settle.inputs.reader import Record
from settle.inputs.sources import noun_of
from settle.rulebook.facts import Facts, on_day
from settle.rulebook.model.auction import AdequacyCheck, AuctionRule
from settle.rulebook.rulebook import Rulebook


class Adequacy:
    """The adequacy checks of one auction.

    `margins` and `posted` are None where the accounts or the guarantees are not given.
    """

    def __init__(
        self,
        rulebook: Rulebook,
        rule: AuctionRule,
        delivery: date,
        participants: Mapping[str, Record],
        margins: Margins | None,
        posted: Iterable[Record] | None,
    ) -> None:
        self.skipped: list[str] = []
        self._rule = rule
        self._rounding = rulebook.rules.rounding
        self._margins = margins
        self._given = {"accounts": margins is not None, "guarantees": posted is not None}
        day = {**on_day(delivery), rulebook.rules.trades.date: delivery}
        self._market = Facts(rulebook, day)
        self._facts = {name: Facts(rulebook, record, day) for name, record in participants.items()}
        self.conventional_price = number(rule.conventional_price, self._market)
        records = list(posted or ())
        self._opening = {
            check.guarantee: {
                str(each["participant"]): cast(Decimal, each[check.guarantee] or ZERO)
                for each in records
            }
            for check in rule.checks.values()
            if check.guarantee
        }
        self._made: list[GuaranteeCheck] = []

    @property
    def steps(self) -> list[Step]:
        return [step for facts in (self._market, *self._facts.values()) for step in facts.steps]

    def check(self, orders: Sequence[AuctionOrder]) -> None:
        """Reject the orders that fail. They must be in priority order."""
        free = {name: dict(amounts) for name, amounts in self._opening.items()}
        for rule in (self._rule.checks[name] for name in self._rule.check_order):
            on_guarantee = rule.against == "guarantee"
            needs = {"guarantees": on_guarantee, "accounts": not on_guarantee or rule.on_accounts}
            if lacking := [role for role in needs if needs[role] and not self._given[role]]:
                missing = either([noun_of(role) for role in lacking])
                self.skipped.append(
                    say(
                        "The {check} check is skipped, as no {missing} are given.",
                        check=rule.name,
                        missing=missing,
                    )
                )
            elif on_guarantee:
                check = GuaranteeCheck(
                    rule,
                    free[rule.guarantee],
                    self._margins,
                    self._facts.__getitem__,
                    self._rounding,
                )
                self._made.append(check)
                self._apply(rule, check.reserve, orders)
            elif margins := self._margins:
                self._apply(rule, margins.place, orders)

    def guarantees_left(
        self, orders: Sequence[AuctionOrder], prices: Mapping[str, Decimal | None]
    ) -> tuple[GuaranteeLeft, ...]:
        return tuple(guarantees_left(self._made, self._opening, orders, prices))

    def _apply(
        self,
        rule: AdequacyCheck,
        trial: Callable[[AuctionOrder, Decimal], str],
        orders: Sequence[AuctionOrder],
    ) -> None:
        source, is_made = f" ({rule.ref})" if rule.ref else "", False
        # Most conditions test only the order's own words, which needs no lookup to be built.
        is_plain = not rule.where or {*rule.where.names} <= {"side", "product", "participant"}
        for order in orders:
            if order.rejection:
                continue
            price = self.conventional_price if order.price is None else order.price
            lookup: Lookup = order.record.__getitem__
            if not is_plain:
                energy = order.quantity * order.hours
                lookup = lookup_for(order, self._facts[order.participant], energy, price)
            if holds(rule.where, lookup):
                is_made = True
                if failure := trial(order, price):
                    order.rejection = say(
                        "It fails the {check} check{source}. {failure}",
                        check=rule.name,
                        source=source,
                        failure=failure,
                    )
        if is_made:
            self._market.note(rule.step(say("The {check} check is made", check=rule.name)))
