"""Rulebooks that lie between A and B: A, with some of the changes applied in every era."""

from collections.abc import Collection
from datetime import date

from settle.diffs.changes import Changes, rule_node
from settle.diffs.reach import mentions
from settle.rulebook.eras import aligned
from settle.rulebook.load import from_trees
from settle.rulebook.nodes import Node
from settle.rulebook.rulebook import Rulebook
from settle.rulebook.words.outline import RulePath

# These decide nothing, and only slow a variant down.
_DESCRIPTIVE = ("examples", "overturns", "labels", "translations", "title")


class Variants:
    """Makes the rulebooks between two. None holds before `first_day`."""

    def __init__(self, a: Rulebook, b: Rulebook, changes: Changes, first_day: date) -> None:
        self._ends = a, b
        self._changes = changes
        self._first_day = first_day
        self._spans = [span for span in aligned(a, b) if span[1] >= first_day]
        # The names that each changed rule mentions in A, and in B.
        self.said_before = {path: self._mentions(path, 0) for path in changes}
        self.said_after = {path: self._mentions(path, 1) for path in changes}

    def rulebook(self, applied: Collection[RulePath]) -> Rulebook:
        """Raises if the changes leave a fault."""
        trees: list[tuple[date, Node]] = []
        for first, _, old, new in self._spans:
            tree = old.rules.node
            tree = tree.holding({k: n for k, n in tree.entries.items() if k not in _DESCRIPTIVE})
            for path in applied:
                if self._differs(path, first):
                    tree = _put(tree, path, rule_node(new.rules.node, path))
            # A day on which nothing changes yet must not cut a period in two.
            if not trees or tree != trees[-1][1]:
                trees.append((first if trees else self._first_day, tree))
        return from_trees(trees, like=self._ends)

    def names_of(self, path: RulePath) -> set[str]:
        """What other rules call a rule of B. A lookup is known by its columns."""
        if path[0] != "lookups":
            return {path[-1]}
        lookup = self._ends[1].rules.lookups.get(path[1])
        return set(lookup.gives if lookup else ())

    def _differs(self, path: RulePath, day: date) -> bool:
        return any(
            (each.since or date.min) <= day <= (each.until or date.max)
            for each in self._changes[path]
        )

    def _mentions(self, path: RulePath, side: int) -> set[str]:
        return set[str]().union(
            *(
                mentions(rule_node(eras[side].rules.node, path))
                for first, _, *eras in self._spans
                if self._differs(path, first)
            )
        )


def _put(tree: Node, path: RulePath, node: Node | None) -> Node:
    entries = dict(tree.entries)
    if len(path) > 1:
        node = _put(entries.get(path[0], tree.holding({})), path[1:], node)
    if node is None:
        entries.pop(path[0], None)
    else:
        entries[path[0]] = node
    return tree.holding(entries)
