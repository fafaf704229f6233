"""A rulebook as a flat list of named rules, for showing, comparing and testing."""

from collections.abc import Iterator

from settle.core.messages import say
from settle.rulebook.model import Rules
from settle.rulebook.model.rule import Rule
from settle.rulebook.shapes import keys_of

# The sections that do something, in the order in which a diff applies their changes.
SECTIONS = {
    "currency": say("Currency"),
    "timezone": say("Time zone"),
    "spellings": say("Spellings"),
    "inputs": say("Input files"),
    "layouts": say("Other layouts of trades"),
    "lookups": say("Lookups"),
    "parameters": say("Parameters"),
    "formulas": say("Formulas"),
    "totals": say("Totals"),
    "calendars": say("Calendars"),
    "periods": say("Periods"),
    "deadlines": say("Deadlines"),
    "tables": say("Tables"),
    "vat_codes": say("VAT codes"),
    "rounding": say("Rounding"),
    "charges": say("Charges"),
    "out_of_scope": say("Out of scope"),
    "invoicing": say("Invoicing"),
    "operator": say("Operator"),
    "templates": say("Templates"),
    "documents": say("Documents"),
    "methods": say("Payment methods"),
    "netting": say("Netting"),
    "defaults": say("When a debtor does not pay"),
    "guarantees": say("Guarantees"),
    "sepa": say("Bank files"),
    "auction": say("Auction"),
}

RulePath = tuple[str, ...]


def outline(rules: Rules) -> dict[RulePath, object]:
    """Each rule by its path: a section and a name, or a section that is one rule."""
    found: dict[RulePath, object] = {}
    for section in SECTIONS:
        content = getattr(rules, section)
        if section == "rounding":
            parts = {"line": content.line, "vat": content.vat, "total": content.total}
            content = {name: part for name, part in parts.items() if part}
        if isinstance(content, dict) and section != "operator":
            found |= {(section, name): rule for name, rule in content.items()}
        elif content:
            found[section,] = content
    return found


def within(value: object) -> Iterator[Rule]:
    """A rule and every rule inside it."""
    if isinstance(value, Rule):
        yield value
        value = [getattr(value, key.attribute) for key in keys_of(type(value)).values()]
    if isinstance(value, dict | list | tuple):
        for member in value.values() if isinstance(value, dict) else value:
            yield from within(member)
