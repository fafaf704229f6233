"""Getting from one day to another, and saying how in words."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, cast

from settle.core.errors import Code, refusal
from settle.core.messages import say
from settle.core.steps import counted, listed, ordinal
from settle.expressions.syntax import Formula
from settle.rulebook.dates.calendars import Calendar, days_from
from settle.rulebook.dates.periods import add_months, monday_of, month_end
from settle.rulebook.model.rule import WEEKDAYS, Weekday
from settle.rulebook.model.timing import DateTest, Move
from settle.rulebook.shapes import keys_of, shape_of

Numbers = Callable[[Formula], Decimal]


def worked_out(move: Move, numbers: Numbers) -> Move:
    """The move with a whole number for each of its formulas."""
    found: dict[str, Any] = {}
    for key, formula in move.formulas.items():
        shape, value = keys_of(Move)[key].shape, numbers(formula)
        bounds = shape.bounds or shape_of(shape.arguments[0]).bounds
        assert bounds is not None
        if value != int(value) or not bounds.lowest <= value <= bounds.highest:
            message = say("'{formula}' comes to {value}.", formula=formula.text, value=value)
            remedy = say(
                "It must be a whole number from {lowest} to {highest}.",
                lowest=bounds.lowest,
                highest=bounds.highest,
            )
            raise refusal(Code.NO_SUCH_DAY, message, remedy, formula.at)
        found[key] = int(value)
    return replace(move, **found) if found else move


def make_move(move: Move, start: date, calendar: Calendar) -> tuple[date, list[tuple[date, str]]]:
    """The day that a worked-out move reaches, and the holidays that it skipped on the way."""
    first = add_months(start.replace(day=1), cast(int, move.month))
    skipped = []
    if move.working_day is not None:
        working = [day for day in days_from(first, month_end(first)) if calendar.is_working(day)]
        place = 0 if move.working_day == "last" else cast(int, move.working_day)
        if len(working) < max(place, 1):
            message = f"{first:%Y-%m} has only {counted(len(working), 'working day')}."
            raise refusal(Code.NO_SUCH_DAY, message, "Use 'working_day: last'.", move.place())
        day = working[place - 1]
        skipped = calendar.holidays_between(
            day, month_end(day) if move.working_day == "last" else first
        )
    elif move.day is not None:
        last = month_end(first)
        day = last if move.day == "last" else first.replace(day=min(cast(int, move.day), last.day))
    elif move.weekday is not None:
        day = monday_of(start) + timedelta(7 * cast(int, move.week) + WEEKDAYS.index(move.weekday))
    elif move.working_days:
        day = calendar.count(start, cast(int, move.working_days))
        skipped = [each for each in calendar.holidays_between(start, day) if each[0] != start]
    else:
        day = start + timedelta(cast(int, move.days or 0))
    if move.roll and not calendar.is_working(day):
        rolled = calendar.count(day, 1 if move.roll == "following" else -1)
        return rolled, skipped + calendar.holidays_between(day, rolled)
    return day, skipped


def reason_that_holds(
    test: DateTest, day: date, start: date, calendar: Calendar, numbers: Numbers
) -> str | None:
    """What is true of `day` among the things that a test looks for, if anything."""

    def reached(move: Move) -> date:
        return make_move(worked_out(move, numbers), start, calendar)[0]

    def in_week(weekdays: frozenset[Weekday]) -> list[date]:
        week = days_from(monday_of(day), monday_of(day) + timedelta(6))
        return [each for each in week if WEEKDAYS[each.weekday()] in weekdays]

    found = [f"{day} is {describe_move(move)}" for move in test.falls_on if day == reached(move)]
    if test.falls_before and day < reached(test.falls_before):
        found.append(f"{day} is before {reached(test.falls_before)}")
    if test.falls_after and day > reached(test.falls_after):
        found.append(f"{day} is after {reached(test.falls_after)}")
    for each in in_week(test.holiday_on):
        if name := calendar.holiday(each):
            found.append(f"{each} is {name}")
    for each in in_week(test.month_ends_on):
        if each == month_end(each):
            found.append(f"the month ends on {WEEKDAYS[each.weekday()].title()} {each}")
    return listed(found) or None


def describe_move(move: Move, origin: str = "") -> str:
    """A move in words. `origin` names the day that it starts from."""
    if move.working_day is not None or move.day is not None:
        count, unit = (move.day, "day") if move.day else (move.working_day, "working day")
        place = ordinal(count) if isinstance(count, int) else "last"
        if isinstance(count, Formula):
            place = f"({count})th"
        words = f"the {place} {unit} of {_relative('month', move.month, origin)}"
    elif move.weekday:
        words = f"{move.weekday.title()} of {_relative('week', move.week, origin)}"
    elif isinstance(days := move.working_days or move.days, Formula):
        words = f"({days}) {'working days' if move.working_days else 'days'} after {origin or 'it'}"
    elif days:
        span = counted(abs(days), "working day" if move.working_days else "day")
        words = f"{span} {'after' if days > 0 else 'before'} {origin or 'it'}"
    else:
        words = f"the day of {origin}" if origin else "that day"
    rolls = {"following": ", or the next working day", "preceding": ", or the working day before"}
    return words + rolls.get(move.roll or "", "")


def describe_test(test: DateTest, origin: str) -> str:
    def weekdays(days: frozenset[Weekday]) -> str:
        return listed([day.title() for day in WEEKDAYS if day in days], "or")

    parts = [f"it is {describe_move(move, origin)}" for move in test.falls_on]
    if test.falls_before:
        parts.append(f"it is before {describe_move(test.falls_before, origin)}")
    if test.falls_after:
        parts.append(f"it is after {describe_move(test.falls_after, origin)}")
    if test.holiday_on:
        parts.append(f"its week has a holiday on {weekdays(test.holiday_on)}")
    if test.month_ends_on:
        parts.append(f"a month ends on its week's {weekdays(test.month_ends_on)}")
    return listed(parts, "or") + (f" (calendar {test.calendar})" if test.calendar else "")


def _relative(unit: str, offset: int | Formula, origin: str) -> str:
    if isinstance(offset, Formula):
        return f"the ({offset})th {unit} after {origin}".rstrip()
    if offset == 0:
        return f"the {unit} of {origin}" if origin else f"the {unit}"
    which = "" if abs(offset) == 1 else f"{ordinal(abs(offset))} "
    return f"the {which}{unit} {'after' if offset > 0 else 'before'} {origin}".rstrip()
