"""Evaluating a type-checked expression in Python. `sql` gives the same answers in DuckDB."""

import operator
from collections.abc import Callable
from datetime import timedelta
from decimal import Decimal
from typing import Any

from settle.errors import Code, refusal
from settle.expressions.syntax import Constant, Formula, Name, OneOf, Operation, Term
from settle.expressions.values import Value

Lookup = Callable[[str], Value]

# A test of an empty value is false; arithmetic on one is empty.
_TESTS: dict[str, Callable[..., Any]] = {
    "=": operator.eq,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "in": lambda member, collection: member in collection,
}
_ARITHMETIC: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "abs": abs,
    "min": min,
    "max": max,
    "days": lambda count: timedelta(days=int(count)),
}


def evaluate(formula: Formula, lookup: Lookup) -> Value:
    value: Value = _value(formula.term, lookup)
    return value


def holds(condition: Formula | None, lookup: Lookup) -> bool:
    """Whether a condition is met. One that is left out always is."""
    return condition is None or bool(_value(condition.term, lookup))


def number(formula: Formula, lookup: Lookup) -> Decimal:
    value = _value(formula.term, lookup)
    if not isinstance(value, Decimal):
        message = f"'{formula}' has no value, because something that it uses is empty."
        remedy = "Fill in the value, or add a fallback with 'otherwise'."
        raise refusal(Code.NO_VALUE, message, remedy, formula.at)
    return value


def _value(term: Term, lookup: Lookup) -> Any:
    match term:
        case Name():
            return lookup(term.name)
        case Constant():
            return term.value
        case OneOf():
            return _value(term.subject, lookup) in term.values
        case Operation():
            return _operation(term.operator, term.operands, lookup)


def _operation(name: str, operands: tuple[Term, ...], lookup: Lookup) -> Any:
    first = _value(operands[0], lookup)
    match name:
        case "not":
            return not first
        case "and":
            return bool(first and _value(operands[1], lookup))
        case "or":
            return bool(first or _value(operands[1], lookup))
        case "if":
            return _value(operands[1 if first else 2], lookup)
        case "otherwise":
            return _value(operands[1], lookup) if first is None else first
    values = [first, *(_value(operand, lookup) for operand in operands[1:])]
    if any(value is None for value in values):
        return False if name in _TESTS else None
    return (_TESTS.get(name) or _ARITHMETIC[name])(*values)
