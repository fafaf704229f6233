"""A rule's keys as they are set, for what has no sentence of its own."""

from collections.abc import Collection, Iterator
from dataclasses import MISSING, fields
from datetime import time
from typing import Literal

from settle.core.messages import RuleName, joined
from settle.expressions.prose import in_words
from settle.expressions.syntax import Formula
from settle.rulebook.model.rule import COMMENTARY, Rule
from settle.rulebook.shapes import Shape, keys_of, shape_of


def key_in_words(key: str) -> str:
    """A page that knows the labels of keys finds them under `keys`, and choices under `choices`."""
    return RuleName(f"keys.{key}")


def spelled_out(value: object, path: tuple[str, ...] = (), shape: Shape | None = None) -> list[str]:
    """Every setting of a rule that is not left at its default, one to a line."""
    if isinstance(value, Rule):
        lines = []
        for each in fields(value):
            stated, key = getattr(value, each.name), each.name.rstrip("_")
            if each.compare and (each.default is MISSING or stated != each.default):
                inner = keys_of(type(value))[key].shape
                lines += spelled_out(stated, (*path, key_in_words(key)), inner)
        return lines
    if isinstance(value, dict):
        return [
            line for key, each in value.items() for line in spelled_out(each, (*path, str(key)))
        ]
    if isinstance(value, tuple) and any(isinstance(each, Rule) for each in value):
        return [line for each in value for line in spelled_out(each, path)]
    if isinstance(value, tuple | frozenset):
        members = sorted(value, key=str) if isinstance(value, frozenset) else value
        member = shape_of(shape.arguments[0]) if shape else None
        return [joined(": ", [*path, joined(", ", (_setting(each, member) for each in members))])]
    return [joined(": ", [*path, _setting(value, shape)])]


def _setting(value: object, shape: Shape | None) -> str:
    if isinstance(value, bool | time | Formula):
        return in_words(value)
    return RuleName(f"choices.{value}") if shape and shape.origin is Literal else str(value)


def other_keys(rule: Rule, worded: Collection[str]) -> Iterator[str]:
    """The stated keys that no sentence has covered, each under its description."""
    for name, key in keys_of(type(rule)).items():
        if name in rule.node.entries and name not in (*worded, *COMMENTARY):
            settings = joined("; ", spelled_out(getattr(rule, key.attribute), shape=key.shape))
            yield joined("", [key.meaning, ": ", settings, "."])
