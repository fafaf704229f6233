"""Which days are working days, and why the others are not."""

from collections.abc import Sequence
from datetime import date, timedelta
from functools import cache

import holidays
from dateutil.easter import easter

from settle.core.errors import Code, refusal, suggest
from settle.core.messages import reworded, say
from settle.rulebook.dates.yearly import parse_yearly
from settle.rulebook.model.rule import WEEKDAYS
from settle.rulebook.model.timing import CalendarRule


class Calendar:
    """The working days of one calendar, which may build on others."""

    def __init__(
        self, rule: CalendarRule, base: "Calendar | None", members: Sequence["Calendar"] = ()
    ) -> None:
        self.rule = rule
        self._base = base
        self._members = members
        self._known: dict[date, str | None] = {}
        self._public = _public_holidays(rule)
        self._yearly = [
            (parse_yearly(day, rule.node.entries["yearly"].entries[day].at), name)
            for day, name in rule.yearly.items()
        ]
        self.years: range = range(rule.first_year, rule.last_year + 1)
        for other in filter(None, [base, *members]):
            stop = min(self.years.stop, other.years.stop)
            self.years = range(max(self.years.start, other.years.start), stop)

    def holiday(self, day: date) -> str | None:
        """The name of the holiday on a day, if there is one."""
        if day not in self._known:
            self._known[day] = self._look_up(day)
        return self._known[day]

    def _look_up(self, day: date) -> str | None:
        rule = self.rule
        if day.year not in self.years:
            raise refusal(
                Code.NO_SUCH_DAY,
                say(
                    "{day} is outside the years that the calendar {name} knows, {first} to {last}.",
                    day=day,
                    name=rule.name,
                    first=str(self.years.start),
                    last=str(self.years.stop - 1),
                ),
                say("Check the date, or widen first_year and last_year."),
                rule.place(),
            )
        if day in rule.remove:
            return None
        if day in rule.add:
            return rule.add[day] or say("a holiday")
        for name, offset in rule.easter.items():
            if day == easter(day.year) + timedelta(offset):
                return name
        for yearly, name in self._yearly:
            if yearly.is_on(day):
                return name or say("a holiday")
        others = [self._base, *(self._members if self._members_close(day) else ())]
        names = (other.holiday(day) for other in others if other)
        return self._public_holiday(day) or next(filter(None, names), None)

    def _public_holiday(self, day: date) -> str | None:
        """By its English name, and by the one that it has in its own country."""
        name, public = self._public.get(day), self._public
        if not (name and public.default_language):
            return name
        local = _holidays_of(public.country, public.subdiv, public.default_language).get(day)
        return reworded(name, **{public.default_language[:2]: local, "en": name})

    def _members_close(self, day: date) -> bool:
        closed = [not member.is_working(day) for member in self._members]
        return all(closed) if self.rule.closed_when_all else any(closed)

    def _is_weekend(self, day: date) -> bool:
        off = [member._is_weekend(day) for member in self._members]
        is_theirs = all(off) if self.rule.closed_when_all else any(off)
        is_off = is_theirs or WEEKDAYS[day.weekday()] in self.rule.days_off
        return is_off and day not in self.rule.remove

    def is_working(self, day: date) -> bool:
        return self.holiday(day) is None and not self._is_weekend(day)

    def count(self, day: date, working_days: int) -> date:
        """The day that is so many working days after `day`, or before it."""
        stride = timedelta(1 if working_days > 0 else -1)
        for _ in range(abs(working_days)):
            day += stride
            while not self.is_working(day):
                day += stride
        return day

    def holidays_between(self, first: date, last: date) -> list[tuple[date, str]]:
        """The holidays, ends included, that fall on what would have been working days."""
        first, last = sorted((first, last))
        return [
            (day, name)
            for day in days_from(first, last)
            if not self._is_weekend(day) and (name := self.holiday(day))
        ]


def days_from(first: date, last: date) -> list[date]:
    return [first + timedelta(offset) for offset in range((last - first).days + 1)]


def _public_holidays(rule: CalendarRule) -> holidays.HolidayBase:
    if not rule.country:
        return holidays.HolidayBase()
    try:
        return _holidays_of(rule.country, rule.region.removeprefix(f"{rule.country}-") or None)
    except (NotImplementedError, TypeError) as error:
        known = holidays.list_supported_countries()
        key, choices = (
            ("region", known[rule.country]) if rule.country in known else ("country", known)
        )
        name = getattr(rule, key)
        raise refusal(
            Code.UNKNOWN_NAME,
            say("No public holidays are known for the {key} {name}.", key=key, name=name),
            suggest(name, choices, say("Use its ISO 3166 code, or list the days under 'add'.")),
            rule.place(key),
        ) from error


@cache
def _holidays_of(country: str, region: str | None, language: str = "en_US") -> holidays.HolidayBase:
    known = holidays.country_holidays(country, region)
    # Left to itself, the library names holidays in the language of the machine.
    spoken = language if language in known.supported_languages else known.default_language
    return holidays.country_holidays(country, region, language=spoken)
