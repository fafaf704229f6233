"""Parquet files and data frames, whose columns may already be typed."""

import duckdb

from settle.core.errors import Code, Location, Problem, SettleError, refusal
from settle.core.messages import say
from settle.core.sql import literal
from settle.core.workspace import Workspace
from settle.inputs.faults import Origin
from settle.inputs.headers import Expected
from settle.inputs.raw import FLOAT_DIGITS, NATIVE, RawTable, load_columns
from settle.inputs.unpack import Member
from settle.rulebook.model.inputs import Column

# The digits that each kind of float holds.
_DIGITS = {"FLOAT": 7, "DOUBLE": FLOAT_DIGITS}


def load_parquet(member: Member, expected: Expected, timezone: str, space: Workspace) -> RawTable:
    path = literal(str(member.path))
    source = f"read_parquet({path}, hive_partitioning = false)"
    origin = Origin(f"{member.shown} row", lambda rows: {row: row + 1 for row in rows})
    try:
        described = space.rows(f"DESCRIBE SELECT * FROM {source}")
        header = expected.header([row[0] for row in described], Location(member.shown))
        kinds = [row[1] for row in described]
        columns = {index: header.columns[key] for key, index in header.positions.items()}
        texts = ", ".join(
            f"{_as_text(f'#{index + 1}', kind, columns.get(index), timezone)} AS c{index}"
            for index, kind in enumerate(kinds)
        )
        # An instant must read the same on every machine.
        space.execute("SET TimeZone = 'UTC'")
        table = load_columns(
            space,
            f"(SELECT {texts} FROM {source})",
            header,
            say("Reading {file}", file=member.shown),
        )
    except duckdb.Error as error:
        message = say("The Parquet file cannot be read: {kind}.", kind=type(error).__name__)
        raise refusal(
            Code.UNREADABLE, message, say("Export it again."), Location(member.shown)
        ) from error
    lost, warnings = [], []
    for index, column in columns.items():
        if digits := _DIGITS.get(kinds[index]):
            shown = f"replace(ltrim(c{index}, {literal(NATIVE + '-0.')}), '.', '')"
            is_long = f"length(rtrim({shown}, '0')) > {digits}"
            remedy = say("Load the column as decimals.")
            if column.type != "number":
                is_long = f"abs(TRY_CAST(c{index} AS DOUBLE)) >= 1e{digits}"
                remedy = say("Load the column as text.")
            if (row := space.value(f"SELECT min(rowid) FROM {table} WHERE {is_long}")) is not None:
                message = say(
                    "{column} is stored as a float, which has lost its last digits.",
                    column=column.name,
                )
                lost.append(Problem(Code.BAD_VALUE, message, remedy, origin.place(row)))
            elif kinds[index] == "FLOAT" and column.type == "number":
                message = say(
                    "{column} is stored as 32-bit floats, which keep only 7 digits.",
                    column=column.name,
                )
                warnings.append(
                    Problem(Code.READ_AS, message, remedy, Location(member.shown), True)
                )
    faults = SettleError(*lost) if lost else None
    return RawTable(table, header, origin, False, tuple(warnings), faults, stores_dates=True)


def _as_text(value: str, stored_as: str, column: Column | None, timezone: str) -> str:
    text = f"{value}::VARCHAR"
    is_number = column is not None and column.type == "number"
    if stored_as == "VARCHAR":
        return text if is_number else f"ltrim({text}, {literal(NATIVE)})"
    if stored_as in _DIGITS:
        # Read the digits that it prints as, less the noise of binary arithmetic.
        if stored_as == "DOUBLE":
            text = f"printf('%.{FLOAT_DIGITS}g', {value})"
        digits = f"TRY_CAST({text} AS DECIMAL(38,18))"
        nearest = f"round({digits}, {column.decimals if column and is_number else 0})"
        text = f"if(abs({digits} - {nearest}) < 0.000000001, {nearest}::VARCHAR, {text})"
    if stored_as == "TIMESTAMP WITH TIME ZONE" and column and column.type == "date":
        local = f"timezone({literal(timezone)}, {value})"
        is_day = f"{local} = {local}::DATE AND {not column.timestamp}"
        return f"if({is_day}, {local}::DATE::VARCHAR, {text})"
    is_native = is_number and not stored_as.startswith("ENUM")
    return f"{literal(NATIVE)} || {text}" if is_native else text
