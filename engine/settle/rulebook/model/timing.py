"""Calendars, periods and deadlines."""

from dataclasses import dataclass, field
from datetime import date, time
from typing import Annotated, Literal, get_args

from settle.expressions.syntax import Formula
from settle.rulebook.model.rule import Between, Rule, Weekday

Year = Annotated[int, Between(1900, 2200)]
Days = Annotated[int, Between(-1000, 1000)]
Months = Annotated[int, Between(-120, 120)]
DayOfMonth = Annotated[int, Between(1, 31)] | Literal["last"]

Length = Literal[
    "day", "working_day", "week", "fortnight", "half_month", "month", "quarter", "year"
]
# Shortest first.
LENGTHS: tuple[Length, ...] = get_args(Length)

# The keys that each make a kind of move; a move has exactly one of them.
MOVES = ("day", "working_day", "weekday", "days", "working_days")


@dataclass(frozen=True, kw_only=True)
class PauseRule(Rule):
    """Days on which nothing is paid, though they count as working days."""

    from_: Annotated[str, "The first, as '24 December' or as a date"]
    to: Annotated[str, "The last, if there is more than one"] = ""


@dataclass(frozen=True, kw_only=True)
class CalendarRule(Rule):
    """Which days are working days. The first calendar is the default."""

    country: Annotated[str, "Two-letter code of the country whose public holidays apply"] = ""
    region: Annotated[str, "Code of a region with holidays of its own"] = ""
    based_on: Annotated[str, "Another calendar whose holidays apply too"] = ""
    closed_when_any: Annotated[tuple[str, ...], "Closed when any of these calendars is"] = ()
    closed_when_all: Annotated[tuple[str, ...], "Closed when all of these calendars are"] = ()
    weekend: Annotated[frozenset[Weekday], "Days off"] = frozenset({"saturday", "sunday"})
    first_year: Annotated[Year, "First year that the calendar is good for"] = 2000
    last_year: Annotated[Year, "Last year that the calendar is good for"] = 2060
    add: Annotated[dict[date, str], "More holidays, with names"] = field(default_factory=dict)
    yearly: Annotated[dict[str, str], "More holidays each year, as '29 June: its name'"] = field(
        default_factory=dict
    )
    easter: Annotated[dict[str, Days], "More holidays, in days from Easter Sunday"] = field(
        default_factory=dict
    )
    remove: Annotated[frozenset[date], "Days that are worked after all"] = frozenset()
    no_payments: Annotated[dict[str, PauseRule], "Days on which nothing is paid"] = field(
        default_factory=dict
    )

    @property
    def members(self) -> tuple[str, ...]:
        return self.closed_when_any or self.closed_when_all

    @property
    def days_off(self) -> frozenset[Weekday]:
        """Its own weekend. One that is only made of others has theirs."""
        is_own = self.country or self.based_on or "weekend" in self.node.entries
        return self.weekend if is_own or not self.members else frozenset()


@dataclass(frozen=True, kw_only=True)
class PeriodRule(Rule):
    """How time is cut up for invoicing. The first period is the default."""

    every: Annotated[Length, "Its length"]
    starts: Annotated[date | None, "A day on which a week, fortnight, quarter or year starts"] = (
        None
    )
    listed: Annotated[bool, "Whether settle calendar lists it"] = True


@dataclass(frozen=True, kw_only=True)
class Move(Rule):
    """A way to get from one day to another."""

    day: Annotated[DayOfMonth | Formula | None, "A day of the month"] = None
    working_day: Annotated[DayOfMonth | Formula | None, "A working day of the month"] = None
    month: Annotated[Months | Formula, "Which month: +1 is the next"] = 0
    weekday: Annotated[Weekday | None, "A day of the week"] = None
    week: Annotated[Months | Formula, "Which week: +1 is the next"] = 0
    days: Annotated[Days | Formula | None, "So many calendar days on"] = None
    working_days: Annotated[Days | Formula | None, "So many working days on"] = None
    roll: Annotated[Literal["following", "preceding"] | None, "Where a day off moves to"] = None

    @property
    def formulas(self) -> dict[str, Formula]:
        """The numbers that are given as formulas, by their keys."""
        stated = {key: getattr(self, key) for key in (*MOVES, "month", "week")}
        return {key: each for key, each in stated.items() if isinstance(each, Formula)}


@dataclass(frozen=True, kw_only=True)
class DateTest(Rule):
    """Something that can be true of the day that a deadline falls on."""

    falls_on: Annotated[tuple[Move, ...], "It is one of these days"] = ()
    falls_before: Annotated[Move | None, "It is before this day"] = None
    falls_after: Annotated[Move | None, "It is after this day"] = None
    holiday_on: Annotated[frozenset[Weekday], "Its week has a holiday on one of"] = frozenset()
    month_ends_on: Annotated[frozenset[Weekday], "A month ends in its week on"] = frozenset()
    calendar: Annotated[str, "The calendar for this test"] = ""


@dataclass(frozen=True, kw_only=True)
class Exemption(DateTest):
    """A case in which a deadline is worked out another way."""

    then: Annotated[Move, "The day to take instead"]


@dataclass(frozen=True, kw_only=True)
class Postponement(Rule):
    """Moves a deadline on, as often as needed, until none of the tests holds."""

    days: Annotated[int, Between(1, 366), "How far it moves each time"]
    while_: Annotated[dict[str, DateTest], "The reasons to move it"]


@dataclass(frozen=True, kw_only=True)
class Joining(Rule):
    """Gives periods of another kind one of the days on which this deadline falls."""

    last_in_month: Annotated[Months, "Take its last day in this month: +1 is the next"]
    judged_by: Annotated[str, "The deadline that must fall in that month, if another"] = ""


@dataclass(frozen=True, kw_only=True)
class DeadlineRule(Move):
    """A day, counted from the end of a period, from another deadline or from an event."""

    dates: Annotated[dict[str, date], "Published days, by period; they go before any move"] = field(
        default_factory=dict
    )
    period: Annotated[str, "The kind of period that has this deadline"] = ""
    after: Annotated[str, "The deadline or event to count from"] = ""
    expected: Annotated[str, "When the event is taken to happen, if no events are given"] = ""
    at: Annotated[time | None, "The cut-off time"] = None
    calendar: Annotated[str, "The calendar to count in"] = ""
    unless: Annotated[dict[str, Exemption], "Exceptions; the first that holds applies"] = field(
        default_factory=dict
    )
    postpone: Annotated[Postponement | None, "Reasons to put it off"] = None
    joined_by: Annotated[dict[str, Joining], "Other kinds of period that share its days"] = field(
        default_factory=dict
    )

    @property
    def has_move(self) -> bool:
        return any(getattr(self, key) is not None for key in MOVES)
