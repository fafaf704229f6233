"""inputs/: what a run read besides the trades in its lines, so that a diff can settle it again."""

from datetime import date
from pathlib import Path

from settle.billing.context import Context
from settle.core.sql import identifier, literal
from settle.core.workspace import Workspace
from settle.inputs.participants import VALID_FROM, Participants
from settle.inputs.table import InputTable
from settle.outputs.folder import Staging

PARTICIPANTS, TRADES = "inputs/participants.parquet", "inputs/trades.parquet"


def lookup_file(number: int) -> str:
    """Lookups are numbered in the order of their names, which may be no file names."""
    return f"inputs/lookup-{number}.parquet"


def keep_inputs(staging: Staging, context: Context) -> None:
    inputs = context.inputs
    tables = {PARTICIPANTS: participant_rows(inputs.participants)}
    for number, name in enumerate(sorted(context.rulebook.rules.lookups), 1):
        if name in inputs.lookups:
            tables[lookup_file(number)] = _rows(inputs.lookups[name])
    if not _are_in_the_lines(context):
        columns = ", ".join(map(identifier, inputs.trades.input.columns))
        tables[TRADES] = f"SELECT {columns} FROM {context.trades}"
    for name, query in tables.items():
        staging.take_later(name, context.space.parquet_meanwhile(f"{query} ORDER BY ALL"))


def participant_rows(participants: Participants) -> str:
    table = participants.table
    columns = [identifier(name) for name in table.input.columns if name in table.stored]
    if VALID_FROM not in table.input.columns:
        columns.append(f"nullif(_since, {literal(date.min)}) AS {VALID_FROM}")
    return f"SELECT {', '.join(columns)} FROM {participants.history}"


def as_parquet(space: Workspace, query: str) -> Path:
    return space.parquet_meanwhile(query).result()


def _are_in_the_lines(context: Context) -> bool:
    """Whether the lines and the unlisted trades give back every trade as it was."""
    charges = [charge for era in context.rulebook.eras for charge in era.rules.charges.values()]
    listing = {charge.name for charge in charges if charge.per_trade}
    is_blurred = any(c.name in listing and (c.shows or not c.per_trade) for c in charges)
    return context.trades == context.inputs.trades.view and not is_blurred


def _rows(table: InputTable) -> str:
    return f"SELECT {', '.join(map(identifier, table.input.columns))} FROM {table.view}"
