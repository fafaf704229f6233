"""Parameters, decision tables, VAT codes and rounding."""

from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal
from typing import Annotated, Literal

from settle.core.money import RoundingMode, rounded
from settle.expressions.prose import rounding_in_words
from settle.expressions.syntax import Formula
from settle.expressions.text import Text
from settle.rulebook.model.rule import Between, Rule
from settle.rulebook.nodes import Node

TAX_POINT = "tax_point"

ParameterType = Literal["number", "rate", "text", "date", "yes_no", "list"]


@dataclass(frozen=True, kw_only=True)
class DatedValue(Rule):
    """A value that holds from its date until the next one."""

    SHORTHAND = "value"

    value: Annotated[Node | None, "The value"] = None
    add: Annotated[frozenset[str], "For a list: what joins it on this date"] = frozenset()
    remove: Annotated[frozenset[str], "For a list: what leaves it on this date"] = frozenset()
    until: Annotated[date | None, "The last day on which it is known to hold"] = None


@dataclass(frozen=True, kw_only=True)
class ParameterRule(Rule):
    """A named value, plain or dated."""

    SHORTHAND = "value"

    value: Annotated[Node | None, "The value"] = None
    dated: Annotated[dict[date, DatedValue], "Values by the day that they start"] = field(
        default_factory=dict
    )
    before: Annotated[DatedValue | None, "The value before the first of those days"] = None
    unit: Annotated[str, "What it is measured in"] = field(default="", compare=False)
    type: Annotated[ParameterType | None, "Needed only where the value does not show it"] = None
    looked_up_on: Annotated[str, "The date that picks among dated values"] = TAX_POINT


@dataclass(frozen=True, kw_only=True)
class FormulaRule(Rule):
    """A formula with a name, which may stand wherever a value may."""

    SHORTHAND = "value"

    value: Annotated[Formula, "The formula"]
    unit: Annotated[str, "What it is measured in"] = field(default="", compare=False)


@dataclass(frozen=True, kw_only=True)
class RowRule(Rule):
    """One cell for each input of the table, and then the result."""

    SHORTHAND = "cells"

    cells: Annotated[tuple[Node, ...], "One cell for each input, and then the result"]


@dataclass(frozen=True, kw_only=True)
class TableRule(Rule):
    """A decision table. Of the longest rows that match an input, there must be exactly one."""

    when_: Annotated[tuple[Formula, ...], "The inputs"]
    also_when: Annotated[tuple[Formula, ...], "More inputs, which rows may leave out"] = ()
    rows: Annotated[dict[str, RowRule], "The cases, by name"]
    gives: Annotated[Literal["text", "number", "date", "yes_no"], "The type of the result"] = "text"

    @property
    def when(self) -> tuple[Formula, ...]:
        return (*self.when_, *self.also_when)


@dataclass(frozen=True, kw_only=True)
class VatCode(Rule):
    """A VAT treatment."""

    rate: Annotated[Formula, "A rate, or a parameter that holds one"]
    text: Annotated[Text | None, "Its wording on documents"] = None
    fields: Annotated[dict[str, Text], "Texts for templates"] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Rounding(Rule):
    """How one kind of figure is rounded."""

    decimals: Annotated[int, Between(0, 12), "Decimals kept"]
    mode: Annotated[RoundingMode, "half_up and up go away from zero"]

    def __call__(self, amount: Decimal) -> Decimal:
        return rounded(amount, self.decimals, self.mode)

    def at_most(self, decimals: int) -> "Rounding":
        return self if self.decimals <= decimals else replace(self, decimals=decimals)

    @property
    def manner(self) -> str:
        return rounding_in_words(self.decimals, self.mode)


@dataclass(frozen=True, kw_only=True)
class Roundings(Rule):
    """Every rounding that a run makes."""

    line: Annotated[Rounding, "Each line"]
    vat: Annotated[Rounding, "VAT, once for each document and code"]
    total: Annotated[Rounding | None, "A document's sum for each code, and all that is paid"] = None

    @property
    def decimals(self) -> int:
        return max(self.line.decimals, self.vat.decimals)
