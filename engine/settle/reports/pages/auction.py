"""An auction as a page."""

from collections import Counter
from collections.abc import Iterable, Mapping
from decimal import Decimal

from settle.auctions.clearing import Level, Uncrossing
from settle.auctions.records import Auction, OrderResult
from settle.core.messages import Quantity
from settle.core.money import ZERO
from settle.outputs.tabular import to_csv
from settle.reports import charts
from settle.reports.marks import marks, overrides
from settle.reports.page import Grid, Page, Section, View

_ORDERS_SHOWN = 2_000


def csv(auction: Auction, view: View) -> str:
    return to_csv(OrderResult, auction.results)


def page(auction: Auction, view: View, curves: Mapping[str, str] | None = None) -> Page:
    words = view.words("auction")
    outcomes = [
        words("no_trade", product=each.product)
        if each.price is None
        else words(
            "clears",
            product=each.product,
            quantity=Quantity(each.quantity),
            price=each.price,
            currency=auction.currency,
        )
        for each in auction.products
    ]
    statuses = sorted(Counter(result.status for result in auction.results).items())
    tally = ", ".join(words(f"statuses.{status}", count=count) for status, count in statuses)
    shown = sorted(auction.results, key=lambda result: result.status != "rejected")[:_ORDERS_SHOWN]
    cut = words("first_shown", count=_ORDERS_SHOWN) if len(shown) < len(auction.results) else ""

    def grid(records: Iterable[object], **keys: str) -> Grid:
        return Grid.of(records, **{name: words(key) for name, key in keys.items()})

    products = grid(
        auction.products,
        product="product",
        price="price",
        quantity="mw",
        energy="mwh",
        reason="reason",
    )
    orders = grid(
        shown,
        order_id="order",
        participant="participant",
        product="product",
        side="side",
        quantity="mw",
        accepted="accepted",
        reason="reason",
    )
    margins = grid(auction.margins, account="account", buy_margin="to_buy", sell_margin="to_sell")
    guarantees = grid(
        auction.guarantees,
        participant="participant",
        guarantee="guarantee",
        before="before",
        used="used",
        credited="credited",
        after="after",
    )
    sections = [
        Section(words("products"), "", products),
        Section(words("skipped"), "", Grid([""], [[text] for text in auction.skipped])),
        *(
            Section(words("curves", product=name), words("curves_note"), None, chart)
            for name, chart in (curves or {}).items()
        ),
        Section(words("orders"), cut, orders),
        Section(words("margins"), words("margins_note"), margins, detail=True),
        Section(words("guarantees"), "", guarantees, detail=True),
    ]
    return Page(
        words("title", day=auction.delivery),
        words("subtitle", rulebook=auction.rulebook, count=len(auction.results), tally=tally),
        words("lead", day=auction.delivery, outcomes=words.listed(outcomes) or words("no_product")),
        sections,
        words,
        marks(words, ["what_if"] * bool(overrides(auction.settings)), auction.settings),
    )


def curves_of(
    product: str, clearing: Uncrossing, conventional_price: Decimal, language: str = "en"
) -> str:
    words = View(language=language).words("auction")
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
        text = words("crossing", quantity=Quantity(clearing.volume), price=clearing.price)
        crossing = (clearing.volume, clearing.price), text
    series = {words("demand"): points(clearing.demand), words("supply"): points(clearing.supply)}
    return charts.curves(words, words("chart", product=product), series, crossing)
