"""Parquet files, whose columns may already be typed."""

import duckdb

from settle.core.errors import Code, Location, refusal
from settle.core.sql import literal
from settle.core.workspace import Workspace
from settle.inputs.faults import Origin
from settle.inputs.headers import Expected
from settle.inputs.raw import NATIVE, RawTable, load_columns
from settle.inputs.unpack import Member
from settle.rulebook.model.inputs import Column

_BINARY_FRACTIONS = ("FLOAT", "DOUBLE")


def load_parquet(member: Member, expected: Expected, space: Workspace) -> RawTable:
    source = f"read_parquet({literal(str(member.path))}, hive_partitioning = false)"
    try:
        described = space.rows(f"DESCRIBE SELECT * FROM {source}")
        header = expected.header([row[0] for row in described], Location(member.shown))
        columns = {i: expected.input.columns.get(key) for key, i in header.positions.items()}
        texts = ", ".join(
            f"{_as_text(f'#{index + 1}', row[1], columns.get(index))} AS c{index}"
            for index, row in enumerate(described)
        )
        # An instant must read the same on every machine.
        space.execute("SET TimeZone = 'UTC'")
        table = load_columns(space, f"(SELECT {texts} FROM {source})", header)
    except duckdb.Error as error:
        message = f"The Parquet file cannot be read: {type(error).__name__}."
        raise refusal(
            Code.UNREADABLE, message, "Export it again.", Location(member.shown)
        ) from error
    origin = Origin(f"{member.shown} row", lambda rows: {row: row + 1 for row in rows})
    return RawTable(table, header, origin, False)


def _as_text(value: str, stored_as: str, column: Column | None) -> str:
    text = f"{value}::VARCHAR"
    is_number = column is not None and column.type == "number"
    if stored_as in _BINARY_FRACTIONS:
        # Read the digits that it prints as, less the noise of binary arithmetic.
        digits = f"TRY_CAST({text} AS DECIMAL(38,18))"
        nearest = f"round({digits}, {column.decimals if column and is_number else 0})"
        text = f"if(abs({digits} - {nearest}) < 0.000000001, {nearest}::VARCHAR, {text})"
    return f"{literal(NATIVE)} || {text}" if is_number and stored_as != "VARCHAR" else text
