"""Observations, commitments and bookmarks as the JSON that a ledger stores.

The keys are the records' fields. `tests/released/` holds a ledger that shows if one is renamed.
"""

import json
import types
import typing
from collections.abc import Callable
from dataclasses import MISSING, fields, is_dataclass
from datetime import date, datetime, time
from decimal import Decimal
from enum import Enum
from functools import cache
from typing import Any, TypeVar

from settle.core.errors import Location
from settle.core.messages import Message, restored_message, stored_message
from settle.core.steps import Step
from settle.ledger.codec import dumped, step_from_json, step_to_json

T = TypeVar("T")
_PARSED: dict[type, Callable[[str], object]] = {
    Decimal: Decimal,
    datetime: datetime.fromisoformat,
    date: date.fromisoformat,
    time: time.fromisoformat,
}


def to_json(record: object) -> str:
    return dumped(_stored(record, type(record)))


def from_json(kind: type[T], text: str) -> T:
    return from_stored(kind, json.loads(text))


def from_stored(kind: type[T], stored: object) -> T:
    named: Any = kind
    record: T = _reader(named)(stored)
    return record


def _is_choice(kind: Any) -> bool:
    """Whether a value needs its type beside it, as it may be of several."""
    return isinstance(kind, types.UnionType) and len(set(kind.__args__) - {type(None)}) > 1


@cache
def _layout(kind: Any) -> list[tuple[str, Any, object]]:
    hints = typing.get_type_hints(kind)
    if hasattr(kind, "_fields"):
        return [(name, hint, MISSING) for name, hint in hints.items()]
    return [(each.name, hints[each.name], each.default) for each in fields(kind)]


def _stored(value: Any, kind: Any) -> object:
    if value is None:
        return None
    if _is_choice(kind):
        return [type(value).__name__, _stored(value, None)]
    if isinstance(value, Step):
        return step_to_json(value)
    if isinstance(value, Message):
        return stored_message(value)
    if isinstance(value, Location):
        # The folder that a file was in is no fact about the event.
        return [value.name or value.file.replace("\\", "/").rpartition("/")[2], value.line]
    own: Any = type(value)
    if is_dataclass(value):
        return {
            name: _stored(each, hint)
            for name, hint, default in _layout(own)
            if (each := getattr(value, name)) != default
        }
    if isinstance(value, dict):
        return {key: _stored(each, typing.get_args(kind)[1]) for key, each in value.items()}
    if isinstance(value, tuple | frozenset):
        return [
            _stored(each, None)
            for each in (sorted(value) if isinstance(value, frozenset) else value)
        ]
    return value


@cache
def _reader(kind: Any) -> Callable[[Any], Any]:
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if origin is types.UnionType:
        readers = {each.__name__: _reader(each) for each in arguments if each is not type(None)}
        if _is_choice(kind):
            readers |= {"datetime": datetime.fromisoformat}
            return lambda stored: stored and readers[stored[0]](stored[1])
        (only,) = readers.values()
        return lambda stored: None if stored is None else only(stored)
    if origin is dict:
        return lambda stored: {key: _reader(arguments[1])(each) for key, each in stored.items()}
    if origin in (tuple, frozenset):
        item = _reader(arguments[0])
        return lambda stored: origin(map(item, stored))
    if kind is Location:
        return lambda stored: Location(*stored)
    if kind in (Step, str):
        return step_from_json if kind is Step else restored_message
    make: Any = kind
    if is_dataclass(kind):
        named = {name: _reader(hint) for name, hint, _ in _layout(make)}
        return lambda stored: make(**{name: named[name](each) for name, each in stored.items()})
    if issubclass(kind, tuple):
        parts = [_reader(hint) for _, hint, _ in _layout(kind)]
        return lambda stored: kind(*(read(each) for read, each in zip(parts, stored, strict=True)))
    return kind if issubclass(kind, Enum) else _PARSED.get(kind, lambda stored: stored)
