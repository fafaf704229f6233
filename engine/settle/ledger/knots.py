"""Grouping what is tied together, so that it is always folded together."""

from collections import defaultdict
from collections.abc import Iterable


def knots_of(names: Iterable[str], ties: Iterable[tuple[str, str]]) -> dict[str, str]:
    """For each name, the least of all those that ties lead to from it."""
    tied: dict[str, list[str]] = defaultdict(list)
    for a, b in ties:
        tied[a].append(b)
        tied[b].append(a)
    knots: dict[str, str] = {}
    for first in sorted(names):
        waiting = [first]
        while waiting:
            if (name := waiting.pop()) not in knots:
                knots[name] = first
                waiting += tied[name]
    return knots
