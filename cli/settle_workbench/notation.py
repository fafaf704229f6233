"""Dates and numbers as a language writes them, to and from the one way that a rulebook does."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from babel.dates import get_month_names

from settle import say
from settle_workbench.speech import LANGUAGES, said, words

_ISO = r"\d{4}-\d\d-\d\d"
_IN_FIGURES = r"\d\d?[/.-]\d\d?[/.-]\d{4}\b"
_IN_WORDS = r"\d\d?°? [^\W\d]+\.? \d{4}\b"
_TEXT = r""""[^"]*"|'[^']*'|[^\W\d][\w.]*"""
_STATED = re.compile(rf"{_TEXT}|(?P<day>{_ISO})|(?P<number>\d+(?:\.\d+)?)|(?P<comma>, *)")
_TYPED = re.compile(
    rf"(?P<opens>\[|[^\W\d]\w*\()|{_TEXT}|(?P<day>{_ISO}|{_IN_FIGURES}|{_IN_WORDS})"
    r"|(?P<number>\d+(?:[.,]\d+)*)(?P<percent> ?%)?|[()\];]"
)
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(
    r"[1-9]\d{0,2}(?P<mark>[.,])\d{3}(?:(?P=mark)\d{3})*(?:(?!(?P=mark))[.,]\d+)?"
)
# A shorter number may be a year.
_WORTH_GROUPING = re.compile(r"-?[1-9]\d{4,}(\.\d+)?")
_YES_NO = (say("yes"), say("no"))
_CELL_WORDS = (
    *(say("any"), say("empty"), say("otherwise"), say("not"), say("and"), *_YES_NO),
    *(say("at least"), say("above"), say("up to"), say("below")),
)
_EXAMPLE = date(2030, 1, 31)


class DoubtError(Exception):
    """`typed` cannot be taken as it is. `answers` say in words what it could stand for."""

    def __init__(self, question: str, typed: str = "", answers: Mapping[str, str] = {}) -> None:
        super().__init__(question)
        self.question, self.typed, self.answers = question, typed, answers


@dataclass
class Notation:
    """Writes and reads the text of one field. What it has shown or been told is not asked about.

    `holds` is as a `RulebookKey` has it, or else a table's `cell` or a `yearly` day.
    """

    holds: str
    meanings: dict[str, str] = field(default_factory=dict)

    def shown(self, stated: str) -> str:
        if self.holds in ("text", "choice", "time"):
            return stated
        if self.holds == "yearly":
            return _yearly_shown(stated)
        if _WORTH_GROUPING.fullmatch(stated) and _has_decimal_comma():
            text = words().marked(f"{Decimal(stated):,}")
            self.meanings[text.lstrip("-")] = stated.lstrip("-")
            return text
        has_decimals = any("." in (each["number"] or "") for each in _STATED.finditer(stated))
        separator = "; " if has_decimals and _has_decimal_comma() else ", "
        text = _STATED.sub(lambda found: self._piece_shown(found, separator), stated)
        return _replaced(text, {word: said(word) for word in self._keywords(stated)})

    def stated(self, typed: str) -> str:
        if not typed or self.holds in ("text", "choice"):
            return typed
        if self.holds == "time":
            return typed.replace(".", ":")
        if self.holds == "yearly":
            return _yearly_stated(typed)
        if self.holds == "date":
            if day := self._day(typed):
                return day
            raise DoubtError(say("Write a date like {day}.", day=example_day()))
        english = {said(word): str(word) for word in self._keywords(typed)}
        return self._formula(_replaced(typed, english))

    def _keywords(self, text: str) -> tuple[str, ...]:
        if self.holds == "cell":
            return _CELL_WORDS
        return _YES_NO if self.holds == "value" and text.isalpha() else ()

    def _piece_shown(self, found: re.Match[str], separator: str) -> str:
        text = found[0]
        if found["comma"]:
            return separator
        if found["day"] and _has_decimal_comma():
            return "/".join(reversed(text.split("-")))
        if found["number"]:
            text = words().marked(text)
            self.meanings[text] = found[0]
        return text

    def _formula(self, typed: str) -> str:
        # For each open bracket, whether commas part what is in it.
        brackets: list[bool] = []

        def piece(found: re.Match[str]) -> str:
            if found["opens"] or found[0] == "(":
                brackets.append(bool(found["opens"]) and ";" not in typed)
            elif found[0] in ")]" and brackets:
                brackets.pop()
            elif found["day"]:
                return self._day(found[0]) or found[0]
            elif number := found["number"]:
                percent = "%" if found["percent"] else ""
                if brackets and brackets[-1] and "," in number:
                    return self._among_commas(number) + percent
                return self._number(number, is_rate=bool(percent)) + percent
            return "," if found[0] == ";" else found[0]

        return _TYPED.sub(piece, typed)

    def _number(self, typed: str, *, is_rate: bool) -> str:
        if _EITHER_WAY.fullmatch(typed) and not is_rate:
            whole, small = re.sub(r"\D", "", typed), f"{Decimal(typed.replace(',', '.')):f}"
            small = small.rstrip("0").rstrip(".")
            answers = {whole: whole, small: words().marked(small)}
            return self._asked(typed, answers)
        if len(re.findall("[.,]", typed)) == 1:
            return typed.replace(",", ".")
        if grouped := _GROUPED.fullmatch(typed):
            return typed.replace(grouped["mark"], "").replace(",", ".")
        return typed

    def _among_commas(self, typed: str) -> str:
        """Between a function's brackets, 1,5 may be one number or two."""
        parts = typed.split(",")
        apart = ", ".join(parts)
        if _has_decimal_comma() and len(parts) == 2:
            one = f"{parts[0].replace('.', '')}.{parts[1]}"
        elif _GROUPED.fullmatch(typed):
            one = "".join(parts)
        else:
            return apart
        answers = {
            one: say("One number: {number}", number=words().marked(one)),
            apart: say("Separate values: {values}", values="; ".join(parts)),
        }
        return self._asked(typed, answers)

    def _day(self, typed: str) -> str:
        if re.fullmatch(_ISO, typed):
            year, month, day = map(int, typed.split("-"))
            return _iso(year, month, day)
        if re.fullmatch(_IN_WORDS, typed):
            first, name, last = typed.split()
            return _iso(int(last), _month(name), int(first.rstrip("°")))
        if not re.fullmatch(_IN_FIGURES, typed):
            return ""
        day, month, year = map(int, re.split(r"\D", typed))
        # English is written with the day first in some countries, and the month first in others.
        orders = [(month, day)] if _has_decimal_comma() else [(month, day), (day, month)]
        days = list(dict.fromkeys(filter(None, (_iso(year, *order) for order in orders))))
        if len(days) > 1:
            return self._asked(typed, {d: words().day(date.fromisoformat(d), "long") for d in days})
        return "".join(days)

    def _asked(self, typed: str, answers: Mapping[str, str]) -> str:
        if self.meanings.get(typed) in answers:
            return self.meanings[typed]
        raise DoubtError(say("Which do you mean by {typed}?", typed=typed), typed, answers)


def members(typed: str) -> list[str]:
    """The members of a typed list. A comma between digits, or in brackets, parts none."""
    found, depth = [""], 0
    for piece in re.findall(r"\d,(?=\d)|.", re.sub(r"^\[(.*)\]$", r"\1", typed), re.DOTALL):
        if piece in ("(", "["):
            depth += 1
        elif piece in (")", "]"):
            depth -= 1
        if piece in (",", ";") and depth <= 0:
            found.append("")
        else:
            found[-1] += piece
    return [each.strip() for each in found if each.strip()]


def example_day() -> str:
    return Notation("date").shown(_EXAMPLE.isoformat())


def _has_decimal_comma() -> bool:
    return words().marked(".") == ","


def _replaced(text: str, replacements: Mapping[str, str]) -> str:
    """Whole words, outside quotes."""
    pattern = "|".join(['"[^"]*"', "'[^']*'", *(rf"\b{word}\b" for word in replacements)])
    return re.sub(pattern, lambda found: replacements.get(found[0], found[0]), text)


def _iso(year: int, month: int, day: int) -> str:
    try:
        return date(year, month, day).isoformat()
    except ValueError:
        return ""


def _month(name: str) -> int:
    for language in LANGUAGES:
        for number, month in get_month_names(locale=language).items():
            if name.rstrip(".").casefold() in (month.casefold(), month[:3].casefold()):
                return int(number)
    return 0


def _yearly_shown(stated: str) -> str:
    found = re.fullmatch(r"(\d\d?) (\w+)", stated)
    if found and (month := _month(found[2])):
        return f"{found[1]} {get_month_names(locale=words().language)[month]}"
    return Notation("date").shown(stated) if re.fullmatch(_ISO, stated) else stated


def _yearly_stated(typed: str) -> str:
    month, day = 0, ""
    if found := re.fullmatch(r"(\d\d?)°? ([^\W\d]+)", typed):
        day, month = found[1], _month(found[2])
    elif (found := re.fullmatch(r"(\d\d?)[/.](\d\d?)", typed)) and _has_decimal_comma():
        day, month = found[1], int(found[2])
    elif re.fullmatch(f"{_IN_FIGURES}|{_IN_WORDS}", typed):
        return Notation("date").stated(typed)
    name = get_month_names(locale="en").get(month)
    return f"{int(day)} {name}" if name else typed
