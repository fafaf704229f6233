"""Spans of days on which nothing is paid."""

from datetime import date, timedelta

from settle.core.errors import Code, Location, refusal
from settle.core.messages import say
from settle.rulebook.dates.yearly import YearlyDay, parse_yearly
from settle.rulebook.model.timing import PauseRule

_YEAR = 366


class Pause:
    """From one day to another, both included: once, or every year."""

    def __init__(self, rule: PauseRule) -> None:
        self.rule = rule
        self._first = _day(rule.from_, rule.place("from"))
        self._last = _day(rule.to or rule.from_, rule.place("to"))
        first, last = self._first, self._last
        is_reversed = isinstance(first, date) and isinstance(last, date) and last < first
        if is_reversed or type(first) is not type(last):
            message = say("{name} does not run from one day to a later one.", name=rule.name)
            remedy = say("Write both days like '24 December', or both like 2030-12-24.")
            raise refusal(Code.WRONG_TYPE, message, remedy, rule.place("to"))

    def holds(self, day: date) -> bool:
        first, last = self._first, self._last
        if isinstance(first, date) and isinstance(last, date):
            return first <= day <= last
        assert isinstance(first, YearlyDay) and isinstance(last, YearlyDay)
        for earlier in (day - timedelta(back) for back in range(_YEAR)):
            if earlier < day and last.is_on(earlier):
                return False
            if first.is_on(earlier):
                return True
        return False


def _day(text: str, at: Location) -> date | YearlyDay:
    try:
        return date.fromisoformat(text)
    except ValueError:
        return parse_yearly(text, at)
