"""Messages: a key and its arguments, put into a language when they are shown.

As in gettext, the key is the English pattern, and each package keeps its translations. A message
is also its own English text, so it can stand wherever programs and stored files expect a string.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date, time
from decimal import Decimal
from typing import Any, Self

from settle.core.money import grouped, percent
from settle.core.steps import listed

REWORDED = "{as_written}"


class PeriodName(str):
    """An argument that is a period's label, such as 2016-07."""


class RuleName(str):
    """An argument that is a rule's path, such as `netting.balance`. A page shows its label."""


class Percent(Decimal):
    """An argument that is a rate."""


class Amount(Decimal):
    """An argument whose thousands are marked even where programs read it."""


class Quantity(Decimal):
    """An argument that is not money: its thousands are marked, and it has no idle decimals."""


class Listed(tuple[object, ...]):
    """An argument that is several things, said as 'a, b and c'."""


class Message(str):
    """Something that the engine says. Make one with `say` or `say_counted`.

    `plural` is the English pattern for an argument `count` other than one, if that differs.
    """

    key: str
    plural: str
    arguments: Mapping[str, object]

    def __new__(cls, key: str, arguments: Mapping[str, object], plural: str = "") -> Self:
        pattern = plural if plural and arguments["count"] != 1 else key
        text = pattern.format_map({name: _in_english(v) for name, v in arguments.items()})
        message = super().__new__(cls, text)
        message.key, message.plural, message.arguments = key, plural, arguments
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return Message, (self.key, self.arguments, self.plural)


def say(key: str, /, **arguments: object) -> Message:
    """`key` must be a literal, so that Babel finds it. An argument may be another message."""
    return Message(key, arguments)


def say_counted(key: str, plural: str, /, *, count: int, **arguments: object) -> Message:
    return Message(key, {"count": count, **arguments}, plural)


def joined(separator: str, messages: Iterable[str]) -> Message:
    """Several in a row, with a mark between them that is the same in every language."""
    arguments = {f"part{number}": each for number, each in enumerate(messages)}
    return Message(separator.join(f"{{{name}}}" for name in arguments), arguments)


def either(choices: Sequence[str]) -> Message:
    """Such as 'a, b or c'."""
    if len(choices) < 2:
        return joined("", choices)
    return say("{others} or {last}", others=joined(", ", choices[:-1]), last=choices[-1])


def reworded(text: str, /, **versions: object) -> Message:
    """A text that programs read as it is, and that a page shows in other words.

    Each version is named by its language, or else `words`, which serves for any language.
    """
    return Message(REWORDED, {"as_written": text, **versions})


def _in_english(value: object) -> str:
    if isinstance(value, RuleName):
        return value.rpartition(".")[2]
    if isinstance(value, Percent):
        return percent(value)
    if isinstance(value, Amount):
        return grouped(value)
    if isinstance(value, Quantity):
        return grouped(value, 0)
    if isinstance(value, Listed):
        return listed([_in_english(each) for each in value])
    if isinstance(value, time):
        return f"{value:%H:%M}"
    if isinstance(value, int) and not isinstance(value, bool):
        return f"{value:,}"
    return "" if value is None else str(value)


# The kinds of argument that JSON has no type for, by the tag that they are stored under.
_TAGGED: dict[str, tuple[type, Callable[[str], object]]] = {
    "period": (PeriodName, PeriodName),
    "rule": (RuleName, RuleName),
    "percent": (Percent, Percent),
    "amount": (Amount, Amount),
    "quantity": (Quantity, Quantity),
    "number": (Decimal, Decimal),
    "day": (date, date.fromisoformat),
    "time": (time, time.fromisoformat),
}


def stored_message(value: object) -> object:
    """A message or an argument as JSON holds it. Plain text stays as it is."""
    if isinstance(value, Message):
        arguments = {name: stored_message(each) for name, each in value.arguments.items()}
        plural = {"plural": value.plural} if value.plural else {}
        return {"key": value.key, "with": arguments, **plural}
    if isinstance(value, Listed):
        return [stored_message(each) for each in value]
    for tag, (kind, _) in _TAGGED.items():
        if isinstance(value, kind):
            return {tag: str(value)}
    return value if isinstance(value, int | None) else str(value)


def restored_message(stored: Any) -> Any:
    if isinstance(stored, list):
        return Listed(map(restored_message, stored))
    if not isinstance(stored, dict):
        return stored
    if "key" in stored:
        arguments = {name: restored_message(each) for name, each in stored["with"].items()}
        return Message(stored["key"], arguments, stored.get("plural", ""))
    ((tag, text),) = stored.items()
    return _TAGGED[tag][1](text)
