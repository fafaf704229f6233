"""A rulebook as a flat list of named rules, for showing, comparing and testing."""

from collections.abc import Iterator

from settle.rulebook.model import Rules
from settle.rulebook.model.rule import Rule
from settle.rulebook.shapes import keys_of

# The sections that do something, in the order in which a diff applies their changes.
SECTIONS = {
    "currency": "Currency",
    "timezone": "Time zone",
    "spellings": "Spellings",
    "inputs": "Input files",
    "layouts": "Other layouts of trades",
    "lookups": "Lookups",
    "parameters": "Parameters",
    "formulas": "Formulas",
    "totals": "Totals",
    "calendars": "Calendars",
    "periods": "Periods",
    "deadlines": "Deadlines",
    "tables": "Tables",
    "vat_codes": "VAT codes",
    "rounding": "Rounding",
    "charges": "Charges",
    "out_of_scope": "Out of scope",
    "invoicing": "Invoicing",
    "operator": "Operator",
    "templates": "Templates",
    "documents": "Documents",
    "methods": "Payment methods",
    "netting": "Netting",
    "defaults": "When a debtor does not pay",
    "guarantees": "Guarantees",
    "sepa": "Bank files",
    "auction": "Auction",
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
