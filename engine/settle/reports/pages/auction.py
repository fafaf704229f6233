"""An auction as a page."""

from collections import Counter
from collections.abc import Mapping
from decimal import Decimal

from settle.auctions.clearing import Level, Uncrossing
from settle.auctions.records import Auction, OrderResult
from settle.core.money import ZERO, plain
from settle.core.steps import counted, listed
from settle.outputs.tabular import to_csv
from settle.reports import charts
from settle.reports.marks import marks, overrides
from settle.reports.page import Grid, Page, Section, View

_ORDERS_SHOWN = 2_000


def csv(auction: Auction, view: View) -> str:
    return to_csv(OrderResult, auction.results)


def page(auction: Auction, view: View, curves: Mapping[str, str] | None = None) -> Page:
    words = view.words()
    outcomes = [
        f"{each.product} does not trade"
        if each.price is None
        else f"{each.product} clears {plain(each.quantity)} MW "
        f"at {plain(each.price, 2)} {auction.currency}/MWh"
        for each in auction.products
    ]
    statuses = Counter(result.status for result in auction.results)
    tally = ", ".join(f"{count:,} {status}" for status, count in sorted(statuses.items()))
    shown = sorted(auction.results, key=lambda result: result.status != "rejected")[:_ORDERS_SHOWN]
    cut = (
        f"The first {_ORDERS_SHOWN:,} are shown; results.csv has all."
        if len(shown) < len(auction.results)
        else ""
    )
    sections = [
        Section(
            "Products",
            "",
            Grid.of(
                auction.products,
                product="Product",
                price="Price",
                quantity="MW",
                energy="MWh",
                reason="Reason",
            ),
        ),
        Section("Checks skipped", "", Grid([""], [[text] for text in auction.skipped])),
        *(
            Section(f"Curves of {name}", "Valid orders, by price.", None, chart)
            for name, chart in (curves or {}).items()
        ),
        Section(
            "Orders",
            cut,
            Grid.of(
                shown,
                order_id="AuctionOrder",
                participant="Participant",
                product="Product",
                side="Side",
                quantity="MW",
                accepted="Accepted",
                reason="Reason",
            ),
        ),
        Section(
            "Margins left",
            "In MW.",
            Grid.of(auction.margins, account="Account", buy_margin="To buy", sell_margin="To sell"),
            detail=True,
        ),
        Section(
            "Guarantees left",
            "",
            Grid.of(
                auction.guarantees,
                participant="Participant",
                guarantee="Guarantee",
                before="Before",
                used="Used",
                credited="Credited",
                after="After",
            ),
            detail=True,
        ),
    ]
    return Page(
        f"Auction for {auction.delivery}",
        f"{auction.rulebook} · {counted(len(auction.results), 'order')}: {tally}",
        f"For delivery on {auction.delivery}, {listed(outcomes) or 'no product is listed'}.",
        sections,
        words,
        marks(words, ["what_if"] * bool(overrides(auction.settings)), auction.settings),
    )


def curves_of(product: str, clearing: Uncrossing, conventional_price: Decimal) -> str:
    prices = [
        level.price for level in (*clearing.demand, *clearing.supply) if level.price is not None
    ]
    # At the conventional price, bids without a price would flatten the rest of the picture.
    top = max([*prices, clearing.price or ZERO]) * Decimal("1.15") or conventional_price

    def points(levels: list[Level]) -> list[charts.Point]:
        volume, corners = ZERO, []
        for level in levels:
            price = top if level.price is None else level.price
            corners += [(volume, price), (volume + level.quantity, price)]
            volume += level.quantity
        return corners

    crossing = None
    if clearing.price is not None:
        text = f"{plain(clearing.volume)} MW at {plain(clearing.price, 2)}"
        crossing = (clearing.volume, clearing.price), text
    series = {
        "Demand (no price: at the top)": points(clearing.demand),
        "Supply": points(clearing.supply),
    }
    return charts.curves(View().words(), f"Price of {product}, by volume in MW", series, crossing)
