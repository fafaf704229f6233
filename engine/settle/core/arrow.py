"""Records and Parquet files as Arrow tables, which pandas, Polars and DuckDB all take."""

import typing
from collections.abc import Sequence
from dataclasses import fields
from datetime import date, time
from decimal import Decimal
from pathlib import Path
from typing import Any

from settle.core.errors import Code, Location, refusal
from settle.core.files import unreadable
from settle.core.messages import say


def _pyarrow() -> Any:
    try:
        import pyarrow
        import pyarrow.parquet
    except ImportError as error:
        remedy = say("Install it with the extra 'arrow', or with: pip install pyarrow")
        raise refusal(Code.USAGE, say("Arrow tables need pyarrow."), remedy) from error
    return pyarrow


def of_records(record: type, records: Sequence[object]) -> Any:
    """The types come from the record, so an empty table has them too. Amounts stay decimal."""
    arrow, hints = _pyarrow(), typing.get_type_hints(record)
    kinds = {
        date: arrow.date32(),
        time: arrow.time64("us"),
        int: arrow.int64(),
        bool: arrow.bool_(),
    }
    columns = {}
    for each in fields(record):
        kind = (typing.get_args(hints[each.name]) or [hints[each.name]])[0]
        values = [getattr(row, each.name) for row in records]
        if kind is Decimal:
            scale = max([2, *(-value.as_tuple().exponent for value in values if value is not None)])
            columns[each.name] = arrow.array(values, arrow.decimal128(38, scale))
        elif kind in kinds:
            columns[each.name] = arrow.array(values, kinds[kind])
        else:
            columns[each.name] = arrow.array(map(str, values), arrow.string())
    return arrow.table(columns)


def of_parquet(source: Path | bytes) -> Any:
    arrow = _pyarrow()
    try:
        content = source if isinstance(source, bytes) else source.read_bytes()
    except OSError as error:
        raise unreadable(Location(str(source)), error) from error
    return arrow.parquet.read_table(arrow.BufferReader(content))
