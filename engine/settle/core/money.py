"""Exact arithmetic on amounts: rounding, apportioning and printing."""

import decimal
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from functools import wraps
from typing import Literal, ParamSpec, TypeVar

ZERO = Decimal(0)

RoundingMode = Literal["half_up", "half_even", "down", "up"]
_MODES = {
    "half_up": decimal.ROUND_HALF_UP,
    "half_even": decimal.ROUND_HALF_EVEN,
    "down": decimal.ROUND_DOWN,
    "up": decimal.ROUND_UP,
}
_UNITS = [Decimal(f"1e-{decimals}") for decimals in range(13)]
# The minor units of ISO 4217, where they are not hundredths.
_CURRENCY_DECIMALS = {
    0: "BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX VND VUV XAF XOF XPF",
    3: "BHD IQD JOD KWD LYD OMR TND",
}
_CONTEXT = decimal.Context(prec=80)

P = ParamSpec("P")
T = TypeVar("T")


def exact(function: Callable[P, T]) -> Callable[P, T]:
    """Shield a public function from the caller's decimal context, which could round it."""

    @wraps(function)
    def shielded(*args: P.args, **kwargs: P.kwargs) -> T:
        with decimal.localcontext(_CONTEXT):
            return function(*args, **kwargs)

    return shielded


def total(amounts: Iterable[Decimal]) -> Decimal:
    return sum(amounts, ZERO)


def rounded(amount: Decimal, decimals: int, mode: RoundingMode) -> Decimal:
    result = amount.quantize(_UNITS[decimals], _MODES[mode], _CONTEXT)
    return result if result else abs(result)


def divided(dividend: Decimal, divisor: Decimal, decimals: int, mode: RoundingMode) -> Decimal:
    """The exact quotient, rounded once. Raises ZeroDivisionError."""
    (a, b), (c, d) = dividend.as_integer_ratio(), divisor.as_integer_ratio()
    tenths, rest = divmod(abs(a * d) * 10 ** (decimals + 1), abs(b * c))
    # One more digit says whether anything is left, which is all that a rounding asks.
    sign = "-" if a * c < 0 else ""
    return rounded(Decimal(f"{sign}{tenths}{int(rest > 0)}e-{decimals + 2}"), decimals, mode)


def currency_decimals(currency: str) -> int:
    """The decimals of the smallest sum that can be paid."""
    return next((n for n, codes in _CURRENCY_DECIMALS.items() if currency in codes.split()), 2)


def apportion(
    whole: Decimal,
    weights: Sequence[Decimal],
    decimals: int,
    at_least: Sequence[Decimal] | None = None,
) -> list[Decimal]:
    """Split `whole` in proportion to `weights`, by largest remainder; ties go to the earlier.

    A larger whole can give someone a smaller share (the Alabama paradox). Money that is
    paid cannot be taken back, so `at_least` holds each share at what it was.
    """
    scale, weight = 10**decimals, total(weights)
    if not weight:
        return [ZERO for _ in weights]
    units = int(whole * scale)
    floors = [int(each * scale) for each in at_least] if at_least else [0] * len(weights)
    shares = [
        max(int(w * units // weight), floor) for w, floor in zip(weights, floors, strict=True)
    ]
    deserving = sorted(range(len(shares)), key=lambda i: shares[i] * weight - weights[i] * units)
    spare = units - sum(shares)
    for index in deserving[: max(spare, 0)]:
        shares[index] += 1
    for index in reversed(deserving):
        excess = min(max(-spare, 0), shares[index] - floors[index])
        shares[index] -= excess
        spare += excess
    return [Decimal(share).scaleb(-decimals) for share in shares]


def plain(number: Decimal, decimals: int = 0) -> str:
    """Every digit that the number has, and at least `decimals` after the point."""
    text = str(number) if number else "0"
    whole, _, fraction = (f"{number:f}" if "E" in text else text).partition(".")
    fraction = fraction.rstrip("0").ljust(decimals, "0")
    return f"{whole}.{fraction}" if fraction else whole


def grouped(number: Decimal, decimals: int = 2) -> str:
    """A number for people to read, with thousands marks."""
    return f"{Decimal(plain(number, decimals)):,f}"


def percent(rate: Decimal) -> str:
    return plain(rate.scaleb(2)) + "%"
