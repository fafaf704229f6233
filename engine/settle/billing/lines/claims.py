"""Making sure that every trade is charged, or declared out of scope."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from settle.billing.lines.hazards import refuse_hazards
from settle.billing.lines.query import TradeQuery, names_in
from settle.billing.lines.selection import Selection
from settle.billing.words import values_in_words
from settle.core.errors import Code
from settle.core.messages import joined, say
from settle.core.sql import identifier, literal
from settle.core.steps import Step
from settle.expressions.prose import in_words
from settle.expressions.sql import only_if
from settle.inputs.faults import Faults
from settle.rulebook.model.billing import Charge, Exclusion


@dataclass(frozen=True, slots=True)
class Claims:
    """What became of the run's trades.

    `unlisted` counts, by rule, those that have no line of their own, and `unlisted_sql`
    selects them. `most_lines` is the most that any one trade has. A rule's wording may differ
    by era, so `steps` goes by rule and the era's last day, and `excluded` by name and reason.
    """

    trades: int
    most_lines: int
    unlisted: dict[str, int]
    unlisted_sql: str
    steps: dict[tuple[str, date], Step]
    excluded: dict[tuple[str, str], int]


def check_claims(selections: Sequence[Selection]) -> Claims:
    context = selections[0].context
    counts, most, selects, steps = Counter[str](), 0, [], {}
    excluded = Counter[tuple[str, str]]()
    for selection in selections:
        if not any(map(selection.has, selection.periods)):
            continue
        claimed, others = _claimed(selection), _others(selection)
        found = context.space.rows(f"SELECT _rule, count(*), max(_lines) FROM {claimed} GROUP BY 1")
        for path, count, lines in found:
            if path is None:
                _refuse_unclaimed(selection, claimed)
            counts[path] += count
            most = max(most, lines)
        selects.append(f"SELECT * FROM {claimed}")
        for rule in others:
            if taken := sum(count for path, count, _ in found if path == rule.path):
                steps[rule.path, selection.rulebook.last_day] = rule.step(_fate(rule))
                if isinstance(rule, Exclusion):
                    excluded[rule.name, rule.says or in_words(rule.where)] += taken
    return Claims(
        trades=counts.total(),
        most_lines=most,
        unlisted={rule: count for rule, count in sorted(counts.items()) if rule},
        unlisted_sql=(
            "SELECT * EXCLUDE (_file, _row, _lines, _rule), _rule AS rule "
            f"FROM ({' UNION ALL '.join(selects)}) "
            f"WHERE _rule <> '' ORDER BY {identifier(context.inputs.trades.input.key)}"
        ),
        steps=steps,
        excluded=dict(excluded),
    )


def _others(selection: Selection) -> list[Charge | Exclusion]:
    """The rules that take a trade without giving it a line."""
    rules = selection.rulebook.rules
    return [*(c for c in rules.charges.values() if c.claims_trades), *rules.out_of_scope.values()]


def _fate(rule: Charge | Exclusion) -> str:
    where = in_words(rule.where)
    if isinstance(rule, Charge):
        fate = say("A trade where {where} brings only a fee", where=where)
    else:
        fate = say("A trade where {where} is out of scope", where=where)
    return joined(". ", [fate, rule.says]) if rule.says else fate


def _claimed(selection: Selection) -> str:
    """The era's trades, each with its number of `_lines`, and else the `_rule` that takes it."""
    trades = selection.context.inputs.trades
    query = TradeQuery(selection, trades.view)
    counts, cases = ["0"], []
    for charge in selection.rulebook.rules.charges.values():
        if charge.per_trade:
            condition = query.condition(charge)
            refuse_hazards(query, charge, charge.goes_on, condition.hazards)
            counts.append(f"coalesce({condition.sql}, false)::INT")
    lines = " + ".join(counts)
    for rule in _others(selection):
        document = rule.goes_on if isinstance(rule, Charge) else ""
        test = query.condition(rule) if isinstance(rule, Charge) else query.formula(rule.where, "")
        refuse_hazards(query, rule, document, only_if(f"{lines} = 0", test.hazards))
        cases.append(f"WHEN {test.sql} THEN {literal(rule.path)}")
    columns = ", ".join(f"t.{identifier(name)}" for name in ("_file", "_row", *trades.types))
    return (
        f"(SELECT {columns}, {lines} AS _lines, CASE WHEN _lines > 0 THEN '' {' '.join(cases)} END "
        f"AS _rule FROM {query.source} WHERE {query.in_era})"
    )


def _refuse_unclaimed(selection: Selection, claimed: str) -> None:
    context, trades = selection.context, selection.context.inputs.trades
    listing = [charge for charge in selection.rulebook.rules.charges.values() if charge.per_trade]
    used = names_in(*(c.where for c in listing), *(rule.where for rule in _others(selection)))
    used += sorted(selection.rulebook.leaves(used))
    shown = [name for name in dict.fromkeys([trades.input.key, *used]) if name in trades.types]
    faults = Faults(context.space, trades.origins)
    faults.find(
        Code.UNCLAIMED_TRADE,
        f"{claimed} WHERE _rule IS NULL",
        lambda *values: (
            say(
                "No charge claims the trade with {values}.",
                values=values_in_words(zip(shown, values, strict=True)),
            ),
            say("Correct it, add a charge for it, or declare it under out_of_scope."),
        ),
        *map(identifier, shown),
    )
    faults.raise_if_any()
