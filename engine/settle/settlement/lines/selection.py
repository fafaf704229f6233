"""SQL for the trades that a rule selects, each with its period."""

from collections.abc import Iterable, Mapping

from settle.core.sql import identifier, literal
from settle.expressions.sql import to_sql
from settle.expressions.syntax import Formula
from settle.expressions.values import Value
from settle.rulebook.dates.calendars import days_from
from settle.rulebook.dates.periods import Period
from settle.rulebook.facts import Facts
from settle.rulebook.model.billing import Charge
from settle.settlement.context import Context
from settle.settlement.lines.records import Heading


class Selection:
    """In its SQL the trades are `t`, their participants `p`, and `_period` indexes `periods`.

    `wide` does arithmetic in 38 digits instead of 18, which is exact either way but slower.
    """

    def __init__(self, context: Context, wide: bool) -> None:
        self.periods: list[Period] = sorted(context.periods)
        self.awaiting: dict[tuple[str, Period], str] = {}
        self._context = context
        self._wide = wide
        self._days: dict[str, str] = {}
        self._rules = context.book.rules

    def facts_for(self, heading: Heading, *more: Mapping[str, Value]) -> Facts | None:
        """None for a document that cannot be dated yet, which is then noted in `awaiting`."""
        if event := self._context.awaited(heading.charge, heading.period):
            self.awaiting[heading.charge, heading.period] = event
        return self._context.facts_for(heading, *more)

    def sql(self, formula: Formula | None, decided: Mapping[str, str] | None = None) -> str:
        """`decided` gives the SQL for the names whose values Python has worked out."""
        if formula is None:
            return "true"
        return to_sql(formula.term, lambda name: (decided or {}).get(name) or self._column(name))

    def joined(self, view: str, formulas: Iterable[Formula | None]) -> str:
        """The trades, with their participants if any of the formulas needs them."""
        trades, participants = self._rules.trades, self._rules.participants
        names = {name for formula in formulas if formula for name in formula.names}
        if not (names - trades.columns.keys()) & participants.columns.keys():
            return f"{view} t"
        table = self._context.inputs.participants.table.view
        same = f"t.{identifier(trades.participant)} = p.{identifier(participants.key)}"
        return f"{view} t JOIN {table} p ON {same}"

    def charged(self, charge: Charge, join: str = "") -> str:
        """What follows FROM, for the trades that a charge takes in this run."""
        kind = self._rules.period_of(self._rules.documents[charge.goes_on])
        trades = self.joined(self._context.trades, [charge.where, charge.amount, charge.volume])
        day = identifier(self._rules.trades.date)
        days = f"JOIN {self._days_of(kind)} d ON t.{day} = d._day"
        return f"{trades} {days} {join} WHERE {self.sql(charge.where)}"

    def _days_of(self, kind: str) -> str:
        if kind not in self._days:
            rows = [
                (day, index)
                for index, period in enumerate(self.periods)
                if period.kind == kind
                for day in days_from(period.start, period.end)
            ]
            self._days[kind] = self._context.space.table({"_day": "DATE", "_period": "INT"}, rows)
        return self._days[kind]

    def _column(self, name: str) -> str:
        inputs = self._context.inputs
        for alias, table in (("t", inputs.trades), ("p", inputs.participants.table)):
            if kind := table.types.get(name):
                column = f"{alias}.{identifier(name)}"
                if self._wide and kind.startswith("DECIMAL"):
                    return f"{column}::DECIMAL(38,{kind.partition(',')[2]}"
                return column
        return literal(Facts(self._context.book)(name))
