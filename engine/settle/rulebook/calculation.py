"""The names that a rulebook defines, and working them out for one case with the reasons."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date

from settle.core.errors import Code, refusal
from settle.core.messages import joined, say
from settle.core.steps import Step
from settle.expressions.evaluate import evaluate
from settle.expressions.prose import called, in_words, name_in_words
from settle.expressions.syntax import Formula
from settle.expressions.values import Kind, Value
from settle.rulebook.model import Rules
from settle.rulebook.parameters import Parameter, measured
from settle.rulebook.tables import Table


@dataclass(frozen=True, slots=True)
class Definitions:
    """Parameters, tables, formulas and totals. `kinds` has the types of the last two."""

    rules: Rules
    parameters: Mapping[str, Parameter]
    tables: Mapping[str, Table]
    kinds: Mapping[str, Kind]

    def formulas_of(self, name: str) -> list[Formula]:
        """The formulas by which a name is worked out for one case."""
        if name in self.tables:
            return self.tables[name].formulas
        if name in self.parameters:
            return self.parameters[name].formulas
        return [self.rules.formulas[name].value] if name in self.rules.formulas else []

    def behind(self, names: Iterable[str]) -> set[str]:
        """Some names, and all that they rest on. A total rests on the columns that it goes by."""
        seen: set[str] = set()
        pending = list(names)
        while pending:
            name = pending.pop()
            if name in seen:
                continue
            seen.add(name)
            pending += [used for formula in self.formulas_of(name) for used in formula.names]
            if name in self.parameters:
                pending += filter(None, [self.parameters[name].looked_up_on])
            elif name in self.rules.totals:
                pending += self.rules.totals[name].columns
        return seen

    def leaves(self, names: Iterable[str]) -> set[str]:
        """The columns, dates and totals on which some names depend."""
        defined = (self.parameters, self.tables, self.rules.formulas)
        return {name for name in self.behind(names) if not any(name in each for each in defined)}


class Calculation:
    """The values of one case, and the rulebook's names as they apply to it."""

    def __init__(self, definitions: Definitions, *values: Mapping[str, Value]) -> None:
        self._definitions = definitions
        self._values: dict[str, Value] = {}
        self._steps: dict[Step, None] = {}
        for each in values:
            self._values.update(each)

    @property
    def steps(self) -> tuple[Step, ...]:
        return tuple(self._steps)

    def note(self, *steps: Step) -> None:
        self._steps.update(dict.fromkeys(steps))

    def __call__(self, name: str) -> Value:
        if name not in self._values:
            self._values[name] = self._worked_out(name)
        return self._values[name]

    def value_on(self, name: str, day: date) -> Value:
        """A name that depends only on dates, as if each of them were this day."""
        other = Calculation(self._definitions, dict.fromkeys(self._definitions.leaves([name]), day))
        value = other(name)
        self.note(*other.steps)
        return value

    def consult(self, names: Iterable[str]) -> None:
        """Record the parameters among `names`, which an expression has used elsewhere."""
        for name in names:
            if name in self._definitions.parameters:
                self(name)

    def _worked_out(self, name: str) -> Value:
        if name in self._definitions.tables:
            return self._decision(name)
        if name in self._definitions.rules.formulas:
            return self._formula(name)
        return self._parameter(name)

    def _formula(self, name: str) -> Value:
        rule = self._definitions.rules.formulas[name]
        value = evaluate(rule.value, self)
        shown = measured(in_words(value, self._definitions.kinds[name].rate), rule.unit)
        text = say(
            "{name} is {value}, as {formula}",
            name=name_in_words(name),
            value=shown,
            formula=in_words(rule.value),
        )
        self.note(rule.step(text))
        return value

    def _parameter(self, name: str) -> Value:
        parameter = self._definitions.parameters[name]
        day = self(parameter.looked_up_on) if parameter.looked_up_on else date.min
        if not isinstance(day, date):
            message = say(
                "{name} is looked up on {looked_up_on}, which is empty.",
                name=name,
                looked_up_on=parameter.looked_up_on,
            )
            remedy = say("Fill in that column, or look it up on another date.")
            raise refusal(Code.NO_VALUE, message, remedy, parameter.rule.place())
        span = parameter.span_on(day)
        value = self._value_of(span.value)
        self.note(parameter.step(span, day, value))
        return value

    def _decision(self, name: str) -> Value:
        table = self._definitions.tables[name]
        inputs = [evaluate(when, self) for when in table.rule.when]
        row = table.decide(inputs, self)
        self.consult(name for cell in row.cells for name in cell.parameters)
        value, result = self._value_of(row.result), table.result_of(row)
        if isinstance(row.result, Formula):
            result = joined(" = ", [result, table.written(value)])
        text = say(
            "{name} is {result}, by row {row}, as {case}",
            name=name_in_words(name),
            result=result,
            row=called("rows", row.rule.name),
            case=table.case(inputs),
        )
        self.note(table.step(row, text))
        return value

    def _value_of(self, stated: Value | Formula) -> Value:
        return evaluate(stated, self) if isinstance(stated, Formula) else stated
