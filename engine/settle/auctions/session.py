"""One auction from its input files to its results, with nothing written."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache
from operator import attrgetter
from typing import cast

from settle.auctions.clearing import Clearing, clear
from settle.auctions.guarantees import GuaranteeCheck, guarantees_left, lookup_for
from settle.auctions.margins import Margins
from settle.auctions.orders import Order, admit, listed_products
from settle.auctions.outcomes import margins_left, order_result, product_result, registrations_of
from settle.auctions.records import Auction
from settle.errors import Code, refusal
from settle.expressions.evaluate import Lookup, holds, number
from settle.files import PathLike
from settle.inputs.participants import read_participants
from settle.inputs.reader import Reader
from settle.inputs.reading import Reading
from settle.inputs.unpack import InputFile, open_input
from settle.money import ZERO
from settle.reasons import Step
from settle.rulebook.book import Book
from settle.rulebook.facts import Facts, on_day
from settle.rulebook.model.auction import AdequacyCheck
from settle.workspace import Workspace


@dataclass(frozen=True, slots=True)
class Session:
    auction: Auction
    orders: list[Order]
    clearings: dict[str, Clearing]
    conventional_price: Decimal
    files: dict[str, InputFile]
    steps: list[Step]


def hold_auction(
    book: Book, space: Workspace, delivery: date, inputs: Mapping[str, PathLike], reading: Reading
) -> Session:
    """`inputs` has the participants and the orders, and may have guarantees and accounts."""
    rules, rule = book.rules, book.rules.auction
    if rule is None:
        raise refusal(Code.USAGE, f"{rules.id} has no auction.", "Use a rulebook that has one.")
    book.schedule.calendar().holiday(delivery)  # Refuses a year that the calendar does not know.
    reader, files = (
        Reader(book, space, reading),
        {role: open_input(path, space) for role, path in inputs.items()},
    )
    participants = read_participants(reader, files["participants"]).records
    # Fetched near to priority order, they lie in memory much as the checks go through them.
    records = reader.records(
        reader.read("orders", [files["orders"]], participants), "side", "price"
    )
    margins, opening = None, {}
    if "accounts" in files:
        margins = Margins(reader, reader.read("accounts", [files["accounts"]], participants))
    if "guarantees" in files:
        posted = [
            each
            for _, each in reader.records(
                reader.read("guarantees", [files["guarantees"]], participants)
            )
        ]
        names = [check.guarantee for check in rule.checks.values() if check.guarantee]
        opening = {
            n: {str(each["participant"]): cast(Decimal, each[n] or ZERO) for each in posted}
            for n in names
        }

    space.announce("Checking the orders")
    known: list[Facts] = [Facts(book, on_day(delivery))]

    @cache
    def facts(participant: str) -> Facts:
        known.append(
            Facts(book, participants[participant], on_day(delivery), {rules.trades.date: delivery})
        )
        return known[-1]

    conventional = number(rule.conventional_price, known[0])
    hours = listed_products(rule, delivery, rules.timezone)
    orders = admit(rule, delivery, hours, (record for _, record in records))
    free = {name: dict(amounts) for name, amounts in opening.items()}
    checks, skipped, steps = [], [], []
    for check in (rule.checks[name] for name in rule.check_order):
        needs = {
            "guarantees": check.against == "guarantee",
            "accounts": check.against == "margins" or check.on_accounts,
        }
        if lacking := [role for role, needed in needs.items() if needed and role not in files]:
            skipped.append(
                f"The {check.name} check is skipped, as no {' or '.join(lacking)} are given."
            )
            continue
        if check.against == "guarantee":
            checks.append(
                GuaranteeCheck(check, free[check.guarantee], margins, facts, rules.rounding)
            )
        trial = checks[-1].reserve if check.against == "guarantee" else cast(Margins, margins).place
        if _apply(check, trial, orders, facts, conventional):
            steps.append(check.step(f"The {check.name} check is made"))

    space.announce("Clearing")
    decimals = rules.inputs["orders"].columns["quantity"].decimals
    clearings = {
        name: clear(
            [o for o in orders if o.product == name and not o.rejection], conventional, decimals
        )
        for name in hours
    }
    steps += [
        rule.products[name].step(f"{name} is cleared")
        for name, each in clearings.items()
        if each.volume
    ]
    prices = {name: clearing.price for name, clearing in clearings.items()}
    orders.sort(key=attrgetter("id"))
    auction = Auction(
        rulebook=rules.id,
        delivery=delivery,
        currency=rules.currency,
        products=tuple(
            product_result(name, hours[name], clearing) for name, clearing in clearings.items()
        ),
        skipped=tuple(skipped),
        results=tuple(order_result(order, prices.get(order.product)) for order in orders),
        registrations=tuple(sorted(registrations_of(orders), key=lambda each: each.account)),
        margins=tuple(margins_left(margins, orders)) if margins else (),
        guarantees=tuple(guarantees_left(checks, opening, prices)),
        warnings=(*book.warnings, *reader.warnings),
    )
    return Session(
        auction,
        orders,
        clearings,
        conventional,
        files,
        [*steps, *(s for f in known for s in f.steps)],
    )


def _apply(
    check: AdequacyCheck,
    trial: Callable[[Order, Decimal], str],
    orders: Sequence[Order],
    facts: Callable[[str], Facts],
    conventional: Decimal,
) -> bool:
    """Try each order that is still in. Returns whether the check concerned any."""
    concerned, where = False, check.where
    is_of_the_order = where is None or {*where.names} <= {"side", "product", "participant"}
    for order in orders:
        if order.rejection:
            continue
        price = conventional if order.price is None else order.price
        lookup: Lookup = order.record.__getitem__
        if not is_of_the_order:
            lookup = lookup_for(
                order, facts(order.participant), order.quantity * order.hours, price
            )
        if holds(where, lookup):
            concerned = True
            if failure := trial(order, price):
                source = f" ({check.ref})" if check.ref else ""
                order.rejection = f"It fails the {check.name} check{source}. {failure}"
    return concerned
