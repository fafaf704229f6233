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
_VOUCHING = ("ref", "assumed", "warns")
COMMENTARY = ("says", "unit", *_VOUCHING)
# These describe one file, and are never inherited.
OWN_KEYS = ("id", "title", "in_force_from")
MOVES = ("day", "working_day", "weekday", "days", "working_days")
# The keys that a bare value is short for.
_SHORT = ("value", "cells")
_NUMBER = re.compile(r"([-+]?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?) ?(%?)")


@dataclass(frozen=True)
class Wording:
    """A revision's text. `merged` gives the rules that hold under any such text."""

    text: str
    merged: Callable[[str], dict[str, Any]]

    def get(self, path: KeyPath) -> Any:
        return value_at(self.merged(self.text), path)

    def set(self, path: KeyPath, value: Any) -> "Wording":
        """Make `value` hold at `path`, or with None, make nothing hold there."""
        if same(self.get(path), value):
            return self
        bare = self.put_back(path)
        if same(bare.get(path), value):
            return bare
        return self._assign(path, REMOVED if value is None else value)

    def put_back(self, path: KeyPath) -> "Wording":
        """State nothing about `path`, so that what is inherited holds."""
        own = value_at(yaml_edits.read(self.text), path[:-1])
        if path[-1] not in _SHORT or own is None:
            return self._as(yaml_edits.remove(self.text, path))
        if not isinstance(own, dict):
            return self._as(yaml_edits.remove(self.text, path[:-1]))
        text = self.text
        # The source that was given for the new value does not vouch for the old one.
        for key in (path[-1], *_VOUCHING) if path[-1] in own else ():
            text = yaml_edits.remove(text, (*path[:-1], key))
        return self._as(text)

    def rename(self, path: KeyPath, name: str) -> "Wording":
        return self.set((*path[:-1], name), self.get(path)).set(path, None)

    def move_by(self, deadline: KeyPath, move: str, value: str) -> "Wording":
        """Give a deadline another kind of move. It starts afresh, so what it keeps is restated."""
        spent = {*MOVES, "week" if move != "weekday" else "", *COMMENTARY}
        spent |= set() if move in ("day", "working_day") else {"month"}
        kept = {key: each for key, each in self.get(deadline).items() if key not in spent}
        wording = self._assign((*deadline, move), value)
        for key in spent - {move, "", *COMMENTARY}:
            wording = wording.put_back((*deadline, key))
        for key, each in {**kept, move: value}.items():
            bare = wording.put_back((*deadline, key))
            needless = same(bare.get((*deadline, key)), each)
            wording = bare if needless else wording._assign((*deadline, key), each)
        return wording

    def _assign(self, path: KeyPath, value: Any) -> "Wording":
        if isinstance(value, dict) and len(value) == 1 and (key := next(iter(value))) in _SHORT:
            path, value = (*path, key), value[key]
        text, own = self.text, yaml_edits.read(self.text)
        if path[-1] in _SHORT and not isinstance(value_at(own, path[:-1]), dict) and value:
            path = path[:-1]
        for depth in range(2, len(path)):
            short = value_at(own, path[:depth])
            if short and not isinstance(short, dict) and short != REMOVED:
                key = "cells" if path[depth - 2] == "rows" else "value"
                text = yaml_edits.assign(text, path[:depth], {key: short})
        return self._as(yaml_edits.assign(text, path, value))

    def _as(self, text: str) -> "Wording":
        return Wording(text, self.merged)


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
