"""SQL over the trades, joined to whatever the formulas on them name."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from settle.billing.lines.derived import parameter_operand, result_operand, row_operand, use_of
from settle.billing.lines.selection import Selection
from settle.billing.lines.sql_types import as_cell, type_of
from settle.billing.lookups import lookup_giving
from settle.core.errors import SettleError
from settle.core.sql import identifier, literal
from settle.expressions.sql import (
    ALWAYS,
    WIDE,
    Hazard,
    Operand,
    Translator,
    column,
    constant,
    merged,
)
from settle.expressions.syntax import VALUE_ON, Formula
from settle.expressions.values import Base
from settle.inputs.intervals import aligned_types, span_sql
from settle.rulebook.charging import condition_of
from settle.rulebook.dates.periods import Period
from settle.rulebook.facts import Facts
from settle.rulebook.model.billing import Charge
from settle.rulebook.model.inputs import Column, LookupRule
from settle.rulebook.model.totals import TotalRule
from settle.rulebook.model.values import TAX_POINT
from settle.rulebook.parameters import Parameter
from settle.rulebook.tables import Table
from settle.rulebook.vocabulary import DATES


class Timeframe(NamedTuple):
    """Days that are no one document's: a table like `Selection.dates`, and its periods."""

    table: str
    periods: tuple[Period, ...]


class TradeQuery:
    """The trades are `t`. Asking for a name adds the joins that it needs, so read `source` last.

    A name is read for a document, whose tax point picks dated values and participants' rows.
    With no document, the trade's own date picks them. `more` types further columns of the `view`.
    """

    def __init__(
        self,
        selection: Selection,
        view: str = "",
        frame: Timeframe | None = None,
        more: Mapping[str, str] | None = None,
    ) -> None:
        self.selection = selection
        # For each table that has been asked for, the SQL for the index of its row.
        self.rows: dict[tuple[str, str], str] = {}
        self._view = view or selection.context.trades
        self._frame = frame
        self._more = more or {}
        self._rules = selection.rulebook.rules
        self._inputs = selection.context.inputs
        self._day = f"t.{identifier(self._rules.trades.date)}"
        self._joins: dict[tuple[str, str, str], str] = {}
        self._derived: dict[tuple[str, str], Operand] = {}

    @property
    def source(self) -> str:
        joins = (
            f"{kind} {table} {alias} ON {on.replace(_ALIAS, alias)}"
            for (kind, table, on), alias in self._joins.items()
        )
        return " ".join([f"{self._view} t", *joins])

    @property
    def in_era(self) -> str:
        """The condition for this era's trades, for a query that is not joined to its periods."""
        rulebook = self.selection.rulebook
        if len(rulebook.eras) == 1 or self._frame:
            return "true"
        return f"{self._day} BETWEEN {literal(rulebook.first_day)} AND {literal(rulebook.last_day)}"

    def narrow(self, condition: Operand) -> Operand:
        """Leave out the other trades, so that nothing is worked out for them.

        SQL that was asked for earlier no longer holds, so the condition is given back.
        """
        condition = self._stored(replace(condition, sql=ALWAYS), where=condition.sql)
        self._joins = {}
        return condition

    def keep(self) -> None:
        """Put what has been worked out for each trade into a table, for the queries that follow."""
        space = self.selection.context.space
        table = space.name("worked_out")
        space.execute(f"CREATE TABLE {table} AS FROM {self._view}")
        self._view = table

    def period(self, document: str) -> str:
        """SQL for a trade's period. It leaves out the trades of other eras and other runs."""
        return f"{self._by_day(self.selection.days(document))}._period"

    def condition(self, charge: Charge) -> Operand:
        return self.formula(condition_of(self._rules.charges, charge), charge.goes_on)

    def formula(self, formula: Formula | None, document: str) -> Operand:
        return self._translator(document).operand(formula.term) if formula else constant(True)

    def name(self, name: str, document: str) -> Operand:
        if name in self._more:
            return column(f"t.{identifier(name)}", self._more[name])
        if declared := self._rules.trades.columns.get(name):
            return self._cell("t", declared)
        if declared := self._rules.participants.columns.get(name):
            return self._cell(self._participant(name, document), declared)
        if name in DATES:
            return Operand(self._date(name, document))
        if lookup := lookup_giving(self._rules.lookups, name):
            return self._looked_up(lookup, name, document)
        value = self._defined(name, document)
        return replace(value, hazards=(*value.hazards, use_of(name)))

    def _date(self, name: str, document: str) -> str:
        if self._frame:
            return f"{self._by_day(self._frame.table)}.{name}"
        dates = self._by_day(self.selection.dates(document))
        if name == TAX_POINT and (late := self.selection.late_tax_points(document)):
            who = self.as_key(self._rules.trades.participant, document)
            own = self.join(late, {"_start": f"{dates}.period_start", "_who": who}, "LEFT JOIN")
            return f"coalesce({own}.{name}, {dates}.{name})"
        return f"{dates}.{name}"

    def _cell(self, alias: str, declared: Column) -> Operand:
        value = column(f"{alias}.{identifier(declared.name)}", self.type_of(declared.name))
        if not declared.kind.optional or declared.kind.base is Base.TEXT:
            return value
        empty = Hazard(f"{value.sql} IS NULL", declared.name, leaves_empty=True, is_use=True)
        return replace(value, hazards=(empty,))

    def _translator(self, document: str, given: Mapping[str, Operand] | None = None) -> Translator:
        known = given or {}
        return Translator(
            lambda name: known.get(name) or self.name(name, document),
            self.selection.digits,
            self._on_day,
        )

    def _defined(self, name: str, document: str) -> Operand:
        rulebook, translator = self.selection.rulebook, self._translator(document)
        if name in self._rules.totals:
            return self._total(self._rules.totals[name], document)
        if parameter := rulebook.parameters.get(name):
            on = parameter.looked_up_on
            return parameter_operand(parameter, on and self.name(on, document).sql, translator)
        if (name, document) not in self._derived:
            if name in rulebook.tables:
                value = self._decided(rulebook.tables[name], document)
            else:
                value = self._column(
                    lambda: self.formula(self._rules.formulas[name].value, document)
                )
            self._derived[name, document] = value
        return self._derived[name, document]

    def _decided(self, table: Table, document: str) -> Operand:
        def row() -> Operand:
            inputs = [self.formula(when, document) for when in table.rule.when]
            return row_operand(table, inputs, partial(self._translator, document))

        index = self._column(row)
        self.rows[table.rule.name, document] = index.sql
        return self._column(lambda: result_operand(table, index, self._translator(document)))

    def _column(self, build: Callable[[], Operand]) -> Operand:
        """Give the trades a column, so that a value is worked out once, however often named."""
        outer, self._joins = self._joins, {}
        value = self._stored(build())
        self._joins = outer
        return value

    def _stored(self, value: Operand, where: str = ALWAYS) -> Operand:
        name = self.selection.context.space.name("_value")
        columns, hazards = [f"{value.sql} AS {name}"], []
        for index, hazard in enumerate(merged(value.hazards)):
            if hazard.when == ALWAYS:
                hazards.append(hazard)
            else:
                columns.append(f"{hazard.when} AS {name}_{index}")
                hazards.append(replace(hazard, when=f"t.{name}_{index}"))
        self._view = f"(SELECT t.*, {', '.join(columns)} FROM {self.source} WHERE {where})"
        return value.stored_as(f"t.{name}", hazards)

    def _on_day(self, name: str, day: Operand) -> Operand:
        """Days are few, so Python works the name out for each that the trades ask for."""
        space, facts = self.selection.context.space, Facts(self.selection.rulebook)
        rows = []
        for (each,) in space.rows(
            f"SELECT DISTINCT {day.sql} FROM {self.source} WHERE {self.in_era}"
        ):
            # Only a trade that needs the missing value is refused.
            with suppress(SettleError):
                rows += [(each, facts.value_on(name, each))] if each else []
        kind = type_of([value for _, value in rows])
        table = space.table({"_day": "DATE", "_value": kind}, ((d, as_cell(v)) for d, v in rows))
        alias = self.join(table, {"_day": day.sql}, "LEFT JOIN")
        hole = Hazard(f"({alias}._day IS NULL AND {day.sql} IS NOT NULL)", f"{VALUE_ON} {name}")
        return replace(column(f"{alias}._value", kind), hazards=(*day.hazards, hole))

    def _total(self, rule: TotalRule, document: str) -> Operand:
        selection = self.selection
        periods = self._frame.periods if self._frame else tuple(selection.periods_of(document))
        found = selection.totals.table(selection, rule, periods)
        same = {"_start": self.name("period_start", document).sql}
        for index, name in enumerate(found.keys):
            same[f"_key{index}"] = self.as_key(name, document)
        value = f"{self.join(found.name, same, 'LEFT JOIN')}._value"
        is_optional = selection.rulebook.kinds[rule.name].optional
        return Operand(value if is_optional else f"coalesce({value}, 0)", found.scale)

    def as_key(self, name: str, document: str) -> str:
        """A column, in a type that is the same for trades and for lines."""
        kind = self._more.get(name) or self.type_of(name)
        is_text = kind.startswith(("ENUM", "VARCHAR")) or name == self._rules.trades.participant
        return self.name(name, document).sql + ("::VARCHAR" if is_text else "")

    def type_of(self, name: str) -> str:
        """The SQL type of a column of the trades, the participants or a lookup."""
        for table in (self._inputs.trades, self._inputs.participants.table):
            if name in table.types:
                return table.types[name]
        lookup = lookup_giving(self._rules.lookups, name)
        assert lookup is not None
        if given := self._inputs.lookups.get(lookup.name):
            return aligned_types(given)[name]
        declared = lookup.columns[name]
        return _TYPES.get(declared.kind.base, f"DECIMAL(18,{declared.decimals})")

    def key_of(self, lookup: LookupRule, document: str) -> dict[str, Operand]:
        """What a trade looks for in each column of a lookup's plain key."""
        return {name: self.formula(each, document) for name, each in lookup.matched.items()}

    def join(self, table: str, same: Mapping[str, str], kind: str = "JOIN") -> str:
        """Join a table whose columns must equal some SQL, empty or not. Returns its alias."""
        return self._joined(kind, table, " AND ".join(_equalities(same)) or "true")

    def _joined(self, kind: str, table: str, on: str) -> str:
        return self._joins.setdefault((kind, table, on), f"j{len(self._joins)}")

    def _by_day(self, table: str) -> str:
        return self._joined("JOIN", table, f"{_ALIAS}._day = {self._day}")

    def _participant(self, name: str, document: str) -> str:
        participants, key = self._inputs.participants, identifier(self._rules.participants.key)
        same = f"{_ALIAS}.{key} = t.{identifier(self._rules.trades.participant)}"
        if name not in participants.changing:
            return self._joined("JOIN", participants.table.view, same)
        day = self.name(TAX_POINT, document).sql if document else self._day
        valid = f"{day} BETWEEN {_ALIAS}._since AND {_ALIAS}._until"
        return self._joined("LEFT JOIN", participants.history, f"{same} AND {valid}")

    def _looked_up(self, lookup: LookupRule, name: str, document: str) -> Operand:
        kind = self.type_of(name)
        if lookup.name not in self._inputs.lookups:
            return replace(column(f"NULL::{kind}", kind), hazards=(Hazard("true", name),))
        same, hazards = {}, list[Hazard]()
        for key, wanted in self.key_of(lookup, document).items():
            base = lookup.columns[key].kind.base
            cast = "::VARCHAR" if base is Base.TEXT else ""
            if base is Base.NUMBER and wanted.scale:
                cast = f"::DECIMAL({WIDE},{max(wanted.scale, lookup.columns[key].decimals)})"
            same[identifier(key) + cast] = f"({wanted.sql}){cast}"
            hazards += wanted.hazards
        day = same.pop(identifier(lookup.latest), "")
        if lookup.is_keyed_by_time:
            same["_number"], same["_minutes"] = span_sql(self._inputs.trades.input, "t")
        table = self.selection.lookup(lookup.name)
        if day:
            tests = [*_equalities(same), f"{day} >= {_ALIAS}.{identifier(lookup.latest)}"]
            alias = self._joined("ASOF LEFT JOIN", table, " AND ".join(tests))
        else:
            alias = self.join(table, same, "LEFT JOIN")
        value, missing = f"{alias}.{identifier(name)}", f"{alias}._row IS NULL"
        if lookup.valid_until:
            lapsed = f"coalesce({day} > {alias}.{identifier(lookup.valid_until)}, false)"
            value, missing = f"if({lapsed}, NULL, {value})", f"({missing} OR {lapsed})"
        hazards.append(Hazard(missing, name, leaves_empty=True))
        return replace(column(value, kind), hazards=tuple(hazards))


def dated_operand(parameter: Parameter, day: str, digits: int) -> Operand:
    """A dated parameter's value on a day that is given as SQL."""
    return parameter_operand(parameter, day, Translator(constant, digits))


def _equalities(same: Mapping[str, str]) -> list[str]:
    return [f"{_ALIAS}.{name} IS NOT DISTINCT FROM {sql}" for name, sql in same.items()]


def names_in(*formulas: Formula | None) -> list[str]:
    return list(dict.fromkeys(name for each in formulas if each for name in each.names))


def looked_up(lookups: Mapping[str, LookupRule], names: Iterable[str]) -> list[str]:
    return [name for name in names if lookup_giving(lookups, name)]


# Stands for a joined table's alias, which no text of a user's can hold: `literal` drops it.
_ALIAS = "\0"
_TYPES = {Base.TEXT: "VARCHAR", Base.DATE: "DATE", Base.TIME: "TIME", Base.YES_NO: "BOOLEAN"}
