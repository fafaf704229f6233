"""A rule's keys as they are set, for what has no sentence of its own."""

from collections.abc import Collection, Iterator
from dataclasses import MISSING, fields
from datetime import time

from settle.expressions.values import written
from settle.rulebook.model.rule import COMMENTARY, Rule
from settle.rulebook.shapes import keys_of


def spelled_out(value: object, prefix: str = "") -> list[str]:
    """Every setting of a rule that is not left at its default, one to a line."""
    if isinstance(value, Rule):
        stated = {
            each.name.rstrip("_"): getattr(value, each.name)
            for each in fields(value)
            if each.compare
            and (each.default is MISSING or getattr(value, each.name) != each.default)
        }
        return spelled_out(stated, prefix)
    if isinstance(value, dict):
        return [
            line for key, each in value.items() for line in spelled_out(each, f"{prefix}{key}: ")
        ]
    if isinstance(value, tuple) and any(isinstance(each, Rule) for each in value):
        return [line for each in value for line in spelled_out(each, prefix)]
    if isinstance(value, tuple | frozenset):
        members = sorted(map(str, value)) if isinstance(value, frozenset) else map(str, value)
        return [prefix + ", ".join(members)]
    return [prefix + (written(value) if isinstance(value, bool | time) else str(value))]


def other_keys(rule: Rule, worded: Collection[str]) -> Iterator[str]:
    """The stated keys that no sentence has covered, each under its description."""
    for name, key in keys_of(type(rule)).items():
        if name in rule.node.entries and name not in (*worded, *COMMENTARY):
            yield f"{key.description}: {'; '.join(spelled_out(getattr(rule, key.attribute)))}."
