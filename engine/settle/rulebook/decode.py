"""Turning a validated tree into the typed model.

A rule with a fault is left out and its name remembered, so that the other rules can still
be checked without a second complaint from each one that uses it.
"""

import re
from collections.abc import Iterable, Mapping
from datetime import date, time
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal, Union

from settle.core.errors import Code, Location, Problems, SettleError, refusal
from settle.core.messages import say
from settle.expressions.syntax import Formula, Operation, parse
from settle.expressions.text import Text, parse_text
from settle.expressions.values import Base, parse_value
from settle.rulebook.model import Rules
from settle.rulebook.model.rule import COMMENTARY, File, Rule
from settle.rulebook.nodes import Node
from settle.rulebook.shapes import KeyPath, Shape, keys_of, shape_of
from settle.rulebook.translations import translations_in

_SCALARS = {Decimal: Base.NUMBER, date: Base.DATE, time: Base.TIME, bool: Base.YES_NO}
_REMEDIES = {
    Base.NUMBER: say("Write it with a decimal point and no thousands mark, like 1250.5."),
    Base.DATE: say("Write it as year-month-day, like 2030-01-31."),
    Base.TIME: say("Write it as hours and minutes, like 09:45."),
    Base.YES_NO: say("Write yes or no."),
}


def typed(text: str, base: Base, at: Location) -> Any:
    value = parse_value(text, base)
    if value is None:
        raise refusal(
            Code.WRONG_TYPE,
            say("'{text}' is not {base}.", text=text, base=base.words),
            _REMEDIES[base],
            at,
        )
    return value


def formula_in(node: Node) -> Formula | None:
    """The formula that stands in place of a value. A mistyped value is none."""
    try:
        formula = parse(node.text, node.at)
    except SettleError:
        if re.search(r"[(*/]", node.text) and re.search(r"[^\W\d]", node.text.split(" ")[0]):
            raise
        return None
    is_worked_out = isinstance(formula.term, Operation) and re.search(r"[*(]| [-+] ", node.text)
    return formula if formula.names or is_worked_out else None


def decode_rules(
    tree: Node, faulty: set[KeyPath], problems: Problems, like: Iterable[Rules] = ()
) -> tuple[Rules | None, set[str]]:
    """The model, if enough of it is sound to go on, and the names of the rules left out.

    What the tree has in common with those `like` it is not decoded again.
    """
    decoder = _Decoder(faulty, problems, like, translations_in(tree))
    sections = keys_of(Rules)
    if any(each.entries and name not in sections for name, each in tree.entries.items()):
        # Whatever a misspelt section holds would be missed by every rule that uses it.
        return None, decoder.broken
    try:
        return decoder.value(tree, shape_of(Rules), ()), decoder.broken
    except _UnusableError:
        return None, decoder.broken


class _UnusableError(Exception):
    """A value has a fault, which is already reported."""


class _Decoder:
    """Builds the model from a tree, and reuses the rules that it is given ready made."""

    def __init__(
        self,
        faulty: set[KeyPath],
        problems: Problems,
        like: Iterable[Rules],
        texts: Mapping[str, str],
    ) -> None:
        sections = [
            getattr(rules, key.attribute) for rules in like for key in keys_of(Rules).values()
        ]
        members = [each for value in sections if isinstance(value, dict) for each in value.values()]
        self._known = {
            (id(rule.node), rule.path): rule
            for rule in (*sections, *members)
            if isinstance(rule, Rule)
        }
        self.broken: set[str] = set()
        self._texts = texts
        self._faulty = faulty
        self._faulty_parents = {path[:-1] for path in faulty}
        self._problems = problems

    def value(self, node: Node, shape: Shape, path: KeyPath) -> Any:
        if path in self._faulty:
            raise _UnusableError
        try:
            if shape.rule:
                known = self._known.get((id(node), ".".join(path)))
                return known or self._rule(node, shape.rule, path)
            if shape.origin is dict:
                return self._mapping(node, shape, path)
            if shape.origin in (tuple, frozenset):
                member = shape_of(shape.arguments[0])
                items = enumerate(node.items if node.value != "" else ())
                return shape.origin(self.value(n, member, (*path, str(i))) for i, n in items)
            if shape.origin is str and path[0] not in ("translations", "labels"):
                return self._texts.get(node.text, node.text)
            return _scalar(node, shape)
        except SettleError as error:
            self._problems.add(*error.problems)
            raise _UnusableError from error

    def _rule(self, node: Node, rule: type[Rule], path: KeyPath) -> Rule:
        values, sound = {}, not path or path not in self._faulty_parents
        for name, key in keys_of(rule).items():
            try:
                if name in node.entries:
                    self._refuse_blank(name, node.entries[name], key.shape)
                    values[key.attribute] = self.value(node.entries[name], key.shape, (*path, name))
                elif key.required:
                    sound = False
            except _UnusableError:
                sound = sound and not path and not key.required
        if not sound:
            raise _UnusableError
        return rule(name=path[-1] if path else "", path=".".join(path), node=node, **values)

    def _refuse_blank(self, key: str, node: Node, shape: Shape) -> None:
        """A name that is left blank would pass every check that the key is there."""
        if shape.origin is str and node.value == "" and key not in (*COMMENTARY, "title"):
            remedy = say("Give it a value, or delete the line.")
            self._problems.error(Code.WRONG_TYPE, say("{key} is empty.", key=key), remedy, node.at)
            raise _UnusableError

    def _mapping(self, node: Node, shape: Shape, path: KeyPath) -> dict[Any, Any]:
        names, member = map(shape_of, shape.arguments)
        entries, sound = {}, True
        for name, entry in node.entries.items():
            try:
                key = self.value(entry.holding(name), names, (*path, name))
                entries[key] = self.value(entry, member, (*path, name))
            except _UnusableError:
                self.broken.add(name)
                if path == ("lookups",) and "columns" in entry.entries:
                    self.broken.update(entry.entries["columns"].entries)
                sound = False
        if not sound and len(path) > 1:
            raise _UnusableError
        return entries


def _scalar(node: Node, shape: Shape) -> Any:
    text = node.text
    if shape.origin is Node:
        return node
    if shape.origin is Formula:
        return parse(text, node.at)
    if shape.origin is Text:
        return parse_text(text, node.at)
    if shape.origin is File:
        return File(text, node.folder or Path(), node.at)
    if shape.takes_formula and text != "last" and (formula := formula_in(node)):
        return formula
    if shape.origin is Union:
        number, words = map(shape_of, shape.arguments)
        return text if text in words.arguments else _scalar(node, number)
    if shape.bounds:
        lowest, highest = shape.bounds.lowest, shape.bounds.highest
        if not (re.fullmatch(r"[+-]?[0-9]{1,9}", text) and lowest <= int(text) <= highest):
            remedy = say(
                "Write a whole number from {lowest} to {highest}.", lowest=lowest, highest=highest
            )
            raise refusal(
                Code.WRONG_TYPE, say("'{text}' does not fit here.", text=text), remedy, node.at
            )
        return int(text)
    return text if shape.origin in (str, Literal) else typed(text, _SCALARS[shape.origin], node.at)
