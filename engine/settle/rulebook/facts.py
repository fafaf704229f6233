"""Looking names up for one case, and keeping the reasons."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from settle.core.messages import Percent, say
from settle.expressions.evaluate import number
from settle.expressions.values import Value
from settle.rulebook.calculation import Calculation
from settle.rulebook.dates.periods import Period
from settle.rulebook.dates.schedule import TracedDeadline
from settle.rulebook.model.values import TAX_POINT
from settle.rulebook.rulebook import Rulebook


def dates_of(period: Period, tax_point: date) -> dict[str, Value]:
    return {TAX_POINT: tax_point, "period_start": period.start, "period_end": period.end}


def on_day(day: date) -> dict[str, Value]:
    """The dates of a case that belongs to no period."""
    return {TAX_POINT: day, "period_start": day, "period_end": day}


class Facts(Calculation):
    """One case under the rules of an era: its values, its deadlines and its VAT."""

    def __init__(self, rulebook: Rulebook, *values: Mapping[str, Value]) -> None:
        super().__init__(rulebook.definitions, *values)
        self._rulebook = rulebook
        self.note(*rulebook.steps)

    def choose(self, choice: str) -> str:
        """The name that a key gives, directly or through a table."""
        return str(self(choice)) if choice in self._rulebook.tables else choice

    def deadline(self, choice: str, period: Period, since: date | None = None) -> TracedDeadline:
        deadline = self._rulebook.schedule.deadline(self.choose(choice), period, since)
        self.note(*deadline.steps)
        return deadline

    def vat(self, choice: str) -> tuple[str, Decimal]:
        """The VAT code that applies, and its rate."""
        code = self._rulebook.rules.vat_codes[self.choose(choice)]
        rate = number(code.rate, self)
        self.note(
            code.step(say("VAT code {code} is at {rate}", code=code.name, rate=Percent(rate)))
        )
        return code.name, rate
