"""Charges on each trade. Amounts are worked out in SQL, and VAT once for the trades alike to it."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from settle.billing.lines.charged import Alike, Batch, Charged, Label, section_of, shown_by
from settle.billing.lines.hazards import excused_by_empty_cells, refuse_hazards
from settle.billing.lines.query import TradeQuery, looked_up, names_in
from settle.billing.lines.selection import Selection
from settle.billing.lines.sql_types import amount_type, as_cell, type_of
from settle.billing.lines.uses import VALUE, Uses
from settle.billing.records import Heading
from settle.core.messages import Listed, RuleName, say
from settle.core.sql import identifier, literal
from settle.core.steps import Step
from settle.expressions.prose import in_words, name_in_words
from settle.expressions.sql import Operand, decimal_type, only_if, rounded_sql
from settle.expressions.values import Value
from settle.rulebook.charging import trades_in_words
from settle.rulebook.model.billing import Charge
from settle.rulebook.model.inputs import Column
from settle.rulebook.rulebook import Rulebook

# Before a column's name, in the lines: the trade's own value, where the line shows another.
OWN = "trade."
# Columns with so few values that Python may decide for each.
_FEW = ("choice", "yes_no", "country", "participant", "date")
# Working out so many formulas and tables in each query is quicker than storing them.
_WORKED_OUT_AGAIN = 3


def charge_each_trade(charged: Charged, selection: Selection, charge: Charge) -> None:
    rules, document = selection.rulebook.rules, charge.goes_on
    vat_names = _deciding_vat(selection.rulebook, charge.vat)
    inputs = _grouping(selection.rulebook, charge, vat_names)
    query = TradeQuery(selection)
    condition = query.condition(charge)
    refuse_hazards(query, charge, document, condition.hazards)
    charged.warn(excused_by_empty_cells(query, charge, condition, Operand("1")))
    behind = selection.rulebook.definitions.behind([*names_in(charge.amount), *inputs])
    named = behind & {*rules.formulas, *rules.tables}
    if named:
        condition = query.narrow(condition)
    period = query.period(document)
    keys = [query.name(name, document) for name in inputs]
    exact = query.formula(charge.amount, document)
    if len(named) > _WORKED_OUT_AGAIN:
        query.keep()
    own = [hazard for each in (*keys, exact) for hazard in each.hazards]
    refuse_hazards(query, charge, document, only_if(condition.sql, own))
    charged.warn(excused_by_empty_cells(query, charge, replace(condition, hazards=()), exact))

    uses = Uses(query, document, [*condition.hazards, *own], set(inputs) - rules.tables.keys())
    columns = [period, *(key.sql for key in keys), "count(*)", *uses.aggregates]
    places = ", ".join(str(place + 1) for place in range(len(keys) + 1))
    found = selection.context.space.rows(
        f"SELECT {', '.join(columns)} FROM {query.source} "
        f"WHERE {condition.sql} GROUP BY {places} ORDER BY {places}"
    )
    read = sorted(selection.rulebook.leaves([*names_in(charge.where, charge.amount), *inputs]))
    first, last = _steps(selection, charge, read)
    cases, rows, shown = list[Alike](), list[list[Value]](), shown_by(charge)
    for index, *figures in found:
        values, (count, *used) = figures[: len(keys)], figures[len(keys) :]
        heading = Heading(selection.periods[index], document, values[0])
        known = dict(zip(inputs, values, strict=True))
        if facts := selection.facts_for(heading, known):
            varying = uses.explain(facts, used)
            rows.append([index, *values])
            section = section_of(selection.context, heading, known | shown)
            vat = selection.vat(charge.vat, facts, vat_names)
            steps = (*first, *facts.steps, *(step for step, _ in varying), last)
            cases.append(Alike(Label(heading, section, charge.name, *vat), count, steps))
            charged.count(facts.steps, count)
            for step, trades in varying:
                charged.count([step], trades)
    if cases:
        alias = _joined_cases(query, document, inputs, rows)
        charged.batches.append(_batch(query, charge, condition, cases, alias, uses, inputs))


def _columns_of_trades(rulebook: Rulebook) -> dict[str, Column]:
    rules = rulebook.rules
    given = {name: each for lookup in rules.lookups.values() for name, each in lookup.gives.items()}
    return given | rules.trades.columns


def _deciding_vat(rulebook: Rulebook, choice: str) -> list[str]:
    """The columns behind the VAT or, where those have many values, the name that reads them."""
    columns, names = _columns_of_trades(rulebook), set[str]()
    for name in rulebook.vat_names(choice):
        leaves = rulebook.leaves([name])
        are_few = all(columns[each].type in _FEW for each in leaves & columns.keys())
        names |= leaves if are_few else {name}
    return sorted(names)


def _grouping(rulebook: Rulebook, charge: Charge, vat_names: Sequence[str]) -> list[str]:
    """What the trades with one label agree in, the participant first."""
    rules, columns = rulebook.rules, _columns_of_trades(rulebook).keys()
    names = [name for name in vat_names if not columns.isdisjoint(rulebook.leaves([name]))]
    split = rules.documents[charge.goes_on].one_for_each
    return list(dict.fromkeys(filter(None, [rules.trades.participant, *names, split])))


def lookup_steps(selection: Selection, names: Iterable[str]) -> Iterator[Step]:
    wanted = set(names)
    for name, lookup in selection.rulebook.rules.lookups.items():
        used = [each for each in lookup.gives if each in wanted]
        if used:
            yield lookup.step(
                say(
                    "The lookup {lookup} gives {names}, by {key}",
                    lookup=name,
                    names=Listed(map(name_in_words, used)),
                    key=Listed(map(name_in_words, lookup.key_)),
                )
            )


def _steps(selection: Selection, charge: Charge, names: Sequence[str]) -> tuple[list[Step], Step]:
    """The steps that come before those of a case's own facts, and the one after."""
    rules = selection.rulebook.rules
    among, rounding = trades_in_words(rules.charges, charge), rules.rounding.line
    text = say(
        "{name}: a trade {among} is a line of {formula}",
        name=RuleName(charge.path),
        among=among,
        formula=in_words(charge.amount),
    )
    rounded = rounding.step(say("Each line is {rounded}", rounded=rounding.manner))
    return [charge.step(text), *lookup_steps(selection, names)], rounded


def _joined_cases(
    query: TradeQuery, document: str, inputs: Sequence[str], rows: Sequence[Sequence[Value]]
) -> str:
    """Each of `rows` is a case's period and its inputs. Returns the alias of their table."""
    columns = _columns_of_trades(query.selection.rulebook)
    types, same = {"_case": "INTEGER", "_period": "INTEGER"}, {"_period": query.period(document)}
    for index, name in enumerate(inputs):
        is_column, values = name in columns, [row[1 + index] for row in rows]
        types[f"_key{index}"] = query.type_of(name) if is_column else type_of(values)
        same[f"_key{index}"] = query.name(name, document).sql
    cells = ([number, *map(as_cell, row)] for number, row in enumerate(rows))
    return query.join(query.selection.context.space.table(types, cells), same)


def _batch(
    query: TradeQuery,
    charge: Charge,
    condition: Operand,
    cases: list[Alike],
    alias: str,
    uses: Uses,
    inputs: Sequence[str],
) -> Batch:
    context, rulebook, document = query.selection.context, query.selection.rulebook, charge.goes_on
    rules, rounding = rulebook.rules, rulebook.rules.rounding.line
    exact = query.formula(charge.amount, document)
    used = sorted(rulebook.leaves(names_in(charge.amount)))
    rounded = rounded_sql(exact, rounding.decimals, rounding.mode)
    columns = {name: f"t.{identifier(name)}" for name in context.inputs.trades.types}
    extras = {
        name: (query.name(name, document).sql, query.type_of(name))
        for name in looked_up(rules.lookups, sorted(rulebook.leaves([*used, *inputs])))
    }
    if values := uses.extras():
        kind = decimal_type(query.selection.digits, exact.scale or 0)
        extras |= values | {f"{VALUE}amount": (exact.sql, kind)}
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
