"""What a program passes to a public function, in the one form that the engine takes."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date, datetime, time
from decimal import Decimal
from numbers import Integral
from os import PathLike
from pathlib import Path
from typing import TypeAlias, overload

from settle.core.errors import Code, refusal, shorten
from settle.core.messages import say

DateLike: TypeAlias = date | str
ParameterValue: TypeAlias = str | int | Decimal | date | time | Sequence[str | int | Decimal | date]
ParameterValues: TypeAlias = Mapping[str, ParameterValue]


@overload
def as_date(given: DateLike, name: str) -> date: ...
@overload
def as_date(given: None, name: str) -> None: ...
def as_date(given: DateLike | None, name: str) -> date | None:
    """A date, the day of a datetime, or ISO text. `name` is the argument's, for the message."""
    return None if given is None else required_date(given, name)


def required_date(given: DateLike, name: str) -> date:
    # pandas' missing date is a datetime too, but has no day.
    with suppress(ValueError, TypeError):
        day = datetime.fromisoformat(given.strip()) if isinstance(given, str) else given
        if isinstance(day, date):
            return date(day.year, day.month, day.day)
    message = say("{name} is {value}, which is not a date.", name=name, value=shorten(repr(given)))
    raise refusal(Code.USAGE, message, say("Give a datetime.date, or text such as '2026-03-31'."))


def as_path(given: object, name: str) -> Path:
    if isinstance(given, str | PathLike):
        return Path(given)
    message = say("{name} is a {kind}, not a path.", name=name, kind=type(given).__name__)
    raise refusal(
        Code.USAGE, message, say("Give a path. A run that was given 'out' has it as 'folder'.")
    )


def as_parameters(given: ParameterValues | None) -> dict[str, str]:
    """Each value as a rulebook would write it."""
    if not isinstance(given, Mapping | None):
        message = say("parameters is {value}, which is not a mapping.", value=shorten(repr(given)))
        raise refusal(Code.USAGE, message, say("Give a dict of names and values."))
    return {str(name): as_text(value, name) for name, value in (given or {}).items()}


def as_text(value: object, name: str) -> str:
    match value:
        case str():
            return value
        case bool():
            return "yes" if value else "no"
        case int() | Decimal() if (
            Decimal(value).is_finite() and abs(Decimal(value).adjusted()) < 99
        ):
            return f"{Decimal(value):f}"
        case Integral() if not isinstance(value, int):
            return str(int(value))
        case date():
            return str(as_date(value, name))
        case time():
            return value.isoformat("seconds" if value.second else "minutes")
        case list() | tuple():
            return f"[{', '.join(as_text(each, name) for each in value)}]"
    message = say(
        "{name} is {value}, which is not an exact value.", name=name, value=shorten(repr(value))
    )
    remedy = say(
        "Give text such as '0.04' or '22%', a Decimal, an int or a date, and never a float."
    )
    raise refusal(Code.USAGE, message, remedy)
