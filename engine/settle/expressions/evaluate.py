"""Evaluating a type-checked expression in Python. `sql` gives the same answers in DuckDB."""

import operator
from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import Any, Protocol, cast

from settle.core.errors import Code, SettleError, refusal
from settle.core.messages import say
from settle.core.money import divided
from settle.expressions.days import DATE_FUNCTIONS
from settle.expressions.syntax import VALUE_ON, Constant, Formula, Name, OneOf, Operation, Term
from settle.expressions.values import Value

Lookup = Callable[[str], Value]
_Function = Callable[[Lookup], Any]

ZERO_DIVISOR_REMEDY = say(
    "Correct the figure, or say what applies then: 'if x = 0 then 0 else ...'."
)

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
    "-": lambda a, b: Decimal((a - b).days) if isinstance(a, date) else a - b,
    "*": operator.mul,
    "abs": abs,
    "min": min,
    "max": max,
    **{name: function.apply for name, function in DATE_FUNCTIONS.items()},
}


class _Dated(Protocol):
    """A lookup that can also say what a name is on another day."""

    def value_on(self, name: str, day: date) -> Value: ...


class AbsentError(SettleError):
    """A name has no value, which is no fault where the formula provides for an empty one."""


def evaluate(formula: Formula, lookup: Lookup) -> Value:
    try:
        value: Value = _prepared(formula)(lookup)
    except ZeroDivisionError:
        message = say("'{formula}' divides by zero.", formula=formula.text)
        raise refusal(Code.BAD_VALUE, message, ZERO_DIVISOR_REMEDY, formula.at) from None
    except (OverflowError, ValueError):
        message = say("'{formula}' comes to a date that does not exist.", formula=formula.text)
        raise refusal(Code.BAD_VALUE, message, say("Check what it adds."), formula.at) from None
    except RecursionError:
        message = say("'{formula}' looks back without end.", formula=formula.text)
        remedy = say("Give the parameter a plain value for the days before its formula starts.")
        raise refusal(Code.CIRCULAR, message, remedy, formula.at) from None
    return value


def holds(condition: Formula | None, lookup: Lookup) -> bool:
    """Whether a condition is met. One that is left out always is."""
    return condition is None or bool(evaluate(condition, lookup))


def number(formula: Formula, lookup: Lookup) -> Decimal:
    value = evaluate(formula, lookup)
    if not isinstance(value, Decimal):
        message = say(
            "'{formula}' has no value, because something that it uses is empty.",
            formula=formula.text,
        )
        remedy = say("Fill in the value, or add a fallback with 'otherwise'.")
        raise refusal(Code.NO_VALUE, message, remedy, formula.at)
    return value


def _prepared(formula: Formula) -> _Function:
    """The formula as nested functions. An auction calls these a million times."""
    if not formula.prepared:
        formula.prepared.append(_function(formula.term))
    return formula.prepared[0]


def _function(term: Term) -> _Function:
    match term:
        case Name(name):
            return lambda lookup: lookup(name)
        case Constant(value):
            return lambda _: value
        case OneOf(subject, values):
            inner = _or_empty(_function(subject)) if None in values else _function(subject)
            return lambda lookup: inner(lookup) in values
        case Operation(call, (Name(name), day)) if call == VALUE_ON:
            return _on_another_day(name, _function(day))
        case Operation(name, operands):
            return _operation(name, [_function(operand) for operand in operands])


def _on_another_day(name: str, day_of: _Function) -> _Function:
    def value(lookup: Lookup) -> Value:
        day = day_of(lookup)
        return None if day is None else cast(_Dated, lookup).value_on(name, day)

    return value


def _or_empty(function: _Function) -> _Function:
    def tried(lookup: Lookup) -> Any:
        try:
            return function(lookup)
        except AbsentError:
            return None

    return tried


def _operation(name: str, operands: list[_Function]) -> _Function:
    first, last = operands[0], operands[-1]
    match name:
        case "not":
            return lambda lookup: not first(lookup)
        case "and":
            return lambda lookup: bool(first(lookup) and last(lookup))
        case "or":
            return lambda lookup: bool(first(lookup) or last(lookup))
        case "if":
            return lambda lookup: (operands[1] if first(lookup) else last)(lookup)
        case "otherwise":
            tried = _or_empty(first)
            return lambda lookup: last(lookup) if (value := tried(lookup)) is None else value
        case "round":

            def quotient(lookup: Lookup) -> Decimal | None:
                dividend, divisor, decimals, mode = (each(lookup) for each in operands)
                if dividend is None or divisor is None:
                    return None
                return divided(dividend, divisor, int(decimals), mode)

            return quotient
    apply, if_empty = (_TESTS[name], False) if name in _TESTS else (_ARITHMETIC[name], None)
    if len(operands) == 1:
        return lambda lookup: None if (value := first(lookup)) is None else apply(value)

    def ternary(lookup: Lookup) -> Any:
        values = [each(lookup) for each in operands]
        return None if None in values else apply(*values)

    def binary(lookup: Lookup) -> Any:
        left, right = first(lookup), last(lookup)
        return if_empty if left is None or right is None else apply(left, right)

    return binary if len(operands) == 2 else ternary
