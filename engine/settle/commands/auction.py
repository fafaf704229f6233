"""`auction`: hold an auction, and write its results."""

from dataclasses import replace
from pathlib import Path

from settle.auctions.guarantees import lookup_for
from settle.auctions.records import TABLES, Auction
from settle.auctions.session import Session, hold_auction
from settle.core.arguments import DateLike, ParameterValues, as_parameters, required_date
from settle.core.files import PathLike
from settle.core.money import ZERO, exact
from settle.core.workspace import Progress, workspace
from settle.expressions.values import parse_number
from settle.inputs.reading import Reading
from settle.inputs.sources import TableSource
from settle.outputs.folder import staged
from settle.outputs.manifest import keep_sources, provenance
from settle.outputs.tabular import rows_to_csv, to_csv
from settle.reports.html import to_html
from settle.reports.page import View
from settle.reports.pages.auction import curves_of, page
from settle.rulebook.facts import Facts, on_day
from settle.rulebook.load import load
from settle.rulebook.rulebook import Rulebook


@exact
def auction(
    rulebook: PathLike,
    *,
    delivery: DateLike,
    orders: TableSource,
    participants: TableSource,
    guarantees: TableSource | None = None,
    accounts: TableSource | None = None,
    out: PathLike | None = None,
    parameters: ParameterValues | None = None,
    reading: Reading | None = None,
    progress: Progress | None = None,
    language: str = "en",
) -> Auction:
    """Check and clear the orders for one day. With `out`, write the results there.

    `language` is that of the report.
    """
    delivery, loaded = (
        required_date(delivery, "delivery"),
        load(rulebook, as_parameters(parameters)),
    )
    loaded.refuse_earlier(delivery)
    era = loaded.on(delivery)
    given = {
        "participants": participants,
        "orders": orders,
        "guarantees": guarantees,
        "accounts": accounts,
    }
    with workspace(progress) as space:
        inputs = {role: path for role, path in given.items() if path is not None}
        session = hold_auction(era, space, delivery, inputs, reading or Reading())
    result = session.auction
    if out is None:
        return result
    with staged(Path(out)) as staging:
        for name, record in TABLES.items():
            staging.write(f"{name}.csv", to_csv(record, getattr(result, name)))
        staging.write("trades.csv", _trades(era, session))
        charts = {
            name: curves_of(name, each, session.conventional_price, language)
            for name, each in session.clearings.items()
        }
        staging.write("report.html", to_html(page(result, View(language=language), charts)))
        keep_sources(staging, loaded)
        staging.seal(
            provenance(
                "auction",
                loaded,
                session.files.items(),
                delivery=str(delivery),
                skipped=result.skipped,
            )
        )
        staging.publish()
    return replace(result, folder=Path(out))


def _trades(rulebook: Rulebook, session: Session) -> str:
    assert rulebook.rules.auction is not None
    texts, delivery = rulebook.rules.auction.trades, session.auction.delivery
    facts = Facts(rulebook, on_day(delivery), {"delivery": delivery})
    numbers = rulebook.rules.trades.of_type("number")
    rows = []
    for order in session.orders:
        if order.accepted:
            price = session.clearings[order.product].price or ZERO
            lookup = lookup_for(order, facts, order.accepted * order.hours, price)
            filled = {name: text.fill(lookup) for name, text in texts.items()}
            # As a number, a negative price is not mistaken for a formula and guarded.
            rows.append(
                [parse_number(text) if name in numbers else text for name, text in filled.items()]
            )
    return rows_to_csv(list(texts), rows)
