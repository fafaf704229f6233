"""Working out the type of an expression, and refusing one that mixes types."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date
from decimal import Decimal

from settle.core.errors import Code, Location, SettleError, refusal
from settle.core.messages import say
from settle.expressions.days import PARTS, SHIFTS
from settle.expressions.syntax import (
    COMPARISONS,
    Constant,
    Formula,
    Name,
    OneOf,
    Operation,
    Term,
    parts_of,
)
from settle.expressions.values import Base, Kind, Value, written

Names = Callable[[str, Location], Kind]

_YES_NO = Kind(Base.YES_NO)


def kind_of(formula: Formula, names: Names) -> Kind:
    return _Checker(names, formula.at).kind(formula.term)


def _base_of(value: Value) -> Base:
    bases = {bool: Base.YES_NO, Decimal: Base.NUMBER, date: Base.DATE}
    return bases.get(type(value), Base.TEXT)


class _Checker:
    """Works out the type of each term of one formula, once."""

    def __init__(self, names: Names, at: Location) -> None:
        self._names = names
        self._at = at
        self._kinds: dict[int, Kind] = {}

    def kind(self, term: Term) -> Kind:
        if id(term) not in self._kinds:
            self._kinds[id(term)] = self._kind(term)
        return self._kinds[id(term)]

    def _whole(self, count: Term) -> None:
        for part in parts_of(count):
            value = part.value if isinstance(part, Constant) else None
            if isinstance(value, Decimal) and (value != int(value) or value > 9999):
                raise self._mixed(say("Days, months and years must be whole, and below 10,000."))

    def _kind(self, term: Term) -> Kind:
        match term:
            case Constant(value, rate):
                return Kind(_base_of(value), optional=value is None, rate=rate)
            case Name(name):
                return self._names(name, self._at)
            case OneOf(subject, values):
                kind = self.kind(subject)
                for value in sorted(values - {None}, key=written):
                    self._member(value, kind)
                return _YES_NO
            case Operation(operator, operands):
                return self._operation(operator, operands)

    def _member(self, value: Value, kind: Kind) -> None:
        if _base_of(value) is not kind.base:
            raise self._mixed(
                say(
                    "{value} cannot be compared with {base}.",
                    value=written(value),
                    base=kind.base.words,
                )
            )
        kind.require(value, self._at)

    def _operation(self, operator: str, operands: tuple[Term, ...]) -> Kind:
        match operator, operands:
            case (_, (day, count)) if operator in SHIFTS:
                self._whole(count)
                number = self._all(Base.NUMBER, operator, count)
                moved = self._all(Base.DATE, operator, day)
                return Kind(Base.DATE, optional=moved.optional or number.optional)
            case (_, (day,)) if operator in PARTS:
                return replace(self._all(Base.DATE, operator, day), base=Base.NUMBER)
            case ("end_of_month", (day,)):
                return self._all(Base.DATE, operator, day)
            case ("date", _):
                return Kind(
                    Base.DATE, optional=self._all(Base.NUMBER, operator, *operands).optional
                )
            case ("value_on", (name, day)):
                kind, on = self.kind(name), self._all(Base.DATE, operator, day)
                return replace(kind, optional=kind.optional or on.optional)
            case ("-", (left, _)) if self.kind(left).base is Base.DATE:
                return replace(self._all(Base.DATE, operator, *operands), base=Base.NUMBER)
            case ("min" | "max", (left, _)) if self.kind(left).base is Base.DATE:
                return self._all(Base.DATE, operator, *operands)
            case ("round", (dividend, divisor, _, _)):
                rate = self.kind(dividend).rate and not self.kind(divisor).rate
                return replace(self._all(Base.NUMBER, operator, dividend, divisor), rate=rate)
            case ("and" | "or" | "not", _):
                self._all(Base.YES_NO, operator, *operands)
                return _YES_NO
            case ("in", (member, collection)):
                self._all(Base.TEXT, operator, member)
                self._all(Base.LIST, operator, collection)
                for value in self.kind(collection).choices:
                    self.kind(member).require(value, self._at)
                return _YES_NO
            case ("if", (condition, *branches)):
                self._all(Base.YES_NO, operator, condition)
                return self._alike(operator, *branches)
            case ("otherwise", (_, fallback)):
                optional = self.kind(fallback).optional
                return replace(self._alike(operator, *operands), optional=optional)
            case _ if operator in COMPARISONS:
                base = self._alike(operator, *operands).base
                if base is Base.LIST or (operator != "=" and base in (Base.TEXT, Base.YES_NO)):
                    raise self._mixed(
                        say(
                            "'{operator}' cannot be used on {base}.",
                            operator=operator,
                            base=base.words,
                        )
                    )
                for one, other in (operands, operands[::-1]):
                    if isinstance(other, Constant) and isinstance(other.value, str):
                        self.kind(one).require(other.value, self._at)
                return _YES_NO
            case _:
                return self._all(Base.NUMBER, operator, *operands)

    def _all(self, base: Base, operator: str, *operands: Term) -> Kind:
        kinds = [self.kind(operand) for operand in operands]
        for kind in kinds:
            if kind.base is not base:
                raise self._mixed(
                    say(
                        "'{operator}' needs {wanted}, but is given {found}.",
                        operator=operator,
                        wanted=base.words,
                        found=kind.base.words,
                    )
                )
        optional = any(kind.optional for kind in kinds)
        return Kind(base, optional=optional, rate=all(kind.rate for kind in kinds))

    def _alike(self, operator: str, *operands: Term) -> Kind:
        stated = [operand for operand in operands if operand != Constant(None)]
        if not stated:
            raise self._mixed(
                say("'{operator}' needs at least one value that is not empty.", operator=operator)
            )
        kind = self._all(self.kind(stated[0]).base, operator, *stated)
        return replace(kind, optional=kind.optional or len(stated) < len(operands))

    def _mixed(self, message: str) -> SettleError:
        remedy = say("Use values of one type. Text needs quotes, except after 'is' and inside [ ].")
        return refusal(Code.WRONG_TYPE, message, remedy, self._at)
