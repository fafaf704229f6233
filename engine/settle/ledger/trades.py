"""Joining a run's trades to those that the ledger keeps.

A run replaces what an earlier run brought for a period if the two overlap there, by a day or
by a trade id. Otherwise it adds to it, as when a week is split between two monthly files.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Set
from datetime import date, timedelta

from settle.billing.context import periods_holding, trade_period_kinds
from settle.core import limits
from settle.core.errors import Code, Problem
from settle.core.messages import PeriodName, say, say_counted
from settle.core.sql import identifier, literal
from settle.core.workspace import Workspace
from settle.inputs.bundle import Inputs
from settle.inputs.columns import default_sql
from settle.ledger.store import Ledger
from settle.ledger.trade_changes import parquet_source
from settle.rulebook.dates.periods import Period
from settle.rulebook.rulebook import Rulebook

_NEAR = timedelta(31)
_TRADES_OF = "SELECT parquet FROM trades WHERE book = :book AND day = :1"


def trade_days(ledger: Ledger) -> dict[date, str]:
    """The days for which trades are kept, and the run that brought each."""
    rows = ledger.rows("SELECT day, run FROM trades WHERE book = :book")
    return {date.fromisoformat(day): run for day, run in rows}


def shortest_period(rulebook: Rulebook, day: date) -> Period:
    return rulebook.period(trade_period_kinds(rulebook.on(day))[0], day)


def _is_current(rulebook: Rulebook, period: Period) -> bool:
    era = rulebook.at(period)
    is_whole = period.end <= era.last_day
    return (
        is_whole
        and period.kind in trade_period_kinds(era)
        and rulebook.period(period.kind, period.start) == period
    )


class KeptTrades:
    """`view`, `days` and `periods` are what the run settles, and `replaced` the days it redoes."""

    def __init__(
        self,
        rulebook: Rulebook,
        space: Workspace,
        inputs: Inputs,
        ledger: Ledger,
        wanted: Set[Period],
    ) -> None:
        """`wanted` are periods to settle besides those of the run's own trades."""
        self.warnings: list[Problem] = []
        # How many trades of each period give way to others that have none of their ids.
        self.supplanted: dict[Period, int] = {}
        self._space = space
        self._inputs = inputs
        self._ledger = ledger
        self._key = identifier(inputs.trades.input.key)
        kept = trade_days(ledger)
        own = {shortest_period(rulebook, day) for day in inputs.days}
        span = (min(own).start, max(own).end) if own else (date.max, date.min)
        batches: dict[tuple[Period, str], list[date]] = defaultdict(list)
        for day, run in kept.items():
            if span[0] <= day <= span[1] and (period := shortest_period(rulebook, day)) in own:
                batches[period, run].append(day)
        self.replaced = {
            day
            for (period, _), days in sorted(batches.items())
            if self._overlaps(period, days)
            for day in days
        }
        # A revision may have moved the days of an open period to other periods.
        moved = [
            day
            for day in kept
            if any(day in period for period in wanted if not _is_current(rulebook, period))
        ]
        current = {period for period in wanted if _is_current(rulebook, period)}
        parts = {part for period in current for part in rulebook.parts(period)}
        self.own_periods = periods_holding(rulebook, [*inputs.days, *self.replaced])
        self.periods = self.own_periods | periods_holding(rulebook, moved) | parts
        needed = {day for period in self.periods for day in rulebook.days_of(period)}
        retained = sorted(needed & kept.keys() - self.replaced)
        self.days = {*retained, *inputs.days}
        self.view = self._with_own(retained) if retained else inputs.trades.view
        self._standing = kept.keys() - self.replaced
        self.known_days = {*self._standing, *inputs.days}
        self._warn_of_moved([day for day in kept if day not in self.replaced])

    def view_between(self, first: date, last: date) -> str:
        """The trades as they stand after this run, on at least these days."""
        days = sorted(day for day in self._standing if first <= day <= last)
        return self.view if self.days.issuperset(days) else self._with_own(days)

    def store(self) -> None:
        ledger = self._ledger
        for day in self.replaced:
            ledger.rows("DELETE FROM trades WHERE book = :book AND day = :1", str(day))
        rows = ((ledger.book, str(day), ledger.run, parquet) for day, parquet in self._own_days())
        ledger.insert("trades", rows)

    def _own_days(self) -> Iterator[tuple[date, bytes]]:
        trades = self._inputs.trades
        paths = {day: self._space.file(".parquet") for day in self._inputs.days}
        self._space.execute_together(
            f"COPY (SELECT * EXCLUDE (_file, _row) FROM {trades.view} "
            f"WHERE {identifier(trades.input.date)} = {literal(day)}) "
            f"TO {literal(str(path))} (FORMAT parquet, COMPRESSION zstd)"
            for day, path in paths.items()
        )
        return ((day, path.read_bytes()) for day, path in paths.items())

    def _source(self, days: Iterable[date]) -> str:
        kept = (self._ledger.value(_TRADES_OF, str(day)) for day in days)
        return parquet_source(self._space, kept)

    def _overlaps(self, period: Period, days: list[date]) -> bool:
        trades = self._inputs.trades
        day = identifier(trades.input.date)
        within = f"{day} BETWEEN {literal(period.start)} AND {literal(period.end)}"
        again = f"{self._key} IN (SELECT {self._key} FROM {trades.view} WHERE {within})"
        shared, gone = self._space.rows(
            f"SELECT count(*) FILTER ({again}), count(*) FILTER (NOT {again}) "
            f"FROM {self._source(days)}"
        )[0]
        if not shared and set(days).isdisjoint(self._inputs.days):
            return False
        if not shared:
            self.supplanted[period] = self.supplanted.get(period, 0) + gone
        if gone:
            message = say_counted(
                "This run withdraws {count} trade that the ledger had for {period}.",
                "This run withdraws {count} trades that the ledger had for {period}.",
                count=gone,
                period=PeriodName(period),
            )
            remedy = say("If they still stand, run again with all of that period's files.")
            self.warnings.append(Problem(Code.LEDGER, message, remedy, warning=True))
        return True

    def _warn_of_moved(self, kept: list[date]) -> None:
        """Ids may start again in each period, but one with the same figures is suspect."""
        days, trades = self._inputs.days, self._inputs.trades
        near = [day for day in kept if days and days[0] - _NEAR <= day <= days[-1] + _NEAR]
        if not near:
            return
        roles = (
            trades.input.key,
            trades.input.participant,
            trades.input.quantity,
            trades.input.price,
        )
        same = " AND ".join(
            f"old.{name}::VARCHAR = new.{name}::VARCHAR" for name in map(identifier, roles)
        )
        day = identifier(trades.input.date)
        for key, was, now in self._space.rows(
            f"SELECT old.{self._key}, old.{day}, new.{day} FROM {self._source(near)} old "
            f"JOIN {trades.view} new ON {same} ORDER BY ALL LIMIT {limits.FAULTS_SHOWN}"
        ):
            message = say(
                "The trade {key} of {now} is in the ledger already, on {was}, and both are billed.",
                key=key,
                now=now,
                was=was,
            )
            remedy = say("If its date was corrected, run its old period again without it.")
            self.warnings.append(Problem(Code.LEDGER, message, remedy, warning=True))

    def _with_own(self, days: list[date]) -> str:
        trades, source = self._inputs.trades, self._source(days)
        present = {row[0] for row in self._space.rows(f"DESCRIBE SELECT * FROM {source}")}
        columns = []
        for name, column in trades.input.columns.items():
            quoted, kind = identifier(name), trades.types[name]
            if name in present:
                misfits = f"{quoted} IS NOT NULL AND TRY_CAST({quoted} AS {kind}) IS NULL"
                for (value,) in self._space.rows(
                    f"SELECT {quoted} FROM {source} WHERE {misfits} LIMIT 1"
                ):
                    message = say(
                        "The ledger has trades with the unknown {name} '{value}'.",
                        name=name,
                        value=value,
                    )
                    raise self._ledger.refusal(
                        message, say("Put it back in the participants or the rulebook.")
                    )
            elif column.required:
                message = say("The ledger's trades of these periods have no {name}.", name=name)
                raise self._ledger.refusal(
                    message, say("Give the column a default in the rulebook.")
                )
            columns.append(
                f"{quoted}::{kind}" if name in present else default_sql(column, trades.types)
            )
        view = self._space.name("trades")
        self._space.execute(
            f"CREATE VIEW {view} AS SELECT * FROM {trades.view} "
            f"UNION ALL SELECT 0, -1, {', '.join(columns)} FROM {source}"
        )
        return view
