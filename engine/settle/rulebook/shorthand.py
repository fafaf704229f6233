"""Keys that stand for a more general rule, in the general form that the engine reads."""

from dataclasses import fields
from typing import Any

from settle.expressions.syntax import Formula, Name, Operation
from settle.rulebook.model import Rules
from settle.rulebook.model.billing import Charge
from settle.rulebook.model.paying import (
    NEXT_POSITION,
    DefaultProcedure,
    Leg,
    Netting,
    PaymentPart,
)
from settle.rulebook.model.rule import Rule
from settle.rulebook.vocabulary import EventKind


def parts_of(netting: Netting, leg: Leg) -> list[PaymentPart]:
    """What is taken out of a net sum before the rest falls due on the leg's own day."""
    if not (limit := netting.carry_below):
        return list(leg.parts.values())
    is_small = Operation("<", (Name("amount"), limit.term))
    carried = PaymentPart(
        name="carry_below",
        path=netting.path,
        node=netting.node.entries["carry_below"],
        ref=netting.ref,
        assumed=netting.assumed,
        where=Formula(is_small, f"amount < {limit}", limit.at),
        due=NEXT_POSITION,
    )
    return [carried, *leg.parts.values()]


def charges_on_debts(rules: Rules, procedure: DefaultProcedure | None) -> list[Charge]:
    """What a debtor may be charged for being late: by its procedure, and by the charges."""
    found = []
    if procedure and (interest := procedure.interest):
        found.append(
            Charge(
                **_common(interest),
                from_="late_payments",
                yearly_rate=interest.rate,
                days_in_year=interest.days_in_year,
            )
        )
    if procedure and (penalty := procedure.penalty):
        found.append(
            Charge(
                **_common(penalty),
                from_="overdue_debts",
                dated=EventKind.GUARANTEE_REQUESTED,
                rate=penalty.rate,
            )
        )
    return found + [each for each in rules.charges.values() if each.is_on_debts]


def _common(rule: Rule) -> dict[str, Any]:
    names = [each.name for each in fields(Rule)] + ["where", "minimum", "cap", "vat", "document"]
    return {name: getattr(rule, name) for name in names}
