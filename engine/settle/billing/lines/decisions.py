"""Charges on each trade. Their tables are decided once for each distinct input, and joined back."""

from collections.abc import Iterable, Iterator, Sequence

from settle.billing.lines.charged import Alike, Batch, Charged, Label, section_of, shown_by
from settle.billing.lines.hazards import refuse_hazards
from settle.billing.lines.query import TradeQuery, looked_up, names_in
from settle.billing.lines.selection import Selection
from settle.billing.lines.sql_types import amount_type, as_cell, type_of
from settle.billing.records import Heading
from settle.core.sql import identifier, literal
from settle.core.steps import Step, listed
from settle.expressions.sql import column, only_if, rounded_sql
from settle.expressions.values import Value
from settle.rulebook.charging import trades_in_words
from settle.rulebook.model.billing import Charge

# Before a column's name, in the lines: the trade's own value, where the line shows another.
OWN = "trade."


def charge_each_trade(charged: Charged, selection: Selection, charge: Charge) -> None:
    rulebook, rules, document = selection.rulebook, selection.rulebook.rules, charge.goes_on
    names = names_in(charge.where, charge.amount)
    of_lookups = [name for lookup in rules.lookups.values() for name in lookup.gives]
    plain = [name for name in names if name in rulebook.parameters and not rulebook.leaves([name])]
    in_sql = {*rules.trades.columns, *rules.participants.columns, *of_lookups, *plain}
    # The tables and dated values that Python answers, and the columns that they depend on.
    answers = [name for name in names if name not in in_sql]
    needed = rulebook.leaves(answers) | rulebook.vat_leaves(charge.vat)
    needed |= {rules.documents[document].one_for_each}
    inputs = sorted(needed & {*rules.trades.columns, *of_lookups} - {rules.trades.participant})
    inputs.insert(0, rules.trades.participant)

    query = TradeQuery(selection)
    period, condition = query.period(document), query.condition(charge)
    keys = [query.name(name, document) for name in inputs]
    hazards = [hazard for key in keys for hazard in key.hazards]
    refuse_hazards(query, charge, document, [*condition.hazards, *only_if(condition.sql, hazards)])
    found = selection.context.space.rows(
        f"SELECT {period}, {', '.join(key.sql for key in keys)}, count(*) FROM {query.source} "
        f"WHERE {condition.sql} GROUP BY ALL ORDER BY ALL"
    )
    first, last = _steps(selection, charge, [*names, *inputs])
    cases, rows, shown = list[Alike](), list[list[Value]](), shown_by(charge)
    for index, *values, count in found:
        heading = Heading(selection.periods[index], document, values[0])
        known = dict(zip(inputs, values, strict=True))
        if facts := selection.facts_for(heading, known):
            facts.consult(plain)
            rows.append([index, *values, *map(facts, answers)])
            section = section_of(selection.context, heading, known | shown)
            label = Label(heading, section, charge.name, *selection.vat(charge.vat, facts))
            cases.append(Alike(label, count, (*first, *facts.steps, last)))
            charged.count(facts.steps, count)
    if cases:
        charged.batches.append(_batch(query, charge, cases, inputs, answers, rows))


def lookup_steps(selection: Selection, names: Iterable[str]) -> Iterator[Step]:
    wanted = set(names)
    for name, lookup in selection.rulebook.rules.lookups.items():
        used = [each for each in lookup.gives if each in wanted]
        if used:
            key = listed(list(lookup.key_))
            yield lookup.step(f"The lookup {name} gives {listed(used)}, by {key}")


def _steps(selection: Selection, charge: Charge, names: Sequence[str]) -> tuple[list[Step], Step]:
    """The steps that come before those of a case's own facts, and the one after."""
    rules = selection.rulebook.rules
    among, rounding = trades_in_words(rules.charges, charge), rules.rounding.line
    step = charge.step(f"{charge.name}: a trade {among} is a line of {charge.amount}")
    return [step, *lookup_steps(selection, names)], rounding.step(f"Each line is {rounding.manner}")


def _batch(
    query: TradeQuery,
    charge: Charge,
    cases: list[Alike],
    inputs: Sequence[str],
    answers: Sequence[str],
    rows: Sequence[Sequence[Value]],
) -> Batch:
    """Each of `rows` is a case's period, its inputs and its answers."""
    context, rules, document = (
        query.selection.context,
        query.selection.rulebook.rules,
        charge.goes_on,
    )
    keys = {f"_key{index}": name for index, name in enumerate(inputs)}
    types = {"_case": "INTEGER", "_period": "INTEGER"}
    types |= {key: query.type_of(name) for key, name in keys.items()}
    for index in range(len(answers)):
        types[f"_answer{index}"] = type_of([row[1 + len(inputs) + index] for row in rows])
    table = context.space.table(types, ([n, *map(as_cell, row)] for n, row in enumerate(rows)))
    same = {key: query.name(name, document).sql for key, name in keys.items()}
    alias = query.join(table, {"_period": query.period(document), **same})
    decided = {
        name: column(f"{alias}._answer{index}", types[f"_answer{index}"])
        for index, name in enumerate(answers)
    }
    condition, exact = query.condition(charge), query.formula(charge.amount, document, decided)
    refuse_hazards(query, charge, document, only_if(condition.sql, exact.hazards))

    used, rounding = names_in(charge.amount), rules.rounding.line
    rounded = rounded_sql(exact, rounding.decimals, rounding.mode)
    columns = {name: f"t.{identifier(name)}" for name in context.inputs.trades.types}
    extras = {
        name: (query.name(name, document).sql, query.type_of(name))
        for name in looked_up(rules.lookups, [*used, *inputs])
    }
    extras |= {OWN + n: (columns[n], query.type_of(n)) for n in charge.shows if n in used}
    return Batch(
        charge=charge,
        cases=cases,
        tables=query.source,
        condition=condition.sql,
        alias=alias,
        amount=f"{rounded}::{amount_type(context.rulebook)}",
        columns=columns | {name: literal(value) for name, value in shown_by(charge).items()},
        extras=extras,
        query=query,
    )
