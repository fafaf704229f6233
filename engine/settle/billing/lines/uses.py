"""The reasons for what SQL has worked out: which names and rows each group of trades came to."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date
from typing import Any

from settle.billing.lines.query import TradeQuery
from settle.core.messages import RuleName, joined, say
from settle.core.sql import literal
from settle.core.steps import Step
from settle.expressions.evaluate import evaluate
from settle.expressions.prose import in_words, name_in_words
from settle.expressions.sql import ALWAYS, Hazard, decimal_type, merged
from settle.rulebook.facts import Facts
from settle.rulebook.rulebook import Rulebook
from settle.rulebook.tables import Row, Table
from settle.rulebook.words.totals import measure_in_words

# Before a name, in the lines: what it came to for that trade, and the row of a table that decided.
VALUE, ROW = "value.", "row."


class Uses:
    """The names that some formulas come to. The trades of a group agree in the `shared` columns.

    A name that is the same for a whole group is worked out once more in Python, for its steps.
    """

    def __init__(
        self, query: TradeQuery, document: str, hazards: Iterable[Hazard], shared: Collection[str]
    ) -> None:
        self._query = query
        self._document = document
        self._rulebook = rulebook = query.selection.rulebook
        rules = rulebook.rules
        looked_up = (name for lookup in rules.lookups.values() for name in lookup.gives)
        columns = {*rules.trades.columns, *looked_up} - {rules.trades.participant, *shared}
        defined = [*rules.parameters, *rules.formulas, *rules.tables, *rules.totals]
        self._varying = columns | {name for name in defined if columns & rulebook.leaves([name])}
        uses = merged(each for each in hazards if each.is_use and not each.leaves_empty)
        self._when = {each.cause: each.when for each in uses}

    @property
    def aggregates(self) -> list[str]:
        """SQL for what `explain` needs to know of a group."""
        return [self._aggregate(name, when) for name, when in self._when.items()]

    def explain(self, facts: Facts, found: Sequence[Any]) -> list[tuple[Step, int]]:
        """Note what holds for the whole group, and return the other steps with their trades."""
        steps: list[tuple[Step, int]] = []
        for name, value in zip(self._when, found, strict=True):
            if not value:
                continue
            if not self._varies([name]):
                facts(name)
            elif table := self._rulebook.tables.get(name):
                rows = [(table.rows[index], count) for index, count in sorted(value.items())]
                steps += [(self._row_step(table, row, facts), count) for row, count in rows]
            elif self._dated_by(name):
                steps += [(step, 0) for step in self._dated_steps(name, value)]
            else:
                steps.append((definition_step(self._rulebook, name), value))
        return steps

    def extras(self) -> dict[str, tuple[str, str]]:
        """For a line: the SQL and type of each value that differs from trade to trade."""
        extras = {}
        for name, when in self._when.items():
            if not self._varies([name]):
                continue
            value, kind = self._query.name(name, self._document), "VARCHAR"
            if value.scale is not None:
                kind = decimal_type(self._query.selection.digits, value.scale)
            extras[VALUE + name] = (_only(when, value.sql), kind)
            if table := self._rulebook.tables.get(name):
                rows = ", ".join(literal(row.rule.name) for row in table.rows)
                row = f"[{rows}][{self._query.rows[name, self._document]} + 1]"
                extras[ROW + name] = (_only(when, row), "VARCHAR")
        return extras

    def _varies(self, names: Iterable[str]) -> bool:
        return not self._varying.isdisjoint(names)

    def _dated_by(self, name: str) -> str:
        parameter = self._rulebook.parameters.get(name)
        return parameter.looked_up_on if parameter else ""

    def _aggregate(self, name: str, when: str) -> str:
        if self._varies([name]) and name in self._rulebook.tables:
            return f"histogram({_only(when, self._query.rows[name, self._document])})"
        if self._varies([name]) and (on := self._dated_by(name)):
            return f"list(DISTINCT {self._query.name(on, self._document).sql}) FILTER ({when})"
        return f"count({_only(when, '1')})"

    def _dated_steps(self, name: str, days: Iterable[date]) -> Iterator[Step]:
        parameter, ordered = self._rulebook.parameters[name], sorted(days)
        for span in parameter.spans:
            if own := [day for day in ordered if span.first <= day <= span.last]:
                yield parameter.step(span, own[0])

    def _row_step(self, table: Table, row: Row, facts: Facts) -> Step:
        tests = []
        for when, cell in zip(table.rule.when, row.cells, strict=True):
            subject = joined("", ["(", in_words(when), ")"]) if " " in when.text else in_words(when)
            if not self._varies(when.names):
                tests.append(
                    say("{name} is {value}", name=subject, value=in_words(evaluate(when, facts)))
                )
            elif cell.text != "any":
                tests.append(say("{name} is {value}", name=subject, value=cell.text))
        text = say(
            "{name} is {result}, by row {row}, where {case}",
            name=RuleName(table.rule.path),
            result=table.result_of(row),
            row=row.rule.name,
            case=joined(", ", tests) or say("no other row applies"),
        )
        return table.step(row, text)


def _only(when: str, value: str) -> str:
    return value if when == ALWAYS else f"CASE WHEN {when} THEN {value} END"


def definition_step(rulebook: Rulebook, name: str) -> Step:
    """What a name stands for, where it has no one value."""
    rules = rulebook.rules
    called = name_in_words(name)
    if name in rules.totals:
        words = measure_in_words(rules.totals[name])
        return rules.totals[name].step(say("{name} is {value}", name=called, value=words))
    if name in rules.tables:
        return rules.tables[name].step(say("The table {name} decides for each trade", name=called))
    if name in rules.formulas:
        rule = rules.formulas[name]
        return rule.step(say("{name} is {value}", name=called, value=in_words(rule.value)))
    history = str(rulebook.parameters[name])
    return rules.parameters[name].step(say("{name} is {value}", name=called, value=history))
