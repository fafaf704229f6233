"""Days that come round each year, such as '29 June' or 'last Monday of May'."""

import re
from dataclasses import dataclass
from datetime import date

from settle.core.errors import Code, Location, refusal
from settle.core.messages import say
from settle.rulebook.dates.periods import month_end
from settle.rulebook.model.rule import WEEKDAYS

_MONTHS = (
    *("january", "february", "march", "april", "may", "june"),
    *("july", "august", "september", "october", "november", "december"),
)
_PLACES = {"first": 1, "second": 2, "third": 3, "fourth": 4, "last": -1}
_PLACES |= {"1st": 1, "2nd": 2, "3rd": 3, "4th": 4}
_A_LEAP_YEAR = 2000


@dataclass(frozen=True, slots=True)
class YearlyDay:
    """`number` is the day of the month or, with a weekday, which of those it is: -1 is the last."""

    month: int
    number: int
    weekday: int | None = None

    def is_on(self, day: date) -> bool:
        if day.month != self.month or self.weekday not in (None, day.weekday()):
            return False
        if self.weekday is None:
            return day.day == self.number
        is_last = month_end(day).day - day.day < 7
        return is_last if self.number < 0 else (day.day + 6) // 7 == self.number


def parse_yearly(text: str, at: Location) -> YearlyDay:
    """The month is always a word, as 05-06 means two different days to different readers."""
    words = [word for word in text.lower().split() if word not in ("the", "of", "in")]
    month = next((_MONTHS.index(word) + 1 for word in words if word in _MONTHS), 0)
    match [word for word in words if word != _MONTHS[month - 1]] if month else []:
        case [place, weekday] if place in _PLACES and weekday in WEEKDAYS:
            return YearlyDay(month, _PLACES[place], WEEKDAYS.index(weekday))
        case [word] if number := re.fullmatch(r"([0-9]{1,2})(st|nd|rd|th)?", word):
            if 1 <= int(number[1]) <= month_end(date(_A_LEAP_YEAR, month, 1)).day:
                return YearlyDay(month, int(number[1]))
    remedy = say("Write it like '29 June' or 'last Monday of May'. A single date goes under 'add'.")
    raise refusal(
        Code.WRONG_TYPE, say("'{text}' is not a day of every year.", text=text), remedy, at
    )
