"""`calendar`: a year's deadlines, as records or for a calendar program."""

from collections.abc import Iterable
from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

from settle.core.errors import Code, refusal
from settle.core.files import PathLike
from settle.rulebook.book import Book
from settle.rulebook.dates.schedule import Deadline
from settle.rulebook.load import load


def calendar(rulebook: PathLike, year: int) -> tuple[Deadline, ...]:
    """The deadlines of every period that starts in a year."""
    return tuple(_deadlines(load(rulebook), year))


def calendar_ics(rulebook: PathLike, year: int) -> bytes:
    """The same as an iCalendar file. A deadline with no time takes the whole day."""
    import icalendar

    book = load(rulebook)
    rules, zone = book.rules, ZoneInfo(book.rules.timezone)
    feed = icalendar.Calendar()
    feed.add("prodid", "-//settle//deadlines//EN")
    feed.add("version", "2.0")
    for each in _deadlines(book, year):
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


def _deadlines(book: Book, year: int) -> Iterable[Deadline]:
    schedule = book.schedule
    known = schedule.calendar().years
    if year not in known:
        message = f"The calendar knows the years {known.start} to {known.stop - 1}, not {year}."
        raise refusal(
            Code.NO_SUCH_DAY,
            message,
            "Widen first_year and last_year.",
            schedule.calendar().rule.place(),
        )
    book.refuse_earlier(date(year, 12, 31))
    periods = sorted(book.periods_starting(date(year, 1, 1), date(year, 12, 31)))
    return [each.record() for p in periods for each in book.at(p).schedule.deadlines_of(p)]
