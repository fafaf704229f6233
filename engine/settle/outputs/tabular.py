"""Records as CSV and JSON: ISO dates, a decimal point, and amounts as text in JSON."""

import json
import re
from collections.abc import Iterable, Sequence
from dataclasses import fields, is_dataclass
from datetime import date, time
from decimal import Decimal
from operator import attrgetter
from pathlib import Path
from typing import Any

from settle.core.errors import Problem
from settle.core.money import plain
from settle.expressions.values import written

PROBLEM_COLUMNS = ("severity", "code", "file", "line", "message", "remedy")
_FORMULA = re.compile(r"'*[-=+@\t\r]")
# Semicolons and tabs too, for the spreadsheets that would split a field there.
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')
# These have at least three decimals. Any other number is money, and has at least two.
_NOT_MONEY = frozenset({"accepted", "quantity", "energy", "buy_margin", "sell_margin"})


def columns_of(record: type) -> list[str]:
    return [each.name for each in fields(record)]


def cell(value: object, column: str = "") -> str:
    if isinstance(value, Decimal):
        return plain(value, 3 if column in _NOT_MONEY else 2)
    if isinstance(value, bool | time):
        return written(value)
    return "" if value is None else str(value)


def rows_to_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    # A column repeats most of its values, so each distinct one is formatted only once.
    columns = []
    for name, values in zip(header, zip(*rows, strict=True), strict=False):
        texts = {value: _field(value, name) for value in set(values)}
        columns.append(map(texts.__getitem__, values))
    lines = [[_field(name, "") for name in header], *zip(*columns, strict=True)]
    return "\n".join([*map(",".join, lines), ""])


def _field(value: object, column: str) -> str:
    if not isinstance(value, str):
        return cell(value, column)
    # A spreadsheet would take such text for a formula. settle's own readers undo the guard.
    text = f"'{value}" if _FORMULA.match(value) else value
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def to_csv(record: type, records: Iterable[object]) -> str:
    names = columns_of(record)
    return rows_to_csv(names, map(attrgetter(*names), records))


def problem_row(problem: Problem) -> list[object]:
    file, line = (problem.at.file, problem.at.line or None) if problem.at else (None, None)
    severity = "warning" if problem.warning else "error"
    return [severity, problem.code.value, file, line, problem.message, problem.remedy]


def to_json(value: object) -> str:
    return json.dumps(_plain(value, ""), ensure_ascii=False, indent=2) + "\n"


def _plain(value: object, column: str) -> Any:
    if isinstance(value, Problem):
        return dict(zip(PROBLEM_COLUMNS, problem_row(value), strict=True))
    if is_dataclass(value):
        public = [each.name for each in fields(value) if each.metadata.get("json", True)]
        return {name: _plain(getattr(value, name), name) for name in public}
    if isinstance(value, dict):
        return {key: _plain(each, key) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(each, column) for each in value]
    return cell(value, column) if isinstance(value, Decimal | date | time | Path) else value
