"""Italy's working days."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache

DAY = timedelta(1)
WEEK = timedelta(7)
# As (month, day).
HOLIDAYS = {(1, 1), (1, 6), (4, 25), (5, 1), (6, 2), (8, 15), (11, 1), (12, 8), (12, 25), (12, 26)}
EASTER = {
    year: date(year, month, day)
    for year, month, day in [
        *((2011, 4, 24), (2012, 4, 8), (2013, 3, 31), (2014, 4, 20), (2015, 4, 5), (2016, 3, 27)),
        *((2017, 4, 16), (2018, 4, 1), (2025, 4, 20), (2026, 4, 5), (2027, 3, 28)),
    ]
}


def month_of(day, later=0):
    """The first day of the month that is so many months later."""
    year, month = divmod(day.year * 12 + day.month - 1 + later, 12)
    return date(year, month + 1, 1)


def monday_of(day):
    return day - day.weekday() * DAY


def days_from(first, last):
    return [first + count * DAY for count in range((last - first).days + 1)]


def is_good_friday(day):
    return day == EASTER[day.year] - 2 * DAY


@dataclass(frozen=True)
class Calendar:
    """Monday to Friday, less the national holidays and any others."""

    patron_saint: tuple = ()
    closed_on_good_friday: bool = False

    def is_open(self, day):
        easter, in_year = EASTER[day.year], (day.month, day.day)
        return not (
            day.weekday() > 4
            or in_year in HOLIDAYS
            or in_year == self.patron_saint
            or (in_year == (10, 4) and day.year >= 2026)
            or day == easter + DAY
            or (is_good_friday(day) and self.closed_on_good_friday)
        )

    def after(self, day, count):
        while count:
            day += DAY
            if self.is_open(day):
                count -= 1
        return day

    def on_or_after(self, day):
        return self.after(day - DAY, 1)

    def nth(self, count, month):
        return self.after(month - DAY, count)

    def last(self, month):
        return max(filter(self.is_open, days_from(month, month_of(month, 1) - DAY)))


ITALY = Calendar()
SEPA = Calendar(closed_on_good_friday=True)


@cache
def clear_week(monday):
    """The first week from this one with no holiday, and no month that ends in its middle."""
    days = days_from(monday, monday + 4 * DAY)
    month_ends = any((day + DAY).day == 1 for day in days[1:4])
    if month_ends or not all(map(SEPA.is_open, days)):
        return clear_week(monday + WEEK)
    return monday
