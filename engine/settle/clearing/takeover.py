"""The orders of a release that kept none. They are worked out once, and then kept like any."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from settle.clearing.commitments import Order
from settle.clearing.entitlements.books import Givens
from settle.clearing.entitlements.debits import order_debts
from settle.clearing.folding import fold_observations
from settle.clearing.observations.records import Observation
from settle.clearing.past import Past
from settle.clearing.settlements import Settlement
from settle.core.errors import Code, Problem
from settle.core.messages import say, say_counted


@dataclass(frozen=True, slots=True)
class Takeover:
    """The settlements of a ledger of format 1 as they are taken over, and what it had ordered."""

    settlements: list[Settlement]
    orders: list[Order]
    warnings: list[Problem]


def take_over(givens: Givens, past: Past, observations: Sequence[Observation]) -> Takeover:
    """Events from that release's time tell what it paid. With none, it paid all, and ahead."""
    reached, had_defaults = past.reached.day or date.min, past.had_defaults()
    days = [each.event.date for each in observations] if givens.context.events.is_kept else []
    first = min(days, default=date.max)
    is_history = first <= reached or had_defaults
    inherited = {}
    for settlement in (e for e in givens.settlements if e.key in past.reached.inherited):
        is_replayed = is_history and settlement.due >= first
        for terms in settlement.positions:
            # Nothing shows that it knew these events. If it did not, it has paid in full.
            fixed_on = settlement.fixed_on or settlement.key.day
            terms.notice = terms.as_notice(fixed_on, may_be_paid=is_replayed and not had_defaults)
        inherited[settlement.key] = replace(settlement, is_presumed=not is_replayed)

    then = replace(
        givens, settlements=list(inherited.values()), memos={}, reached=None, today=reached
    )
    earlier = [each for each in observations if is_history and each.event.date <= reached]
    folded = fold_observations(then, past, earlier, orders_ahead=True)
    accounts = folded.fold.books.accounts.values()
    for account in accounts:
        order_debts(account, date.min)
    files = folded.desk.likely_files()
    orders = [
        replace(order, files=tuple(file for file, own in files.items() if order in own))
        for account in accounts
        for order in (each.order for each in (*account.debits, *account.payouts))
    ]
    settlements = [inherited.get(each.key, each) for each in givens.settlements]
    warnings = [_taken_as_sent(len(inherited), len(orders))]
    if had_defaults and all(each.is_presumed for each in inherited.values()):
        warnings.append(_history_missing())
    return Takeover(settlements, orders, warnings)


def _taken_as_sent(settlements: int, orders: int) -> Problem:
    message = say_counted(
        "The older ledger did not know what was sent to the bank. It had fixed {count} "
        "settlement, whose payments ({orders}) are taken as sent.",
        "The older ledger did not know what was sent to the bank. It had fixed {count} "
        "settlements, whose payments ({orders}) are taken as sent.",
        count=settlements,
        orders=say_counted("{count} order", "{count} orders", count=orders),
    )
    remedy = say("For one that was not, add a row not_sent with its file's name or reference.")
    return Problem(Code.LEDGER, message, remedy, warning=True)


def _history_missing() -> Problem:
    message = say(
        "The older ledger has invoiced interest or a penalty, and this run has no events from "
        "that time. Every debt is taken as paid, and the funds as unused."
    )
    remedy = say(
        "Put the copy that ends in .format-1 back in the ledger's place, and run again with the "
        "whole history of events."
    )
    return Problem(Code.LEDGER, message, remedy, warning=True)
