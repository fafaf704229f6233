"""Warnings of what is allowed, but will stop a run or surprise on some day.

They take a look through the calendar, so `check` gives them and loading does not.
"""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import islice

from settle.core.errors import Code, Location, Problem, SettleError
from settle.expressions.evaluate import number
from settle.rulebook.checks.oversights import oversights
from settle.rulebook.dates.periods import Period
from settle.rulebook.facts import Facts
from settle.rulebook.model.billing import LIMITS
from settle.rulebook.model.paying import Netting
from settle.rulebook.parameters import Parameter
from settle.rulebook.rulebook import Rulebook
from settle.rulebook.shorthand import charges_on_debts

# Enough periods to meet Easter and the turn of the year, unless they are days.
_PERIODS_TRIED = 60
_YEARS_TRIED = 2


@dataclass(frozen=True, slots=True)
class _Order:
    """Two deadlines of a kind of period, and what it means if `later` comes first."""

    kind: str
    earlier: str
    later: str
    meaning: str


def foreseen(rulebook: Rulebook) -> list[Problem]:
    """Each is told once, for the first era that has it."""
    found: dict[object, Problem] = {}
    for era in rulebook.eras:
        forgotten = ((each.message, each) for each in oversights(era.rules))
        for subject, problem in (*_holes(era), *_disorders(era), *_idle_limits(era), *forgotten):
            found.setdefault(subject, replace(problem, warning=True))
    return list(found.values())


def _first_day(era: Rulebook) -> date:
    """The first day of delivery for which the rules are meant, as far as they say."""
    calendar = era.schedule.calendar()
    known = date(calendar.years[0], 1, 1) if "first_year" in calendar.rule.node.entries else None
    stated = era.rules.published or known or date.min
    return era.first_day if era.first_day != date.min else stated


def _holes(era: Rulebook) -> Iterator[tuple[object, Problem]]:
    first, last = _first_day(era), min(era.last_day, date(era.schedule.calendar().years[-1], 1, 1))
    # Interest at a rate that is not known yet waits for it, and stops nothing.
    procedures = era.rules.defaults.values()
    rates = (c.yearly_rate for each in procedures for c in charges_on_debts(era.rules, each))
    awaited = {name for rate in rates if rate for name in rate.names}
    for name, parameter in era.parameters.items():
        opening, closing = parameter.spans[0], parameter.spans[-1]
        if date.min < first < opening.first and _is_used(era, parameter):
            message = (
                f"{name} has no value before {opening.first}, but these rules hold from {first}. "
                "A run that needs an earlier one will stop."
            )
            remedy = "Give the earlier value as 'before:', or give the revision 'in_force_from:'."
            yield (name, "first"), Problem(Code.DATED_HOLE, message, remedy, opening.rule.place())
        if closing.last < last and name not in awaited and _is_used(era, parameter):
            message = f"{name} has no value after {closing.last}. A run that needs one will stop."
            remedy = f"Add the value from {closing.last + timedelta(1)}, or leave out 'until'."
            at = closing.rule.place("until")
            yield (name, "last"), Problem(Code.DATED_HOLE, message, remedy, at)


def _is_used(era: Rulebook, parameter: Parameter) -> bool:
    """Loading has made sure that some era uses it, but that may be another."""
    sections = era.rules.node.entries.items()
    text = str([node.plain() for key, node in sections if key not in ("parameters", "examples")])
    return not era.succession or parameter.rule.name in re.findall(r"\w+", text)


def _idle_limits(era: Rulebook) -> Iterator[tuple[object, Problem]]:
    """Limits that are the same for everyone, and cannot do what they say."""
    for charge in era.rules.charges.values():
        stated = {}
        for key in LIMITS:
            if (formula := getattr(charge, key)) and not era.leaves(formula.names):
                with suppress(SettleError):  # A parameter may wait for --set.
                    stated[key] = number(formula, Facts(era))
        for key in sorted(stated.keys() & {"cap", "yearly_cap"}):
            least = key.replace("cap", "minimum")
            if stated[key] < 0:
                message = f"The {key} of {charge.name} is below zero, and so acts as zero."
                remedy = f"To limit what is paid out, write '{least}: {stated[key]}'."
            elif stated[key] < stated.get(least, 0):
                message = (
                    f"The {least} of {charge.name}, {stated[least]}, is above its {key}, "
                    f"{stated[key]}. The cap wins, so everyone is charged just that."
                )
                remedy = "Check that the two are not swapped."
            else:
                continue
            problem = Problem(Code.CONFLICTING_KEYS, message, remedy, charge.place(key))
            yield (charge.name, key), problem


def _disorders(era: Rulebook) -> Iterator[tuple[object, Problem]]:
    orders = [order for netting in era.rules.netting.values() for order in _orders(era, netting)]
    for order in dict.fromkeys(orders):
        try:
            if problem := _disorder(era, order):
                yield (order.earlier, order.later), problem
        except SettleError as error:
            yield from ((each.at, each) for each in error.problems)


def _orders(era: Rulebook, netting: Netting) -> Iterator[_Order]:
    rules = era.rules
    # A deposit is there before the trades are made, so drawing on it needs no invoice.
    is_prepaid = all(
        rules.methods[name].kind == "deposit" for name in era.outcomes(netting.collect.method)
    )
    collections = () if is_prepaid else era.outcomes(netting.collect.due)
    payouts = era.outcomes(netting.pay.due)

    def each(kind: str, first: str, then: Iterable[str], meaning: str) -> Iterator[_Order]:
        for earlier in era.outcomes(first) if first else ():
            yield from (_Order(kind, earlier, later, meaning) for later in then)

    for document in rules.documents.values():
        if document.netting != netting.name:
            continue
        kind, is_sale = rules.period_of(document), document.owed_by == "operator"
        payments, who = (payouts, "Creditors are paid") if is_sale else (collections, "Debtors pay")
        invoice = document.invoice or document.awaits_invoice
        paper = "invoice" if invoice else "notification"
        yield from each(
            kind, invoice or document.notification, payments, f"{who} before the {paper}"
        )
        yield from each(kind, netting.notified, payments, f"{who} before their position is fixed")
        for collection in collections if is_sale else ():
            yield from each(kind, collection, payouts, "Creditors are paid before debtors")


def _disorder(era: Rulebook, order: _Order) -> Problem | None:
    schedule, names = era.schedule, (order.earlier, order.later)
    chains = [[*_chain(era, name)] for name in names]
    roots = [era.rules.deadlines[chain[-1]] for chain in chains if chain]
    if any(root.after and not root.expected for root in roots):
        return None
    periods = _periods(era, order.kind)
    for rule in (era.rules.deadlines[name] for chain in chains for name in chain):
        if not rule.has_move:
            periods = [period for period in periods if period.label in rule.dates]
    days = [[schedule.deadline(name, period).date for name in names] for period in periods]
    wrong = [
        (period, *pair) for period, pair in zip(periods, days, strict=True) if pair[1] < pair[0]
    ]
    # A day that is borrowed from another cycle jumps with that cycle. The run warns when it does.
    is_borrowed = any(order.kind in root.joined_by for root in roots)
    if len(wrong) <= (len(periods) // 2 if is_borrowed else 0):
        return None
    period, earlier, later = wrong[0]
    return Problem(
        Code.PAYMENT_ORDER,
        f"{order.meaning}: for {period}, {order.later} is on {later} and {order.earlier} on "
        f"{earlier}. So it is in {len(wrong)} of the {len(periods)} periods tried.",
        f"Move one of the two, or count {order.later} from the other with 'after'.",
        _newest(era, [*chains[1], *chains[0]]),
    )


def _chain(era: Rulebook, name: str) -> Iterator[str]:
    """A deadline, and those from which it is counted."""
    while name in era.rules.deadlines:
        yield name
        name = era.rules.deadlines[name].after


def _periods(era: Rulebook, kind: str) -> list[Period]:
    years = era.schedule.calendar().years
    first = max(_first_day(era), date(years[0], 1, 1))
    last = min(era.last_day, first + timedelta(366 * _YEARS_TRIED), date(years[-1] - 1, 1, 1))
    return list(islice(era.schedule.periods_starting(kind, first, last), _PERIODS_TRIED))


def _newest(era: Rulebook, deadlines: list[str]) -> Location:
    """Of the lines behind some deadlines, the first in the latest revision that has one."""
    rank = {source.name: index for index, source in enumerate(era.sources)}
    places = [era.rules.deadlines[name].place() for name in deadlines]
    places += [netting.place() for netting in era.rules.netting.values()]
    return min(places, key=lambda at: rank.get(at.name, 0))
