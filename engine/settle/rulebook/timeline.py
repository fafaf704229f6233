"""A chain of revisions as one merged tree for each span of delivery days."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from settle.core.errors import Location, Problems
from settle.rulebook.merge import merge
from settle.rulebook.model import Rules
from settle.rulebook.model.rule import COMMENTARY
from settle.rulebook.model.timing import Move
from settle.rulebook.model.values import ParameterRule
from settle.rulebook.nodes import Node
from settle.rulebook.shapes import REMOVED, KeyPath, Shape, shape_of


@dataclass(frozen=True, slots=True)
class Commencement:
    """The day from which rules hold, and the rulebook that says so.

    `otherwise` tells the user what to do with earlier deliveries, where no rules hold for them.
    """

    day: date = date.min
    origin: str = ""
    at: Location | None = field(default=None, compare=False)
    otherwise: str = ""


# Oldest first. Each tree holds until the next one commences.
Timeline = list[tuple[Commencement, Node]]


def split(timeline: Timeline, start: Commencement) -> tuple[Timeline, Timeline]:
    """What holds before a day, and what holds from it."""
    before = [era for era in timeline if era[0].day < start.day]
    after = timeline[len(before) :]
    if before and not (after and after[0][0].day == start.day):
        after = [(start, before[-1][1]), *after]
    return before, after


def amended(
    timeline: Timeline, revision: Node, start: Commencement, problems: Problems
) -> Timeline:
    """The timeline with a revision merged over all that holds from its day."""
    if not timeline:
        return [(start, merge(None, revision, problems))]
    before, after = split(timeline, start)
    trees = [tree for _, tree in after]
    for index, (since, tree) in enumerate(after):
        others = trees[:index] + trees[index + 1 :]
        share = _share(revision, shape_of(Rules), tree, others, index == len(after) - 1)
        after[index] = since, merge(tree, share or revision.holding({}), problems)
    return before + after


def without(timeline: Timeline, keys: Sequence[str]) -> Timeline:
    return [
        (since, tree.holding({k: node for k, node in tree.entries.items() if k not in keys}))
        for since, tree in timeline
    ]


def adopted(timeline: Timeline, other: Timeline, start: Commencement) -> Timeline:
    """The timeline up to a day, and from it another, which a ledger keeps in the same book."""
    old = timeline[-1][1]
    rulebook = {key: node for key, node in old.entries.items() if key == "book"}
    after = [
        (since, _still_reading(tree.holding(tree.entries | rulebook), old))
        for since, tree in split(other, start)[1]
    ]
    origin = after[0][1].entries.get("id")
    after[0] = replace(start, origin=origin.text if origin else start.origin), after[0][1]
    return split(timeline, start)[0] + after


def _still_reading(tree: Node, old: Node) -> Node:
    """The tree with the lookups and columns that only earlier days need, as it reads for all."""

    def filled(node: Node, earlier: Node, path: KeyPath) -> Node:
        entries = dict(node.entries)
        for key, was in earlier.entries.items():
            if not path:
                entries.setdefault(key, was)
            elif path[0] in (key, "*") and (key in entries or not path[1:]):
                entries[key] = filled(entries.get(key, was), was, path[1:])
        return node.holding(entries)

    return filled(filled(tree, old, ("lookups",)), old, ("inputs", "*", "columns"))


def _share(
    change: Node, shape: Shape | None, own: Node | None, others: list[Node], is_latest: bool
) -> Node | None:
    """The part of a change that concerns one era: none that alters what only others have."""
    if shape is None or not others or shape.rule is ParameterRule:
        return change
    change = shape.spelled_out(change)
    if not isinstance(change.value, dict):
        return change
    kept = {}
    for key, node in change.entries.items():
        inner = shape.child(key)
        here = own.entries.get(key) if own else None
        elsewhere = [other.entries[key] for other in others if key in other.entries]
        model = node.entries["like"].text if "like" in node.entries else ""
        is_at_hand = model in change.entries or (own and model in own.entries)
        if not is_at_hand and any(model in other.entries for other in others):
            continue
        if inner and elsewhere and not here:
            is_named_rule = inner.rule and (shape.origin is dict or shape.rule is Rules)
            if node.value == REMOVED or is_named_rule:
                continue
            is_key = shape.rule not in (None, Rules) and inner.origin is not dict
            if is_key and not is_latest and key not in COMMENTARY:
                # Half of a move would be another move, which nobody has asked for.
                if shape.rule and issubclass(shape.rule, Move):
                    return None
                continue
        if part := _share(node, inner, here, elsewhere, is_latest):
            kept[key] = part
    return change.holding(kept) if kept or not change.entries else None
