"""The clearing, against a brute-force one and the four guarantees of §2.3."""

from datetime import datetime

from hypothesis import given, settings
from hypothesis import strategies as st

from settle.auctions.clearing import clear
from settle.auctions.orders import AuctionOrder
from support import D

CONVENTIONAL = D(3000)
QUANTITIES = st.integers(1, 40).map(lambda n: D(n).scaleb(-3))
PRICES = st.integers(-2, 6).map(D)
BOOKS = st.lists(
    st.tuples(st.just(True), QUANTITIES, st.none() | PRICES)
    | st.tuples(st.just(False), QUANTITIES, PRICES),
    max_size=9,
)


def cleared(book):
    orders = [
        AuctionOrder(str(n), "P", "base", *order, datetime(2016, 7, 4), {})
        for n, order in enumerate(book)
    ]
    orders.sort(key=lambda order: order.priority)
    return orders, clear(orders, CONVENTIONAL, 3)


def limit(price):
    return CONVENTIONAL if price is None else price


def brute_force(book):
    """Match one thousandth of a MW at a time, then try every price from the lowest up."""
    bids, offers = (
        sorted(
            (limit(p) for b, q, p in book if b is buys for _ in range(int(q * 1000))), reverse=buys
        )
        for buys in (True, False)
    )
    units = sum(bid >= offer for bid, offer in zip(bids, offers, strict=False))
    for price in sorted({*bids, *offers}) if units else ():
        buyers_content = sum(x > price for x in bids) <= units <= sum(x >= price for x in bids)
        sellers_content = sum(x < price for x in offers) <= units <= sum(x <= price for x in offers)
        if buyers_content and sellers_content:
            return D(units).scaleb(-3), price
    return 0, None


@settings(max_examples=500)
@given(BOOKS)
def test_volume_and_price_are_those_of_the_brute_force(book):
    _, clearing = cleared(book)
    assert (clearing.volume, clearing.price) == brute_force(book)


@settings(max_examples=500)
@given(BOOKS)
def test_the_four_guarantees_and_exact_pro_quota(book):
    orders, clearing = cleared(book)
    for buys in (True, False):
        side = [order for order in orders if order.buys is buys]
        assert sum(order.accepted for order in side) == clearing.volume
        if clearing.price is None:
            continue
        marginal = [order for order in side if limit(order.price) == clearing.price]
        for order in side:
            if order in marginal:
                quota = (
                    order.quantity
                    * sum(o.accepted for o in marginal)
                    / sum(o.quantity for o in marginal)
                )
                assert order.accepted <= order.quantity
                assert abs(order.accepted - quota) < D("0.001")
            else:
                is_in_merit = (limit(order.price) > clearing.price) is buys
                assert order.accepted == (order.quantity if is_in_merit else 0)
