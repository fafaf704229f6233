"""Merging a revision over the rulebook that it extends, name by name."""

from settle.core.errors import Code, Problems, suggest
from settle.rulebook.model import Rules
from settle.rulebook.model.rule import Rule
from settle.rulebook.model.timing import MOVES, Move
from settle.rulebook.model.values import DatedValue, ParameterRule, RowRule
from settle.rulebook.nodes import Node
from settle.rulebook.parameters import inferred_type
from settle.rulebook.shapes import REMOVED, Shape, shape_of

# These vouch for the value that they were written beside, not for a new one.
_VOUCHING = ("ref", "assumed", "warns")


def merge(base: Node | None, revision: Node, problems: Problems) -> Node:
    return _merged(base, revision, shape_of(Rules), problems)


def _merged(base: Node | None, revision: Node, shape: Shape | None, problems: Problems) -> Node:
    if shape is None:
        return revision
    revision = shape.spelled_out(revision)
    if not isinstance(revision.value, dict):
        # A heading with nothing under it, as when its lines are commented out, says nothing.
        is_bare_heading = revision.value == "" and (shape.rule or shape.origin is dict)
        return (base or revision.holding({})) if is_bare_heading else revision
    entries = _inherited(base, revision, shape.rule) if base else {}
    for key, node in revision.value.items():
        if node.value != REMOVED:
            entries[key] = _merged(entries.get(key), node, shape.child(key), problems)
        elif base and key in base.entries:
            entries.pop(key, None)
        else:
            remedy = suggest(key, base.entries if base else (), "Delete this line.")
            problems.error(Code.UNKNOWN_NAME, f"There is no {key} to remove.", remedy, node.at)
    return revision.holding(entries)


def _inherited(base: Node, revision: Node, rule: type[Rule] | None) -> dict[str, Node]:
    """What a rule keeps of its earlier self."""
    entries, stated = dict(base.entries), revision.entries.keys()
    outdated: list[str] = []
    if rule and issubclass(rule, Move) and stated & (set(MOVES) - entries.keys()):
        return {}
    if rule is ParameterRule:
        if "type" not in entries and (kind := inferred_type(base)):
            entries["type"] = base.holding(kind)
        if "value" in stated:
            outdated += ["dated", "before"]
        elif "dated" in stated and "value" in entries:
            # The plain value goes on holding for earlier days, and takes its source with it.
            plain = {key: entries.pop(key) for key in ("value", *_VOUCHING) if key in entries}
            entries["before"] = plain["value"].holding(plain)
    if rule in (ParameterRule, DatedValue, RowRule) and stated & {"value", "cells"}:
        outdated += _VOUCHING
    return {key: node for key, node in entries.items() if key not in outdated}
