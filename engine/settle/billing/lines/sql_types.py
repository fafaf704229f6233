"""SQL types for values that Python has worked out."""

from collections.abc import Iterable, Sequence
from decimal import Decimal

from settle.core.money import plain
from settle.core.sql import literal
from settle.expressions.sql import WIDE
from settle.expressions.values import Value
from settle.rulebook.rulebook import Rulebook

_OTHERS = {"bool": "BOOLEAN", "date": "DATE", "time": "TIME", "frozenset": "VARCHAR[]"}


def amount_type(rulebook: Rulebook) -> str:
    decimals = max(era.rules.rounding.line.decimals for era in rulebook.eras)
    return f"DECIMAL({max(18, 12 + decimals)},{decimals})"


def enum_of(values: Iterable[str]) -> str:
    return f"ENUM({', '.join(map(literal, sorted(set(values)) or ['-']))})"


def as_cell(value: Value) -> object:
    return literal(value).removesuffix("::VARCHAR[]") if isinstance(value, frozenset) else value


def type_of(values: Sequence[Value]) -> str:
    """The type that holds all of these values exactly."""
    sample = next((value for value in values if value is not None), Decimal(0))
    if not isinstance(sample, Decimal):
        return _OTHERS.get(type(sample).__name__, "VARCHAR")
    digits = [plain(abs(v)).partition(".") for v in {sample, *values} if isinstance(v, Decimal)]
    scale = max(len(fraction) for _, _, fraction in digits)
    return f"DECIMAL({max(len(whole) for whole, _, _ in digits) + scale},{scale})"


def largest_of(kind: str) -> Decimal:
    digits, scale = map(int, kind.removeprefix("DECIMAL(")[:-1].split(","))
    return Decimal(10**digits - 1).scaleb(-scale)


def holding_both(one: str, other: str) -> str:
    """A type for a column that has been given two."""
    if not (one.startswith("DECIMAL") and other.startswith("DECIMAL")):
        return "VARCHAR"
    digits, scale = type_of([largest_of(one), largest_of(other)])[len("DECIMAL(") : -1].split(",")
    return f"DECIMAL({min(int(digits), WIDE)},{scale})"
