"""Checks of netting, default procedures, guarantees and bank details."""

from settle.core.errors import Code
from settle.core.messages import say
from settle.rulebook.checks.billing import expected_events
from settle.rulebook.checks.delay import check_parts, check_pricing
from settle.rulebook.checks.names import Checker, Scope
from settle.rulebook.model import Rules
from settle.rulebook.model.paying import DefaultProcedure, GuaranteeRule, Leg, Netting
from settle.rulebook.shorthand import charges_on_debts
from settle.rulebook.vocabulary import DATE, DATES, PAYMENT, TEXT, EventKind

_UNSUITED = {"collect": ("sepa_credit_transfer",), "pay": ("deposit", "sepa_direct_debit")}


def check_paying(checker: Checker) -> None:
    rules = checker.rules
    for method in rules.methods.values():
        checker.only_with(method, ["refund"], method.kind == "deposit", say("a deposit"))
        if method.kind == "deposit":
            checker.one_of(method, ["refund"])
        if method.format == "cbi":
            is_transfer = method.kind == "sepa_credit_transfer"
            checker.only_with(method, ["format"], is_transfer, "'kind: sepa_credit_transfer'")
            if rules.sepa:
                checker.one_of(rules.sepa, ["cuc"])
        if method.kind.startswith("sepa") and not rules.node.entries.get("sepa"):
            message = say("{name} needs the operator's bank details.", name=method.name)
            checker.problems.error(Code.MISSING_KEY, message, say("Add 'sepa'."), method.place())
    for procedure in rules.defaults.values():
        _check_procedure(checker, procedure)
    for netting in rules.netting.values():
        _check_netting(checker, netting)
    for guarantee in rules.guarantees.values():
        _check_guarantee(checker, guarantee)
    if rules.sepa:
        if rules.currency != "EUR":
            message, at = say("SEPA moves only euros."), rules.place("currency")
            checker.problems.error(
                Code.CONFLICTING_KEYS, message, say("Pay by transfer instead."), at
            )
        for detail in (rules.sepa.iban, rules.sepa.bic, rules.sepa.creditor_id, rules.sepa.cuc):
            checker.formula(detail, TEXT, Scope({}))
        if rules.sepa.mandate_test:
            checker.number(rules.sepa.mandate_test.amount, Scope(DATES))


def _check_netting(checker: Checker, netting: Netting) -> None:
    rules = checker.rules
    documents = [each for each in rules.documents.values() if each.netting == netting.name]
    corrected = (d for d in rules.documents.values() if netting.name in _in_turn(rules, d.netting))
    kinds = {rules.period_of(document) for document in corrected} & rules.periods.keys()
    if len(kinds) > 1 and not netting.cycle:
        message = say(
            "{name} nets periods of different kinds: {names}.",
            name=netting.name,
            names=", ".join(sorted(kinds)),
        )
        remedy = say("Name under 'cycle' the deadline that brings them together.")
        checker.problems.error(Code.MISSING_KEY, message, remedy, netting.place())
    arrival = {EventKind.INVOICE_RECEIVED}
    awaits = any(document.awaits_invoice for document in documents)
    expected = expected_events(checker)
    _check_leg(checker, netting.collect, kinds, expected)
    _check_leg(checker, netting.pay, kinds, expected | arrival if awaits else expected)
    for key in ("notified", "cycle"):
        if checker.names(netting, key, rules.deadlines, say("deadline")):
            checker.deadline(netting, key, kinds)
    if awaits:
        checker.one_of(netting, ["late_invoice"])
    if netting.late_invoice:
        checker.deadline(netting.late_invoice, "paid_on", kinds, events=arrival)
    if checker.names(netting, "default", rules.defaults, say("default procedure")):
        procedure = rules.defaults[netting.default]
        checker.deadline(procedure, "later_payout", kinds, events=rules.event_kinds)
        for each in procedure.rounds.values():
            for key in ("paid_on", "received_by"):
                if checker.names(each, key, rules.deadlines, say("deadline")):
                    checker.deadline(each, key, kinds)
    checker.formula(netting.through, TEXT, checker.of_participant())
    checker.number(netting.carry_below, checker.of_participant())
    is_named = checker.names(netting, "corrections", rules.netting, say("netting"))
    if is_named and netting.name in _in_turn(rules, netting.corrections):
        message = say("The corrections of {name} come back to it.", name=netting.name)
        remedy = say("Leave 'corrections' out of the last netting.")
        checker.problems.error(Code.CIRCULAR, message, remedy, netting.place("corrections"))
    if checker.names(netting, "net_with", rules.netting, say("netting")):
        _check_partner(checker, netting, rules.netting[netting.net_with])


def _in_turn(rules: Rules, name: str) -> list[str]:
    """A netting, and those that take its corrections one after another."""
    found: list[str] = []
    while name in rules.netting and name not in found:
        found.append(name)
        name = rules.netting[name].corrections
    return found


def _check_partner(checker: Checker, netting: Netting, partner: Netting) -> None:
    error, at = checker.problems.error, netting.place("net_with")
    if partner.net_with:
        message = say(
            "{name} is itself netted with {net_with}.", name=partner.name, net_with=partner.net_with
        )
        error(Code.CONFLICTING_KEYS, message, say("Have them all name the same netting."), at)
    # One position has one way of being paid, and one procedure.
    for own, other in ((netting.collect, partner.collect), (netting.pay, partner.pay)):
        if own.parts != other.parts:
            message = say(
                "{name} is netted with {other}, but they are paid in different parts.",
                name=netting.name,
                other=partner.name,
            )
            error(Code.CONFLICTING_KEYS, message, say("Give both the same parts."), at)
    for key in ("default", "through", "carry_below"):
        if getattr(netting, key) != getattr(partner, key):
            message = say(
                "{netting} is netted with {name}, but their {key} differs.",
                netting=netting.name,
                name=partner.name,
                key=key,
            )
            wanted = getattr(partner, key)
            remedy = say("Remove '{key}' from {name}.", key=key, name=netting.name)
            if wanted:
                remedy = say(
                    "Write '{key}: {value}' under {name}.",
                    key=key,
                    value=str(wanted),
                    name=netting.name,
                )
            error(Code.CONFLICTING_KEYS, message, remedy, at)


def _check_leg(checker: Checker, leg: Leg, kinds: set[str], events: set[str]) -> None:
    methods = checker.rules.methods
    checker.deadline(leg, "due", kinds, events=events)
    check_parts(checker, leg, kinds, expected_events(checker))
    for name in checker.choice(
        leg, "method", methods, say("method"), checker.of_participant(PAYMENT)
    ):
        if methods[name].kind in _UNSUITED[leg.name]:
            message = say("{name} cannot be used to {leg}.", name=name, leg=leg.name)
            checker.problems.error(
                Code.WRONG_TYPE, message, say("Name another."), leg.place("method")
            )
        checker.deadline(methods[name], "refund", kinds)


def _check_procedure(checker: Checker, procedure: DefaultProcedure) -> None:
    error = checker.problems.error
    if not procedure.rounds:
        error(
            Code.MISSING_KEY, say("There is no round."), say("Add one."), procedure.place("rounds")
        )
    checker.names(procedure, "later_payout", checker.rules.deadlines, say("deadline"))
    charges = charges_on_debts(checker.rules, procedure)
    for charge in (each for each in charges if each.path.startswith(procedure.path)):
        check_pricing(checker, charge)
        checker.names(charge, "document", checker.rules.documents, say("document"))
        if charge.name in checker.rules.charges and checker.rules.charges[charge.name].is_on_debts:
            message = say("There are two late charges called {name}.", name=charge.name)
            remedy = say("Write '{name}: removed' in the procedure.", name=charge.name)
            error(Code.NAME_CLASH, message, remedy, checker.rules.charges[charge.name].place())
    known = {"interest", "penalty", *(each.name for each in charges)}
    for fund in procedure.funds.values():
        checker.number(fund.yearly_cap, Scope(DATES))
        for name in sorted(fund.adds):
            checker.exists(name, known, say("late charge"), fund.place("adds"))
    for key in ("draw", "refund"):
        if sorted(getattr(procedure, key)) != sorted(procedure.funds):
            message = say("{key} must order the funds.", key=key)
            remedy = say("List each of these once: {names}.", names=", ".join(procedure.funds))
            error(Code.MISSING_KEY, message, remedy, procedure.place(key))
    last = procedure.funds.get(procedure.draw[-1]) if procedure.draw else None
    if last and last.yearly_cap:
        message = say("Nothing pays what exceeds the cap of {name}.", name=last.name)
        error(
            Code.MISSING_KEY,
            message,
            say("Draw last on a fund with no cap."),
            procedure.place("draw"),
        )


def _check_guarantee(checker: Checker, guarantee: GuaranteeRule) -> None:
    rules = checker.rules
    charges = {name: charge for name, charge in rules.charges.items() if charge.per_trade}
    kinds = set()
    for name in sorted(guarantee.charges):
        known = checker.exists(
            name, charges, say("charge on each trade"), guarantee.place("charges")
        )
        if known and (document := rules.documents.get(charges[name].goes_on)):
            kinds.add(rules.period_of(document))
    checker.formula(guarantee.from_, DATE, Scope(rules.trades.kinds, tables=False))
    checker.deadline(guarantee, "until", kinds & rules.periods.keys())
