"""The participants, in DuckDB for the lines and in Python for everything after."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise

from settle.core.errors import Code, Location, Problem, refusal
from settle.core.messages import Listed, say
from settle.core.sql import identifier, literal
from settle.core.steps import Step
from settle.core.workspace import Workspace
from settle.expressions.values import written
from settle.inputs.codes import check_digits, check_vat_numbers
from settle.inputs.columns import default_sql
from settle.inputs.headers import fold
from settle.inputs.reader import Reader, Record
from settle.inputs.reading import Reading
from settle.inputs.sources import TableSource
from settle.inputs.table import InputTable
from settle.inputs.unpack import InputFile, open_inputs
from settle.rulebook.model.inputs import Column, Input
from settle.rulebook.rulebook import Rulebook

VALID_FROM, LEFT_ON = "valid_from", "left_on"


@dataclass(frozen=True, slots=True)
class Details:
    """One row of the participants file, and the first day on which it holds."""

    since: date
    record: Record
    row: tuple[int, int]
    empty: frozenset[str]
    left_on: date = date.max


@dataclass(frozen=True, slots=True)
class Participants:
    """The participants, and the details that each has on any day.

    `table` and `records` hold each participant's latest row.

    `changing` are the columns in which two rows of one participant differ: read those with `on`,
    or from the view `history`, which has every row with its `_since` and `_until`.
    """

    table: InputTable
    records: dict[str, Record]
    history: str
    changing: frozenset[str]
    details: dict[str, list[Details]]

    def on(self, participant: str, day: date) -> Record:
        return self._holding(participant, day).record

    def all_on(self, day: date) -> dict[str, Record]:
        """Everyone who has details by that day."""
        known = (name for name, rows in self.details.items() if rows[0].since <= day)
        return {name: self.on(name, day) for name in known}

    def left_on(self, participant: str) -> date:
        """Its last day as a participant, by its latest row."""
        return self.details[participant][-1].left_on

    def step(self, participant: str, day: date) -> tuple[Step, ...]:
        """Which of a participant's rows holds on a day, if it has several."""
        rows, held = self.details[participant], self._holding(participant, day)
        if len(rows) == 1:
            return ()
        if held is rows[0]:
            text = say(
                "On {day}, {participant} has the details that hold before {since}",
                day=day,
                participant=participant,
                since=rows[1].since,
            )
        else:
            text = say(
                "On {day}, {participant} has the details that hold from {since}",
                day=day,
                participant=participant,
                since=held.since,
            )
        return (self.table.input.step(text),)

    def _holding(self, participant: str, day: date) -> Details:
        rows = self.details[participant]
        for details in reversed(rows):
            if details.since <= day:
                return details
        file, row = rows[0].row
        raise refusal(
            Code.NO_VALUE,
            say(
                "{participant} has details only from {since}, but they are needed on {day}.",
                participant=participant,
                since=rows[0].since,
                day=day,
            ),
            say(
                "Add a row with its earlier details, and leave {valid_from} empty in that row.",
                valid_from=VALID_FROM,
            ),
            self.table.origins[file].place(row),
        )


def read_participants(reader: Reader, file: InputFile) -> Participants:
    declared = reader.rulebook.rules.participants
    dated = _with_dates(declared)
    remedy = say(
        "Delete the repeated row or, if its details change, give the day in {valid_from}.",
        valid_from=VALID_FROM,
    )
    table = reader.read_as(dated, [file], if_repeated=remedy)
    rows = reader.records(table)
    if not rows:
        at = Location(table.origins[0].shown)
        raise refusal(
            Code.BAD_ROW, say("There are no participants."), say("Add a row for each."), at
        )
    view, history = _views(reader.space, table, declared)
    types = {name: table.types[name] for name in declared.columns}
    latest = InputTable(view, declared, types, table.stored.intersection(types), table.origins)
    records = dict(reader.records(replace(latest, view=history)))
    check_vat_numbers(reader, latest, records)
    check_digits(reader, latest, records)

    details: dict[str, list[Details]] = {}
    for row, record in rows:
        since = record.get(VALID_FROM)
        empty = frozenset(name for name in declared.columns if record[name] is None)
        entry = Details(since if isinstance(since, date) else date.min, records[row], row, empty)
        if isinstance(left_on := record.get(LEFT_ON), date):
            entry = replace(entry, left_on=left_on)
        details.setdefault(str(record[declared.key]), []).append(entry)
    details = {name: sorted(own, key=lambda d: d.since) for name, own in sorted(details.items())}
    if VALID_FROM in declared.columns:
        # A rulebook that declares the column itself decides what an earlier day means.
        for first_rows in details.values():
            first_rows[0] = replace(first_rows[0], since=date.min)
    changes = [
        (name, before, after, column)
        for name, each in details.items()
        for before, after in pairwise(each)
        for column in declared.columns
        if before.record[column] != after.record[column]
    ]
    _warn_of_emptied(reader, table, changes)
    _warn_of_twins(reader, table, details)
    return Participants(
        latest,
        {name: each[-1].record for name, each in details.items()},
        history,
        frozenset(column for *_, column in changes),
        details,
    )


def participants_named(
    rulebook: Rulebook, space: Workspace, trades: Sequence[TableSource], reading: Reading
) -> list[str]:
    """Those who appear in some trades. A fault in any other column does not get in the way."""
    rules, name = rulebook.rules, rulebook.rules.trades.participant
    column = replace(rules.trades.columns[name], type="text")
    names_only = replace(rules.trades, key_=(), date="", columns={name: column})
    layouts = {
        key: replace(layout, columns={name: layout.columns[name]}, intervals=None)
        for key, layout in rules.layouts.items()
        if name in layout.columns
    }
    reader = Reader(replace(rulebook, rules=replace(rules, layouts=layouts)), space, reading)
    table = reader.read_as(names_only, open_inputs(trades, space, "trades"))
    found = space.rows(f"SELECT DISTINCT {identifier(name)} FROM {table.view} ORDER BY 1")
    return [participant for (participant,) in found]


def _with_dates(declared: Input) -> Input:
    """Any rulebook's participants may be dated, or leave. Defaults wait, to show empty cells."""
    columns = {
        name: replace(column, default="", optional=not column.required)
        for name, column in declared.columns.items()
    }
    dated = Column(name=VALID_FROM, path="", node=declared.node, type="date", optional=True)
    columns.setdefault(LEFT_ON, replace(dated, name=LEFT_ON))
    is_dated = columns.setdefault(VALID_FROM, dated).type == "date"
    key = (declared.key, VALID_FROM) if is_dated else declared.key_
    return replace(declared, columns=columns, key_=key)


def _views(space: Workspace, table: InputTable, declared: Input) -> tuple[str, str]:
    latest, history = space.name("participants"), space.name("history")
    columns = ", ".join(["_file", "_row", *map(identifier, declared.columns)])
    filled = ", ".join(
        f"coalesce({identifier(name)}, {default_sql(column, table.types)}) AS {identifier(name)}"
        for name, column in declared.columns.items()
    )
    first, last = literal(date.min), literal(date.max)
    since = f"coalesce({VALID_FROM}, {first})" if VALID_FROM in table.input.key_ else first
    own = f"OVER (PARTITION BY {identifier(declared.key)} ORDER BY {since})"
    start = (
        since if VALID_FROM not in declared.columns else f"if(rank() {own} = 1, {first}, {since})"
    )
    space.execute(
        f"CREATE TABLE {history} AS SELECT _file, _row, {filled}, {start} AS _since, "
        f"coalesce(lead({since}) {own} - 1, {last}) AS _until FROM {table.view} ORDER BY _row"
    )
    space.execute(f"CREATE VIEW {latest} AS SELECT {columns} FROM {history} WHERE _until = {last}")
    return latest, history


def _warn_of_emptied(
    reader: Reader, table: InputTable, changes: list[tuple[str, Details, Details, str]]
) -> None:
    """Someone who fills in only what changes would lose the rest."""
    emptied: dict[tuple[int, int], list[str]] = {}
    rows = {after.row: (name, after.since) for name, _, after, _ in changes}
    for _, before, after, column in changes:
        if column in after.empty:
            emptied.setdefault(after.row, []).append(f"{column} {written(before.record[column])}")
    for row, at in reader.places(table, emptied).items():
        name, since = rows[row]
        message = say(
            "From {since}, {name} no longer has {details}: the cell is empty.",
            since=since,
            name=name,
            details=Listed(emptied[row]),
        )
        remedy = say(
            "If that is not meant, fill it in. A row takes nothing from the row before it."
        )
        reader.warnings.append(Problem(Code.READ_AS, message, remedy, at, warning=True))


def _warn_of_twins(reader: Reader, table: InputTable, details: dict[str, list[Details]]) -> None:
    """A dated row with a mistyped id is a new participant, and the change is never made."""
    newcomers = {name: rows[0] for name, rows in details.items() if rows[0].since > date.min}
    if not newcomers:
        return
    known = {
        fold(text): name
        for name, rows in details.items()
        if name not in newcomers
        for text in (str(rows[-1].record["name"] or name), name)
    }
    twins = {
        first.row: (name, twin)
        for name, first in newcomers.items()
        if (twin := known.get(fold(name)) or known.get(fold(str(first.record["name"]))))
    }
    for row, at in reader.places(table, twins).items():
        name, twin = twins[row]
        message = say(
            "{name} is read as a new participant, not as a change to {twin}.", name=name, twin=twin
        )
        remedy = say("If they are the same, write {twin} in both rows.", twin=twin)
        reader.warnings.append(Problem(Code.READ_AS, message, remedy, at, warning=True))
