"""Decision tables: their cells, and the row that matches an input."""

import operator
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from settle.core.errors import Code, refusal, suggest
from settle.expressions.values import Base, Kind, Value, written
from settle.rulebook.decode import typed
from settle.rulebook.model.values import RowRule, TableRule
from settle.rulebook.nodes import Node
from settle.rulebook.parameters import Parameter

BOUNDS: dict[str, Callable[[Any, Any], bool]] = {
    "at least": operator.ge,
    "above": operator.gt,
    "up to": operator.le,
    "below": operator.lt,
}
_BOUND = re.compile(rf"({'|'.join(BOUNDS)}) (\S+)")


@dataclass(frozen=True, slots=True)
class Cell:
    """A test of one input. With neither values nor bounds it is `any`."""

    values: frozenset[Value] | None = None
    negated: bool = False
    bounds: tuple[tuple[str, Value], ...] = ()
    text: str = field(default="any", compare=False)
    parameters: tuple[str, ...] = field(default=(), compare=False)

    def matches(self, value: Value) -> bool:
        if self.values is not None:
            return (value in self.values) != self.negated
        return all(value is not None and BOUNDS[word](value, bound) for word, bound in self.bounds)


@dataclass(frozen=True, slots=True)
class Row:
    rule: RowRule = field(compare=False)
    cells: tuple[Cell, ...]
    result: Value
    # How many inputs it was written for. A longer row takes its cases from shorter ones.
    width: int

    def matches(self, inputs: Sequence[Value]) -> bool:
        return all(cell.matches(value) for cell, value in zip(self.cells, inputs, strict=True))


@dataclass(frozen=True, slots=True)
class Table:
    rule: TableRule
    inputs: tuple[Kind, ...]
    rows: tuple[Row, ...]

    @property
    def kind(self) -> Kind:
        if self.rule.gives == "number":
            rate = all(row.rule.cells[-1].text.endswith("%") for row in self.rows)
            return Kind(Base.NUMBER, rate=rate)
        return Kind(Base.TEXT, tuple(dict.fromkeys(str(row.result) for row in self.rows)))

    def matching(self, inputs: Sequence[Value]) -> list[Row]:
        rows = [row for row in self.rows if row.matches(inputs)]
        width = max((row.width for row in rows), default=0)
        return [row for row in rows if row.width == width]

    def decide(self, inputs: Sequence[Value]) -> Row:
        if rows := self.matching(inputs):
            return rows[0]
        message = f"No row of {self.rule.name} matches when {self.case(inputs)}."
        raise refusal(Code.TABLE_GAP, message, "Add a row for this case.", self.rule.place())

    def case(self, inputs: Sequence[Value]) -> str:
        """An input in words."""
        return ", ".join(
            f"{f'({when})' if ' ' in when.text else when} is {written(value)}"
            for when, value in zip(self.rule.when, inputs, strict=True)
        )


def build_row(
    table: TableRule, row: RowRule, inputs: Sequence[Kind], parameters: Mapping[str, Parameter]
) -> Row:
    if not len(table.when_) < len(row.cells) <= len(inputs) + 1 or not row.cells[-1].text:
        message = f"This row needs {len(inputs)} cells and then one result."
        remedy = f"Give a cell for each of {', '.join(map(str, table.when))}, and then the result."
        if len(row.cells) <= len(inputs) and row.place().file != table.place("when").file:
            remedy = "To add a column and keep the rows, name it under 'also_when', not 'when'."
        raise refusal(Code.WRONG_TYPE, message, remedy, row.place())
    *nodes, result = row.cells
    cells = [_cell(node, kind, parameters) for node, kind in zip(nodes, inputs, strict=False)]
    cells += [Cell()] * (len(inputs) - len(cells))
    base = Base.NUMBER if table.gives == "number" else Base.TEXT
    return Row(row, tuple(cells), typed(result.text, base, result.at), len(nodes))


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


def _bound(node: Node, kind: Kind, parameters: Mapping[str, Parameter]) -> Value:
    if not node.text.isidentifier():
        return _member(node, kind)
    parameter = parameters.get(node.text)
    if parameter is None:
        message = f"There is no parameter called {node.text}."
        raise refusal(Code.UNKNOWN_NAME, message, suggest(node.text, parameters), node.at)
    if parameter.kind.base is not kind.base or parameter.plain is None:
        message = f"A bound in a table must be {kind.base} that is not dated."
        remedy = f"Compare in 'when' instead, as in 'amount >= {node.text}', with cells yes and no."
        raise refusal(Code.WRONG_TYPE, message, remedy, node.at)
    return parameter.plain


def _member(node: Node, kind: Kind) -> Value:
    if node.text == "empty":
        return None
    kind.require(node.text, node.at)
    value: Value = typed(node.text, kind.base, node.at)
    return value
