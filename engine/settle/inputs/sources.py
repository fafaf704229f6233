"""What a caller can give as a table: a file, or a data frame."""

import io
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Protocol, TypeAlias, cast

from settle.core.errors import Code, refusal
from settle.core.files import PathLike
from settle.core.messages import say


class Frame(Protocol):
    """A pandas or Polars data frame, an Arrow table, or anything else that exports Arrow."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


TableSource: TypeAlias = PathLike | Frame
TableSources: TypeAlias = TableSource | Sequence[TableSource]


def is_frame(given: object) -> bool:
    return hasattr(type(given), "__arrow_c_stream__")


def each_source(given: TableSources | None) -> list[TableSource]:
    if given is None:
        return []
    # An open file can be iterated too, but its lines are no paths.
    is_one = isinstance(given, str | bytes | os.PathLike | Mapping | io.IOBase) or is_frame(given)
    return list(given) if isinstance(given, Iterable) and not is_one else [cast(TableSource, given)]


def noun_of(role: str) -> str:
    """What the rows of an input are called. A lookup has only its own name."""
    nouns = {
        "trades": say("trades"),
        "participants": say("participants"),
        "events": say("events"),
        "orders": say("orders"),
        "guarantees": say("guarantees"),
        "accounts": say("accounts"),
    }
    return nouns.get(role, role)


def as_path(given: object, role: str) -> PathLike:
    if isinstance(given, str) and not given:
        raise refusal(
            Code.USAGE,
            say("The name of the {role} file is empty.", role=noun_of(role)),
            say("Give its path."),
        )
    if isinstance(given, str | os.PathLike):
        return given
    kind = type(given).__name__
    remedy = say("Give a file's path, or a pandas, Polars or Arrow table.")
    if hasattr(type(given), "collect"):
        remedy = say("Call its collect() first.")
    raise refusal(
        Code.USAGE, say("A {kind} cannot be read as {role}.", kind=kind, role=noun_of(role)), remedy
    )
