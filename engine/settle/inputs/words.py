"""Columns with few distinct values. Each value is decided once, in Python."""

import gettext
import re
import unicodedata
from collections.abc import Collection
from datetime import datetime
from decimal import Decimal
from functools import cached_property

from settle.core.errors import shorten, suggest
from settle.core.messages import joined, say
from settle.expressions.values import Value
from settle.inputs.dates import DateReader, has_time, parse_clock
from settle.inputs.headers import fold
from settle.rulebook.model import Rules
from settle.rulebook.model.inputs import MINUTES, Column

_YES = ("yes", "y", "true", "t", "1")
_NO = ("no", "n", "false", "f", "0")
NO_BREAK_SPACE = "\u00a0"
# Spreadsheets run text that starts like this, so settle writes an apostrophe before it.
FORMULA_GUARD = r"^'('*[-=+@])"

# A spreadsheet keeps 10:48 as 0.45 of a day, and shows it so once the cell has lost its format.
_PART_OF_A_DAY = re.compile(r"0[.,][0-9]+")


def tidy(text: str | None) -> str:
    """Text without stray spaces. `columns` does the same to free text, in SQL."""
    if text and text.isascii() and text[0].isalnum() and text[-1].isalnum():
        return text
    stripped = re.sub(r"^[\s\u200b\ufeff]+|[\s\u200b\ufeff]+$", "", text or "")
    return unicodedata.normalize(
        "NFC", re.sub(FORMULA_GUARD, r"\1", stripped.replace(NO_BREAK_SPACE, " "))
    )


def _loose(name: str) -> str:
    return " ".join(name.casefold().replace("’", "'").split())


def _minutes(text: str) -> Decimal | None:
    length = r"(?:pt)?0*([0-9]{1,2})(?:[.,]0+)? ?(?:(h)|m|mins?|minutes?)?"
    match = re.fullmatch(length, text.casefold())
    minutes = int(match[1]) * (60 if match[2] else 1) if match else 0
    return Decimal(minutes) if minutes in MINUTES else None


class Words:
    """What each spelling means under one rulebook."""

    def __init__(self, rules: Rules, participants: Collection[str]) -> None:
        self.dates = DateReader(rules.spellings, rules.timezone)
        self._spellings = rules.spellings
        self._participants = set(participants)
        self._alike: dict[str, list[str]] = {}
        for name in sorted(participants):
            self._alike.setdefault(_loose(name), []).append(name)
        local = rules.spellings
        self._yes_no = {fold(word): True for word in (*_YES, *(local.affirmative if local else ()))}
        self._yes_no |= {fold(word): False for word in (*_NO, *(local.negative if local else ()))}

    def yes_no(self, text: str) -> bool | None:
        return None if text.startswith("-") else self._yes_no.get(fold(text))

    def meaning(self, column: Column, text: str) -> Value:
        """The value that a text stands for in a column, or None if it is not one."""
        match column.type:
            case "participant":
                alike = self._alike.get(_loose(text), [])
                return text if text in self._participants else alike[0] if len(alike) == 1 else None
            case "choice":
                spelled = {fold(s): v for v, each in column.spellings.items() for s in each}
                values = spelled | {fold(value): value for value in column.values}
                return text if text in column.values else values.get(fold(text))
            case "yes_no":
                return self.yes_no(text)
            case "country":
                return self._codes.get(fold(text)) or self._country_names.get(fold(text))
            case "hour" | "interval":
                digits = 3 if column.type == "hour" else 4
                match = re.fullmatch(rf"([0-9]{{1,{digits}}})(?:[.,]0{{1,2}})?", text)
                return Decimal(match[1]) if match else None
            case "minutes":
                return _minutes(text)
            case _:
                clock = None if _PART_OF_A_DAY.fullmatch(text) else parse_clock(text)
                return None if clock and datetime.combine(datetime.min, clock).tzinfo else clock

    def complaint(self, column: Column, text: str) -> tuple[str, str]:
        """The cause and the remedy for a text that means nothing."""
        if not text:
            return say("{column} is empty.", column=column.name), say(
                "Fill it in, or delete the row."
            )
        if (column.timestamp or column.type == "moment") and self.dates.may_be_range(text):
            return (
                say(
                    "{column} '{text}' looks like a range of times.", column=column.name, text=text
                ),
                say(
                    "Keep one of the two times. If the second is an offset, put T before the first."
                ),
            )
        wanted, remedy = {
            "yes_no": (say("yes or no"), say("Write yes or no.")),
            "country": (
                say("a country"),
                say("Write its ISO code, or add the language to 'spellings'."),
            ),
            "hour": (say("the number of an hour"), say("Number the hours of the day from 1.")),
            "interval": (
                say("the number of an interval"),
                say("Number the intervals of the day from 1."),
            ),
            "minutes": (
                say("a length that divides the hour"),
                say("Write its minutes, like 15 or PT15M."),
            ),
            "time": (say("a local time of day"), say("Write it like 09:45.")),
            "date": (say("a date that exists"), say("Write it like 2030-01-31, with no time.")),
            "moment": (say("a date and time"), say("Write it like 2030-01-31 09:45:00.")),
        }.get(column.type, (say("known"), ""))
        if column.type in ("date", "moment") and re.fullmatch(r"[3-6]\d{4}([.,]\d+)?", text):
            remedy = say("It looks like a spreadsheet's count of days: format the column as dates.")
        elif column.type == "time" and _PART_OF_A_DAY.fullmatch(text):
            remedy = say(
                "It looks like a spreadsheet's fraction of a day: format the column as times."
            )
        elif column.timestamp:
            wanted = say("a date and time")
            remedy = say(
                "Write it like 2030-01-31 09:45, or with its offset: 2030-01-31T09:45+01:00."
            )
        elif column.type == "date" and has_time(text):
            wanted = say("a date alone")
        elif column.type == "participant":
            wanted = say("among the participants")
            remedy = say("Add it to the participants file.")
            remedy = joined(
                " ", [suggest(text, self._participants, say("Check the spelling.")), remedy]
            )
        elif column.type == "choice":
            remedy = suggest(text, column.values)
        return say(
            "{column} '{value}' is not {wanted}.",
            column=column.name,
            value=shorten(text),
            wanted=wanted,
        ), remedy

    @cached_property
    def _codes(self) -> dict[str, str]:
        import pycountry

        local = self._spellings.countries if self._spellings else {}
        codes = {fold(name): code for code, names in local.items() for name in names}
        for country in pycountry.countries:
            codes[fold(country.alpha_2)] = codes[fold(country.alpha_3)] = country.alpha_2
        return codes

    @cached_property
    def _country_names(self) -> dict[str, str]:
        import pycountry

        languages = sorted(self._spellings.languages) if self._spellings else []
        translations = [
            gettext.translation("iso3166-1", pycountry.LOCALES_DIR, [language], fallback=True)
            for language in [*languages, "en"]
        ]
        return {
            fold(translation.gettext(name)): country.alpha_2
            for country in pycountry.countries
            for key, name in country
            if key.endswith("name")
            for translation in translations
        }
