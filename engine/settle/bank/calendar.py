"""The days on which TARGET, the euro's settlement system, is open."""

from datetime import date, timedelta

from dateutil.easter import easter

_CLOSED = ((1, 1), (5, 1), (12, 25), (12, 26))
_GOOD_FRIDAY, _EASTER_MONDAY = -2, 1


def execution_day(day: date) -> date:
    """The first day from `day` on which a SEPA payment can settle."""
    while (
        day.weekday() > 4
        or (day.month, day.day) in _CLOSED
        or (day - easter(day.year)).days in (_GOOD_FRIDAY, _EASTER_MONDAY)
    ):
        day += timedelta(1)
    return day


def first_debit_day(today: date) -> date:
    """The first day for which a debit can still be presented: the bank needs it a day before."""
    return execution_day(execution_day(today) + timedelta(1))


def last_day_to_present(day: date) -> date:
    """The last day on which a debit that is to be collected on `day` can reach the bank."""
    before = execution_day(day) - timedelta(1)
    while execution_day(before) != before:
        before -= timedelta(1)
    return before
