"""Getting from one day to another, and saying how in words."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from typing import Any, cast

from settle.core.errors import Code, refusal
from settle.core.messages import Message, PeriodName, either, joined, say, say_counted
from settle.core.steps import ordinal
from settle.expressions.prose import all_of, called, in_words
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
            message = say(
                "{month} has only {days}.",
                month=PeriodName(f"{first:%Y-%m}"),
                days=days_in_words(len(working), working=True),
            )
            raise refusal(Code.NO_SUCH_DAY, message, say("Use 'working_day: last'."), move.place())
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

    found = [
        say("{day} is {what}", day=day, what=describe_move(move))
        for move in test.falls_on
        if day == reached(move)
    ]
    if test.falls_before and day < reached(test.falls_before):
        found.append(say("{day} is before {other}", day=day, other=reached(test.falls_before)))
    if test.falls_after and day > reached(test.falls_after):
        found.append(say("{day} is after {other}", day=day, other=reached(test.falls_after)))
    for each in in_week(test.holiday_on):
        if name := calendar.holiday(each):
            found.append(say("{day} is {what}", day=each, what=name))
    for each in in_week(test.month_ends_on):
        if each == month_end(each):
            weekday = weekday_in_words(WEEKDAYS[each.weekday()])
            found.append(say("the month ends on {weekday} {day}", weekday=weekday, day=each))
    return all_of(found) or None


def describe_move(move: Move, origin: str = "") -> str:
    """A move in words. `origin` names the day that it starts from."""
    if move.working_day is not None or move.day is not None:
        month = _month(move.month, origin)
        if move.day:
            words = say("{nth} day of {month}", nth=_the_nth(move.day), month=month)
        else:
            words = say("{nth} working day of {month}", nth=_the_nth(move.working_day), month=month)
    elif move.weekday:
        weekday = weekday_in_words(move.weekday)
        words = say("{weekday} of {week}", weekday=weekday, week=_week(move.week, origin))
    elif days := move.working_days or move.days:
        span, start = days_in_words(days, bool(move.working_days)), origin or say("it")
        if isinstance(days, int) and days < 0:
            words = say("{days} before {origin}", days=span, origin=start)
        else:
            words = say("{days} after {origin}", days=span, origin=start)
    else:
        words = say("the day of {origin}", origin=origin) if origin else say("that day")
    if move.roll == "following":
        return say("{day}, or the next working day", day=words)
    return say("{day}, or the working day before", day=words) if move.roll else words


def describe_test(test: DateTest, origin: str) -> str:
    def weekdays(days: frozenset[Weekday]) -> str:
        return either([weekday_in_words(day) for day in WEEKDAYS if day in days])

    parts = [say("it is {day}", day=describe_move(move, origin)) for move in test.falls_on]
    if test.falls_before:
        parts.append(say("it is before {day}", day=describe_move(test.falls_before, origin)))
    if test.falls_after:
        parts.append(say("it is after {day}", day=describe_move(test.falls_after, origin)))
    if test.holiday_on:
        parts.append(say("its week has a holiday on {days}", days=weekdays(test.holiday_on)))
    if test.month_ends_on:
        parts.append(say("a month ends on its week's {days}", days=weekdays(test.month_ends_on)))
    if not test.calendar:
        return either(parts)
    calendar = called("calendars", test.calendar)
    return say("{test} (calendar {calendar})", test=either(parts), calendar=calendar)


def days_in_words(days: int | Formula, working: bool = False) -> Message:
    count = 2 if isinstance(days, Formula) else abs(days)
    number = _bracketed(days) if isinstance(days, Formula) else count
    if working:
        return say_counted(
            "{number} working day", "{number} working days", count=count, number=number
        )
    return say_counted("{number} day", "{number} days", count=count, number=number)


def months_in_words(count: int) -> Message:
    return say_counted("{number} month", "{number} months", count=count, number=count)


def weekday_in_words(day: Weekday) -> Message:
    names = (
        *(say("Monday"), say("Tuesday"), say("Wednesday"), say("Thursday")),
        *(say("Friday"), say("Saturday"), say("Sunday")),
    )
    return names[WEEKDAYS.index(day)]


def _bracketed(formula: Formula) -> Message:
    return joined("", ["(", in_words(formula), ")"])


def _nth(place: int | Formula) -> Message:
    if isinstance(place, Formula):
        return say("{n}th", n=_bracketed(place))
    n = abs(place)
    endings = {"st": say("{n}st", n=n), "nd": say("{n}nd", n=n), "rd": say("{n}rd", n=n)}
    return endings.get(ordinal(n)[-2:], say("{n}th", n=n))


def _the_nth(place: int | Formula | str | None) -> Message:
    if not isinstance(place, int | Formula):
        return say("the last")
    # Some languages elide the article before these.
    elided: dict[int | Formula, Message] = {8: say("the 8th"), 11: say("the 11th")}
    return elided.get(place, say("the {nth}", nth=_nth(place)))


def _month(offset: int | Formula, origin: str) -> Message:
    if offset == 0:
        return say("the month of {origin}", origin=origin) if origin else say("the month")
    near = offset in (1, -1)
    return _away(
        say("the month") if near else say("the {nth} month", nth=_nth(offset)), offset, origin
    )


def _week(offset: int | Formula, origin: str) -> Message:
    if offset == 0:
        return say("the week of {origin}", origin=origin) if origin else say("the week")
    near = offset in (1, -1)
    return _away(
        say("the week") if near else say("the {nth} week", nth=_nth(offset)), offset, origin
    )


def _away(span: str, offset: int | Formula, origin: str) -> Message:
    is_back = isinstance(offset, int) and offset < 0
    if not origin:
        return say("{span} before", span=span) if is_back else say("{span} after", span=span)
    if is_back:
        return say("{span} before {origin}", span=span, origin=origin)
    return say("{span} after {origin}", span=span, origin=origin)
