"""What is known of the lines in Python: their sums, and the few that come from no trade."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from settle.core.money import ZERO
from settle.core.steps import Step
from settle.expressions.values import Value
from settle.rulebook.dates.periods import Period


class Heading(NamedTuple):
    """Whose lines these are, for which period, and on which of the rulebook's documents."""

    period: Period
    document: str
    participant: str


@dataclass(frozen=True, slots=True)
class Line:
    """A line that is not one trade. `shown` fills the trade columns that apply to it."""

    vat_code: str
    rate: Decimal
    amount: Decimal
    shown: dict[str, Value]


@dataclass(frozen=True, slots=True, order=True)
class Subtotal:
    """The sum of the lines that share a VAT code, its rate and the columns in `group`."""

    vat_code: str
    rate: Decimal
    group: tuple[str, ...]
    quantity: Decimal
    taxable: Decimal

    def __neg__(self) -> "Subtotal":
        return Subtotal(self.vat_code, self.rate, self.group, -self.quantity, -self.taxable)


@dataclass(frozen=True, slots=True)
class Part:
    """As many lines as fit on one document: `rows` of the lines file, then `lines`."""

    subtotals: tuple[Subtotal, ...]
    rows: range = range(0)
    lines: tuple[Line, ...] = ()


@dataclass(frozen=True, slots=True)
class Statement:
    """All the lines under one heading. `tag` tells apart several that share it."""

    heading: Heading
    tax_point: date
    parts: tuple[Part, ...]
    steps: tuple[Step, ...] = field(repr=False)
    tag: str = ""
    # Where the rulebook asks for one document for each value of a column: that value.
    section: str = ""

    @property
    def subtotals(self) -> tuple[Subtotal, ...]:
        return summed(subtotal for part in self.parts for subtotal in part.subtotals)


class Tally(NamedTuple):
    """What a charge came to for a participant and period, before its yearly limits and after.

    A charge that comes to zero still `applies`, but one whose trades were withdrawn does not.
    """

    due: Decimal
    charged: Decimal
    applies: bool = True


NO_TALLY = Tally(ZERO, ZERO, applies=False)
# By the charge's name, the participant and the period.
Tallies = Mapping[tuple[str, str, Period], Tally]


def summed(subtotals: Iterable[Subtotal]) -> tuple[Subtotal, ...]:
    sums: dict[tuple[str, Decimal, tuple[str, ...]], tuple[Decimal, Decimal]] = {}
    for each in subtotals:
        key = (each.vat_code, each.rate, each.group)
        quantity, taxable = sums.get(key, (ZERO, ZERO))
        sums[key] = (quantity + each.quantity, taxable + each.taxable)
    return tuple(Subtotal(*key, *sums[key]) for key in sorted(sums))
