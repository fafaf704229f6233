"""Periods, and the arithmetic of months and hours."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from settle.core.messages import say
from settle.expressions.days import add_months as add_months
from settle.expressions.days import month_end as month_end
from settle.rulebook.model.timing import Length, PeriodRule

_A_MONDAY = date(2001, 1, 1)
_LABEL = re.compile(
    r"(?P<year>\d{4})(-Q(?P<quarter>\d)|-(?P<month>\d\d)(-(?P<day>\d\d))?)?"
    r"(-from(-(?P<from_month>\d\d))?-(?P<from_day>\d\d))?"
)


@dataclass(frozen=True, slots=True, order=True)
class Period:
    """A span of days. `kind` is its name in the rulebook; `label` is how results show it.

    Where new rules commence within a period, the rest of it is a period with a later start. The
    first part keeps its `end`, so that it stays the period that a ledger may already hold.
    """

    start: date
    end: date
    kind: str
    label: str

    def __contains__(self, day: date) -> bool:
        return self.start <= day <= self.end

    def __str__(self) -> str:
        return self.label


def period_containing(rule: PeriodRule, day: date) -> Period:
    start = end = day
    match rule.every:
        case "month":
            return Period(day.replace(day=1), month_end(day), rule.name, f"{day:%Y-%m}")
        case "half_month" if day.day <= 15:
            start, end = day.replace(day=1), day.replace(day=15)
        case "half_month":
            start, end = day.replace(day=16), month_end(day)
        case "quarter" | "year":
            months, anchor = 3 if rule.every == "quarter" else 12, rule.starts or _A_MONDAY
            start = add_months(day.replace(day=1), -((day.month - anchor.month) % months))
            end = add_months(start, months) - timedelta(1)
            if (start.month - 1) % months == 0:
                quarter = f"-Q{end.month // 3}" if rule.every == "quarter" else ""
                return Period(start, end, rule.name, f"{start.year}{quarter}")
        case "week" | "fortnight":
            length = 7 if rule.every == "week" else 14
            start = day - timedelta((day - (rule.starts or _A_MONDAY)).days % length)
            end = start + timedelta(length - 1)
    return Period(start, end, rule.name, start.isoformat())


def rest_of(period: Period, day: date) -> Period:
    """The part of a period from one of its days."""
    if period.label == period.start.isoformat():
        return Period(day, period.end, period.kind, day.isoformat())
    within = f"{day:%d}" if period.end == month_end(period.start) else f"{day:%m-%d}"
    return Period(day, period.end, period.kind, f"{period.label}-from-{within}")


def first_day_of(label: str) -> date | None:
    """The day on which a period with this label would start."""
    if not (match := _LABEL.fullmatch(label)):
        return None
    part = {name: int(digits) for name, digits in match.groupdict().items() if digits}
    month = part.get("from_month", part.get("month", 3 * part.get("quarter", 1) - 2))
    try:
        return date(part["year"], month, part.get("from_day", part.get("day", 1)))
    except ValueError:
        return None


def length_in_words(length: Length) -> str:
    return {
        "day": say("day"),
        "working_day": say("working day"),
        "week": say("week"),
        "fortnight": say("fortnight"),
        "half_month": say("half month"),
        "month": say("month"),
        "quarter": say("quarter"),
        "year": say("year"),
    }[length]


def monday_of(day: date) -> date:
    return day - timedelta(day.weekday())


def minutes_between(day: date, start: time | None, end: time | None, timezone: str) -> int:
    """Elapsed minutes between two clock times of a day; left out, they are its two ends."""
    zone = ZoneInfo(timezone)
    first = datetime.combine(day, start or time.min, zone)
    last = datetime.combine(day if end else day + timedelta(1), end or time.min, zone)
    return (last.astimezone(UTC) - first.astimezone(UTC)) // timedelta(minutes=1)
