"""Named totals, gathered in SQL over the trades or over the lines that have been made."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from settle.billing.context import trade_period_kinds
from settle.billing.lines.charged import Charged
from settle.billing.lines.hazards import (
    excused_by_empty_cells,
    not_known,
    periods_in_short,
    refuse_hazards,
)
from settle.billing.lines.query import Timeframe, TradeQuery, names_in
from settle.billing.lines.selection import Selection, TotalTable
from settle.billing.lines.totalled import Totalled, lines_so_far, trades_between
from settle.billing.lines.uses import definition_step
from settle.core.errors import Code, Problem
from settle.core.messages import say
from settle.core.money import ZERO
from settle.core.sql import identifier
from settle.core.steps import Step
from settle.expressions.sql import WIDE, Operand, Translator, only_if
from settle.expressions.syntax import parse
from settle.expressions.values import Value, written
from settle.rulebook.dates.calendars import days_from
from settle.rulebook.dates.periods import Period
from settle.rulebook.facts import Facts
from settle.rulebook.model.timing import LENGTHS
from settle.rulebook.model.totals import DOCUMENT, PARTICIPANT, TotalRule
from settle.rulebook.rulebook import Rulebook
from settle.rulebook.windows import days_covered
from settle.rulebook.words.totals import measure_in_words

# A day's figure, and then that of all the days.
_STAGES = {
    "sum": ("sum({0})", "sum(_part)"),
    "count": ("count({0})", "sum(_part)"),
    "distinct": ("{0}", "count(DISTINCT _part)"),
    "least": ("min({0})", "min(_part)"),
    "greatest": ("max({0})", "max(_part)"),
    "mean": ("sum({0})", "sum(_part)"),
}
_MEAN_DECIMALS = 6


class _Found(NamedTuple):
    """A total's values for one period, and what is said of each besides its value."""

    keys: tuple[str, ...]
    values: Mapping[tuple[Value, ...], Value]
    days: tuple[date, date]
    steps: tuple[Step, ...]


class NamedTotals:
    """Each is gathered when it is first asked for, by the rules of the era that asks."""

    def __init__(self, charged: Charged) -> None:
        self._charged = charged
        self._space = charged.context.space
        self._tables: dict[tuple[Rulebook, str, tuple[Period, ...]], TotalTable] = {}
        self._found: dict[tuple[Rulebook, str, Period], _Found] = {}
        self._doubts: dict[tuple[Rulebook, str, Period], Step] = {}

    def table(
        self, selection: Selection, rule: TotalRule, periods: tuple[Period, ...]
    ) -> TotalTable:
        key = (selection.rulebook, rule.name, periods)
        if key not in self._tables:
            self._tables[key] = self._gathered(selection, rule, periods)
        return self._tables[key]

    def value(self, selection: Selection, period: Period, name: str, facts: Facts) -> Value:
        era = selection.rulebook
        rule = era.rules.totals[name]
        if (era, name, period) not in self._found:
            self._found[era, name, period] = self._fetched(selection, rule, period)
        found, who = self._found[era, name, period], era.rules.trades.participant
        key = tuple(
            facts(era.rules.participants.key if each == who else each) for each in found.keys
        )
        value = found.values.get(key, None if era.kinds[name].optional else ZERO)
        shown = f"{written(value, era.kinds[name].rate)} {rule.unit}".rstrip()
        text = say(
            "{name} is {value}: {measure}, from {first} to {last}",
            name=name,
            value=shown,
            measure=measure_in_words(rule),
            first=found.days[0],
            last=found.days[1],
        )
        if found.days[1] < found.days[0]:
            text = say("{name} is {value}, as it covers no day", name=name, value=written(value))
        facts.note(rule.step(text), *found.steps)
        return value

    def _fetched(self, selection: Selection, rule: TotalRule, period: Period) -> _Found:
        era = selection.rulebook
        own = tuple(p for p in selection.periods if p.kind == period.kind and selection.has(p))
        table = self.table(selection, rule, own if period in own else (period,))
        keys = "".join(f"_key{index}, " for index in range(len(table.keys)))
        rows = self._space.rows(
            f"SELECT {keys}_value FROM {table.name} WHERE _start = '{period.start}'"
        )
        names = era.definitions.behind(names_in(rule.formula, rule.where))
        defined = names - era.leaves(names) | names & era.rules.totals.keys()
        steps = [definition_step(era, name) for name in sorted(defined)]
        steps += filter(None, [self._doubts.get((era, rule.name, period))])
        values = {row[:-1]: row[-1] for row in rows}
        return _Found(table.keys, values, days_covered(era, rule, period), tuple(steps))

    def _gathered(
        self, selection: Selection, rule: TotalRule, periods: Sequence[Period]
    ) -> TotalTable:
        era, trades = selection.rulebook, selection.rulebook.rules.trades
        windows = {period: days_covered(era, rule, period) for period in periods}
        days = sorted({day for window in windows.values() for day in days_from(*window)})
        first, last = (days[0], days[-1]) if days else (date.max, date.min)
        if rule.is_of_trades:
            rows = trades_between(self._charged, first, last)
        else:
            rows = lines_so_far(self._charged, era, rule)
        self._doubt(era, rule, windows, rows)

        frame = self._frame(era, periods[0].kind if periods else "", days)
        query = TradeQuery(selection, rows.view, frame, rows.more)
        query.name("period_start", "")
        condition, value = query.formula(rule.where, ""), query.formula(rule.formula, "")
        refuse_hazards(
            query, rule, "", [*condition.hazards, *only_if(condition.sql, value.hazards)]
        )
        counted = value if rule.sum else Operand("1")
        self._charged.warn(excused_by_empty_cells(query, rule, condition, counted))
        who = [trades.participant] if PARTICIPANT in rule.by or rule.of == (DOCUMENT,) else []
        keys = tuple(dict.fromkeys([*who, *rule.columns]))
        columns = "".join(f"{query.as_key(n, '')} AS _key{i}, " for i, n in enumerate(keys))
        by_day, in_all = _STAGES[rule.measure]
        figure = _figure(rule, value.scale)
        spans = self._space.table(
            dict.fromkeys(["_start", "_first", "_last"], "DATE"),
            ([period.start, *window] for period, window in windows.items()),
        )
        name, groups = self._space.name("total"), "".join(f", _key{i}" for i in range(len(keys)))
        self._space.execute(
            f"""CREATE TABLE {name} AS
            WITH daily AS (
                SELECT t.{identifier(trades.date)} AS _day, {columns}
                    {by_day.format(value.sql)} AS _part, count({value.sql}) AS _count
                FROM {query.source} WHERE {condition.sql} AND {value.sql} IS NOT NULL GROUP BY ALL
            ), whole AS (
                SELECT _start{groups}, {in_all} AS _all, sum(_count) AS _count
                FROM daily JOIN {spans} ON _day BETWEEN _first AND _last GROUP BY ALL
            )
            SELECT _start{groups}, {_held(figure, selection.digits)} AS _value FROM whole"""
        )
        for index, column in enumerate(keys):
            if column in rule.columns and not column.startswith("document."):
                self._warn_if_lumped(rule, column, f"FROM {name} WHERE _key{index} IS NULL")
        return TotalTable(name, keys, figure.scale)

    def _warn_if_lumped(self, rule: TotalRule, column: str, empty_rows: str) -> None:
        if self._space.value(f"SELECT count(*) {empty_rows}"):
            message = say(
                "{name} goes by {column}, and counts together all for which that is empty.",
                name=rule.name,
                column=column,
            )
            remedy = say("Fill it in, or leave those out with 'where'.")
            self._charged.warn([Problem(Code.NO_VALUE, message, remedy, rule.place("by"), True)])

    def _frame(self, era: Rulebook, kind: str, days: Sequence[date]) -> Timeframe:
        """Each day stands for its own tax point, as it may be on no document of this run."""
        periods = {day: era.schedule.period(kind, day) for day in days}
        columns = dict.fromkeys(["_day", "tax_point", "period_start", "period_end"], "DATE")
        rows = ([day, day, period.start, period.end] for day, period in periods.items())
        return Timeframe(self._space.table(columns, rows), tuple(dict.fromkeys(periods.values())))

    def _doubt(
        self,
        era: Rulebook,
        rule: TotalRule,
        windows: Mapping[Period, tuple[date, date]],
        rows: Totalled,
    ) -> None:
        """Say so where a total covers periods of which nothing is known."""
        unknown: dict[Period, None] = {}
        for period, window in windows.items():
            if missing := list(_unknown(era, period, window, rows)):
                unknown |= dict.fromkeys(missing)
                text = say("Nothing is known of {periods}", periods=periods_in_short(missing))
                self._doubts[era, rule.name, period] = rule.step(text)
        if unknown:
            self._charged.warn([not_known(rule, sorted(unknown))])


def _figure(rule: TotalRule, scale: int | None) -> Operand:
    if rule.count or rule.distinct:
        return Operand("_all", 0)
    if not rule.mean:
        return Operand("_all", scale)
    manner = f"{_MEAN_DECIMALS}, half_up"
    if rule.rounding:
        manner = f"{rule.rounding.decimals}, {rule.rounding.mode}"
    parts = {"whole": Operand("_all", scale), "number": Operand("_count", 0)}
    mean = parse(f"round(whole / number, {manner})", rule.place())
    return Translator(parts.__getitem__, WIDE).operand(mean.term)


def _held(figure: Operand, digits: int) -> str:
    return (
        figure.sql if figure.scale is None else f"({figure.sql})::DECIMAL({digits},{figure.scale})"
    )


def _unknown(
    era: Rulebook, own: Period, window: tuple[date, date], rows: Totalled
) -> Iterator[Period]:
    """The period that is being charged is known, unless it is longer than any that trades have."""
    kind, periods = trade_period_kinds(era)[-1], era.rules.periods
    is_long = LENGTHS.index(periods[own.kind].every) > LENGTHS.index(periods[kind].every)
    whole = era.schedule.period(own.kind, own.start)
    days = (day for day in days_from(*window) if is_long or day not in whole)
    known = {era.schedule.period(kind, day) for day in rows.known_days}
    for period in dict.fromkeys(era.schedule.period(kind, day) for day in days):
        if period not in known:
            yield period
