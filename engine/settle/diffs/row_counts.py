"""How many trades each row of a decision table takes."""

from collections import Counter

from settle.billing.records import Heading
from settle.diffs.records import RowCount
from settle.diffs.settler import Settled


def rows_taken(settled: Settled) -> tuple[RowCount, ...]:
    """A row that dates or routes a payment takes the trades that the payment settles."""
    outcome, side = settled.outcome, settled.side
    listed: Counter[Heading] = Counter()
    for index, count in outcome.context.space.rows(
        f"SELECT statement, count(DISTINCT trade) FROM {side.trade_lines} GROUP BY 1"
    ):
        listed[side.statements[index]] += count
    paid: dict[str, set[Heading]] = {}
    for movement in outcome.cashflow.movements:
        for step in movement.steps:
            if step.rule.startswith("tables."):
                headings = (document.heading for document in movement.position.documents)
                paid.setdefault(step.rule, set()).update(headings)
    taken = {rule: sum(listed[each] for each in headings) for rule, headings in paid.items()}
    taken |= outcome.lines.taken
    rows = {
        (name, row.rule.name): row.rule.path
        for era in reversed(settled.rulebook.eras)
        for name, table in era.tables.items()
        for row in table.rows
    }
    return tuple(
        RowCount(table=table, row=row, trades=taken.get(path, 0))
        for (table, row), path in rows.items()
    )
