"""`calendar`: a year's deadlines, as records or for a calendar program."""

import re
from collections.abc import Iterable
from dataclasses import replace
from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

from settle.core.errors import Code, refusal, shorten
from settle.core.files import PathLike
from settle.core.messages import say
from settle.core.steps import Step
from settle.rulebook.dates.schedule import Deadline, TracedDeadline
from settle.rulebook.load import load
from settle.rulebook.rulebook import Rulebook


def calendar(rulebook: PathLike, year: int | str) -> tuple[Deadline, ...]:
    """The deadlines of every period that starts in a year."""
    return tuple(_deadlines(load(rulebook), _as_year(year)))


def calendar_ics(rulebook: PathLike, year: int | str) -> bytes:
    """The same as an iCalendar file. A deadline with no time takes the whole day."""
    import icalendar

    loaded, year = load(rulebook), _as_year(year)
    rules, zone = loaded.rules, ZoneInfo(loaded.rules.timezone)
    feed = icalendar.Calendar()
    feed.add("prodid", "-//settle//deadlines//EN")
    feed.add("version", "2.0")
    for each in _deadlines(loaded, year):
        event = icalendar.Event()
        event.add("uid", f"{each.period}.{each.deadline}@{rules.id}")
        # The standard demands a stamp, and a result may not depend on the clock.
        event.add("dtstamp", datetime(year, 1, 1, tzinfo=UTC))
        event.add(
            "dtstart",
            datetime.combine(each.date, each.time, zone).astimezone(UTC)
            if each.time
            else each.date,
        )
        event.add("summary", f"{each.deadline} for {each.period} ({rules.id})")
        event.add("description", "\n".join(filter(None, [each.ref, each.note])))
        feed.add_component(event)
    content: bytes = feed.to_ical()
    return content


def _as_year(given: int | str) -> int:
    if not re.fullmatch("-?[0-9]{1,9}", str(given).strip()):
        message = say("year is {value}, which is not a year.", value=shorten(repr(given)))
        raise refusal(Code.USAGE, message, say("Give a whole number, such as 2030."))
    return int(given)


def _deadlines(rulebook: Rulebook, year: int) -> Iterable[Deadline]:
    schedule = rulebook.schedule
    known = schedule.calendar().years
    if year not in known:
        message = say(
            "The calendar knows the years {first} to {last}, not {year}.",
            first=str(known.start),
            last=str(known.stop - 1),
            year=str(year),
        )
        raise refusal(
            Code.NO_SUCH_DAY,
            message,
            say("Widen first_year and last_year."),
            schedule.calendar().rule.place(),
        )
    rulebook.refuse_earlier(date(year, 12, 31))
    periods = sorted(rulebook.periods_starting(date(year, 1, 1), date(year, 12, 31)))
    records, announced = [], set[Step]()
    for period in periods:
        era = rulebook.at(period)
        for each in map(TracedDeadline.record, era.schedule.deadlines_of(period)):
            notes = [step.text for step in era.steps if step not in announced]
            announced.update(era.steps)
            records.append(replace(each, note=". ".join(filter(None, [*notes, each.note]))))
    return records
