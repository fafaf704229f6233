"""Translating a type-checked expression to DuckDB SQL, in decimals throughout."""

from collections.abc import Callable
from decimal import Decimal

from settle.core.money import RoundingMode
from settle.core.sql import literal
from settle.expressions.syntax import COMPARISONS, Constant, Name, OneOf, Operation, Term
from settle.expressions.values import written

Columns = Callable[[str], str]


def to_sql(term: Term, columns: Columns) -> str:
    match term:
        case Constant(value):
            return literal(value)
        case Name(name):
            return columns(name)
        case OneOf(subject, values):
            stated = ", ".join(map(literal, sorted(values - {None}, key=written)))
            if not stated:
                return f"({to_sql(subject, columns)} IS NULL)"
            return f"coalesce({to_sql(subject, columns)} IN ({stated}), {literal(None in values)})"
        case Operation(operator, operands):
            return _operation(operator, [to_sql(operand, columns) for operand in operands])


def _operation(operator: str, operands: list[str]) -> str:
    match operator, operands:
        case "not", [test]:
            return f"(NOT coalesce({test}, false))"
        case "and" | "or", [left, right]:
            return f"(coalesce({left}, false) {operator} coalesce({right}, false))"
        case "if", [test, then, otherwise]:
            return f"(CASE WHEN {test} THEN {then} ELSE {otherwise} END)"
        case "otherwise", [value, fallback]:
            return f"coalesce({value}, {fallback})"
        case "in", [member, collection]:
            return f"coalesce(list_contains({collection}, {member}::VARCHAR), false)"
        case "days", [count]:
            return f"{count}::INTEGER"
        case "abs", [value]:
            return f"abs({value})"
        case "min" | "max", _:
            # least() and greatest() would skip an empty value.
            order = "ASC" if operator == "min" else "DESC"
            return f"list_sort([{', '.join(operands)}], '{order}', 'NULLS FIRST')[1]"
        case _, [left, right] if operator in COMPARISONS:
            return f"coalesce({left} {operator} {right}, false)"
    return f"({f' {operator} '.join(operands)})"


def rounded_sql(amount: str, decimals: int, mode: RoundingMode) -> str:
    """`money.rounded`, in SQL."""
    unit = literal(Decimal(1).scaleb(-decimals))
    down, nearest = f"trunc({amount}, {decimals})", f"round({amount}, {decimals})"
    match mode:
        case "half_up":
            return nearest
        case "down":
            return down
        case "up":
            return f"({down} + sign({amount} - {down}) * {unit})"
        case "half_even":
            tie = f"abs({amount} - {down}) * 2 = {unit} AND {down} % (2 * {unit}) = 0"
            return f"(CASE WHEN {tie} THEN {down} ELSE {nearest} END)"
