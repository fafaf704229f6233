"""Checks of the auction."""

from settle.core.errors import Code
from settle.core.messages import say
from settle.rulebook.checks.inputs import require_input
from settle.rulebook.checks.names import Checker, Scope
from settle.rulebook.model.auction import AdequacyCheck, AuctionRule
from settle.rulebook.vocabulary import DATE, DATES, ORDER


def check_auction(checker: Checker, auction: AuctionRule) -> None:
    rules, error = checker.rules, checker.problems.error
    if not require_input(checker, "orders", auction):
        return
    orders = rules.inputs["orders"]
    checker.names(auction, "buying", orders.columns["side"].values, say("side"))
    checker.number(auction.conventional_price, Scope(DATES))
    for product in auction.products.values():
        if product.from_ and product.until and product.from_ >= product.until:
            error(
                Code.WRONG_TYPE,
                say("Delivery ends before it starts."),
                say("Swap them."),
                product.place(),
            )
    if sorted(auction.check_order) != sorted(auction.checks):
        remedy = say("List each of these once: {names}.", names=", ".join(auction.checks))
        at = auction.place("check_order")
        error(Code.MISSING_KEY, say("check_order must order the checks."), remedy, at)
        return
    placed = False
    for name in auction.check_order:
        _check_adequacy(checker, auction.checks[name], placed)
        placed = placed or auction.checks[name].against == "margins"
    scope = Scope({**orders.kinds, **ORDER, "delivery": DATE}, tables=False)
    for name, text in auction.trades.items():
        checker.exists(
            name, rules.trades.columns, say("column of the trades"), auction.place("trades")
        )
        checker.text(text, scope)
    for column in rules.trades.columns.values():
        if column.required and column.name not in auction.trades:
            message = say("The trades that the auction makes have no {name}.", name=column.name)
            error(Code.MISSING_KEY, message, say("Add it."), auction.place("trades"))


def _check_adequacy(checker: Checker, check: AdequacyCheck, placed: bool) -> None:
    inputs = checker.rules.inputs
    on_guarantee = check.against == "guarantee"
    scope = Scope(checker.of_participant(inputs["orders"].kinds, ORDER).known, tables=False)
    checker.condition(check.where, scope)
    checker.only_with(
        check, ["guarantee", "value", "vat", "credit"], on_guarantee, say("a guarantee")
    )
    checker.only_with(
        check, ["on_accounts"], on_guarantee and placed, say("a check after the margins")
    )
    if not on_guarantee and placed:
        message = say("The margins are checked twice.")
        checker.problems.error(
            Code.CONFLICTING_KEYS, message, say("Keep one check."), check.place()
        )
    if not require_input(checker, "guarantees" if on_guarantee else "accounts", check):
        return
    if on_guarantee:
        checker.one_of(check, ["guarantee"])
        checker.one_of(check, ["value"])
        checker.names(check, "guarantee", inputs["guarantees"].of_type("number"), say("guarantee"))
        checker.number(check.value, scope)
        checker.vat(check, checker.of_participant())
        if check.credit:
            checker.condition(check.credit.where, scope)
            checker.vat(check.credit, checker.of_participant())
    if "accounts" in inputs:
        checker.condition(check.on_accounts, Scope(inputs["accounts"].kinds, tables=False))
