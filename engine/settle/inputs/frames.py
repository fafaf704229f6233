"""Data frames. Each is copied to a Parquet file, and is then read as any such file is."""

from decimal import Decimal
from pathlib import Path
from typing import Any

import duckdb

from settle.core.errors import Code, Location, refusal
from settle.core.files import digest_of, fingerprint
from settle.core.messages import say
from settle.core.sql import identifier, literal
from settle.core.workspace import Workspace
from settle.inputs.raw import NATIVE, number_text


def copy_frame(frame: Any, space: Workspace, shown: str) -> tuple[Path, str]:
    """The copy, and a digest of its names and values that is the same for any library."""
    path, text = space.file(".parquet"), space.file(".csv")
    config: dict[str, Any] = {
        "autoinstall_known_extensions": False,
        "autoload_known_extensions": False,
    }
    try:
        with duckdb.connect(config=config) as connection:
            connection.execute("SET enable_progress_bar = false; SET TimeZone = 'UTC'")
            is_pandas = hasattr(frame, "iloc") and hasattr(frame, "columns")
            rows = (
                connection.from_df(_plain(frame, shown)) if is_pandas else _arrow(connection, frame)
            )
            rows.write_parquet(str(path))
            source = f"read_parquet({literal(str(path))}, hive_partitioning = false)"
            described = connection.execute(f"DESCRIBE SELECT * FROM {source}").fetchall()
            columns = ", ".join(f"{identifier(row[0])}::VARCHAR" for row in described)
            connection.execute(f"COPY (SELECT {columns} FROM {source}) TO {literal(str(text))}")
    except (duckdb.Error, TypeError, ValueError) as error:
        cause = str(error).splitlines()[0].rstrip(".")
        message = say("The frame cannot be read: {cause}.", cause=cause)
        remedy = say("Give a table whose columns hold text, numbers, dates or times.")
        raise refusal(Code.UNREADABLE, message, remedy, Location(shown)) from error
    # "1.234" and 1.234 print alike, but only one of them is certain to have a decimal point.
    digest = fingerprint(digest_of(text), *(str(row[1] == "VARCHAR") for row in described))
    text.unlink()
    return path, digest


def _arrow(connection: duckdb.DuckDBPyConnection, frame: Any) -> duckdb.DuckDBPyRelation:
    return connection.from_arrow(_Stream(frame))


class _Stream:
    """Shows DuckDB only the Arrow interface, for which it needs no other package."""

    def __init__(self, frame: Any) -> None:
        self._frame = frame

    def __arrow_c_stream__(self, requested_schema: Any = None) -> object:
        return self._frame.__arrow_c_stream__(requested_schema)


def _plain(frame: Any, shown: str) -> Any:
    """A pandas frame with a named index as columns, and with mixed columns as text.

    DuckDB would guess the type of a mixed column from a sample, and round the rest to fit.
    """
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    frame = (frame.reset_index(named) if named else frame).reset_index(drop=True)
    if len(set(frame.columns)) < len(frame.columns):
        message = say(
            "The frame cannot be read: {cause}.", cause=say("two columns have the same name")
        )
        raise refusal(Code.UNREADABLE, message, say("Rename one of them."), Location(shown))
    for name in frame.columns:
        column = frame[name]
        if column.dtype.kind == "O":
            values = zip(column.astype(object), column.isna(), strict=True)
            frame[name] = [None if missing else _text(value) for value, missing in values]
    return frame


def _text(value: object) -> str:
    if isinstance(value, float):
        return NATIVE + number_text(value)
    return f"{NATIVE}{value:f}" if isinstance(value, Decimal) else str(value)
