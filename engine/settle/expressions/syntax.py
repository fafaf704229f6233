"""The grammar of expressions, and its parser."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, TypeAlias, get_args

from settle.core import limits
from settle.core.errors import Code, Location, SettleError, refusal, suggest
from settle.core.messages import say
from settle.core.money import RoundingMode
from settle.expressions.days import PARTS, UNITS
from settle.expressions.values import Value, parse_date, parse_number


@dataclass(frozen=True, slots=True)
class Constant:
    """A value that is written out. `rate` marks a number with a percent sign."""

    value: Value
    rate: bool = field(default=False, compare=False)


@dataclass(frozen=True, slots=True)
class Name:
    """A column, parameter or other name, whose value is looked up."""

    name: str


@dataclass(frozen=True, slots=True)
class OneOf:
    """`x is A`, `x in [A, B]` and `x is empty`."""

    subject: "Term"
    values: frozenset[Value]


@dataclass(frozen=True, slots=True)
class Operation:
    """The operands of `round` are a dividend, a divisor, and the decimals and mode as constants.

    Those of `days`, `months` and `years` are a date, and how many to add to it.
    """

    operator: str
    operands: tuple["Term", ...]


Term: TypeAlias = Constant | Name | OneOf | Operation


@dataclass(frozen=True, slots=True)
class Formula:
    """A parsed expression. Two are equal when they mean the same, however they are spaced."""

    term: Term
    text: str = field(compare=False)
    at: Location = field(compare=False)
    # Where `evaluate` keeps the function that it makes of the term.
    prepared: list[Callable[..., Any]] = field(default_factory=list, compare=False, repr=False)

    def __str__(self) -> str:
        return self.text

    @property
    def names(self) -> list[str]:
        found = (part.name for part in parts_of(self.term) if isinstance(part, Name))
        return list(dict.fromkeys(found))


VALUE_ON = "value_on"
# How many operands each takes. min and max take more too.
FUNCTIONS = {"abs": 1, "min": 2, "max": 2, "round": 3, VALUE_ON: 2, "date": 3, "end_of_month": 1}
FUNCTIONS |= dict.fromkeys(PARTS, 1)
_ONE = Constant(Decimal(1))
_MOST_DECIMALS = 12
_ROUND_EXAMPLE = say("Write it like 'round(power / 12, 6, half_up)': the decimals, then the mode.")
COMPARISONS = ("=", "<", "<=", ">", ">=")
_CONSTANTS: dict[str, Value] = {"yes": True, "no": False, "empty": None}
KEYWORDS = frozenset(
    {"and", "or", "not", "is", "in", "if", "then", "else", "otherwise", *_CONSTANTS}
)
_TOKEN = re.compile(
    r"""
      \d{4}-\d\d-\d\d           # a date
    | \d+(?:\.\d+)?(?:\s*%)?    # a number or a rate
    | [^\W\d][\w.]*             # a name or a word
    | "[^"]*" | '[^']*'         # text
    | [<>]= | \S
    """,
    re.VERBOSE,
)


def parse(text: str, at: Location) -> Formula:
    if len(text) > limits.EXPRESSION_LENGTH:
        message = say(
            "The expression is longer than {limit} characters.", limit=limits.EXPRESSION_LENGTH
        )
        raise refusal(Code.LIMIT, message, say("Move its cases into a table."), at)
    return Formula(_Parser(text, at).whole(), " ".join(text.split()), at)


def conjuncts(term: Term) -> list[Term]:
    if isinstance(term, Operation) and term.operator == "and":
        return [part for operand in term.operands for part in conjuncts(operand)]
    return [term]


def parts_of(term: Term) -> Iterator[Term]:
    """A term, and every term inside it."""
    yield term
    match term:
        case OneOf(subject):
            yield from parts_of(subject)
        case Operation(_, operands):
            for operand in operands:
                yield from parts_of(operand)


def read_on_other_days(formula: Formula) -> list[str]:
    """The name in each `value_on`."""
    calls = (part for part in parts_of(formula.term) if isinstance(part, Operation))
    firsts = (call.operands[0] for call in calls if call.operator == VALUE_ON)
    return [first.name for first in firsts if isinstance(first, Name)]


def _minus(term: Term) -> Term:
    return Operation("-", (Constant(Decimal(0)), term))


def _divides(term: Term) -> bool:
    if isinstance(term, OneOf):
        return _divides(term.subject)
    return isinstance(term, Operation) and (
        term.operator == "/" or any(map(_divides, term.operands))
    )


def _times(left: Term, right: Term) -> Term:
    return right if left is _ONE else left if right is _ONE else Operation("*", (left, right))


def _as_fraction(term: Term) -> tuple[Term, Term]:
    """Arithmetic as one dividend and one divisor, so that it is exact until it is rounded."""
    match term:
        case Operation("/", (left, right)):
            dividend, divisor = _as_fraction(left)
            return dividend, _times(divisor, right)
        case Operation("*" | "+" | "-" as operator, operands) if _divides(term):
            (a, b), (c, d) = map(_as_fraction, operands)
            if operator == "*":
                return _times(a, c), _times(b, d)
            return Operation(operator, (_times(a, d), _times(c, b))), _times(b, d)
    return term, _ONE


class _Parser:
    """Recursive descent, one method for each level of precedence, loosest first."""

    def __init__(self, text: str, at: Location) -> None:
        self._tokens: list[str] = _TOKEN.findall(text)[::-1]
        self._at = at
        self._depth = 0

    def whole(self) -> Term:
        term = self._choice()
        if self._tokens:
            raise self._unexpected(say("the end of the expression"))
        if _divides(term):
            message = say("A division is not exact, so it must stand directly inside round( ).")
            raise refusal(Code.BAD_EXPRESSION, message, _ROUND_EXAMPLE, self._at)
        return term

    def _choice(self) -> Term:
        if not self._take("if"):
            return self._chain(("or",), self._conjunction)
        condition = self._nested(self._choice)
        self._expect("then")
        then = self._nested(self._choice)
        self._expect("else")
        return Operation("if", (condition, then, self._nested(self._choice)))

    def _conjunction(self) -> Term:
        return self._chain(("and",), self._negation)

    def _negation(self) -> Term:
        if self._take("not"):
            return Operation("not", (self._nested(self._negation),))
        return self._comparison()

    def _comparison(self) -> Term:
        left = self._fallback()
        if operator := self._take(*COMPARISONS):
            return Operation(operator, (left, self._fallback()))
        test: Term
        if self._take("is"):
            negated = self._take("not")
            test = OneOf(left, frozenset([self._word()]))
        elif (negated := self._take("not")) or self._peek() == "in":
            self._expect("in")
            test = self._membership(left)
        else:
            return left
        return Operation("not", (test,)) if negated else test

    def _membership(self, subject: Term) -> Term:
        if not self._take("["):
            return Operation("in", (subject, self._atom()))
        values = [self._word()]
        while self._take(","):
            values.append(self._word())
        self._expect("]")
        return OneOf(subject, frozenset(values))

    def _fallback(self) -> Term:
        return self._chain(("otherwise",), self._sum)

    def _sum(self) -> Term:
        depth, left = self._depth, self._product()
        while operator := self._take("+", "-"):
            self._descend()
            right = self._product()
            if unit := self._take(*UNITS):
                left = Operation(UNITS[unit], (left, right if operator == "+" else _minus(right)))
            else:
                left = Operation(operator, (left, right))
        self._depth = depth
        return left

    def _product(self) -> Term:
        return self._chain(("*", "/"), self._atom)

    def _atom(self) -> Term:
        if self._take("-"):
            return _minus(self._nested(self._atom))
        if self._take("("):
            inner = self._nested(self._choice)
            self._expect(")")
            return inner
        token = self._peek()
        if token.split(".")[0].isidentifier() and token not in KEYWORDS:
            self._tokens.pop()
            return self._call(token) if self._take("(") else Name(token)
        return Constant(self._word(), rate=token.endswith("%"))

    def _call(self, function: str) -> Term:
        if function not in FUNCTIONS:
            message = say("There is no function called {function}.", function=function)
            raise refusal(Code.BAD_EXPRESSION, message, suggest(function, FUNCTIONS), self._at)
        operands = [self._nested(self._choice)]
        if function == "round":
            return self._rounding(operands[0])
        while len(operands) < FUNCTIONS[function]:
            self._expect(",")
            operands.append(self._nested(self._choice))
        while function in ("min", "max") and self._take(","):
            operands = [Operation(function, tuple(operands)), self._nested(self._choice)]
        self._expect(")")
        if function == VALUE_ON and not isinstance(operands[0], Name):
            message = say("value_on needs a name, and then a date.")
            remedy = say("Write it like 'value_on(fee, tax_point - 1 year)'.")
            raise refusal(Code.BAD_EXPRESSION, message, remedy, self._at)
        return Operation(function, tuple(operands))

    def _rounding(self, term: Term) -> Term:
        decimals, mode = (self._take(",") and self._take(self._peek()) for _ in range(2))
        modes = get_args(RoundingMode)
        if not (decimals.isdecimal() and int(decimals) <= _MOST_DECIMALS and mode in modes):
            message = say(
                "round needs a value, 0 to {limit} decimals, and one of {names}.",
                limit=_MOST_DECIMALS,
                names=", ".join(modes),
            )
            raise refusal(Code.BAD_EXPRESSION, message, _ROUND_EXAMPLE, self._at)
        self._expect(")")
        manner = Constant(Decimal(decimals)), Constant(mode)
        return Operation("round", (*_as_fraction(term), *manner))

    def _word(self) -> Value:
        """A value written out. After `is` and inside a list, a bare word is text."""
        sign = self._take("-")
        token = self._peek()
        value: Value
        if (number := parse_number(sign + token)) is not None:
            value = number
        elif not sign and token in _CONSTANTS:
            value = _CONSTANTS[token]
        elif not sign and len(token) > 1 and token[0] in "\"'":
            value = token[1:-1]
        elif not sign and token.isidentifier() and token not in KEYWORDS:
            value = token
        elif sign or (value := parse_date(token)) is None:
            raise self._unexpected("a name or a value")
        self._tokens.pop()
        return value

    def _chain(self, operators: tuple[str, ...], operand: Callable[[], Term]) -> Term:
        depth, left = self._depth, operand()
        while operator := self._take(*operators):
            self._descend()
            left = Operation(operator, (left, operand()))
        self._depth = depth
        return left

    def _nested(self, operand: Callable[[], Term]) -> Term:
        self._descend()
        term = operand()
        self._depth -= 1
        return term

    def _descend(self) -> None:
        self._depth += 1
        if self._depth > limits.EXPRESSION_DEPTH:
            message = say(
                "The expression nests more than {limit} deep.", limit=limits.EXPRESSION_DEPTH
            )
            raise refusal(Code.LIMIT, message, say("Move its cases into a table."), self._at)

    def _peek(self) -> str:
        return self._tokens[-1] if self._tokens else ""

    def _take(self, *tokens: str) -> str:
        return self._tokens.pop() if self._peek() in tokens else ""

    def _expect(self, token: str) -> None:
        if not self._take(token):
            raise self._unexpected(f"'{token}'")

    def _unexpected(self, wanted: str) -> SettleError:
        token = self._peek()
        remedy = {
            "÷": _ROUND_EXAMPLE,
            ",": say("Write numbers with a decimal point and no thousands mark, like 1250.5."),
        }.get(token, say("Write it like 'quantity * price' or 'colour is red and size in [S, M]'."))
        if token in UNITS:
            remedy = say("Add days, months or years to a date, like 'admitted_on + 6 months'.")
        found = f"'{token}'" if token else say("nothing")
        return refusal(
            Code.BAD_EXPRESSION,
            say("Expected {wanted} but found {found}.", wanted=wanted, found=found),
            remedy,
            self._at,
        )
