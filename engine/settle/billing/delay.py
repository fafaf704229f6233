"""What a charge on a late sum comes to: interest, a penalty, or the cost of a correction."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from itertools import groupby

from settle.core.errors import Code, Problem, SettleError
from settle.core.messages import Percent, RuleName, joined, say, say_counted
from settle.core.money import ZERO, total
from settle.core.steps import Step
from settle.expressions.evaluate import holds, number
from settle.expressions.values import Value
from settle.rulebook.dates.calendars import days_from
from settle.rulebook.facts import Facts
from settle.rulebook.model.billing import Charge
from settle.rulebook.rulebook import Rulebook

FactsOn = Callable[[date, Mapping[str, Value]], Facts]
Priced = tuple[Decimal, tuple[Step, ...]]

_TITLES = {"interest": say("Interest"), "penalty": say("Penalty")}
_FURTHEST_BACK = timedelta(3660)


@dataclass(frozen=True, slots=True, kw_only=True)
class LateSum:
    """An `amount` of some `netting` that was `due` on one day, and is charged on another."""

    amount: Decimal
    netting: str
    due: date
    day: date
    facts_on: FactsOn

    def facts(self, day: date) -> Facts:
        own: dict[str, Value] = {
            "amount": self.amount,
            "debt.netting": self.netting,
            "debt.due": self.due,
            "debt.days_late": Decimal((day - self.due).days),
        }
        return self.facts_on(day, own)


class RateNotKnownError(SettleError):
    """A dated rate has no value yet for some of the days. Its one problem is a warning."""


def title_of(charge: Charge) -> str:
    return _TITLES.get(charge.name) or RuleName(charge.path)


def price(era: Rulebook, charge: Charge, late: LateSum, limited: bool = True) -> Priced:
    """Unless it is `limited`, the charge's minimum and cap are left out."""
    facts, rounding = late.facts(late.day), era.rules.money
    if not (charge.yearly_rate or holds(charge.where, facts)):
        return ZERO, ()
    base = number(charge.amount, facts) if charge.amount else late.amount
    values = {"what": title_of(charge), "base": base, "rounded": rounding.manner}
    steps: tuple[Step, ...] = ()
    if charge.yearly_rate:
        rates, steps = _daily_rates(era, charge, late)
        if not rates:
            return ZERO, ()
        owed = rounding(base * total(rates) / charge.days_in_year)
        text = say(
            "{what} since {since}: {base} × ({spans}) ÷ {year}, {rounded}, is {owed}",
            since=late.due,
            spans=_spans(rates),
            year=charge.days_in_year,
            owed=owed,
            **values,
        )
    elif charge.rate:
        rate = number(charge.rate, facts)
        owed = rounding(base * rate)
        text = say(
            "{what}: {base} × {rate}, {rounded}, is {owed}", rate=Percent(rate), owed=owed, **values
        )
    else:
        owed = rounding(base)
        text = say(
            "{what} on {sum} is {base}, {rounded}: {owed}", sum=late.amount, owed=owed, **values
        )
    owed, limits = _within_limits(charge, facts, owed) if limited else (owed, [])
    return rounding(owed), (*steps, *facts.steps, charge.step(text), *limits)


def _daily_rates(
    era: Rulebook, charge: Charge, late: LateSum
) -> tuple[list[Decimal], tuple[Step, ...]]:
    assert charge.yearly_rate is not None
    steps: dict[Step, None] = {}
    rates: list[Decimal] = []
    for day in days_from(late.due + timedelta(1), late.day):
        facts = late.facts(day)
        if not holds(charge.where, facts):
            continue
        try:
            rate = number(charge.yearly_rate, facts)
        except SettleError as error:
            raise _not_known(era, charge, late, day, error) from error
        if not rates or rate != rates[-1]:
            steps |= dict.fromkeys(facts.steps)
        rates.append(rate)
    return rates, tuple(steps)


def _spans(rates: Sequence[Decimal]) -> str:
    counts = ((Percent(rate), len(list(days))) for rate, days in groupby(rates))
    spans = (
        say_counted("{rate} × {count} day", "{rate} × {count} days", count=count, rate=rate)
        for rate, count in counts
    )
    return joined(" + ", spans)


def _within_limits(charge: Charge, facts: Facts, owed: Decimal) -> tuple[Decimal, list[Step]]:
    """They bound its size, whichever way it is owed."""
    size, steps = abs(owed), []
    if charge.minimum and size < (least := number(charge.minimum, facts)):
        size = least
        steps.append(charge.step(say("It is raised to its minimum of {sum}", sum=least), "minimum"))
    if charge.cap and size > (most := number(charge.cap, facts)):
        size = most
        steps.append(charge.step(say("It is cut to its cap of {sum}", sum=most), "cap"))
    return (-size if owed < 0 else size), steps


def _not_known(
    era: Rulebook, charge: Charge, late: LateSum, day: date, error: SettleError
) -> SettleError:
    assert charge.yearly_rate is not None
    names = sorted(era.definitions.behind(charge.yearly_rate.names) & era.parameters.keys())
    missing = [n for n in names if era.parameters[n].looked_up_on and not _has_value(late, n, day)]
    if not missing or error.problems[0].code not in (Code.NO_VALUE, Code.DATED_HOLE):
        return error
    name, first = missing[0], day
    # The line to add starts where the known rates end.
    while first > day - _FURTHEST_BACK and not _has_value(late, name, first - timedelta(1)):
        first -= timedelta(1)
    message = say(
        "{name} is not known from {first}, so interest for those days is not invoiced. "
        "It is listed in pending.csv, and everything else is settled.",
        name=name,
        first=first,
    )
    line = f"parameters: {{{name}: {{dated: {{{first}: RATE%}}}}}}"
    remedy = say("When the rate is known, add this line to your revision: {line}", line=line)
    at = era.parameters[name].rule.place()
    return RateNotKnownError(Problem(Code.PENDING, message, remedy, at, warning=True))


def _has_value(late: LateSum, name: str, day: date) -> bool:
    try:
        late.facts(day)(name)
    except SettleError:
        return False
    return True
