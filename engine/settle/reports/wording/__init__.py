"""The words of pages, as data, and each language's numbers and dates.

A topic is a TOML file in this folder, with a table for each language. A text names its values in
braces. Where it depends on `count`, it is a table of `one` and `other`.
"""

import re
import tomllib
from collections.abc import Iterable, Mapping
from datetime import date, time
from decimal import Decimal
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from settle.core.catalogues import translated
from settle.core.errors import Code, refusal, suggest
from settle.core.messages import Listed, Message, Percent, PeriodName, Quantity, RuleName, say
from settle.core.money import grouped, plain

# Each language, and the locale whose numbers and dates it takes.
LANGUAGES = {"en": "en_GB", "it": "it_IT"}

Labels = Mapping[str, Mapping[str, str]]

_NAMED_IN_FORMULAS = ("parameters", "formulas", "totals", "tables", "columns")
_MONTH = re.compile(r"(\d{4})-(\d\d)")
_DAY = re.compile(r"\d{4}-\d\d-\d\d")


class Change(Decimal):
    """An amount that is written with its sign, and is a gain when it is positive."""


@cache
def texts_of(topic: str) -> dict[str, dict[str, Any]]:
    return tomllib.loads(Path(__file__).with_name(f"{topic}.toml").read_text("utf-8"))


class Wording:
    """The common texts of one language, and those of some topics. `labels` are a rulebook's.

    `catalogues` is a folder in which a front end keeps the translations of its own messages.
    """

    def __init__(
        self,
        language: str,
        *topics: str,
        labels: Labels | None = None,
        catalogues: Path | None = None,
    ) -> None:
        if language not in LANGUAGES:
            message = say("There are no pages in the language {language}.", language=str(language))
            raise refusal(Code.USAGE, message, suggest(str(language), LANGUAGES))
        self.language = language
        self.texts: dict[str, Any] = {}
        for topic in ("common", *topics):
            self.texts |= texts_of(topic)[language]
        self._labels = labels or {}
        self._catalogues = catalogues
        self._locale = LANGUAGES[language]
        self._days: dict[tuple[date, str], str] = {}

    def __call__(self, key: str, /, **values: object) -> str:
        """A text, by its `name` or `group.name`, with its values as `shown` writes them."""
        group, _, name = key.rpartition(".")
        text = (self.texts[group] if group else self.texts)[name]
        if isinstance(text, dict):
            text = text["one" if values["count"] == 1 else "other"]
        return str(text).format_map({name: self.shown(value) for name, value in values.items()})

    def message(self, message: Message) -> str:
        """One of the engine's messages, with its arguments as `shown` writes them."""
        pattern = translated(message, self.language, self._catalogues)
        text = pattern.format_map({name: self.shown(v) for name, v in message.arguments.items()})
        return capitalised(text) if message[:1].isupper() else text

    def headings(self, keys: str, **values: object) -> list[str]:
        """The texts of some keys, which are given with spaces between them."""
        return [self(key, **values) for key in keys.split()]

    def term(self, group: str, name: str) -> str:
        """One of the engine's own terms, such as a status. One with no text is spelled out."""
        return str(self.texts.get(group, {}).get(name) or name.replace("_", " "))

    def label(self, rule: str) -> str:
        """What to call a rule, given by its path: the rulebook's label, or else its name."""
        name = rule.partition(".")[2] or rule
        labels = self.labels_of(rule)
        return labels.get(self.language) or labels.get("en") or capitalised(name.replace("_", " "))

    def labels_of(self, rule: str) -> Mapping[str, str]:
        """A formula gives only a name, which is that of a value or a column."""
        _, dot, name = rule.partition(".")
        others = [name] if dot else [f"{section}.{rule}" for section in _NAMED_IN_FORMULAS]
        return next(filter(None, map(self._labels.get, [rule, *others])), {})

    def shown(self, value: object) -> str:
        if isinstance(value, Message):
            return self.message(value)
        if isinstance(value, Listed):
            return self.listed(map(self.shown, value))
        if isinstance(value, PeriodName):
            return self.period(value)
        if isinstance(value, RuleName):
            label = self.label(value)
            return label if label[1:2].isupper() else label[:1].lower() + label[1:]
        if isinstance(value, Percent):
            return self.percent(value)
        if isinstance(value, Quantity):
            return self.number(value, 0)
        if isinstance(value, str):
            return value
        if isinstance(value, Decimal):
            return self.signed(value) if isinstance(value, Change) else self.number(value)
        if isinstance(value, bool):
            return self("yes" if value else "no")
        if isinstance(value, int):
            return self.number(Decimal(value), 0) if abs(value) > 999 else str(value)
        if isinstance(value, date):
            return self.day(value)
        if isinstance(value, time):
            return f"{value:%H:%M}"
        return "" if value is None else str(value)

    def number(self, value: Decimal, decimals: int = 2) -> str:
        """Every digit that the number has, and at least `decimals`. Nothing is rounded."""
        text = f"{value:,f}"
        # Most numbers are amounts, which have their two decimals already.
        if decimals != 2 or text[-3:-2] != "." or not value:
            text = grouped(value, decimals)
        return text.translate(self._marks)

    def signed(self, value: Decimal, decimals: int = 2) -> str:
        return ("+" if value > 0 else "") + self.number(value, decimals)

    def money(self, amount: Decimal, currency: str) -> str:
        return f"{self.number(amount)} {currency}"

    def percent(self, rate: Decimal) -> str:
        return self.marked(plain(rate.scaleb(2))) + "%"

    def marked(self, digits: str) -> str:
        """A number that is already written out, with this language's marks."""
        return digits.translate(self._marks)

    def day(self, day: date, pattern: str = "medium") -> str:
        """`pattern` is one of Babel's: short, medium, long, full, or such as `d MMM`."""
        if (day, pattern) not in self._days:
            from babel.dates import format_date

            self._days[day, pattern] = format_date(day, pattern, self._locale)
        return self._days[day, pattern]

    def period(self, label: str) -> str:
        """A month by its name, and any other period by the day that names it."""
        if month := _MONTH.fullmatch(label):
            return self.day(date(int(month[1]), int(month[2]), 1), "MMMM y")
        return self.day(date.fromisoformat(label)) if _DAY.fullmatch(label) else label

    def listed(self, items: Iterable[str]) -> str:
        from babel.lists import format_list

        return format_list(list(items), locale=self._locale)

    @cached_property
    def _marks(self) -> dict[int, str]:
        # Babel gives the marks. Its own formatting is too slow for tables of many thousand cells.
        from babel.numbers import get_decimal_symbol, get_group_symbol

        return {
            ord(","): get_group_symbol(self._locale),
            ord("."): get_decimal_symbol(self._locale),
        }


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]
