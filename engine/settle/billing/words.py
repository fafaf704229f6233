"""The values of trades, participants and lookups, as a message quotes them."""

from collections.abc import Iterable

from settle.core.messages import joined
from settle.expressions.prose import in_words, name_in_words
from settle.expressions.values import Value


def values_in_words(values: Iterable[tuple[str, Value]]) -> str:
    """Each after the name of its column."""
    said = (joined(" ", [name_in_words(name), in_words(value)]) for name, value in values)
    return joined(", ", said)
