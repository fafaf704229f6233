"""A sum that grows in steps, each with its day and its reasons."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date, time
from decimal import Decimal

from settle.core.money import ZERO
from settle.core.steps import Step


@dataclass(frozen=True, slots=True)
class Tranche:
    """One step of a growing sum."""

    amount: Decimal
    day: date
    reason: str
    steps: tuple[Step, ...] = field(repr=False)
    at: time | None = None


class Tranches:
    """The steps of one sum, oldest first."""

    def __init__(self) -> None:
        self.total = ZERO
        self._tranches: list[Tranche] = []

    def add(self, tranche: Tranche) -> None:
        self._tranches.append(tranche)
        self.total += tranche.amount

    def cut_to(self, most: Decimal) -> None:
        if self.total > most:
            self._tranches = list(self.between(ZERO, most))
            self.total = most

    def between(self, start: Decimal, end: Decimal) -> Iterator[Tranche]:
        """The pieces that take the sum from one amount to another."""
        reached = ZERO
        for tranche in self._tranches:
            if amount := overlap((reached, reached + tranche.amount), (start, end)):
                yield replace(tranche, amount=amount)
            reached += tranche.amount


def overlap(a: tuple[Decimal, Decimal], b: tuple[Decimal, Decimal]) -> Decimal:
    """How much two stretches of a running total share."""
    return max(min(a[1], b[1]) - max(a[0], b[0]), ZERO)
