"""The cells of a table as conditions, so that SQL can decide it."""

from collections.abc import Sequence
from functools import reduce

from settle.expressions.syntax import Constant, Formula, OneOf, Operation, Term
from settle.rulebook.tables import Cell, Row

_OPERATORS = {"at least": ">=", "above": ">", "up to": "<=", "below": "<"}


def row_condition(row: Row, inputs: Sequence[Term]) -> Term:
    tests = [test for pair in zip(row.cells, inputs, strict=True) for test in _tests(*pair)]
    return reduce(lambda left, right: Operation("and", (left, right)), tests or [Constant(True)])


def _tests(cell: Cell, subject: Term) -> list[Term]:
    if cell.values is not None:
        test = OneOf(subject, cell.values)
        return [Operation("not", (test,)) if cell.negated else test]
    return [
        Operation(_OPERATORS[word], (subject, at.term if isinstance(at, Formula) else Constant(at)))
        for word, at in cell.bounds
    ]
