"""Formulas and values as a page says them. Programs still read them as the rulebook writes them."""

from collections.abc import Iterable, Sequence
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import cast

from settle.core.messages import (
    Listed,
    Message,
    Percent,
    Quantity,
    RuleName,
    either,
    joined,
    reworded,
    say,
    say_counted,
)
from settle.core.money import RoundingMode
from settle.core.steps import listed
from settle.expressions.days import SHIFTS
from settle.expressions.syntax import COMPARISONS, Constant, Formula, Name, OneOf, Operation, Term
from settle.expressions.values import Value, written

# How tightly each kind of phrase holds together. A looser one inside a tighter is bracketed.
_CHOICE, _OR, _AND, _TEST, _PHRASE, _SUM, _PRODUCT, _ATOM = range(8)
_LEVELS = {
    "if": _CHOICE,
    "or": _OR,
    "and": _AND,
    **dict.fromkeys(("not", "in", *COMPARISONS), _TEST),
    **dict.fromkeys(("+", "-", *SHIFTS), _SUM),
    **dict.fromkeys(("*", "/"), _PRODUCT),
    "abs": _ATOM,
}
_SIGNS = {"+": " + ", "-": " \N{MINUS SIGN} ", "*": " \N{MULTIPLICATION SIGN} ", "/": " ÷ "}
_ZERO, _ONE = Constant(Decimal(0)), Constant(Decimal(1))
_OWN_NAMES = {
    "tax_point": say("the tax point"),
    "period_start": say("the period's first day"),
    "period_end": say("the period's last day"),
    "amount": say("the amount"),
    "vat_rate": say("the VAT rate"),
    "vat_code": say("the VAT code"),
    "document.name": say("the kind of document"),
    "document.section": say("the document's section"),
    "document.owed_by": say("the document's debtor"),
    "document.taxable": say("the document's taxable amount"),
    "document.vat": say("the document's VAT"),
    "document.total": say("the document's total"),
    "debt.netting": say("the debt's netting"),
    "debt.due": say("the debt's due date"),
    "debt.days_late": say("the days of delay"),
}


def in_words(stated: Formula | Value, rate: bool = False) -> Message:
    """A formula or a value. `rate` says that a number is written with its percent sign."""
    if isinstance(stated, Formula):
        return _formula(stated.text, stated.term)
    return reworded(written(stated, rate), words=_value(stated, rate))


def name_in_words(name: str) -> Message:
    """A name that a formula may use."""
    return reworded(name, words=_name(name))


def called(section: str, name: str) -> Message:
    """A rule that a sentence names. A page quotes its label, but leaves a code as it is."""
    label = RuleName(f"{section}.{name}") if name.islower() else name
    return reworded(name, words=joined("", ["“", label, "”"]))


def case_in_words(formula: Formula, value: Value) -> Message:
    """That a formula has a value. A condition is simply said to hold, or not to."""
    subject = f"({formula})" if " " in formula.text else formula.text
    words: str = say("{subject} is {value}", subject=_term(formula.term), value=in_words(value))
    if isinstance(value, bool) and not isinstance(formula.term, Name):
        words = _term(formula.term if value else Operation("not", (formula.term,)))
    return reworded(f"{subject} is {written(value)}", words=words)


def all_of(things: Iterable[str]) -> Message:
    """Such as 'a, b and c'."""
    members = Listed(things)
    return reworded(listed(list(map(str, members))), words=members)


def in_turn(things: Sequence[str]) -> Message:
    """Such as 'a, then b'."""
    return joined(", ", [*things[:1], *(say("then {next}", next=each) for each in things[1:])])


def rounding_in_words(decimals: int, mode: RoundingMode) -> Message:
    return {
        "half_up": say("rounded half up to {decimals} decimals", decimals=decimals),
        "half_even": say("rounded half even to {decimals} decimals", decimals=decimals),
        "up": say("rounded up to {decimals} decimals", decimals=decimals),
        "down": say("rounded down to {decimals} decimals", decimals=decimals),
    }[mode]


@lru_cache(maxsize=4096)
def _formula(text: str, term: Term) -> Message:
    return reworded(text, words=_term(term))


def _value(value: Value, rate: bool = False) -> object:
    match value:
        case None:
            return say("empty")
        case bool():
            return say("yes") if value else say("no")
        case Decimal() if rate:
            return Percent(value)
        case Decimal():
            may_be_year = 1900 <= value <= 2200 and value == int(value)
            return written(value) if may_be_year else Quantity(written(value))
        case frozenset():
            return Listed(sorted(value)) if value else say("empty")
    return value if isinstance(value, str | date) else written(value)


def _name(name: str) -> str:
    if name in _OWN_NAMES:
        return _OWN_NAMES[name]
    if name.endswith(".total"):
        charge = RuleName(f"charges.{name.removesuffix('.total')}")
        return say("the total of {charge}", charge=charge)
    return name.replace(".", " ").replace("_", " ") if "." in name else RuleName(name)


def _term(term: Term, within: int = _CHOICE) -> str:
    match term:
        case Constant(value, rate):
            return in_words(value, rate)
        case Name(name):
            return _name(name)
        case OneOf():
            words, level = _one_of(term, negated=False), _TEST
        case Operation(operator, operands):
            words, level = _operation(operator, operands), _LEVELS.get(operator, _PHRASE)
    return joined("", ["(", words, ")"]) if level < within else words


def _one_of(test: OneOf, negated: bool) -> Message:
    subject = _term(test.subject, _SUM)
    values = either([in_words(each) for each in sorted(test.values, key=written)])
    if negated:
        return say("{subject} is not {value}", subject=subject, value=values)
    return say("{subject} is {value}", subject=subject, value=values)


def _operation(operator: str, operands: tuple[Term, ...]) -> Message:
    level = _LEVELS.get(operator, _PHRASE)
    match operator, operands:
        case "-", (left, right) if left == _ZERO:
            return joined("", [_SIGNS["-"].strip(), _term(right, _PRODUCT)])
        case _, (left, right) if operator in _SIGNS:
            inner = level + 1 if operator in ("-", "/") else level
            return joined(_SIGNS[operator], [_term(left, level), _term(right, inner)])
        case _, (day, count) if operator in SHIFTS:
            return _shift(operator, day, count)
        case "not", (OneOf() as test,):
            return _one_of(test, negated=True)
        case "not", (Operation("in", (member, members)),):
            return say("{a} is not among {b}", a=_term(member, _SUM), b=_term(members))
        case "not", (test,):
            return say("it is not so that {test}", test=_term(test, _TEST))
        case "and", (left, right):
            return say("{one} and {other}", one=_term(left, level), other=_term(right, level))
        case "or", (left, right):
            # Words have no precedence that a reader could rely on, so an 'and' is bracketed.
            return either([_term(each, _OR if _is_or(each) else _TEST) for each in (left, right)])
        case "if", (test, then, other):
            return say(
                "{then} if {test}, and otherwise {other}",
                then=_term(then, _PHRASE),
                test=_term(test, _OR),
                other=_term(other),
            )
        case "abs", (number,):
            return say("{number} without its sign", number=_term(number, _ATOM))
        case "round", (dividend, divisor, Constant(decimals), Constant(mode)):
            exact = dividend if divisor == _ONE else Operation("/", (dividend, divisor))
            manner = rounding_in_words(int(cast(Decimal, decimals)), cast(RoundingMode, mode))
            return joined(", ", [_term(exact, _SUM), manner])
    return _phrase(operator, [_term(each, _SUM) for each in operands])


def _is_or(term: Term) -> bool:
    return isinstance(term, Operation) and term.operator == "or"


def _shift(unit: str, day: Term, count: Term) -> Message:
    sign = "+"
    if isinstance(count, Operation) and count.operator == "-" and count.operands[0] == _ZERO:
        sign, count = "-", count.operands[1]
    many, number = 1 if count == _ONE else 2, _term(count, _ATOM)
    span = {
        "days": say_counted("{number} day", "{number} days", count=many, number=number),
        "months": say_counted("{number} month", "{number} months", count=many, number=number),
        "years": say_counted("{number} year", "{number} years", count=many, number=number),
    }[unit]
    return joined(_SIGNS[sign], [_term(day, _SUM), span])


def _phrase(operator: str, operands: list[str]) -> Message:
    a, b = operands[0], operands[-1]
    if operator == "date":
        return say("day {day} of month {month} of {year}", year=a, month=operands[1], day=b)
    return {
        "=": say("{subject} is {value}", subject=a, value=b),
        "<": say("{a} is below {b}", a=a, b=b),
        "<=": say("{a} is at most {b}", a=a, b=b),
        ">": say("{a} is above {b}", a=a, b=b),
        ">=": say("{a} is at least {b}", a=a, b=b),
        "in": say("{a} is among {b}", a=a, b=b),
        "otherwise": say("{a} or, if that is empty, {b}", a=a, b=b),
        "min": say("the lesser of {a} and {b}", a=a, b=b),
        "max": say("the greater of {a} and {b}", a=a, b=b),
        "value_on": say("{a} as it stands on {b}", a=a, b=b),
        "end_of_month": say("the end of the month of {a}", a=a),
        "year": say("the year of {a}", a=a),
        "month": say("the month of {a}", a=a),
        "day": say("the day of the month of {a}", a=a),
        "weekday": say("the day of the week of {a}", a=a),
    }[operator]
