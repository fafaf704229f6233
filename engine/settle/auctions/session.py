"""One auction from its input files to its results, with nothing written."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from operator import attrgetter

from settle.auctions.adequacy import Adequacy
from settle.auctions.clearing import Uncrossing, clear
from settle.auctions.margins import Margins
from settle.auctions.orders import AuctionOrder, admit, listed_products
from settle.auctions.outcomes import margins_left, order_result, product_result, registrations_of
from settle.auctions.records import Auction
from settle.core.errors import Code, Problem, refusal
from settle.core.messages import Amount, say
from settle.core.steps import Step
from settle.core.workspace import Workspace
from settle.inputs.participants import read_participants
from settle.inputs.reader import Reader, Record
from settle.inputs.reading import Reading
from settle.inputs.sources import TableSource
from settle.inputs.unpack import InputFile, open_input
from settle.rulebook.model.inputs import InputName
from settle.rulebook.rulebook import Rulebook


@dataclass(frozen=True, slots=True)
class Session:
    """An auction's results, with the working behind them."""

    auction: Auction
    orders: list[AuctionOrder]
    clearings: dict[str, Uncrossing]
    conventional_price: Decimal
    files: dict[str, InputFile]
    steps: list[Step]


def hold_auction(
    rulebook: Rulebook,
    space: Workspace,
    delivery: date,
    inputs: Mapping[str, TableSource],
    reading: Reading,
) -> Session:
    """`inputs` has the participants and the orders, and may have guarantees and accounts."""
    rules, rule = rulebook.rules, rulebook.rules.auction
    if rule is None:
        raise refusal(
            Code.USAGE,
            say("{rulebook} has no auction.", rulebook=rules.id),
            say("Use a rulebook that has one."),
        )
    rulebook.schedule.calendar().holiday(
        delivery
    )  # Refuses a year that the calendar does not know.
    files = {role: open_input(given, space, role) for role, given in inputs.items()}
    reader = Reader(rulebook, space, reading, opened=files.items())
    participants = read_participants(reader, files["participants"]).all_on(delivery)

    def read(role: InputName, *order: str) -> list[Record]:
        table = reader.read(role, [files[role]], participants)
        return [record for _, record in reader.records(table, *order)]

    hours = listed_products(rule, delivery, rules.timezone)
    # Fetched near to priority order, they lie in memory much as the checks go through them.
    orders = admit(rule, delivery, hours, read("orders", "side", "price"))
    margins = None
    if "accounts" in files:
        margins = Margins(reader, reader.read("accounts", [files["accounts"]], participants))
    posted = read("guarantees") if "guarantees" in files else None

    space.announce(say("Checking the orders"))
    adequacy = Adequacy(rulebook, rule, delivery, participants, margins, posted)
    adequacy.check(orders)
    conventional, steps = adequacy.conventional_price, adequacy.steps

    space.announce(say("Clearing"))
    decimals = rules.inputs["orders"].columns["quantity"].decimals
    clearings = {
        name: clear(
            [o for o in orders if o.product == name and not o.rejection], conventional, decimals
        )
        for name in hours
    }
    steps += [
        rule.products[name].step(say("{name} is cleared", name=name))
        for name, each in clearings.items()
        if each.volume
    ]
    prices = {name: clearing.price for name, clearing in clearings.items()}
    orders.sort(key=attrgetter("id"))
    guarantees = adequacy.guarantees_left(orders, prices)
    overdrawn = [
        Problem(
            Code.OVERDRAWN,
            say(
                "{participant} exceeds its {guarantee} guarantee by {amount}.",
                participant=each.participant,
                guarantee=each.guarantee,
                amount=Amount(-each.after),
            ),
            say("At the clearing price it owes more than was checked. Ask for more cover."),
            warning=True,
        )
        for each in guarantees
        if each.after < 0
    ]
    auction = Auction(
        rulebook=rules.id,
        delivery=delivery,
        currency=rules.currency,
        products=tuple(
            product_result(name, hours[name], clearing) for name, clearing in clearings.items()
        ),
        skipped=tuple(adequacy.skipped),
        results=tuple(order_result(order, prices.get(order.product)) for order in orders),
        registrations=tuple(sorted(registrations_of(orders), key=lambda each: each.account)),
        margins=tuple(margins_left(margins, orders)) if margins else (),
        guarantees=guarantees,
        warnings=(*rulebook.warnings, *reader.warnings, *overdrawn),
        settings={
            n: (value, rulebook.overridden.get(n, "")) for n, value in rulebook.settings.items()
        },
    )
    return Session(auction, orders, clearings, conventional, files, steps)
