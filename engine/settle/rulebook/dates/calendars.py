"""Which days are working days, and why the others are not."""

from datetime import date, timedelta

import holidays
from dateutil.easter import easter

from settle.core.errors import Code, refusal, suggest
from settle.rulebook.model.rule import WEEKDAYS
from settle.rulebook.model.timing import CalendarRule


class Calendar:
    def __init__(self, rule: CalendarRule, base: "Calendar | None") -> None:
        self.rule = rule
        self._base = base
        self._known: dict[date, str | None] = {}
        self._public = _public_holidays(rule)
        self.years: range = range(rule.first_year, rule.last_year + 1)
        if base:
            stop = min(self.years.stop, base.years.stop)
            self.years = range(max(self.years.start, base.years.start), stop)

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
                f"{day} is outside the years that the calendar {rule.name} knows, "
                f"{self.years.start} to {self.years.stop - 1}.",
                "Check the date, or widen first_year and last_year.",
                rule.place(),
            )
        if day in rule.remove:
            return None
        if day in rule.add:
            return rule.add[day] or "a holiday"
        for name, offset in rule.easter.items():
            if day == easter(day.year) + timedelta(offset):
                return name
        return self._public.get(day) or (self._base.holiday(day) if self._base else None)

    def is_working(self, day: date) -> bool:
        is_weekend = WEEKDAYS[day.weekday()] in self.rule.weekend and day not in self.rule.remove
        return self.holiday(day) is None and not is_weekend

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
            if WEEKDAYS[day.weekday()] not in self.rule.weekend and (name := self.holiday(day))
        ]


def days_from(first: date, last: date) -> list[date]:
    return [first + timedelta(offset) for offset in range((last - first).days + 1)]


def _public_holidays(rule: CalendarRule) -> holidays.HolidayBase:
    if not rule.country:
        return holidays.HolidayBase()
    try:
        region = rule.region.removeprefix(f"{rule.country}-") or None
        country = holidays.country_holidays(rule.country, region)
        # Left to itself, the library names holidays in the language of the machine.
        language = "en_US" if "en_US" in country.supported_languages else country.default_language
        return holidays.country_holidays(rule.country, region, language=language)
    except (NotImplementedError, TypeError) as error:
        known = holidays.list_supported_countries()
        key, choices = (
            ("region", known[rule.country]) if rule.country in known else ("country", known)
        )
        name = getattr(rule, key)
        raise refusal(
            Code.UNKNOWN_NAME,
            f"No public holidays are known for the {key} {name}.",
            suggest(name, choices, "Use its ISO 3166 code, or list the days under 'add'."),
            rule.place(key),
        ) from error
