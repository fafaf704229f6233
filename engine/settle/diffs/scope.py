"""The trades that one of two rulebooks can settle and the other cannot, as those of a new market.

A run refuses such a trade. A comparison leaves it out on the side that cannot settle it.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from settle.core.errors import SettleError
from settle.core.messages import Listed, Message, say
from settle.core.sql import identifier, literal
from settle.core.workspace import Workspace
from settle.expressions.syntax import parse
from settle.inputs.bundle import Inputs
from settle.inputs.participants import Participants
from settle.inputs.table import InputTable
from settle.rulebook.model.billing import Exclusion
from settle.rulebook.model.inputs import Column, Input
from settle.rulebook.rulebook import Rulebook
from settle.rulebook.timeline import Commencement

UNCLAIMED = "out_of_scope.no charge"
_NAMED = 5


@dataclass(frozen=True, slots=True)
class LeftOut:
    """Trades that a rulebook cannot settle, for one reason. `keys` is SQL for their ids."""

    trades: int
    reason: Message
    keys: str


@dataclass(frozen=True, slots=True)
class InputsInScope:
    """The inputs as far as a rulebook can read them, and the trades that it cannot."""

    inputs: Inputs
    left_out: tuple[LeftOut, ...] = ()


def in_each_era(rulebook: Rulebook, change: Callable[[Rulebook], Rulebook]) -> Rulebook:
    succession: list[Rulebook] = []
    eras = [replace(change(era), succession=succession) for era in rulebook.eras]
    succession += eras if len(eras) > 1 else []
    return eras[-1]


def sparing_unclaimed(era: Rulebook) -> Rulebook:
    """With a last exclusion, which takes the trades that would be refused as unclaimed."""
    rules = era.rules
    day = rules.trades.date
    rest = Exclusion(
        name=UNCLAIMED.partition(".")[2],
        path=UNCLAIMED,
        node=rules.node,
        where=parse(f"{day} >= {day}", rules.node.at),
    )
    return replace(era, rules=replace(rules, out_of_scope=rules.out_of_scope | {rest.name: rest}))


def read_in_scope(
    space: Workspace,
    rulebook: Rulebook,
    others: Sequence[Rulebook],
    read: Callable[[Rulebook], Inputs],
) -> InputsInScope:
    """Raises for whatever the `others` would not accept either."""
    try:
        return InputsInScope(read(rulebook))
    except SettleError:
        if not others:
            raise
    wide = read(_widened(rulebook, others))
    rules = rulebook.rules
    people, strangers = _known_participants(space, wide.participants, rules.participants)
    key, view = identifier(rules.trades.key), wide.trades.view
    left_out = []
    for test, reason in _tests(space, rulebook, wide.trades, strangers):
        rows = f"FROM {view} WHERE NOT ({test})"
        if count := space.value(f"SELECT count(*) {rows}"):
            left_out.append(LeftOut(count, reason, f"SELECT {key}::VARCHAR {rows}"))
            view = f"(FROM {view} WHERE {test})"
    trades = _narrowed(space, replace(wide.trades, view=view), rules.trades)
    days = space.rows(f"SELECT DISTINCT {identifier(rules.trades.date)} FROM {view} ORDER BY 1")
    inputs = replace(wide, trades=trades, days=[day for (day,) in days], participants=people)
    return InputsInScope(inputs, tuple(left_out))


def _widened(rulebook: Rulebook, others: Sequence[Rulebook]) -> Rulebook:
    """Only for reading: it accepts every day, value and layout that any of them does."""
    rules = rulebook.rules
    inputs, layouts = dict(rules.inputs), dict(rules.layouts)
    for other in (each.rules for each in others):
        inputs["trades"] = _wider_input(inputs["trades"], other.trades)
        inputs["participants"] = _wider_input(inputs["participants"], other.participants)
        for name, layout in other.layouts.items():
            known = {own: its for own, its in layout.columns.items() if own in rules.trades.columns}
            layouts.setdefault(name, replace(layout, columns=known))
    rules = replace(rules, inputs=inputs, layouts=layouts)
    return replace(rulebook, rules=rules, start=Commencement(), succession=[])


def _wider_input(own: Input, other: Input) -> Input:
    columns = {name: _wider(each, other.columns.get(name)) for name, each in own.columns.items()}
    columns |= {name: own.columns[name] for name in (*own.key_, own.date) if name}
    return replace(own, columns=columns)


def _wider(own: Column, other: Column | None) -> Column:
    if other is None:
        return replace(own, optional=True)
    if other.type != own.type:
        return own
    least = None
    if own.minimum is not None and other.minimum is not None:
        least = min(own.minimum, other.minimum)
    return replace(
        own,
        optional=own.optional or not other.required,
        also=own.also | other.also,
        values=tuple(dict.fromkeys([*own.values, *other.values])),
        spellings=other.spellings | own.spellings,
        decimals=max(own.decimals, other.decimals),
        minimum=least,
    )


def _tests(
    space: Workspace, rulebook: Rulebook, wide: InputTable, strangers: set[str]
) -> Iterator[tuple[str, Message]]:
    """What a trade must meet, as SQL, and why one that does not is left out."""
    trades, first = rulebook.rules.trades, rulebook.eras[0].first_day
    yield (
        f"{identifier(trades.date)} >= {literal(first)}",
        say("its rules hold only from {day}", day=first),
    )
    if strangers:
        known = f"NOT list_contains({literal(frozenset(strangers))}, {_text(trades.participant)})"
        who = Listed(sorted(strangers)[:_NAMED])
        yield known, say("it does not accept the details of {who}", who=who)
    for name in trades.columns:
        if test := _accepts(trades.columns[name], wide):
            found = space.rows(
                f"SELECT DISTINCT {_text(name)} FROM {wide.view} WHERE NOT ({test}) "
                f"ORDER BY 1 LIMIT {_NAMED}"
            )
            if values := Listed(value for (value,) in found if value):
                yield test, say("it does not accept {column} {values}", column=name, values=values)
            else:
                yield test, say("it needs a value for {column}", column=name)


def _accepts(own: Column, wide: InputTable) -> str:
    """SQL for whether a column's own declaration accepts what its wider one has read."""
    read, name = wide.input.columns[own.name], identifier(own.name)
    tests = []
    if read.values != own.values:
        tests.append(f"list_contains({literal(frozenset(own.values))}, {_text(own.name)})")
    if read.minimum != own.minimum:
        tests.append(f"{name} >= {literal(own.minimum or Decimal(0))}")
    if read.decimals != own.decimals and own.type == "number":
        tests.append(f"{name} = round({name}, {own.decimals})")
    if not tests and own.required == read.required:
        return ""
    accepted = " AND ".join(tests) or "true"
    return f"if({name} IS NULL, {literal(not own.required)}, {accepted})"


def _known_participants(
    space: Workspace, wide: Participants, own: Input
) -> tuple[Participants, set[str]]:
    """Without those whose details the rulebook does not accept, and who they are."""
    tests = list(filter(None, (_accepts(each, wide.table) for each in own.columns.values())))
    if not tests:
        return wide, set()
    query = f"SELECT {_text(own.key)} FROM {wide.history} WHERE NOT ({' AND '.join(tests)})"
    strangers = {code for (code,) in space.rows(query)}
    records = {code: each for code, each in wide.records.items() if code not in strangers}
    details = {code: wide.details[code] for code in records}
    return replace(wide, records=records, details=details), strangers


def _narrowed(space: Workspace, table: InputTable, own: Input) -> InputTable:
    """As a view with the rulebook's own choices, so that its tables cover every case."""
    types = dict(table.types)
    for name, column in own.columns.items():
        if column.values:
            types[name] = f"ENUM({', '.join(map(literal, sorted(set(column.values))))})"
    columns = ", ".join(
        f"{_text(name)}::{kind} AS {identifier(name)}"
        if kind != table.types[name]
        else identifier(name)
        for name, kind in types.items()
    )
    view = space.name("input")
    space.execute(f"CREATE VIEW {view} AS SELECT _file, _row, {columns} FROM {table.view}")
    return replace(table, view=view, types=types)


def _text(column: str) -> str:
    return f"{identifier(column)}::VARCHAR"
