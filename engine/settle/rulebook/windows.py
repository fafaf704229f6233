"""The days that a named total covers, for the period that is being charged."""

from datetime import date, timedelta

from settle.core.errors import Code, refusal
from settle.core.messages import say
from settle.expressions.evaluate import evaluate
from settle.expressions.syntax import Formula
from settle.rulebook.dates.periods import Period
from settle.rulebook.facts import Facts, dates_of
from settle.rulebook.model.totals import TotalRule
from settle.rulebook.rulebook import Rulebook


def days_covered(era: Rulebook, rule: TotalRule, period: Period) -> tuple[date, date]:
    """The first and the last. A period that a revision cuts counts whole."""
    whole = era.schedule.period(period.kind, period.start)
    eve, new_year = whole.start - timedelta(1), date(whole.end.year, 1, 1)
    first, last = {
        "period": (whole.start, whole.end),
        "year_so_far": (new_year, whole.end),
        "earlier_in_year": (new_year, eve),
        "previous_period": (era.schedule.period(period.kind, eve).start, eve),
        "previous_year": (date(new_year.year - 1, 1, 1), new_year - timedelta(1)),
    }[rule.over]
    facts = Facts(era, dates_of(whole, whole.end), {era.rules.trades.date: whole.end})

    def day_of(formula: Formula | None, usual: date) -> date:
        day = evaluate(formula, facts) if formula else usual
        if not isinstance(day, date):
            message = say("{name} has no first or last day.", name=rule.name)
            raise refusal(
                Code.NO_VALUE, message, say("Give 'since' and 'until' a value."), rule.place()
            )
        return day

    return day_of(rule.since, first), day_of(rule.until, last)
