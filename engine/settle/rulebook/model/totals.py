"""Named totals: a formula gathered over many trades or lines."""

from dataclasses import dataclass, field
from typing import Annotated, Literal

from settle.expressions.syntax import Formula
from settle.rulebook.model.rule import Rule
from settle.rulebook.model.values import Rounding

MEASURES = ("sum", "count", "distinct", "least", "greatest", "mean")
PARTICIPANT, EVERYONE = "participant", "everyone"
TRADES, DOCUMENT = "trades", "document"
# What tells a participant's documents of one period apart.
DOCUMENT_NAME, DOCUMENT_SECTION = "document.name", "document.section"

Window = Literal["period", "year_so_far", "earlier_in_year", "previous_period", "previous_year"]


@dataclass(frozen=True, kw_only=True)
class TotalRule(Rule):
    """A figure that is gathered over trades or lines, for the period that is being charged."""

    sum: Annotated[Formula | None, "What to add up"] = None
    count: Annotated[Formula | None, "Instead: count those for which this is not empty"] = None
    distinct: Annotated[Formula | None, "Instead: count the different values of this"] = None
    least: Annotated[Formula | None, "Instead: take the least of this"] = None
    greatest: Annotated[Formula | None, "Instead: take the greatest of this"] = None
    mean: Annotated[Formula | None, "Instead: take the mean of this"] = None
    rounding: Annotated[Rounding | None, "For a mean; else half up to 6 decimals"] = None
    of: Annotated[tuple[str, ...], "trades, the lines of some charges, or document"] = (TRADES,)
    where: Annotated[Formula | None, "Which of them"] = None
    by: Annotated[tuple[str, ...], "participant, other columns, or everyone"] = (PARTICIPANT,)
    over: Annotated[Window, "Which days"] = "period"
    since: Annotated[Formula | None, "Another first day"] = None
    until: Annotated[Formula | None, "Another last day"] = None
    unit: Annotated[str, "What it is measured in"] = field(default="", compare=False)

    @property
    def measure(self) -> str:
        return next((each for each in MEASURES if getattr(self, each)), "")

    @property
    def formula(self) -> Formula:
        formula: Formula = getattr(self, self.measure)
        return formula

    @property
    def formulas(self) -> list[Formula]:
        stated = [*(getattr(self, each) for each in MEASURES), self.where, self.since, self.until]
        return [each for each in stated if each]

    @property
    def is_of_trades(self) -> bool:
        return self.of == (TRADES,)

    @property
    def charges(self) -> tuple[str, ...]:
        return () if self.of in ((TRADES,), (DOCUMENT,)) else self.of

    @property
    def columns(self) -> tuple[str, ...]:
        """What it goes by, besides the participant."""
        own = (DOCUMENT_NAME, DOCUMENT_SECTION) if self.of == (DOCUMENT,) else ()
        return (*(name for name in self.by if name not in (PARTICIPANT, EVERYONE)), *own)

    @property
    def leaves_its_period(self) -> bool:
        return bool(self.over != "period" or self.since or self.until)
