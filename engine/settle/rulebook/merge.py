"""Merging a revision over the rulebook that it extends, name by name."""

from settle.core.errors import Code, Problems, refusal, suggest
from settle.core.messages import say
from settle.rulebook.model import Rules
from settle.rulebook.model.rule import Rule
from settle.rulebook.model.timing import MOVES, Move
from settle.rulebook.model.totals import MEASURES, TotalRule
from settle.rulebook.model.values import DatedValue, FormulaRule, ParameterRule, RowRule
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
    for key, node in _models_first(revision.value, shape):
        if model := _model_of(node, shape):
            entries[key] = _copied(key, node, model, entries, shape, problems)
        elif key == "also_when" and key in entries and node.value != REMOVED:
            # Each revision adds its columns to those that the table has gained already.
            gained = entries[key].items
            entries[key] = node.holding([*gained, *(n for n in node.items if n not in gained)])
        elif node.value != REMOVED:
            entries[key] = _merged(entries.get(key), node, shape.child(key), problems)
        elif base and key in base.entries:
            entries.pop(key, None)
        else:
            remedy = suggest(key, base.entries if base else (), say("Delete this line."))
            problems.error(
                Code.UNKNOWN_NAME, say("There is no {key} to remove.", key=key), remedy, node.at
            )
    # The order of the file stands, as the first calendar and the first period are the defaults.
    order = [*(base.entries if base else ()), *revision.value, *entries]
    return revision.holding({key: entries[key] for key in order if key in entries})


def _model_of(node: Node, holder: Shape) -> Node | None:
    """The `like` of a rule in a section whose rules may be copies of each other."""
    member = holder.child("") if holder.origin is dict else None
    like = node.entries.get("like") if member and member.rule and member.child("like") else None
    return like if like and like.text not in ("", REMOVED) else None


def _models_first(entries: dict[str, Node], holder: Shape) -> list[tuple[str, Node]]:
    def depth(key: str) -> int:
        passed = []
        while key in entries and key not in passed and (like := _model_of(entries[key], holder)):
            passed.append(key)
            key = like.text
        return len(passed)

    return sorted(entries.items(), key=lambda entry: depth(entry[0]))


def _copied(
    key: str, node: Node, like: Node, known: dict[str, Node], holder: Shape, problems: Problems
) -> Node:
    others = known.keys() - {key}
    if like.text not in others:
        message = say("There is nothing else called {text} to copy.", text=like.text)
        raise refusal(Code.UNKNOWN_NAME, message, suggest(like.text, others), like.at)
    model = {name: each for name, each in known[like.text].entries.items() if name != "says"}
    return _merged(node.holding(model), node, holder.child(key), problems)


def _inherited(base: Node, revision: Node, rule: type[Rule] | None) -> dict[str, Node]:
    """What a rule keeps of its earlier self."""
    entries, stated = dict(base.entries), revision.entries.keys()
    outdated: list[str] = []
    if rule and issubclass(rule, Move) and stated & (set(MOVES) - entries.keys()):
        return {}
    if rule is TotalRule and stated & set(MEASURES):
        outdated += [key for key in MEASURES if key not in stated]
    if rule is ParameterRule:
        if "type" not in entries and (kind := inferred_type(base)):
            entries["type"] = base.holding(kind)
        if "value" in stated:
            outdated += ["dated", "before"]
        elif "dated" in stated and "value" in entries:
            # The plain value goes on holding for earlier days, and takes its source with it.
            plain = {key: entries.pop(key) for key in ("value", *_VOUCHING) if key in entries}
            entries["before"] = plain["value"].holding(plain)
    if rule in (ParameterRule, FormulaRule, DatedValue, RowRule) and stated & {"value", "cells"}:
        outdated += _VOUCHING
    return {key: node for key, node in entries.items() if key not in outdated}
