"""SQL over the trades, joined to whatever the formulas on them name."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from settle.billing.lines.selection import Selection
from settle.billing.lookups import lookup_giving
from settle.core.sql import identifier, literal
from settle.expressions.sql import WIDE, Hazard, Operand, Translator, column, constant
from settle.expressions.syntax import Formula
from settle.expressions.values import Base
from settle.inputs.intervals import aligned_types, span_sql
from settle.rulebook.charging import condition_of
from settle.rulebook.facts import Facts
from settle.rulebook.model.billing import Charge
from settle.rulebook.model.inputs import LookupRule
from settle.rulebook.model.values import TAX_POINT
from settle.rulebook.parameters import Parameter
from settle.rulebook.vocabulary import DATES


class TradeQuery:
    """The trades are `t`. Asking for a name adds the joins that it needs, so read `source` last.

    A name is read for a document, whose tax point picks dated values and participants' rows.
    With no document, the trade's own date picks them.
    """

    def __init__(self, selection: Selection, view: str = "") -> None:
        self.selection = selection
        self._view = view or selection.context.trades
        self._rules = selection.rulebook.rules
        self._inputs = selection.context.inputs
        self._day = f"t.{identifier(self._rules.trades.date)}"
        self._joins: dict[tuple[str, str, str], str] = {}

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
        if len(rulebook.eras) == 1:
            return "true"
        return f"{self._day} BETWEEN {literal(rulebook.first_day)} AND {literal(rulebook.last_day)}"

    def period(self, document: str) -> str:
        """SQL for a trade's period. It leaves out the trades of other eras and other runs."""
        return f"{self._by_day(self.selection.days(document))}._period"

    def condition(self, charge: Charge) -> Operand:
        return self.formula(condition_of(self._rules.charges, charge), charge.goes_on)

    def formula(
        self, formula: Formula | None, document: str, decided: Mapping[str, Operand] | None = None
    ) -> Operand:
        """`decided` gives the names whose values Python has worked out."""
        if formula is None:
            return constant(True)
        known = decided or {}
        translator = Translator(
            lambda name: known.get(name) or self.name(name, document), self.selection.digits
        )
        return translator.operand(formula.term)

    def name(self, name: str, document: str) -> Operand:
        rulebook = self.selection.rulebook
        if name in self._rules.trades.columns:
            return column(f"t.{identifier(name)}", self.type_of(name))
        if name in self._rules.participants.columns:
            return column(
                f"{self._participant(name, document)}.{identifier(name)}", self.type_of(name)
            )
        if name in DATES:
            return Operand(f"{self._by_day(self.selection.dates(document))}.{name}")
        if lookup := lookup_giving(self._rules.lookups, name):
            return self._looked_up(lookup, name, document)
        if on := rulebook.parameters[name].looked_up_on:
            day = self.name(on, document).sql
            return dated_operand(rulebook.parameters[name], day, self.selection.digits)
        return constant(Facts(rulebook)(name))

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
        tests = [f"{_ALIAS}.{name} IS NOT DISTINCT FROM {sql}" for name, sql in same.items()]
        return self._joined(kind, table, " AND ".join(tests) or "true")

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
        if lookup.is_keyed_by_time:
            same["_number"], same["_minutes"] = span_sql(self._inputs.trades.input, "t")
        alias = self.join(self.selection.lookup(lookup.name), same, "LEFT JOIN")
        hazards.append(Hazard(f"{alias}._row IS NULL", name, leaves_empty=True))
        return replace(column(f"{alias}.{identifier(name)}", kind), hazards=tuple(hazards))


def dated_operand(parameter: Parameter, day: str, digits: int) -> Operand:
    """A dated parameter's value on a day that is given as SQL."""
    spans = [f"{day} BETWEEN {literal(s.first)} AND {literal(s.last)}" for s in parameter.spans]
    values = [constant(span.value) for span in parameter.spans]
    scale = max(each.scale or 0 for each in values) if parameter.kind.base is Base.NUMBER else None
    cast = "" if scale is None else f"::DECIMAL({digits},{scale})"
    cases = (f"WHEN {when} THEN {v.sql}{cast}" for when, v in zip(spans, values, strict=True))
    hole = Hazard(f"NOT coalesce({' OR '.join(spans)}, false)", parameter.rule.name)
    return Operand(f"(CASE {' '.join(cases)} END)", scale, (hole,))


def names_in(*formulas: Formula | None) -> list[str]:
    return list(dict.fromkeys(name for each in formulas if each for name in each.names))


def looked_up(lookups: Mapping[str, LookupRule], names: Iterable[str]) -> list[str]:
    return [name for name in names if lookup_giving(lookups, name)]


# Stands for a joined table's alias, which no text of a user's can hold: `literal` drops it.
_ALIAS = "\0"
_TYPES = {Base.TEXT: "VARCHAR", Base.DATE: "DATE", Base.TIME: "TIME", Base.YES_NO: "BOOLEAN"}
