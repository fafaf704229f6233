"""Checks of charges on late sums, and of payments in parts."""

from collections.abc import Collection

from settle.core.messages import say
from settle.rulebook.checks.names import Checker
from settle.rulebook.checks.timing import check_move
from settle.rulebook.model.billing import Charge
from settle.rulebook.model.paying import NEXT_POSITION, Leg
from settle.rulebook.vocabulary import PAYMENT, EventKind, names_brought

_OF_LINES = (
    *("volume", "bands", "share", "remainder", "for_each", "within", "instead_of", "shows"),
    *("yearly_minimum", "yearly_cap", "claims_trades", "every_months"),
)


def check_charge_on_late_sums(checker: Checker, charge: Charge) -> None:
    rules = checker.rules
    checker.only_with(charge, _OF_LINES, False, "'from: trades'")
    checker.one_of(charge, ["rate", "yearly_rate"], required=not charge.amount)
    checker.only_with(charge, ["days_in_year"], bool(charge.yearly_rate), "yearly_rate")
    is_overdue = charge.from_ == "overdue_debts"
    checker.only_with(charge, ["dated", "grace"], is_overdue, "'from: overdue_debts'")
    checker.one_of(charge, ["dated", "grace"], required=False)
    checker.names(charge, "dated", [EventKind.GUARANTEE_REQUESTED], say("event to wait for"))
    if charge.grace:
        check_move(checker, charge.grace)
    checker.exists(charge.goes_on, rules.documents, say("document"), charge.place("document"))
    check_pricing(checker, charge)


def check_pricing(checker: Checker, charge: Charge) -> None:
    scope = checker.of_participant(names_brought(checker.rules)[charge.from_])
    checker.condition(charge.where, scope)
    for formula in (charge.amount, charge.minimum, charge.cap):
        checker.number(formula, scope)
    for rate in filter(None, (charge.rate, charge.yearly_rate)):
        checker.rate(rate, scope)
    checker.vat(charge, scope if charge.from_ == "corrections" else checker.of_participant())


def check_parts(checker: Checker, leg: Leg, kinds: set[str], events: Collection[str]) -> None:
    scope = checker.of_participant(PAYMENT)
    for part in leg.parts.values():
        checker.condition(part.where, scope)
        checker.number(part.amount, scope)
        if not part.later:
            checker.one_of(part, ["due", "later"])
        if part.due == NEXT_POSITION:
            checker.only_with(part, ["later"], False, say("a deadline in 'due'"))
        else:
            checker.deadline(part, "due", kinds, events=events)
        if part.later:
            check_move(checker, part.later)
