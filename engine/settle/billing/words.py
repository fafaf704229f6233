"""The values of trades, participants and lookups, as a message quotes them."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from settle.core.messages import Quantity, joined, say
from settle.expressions.values import Value, written


def value_in_words(value: Value) -> object:
    """As an argument of a message, so that each language writes it in its own way."""
    if value is None:
        return say("empty")
    if isinstance(value, bool):
        return say("yes") if value else say("no")
    if isinstance(value, Decimal):
        return Quantity(value)
    return value if isinstance(value, date) else written(value)


def values_in_words(values: Iterable[tuple[str, Value]]) -> str:
    """Each after the name of its column."""
    said = (say("{column} {value}", column=name, value=value_in_words(v)) for name, v in values)
    return joined(", ", said)
