"""Clearing one product at a single marginal price."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby

from settle.auctions.orders import AuctionOrder
from settle.core.money import ZERO, apportion, total


@dataclass(frozen=True, slots=True)
class Level:
    """The orders of one side at one price. `price` is None for bids without one."""

    price: Decimal | None
    orders: list[AuctionOrder]
    quantity: Decimal


@dataclass(frozen=True, slots=True)
class Uncrossing:
    """Where a product's demand meets its supply. `price` is None where the curves do not cross."""

    demand: list[Level]
    supply: list[Level]
    volume: Decimal
    price: Decimal | None


def clear(orders: Sequence[AuctionOrder], conventional_price: Decimal, decimals: int) -> Uncrossing:
    """Set `accepted` on orders that are in priority order. Shares have so many `decimals`."""
    demand, supply = (
        _levels([order for order in orders if order.buys is buys]) for buys in (True, False)
    )
    volume = _greatest_volume(demand, supply)
    for side in (demand, supply):
        left = volume
        for level in side:
            taken = min(left, level.quantity)
            left -= taken
            shares = [order.quantity for order in level.orders]
            if taken < level.quantity:
                shares = apportion(taken, shares, decimals) if taken else [ZERO] * len(shares)
            for order, share in zip(level.orders, shares, strict=True):
                order.accepted = share
    if not volume:
        return Uncrossing(demand, supply, ZERO, None)
    # The lowest price that no accepted seller refuses, and at which no buyer is left wanting.
    floors = [level.price for level in supply if any(order.accepted for order in level.orders)]
    floors += [
        level.price for level in demand if any(o.accepted < o.quantity for o in level.orders)
    ]
    return Uncrossing(
        demand, supply, volume, max(conventional_price if each is None else each for each in floors)
    )


def _levels(orders: list[AuctionOrder]) -> list[Level]:
    grouped = (
        (price, list(members)) for price, members in groupby(orders, lambda order: order.price)
    )
    return [
        Level(price, members, total(order.quantity for order in members))
        for price, members in grouped
    ]


def _greatest_volume(demand: list[Level], supply: list[Level]) -> Decimal:
    """The most that can trade: at each offer's price, the lesser of supply and demand."""
    wanted, offered, best = total(level.quantity for level in demand), ZERO, ZERO
    bids = list(demand)
    for level in supply:
        offered += level.quantity
        while bids and (bid := bids[-1].price) is not None and bid < (level.price or ZERO):
            wanted -= bids.pop().quantity
        best = max(best, min(offered, wanted))
    return best
