"""Warnings of what a revision has probably forgotten."""

import re
from collections.abc import Iterator

from settle.core.errors import Code, Problem
from settle.core.messages import say
from settle.rulebook.model import Rules
from settle.rulebook.model.billing import Charge
from settle.rulebook.words.outline import outline, within

_SIGNS = {"€": "EUR", "£": "GBP", "₹": "INR"}


def oversights(rules: Rules) -> Iterator[Problem]:
    for charge in rules.charges.values():
        yield from _unguaranteed(rules, charge)
        yield from _mislabelled(rules, charge)
    yield from _foreign_units(rules)


def _unguaranteed(rules: Rules, charge: Charge) -> Iterator[Problem]:
    """A charge is a purchase if it copies, replaces or is worked out like one that is covered."""
    covered = {name: each for each in rules.guarantees.values() for name in each.charges}
    document = rules.documents.get(charge.goes_on)
    if charge.name in covered or not (charge.per_trade and document):
        return
    for name, guarantee in sorted(covered.items()):
        other = rules.charges[name]
        theirs = rules.documents[other.goes_on]
        is_akin = name in (charge.like, *charge.instead_of) or other.amount == charge.amount
        if is_akin and (theirs.owed_by, theirs.netting) == (document.owed_by, document.netting):
            message = say(
                "No guarantee covers {name}, though one covers {other}.",
                name=charge.name,
                other=name,
            )
            remedy = say("If it should, add it to the charges of {rule}.", rule=guarantee.path)
            yield Problem(Code.MISSING_KEY, message, remedy, charge.place())
            return


def _mislabelled(rules: Rules, charge: Charge) -> Iterator[Problem]:
    """A copy takes other trades than its original, but shows the value that picked those."""
    model = rules.charges.get(charge.like)
    if not (model and model.where and charge.where):
        return
    dropped = set(re.findall(r"\w+", model.where.text)) - set(re.findall(r"\w+", charge.where.text))
    for column, text in charge.shows.items():
        if model.shows.get(column) == text and not dropped.isdisjoint(re.findall(r"\w+", text)):
            message = say(
                "The lines of {name} show {column} {text}, which it has copied from {other}.",
                name=charge.name,
                column=column,
                text=text,
                other=model.name,
            )
            remedy = say("Give it its own 'shows'.")
            yield Problem(Code.CONFLICTING_KEYS, message, remedy, charge.place())


def _foreign_units(rules: Rules) -> Iterator[Problem]:
    """A unit with two currencies is a rate of exchange, so the rulebook converts by itself."""
    import pycountry

    found = []
    for rule in within(list(outline(rules).values())):
        words = re.findall(r"[A-Za-z]+|[€£₹]", getattr(rule, "unit", ""))
        codes = {_SIGNS.get(word, word) for word in words}
        found.append(
            (rule, {c for c in codes if c.isupper() and pycountry.currencies.get(alpha_3=c)})
        )
    converted = {code for _, codes in found if len(codes) > 1 for code in codes}
    for rule, codes in found:
        for code in sorted(codes - converted - {rules.currency}):
            message = say(
                "{name} is in {code}, but is charged as if in {currency}.",
                name=rule.name,
                code=code,
                currency=rules.currency,
            )
            remedy = say(
                "State it in {currency}: a unit converts nothing.", currency=rules.currency
            )
            yield Problem(Code.CONFLICTING_KEYS, message, remedy, rule.place("unit"))
