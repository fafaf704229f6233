"""Having durable-rules, a Rete engine, decide every table as an independent second engine."""

import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any, cast

from settle.core.errors import Code, Problem, refusal
from settle.core.messages import Listed, say
from settle.expressions.values import Value
from settle.rulebook.checks.tables import cases
from settle.rulebook.rulebook import Rulebook
from settle.rulebook.tables import Cell, Table

_OPERATORS = {"at least": "$gte", "above": "$gt", "up to": "$lte", "below": "$lt"}
_EMPTY = -1


def disagreements(rulebook: Rulebook) -> Iterator[Problem]:
    for table in rulebook.tables.values():
        if table.moving_bounds:
            continue
        inputs = list(cases(table))
        for case, theirs in zip(inputs, second_opinion(table, inputs), strict=True):
            ours = table.decide(case).rule.name
            if theirs != [ours]:
                yield Problem(
                    Code.CROSS_CHECK,
                    say(
                        "When {case}, settle takes row {ours} of {table}, "
                        "but durable-rules takes {theirs}.",
                        case=table.case(case),
                        ours=ours,
                        table=table.rule.name,
                        theirs=Listed(theirs) or say("none"),
                    ),
                    say("One of the two engines is at fault. Report it, with the rulebook."),
                    table.rule.place(),
                )


def second_opinion(table: Table, inputs: Sequence[tuple[Value, ...]]) -> Iterator[list[str]]:
    """For each input, the names of the longest rows that fire."""
    try:
        from durable import engine
    except ImportError as error:
        message = say("The cross-check needs durable-rules, which is missing or cannot be loaded.")
        remedy = say(
            "In settle's folder, run: pip install '.[cross-check]'. It needs a C "
            "compiler, and Python 3.11 or 3.12."
        )
        raise refusal(Code.USAGE, message, remedy) from error
    # durable-rules holds numbers as doubles, so it is given each value's rank instead.
    ranks = [_ranks([case[index] for case in inputs]) for index in range(len(table.inputs))]
    fired: list[str] = []
    widths = {row.rule.name: row.width for row in table.rows}

    def noting(row: str) -> Callable[[object], None]:
        return lambda _: fired.append(row)

    rules = {
        f"row{number}": {
            "all": [{"m": {"$and": [{"asked": 1}, *_tests(row.cells, ranks)]}}],
            "run": noting(row.rule.name),
        }
        for number, row in enumerate(table.rows)
    }
    # A Host would start threads that race for the actions, so the ruleset is driven directly.
    ruleset = engine.Ruleset(f"table{uuid.uuid4().hex}", None, rules)
    for case in inputs:
        fact = {
            "asked": 1,
            **{f"in{i}": ranks[i].get(value, _EMPTY) for i, value in enumerate(case)},
        }
        fired.clear()
        with suppress(engine.MessageNotHandledException):
            for change in (ruleset.assert_fact, ruleset.retract_fact):
                ruleset.do_actions(change(fact), lambda *_: None)
        longest = max((widths[name] for name in fired), default=0)
        yield sorted(name for name in fired if widths[name] == longest)


def _ranks(values: list[Any]) -> dict[Value, int]:
    return {value: rank for rank, value in enumerate(sorted(set(values) - {None}))}


def _tests(cells: Sequence[Cell], ranks: list[dict[Value, int]]) -> Iterator[dict[str, Any]]:
    for index, cell in enumerate(cells):
        key, rank = f"in{index}", ranks[index]
        codes = sorted(rank.get(value, _EMPTY) for value in cell.values or ())
        if cell.negated:
            yield from ({"$neq": {key: code}} for code in codes)
        elif cell.values is not None:
            yield {"$or": [{key: code} for code in codes]}
        for word, bound in cell.bounds:
            yield {"$neq": {key: _EMPTY}}
            yield {_OPERATORS[word]: {key: rank[cast(Value, bound)]}}
