"""Cleared orders as the public records, each with its reason."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import lru_cache

from settle.auctions.clearing import Uncrossing
from settle.auctions.margins import Margins
from settle.auctions.orders import AuctionOrder
from settle.auctions.records import MarginLeft, OrderResult, ProductResult, Registration
from settle.core.messages import say
from settle.core.money import ZERO, plain

_WITHOUT_PRICE = say("A bid without a price comes first")
_WITHOUT_PRICE_IN_PART = say("A bid without a price comes first, and shares the supply pro quota")
_AT_THE_PRICE = {
    "accepted": say("It is at the clearing price, and all is needed"),
    "partial": say("It is at the clearing price, and is accepted pro quota"),
    "rejected": say("It is at the clearing price, and no volume is left for it"),
}


def product_result(name: str, hours: Decimal, clearing: Uncrossing) -> ProductResult:
    reason = say("The lowest price at which the greatest volume trades")
    if not (clearing.demand and clearing.supply):
        if clearing.demand:
            reason = say("There are no valid offers")
        elif clearing.supply:
            reason = say("There are no valid bids")
        else:
            reason = say("There are no valid orders")
    elif not clearing.volume:
        bid, offer = (
            Decimal(plain(side[0].price or ZERO, 2)) for side in (clearing.demand, clearing.supply)
        )
        reason = say(
            "The curves do not cross: the best bid is {bid}, and the best offer {offer}",
            bid=bid,
            offer=offer,
        )
    elif any(
        order.accepted < order.quantity
        for order in clearing.demand[0].orders
        if order.price is None
    ):
        reason = say(
            "Bids without a price are rationed, so the price is at least the conventional one"
        )
    return ProductResult(
        product=name,
        hours=hours,
        price=clearing.price,
        quantity=clearing.volume,
        energy=clearing.volume * hours,
        reason=reason,
    )


def order_result(order: AuctionOrder, price: Decimal | None) -> OrderResult:
    status = "partial" if order.accepted else "rejected"
    if order.accepted == order.quantity > 0:
        status = "accepted"
    if order.rejection or price is None:
        reason = order.rejection or say("Nothing trades: no bid for this product meets an offer")
    elif order.price is None:
        reason = _WITHOUT_PRICE if status == "accepted" else _WITHOUT_PRICE_IN_PART
    elif order.price == price:
        reason = _AT_THE_PRICE[status]
    else:
        reason = _away_from(price, is_above=order.price > price)
    return OrderResult(
        order_id=order.id,
        status=status,
        accepted=order.accepted,
        price=price if order.accepted else None,
        reason=reason,
        participant=order.participant,
        product=order.product,
        side=order.record["side"],
        quantity=order.quantity,
    )


@lru_cache
def _away_from(price: Decimal, is_above: bool) -> str:
    """Most orders have this reason, so they share one message."""
    if is_above:
        return say(
            "Its price is above the clearing price of {price}", price=Decimal(plain(price, 2))
        )
    return say("Its price is below the clearing price of {price}", price=Decimal(plain(price, 2)))


def registrations_of(orders: Sequence[AuctionOrder]) -> Iterator[Registration]:
    for order in orders:
        for account, power in order.registered:
            yield Registration(
                account=account,
                order_id=order.id,
                participant=order.participant,
                product=order.product,
                side=order.record["side"],
                quantity=power,
                energy=power * order.hours,
            )


def margins_left(margins: Margins, orders: Sequence[AuctionOrder]) -> Iterator[MarginLeft]:
    left = {buys: margins.opening(buys) for buys in (True, False)}
    for order in orders:
        for account, power in order.registered:
            left[order.buys][account] -= power
    for account in margins.accounts:
        yield MarginLeft(
            account=account, buy_margin=left[True][account], sell_margin=left[False][account]
        )
