"""Cutting a net sum into the parts in which it is paid."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal

from settle.core.messages import say
from settle.core.money import ZERO
from settle.core.steps import Step
from settle.expressions.evaluate import holds, number
from settle.rulebook.facts import Facts
from settle.rulebook.model.paying import PaymentPart
from settle.rulebook.model.values import Rounding


@dataclass(frozen=True, slots=True)
class Cut:
    """What one part takes. Like the sum that it is cut from, it is above zero."""

    part: PaymentPart
    amount: Decimal
    steps: tuple[Step, ...]


def cuts(
    parts: Iterable[PaymentPart], whole: Decimal, facts: Facts, rounding: Rounding
) -> Iterator[Cut]:
    """In the order written, each from what the others have left. `facts` know the `amount`."""
    left = whole
    for part in parts:
        if not (left and holds(part.where, facts)):
            continue
        wanted = rounding(number(part.amount, facts)) if part.amount else left
        if amount := min(max(wanted, ZERO), left):
            left -= amount
            text = say(
                "{part} takes {amount} of {whole}", part=part.name, amount=amount, whole=whole
            )
            if part.where:
                text = say("{what}, as {condition}", what=text, condition=part.where.text)
            yield Cut(part, amount, (*facts.steps, part.step(text)))
