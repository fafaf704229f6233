"""Checks of charges, and of the lookups that their formulas read."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from settle.core.errors import Code
from settle.core.messages import say
from settle.expressions.values import Kind
from settle.rulebook.charging import charges_read, totals_read
from settle.rulebook.checks.delay import check_charge_on_late_sums
from settle.rulebook.checks.inputs import require_input
from settle.rulebook.checks.names import Checker, Scope
from settle.rulebook.model.billing import BLANK, LIMITS, TOTAL, Charge
from settle.rulebook.model.totals import PARTICIPANT
from settle.rulebook.vocabulary import DATE, DATES, NUMBER, names_brought

# The types of column by which a sum can be shared apart, or documents can be.
_GROUPING = ("text", "choice", "country", "date", "hour", "interval", "minutes", "yes_no")


def check_charges(checker: Checker) -> None:
    rules = checker.rules
    known = rules.participants.kinds | rules.trades.kinds | DATES
    for lookup in rules.lookups.values():
        for name, formula in lookup.matched.items():
            wanted = Kind(lookup.columns[name].kind.base)
            checker.formula(formula, wanted, Scope(dict(known)))
        known |= {name: column.kind for name, column in lookup.gives.items()}
    for exclusion in rules.out_of_scope.values():
        # It is on no document, so it has no period and no tax point.
        undated = _with_lookups(checker, rules.participants.kinds | rules.trades.kinds, timed=True)
        checker.condition(exclusion.where, Scope(undated))
    for charge in rules.charges.values():
        if charge.is_on_late_sums:
            check_charge_on_late_sums(checker, charge)
            continue
        _check_keys(checker, charge)
        _check_formulas(checker, charge, Scope(known, totals=True))
    _check_circle(checker, "instead_of", {n: c.instead_of for n, c in rules.charges.items()})
    _check_circle(checker, "share", {n: c.totals for n, c in rules.charges.items()})
    if not checker.problems.errors:
        reads = {n: charges_read(checker.rulebook, c) for n, c in rules.charges.items()}
        _check_circle(checker, "amount", reads)


def _with_lookups(checker: Checker, known: Mapping[str, Kind], timed: bool) -> dict[str, Kind]:
    """These names, and those of the lookups whose keys they can give."""
    kinds = dict(known)
    for lookup in checker.rules.lookups.values():
        names = [name for formula in lookup.matched.values() for name in formula.names]
        if checker.rulebook.leaves(names) <= kinds.keys() and (
            timed or not lookup.is_keyed_by_time
        ):
            kinds |= {name: column.kind for name, column in lookup.gives.items()}
    return kinds


def looked_up_kinds(checker: Checker) -> dict[str, Kind]:
    lookups = checker.rules.lookups.values()
    return {name: column.kind for lookup in lookups for name, column in lookup.gives.items()}


def grouping_columns(checker: Checker) -> list[str]:
    trades = checker.rules.trades
    return [n for n, c in trades.columns.items() if c.type in _GROUPING and n != trades.key]


def _check_keys(checker: Checker, charge: Charge) -> None:
    rules, on_trades = checker.rules, charge.from_ == "trades"
    if charge.from_ == "documents":
        checker.only_with(charge, ["document", *LIMITS], False, say("another 'from'"))
    else:
        checker.exists(charge.goes_on, rules.documents, say("document"), charge.place("document"))
    checker.one_of(charge, ["amount", "volume"] if on_trades else ["amount"])
    checker.only_with(charge, ["volume", "instead_of"], on_trades, "'from: trades'")
    checker.only_with(charge, ["rate", "bands", "share"], bool(charge.volume), "volume")
    checker.only_with(charge, ["claims_trades"], bool(charge.volume or charge.apart), "volume")
    if charge.volume:
        checker.one_of(charge, ["rate", "bands", "share"])
    checker.only_with(charge, ["yearly_rate", "days_in_year"], False, "'from: late_payments'")
    checker.only_with(charge, ["grace"], False, "'from: overdue_debts'")
    checker.only_with(charge, ["remainder"], bool(charge.share), "share")
    checker.only_with(charge, ["for_each", "within"], on_trades, "'from: trades'")
    checker.one_of(charge, ["for_each", "within"], required=False)
    on_participants = charge.from_ == "participants"
    checker.only_with(charge, ["dated", "every_months"], on_participants, "'from: participants'")
    if on_participants:
        checker.only_with(charge, ["every_months"], bool(charge.dated), "dated")
        checker.names(charge, "dated", rules.participants.of_type("date"), say("date column"))
    if charge.bands and sum(band.up_to is None for band in charge.bands.values()) != 1:
        message = say("Exactly one band must be open, to take the volume above the others.")
        remedy = say("Leave 'up_to' out of the last band only.")
        checker.problems.error(Code.CONFLICTING_KEYS, message, remedy, charge.place("bands"))
    texts = [*rules.trades.of_type("text"), *rules.trades.of_type("choice")]
    if charge.per_trade:
        texts.remove(rules.trades.key)
    for name, text in charge.shows.items():
        numbers = rules.trades.of_type("number") if text == BLANK else []
        checker.exists(name, [*texts, *numbers], say("column of text"), charge.place("shows"))
    of_trades = [name for name, other in rules.charges.items() if other.from_ == "trades"]
    for name in sorted(charge.instead_of):
        checker.exists(name, of_trades, say("charge on trades"), charge.place("instead_of"))
    for name in charge.apart:
        what = say("column to share by") if charge.share else say("column to go by")
        at = charge.place("within" if charge.within else "for_each")
        checker.exists(name, grouping_columns(checker), what, at)


def _check_formulas(checker: Checker, charge: Charge, of_each_trade: Scope) -> None:
    rules = checker.rules
    own = _with_lookups(checker, checker.of_participant().known, False)
    apart = {name: kind for name, kind in rules.trades.kinds.items() if name in charge.apart}
    of_participant = Scope(own, totals=True)
    if charge.from_ == "events" and not require_input(checker, "events", charge):
        return
    brought = names_brought(rules).get(charge.from_, apart)
    scope = Scope(_with_lookups(checker, {**own, **brought}, False), totals=True)
    if charge.per_trade:
        scope = of_each_trade
    if charge.from_ == "trades":
        checker.condition(charge.where, of_each_trade)
        _check_claim(checker, charge)
    else:
        # An event is put in its period before any total is known.
        checker.condition(charge.where, replace(scope, totals=charge.from_ != "events"))
    checker.number(charge.amount, scope)
    checker.vat(charge, scope)
    checker.number(charge.volume, of_each_trade)
    checker.number(charge.rate, scope)
    for band in charge.bands.values():
        checker.number(band.rate, scope)
        checker.number(band.up_to, scope)
    for key in LIMITS:
        checker.number(getattr(charge, key), of_participant)
    if charge.share:
        known = {**DATES, rules.trades.date: DATE, **looked_up_kinds(checker)}
        known |= apart
        known |= {name + TOTAL: NUMBER for name in charge.totals}
        checker.number(charge.share, Scope(known, totals=True))
        _check_common(checker, charge)
        for name in charge.totals:
            if checker.exists(name, rules.charges, say("charge"), charge.place("share")):
                _check_total(checker, charge, rules.charges[name])


def _check_claim(checker: Checker, charge: Charge) -> None:
    """Which trades a charge has is settled before there are any lines."""
    for total in totals_read(checker.rulebook, [charge.where] if charge.where else []):
        if not total.is_of_trades:
            message = say("{name} cannot be used here.", name=total.name)
            remedy = say("Test a total of lines in 'amount' or 'rate', with 'if'.")
            checker.problems.error(Code.WRONG_TYPE, message, remedy, charge.place("where"))


def _check_common(checker: Checker, charge: Charge) -> None:
    """A sum that is shared out is no one participant's."""
    rules = checker.rules
    for name in checker.rulebook.leaves(charge.share.names if charge.share else ()):
        if name in rules.totals and PARTICIPANT in rules.totals[name].by:
            message = say("{name} cannot be used here.", name=name)
            remedy = say("A sum to share needs a total with 'by: everyone'.")
            checker.problems.error(Code.WRONG_TYPE, message, remedy, charge.place("share"))


def _check_total(checker: Checker, charge: Charge, source: Charge) -> None:
    rules, at = checker.rules, charge.place("share")
    documents = [rules.documents.get(each.goes_on) for each in (source, charge)]
    kinds = [rules.period_of(document) for document in documents if document]
    if len(set(kinds)) > 1:
        message = say(
            "{source} goes by {theirs}, and {name} by {own}.",
            source=source.name,
            theirs=kinds[0],
            name=charge.name,
            own=kinds[1],
        )
        remedy = say(
            "Put {name} on a document with 'period: {kind}'.", name=charge.name, kind=kinds[0]
        )
        checker.problems.error(Code.CONFLICTING_KEYS, message, remedy, at)
    is_fine = source.per_trade or (source.share and {*charge.apart} <= {*source.apart})
    if charge.apart and (source.is_limited or not is_fine):
        message = say("{name} has a total only for the whole period.", name=source.name)
        remedy = say("Leave out 'within', or share a charge on each trade that has no limit.")
        checker.problems.error(Code.CONFLICTING_KEYS, message, remedy, at)


def _check_circle(checker: Checker, key: str, needs: Mapping[str, Iterable[str]]) -> None:
    try:
        TopologicalSorter({name: sorted(each) for name, each in needs.items()}).prepare()
    except CycleError as error:
        circle: list[str] = error.args[1]
        at = checker.likeliest(*(checker.rules.charges[name].place(key) for name in circle))
        message = say(
            "These charges go round in a circle: {names}.", names=" → ".join(reversed(circle))
        )
        checker.problems.error(
            Code.CIRCULAR, message, say("Change '{key}' in one of them.", key=key), at
        )
