"""Which rules a result can depend on, told from the names that rules mention.

Mentions are found in the text, so there may be too many, which only costs time.
"""

import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import replace

from settle.billing.context import trade_period_kinds
from settle.diffs.changes import meaning, rule_node
from settle.rulebook.model.billing import Charge
from settle.rulebook.model.rule import COMMENTARY
from settle.rulebook.nodes import Node
from settle.rulebook.rulebook import Rulebook
from settle.rulebook.words.outline import SECTIONS, RulePath, outline

# A rule of these sections acts only through one that names it.
PASSIVE = ("parameters", "tables", "vat_codes", "calendars", "periods", "deadlines", "methods")
# These change no amount and no date, once the inputs are read and every trade is claimed.
_IDLE = ("spellings", "inputs", "layouts", "out_of_scope", "templates", "auction")
_AFTER_LINES = ("netting", "defaults", "guarantees", "sepa")
# These show in files, whatever the figures are.
_FORMS = ("templates", "operator", "invoicing", "sepa")

# The kinds of trade that a charge takes, or None if that cannot be told.
Select = Callable[[Charge], Collection[object] | None]


def mentions(node: Node | None) -> set[str]:
    """Every key and value under a node, whole and word by word."""
    if node is None:
        return set()
    if isinstance(node.value, str):
        return {node.value, *re.findall(r"\w+", node.value)}
    found = set(node.entries)
    inner = [each for key, each in node.entries.items() if key not in COMMENTARY]
    return found.union(*map(mentions, node.value if isinstance(node.value, list) else inner))


class Reach:
    """Follows the names that rules mention, from the rules that act by themselves."""

    def __init__(self) -> None:
        # Variants share their nodes. Each is kept here, so that its id is not used again.
        self._mentions: dict[int, tuple[Node | None, set[str]]] = {}

    def of_lines(self, rulebook: Rulebook, select: Select) -> object:
        """Something that is equal for two rulebooks that make the same lines."""
        return [self._meanings(era, select, (*_IDLE, *_AFTER_LINES)) for era in rulebook.eras]

    def of_figures(self, rulebook: Rulebook, select: Select) -> object:
        """The same, for their documents, payments and guarantees too."""
        return [self._meanings(era, select, _IDLE) for era in rulebook.eras]

    def of_rules(self, rulebook: Rulebook, without: str = "") -> set[RulePath]:
        """The rules that act, or that another names, but for one section."""
        sections = [name for name in SECTIONS if name not in (*PASSIVE, without)]
        return self._from_sections(rulebook, [*sections, "calendars", "periods"])

    def of_forms(self, rulebook: Rulebook) -> set[RulePath]:
        """The rules that can change what a file shows."""
        return self._from_sections(rulebook, _FORMS)

    def of_events(self, rulebook: Rulebook) -> set[RulePath]:
        """The rules that can change what follows a late payment."""
        return self._from_sections(rulebook, ["defaults"])

    def _from_sections(self, rulebook: Rulebook, sections: Collection[str]) -> set[RulePath]:
        return {
            path
            for era in rulebook.eras
            for path in self._reached(era, [p for p in outline(era.rules) if p[0] in sections])
        }

    def _meanings(self, era: Rulebook, select: Select, without: Collection[str]) -> object:
        rules, charges = outline(era.rules), era.rules.charges
        # A condition counts for the trades that it takes, and a charge that takes none is idle.
        taken = {name: select(charge) for name, charge in charges.items()}
        idle = {name for name in charges if taken[name] is not None and not taken[name]}
        carriers = {charge.goes_on for name, charge in charges.items() if name not in idle}
        for name in idle:
            del rules["charges", name]
            if charges[name].goes_on not in carriers:
                rules.pop(("documents", charges[name].goes_on), None)
        defaults = [next(p for p in rules if p[0] == each) for each in ("calendars", "periods")]
        roots = [path for path in rules if path[0] not in (*PASSIVE, *without)]
        meanings = {p: meaning(era, rules[p]) for p in self._reached(era, [*defaults, *roots])}
        for name in (name for name in charges if taken[name]):
            meanings["charges", name] = (
                meaning(era, replace(charges[name], where=None)),
                taken[name],
            )
        return era.last_day, defaults, set(trade_period_kinds(era)), meanings

    def _reached(self, era: Rulebook, roots: Iterable[RulePath]) -> set[RulePath]:
        tree = era.rules.node
        reached, pending = set(roots), list(roots)
        waiting = {
            (section, name)
            for section in PASSIVE
            for name in getattr(era.rules, section)
            if (section, name) not in reached
        }
        while pending:
            names = set[str]().union(*(self.mentions(rule_node(tree, path)) for path in pending))
            pending = [path for path in waiting if path[1] in names]
            waiting.difference_update(pending)
            reached.update(pending)
        return reached

    def mentions(self, node: Node | None) -> set[str]:
        if id(node) not in self._mentions:
            self._mentions[id(node)] = node, mentions(node)
        return self._mentions[id(node)][1]
