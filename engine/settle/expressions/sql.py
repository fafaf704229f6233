"""Translating a type-checked expression to DuckDB SQL, in decimals throughout.

Where two decimals of different scales meet, DuckDB may drop digits to make them fit. So every
number's scale is tracked, and both are cast to the larger first: the result is exact, or overflows.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import cast

from settle.core.money import RoundingMode, plain
from settle.core.sql import literal
from settle.expressions.days import DATE_FUNCTIONS, PARTS
from settle.expressions.syntax import COMPARISONS, VALUE_ON, Constant, Name, OneOf, Operation, Term
from settle.expressions.values import Value, written

# Digits. Arithmetic in the first is several times faster.
NARROW, WIDE = 18, 38
ZERO_DIVISOR = "/"
ALWAYS = "true"
# SQL up to this length may be repeated, where that makes a faster query.
_SHORT = 600
# With more decimals than these, a NARROW number could not reach ten million.
_MOST_NARROW_DECIMALS = 11
# Two forms of operand that are no SQL type: a test that is never empty, and a number written out.
_SURE, _NUMERAL = "sure", "numeral"
_TESTS = {"not", "and", "or", "in", *COMPARISONS}
# These give the type to which their operands were cast.
_KEEP_THE_TYPE = {"+", "-", "*", "if", "otherwise", "min", "max"}


@dataclass(frozen=True, slots=True)
class Hazard:
    """A condition on a row under which a formula has no right answer.

    `cause` is the name that has no value, or ZERO_DIVISOR. One that `leaves_empty` is no fault
    where the formula says what to do with an empty value. One that `is_use` is never a fault: it
    marks the rows on which the formula comes to `cause`, so that they can be given its reasons.
    One that is both marks an empty cell for which the formula has not provided.
    """

    when: str
    cause: str
    leaves_empty: bool = False
    is_use: bool = False


@dataclass(frozen=True, slots=True)
class Operand:
    """SQL for a value. `scale` is the decimals of a number, and None for anything else.

    `form` is its SQL type, where known. DuckDB plans a query much faster without needless casts.
    """

    sql: str
    scale: int | None = None
    hazards: tuple[Hazard, ...] = ()
    form: str = ""

    def stored_as(self, sql: str, hazards: Iterable[Hazard]) -> "Operand":
        """The same value, read from a column that holds it."""
        form = "" if self.form == _NUMERAL else self.form
        return Operand(sql, self.scale, tuple(hazards), form)


Columns = Callable[[str], Operand]


def column(sql: str, kind: str) -> Operand:
    """SQL whose DuckDB type is `kind`."""
    if kind.startswith("DECIMAL"):
        return Operand(sql, int(kind.partition(",")[2].rstrip(")")), form=kind)
    return Operand(sql, 0 if kind.endswith(("INT", "INTEGER")) else None)


def constant(value: Value) -> Operand:
    if isinstance(value, Decimal):
        return Operand(literal(value), len(plain(value).partition(".")[2]), form=_NUMERAL)
    return Operand(literal(value))


def decimal_type(digits: int, scale: int) -> str:
    """The type in which arithmetic of that width holds a number with so many decimals."""
    return f"DECIMAL({WIDE if scale > _MOST_NARROW_DECIMALS else digits},{scale})"


def to_sql(term: Term, columns: Columns) -> str:
    """For a formula whose hazards nobody looks for: dividing by zero gives an empty value."""
    return Translator(columns, WIDE).operand(term).sql


def rounded_sql(amount: Operand, decimals: int, mode: RoundingMode) -> str:
    """`money.rounded`, in SQL."""
    exact = amount.sql
    if amount.scale is not None and amount.scale <= decimals:
        return exact
    unit = literal(Decimal(1).scaleb(-decimals))
    down, nearest = f"trunc({exact}, {decimals})", f"round({exact}, {decimals})"
    match mode:
        case "half_up":
            return nearest
        case "down":
            return down
        case "up":
            return f"({down} + sign({exact} - {down}) * {unit})"
        case "half_even":
            tie = f"abs({exact} - {down}) * 2 = {unit} AND {down} % (2 * {unit}) = 0"
            return f"(CASE WHEN {tie} THEN {down} ELSE {nearest} END)"


def units_sql(number: str, scale: int, digits: int = WIDE) -> str:
    """A decimal as a whole number of its `scale`th places. Multiplying could overflow."""
    whole = "BIGINT" if digits == NARROW else "HUGEINT"
    return f"replace(({number})::DECIMAL({digits},{scale})::VARCHAR, '.', '')::{whole}"


def from_units_sql(units: str, scale: int, digits: int = WIDE) -> str:
    return f"(({units})::DECIMAL({digits},0) * {literal(Decimal(1).scaleb(-scale))})"


class Translator:
    """Formulas as SQL. `on_day` gives the value of a name on another day, where that is known."""

    def __init__(
        self,
        columns: Columns,
        digits: int,
        on_day: Callable[[str, Operand], Operand] | None = None,
    ) -> None:
        self._on_day = on_day
        self._columns = columns
        self._digits = digits

    def operand(self, term: Term) -> Operand:
        match term:
            case Constant(value):
                return constant(value)
            case Name(name):
                return self._columns(name)
            case OneOf(subject, values):
                return self._one_of(self.operand(subject), values)
            case Operation("round", (dividend, divisor, Constant(decimals), Constant(mode))):
                manner = int(cast(Decimal, decimals)), cast(RoundingMode, mode)
                if divisor == Constant(Decimal(1)):
                    return self._rounded(self.operand(dividend), *manner)
                return self._quotient(self.operand(dividend), self.operand(divisor), *manner)
            case Operation(call, (Name(name), day)) if call == VALUE_ON and self._on_day:
                return self._on_day(name, self.operand(day))
            case Operation(operator, terms):
                operands = [self.operand(each) for each in terms]
                sql, scale = self._operation(operator, operands)
                form = _SURE if operator in _TESTS else ""
                is_on_numbers = operands[-1].scale is not None
                if scale is not None and is_on_numbers and operator in _KEEP_THE_TYPE:
                    form = decimal_type(self._digits, scale)
                return Operand(sql, scale, _hazards(operator, operands), form)

    def one_case_of(self, cases: Sequence[tuple[str, Operand]]) -> Operand:
        """The value of the case whose test holds. No two tests may hold together."""
        values, scale = self._alike([value for _, value in cases])
        whens = (f"WHEN {test} THEN {sql}" for (test, _), sql in zip(cases, values, strict=True))
        hazards = (each for test, value in cases for each in only_if(test, value.hazards))
        form = "" if scale is None else decimal_type(self._digits, scale)
        return Operand(f"(CASE {' '.join(whens)} END)", scale, tuple(hazards), form)

    def _one_of(self, subject: Operand, values: frozenset[Value]) -> Operand:
        hazards = _unless_empty(subject) if None in values else subject.hazards
        (tested, *stated), _ = self._alike(
            [subject, *map(constant, sorted(values - {None}, key=written))]
        )
        if not stated:
            return Operand(f"({tested} IS NULL)", None, hazards, _SURE)
        test = f"coalesce({tested} IN ({', '.join(stated)}), {literal(None in values)})"
        return Operand(test, None, hazards, _SURE)

    def _operation(self, operator: str, operands: list[Operand]) -> tuple[str, int | None]:
        first, last = operands[0], operands[-1]
        if operator in ("abs", "*") and any(each.sql == "NULL" for each in operands):
            return "NULL", None
        match operator:
            case "not":
                return f"(NOT {_true(first)})", None
            case "and" | "or":
                return f"({_true(first)} {operator} {_true(last)})", None
            case "in":
                return f"coalesce(list_contains({last.sql}, {first.sql}::VARCHAR), false)", None
            case _ if operator in DATE_FUNCTIONS:
                sql = DATE_FUNCTIONS[operator].sql.format(*(f"({each.sql})" for each in operands))
                return sql, 0 if operator in PARTS else None
            case "abs":
                return f"abs({first.sql})", first.scale
            case "*":
                return self._product(first, last)
        (left, right), scale = self._alike(operands[-2:])
        match operator:
            case "if":
                return f"(CASE WHEN {first.sql} THEN {left} ELSE {right} END)", scale
            case "otherwise":
                return f"coalesce({left}, {right})", scale
            case "-" if scale is None:
                return f"({left}::DATE - {right}::DATE)", 0
            case "min" | "max" if len(left + right) < _SHORT:
                # Alone, least() and greatest() would skip an empty value.
                extreme = f"{'least' if operator == 'min' else 'greatest'}({left}, {right})"
                filled = [f"{each.sql} IS NOT NULL" for each in operands if each.form != _NUMERAL]
                return f"(CASE WHEN {' AND '.join(filled) or ALWAYS} THEN {extreme} END)", scale
            case "min" | "max":
                order = "ASC" if operator == "min" else "DESC"
                return f"list_sort([{left}, {right}], '{order}', 'NULLS FIRST')[1]", scale
            case _ if operator in COMPARISONS:
                return f"coalesce({left} {operator} {right}, false)", None
        return f"({left} {operator} {right})", scale

    def _product(self, first: Operand, last: Operand) -> tuple[str, int | None]:
        if first.scale is None or last.scale is None:
            return f"({self._cast(first, first.scale)} * {self._cast(last, last.scale)})", None
        scale = first.scale + last.scale
        digits = WIDE if scale > _MOST_NARROW_DECIMALS else self._digits
        factors = (_as(each, f"DECIMAL({digits},{each.scale})") for each in (first, last))
        return f"({' * '.join(factors)})", scale

    def _rounded(self, number: Operand, decimals: int, mode: RoundingMode) -> Operand:
        # Two of the modes repeat the number's text, which a quotient never does.
        if number.scale is None or (mode in ("up", "half_even") and len(number.sql) > _SHORT):
            return self._quotient(number, constant(Decimal(1)), decimals, mode)
        exact = Operand(self._cast(number, number.scale), number.scale)
        form = decimal_type(self._digits, decimals)
        sql = f"({rounded_sql(exact, decimals, mode)})::{form}"
        return Operand(sql, decimals, number.hazards, form)

    def _quotient(
        self, dividend: Operand, divisor: Operand, decimals: int, mode: RoundingMode
    ) -> Operand:
        """In whole numbers, because DuckDB divides decimals into a float."""
        above, below = (NARROW if e.scale is None else e.scale for e in (dividend, divisor))
        below = max(below, above - decimals)
        n = units_sql(dividend.sql, below + decimals, self._digits)
        d = f"nullif({units_sql(divisor.sql, below, self._digits)}, 0)"
        bias = {
            "down": "0",
            "half_up": "abs(_q.d)",
            "half_even": "abs(_q.d) - 1 + abs(_q.n) // abs(_q.d) % 2",
            "up": "2 * abs(_q.d) - 1",
        }[mode]
        units = f"sign(_q.n) * sign(_q.d) * ((2 * abs(_q.n) + {bias}) // (2 * abs(_q.d)))"
        # The lambda names each side once, so that nested divisions do not multiply the text.
        named = f"list_transform([{{n: {n}, d: {d}}}], lambda _q: {units})[1]"
        by_zero = Hazard(f"({divisor.sql} = 0 AND {dividend.sql} IS NOT NULL)", ZERO_DIVISOR)
        hazards = (*dividend.hazards, *divisor.hazards, by_zero)
        return Operand(from_units_sql(named, decimals, self._digits), decimals, hazards)

    def _alike(self, operands: Sequence[Operand]) -> tuple[list[str], int | None]:
        scales = [each.scale for each in operands if each.sql != "NULL"]
        scale = None if None in scales else max(filter(None, scales), default=0)
        return [self._cast(each, scale) for each in operands], scale

    def _cast(self, operand: Operand, scale: int | None) -> str:
        return operand.sql if scale is None else _as(operand, decimal_type(self._digits, scale))


def _as(operand: Operand, kind: str) -> str:
    if operand.form == _NUMERAL:
        return f"{operand.sql.partition('::')[0]}::{kind}"
    return operand.sql if operand.form == kind else f"({operand.sql})::{kind}"


def _true(test: Operand) -> str:
    return test.sql if test.form == _SURE else f"coalesce({test.sql}, false)"


def _hazards(operator: str, operands: Sequence[Operand]) -> tuple[Hazard, ...]:
    """A part of a formula is a hazard only on the rows where Python would come to it."""
    first, last = operands[0], operands[-1]
    match operator:
        case "and":
            return (*first.hazards, *only_if(_true(first), last.hazards))
        case "or":
            return (*first.hazards, *only_if(f"NOT {_true(first)}", last.hazards))
        case "if":
            then = only_if(_true(first), operands[1].hazards)
            return (*first.hazards, *then, *only_if(f"NOT {_true(first)}", last.hazards))
        case "otherwise":
            return (*_unless_empty(first), *only_if(f"{first.sql} IS NULL", last.hazards))
    return tuple(hazard for each in operands for hazard in each.hazards)


def merged(hazards: Iterable[Hazard]) -> list[Hazard]:
    """One of each kind for each cause."""
    whens: dict[Hazard, dict[str, None]] = {}
    for hazard in hazards:
        whens.setdefault(replace(hazard, when=ALWAYS), {})[hazard.when] = None
    return [
        hazard if ALWAYS in each else replace(hazard, when=f"({' OR '.join(each)})")
        for hazard, each in whens.items()
    ]


def only_if(condition: str, hazards: Iterable[Hazard]) -> tuple[Hazard, ...]:
    return tuple(replace(each, when=f"({condition} AND {each.when})") for each in hazards)


def _unless_empty(operand: Operand) -> tuple[Hazard, ...]:
    return tuple(hazard for hazard in operand.hazards if not hazard.leaves_empty)
