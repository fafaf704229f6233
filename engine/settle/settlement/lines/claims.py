"""Making sure that every trade is charged, or declared out of scope."""

from dataclasses import dataclass

from settle.core.errors import Code
from settle.core.sql import identifier, literal
from settle.core.steps import Step
from settle.expressions.values import written
from settle.inputs.faults import Faults
from settle.rulebook.model.billing import Charge, Exclusion
from settle.settlement.context import Context
from settle.settlement.lines.selection import Selection


@dataclass(frozen=True, slots=True)
class Claims:
    """What became of the run's trades.

    `unlisted` counts, by rule, those that have no line of their own, and `unlisted_sql`
    selects them. `most_lines` is the most that any one trade has.
    """

    trades: int
    most_lines: int
    unlisted: dict[str, int]
    unlisted_sql: str
    steps: dict[str, Step]


def check_claims(context: Context, selection: Selection) -> Claims:
    rules, trades = context.book.rules, context.inputs.trades
    listing = [charge for charge in rules.charges.values() if charge.per_trade]
    others: list[tuple[Charge | Exclusion, str]] = [
        *((c, "brings only a fee") for c in rules.charges.values() if c.claims_trades),
        *((exclusion, "is out of scope") for exclusion in rules.out_of_scope.values()),
    ]
    conditions = [charge.where for charge in listing] + [rule.where for rule, _ in others]
    lines = " + ".join(["0", *(f"coalesce({selection.sql(c.where)}, false)::INT" for c in listing)])
    cases = " ".join(f"WHEN {selection.sql(r.where)} THEN {literal(r.path)}" for r, _ in others)
    claimed = (
        f"(SELECT t.*, {lines} AS _lines, CASE WHEN _lines > 0 THEN '' {cases} END AS _rule "
        f"FROM {selection.joined(trades.view, conditions)})"
    )
    counts = context.space.rows(f"SELECT _rule, count(*), max(_lines) FROM {claimed} GROUP BY 1")
    if any(rule is None for rule, _, _ in counts):
        used = [name for where in conditions if where for name in where.names]
        shown = [name for name in dict.fromkeys([trades.input.key, *used]) if name in trades.types]
        faults = Faults(context.space, trades.origins)
        faults.find(
            Code.UNCLAIMED_TRADE,
            f"{claimed} WHERE _rule IS NULL",
            lambda *values: (
                "No charge claims the trade with "
                + ", ".join(f"{n} {written(v)}" for n, v in zip(shown, values, strict=True))
                + ".",
                "Correct it, add a charge for it, or declare it under out_of_scope.",
            ),
            *map(identifier, shown),
        )
        faults.raise_if_any()
    unlisted = {rule: count for rule, count, _ in sorted(counts) if rule}
    key = identifier(trades.input.key)
    return Claims(
        trades=sum(count for _, count, _ in counts),
        most_lines=max((most for _, _, most in counts), default=0),
        unlisted=unlisted,
        unlisted_sql=(
            f"SELECT * EXCLUDE (_file, _row, _lines, _rule), _rule AS rule FROM {claimed} "
            f"WHERE _rule <> '' ORDER BY {key}"
        ),
        steps={
            rule.path: rule.step(f"A trade where {rule.where} {fate}. {rule.says}".rstrip(". "))
            for rule, fate in others
            if rule.path in unlisted
        },
    )
