"""Looking names up for one case, and keeping the reasons."""

from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal

from settle.core.errors import Code, refusal
from settle.core.money import percent
from settle.core.steps import Step
from settle.expressions.evaluate import evaluate, number
from settle.expressions.values import Value, written
from settle.rulebook.dates.periods import Period
from settle.rulebook.dates.schedule import TracedDeadline
from settle.rulebook.model.values import TAX_POINT
from settle.rulebook.rulebook import Rulebook


def dates_of(period: Period, tax_point: date) -> dict[str, Value]:
    return {TAX_POINT: tax_point, "period_start": period.start, "period_end": period.end}


def on_day(day: date) -> dict[str, Value]:
    """The dates of a case that belongs to no period."""
    return {TAX_POINT: day, "period_start": day, "period_end": day}


class Facts:
    """The values of one case, and the parameters and tables as they apply to it."""

    def __init__(self, rulebook: Rulebook, *values: Mapping[str, Value]) -> None:
        self._rulebook = rulebook
        self._values: dict[str, Value] = {}
        self._steps: dict[Step, None] = dict.fromkeys(rulebook.steps)
        for each in values:
            self._values.update(each)

    @property
    def steps(self) -> tuple[Step, ...]:
        return tuple(self._steps)

    def note(self, *steps: Step) -> None:
        self._steps.update(dict.fromkeys(steps))

    def __call__(self, name: str) -> Value:
        if name not in self._values:
            look_up = self._decision if name in self._rulebook.tables else self._parameter
            self._values[name] = look_up(name)
        return self._values[name]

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
        self.note(code.step(f"VAT code {code.name} is at {percent(rate)}"))
        return code.name, rate

    def consult(self, names: Iterable[str]) -> None:
        """Record the parameters among `names`, which an expression has used elsewhere."""
        for name in names:
            if name in self._rulebook.parameters:
                self(name)

    def _parameter(self, name: str) -> Value:
        parameter = self._rulebook.parameters[name]
        day = self(parameter.looked_up_on) if parameter.looked_up_on else date.min
        if not isinstance(day, date):
            message = f"{name} is looked up on {parameter.looked_up_on}, which is empty."
            remedy = "Fill in that column, or look it up on another date."
            raise refusal(Code.NO_VALUE, message, remedy, parameter.rule.place())
        span = parameter.span_on(day)
        self.note(parameter.step(span, day))
        return span.value

    def _decision(self, name: str) -> Value:
        table = self._rulebook.tables[name]
        inputs = [evaluate(when, self) for when in table.rule.when]
        row = table.decide(inputs)
        self.consult(name for cell in row.cells for name in cell.parameters)
        result = written(row.result, table.kind.rate)
        text = f"{name} is {result}, by row {row.rule.name}, as {table.case(inputs)}"
        ref, assumed = row.rule.ref or table.rule.ref, row.rule.assumed or table.rule.assumed
        self.note(Step(text, row.rule.path, row.rule.place().citation, ref, assumed))
        return row.result
