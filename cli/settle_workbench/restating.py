"""From what a form asks for to the fewest lines that state it.

Whether a line is needed is found by asking the engine what holds without it, so the rules of
merging are not repeated here.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from settle_workbench import yaml_edits
from settle_workbench.yaml_edits import KeyPath, value_at

REMOVED = "removed"
VOUCHING = ("ref", "assumed", "warns")
COMMENTARY = ("says", "unit", *VOUCHING)
# These describe one file, and are never inherited.
OWN_KEYS = ("id", "title", "in_force_from")
MOVES = ("day", "working_day", "weekday", "days", "working_days")
# The keys that a bare value is short for.
SHORT = ("value", "cells")
_NUMBER = re.compile(r"([-+]?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?) ?(%?)")


@dataclass(frozen=True)
class Phrasing:
    """A revision's text. `merged` gives the rules that hold under any such text."""

    text: str
    merged: Callable[[str], dict[str, Any]]

    def get(self, path: KeyPath) -> Any:
        return value_at(self.merged(self.text), path)

    def set(self, path: KeyPath, value: Any) -> "Phrasing":
        """Make `value` hold at `path`, or with None, make nothing hold there."""
        if same(self.get(path), value):
            return self
        if place := next((i for i, key in enumerate(path) if isinstance(key, int)), 0):
            # A list is stated whole.
            return self.set(path[:place], _changed(self.get(path[:place]), path[place:], value))
        bare = self.put_back(path)
        if same(bare.get(path), value):
            return bare
        return self._assign(path, REMOVED if value is None else value)

    def put_back(self, path: KeyPath) -> "Phrasing":
        """State nothing about `path`, so that what is inherited holds."""
        if any(isinstance(key, int) for key in path):
            return self.set(path, None)
        own = value_at(yaml_edits.read(self.text), path[:-1])
        if path[-1] not in SHORT or own is None:
            return self._as(yaml_edits.remove(self.text, path))
        if not isinstance(own, dict):
            return self._as(yaml_edits.remove(self.text, path[:-1]))
        text = self.text
        # The source that was given for the new value does not vouch for the old one.
        for key in (path[-1], *VOUCHING) if path[-1] in own else ():
            text = yaml_edits.remove(text, (*path[:-1], key))
        return self._as(text)

    def rename(self, path: KeyPath, name: str) -> "Phrasing":
        return self.set((*path[:-1], name), self.get(path)).set(path, None)

    def move_by(self, deadline: KeyPath, move: str, value: str) -> "Phrasing":
        """Give a deadline another kind of move. It starts afresh, so what it keeps is restated."""
        spent = {*MOVES, "week" if move != "weekday" else "", *COMMENTARY}
        spent |= set() if move in ("day", "working_day") else {"month"}
        kept = {key: each for key, each in (self.get(deadline) or {}).items() if key not in spent}
        phrasing = self._assign((*deadline, move), value)
        for key in spent - {move, "", *COMMENTARY}:
            phrasing = phrasing.put_back((*deadline, key))
        for key, each in {**kept, move: value}.items():
            bare = phrasing.put_back((*deadline, key))
            needless = same(bare.get((*deadline, key)), each)
            phrasing = bare if needless else phrasing._assign((*deadline, key), each)
        return self._in_place(deadline, phrasing)

    def add_date(self, parameter: KeyPath, day: str, entry: dict[str, Any]) -> "Phrasing":
        """Give a parameter a value from `day`. A plain value goes on holding before it."""
        plain = (*parameter, "value")
        own, earlier = value_at(yaml_edits.read(self.text), parameter), self.get(plain)
        phrasing = self._as(
            yaml_edits.remove(self.text, plain if isinstance(own, dict) else parameter)
        )
        phrasing = phrasing.set((*parameter, "dated", day), entry)
        if earlier is not None:
            phrasing = phrasing.set((*parameter, "before", "value"), earlier)
        return self._in_place(parameter, phrasing)

    def remove_date(self, parameter: KeyPath, day: str) -> "Phrasing":
        """With the last date gone, the value that held before it is the plain value."""
        dated, before = (*parameter, "dated"), (*parameter, "before")
        earlier, phrasing = self.get((*before, "value")), self.set((*dated, day), None)
        if earlier and len(self.get(dated)) == 1:
            phrasing = phrasing.put_back(before).set((*parameter, "value"), earlier)
        return self._in_place(parameter, phrasing)

    def _in_place(self, rule: KeyPath, changed: "Phrasing") -> "Phrasing":
        """Several steps may take a rule out and write it anew, away from its comments."""
        was, now = (value_at(yaml_edits.read(each.text), rule) for each in (self, changed))
        return self._as(yaml_edits.towards(self.text, now, rule)) if was and now else changed

    def _assign(self, path: KeyPath, value: Any) -> "Phrasing":
        if isinstance(value, dict) and len(value) == 1 and (key := next(iter(value))) in SHORT:
            path, value = (*path, key), value[key]
        text, own = self.text, yaml_edits.read(self.text)
        if path[-1] in SHORT and not isinstance(value_at(own, path[:-1]), dict) and value:
            path = path[:-1]
        for depth in range(2, len(path)):
            short = value_at(own, path[:depth])
            if short and not isinstance(short, dict) and short != REMOVED:
                key = "cells" if path[depth - 2] == "rows" else "value"
                text = yaml_edits.assign(text, path[:depth], {key: short})
        return self._as(yaml_edits.assign(text, path, value))

    def _as(self, text: str) -> "Phrasing":
        return Phrasing(text, self.merged)


def _changed(held: Any, path: KeyPath, value: Any) -> Any:
    """`held` with `value` at `path`, or with None, without what is there."""
    if not path:
        return value
    key, inner = path[0], _changed(value_at(held, path[:1]), path[1:], value)
    if isinstance(key, int):
        members = list(held) if isinstance(held, list) else [held]
        members[key : key + 1] = [] if inner is None else [inner]
        return members or None
    entries = {**(held if isinstance(held, dict) else {}), key: inner}
    return {name: each for name, each in entries.items() if each is not None}


def same(a: Any, b: Any) -> bool:
    """Whether two stated values mean the same, as 21% and 21.0% do."""
    if isinstance(a, dict) and isinstance(b, dict):
        return all(same(a.get(key), b.get(key)) for key in {*a, *b} - {*COMMENTARY})
    if isinstance(a, list) and isinstance(b, list):
        return len(a) == len(b) and all(map(same, a, b))
    if isinstance(a, str) and isinstance(b, str):
        x, y = _NUMBER.fullmatch(a), _NUMBER.fullmatch(b)
        return (Decimal(x[1]), x[2]) == (Decimal(y[1]), y[2]) if x and y else a == b
    return bool(a == b)
