"""Building decision tables, and finding their gaps, overlaps and dead rows."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from functools import partial
from itertools import combinations, pairwise, product
from math import prod

from settle.core import limits
from settle.core.errors import Code, refusal
from settle.core.messages import say
from settle.expressions.syntax import Formula
from settle.expressions.values import Base, Kind, Value, written
from settle.rulebook.checks.names import Checker, Scope
from settle.rulebook.model.values import TableRule
from settle.rulebook.tables import Cell, Row, Table, base_of, build_row

_GAPS_SHOWN = 3
_SOME_DAY = date(2000, 1, 1)


def check_table(checker: Checker, rule: TableRule, scope: Scope) -> None:
    if table := _built(checker, rule, scope):
        checker.rulebook.tables[rule.name] = table
        is_known = any(rulebook.tables.get(rule.name) == table for rulebook in checker.like)
        if not is_known and (fixed := _with_fixed_bounds(table)):
            _check_rows(checker, fixed, partial(_case_in_words, table))


def _case_in_words(table: Table, case: Sequence[Value]) -> str:
    """A value that stands in for a moving bound is told by its side of that bound."""
    told = list(case)
    for index, value in enumerate(case):
        bounds = [each for row in table.rows for each in row.cells[index].formulas]
        if bounds and isinstance(value, Decimal | date):
            offset = (value - _SOME_DAY).days if isinstance(value, date) else value
            sign = ">" if offset > 0 else "<"
            told[index] = f"{sign} {bounds[0]}" if offset else bounds[0].text
    return table.case(told)


def _with_fixed_bounds(table: Table) -> Table | None:
    """Where an input has one bound and no other value, any value of it shows the same faults."""
    if not table.moving_bounds:
        return table
    for index in range(len(table.inputs)):
        cells = [row.cells[index] for row in table.rows]
        points = {bound for cell in cells for _, bound in cell.bounds}
        points |= {value for cell in cells for value in cell.values or () if value is not None}
        if len(points) > 1 and any(cell.formulas for cell in cells):
            return None

    def fixed(cell: Cell, kind: Kind) -> Cell:
        value = _SOME_DAY if kind.base is Base.DATE else Decimal(0)
        bounds = tuple((word, value) for word, _ in cell.bounds)
        return replace(cell, bounds=bounds) if cell.formulas else cell

    rows = (replace(row, cells=tuple(map(fixed, row.cells, table.inputs))) for row in table.rows)
    return replace(table, rows=tuple(rows))


def cases(table: Table) -> Iterator[tuple[Value, ...]]:
    """Inputs that stand for all others: one from each class that the cells tell apart."""
    domains = [
        _domain(kind, [row.cells[index] for row in table.rows])
        for index, kind in enumerate(table.inputs)
    ]
    if prod(map(len, domains)) * len(table.rows) > limits.TABLE_CASES:
        message = say("{name} has too many cases to check.", name=table.rule.name)
        raise refusal(Code.LIMIT, message, say("Split it into smaller tables."), table.rule.place())
    return product(*domains)


def _built(checker: Checker, rule: TableRule, scope: Scope) -> Table | None:
    inputs = tuple(checker.kind(when, scope) for when in rule.when)
    rows, errors = [], len(checker.problems.errors)
    for row in rule.rows.values():
        with checker.trying():
            rows.append(build_row(rule, row, inputs, checker.rulebook.parameters))
    for built in rows:
        for cell, kind in zip(built.cells, inputs, strict=True):
            for bound in cell.formulas:
                checker.formula(bound, Kind(kind.base), scope)
        if isinstance(built.result, Formula):
            checker.formula(built.result, Kind(base_of(rule)), scope)
    if len(checker.problems.errors) > errors or len(rows) < len(rule.rows):
        return None
    return Table(rule, inputs, tuple(rows), _kind_of_result(checker, rule, rows, scope))


def _kind_of_result(checker: Checker, rule: TableRule, rows: Sequence[Row], scope: Scope) -> Kind:
    if rule.gives == "text":
        return Kind(Base.TEXT, tuple(dict.fromkeys(str(row.result) for row in rows)))
    kinds = [
        checker.kind(row.result, scope)
        if isinstance(row.result, Formula)
        else Kind(base_of(rule), rate=row.rule.cells[-1].text.endswith("%"))
        for row in rows
    ]
    optional, rate = any(each.optional for each in kinds), all(each.rate for each in kinds)
    return Kind(base_of(rule), optional=optional, rate=rate)


def _check_rows(checker: Checker, table: Table, words: Callable[[Sequence[Value]], str]) -> None:
    error, name, rows = checker.problems.error, table.rule.name, table.rows
    numbers = {id(row): index for index, row in enumerate(rows)}
    matches = {case: [numbers[id(row)] for row in table.matching(case)] for case in cases(table)}
    for case in [case for case, matched in matches.items() if not matched][:_GAPS_SHOWN]:
        message = say("No row of {name} matches when {case}.", name=name, case=words(case))
        error(Code.TABLE_GAP, message, say("Add a row for this case."), table.rule.place())
    first_hits = {matched[0] for matched in matches.values() if matched}
    overlaps: dict[tuple[int, int], tuple[Value, ...]] = {}
    for case, matched in matches.items():
        for pair in combinations(matched, 2):
            overlaps.setdefault(pair, case)
    for index, row in enumerate(rows):
        rivals = [(rows[a].rule, case) for (a, b), case in overlaps.items() if b == index]
        if index not in first_hits:
            why = say("no input matches it")
            if any(row.matches(case) for case in matches):
                why = say("longer rows take all its cases")
            if rivals:
                rival, case = rivals[0]
                why = say(
                    "other rows take all its cases, as {row} does when {case}",
                    row=rival.name,
                    case=words(case),
                )
            message = say(
                "Row {row} of {name} can never decide: {why}.",
                row=row.rule.name,
                name=name,
                why=why,
            )
            error(Code.DEAD_ROW, message, say("Delete it, or narrow the others."), row.rule.place())
            continue
        for rival, case in rivals:
            message = say(
                "Rows {first} and {second} both match when {case}.",
                first=rival.name,
                second=row.rule.name,
                case=words(case),
            )
            at = checker.likeliest(row.rule.place(), rival.place())
            error(Code.TABLE_OVERLAP, message, say("Narrow one of the two."), at)


def _domain(kind: Kind, cells: list[Cell]) -> list[Value]:
    named = {value for cell in cells for value in cell.values or ()}
    named |= {bound for cell in cells for _, bound in cell.bounds if not isinstance(bound, Formula)}
    domain: Sequence[Value]
    if kind.base is Base.YES_NO:
        domain = [True, False]
    elif kind.choices:
        domain = list(kind.choices)
    elif kind.base is Base.NUMBER:
        points = sorted(value for value in named if isinstance(value, Decimal)) or [Decimal(0)]
        between = [(low + high) / 2 for low, high in pairwise(points)]
        domain = sorted([points[0] - 1, *points, *between, points[-1] + 1])
    elif kind.base is Base.DATE:
        days = [value for value in named if isinstance(value, date)] or [_SOME_DAY]
        domain = sorted({day + timedelta(shift) for day in days for shift in (-1, 0, 1)})
    else:
        domain = [*sorted(named - {None}, key=written), say("anything else")]
    return [*domain, None] if kind.optional else list(domain)
