"""Orders as they go through an auction, and which of them are admitted to it."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Any

from settle.core.messages import Listed, say
from settle.core.money import ZERO
from settle.inputs.headers import fold
from settle.rulebook.dates.periods import minutes_between
from settle.rulebook.model.auction import AuctionRule
from settle.rulebook.model.rule import WEEKDAYS


@dataclass(slots=True, eq=False)
class AuctionOrder:
    """An order on its way through an auction.

    `rejection` is empty for as long as the order is still in the auction.
    """

    id: str
    participant: str
    product: str
    buys: bool
    quantity: Decimal
    price: Decimal | None
    received_at: datetime
    record: dict[str, Any]
    hours: Decimal = ZERO
    rejection: str = ""
    # The power that the margins check has set aside on each account, in order.
    placed: list[tuple[str, Decimal]] = field(default_factory=list)
    accepted: Decimal = ZERO

    @property
    def registered(self) -> list[tuple[str, Decimal]]:
        """Where the accepted power goes: on the accounts that were checked, in their order."""
        left, registered = self.accepted, []
        for account, power in self.placed:
            if left:
                registered.append((account, min(left, power)))
                left -= registered[-1][1]
        return registered

    @property
    def priority(self) -> tuple[bool, bool, Decimal, datetime, str]:
        """Price, then time. A bid without a price is before any other."""
        price = self.price or ZERO
        return (
            not self.buys,
            self.price is not None,
            -price if self.buys else price,
            self.received_at,
            self.id,
        )


def listed_products(rule: AuctionRule, delivery: date, timezone: str) -> dict[str, Decimal]:
    """The products of a day, and for how many hours each is delivered."""
    return {
        name: (Decimal(minutes_between(delivery, product.from_, product.until, timezone)) / 60)
        for name, product in rule.products.items()
        if WEEKDAYS[delivery.weekday()] in product.days
    }


def _moment(moment: datetime) -> str:
    return say("{day} {time}", day=moment.date(), time=str(moment.time()))


def admit(
    rule: AuctionRule, delivery: date, hours: dict[str, Decimal], records: Iterable[dict[str, Any]]
) -> list[AuctionOrder]:
    """All orders in priority order, with those rejected that the sitting does not take."""
    opens, closes = (
        datetime.combine(delivery + timedelta(each.days), each.at)
        for each in (rule.opens, rule.closes)
    )
    by_spelling = {
        fold(spelling): name
        for name, each in rule.products.items()
        for spelling in (name, *each.also)
    }
    names: dict[str, str] = {}
    orders = []
    for record in records:
        written = record["product"]
        if written not in names:
            names[written] = by_spelling.get(fold(written), written)
        record["product"] = names[written]
        order = AuctionOrder(
            record["order_id"],
            record["participant"],
            record["product"],
            record["side"] == rule.buying,
            record["quantity"],
            record["price"],
            record["received_at"],
            record,
            hours.get(record["product"], ZERO),
        )
        if order.product not in hours:
            offered = Listed(hours) or say("none")
            order.rejection = say(
                "{product} is not listed for {delivery}; the products are {offered}",
                product=order.product,
                delivery=delivery,
                offered=offered,
            )
        elif order.received_at < opens:
            order.rejection = say(
                "Received at {moment}, before the sitting opened at {opens}",
                moment=_moment(order.received_at),
                opens=_moment(opens),
            )
        elif order.received_at > closes:
            order.rejection = say(
                "Received at {moment}, after the sitting closed at {closes}",
                moment=_moment(order.received_at),
                closes=_moment(closes),
            )
        elif order.price is None and not order.buys:
            order.rejection = say("Only a bid may be without a price")
        elif order.quantity <= 0:
            order.rejection = say("Its quantity is not above zero")
        orders.append(order)
    return sorted(orders, key=lambda order: order.priority)
