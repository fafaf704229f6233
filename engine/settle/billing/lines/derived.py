"""Tables and dated parameters as SQL, so that no trade is decided in Python."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby

from settle.core.sql import literal
from settle.expressions.sql import Hazard, Operand, Translator, constant
from settle.expressions.syntax import Formula, Name
from settle.expressions.values import Value
from settle.rulebook.parameters import Parameter
from settle.rulebook.table_terms import row_condition
from settle.rulebook.tables import Table


def row_operand(
    table: Table, inputs: Sequence[Operand], translator: Callable[[dict[str, Operand]], Translator]
) -> Operand:
    """The index of the row that decides. `translator` takes the names to add to a query's own."""
    given = {f"#{index}": replace(each, hazards=()) for index, each in enumerate(inputs)}
    names, translate = [Name(name) for name in given], translator(given).operand
    tests = [translate(row_condition(row, names)) for row in table.rows]
    order = sorted(range(len(tests)), key=lambda index: -table.rows[index].width)
    whens = []
    for _, group in groupby(order, lambda index: table.rows[index].width):
        rivals = list(group)
        if table.moving_bounds:
            matches = " + ".join(f"({tests[index].sql})::INT" for index in rivals)
            whens.append(f"WHEN {matches} > 1 THEN NULL")
        whens += [f"WHEN {tests[index].sql} THEN {index}" for index in rivals]
    hazards = []
    for when, operand in zip(table.rule.when, inputs, strict=True):
        for hazard in operand.hazards:
            # A table has a row for an empty cell, but a row that a lookup lacks is no such thing.
            if not hazard.is_use:
                hazards.append(replace(hazard, leaves_empty=False))
            elif not (hazard.leaves_empty and isinstance(when.term, Name)):
                hazards.append(hazard)
    hazards += [hazard for test in tests for hazard in test.hazards]
    return Operand(f"(CASE {' '.join(whens)} END)", 0, tuple(hazards))


def result_operand(table: Table, row: Operand, translator: Translator) -> Operand:
    cases = []
    for index, each in enumerate(table.rows):
        result = _operand(each.result, translator)
        bounds = [name for cell in each.cells for name in cell.parameters]
        uses = (*result.hazards, *map(use_of, bounds))
        cases.append((f"{row.sql} = {index}", replace(result, hazards=uses)))
    value = translator.one_case_of(cases)
    undecided = [Hazard(f"{row.sql} IS NULL", table.rule.name)] if table.moving_bounds else []
    return replace(value, hazards=(*row.hazards, *undecided, *value.hazards))


def parameter_operand(parameter: Parameter, day: str, translator: Translator) -> Operand:
    """A parameter's value on a day that is given as SQL."""
    if not parameter.looked_up_on:
        return _operand(parameter.spans[0].value, translator)
    spans = [f"{day} BETWEEN {literal(s.first)} AND {literal(s.last)}" for s in parameter.spans]
    values = [_operand(span.value, translator) for span in parameter.spans]
    value = translator.one_case_of(list(zip(spans, values, strict=True)))
    hole = Hazard(f"NOT coalesce({' OR '.join(spans)}, false)", parameter.rule.name)
    return replace(value, hazards=(hole, *value.hazards))


def use_of(name: str) -> Hazard:
    return Hazard("true", name, is_use=True)


def _operand(stated: Value | Formula, translator: Translator) -> Operand:
    return translator.operand(stated.term) if isinstance(stated, Formula) else constant(stated)
