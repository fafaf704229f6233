"""How charges bear on each other: which takes over whose trades, and which needs whose total."""

from collections.abc import Iterable, Mapping
from functools import reduce
from graphlib import TopologicalSorter

from settle.core.messages import RuleName, either, say
from settle.expressions.prose import in_words
from settle.expressions.syntax import Constant, Formula, Operation, Term
from settle.rulebook.model.billing import Charge
from settle.rulebook.model.totals import DOCUMENT, TotalRule
from settle.rulebook.rulebook import Rulebook

Charges = Mapping[str, Charge]


def in_order(charges: Charges) -> list[Charge]:
    """The charges as written, except that a share follows those whose totals it needs."""
    needs = {name: charge.totals for name, charge in charges.items()}
    return [charges[name] for name in TopologicalSorter(needs).static_order()]


def totals_read(rulebook: Rulebook, formulas: Iterable[Formula]) -> list[TotalRule]:
    """The named totals that some formulas rest on, directly or through each other."""
    totals, pending = rulebook.rules.totals, list(formulas)
    found: dict[str, TotalRule] = {}
    while totals and pending:
        for name in sorted(rulebook.leaves(pending.pop().names) & totals.keys() - found.keys()):
            found[name] = totals[name]
            pending += totals[name].formulas
    return list(found.values())


def charges_read(rulebook: Rulebook, charge: Charge) -> set[str]:
    """The charges whose lines must be there before this one's."""
    totals = totals_read(rulebook, charge.formulas)
    names = {*charge.totals, *(name for total in totals for name in total.charges)}
    if charge.from_ == "documents" or any(total.of == (DOCUMENT,) for total in totals):
        names |= {n for n, other in rulebook.rules.charges.items() if other.from_ != "documents"}
    return names


def rounds_of(rulebook: Rulebook) -> dict[str, int]:
    """In which round each charge is made. A total of lines waits for those of every era."""
    rounds = {name: 0 for era in rulebook.eras for name in era.rules.charges}
    waits = [
        (charge.name, name, 0 if name in charge.totals else 1)
        for era in rulebook.eras
        for charge in era.rules.charges.values()
        for name in charges_read(era, charge)
    ]
    for _ in rounds:
        for later, earlier, gap in waits:
            rounds[later] = max(rounds[later], rounds[earlier] + gap)
    return rounds


def sources_of(rulebook: Rulebook, names: Iterable[str]) -> set[str]:
    """`Rulebook.leaves`, with what the keys of the lookups among them depend on."""
    leaves = rulebook.leaves(names)
    # A key may use only the lookups before its own.
    for lookup in reversed(rulebook.rules.lookups.values()):
        if not leaves.isdisjoint(lookup.gives):
            leaves |= rulebook.leaves(
                name for each in lookup.matched.values() for name in each.names
            )
    return leaves


def takers_from(charges: Charges, charge: Charge) -> list[Charge]:
    return [other for other in charges.values() if charge.name in other.instead_of]


def condition_of(charges: Charges, charge: Charge) -> Formula | None:
    """Which trades a charge has in the end. None stands for all."""
    takers = takers_from(charges, charge)
    if not (takers or charge.instead_of):
        return charge.where
    left = [Operation("not", (_reach(charges, taker),)) for taker in takers]
    term = _under("and", [_reach(charges, charge), *left])
    return Formula(term, trades_in_words(charges, charge), charge.place("where"))


def trades_in_words(charges: Charges, charge: Charge) -> str:
    """What follows 'a trade' in a sentence."""
    words = say("of any kind")
    if charge.where:
        words = say("where {condition}", condition=in_words(charge.where))
    if charge.instead_of:
        others = either([RuleName(f"charges.{name}") for name in sorted(charge.instead_of)])
        words = say("{which} that would be under {charges}", which=words, charges=others)
    if takers := takers_from(charges, charge):
        others = either([RuleName(each.path) for each in takers])
        words = say("{which}, unless {charges} takes it,", which=words, charges=others)
    return words


def _reach(charges: Charges, charge: Charge) -> Term:
    """The trades that a charge would have, if no other took any from it."""
    own = charge.where.term if charge.where else Constant(True)
    if not charge.instead_of:
        return own
    theirs = (_reach(charges, charges[name]) for name in sorted(charge.instead_of))
    return Operation("and", (_under("or", theirs), own))


def _under(operator: str, terms: Iterable[Term]) -> Term:
    return reduce(lambda left, right: Operation(operator, (left, right)), terms)
