"""Dates and times as people write them."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone
from zoneinfo import ZoneInfo

from settle.inputs.headers import fold
from settle.rulebook.model.inputs import Spellings
from settle.rulebook.model.rule import WEEKDAYS

_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july", "august"),
    *("september", "october", "november", "december"),
)
_TIME = (
    r"(\d{1,2})[:.](\d\d)(?:[:.](\d\d)(?:[.,](\d{1,9}))?)? ?([ap]m)? ?(z|utc|[+-]\d\d(?::?\d\d)?)?"
)
_DATE_AND_TIME = re.compile(rf"(.{{6,}}?)(?:t|,? +)({_TIME})")
_NAMED_ZONE = re.compile(r"(?P<stamp>.*\d[:.]\d\d(?: ?[ap]m)?) ?\(?(?P<zone>[a-z]{3,5})\)?")
_RANGE = re.compile(r".*[ ,](\d\d?)[:.](\d\d) ?- ?(\d\d?)(?:[:.](\d\d))?")
# A range is taken to be no longer than this, in minutes.
_LONGEST_RANGE = 240
_STORED = re.compile(r"\d{4}-\d\d-\d\d")
_TICK, _SECOND = timedelta(microseconds=1), timedelta(seconds=1)


@dataclass(frozen=True, slots=True)
class Readings:
    """What a text means if the day comes first, and if the month does."""

    dmy: datetime | None
    mdy: datetime | None


class DateReader:
    """Reads dates and times as a rulebook's users write them, in its time zone."""

    def __init__(self, spellings: Spellings | None, zone: str) -> None:
        self._zone = ZoneInfo(zone)
        self._months = _by_abbreviation(_MONTHS, spellings.months if spellings else ())
        self._weekdays = _by_abbreviation(WEEKDAYS, spellings.weekdays if spellings else ())

    def readings(self, text: str, with_time: bool) -> Readings:
        """A date may carry a time only if that is midnight; a moment must carry one."""
        text = self._plain(text)
        if with_time and self.may_be_range(text):
            return Readings(None, None)
        split = _DATE_AND_TIME.fullmatch(text)
        clock = parse_clock(split[2]) if split else time.min
        if clock is None or (not split if with_time else clock.replace(tzinfo=None) != time.min):
            return Readings(None, None)

        def moment(day: date | None) -> datetime | None:
            if day is None or not 1900 <= day.year <= 2200:
                return None
            stated = datetime.combine(day, clock)
            is_elsewhere = with_time and stated.tzinfo
            return (stated.astimezone(self._zone) if is_elsewhere else stated).replace(tzinfo=None)

        dmy, mdy = self._days(split[1] if split else text)
        return Readings(moment(dmy), moment(mdy))

    def stamps(self, text: str) -> Readings:
        """A date and any time, with the offset that it states. A date alone is its midnight."""
        text = self._plain(text)
        if self.may_be_range(text):
            return Readings(None, None)
        split = _DATE_AND_TIME.fullmatch(text)
        # The end of a day is often written as its 24:00.
        is_late = bool(split and re.match(r"24[:.]00(?![:.]0?[1-9])", split[2]))
        clock = parse_clock("00" + split[2][2:] if is_late else split[2]) if split else time.min
        dmy, mdy = (
            datetime.combine(day, clock) + timedelta(is_late)
            if day and clock and 1900 <= day.year <= 2200
            else None
            for day in self._days(split[1] if split else text)
        )
        return Readings(dmy, mdy)

    def may_be_range(self, text: str) -> bool:
        """Whether a time such as 08:00-09:00 could be two times, and not one with its offset."""
        if not (match := _RANGE.fullmatch(text.replace("\N{EN DASH}", "-"))):
            return False
        start, end = (int(match[at]) * 60 + int(match[at + 1] or 0) for at in (1, 3))
        is_local = end > 0 and timedelta(minutes=-end) in self._offsets(text).values()
        return not is_local and 0 < (end - start) % (24 * 60) <= _LONGEST_RANGE

    def _plain(self, text: str) -> str:
        """In lower case, with an offset in place of a name that the rulebook's zone goes by."""
        text = unicodedata.normalize("NFKC", text).casefold()
        named = _NAMED_ZONE.fullmatch(text)
        if named and (offset := self._offsets(text).get(named["zone"])) is not None:
            return f"{named['stamp']}{time(tzinfo=timezone(offset)):%z}"
        return text

    def _offsets(self, text: str) -> dict[str, timedelta]:
        """Those of the zone's winter and summer, by name, in the year that a text gives."""
        year = re.search(r"(?:19|20|21)\d\d", text)
        seasons = (
            datetime(int(year[0]) if year else 2020, n, 1, tzinfo=self._zone) for n in (1, 7)
        )
        return {str(each.tzname()).casefold(): each.utcoffset() or timedelta() for each in seasons}

    def placed(self, stamp: datetime, is_end: bool) -> list[tuple[date, int]]:
        """The local day of a stamp, and the seconds since that day began.

        A local time gives none if the clocks skip it, and two if they pass it twice.
        """
        instants = {stamp.astimezone(UTC)} if stamp.tzinfo else self._instants(stamp)
        if is_end and not instants:
            instants = {each + _TICK for each in self._instants(stamp - _TICK)}
        places = []
        for instant in sorted(instants):
            day = (instant - _TICK * is_end).astimezone(self._zone).date()
            elapsed = instant - datetime.combine(day, time.min, self._zone).astimezone(UTC)
            places.append((day, -(-elapsed // _SECOND) if is_end else elapsed // _SECOND))
        return places

    def _instants(self, local: datetime) -> set[datetime]:
        both = {local.replace(tzinfo=self._zone, fold=each).astimezone(UTC) for each in (0, 1)}
        return {each for each in both if each.astimezone(self._zone).replace(tzinfo=None) == local}

    def _days(self, text: str) -> tuple[date | None, date | None]:
        if match := re.fullmatch(r"(\d{4})([-/. ]?)(\d\d)\2(\d\d)", text) or re.fullmatch(
            r"(\d{4})([-/.])(\d\d?)\2(\d\d?)", text
        ):
            day = _date(match[1], match[3], match[4])
            return day, day
        if match := re.fullmatch(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)", text):
            dmy = _date(match[4], match[3], match[1])
            # Nobody who puts the month first parts it with dots.
            return dmy, dmy if match[2] == "." else _date(match[4], match[1], match[3])
        day = self._in_words(text)
        return day, day

    def _in_words(self, text: str) -> date | None:
        parts = re.findall(r"\d+|[^\W\d]+", re.sub(r"(?<=\d)(st|nd|rd|th|°|o)\b", "", text))
        words = [fold(part) for part in parts if not part.isdigit()]
        numbers = [part for part in parts if part.isdigit()]
        if len(words) == 2 and words[0] in self._weekdays:
            del words[0]
        if len(words) != 1 or len(numbers) != 2 or words[0] not in self._months:
            return None
        year, day = numbers if len(numbers[0]) == 4 else numbers[::-1]
        return _date(year, str(self._months[words[0]]), day)


def proven_order(readings: Iterable[Readings]) -> str | None:
    """What most of the texts say that can be read only one way."""
    votes = [bool(each.dmy) for each in readings if bool(each.dmy) != bool(each.mdy)]
    return None if not votes else "dmy" if sum(votes) * 2 >= len(votes) else "mdy"


def maybe_swapped(readings: Mapping[str, Readings]) -> set[str]:
    """The stored dates of a column that a spreadsheet seems to have read the wrong way round.

    One that expects the month first makes 1 October of 10/01, and leaves 13/01 as text.
    """
    stored = {t: each.dmy for t, each in readings.items() if each.dmy and _STORED.match(t)}
    left = [each for text, each in readings.items() if text and text not in stored]
    is_rest_unfit = bool(left) and all(bool(each.dmy) != bool(each.mdy) for each in left)
    if not is_rest_unfit or any(moment.day > len(_MONTHS) for moment in stored.values()):
        return set()
    return {text for text, moment in stored.items() if moment.day != moment.month}


def has_time(text: str) -> bool:
    text = unicodedata.normalize("NFKC", text).casefold()
    named = _NAMED_ZONE.fullmatch(text)
    return bool(_DATE_AND_TIME.fullmatch(named["stamp"] if named else text))


def parse_clock(text: str) -> time | None:
    match = re.fullmatch(_TIME, unicodedata.normalize("NFKC", text).casefold())
    if not match:
        return None
    hour, minute, second, fraction, half, zone = match.groups()
    hours = int(hour) % 12 + 12 * (half == "pm") if half else int(hour)
    offset = "Z" if zone in ("z", "utc") else zone or ""
    with suppress(ValueError):
        return time.fromisoformat(f"{hours:02}:{minute}:{second or '00'}.{fraction or 0}{offset}")
    return None


def _date(year: str, month: str, day: str) -> date | None:
    with suppress(ValueError, OverflowError):
        return date(int(year) + 2000 * (len(year) == 2), int(month), int(day))
    return None


def _by_abbreviation(*languages: tuple[str, ...]) -> dict[str, int]:
    return {
        fold(name)[:length]: number
        for names in languages
        for number, name in enumerate(names, 1)
        for length in (3, 4, None)
    }
