"""Decision tables: their cells, and the row that matches an input."""

import operator
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import starmap
from typing import Any

from settle.core.errors import Code, SettleError, refusal
from settle.core.messages import either, joined, reworded, say
from settle.core.steps import Step
from settle.expressions.evaluate import Lookup, evaluate
from settle.expressions.prose import case_in_words, in_words
from settle.expressions.syntax import Formula
from settle.expressions.values import Base, Kind, Value, parse_value, written
from settle.rulebook.decode import formula_in, typed
from settle.rulebook.model.values import RowRule, TableRule
from settle.rulebook.nodes import Node
from settle.rulebook.parameters import Parameter

BOUNDS: dict[str, Callable[[Any, Any], bool]] = {
    "at least": operator.ge,
    "above": operator.gt,
    "up to": operator.le,
    "below": operator.lt,
}
_BOUND = re.compile(rf"({'|'.join(BOUNDS)}) (.+)")
_RESULTS = {"text": Base.TEXT, "number": Base.NUMBER, "date": Base.DATE, "yes_no": Base.YES_NO}


@dataclass(frozen=True, slots=True)
class Cell:
    """A test of one input. With neither values nor bounds it is `any`."""

    values: frozenset[Value] | None = None
    negated: bool = False
    bounds: tuple[tuple[str, Value | Formula], ...] = ()
    text: str = field(default="any", compare=False)
    parameters: tuple[str, ...] = field(default=(), compare=False)

    @property
    def formulas(self) -> list[Formula]:
        """The bounds that are not the same for every case."""
        return [bound for _, bound in self.bounds if isinstance(bound, Formula)]

    @property
    def words(self) -> str:
        is_rate = "%" in self.text
        words = say("any")
        if self.values is not None:
            words = either([in_words(each, is_rate) for each in sorted(self.values, key=written)])
        elif self.bounds:
            words = joined(
                ", ", (_bound_in_words(w, in_words(at, is_rate)) for w, at in self.bounds)
            )
        return reworded(self.text, words=say("not {value}", value=words) if self.negated else words)

    def matches(self, value: Value, lookup: Lookup | None = None) -> bool:
        if self.values is not None:
            return (value in self.values) != self.negated
        for word, stated in self.bounds:
            bound = evaluate(stated, lookup) if isinstance(stated, Formula) and lookup else stated
            if value is None or bound is None or not BOUNDS[word](value, bound):
                return False
        return True


def _bound_in_words(word: str, bound: str) -> str:
    return {
        "at least": say("at least {bound}", bound=bound),
        "above": say("above {bound}", bound=bound),
        "up to": say("up to {bound}", bound=bound),
        "below": say("below {bound}", bound=bound),
    }[word]


@dataclass(frozen=True, slots=True)
class Row:
    """One case of a table: a cell for each input, and the result."""

    rule: RowRule = field(compare=False)
    cells: tuple[Cell, ...]
    result: Value | Formula
    # How many inputs it was written for. A longer row takes its cases from shorter ones.
    width: int

    def matches(self, inputs: Sequence[Value], lookup: Lookup | None = None) -> bool:
        pairs = zip(self.cells, inputs, strict=True)
        return all(cell.matches(value, lookup) for cell, value in pairs)


@dataclass(frozen=True, slots=True)
class Table:
    """A decision table, with the types of its inputs and of its result."""

    rule: TableRule
    inputs: tuple[Kind, ...]
    rows: tuple[Row, ...]
    kind: Kind

    @property
    def moving_bounds(self) -> list[Formula]:
        """With any of these, gaps and overlaps show only when a case is decided."""
        return [each for row in self.rows for cell in row.cells for each in cell.formulas]

    @property
    def formulas(self) -> list[Formula]:
        results = [row.result for row in self.rows if isinstance(row.result, Formula)]
        return [*self.rule.when, *self.moving_bounds, *results]

    def result_of(self, row: Row) -> str:
        return self.written(row.result)

    def written(self, value: Value | Formula) -> str:
        return in_words(value, self.kind.rate)

    def matching(self, inputs: Sequence[Value], lookup: Lookup | None = None) -> list[Row]:
        rows = [row for row in self.rows if row.matches(inputs, lookup)]
        width = max((row.width for row in rows), default=0)
        return [row for row in rows if row.width == width]

    def decide(self, inputs: Sequence[Value], lookup: Lookup | None = None) -> Row:
        rows = self.matching(inputs, lookup)
        if len(rows) > 1:
            message = say(
                "Rows {first} and {second} both match when {case}.",
                first=rows[0].rule.name,
                second=rows[1].rule.name,
                case=self.case(inputs),
            )
            remedy = say("Narrow one of the two.")
            raise refusal(Code.TABLE_OVERLAP, message, remedy, rows[1].rule.place())
        if rows:
            return rows[0]
        message = say(
            "No row of {name} matches when {case}.", name=self.rule.name, case=self.case(inputs)
        )
        raise refusal(Code.TABLE_GAP, message, say("Add a row for this case."), self.rule.place())

    def step(self, row: Row, text: str) -> Step:
        ref, assumed = row.rule.ref or self.rule.ref, row.rule.assumed or self.rule.assumed
        return Step(text, row.rule.path, row.rule.place().citation, ref, assumed)

    def case(self, inputs: Sequence[Value]) -> str:
        """An input in words."""
        return joined(", ", starmap(case_in_words, zip(self.rule.when, inputs, strict=True)))


def build_row(
    table: TableRule, row: RowRule, inputs: Sequence[Kind], parameters: Mapping[str, Parameter]
) -> Row:
    if not len(table.when_) < len(row.cells) <= len(inputs) + 1 or not row.cells[-1].text:
        message = say("This row needs {count} cells and then one result.", count=len(inputs))
        remedy = say(
            "Give a cell for each of {inputs}, and then the result.",
            inputs=", ".join(map(str, table.when)),
        )
        if len(row.cells) <= len(inputs) and row.place().file != table.place("when").file:
            remedy = say(
                "To add a column and keep the rows, name it under 'also_when', not 'when'."
            )
        raise refusal(Code.WRONG_TYPE, message, remedy, row.place())
    *nodes, result = row.cells
    cells = [_cell(node, kind, parameters) for node, kind in zip(nodes, inputs, strict=False)]
    cells += [Cell()] * (len(inputs) - len(cells))
    return Row(row, tuple(cells), _value_or_formula(result, base_of(table)), len(nodes))


def base_of(table: TableRule) -> Base:
    return _RESULTS[table.gives]


def formulas_in(table: TableRule) -> list[Formula]:
    """What a table reads, as far as that can be told before it is built."""
    nodes = []
    for row in table.rows.values():
        parts = [(cell, part) for cell in row.cells[:-1] for part in cell.text.split(" and ")]
        nodes += [cell.holding(bound[2]) for cell, part in parts if (bound := _BOUND.match(part))]
        nodes += row.cells[-1:] if table.gives != "text" else ()
    found = list(table.when)
    for node in nodes:
        with suppress(SettleError):  # Building the row will say so.
            found += filter(None, [formula_in(node)])
    return found


def _value_or_formula(node: Node, base: Base) -> Value | Formula:
    if parse_value(node.text, base) is None and (formula := formula_in(node)):
        return formula
    value: Value = typed(node.text, base, node.at)
    return value


def _cell(node: Node, kind: Kind, parameters: Mapping[str, Parameter]) -> Cell:
    if node.text == "any":
        return Cell()
    bounds = [_BOUND.fullmatch(part) for part in node.text.split(" and ")]
    if kind.base in (Base.NUMBER, Base.DATE) and all(bounds):
        stated = [(bound[1], bound[2]) for bound in bounds if bound]
        return Cell(
            bounds=tuple((word, _bound(node.holding(at), kind, parameters)) for word, at in stated),
            text=node.text,
            parameters=tuple(name for _, name in stated if name in parameters),
        )
    negated = node.text.startswith("not ")
    members = [node.holding(node.text[4:])] if negated else node.items
    text = node.text or " or ".join(member.text for member in members)
    return Cell(frozenset(_member(member, kind) for member in members), negated, text=text)


def _bound(node: Node, kind: Kind, parameters: Mapping[str, Parameter]) -> Value | Formula:
    parameter = parameters.get(node.text)
    if parameter and parameter.kind.base is kind.base and parameter.plain is not None:
        return parameter.plain
    return _value_or_formula(node, kind.base)


def _member(node: Node, kind: Kind) -> Value:
    if node.text == "empty":
        return None
    kind.require(node.text, node.at)
    value: Value = typed(node.text, kind.base, node.at)
    return value
