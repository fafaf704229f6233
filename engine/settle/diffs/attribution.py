"""Going from rulebook A to B one change at a time, so that each difference has its cause."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass

from settle.core.errors import SettleError
from settle.diffs.records import RuleChange
from settle.rulebook.book import Book
from settle.rulebook.load import from_tree
from settle.rulebook.nodes import Node
from settle.rulebook.words.outline import SECTIONS, RulePath
from settle.settlement.pipeline import Outcome

# A new rule in these sections acts at once. Any other waits for a rule that uses it.
_ACTIVE = ("charges", "guarantees", "invoicing")


@dataclass(frozen=True, slots=True)
class Stage:
    """The rules that one step changes, the first leading, and the outcome after it."""

    paths: list[RulePath]
    outcome: Outcome


def stages(
    a: Outcome,
    b: Outcome,
    changes: Mapping[RulePath, RuleChange],
    settle: Callable[[Book], Outcome],
) -> Iterator[Stage]:
    walk = _Walk(a, b, changes, settle)
    while walk.pending:
        yield walk.step()


class _Walk:
    def __init__(
        self,
        a: Outcome,
        b: Outcome,
        changes: Mapping[RulePath, RuleChange],
        settle: Callable[[Book], Outcome],
    ) -> None:
        self._tree, self._goal, self._end = a.context.book.rules.node, b.context.book.rules.node, b
        self._changes = changes
        self._settle = settle
        self._most_lines = max(a.lines.claims.most_lines, b.lines.claims.most_lines)
        order = list(SECTIONS)
        self.pending = sorted(
            changes, key=lambda path: (not self._leads(path), order.index(path[0]))
        )

    def step(self) -> Stage:
        group = (
            self._with_needs([self.pending[0]])
            if self._leads(self.pending[0])
            else list(self.pending)
        )
        outcome = self._attempt(group)
        if outcome is None:
            group, outcome = self._smallest_that_stands(group)
        self._tree = _applied(self._tree, self._goal, group)
        self.pending = [path for path in self.pending if path not in group]
        return Stage(group, outcome)

    def _leads(self, path: RulePath) -> bool:
        return self._changes[path].change == "changed" or path[0] in _ACTIVE

    def _with_needs(self, group: list[RulePath]) -> list[RulePath]:
        """The group, and the new rules that it names."""
        group = list(group)
        for path in group:
            node = _at(self._goal, path)
            text = f"{node.plain() if node else ''} {path[-1]}"
            group += [
                other
                for other in self.pending
                if other not in group
                and not self._leads(other)
                and self._changes[other].change == "added"
                if re.search(rf"(?<!\w){re.escape(other[-1])}(?!\w)", text)
            ]
        return group

    def _smallest_that_stands(self, needed: list[RulePath]) -> tuple[list[RulePath], Outcome]:
        """Take more changes until the rulebook stands, then put back each that it can spare."""
        group, outcome = needed, None
        while outcome is None:
            group = self._with_needs(
                [*group, next(path for path in self.pending if path not in group)]
            )
            outcome = self._attempt(group)
        for path in reversed(group[1:]):
            fewer = [other for other in group if other != path]
            if path not in needed and (lesser := self._attempt(fewer)):
                group, outcome = fewer, lesser
        return group, outcome

    def _attempt(self, group: list[RulePath]) -> Outcome | None:
        """None if the changes cannot stand alone: they leave a fault, or bill a trade twice."""
        if len(group) == len(self.pending):
            return self._end
        try:
            outcome = self._settle(from_tree(_applied(self._tree, self._goal, group)))
        except SettleError:
            return None
        return outcome if outcome.lines.claims.most_lines <= self._most_lines else None


def _at(tree: Node, path: RulePath) -> Node | None:
    node = tree.entries.get(path[0])
    return node.entries.get(path[1]) if node and len(path) > 1 else node


def _applied(tree: Node, goal: Node, paths: Iterable[RulePath]) -> Node:
    for path in paths:
        tree = _put(tree, path, _at(goal, path))
    return tree


def _put(tree: Node, path: RulePath, node: Node | None) -> Node:
    entries = dict(tree.entries)
    if len(path) > 1:
        node = _put(entries.get(path[0], tree.holding({})), path[1:], node)
    if node is None:
        entries.pop(path[0], None)
    else:
        entries[path[0]] = node
    return tree.holding(entries)
