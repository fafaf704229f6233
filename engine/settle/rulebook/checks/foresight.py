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
from settle.core.messages import PeriodName, say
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
_NO_USES = ("parameters", "examples", "labels", "translations")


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
            message = say(
                "{name} has no value before {opening}, but these rules hold from "
                "{first}. A run that needs an earlier one will stop.",
                name=name,
                opening=opening.first,
                first=first,
            )
            remedy = say(
                "Give the earlier value as 'before:', or give the revision 'in_force_from:'."
            )
            yield (name, "first"), Problem(Code.DATED_HOLE, message, remedy, opening.rule.place())
        if closing.last < last and name not in awaited and _is_used(era, parameter):
            message = say(
                "{name} has no value after {last}. A run that needs one will stop.",
                name=name,
                last=closing.last,
            )
            remedy = say(
                "Add the value from {day}, or leave out 'until'.", day=closing.last + timedelta(1)
            )
            at = closing.rule.place("until")
            yield (name, "last"), Problem(Code.DATED_HOLE, message, remedy, at)


def _is_used(era: Rulebook, parameter: Parameter) -> bool:
    """Loading has made sure that some era uses it, but that may be another."""
    sections = era.rules.node.entries.items()
    text = str([node.plain() for key, node in sections if key not in _NO_USES])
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
                message = say(
                    "The {key} of {name} is below zero, and so acts as zero.",
                    key=key,
                    name=charge.name,
                )
                remedy = say(
                    "To limit what is paid out, write '{key}: {sum}'.",
                    key=least,
                    sum=str(stated[key]),
                )
            elif stated[key] < stated.get(least, 0):
                message = say(
                    "The {least} of {name}, {minimum}, is above its {key}, {cap}. "
                    "The cap wins, so everyone is charged just that.",
                    least=least,
                    name=charge.name,
                    minimum=stated[least],
                    key=key,
                    cap=stated[key],
                )
                remedy = say("Check that the two are not swapped.")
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
        payments = payouts if is_sale else collections
        who = say("Creditors are paid") if is_sale else say("Debtors pay")
        invoice = document.invoice or document.awaits_invoice
        too_soon = say("{who} before the notification", who=who)
        if invoice:
            too_soon = say("{who} before the invoice", who=who)
        yield from each(kind, invoice or document.notification, payments, too_soon)
        unfixed = say("{who} before their position is fixed", who=who)
        yield from each(kind, netting.notified, payments, unfixed)
        for collection in collections if is_sale else ():
            yield from each(kind, collection, payouts, say("Creditors are paid before debtors"))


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
        say(
            "{meaning}: for {period}, {second} is on {later} and {first} on {earlier}. "
            "So it is in {wrong} of the {tried} periods tried.",
            meaning=order.meaning,
            period=PeriodName(period),
            second=order.later,
            later=later,
            first=order.earlier,
            earlier=earlier,
            wrong=len(wrong),
            tried=len(periods),
        ),
        say(
            "Move one of the two, or count {later} from the other with 'after'.", later=order.later
        ),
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
