"""The part of a run that one era's rules charge: its periods, their days and their tax points."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import partial
from typing import NamedTuple, Protocol

from settle.billing.context import Context, TaxPoint
from settle.billing.records import Heading
from settle.core.steps import Step
from settle.expressions.values import Value
from settle.inputs.intervals import aligned
from settle.rulebook.dates.periods import Period
from settle.rulebook.facts import Facts
from settle.rulebook.model.totals import TotalRule
from settle.rulebook.rulebook import Rulebook


class TotalTable(NamedTuple):
    """A total's `_value`, by its period's `_start` and by `_key0` and so on for its `keys`."""

    name: str
    keys: tuple[str, ...]
    scale: int | None


class TotalSource(Protocol):
    """Where SQL and Python find the named totals."""

    def table(
        self, selection: "Selection", rule: TotalRule, periods: tuple[Period, ...]
    ) -> TotalTable: ...

    def value(self, selection: "Selection", period: Period, name: str, facts: Facts) -> Value: ...


class Selection:
    """In SQL a period is its index in `periods`, which is the same list for every era.

    `digits` is the width of the arithmetic, which is exact either way.
    """

    def __init__(
        self,
        context: Context,
        rulebook: Rulebook,
        digits: int,
        lookups: dict[str, str],
        totals: TotalSource,
    ) -> None:
        self.context = context
        self.rulebook = rulebook
        self.digits = digits
        self.totals = totals
        self.periods: list[Period] = sorted(context.periods)
        self.numbers = {period: index for index, period in enumerate(self.periods)}
        self.awaiting: dict[tuple[str, Period], str] = {}
        self._lookups = lookups
        self._tables: dict[tuple[str, str], str] = {}
        self._tax_points: dict[tuple[str, Period], TaxPoint | None] = {}
        self._vat_leaves: dict[str, list[str]] = {}
        self._vats: dict[tuple[Value, ...], tuple[tuple[str, Decimal], tuple[Step, ...]]] = {}

    def has(self, period: Period) -> bool:
        return self.rulebook.at(period) is self.rulebook

    def kind_of(self, document: str) -> str:
        return self.rulebook.rules.period_of(self.rulebook.rules.documents[document])

    def periods_of(self, document: str) -> list[Period]:
        kind = self.kind_of(document)
        return [period for period in self.periods if period.kind == kind and self.has(period)]

    def tax_point(self, document: str, period: Period) -> TaxPoint | None:
        """None for a document that cannot be dated yet, which is then noted in `awaiting`."""
        if (document, period) not in self._tax_points:
            if event := self.context.awaited(document, period):
                self.awaiting[document, period] = event
            self._tax_points[document, period] = self.context.traced_tax_point(document, period)
        return self._tax_points[document, period]

    def facts_for(self, heading: Heading, *more: Mapping[str, Value]) -> Facts | None:
        tax_point = self.tax_point(heading.document, heading.period)
        totals = partial(self.totals.value, self, heading.period)
        return tax_point and self.context.facts_on(heading, tax_point, *more, totals=totals)

    def vat(self, choice: str, facts: Facts, names: Sequence[str] = ()) -> tuple[str, Decimal]:
        """`facts.vat`, decided once for all that agree in `names`, or else in all that it reads."""
        if choice not in self._vat_leaves:
            self._vat_leaves[choice] = sorted(self.rulebook.vat_leaves(choice))
        names = names or self._vat_leaves[choice]
        key = (choice, *map(facts, names))
        if key not in self._vats:
            alone = Facts(self.rulebook, dict(zip(names, key[1:], strict=True)))
            self._vats[key] = alone.vat(choice), alone.steps
        vat, steps = self._vats[key]
        facts.note(*steps)
        return vat

    def days(self, document: str) -> str:
        """A table of each `_day` that this era charges, and the document's `_period` for it."""
        rows = ((period, [self.numbers[period]]) for period in self.periods_of(document))
        return self._by_day(("days", self.kind_of(document)), {"_period": "INT"}, rows)

    def dates(self, document: str) -> str:
        """A table of each `_day`, and the dates of its period that a formula can name."""
        columns = dict.fromkeys(["tax_point", "period_start", "period_end"], "DATE")
        rows = (
            (period, [self._tax_day(document, period), period.start, period.end])
            for period in self.periods_of(document)
        )
        return self._by_day(("dates", document), columns, rows)

    def late_tax_points(self, document: str) -> str:
        """A table of the `tax_point` for each `_start` of a period and `_who` that has its own."""
        if ("late", document) not in self._tables:
            context = self.context
            rows = [
                [period.start, participant, late.day]
                for period in self.periods_of(document)
                for participant in context.inputs.participants.records
                if (late := context.late_tax_point(Heading(period, document, participant)))
            ]
            columns = {"_start": "DATE", "_who": "VARCHAR", "tax_point": "DATE"}
            self._tables["late", document] = context.space.table(columns, rows) if rows else ""
        return self._tables["late", document]

    def lookup(self, name: str) -> str:
        """The view of a lookup that was given, with at most one row for any trade."""
        if name not in self._lookups:
            context = self.context
            table, trades = context.inputs.lookups[name], context.rulebook.rules.trades
            self._lookups[name] = aligned(context.space, table, trades, context.trades)
        return self._lookups[name]

    def _tax_day(self, document: str, period: Period) -> date:
        # A document that cannot be dated gets no lines, so any day will do for claiming its trades.
        deadline = self.context.tax_point(document, period)
        return deadline.date if deadline else period.end

    def _by_day(
        self,
        key: tuple[str, str],
        columns: Mapping[str, str],
        periods: Iterable[tuple[Period, Sequence[object]]],
    ) -> str:
        if key not in self._tables:
            days_of = self.context.rulebook.days_of
            rows = [[day, *values] for period, values in periods for day in days_of(period)]
            self._tables[key] = self.context.space.table({"_day": "DATE", **columns}, rows)
        return self._tables[key]


def selections_of(context: Context, digits: int, totals: TotalSource) -> list[Selection]:
    """One for each era, oldest first."""
    lookups: dict[str, str] = {}
    return [Selection(context, era, digits, lookups, totals) for era in context.rulebook.eras]
