"""Checks of VAT codes and documents."""

from decimal import Decimal

from settle.core.errors import Code
from settle.core.messages import Percent, say
from settle.expressions.syntax import Constant
from settle.rulebook.checks.charges import check_charges, grouping_columns, looked_up_kinds
from settle.rulebook.checks.names import Checker, Scope
from settle.rulebook.checks.numbering import check_series
from settle.rulebook.checks.templates import check_template
from settle.rulebook.dates.schedule import PERIOD_END
from settle.rulebook.model.billing import DocumentRule
from settle.rulebook.model.rule import Rule
from settle.rulebook.model.values import VatCode
from settle.rulebook.shorthand import charges_on_debts
from settle.rulebook.vocabulary import DOCUMENT_SUMS, RATE, VAT_RATE_DECIMALS, names_brought


def check_billing(checker: Checker) -> None:
    rules = checker.rules
    for code in rules.vat_codes.values():
        _check_vat_code(checker, code)
    check_charges(checker)
    for charge in rules.charges.values():
        if charge.goes_on in late_charge_documents(checker) and not charge.is_on_late_sums:
            message = say(
                "{name} is a document for interest and penalties, and takes no other charge.",
                name=charge.goes_on,
            )
            remedy = say("Give those a document of their own, with no dates and no netting.")
            checker.problems.error(Code.CONFLICTING_KEYS, message, remedy, charge.place())
    if rules.invoicing:
        checker.number(rules.invoicing.lines_per_document, Scope({}))
        groups = [*rules.trades.of_type("choice"), *rules.trades.of_type("text")]
        for name in rules.subtotals_by:
            checker.exists(
                name, groups, say("column of text"), rules.invoicing.place("subtotals_by")
            )
        scope = checker.of_participant(names_brought(rules)["documents"], DOCUMENT_SUMS)
        scope = Scope({name: kind for name, kind in scope.known.items() if name != "amount"})
        for part in rules.invoicing.paid_elsewhere.values():
            checker.condition(part.where, scope)
            checker.number(part.amount, scope)
        check_series(checker, list(rules.invoicing.series.values()))
    for document in rules.documents.values():
        _check_document(checker, document)
    # Documents that give a template the same fields need only one check of it between them.
    users = {(each.template, frozenset(each.fields)): each for each in rules.documents.values()}
    for document in users.values():
        check_template(checker, document)


def late_charge_documents(checker: Checker) -> set[str]:
    """The documents that are dated and settled as their charges arise."""
    rules = checker.rules
    charges = [each for own in rules.defaults.values() for each in charges_on_debts(rules, own)]
    return {each.goes_on for each in (*charges, *rules.charges.values()) if each.is_on_late_sums}


def _check_vat_code(checker: Checker, code: VatCode) -> None:
    checker.rate(
        code.rate, checker.of_participant(checker.rules.trades.kinds, looked_up_kinds(checker))
    )
    checker.text(code.text, checker.of_participant({"rate": RATE}))
    rates: list[tuple[object, Rule]] = []
    if isinstance(code.rate.term, Constant) and code.rate.term.rate:
        rates.append((code.rate.term.value, code))
    if (parameter := checker.rulebook.parameters.get(code.rate.text)) and parameter.kind.rate:
        rates += [(span.value, span.rule) for span in parameter.spans]
    for rate, rule in rates:
        if isinstance(rate, Decimal) and not (
            0 <= rate <= 1 and rate == round(rate, VAT_RATE_DECIMALS)
        ):
            message = say("{rate} cannot be a VAT rate.", rate=Percent(rate))
            remedy = say("Give one from 0% to 100%, with at most 4 decimals.")
            checker.problems.error(Code.WRONG_TYPE, message, remedy, rule.place("value"))


def _check_document(checker: Checker, document: DocumentRule) -> None:
    rules = checker.rules
    for text in document.fields.values():
        checker.text(text, checker.of_participant())
    checker.names(document, "template", checker.rulebook.templates, say("template"))
    if document.name in late_charge_documents(checker):
        dated = ["period", "notification", "invoice", "gathered", "tax_point", "netting"]
        dated += ["self_billed", "one_for_each"]
        checker.only_with(document, dated, False, say("documents outside the default procedure"))
    elif checker.exists(
        rules.period_of(document), rules.periods, say("period"), document.place("period")
    ):
        _check_dates(checker, document)
        _check_issuing(checker, document)


def _check_issuing(checker: Checker, document: DocumentRule) -> None:
    is_invoiced = bool(document.invoice or document.gathered)
    if document.self_billed:
        is_sale = document.owed_by == "operator"
        checker.only_with(document, ["self_billed"], is_sale, "'owed_by: operator'")
        checker.one_of(document, ["self_billed", "awaits_invoice"])
        if is_sale and not is_invoiced:
            message = say(
                "{name} is self-billed, but nothing dates its invoice.", name=document.name
            )
            remedy = say("Add 'invoice:' and the deadline on which the operator issues it.")
            checker.problems.error(Code.MISSING_KEY, message, remedy, document.place("self_billed"))
    if document.if_negative != "invoice":
        checker.only_with(document, ["if_negative"], is_invoiced, "invoice")
    is_split = checker.names(
        document, "one_for_each", grouping_columns(checker), say("column to go by")
    )
    if is_split and document.on_account:
        checker.one_of(document, ["one_for_each", "on_account"])


def _check_dates(checker: Checker, document: DocumentRule) -> None:
    rules, kinds = checker.rules, [checker.rules.period_of(document)]
    checker.one_of(document, ["netting"])
    checker.one_of(document, ["tax_point"])
    checker.names(document, "netting", rules.netting, say("netting"))
    checker.one_of(document, ["invoice", "gathered"], required=False)
    if not document.invoice:
        checker.one_of(document, ["notification"])
    is_sale = document.owed_by == "operator"
    checker.only_with(document, ["awaits_invoice"], is_sale, "'owed_by: operator'")
    if document.on_account:
        checker.only_with(document, ["on_account"], bool(document.invoice), "invoice")
    for key in ("notification", "invoice", "tax_point"):
        checker.names(document, key, {*rules.deadlines, PERIOD_END}, say("deadline"))
        if getattr(document, key) in rules.deadlines:
            checker.deadline(document, key, kinds, events=expected_events(checker))
    checker.deadline(document, "awaits_invoice", kinds)
    if document.gathered:
        checker.names(document.gathered, "period", rules.periods, say("period"))
        if checker.names(document.gathered, "invoice", rules.deadlines, say("deadline")):
            checker.deadline(document.gathered, "invoice", kinds)


def expected_events(checker: Checker) -> set[str]:
    """Events that may date a document, because a run with no events knows when to expect them."""
    deadlines = checker.rules.deadlines.values()
    return {rule.after for rule in deadlines if rule.expected} - {
        rule.after for rule in deadlines if not rule.expected
    }
