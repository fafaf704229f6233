"""The values that expressions work on, their types, and how rulebooks write them."""

import re
from dataclasses import dataclass
from datetime import date, time
from decimal import Decimal
from enum import StrEnum
from functools import cache
from importlib.resources import files
from typing import TypeAlias

from settle.core.errors import Code, Location, refusal, suggest
from settle.core.messages import say
from settle.core.money import percent, plain

Value: TypeAlias = Decimal | str | bool | date | time | frozenset[str] | None

NUMBER = r"[+-]?(?:[0-9]{1,15}(?:\.[0-9]{1,12})?|\.[0-9]{1,12})"
YES_NO = {"yes": True, "true": True, "no": False, "false": False}


class Base(StrEnum):
    """The types that a value can have."""

    NUMBER = "a number"
    TEXT = "text"
    DATE = "a date"
    TIME = "a time"
    YES_NO = "yes or no"
    LIST = "a list"

    @property
    def words(self) -> str:
        return {
            Base.NUMBER: say("a number"),
            Base.TEXT: say("text"),
            Base.DATE: say("a date"),
            Base.TIME: say("a time"),
            Base.YES_NO: say("yes or no"),
            Base.LIST: say("a list"),
        }[self]


@dataclass(frozen=True, slots=True)
class Kind:
    """A type. `choices` are the texts that it can be or hold; `rate` marks a number with %."""

    base: Base
    choices: tuple[str, ...] = ()
    optional: bool = False
    rate: bool = False
    country: bool = False

    def require(self, value: Value, at: Location) -> None:
        """Refuse a text that this can never be, as a test for it would fail in silence."""
        if self.country and value not in _country_codes():
            message = say("{value} is not the code of a country.", value=value)
            raise refusal(
                Code.UNKNOWN_NAME, message, say("Write its two capitals of ISO 3166."), at
            )
        if self.choices and value not in self.choices:
            message = say("{value} is not one of the values that this can have.", value=value)
            raise refusal(Code.UNKNOWN_NAME, message, suggest(str(value), self.choices), at)


@cache
def _country_codes() -> frozenset[str]:
    # The time zone database lists them too, and is far quicker to load than pycountry.
    table = (files("tzdata") / "zoneinfo" / "iso3166.tab").read_text("utf-8")
    return frozenset(re.findall("^[A-Z]{2}", table, re.MULTILINE))


def parse_number(text: str) -> Decimal | None:
    """A number, or a rate with its percent sign."""
    match = re.fullmatch(rf"({NUMBER})\s*(%?)", text)
    return Decimal(f"{match[1]}E{-2 if match[2] else 0}") if match else None


def parse_date(text: str) -> date | None:
    try:
        return date.fromisoformat(text) if re.fullmatch(r"\d{4}-\d\d-\d\d", text) else None
    except ValueError:
        return None


def parse_time(text: str) -> time | None:
    match = re.fullmatch(r"([01]?[0-9]|2[0-3]):([0-5][0-9])", text)
    return time(int(match[1]), int(match[2])) if match else None


def parse_value(text: str, base: Base) -> Value:
    """The value that a rulebook's text stands for, or None if it is not of that type."""
    match base:
        case Base.NUMBER:
            return parse_number(text)
        case Base.DATE:
            return parse_date(text)
        case Base.TIME:
            return parse_time(text)
        case Base.YES_NO:
            return YES_NO.get(text.lower())
        case _:
            return text


def written(value: Value, rate: bool = False) -> str:
    """A value as a rulebook would write it."""
    match value:
        case None:
            return "empty"
        case bool():
            return "yes" if value else "no"
        case Decimal():
            return percent(value) if rate else plain(value)
        case time():
            return value.isoformat("seconds" if value.second else "minutes")
        case frozenset():
            return "[" + ", ".join(sorted(value)) + "]"
        case _:
            return str(value)
