"""Text with placeholders, such as `Due on {date:dd/mm/yyyy}`, in Python and in SQL."""

import re
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import cache
from string import ascii_uppercase, digits

from settle.core.errors import Code, Location, refusal
from settle.core.messages import say
from settle.core.money import plain
from settle.core.sql import literal
from settle.expressions.evaluate import Lookup, evaluate
from settle.expressions.sql import Columns, to_sql
from settle.expressions.syntax import Formula, parse
from settle.expressions.values import Base, Value, written

_PIECE = re.compile(r"""(\{\{|\}\})|\{((?:[^{}:"']|"[^"]*"|'[^']*')*)(?::([^{}]*))?\}|([^{}]+)|.""")
_NUMBER_STYLE = re.compile(r"0([.,])(0*)#*")
_SERIAL_STYLE = re.compile("X+")
_DATE_STYLE = re.compile(r"(?:yyyy|mm|dd|[-/. ])+")


@dataclass(frozen=True, slots=True)
class Placeholder:
    """A formula between braces, and the style in which its value is written."""

    formula: Formula
    style: str

    @property
    def is_serial(self) -> bool:
        return bool(_SERIAL_STYLE.fullmatch(self.style))

    def check_style(self, base: Base) -> None:
        if self.is_serial and base is Base.NUMBER:
            return
        pattern = {Base.NUMBER: _NUMBER_STYLE, Base.DATE: _DATE_STYLE}.get(base)
        if self.style and not (pattern and pattern.fullmatch(self.style)):
            message = say(
                "'{style}' is not a way to write {base}.", style=self.style, base=base.words
            )
            remedy = say("Write numbers like 0.00 or 0,## and dates like yyyymmdd or dd/mm/yyyy.")
            raise refusal(Code.BAD_TEMPLATE, message, remedy, self.formula.at)

    def show(self, value: Value) -> str:
        if value is None or isinstance(value, str):
            return value or ""
        if isinstance(value, Decimal):
            if self.style[:1] == "X" and value >= 0 and value == int(value):
                return _in_base_36(int(value)).zfill(len(self.style))
            mark, decimals = _number_style(self.style)
            return plain(value, decimals).replace(".", mark)
        if isinstance(value, date):
            return value.strftime(self.date_format)
        return written(value)

    def to_sql(self, columns: Columns, base: Base) -> str:
        """SQL for the same text as `show`, but NULL for an empty value."""
        value = to_sql(self.formula.term, columns)
        if base is Base.DATE:
            return f"strftime({value}, {literal(self.date_format)})"
        if base is Base.YES_NO:
            return f"CASE {value} WHEN true THEN 'yes' WHEN false THEN 'no' END"
        if base is not Base.NUMBER:
            return f"{value}::VARCHAR"
        mark, decimals = _number_style(self.style)
        short = f"trunc({value}, {decimals})"
        padded = f"round({short} + 0.{'0' * decimals}, {decimals})" if decimals else short
        # With more decimals than the style, trimming zeros stops at one of them.
        trimmed = f"rtrim({value}::VARCHAR, '0')"
        text = f"CASE WHEN {value} = {short} THEN {padded}::VARCHAR ELSE {trimmed} END"
        return text if mark == "." else f"replace({text}, '.', ',')"

    @property
    def date_format(self) -> str:
        style = self.style or "yyyy-mm-dd"
        return style.replace("yyyy", "%Y").replace("mm", "%m").replace("dd", "%d")


@dataclass(frozen=True, slots=True)
class Text:
    """Words with placeholders among them."""

    pieces: tuple[str | Placeholder, ...]
    source: str = field(default="", compare=False)

    def __str__(self) -> str:
        return self.source

    @property
    def placeholders(self) -> list[Placeholder]:
        return [piece for piece in self.pieces if isinstance(piece, Placeholder)]

    @property
    def names(self) -> set[str]:
        return {name for each in self.placeholders for name in each.formula.names}

    def fill(self, lookup: Lookup) -> str:
        text = ""
        for each in self.pieces:
            text += each if isinstance(each, str) else each.show(evaluate(each.formula, lookup))
        return text


@cache
def _number_style(style: str) -> tuple[str, int]:
    match = _NUMBER_STYLE.fullmatch(style)
    return (match[1], len(match[2])) if match else (".", 0)


def _in_base_36(number: int) -> str:
    """Capitals only, as Windows takes names that differ in case for the same file."""
    rest, last = divmod(number, 36)
    return (_in_base_36(rest) if rest else "") + (digits + ascii_uppercase)[last]


def parse_text(source: str, at: Location) -> Text:
    pieces: list[str | Placeholder] = []
    for match in _PIECE.finditer(source):
        doubled, expression, style, words = match.groups()
        if expression is not None:
            pieces.append(Placeholder(parse(expression, at), (style or "").strip()))
        elif doubled or words:
            pieces.append(doubled[0] if doubled else words)
        else:
            remedy = say("Close the placeholder, or double the brace to print it.")
            raise refusal(Code.BAD_TEMPLATE, say("A brace has no partner."), remedy, at)
    return Text(tuple(pieces), source)
