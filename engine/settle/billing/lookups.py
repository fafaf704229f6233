"""Lookups for what is no single trade, such as a participant's rate or a period's index."""

from collections.abc import Callable, Mapping
from datetime import date

from settle.billing.words import values_in_words
from settle.core.errors import Code, Problem, refusal
from settle.core.messages import either, say
from settle.core.sql import identifier
from settle.core.workspace import Workspace
from settle.expressions.evaluate import AbsentError, evaluate
from settle.expressions.prose import in_words, name_in_words
from settle.expressions.values import Value
from settle.inputs.table import InputTable
from settle.rulebook.facts import Facts
from settle.rulebook.model.inputs import LookupRule
from settle.rulebook.rulebook import Rulebook

TotalOf = Callable[[str, Facts], Value]
_Rows = dict[tuple[Value, ...], dict[str, Value]]


class LookupRows:
    """Each lookup's rows by their key, fetched when the first is asked for."""

    def __init__(self, space: Workspace, tables: Mapping[str, InputTable]) -> None:
        self.tables = tables
        self._space = space
        self._rows: dict[str, _Rows] = {}
        self._starts: dict[str, list[date]] = {}

    def of(self, lookup: LookupRule) -> _Rows:
        if lookup.name not in self._rows:
            table, width = self.tables[lookup.name], len(lookup.plain_key)
            given = [name for name in table.types if name not in lookup.plain_key]
            columns = ", ".join(map(identifier, [*lookup.plain_key, *given]))
            self._rows[lookup.name] = {
                row[:width]: dict(zip(given, row[width:], strict=True))
                for row in self._space.rows(f"SELECT {columns} FROM {table.view}")
            }
        return self._rows[lookup.name]

    def find(self, lookup: LookupRule, key: Mapping[str, Value]) -> dict[str, Value] | None:
        rows = self.of(lookup)
        if not lookup.latest:
            return rows.get(tuple(key.values()))
        day, place = key[lookup.latest], lookup.plain_key.index(lookup.latest)
        if not isinstance(day, date):
            return None
        if lookup.name not in self._starts:
            days = {each[place] for each in rows}
            self._starts[lookup.name] = sorted(
                (d for d in days if isinstance(d, date)), reverse=True
            )
        for start in (each for each in self._starts[lookup.name] if each <= day):
            if row := rows.get(tuple({**key, lookup.latest: start}.values())):
                last = row.get(lookup.valid_until)
                return None if isinstance(last, date) and last < day else row
        return None


class FactsOfRun(Facts):
    """Facts that can also read a run's lookups and, while lines are made, its totals."""

    def __init__(
        self,
        rulebook: Rulebook,
        rows: LookupRows,
        totals: TotalOf | None,
        *values: Mapping[str, Value],
    ) -> None:
        super().__init__(rulebook, *values)
        self._rows = rows
        self._totals = totals

    def _worked_out(self, name: str) -> Value:
        if lookup := lookup_giving(self._rulebook.rules.lookups, name):
            return self._looked_up(lookup, name)
        if self._totals and name in self._rulebook.rules.totals:
            return self._totals(name, self)
        return super()._worked_out(name)

    def _looked_up(self, lookup: LookupRule, name: str) -> Value:
        who = self._values[self._rulebook.rules.participants.key]
        if lookup.name not in self._rows.tables:
            message = say(
                "The lookup {lookup} was not given, and {name} is needed for {who}.",
                lookup=lookup.name,
                name=name,
                who=who,
            )
            raise refusal(Code.LOOKUP, message, how_to_give(lookup), lookup.place())
        key = {column: evaluate(formula, self) for column, formula in lookup.matched.items()}
        words = values_in_words(key.items())
        row = self._rows.find(lookup, key)
        if row is None:
            text = say("The lookup {lookup} has no row for {key}", lookup=lookup.name, key=words)
            self.note(lookup.step(text))
            remedy = say("{remedy}.", remedy=how_to_add(self._rows.tables[lookup.name], lookup))
            raise AbsentError(Problem(Code.LOOKUP, no_row(lookup, words, who), remedy))
        text = say(
            "{name} is {value} in the lookup {lookup}, for {key}",
            name=name_in_words(name),
            value=in_words(row[name]),
            lookup=lookup.name,
            key=words,
        )
        self.note(lookup.step(text))
        return row[name]


def lookup_giving(lookups: Mapping[str, LookupRule], name: str) -> LookupRule | None:
    return next((lookup for lookup in lookups.values() if name in lookup.gives), None)


def no_row(lookup: LookupRule, key: str, who: object) -> str:
    return say(
        "The lookup {lookup} has no row for {key}, which is needed for {who}.",
        lookup=lookup.name,
        key=key,
        who=who,
    )


def how_to_add(table: InputTable, lookup: LookupRule) -> str:
    """A data frame is called after its lookup, and rows that a ledger kept are in no file."""
    names = [origin.name for origin in table.origins]
    places = [
        say("the {frame}", frame=n) if n.startswith(f"{lookup.name} frame") else n for n in names
    ]
    if not places:
        return say("Give the row with --input {lookup}=FILE", lookup=lookup.name)
    return say("Add the row to {file}", file=either(places))


def how_to_give(lookup: LookupRule) -> str:
    columns = ", ".join(n for n, c in lookup.columns.items() if c.required or n in lookup.key_)
    return say(
        "Give --input {lookup}=FILE, with the columns {columns}.",
        lookup=lookup.name,
        columns=columns,
    )
