"""Cleared orders as the public records, each with its reason."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from settle.auctions.clearing import Uncrossing
from settle.auctions.margins import Margins
from settle.auctions.orders import AuctionOrder
from settle.auctions.records import MarginLeft, OrderResult, ProductResult, Registration
from settle.core.money import ZERO, plain


def product_result(name: str, hours: Decimal, clearing: Uncrossing) -> ProductResult:
    reason = "The lowest price at which the greatest volume trades"
    if not (clearing.demand and clearing.supply):
        lacking = "offers" if clearing.demand else "bids" if clearing.supply else "orders"
        reason = f"There are no valid {lacking}"
    elif not clearing.volume:
        bid, offer = (
            plain(side[0].price or ZERO, 2) for side in (clearing.demand, clearing.supply)
        )
        reason = f"The curves do not cross: the best bid is {bid}, and the best offer {offer}"
    elif any(
        order.accepted < order.quantity
        for order in clearing.demand[0].orders
        if order.price is None
    ):
        reason = "Bids without a price are rationed, so the price is at least the conventional one"
    return ProductResult(
        product=name,
        hours=hours,
        price=clearing.price,
        quantity=clearing.volume,
        energy=clearing.volume * hours,
        reason=reason,
    )


def order_result(order: AuctionOrder, price: Decimal | None) -> OrderResult:
    status = (
        "accepted"
        if order.accepted == order.quantity > 0
        else "partial"
        if order.accepted
        else "rejected"
    )
    if order.rejection or price is None:
        reason = order.rejection or "Nothing trades: no bid for this product meets an offer"
    elif order.price is None:
        reason = "A bid without a price comes first" + (
            "" if status == "accepted" else ", and shares the supply pro quota"
        )
    elif order.price == price:
        outcomes = {
            "accepted": "all is needed",
            "partial": "is accepted pro quota",
            "rejected": "no volume is left for it",
        }
        reason = f"It is at the clearing price, and {outcomes[status]}"
    else:
        place = "above" if order.price > price else "below"
        reason = f"Its price is {place} the clearing price of {plain(price, 2)}"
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
