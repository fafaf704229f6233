"""Arithmetic on dates, in Python and in SQL."""

from calendar import monthrange
from collections.abc import Callable
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

UNITS = {word: f"{unit}s" for unit in ("day", "month", "year") for word in (unit, f"{unit}s")}


class DateFunction(NamedTuple):
    """One function in both evaluators. `sql` has a place for each operand."""

    apply: Callable[..., Any]
    sql: str


def month_end(day: date) -> date:
    return day.replace(day=monthrange(day.year, day.month)[1])


def add_months(day: date, months: int) -> date:
    """A month that is too short gives its last day."""
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    last = month_end(date(year, month + 1, 1))
    return last.replace(day=min(day.day, last.day))


def _date(year: Decimal, month: Decimal, day: Decimal) -> date:
    """As in a spreadsheet, a 13th month or a 32nd day runs on into the next."""
    return add_months(date(int(year), 1, 1), int(month) - 1) + timedelta(int(day) - 1)


_FIRST, _SECOND, _THIRD = (f"trunc({{{place}}})::INTEGER" for place in range(3))
# Each takes a date and a count.
SHIFTS = {
    "days": DateFunction(lambda day, n: day + timedelta(int(n)), f"({{0}}::DATE + {_SECOND})"),
    "months": DateFunction(
        lambda day, n: add_months(day, int(n)), f"({{0}}::DATE + to_months({_SECOND}))::DATE"
    ),
    "years": DateFunction(
        lambda day, n: add_months(day, 12 * int(n)), f"({{0}}::DATE + to_years({_SECOND}))::DATE"
    ),
}
PARTS = {
    "year": DateFunction(lambda day: Decimal(day.year), "year({0}::DATE)"),
    "month": DateFunction(lambda day: Decimal(day.month), "month({0}::DATE)"),
    "day": DateFunction(lambda day: Decimal(day.day), "day({0}::DATE)"),
    "weekday": DateFunction(lambda day: Decimal(day.isoweekday()), "isodow({0}::DATE)"),
}
DATE_FUNCTIONS = {
    **SHIFTS,
    **PARTS,
    "end_of_month": DateFunction(month_end, "last_day({0}::DATE)"),
    "date": DateFunction(
        _date, f"((make_date({_FIRST}, 1, 1) + to_months({_SECOND} - 1))::DATE + ({_THIRD} - 1))"
    ),
}
