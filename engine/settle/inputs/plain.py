"""Typing a CSV file in one pass, when every value is written as settle itself writes it.

This accepts only what `FileTyper` would read to the same value. At the first value that is
anything else it gives up, and `FileTyper` then reads that value or names its fault.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import duckdb

from settle.core import limits
from settle.core.sql import identifier, literal
from settle.core.workspace import Workspace
from settle.inputs.headers import Header
from settle.inputs.reading import Reading
from settle.inputs.words import tidy
from settle.rulebook.model.inputs import MINUTES, Column

# Printable ASCII with no space at either end, that starts neither like a guarded formula nor like
# a spreadsheet's error.
PLAIN_TEXT = '[!"$-&(-~]([ -~]*[!-~])?'
PLAIN_MOMENT = r"20\d\d-\d\d-\d\d[ T]([01]\d|2[0-3]):\d\d:\d\d(\.\d{1,6})?"
_PATTERNS = {
    "text": PLAIN_TEXT,
    "vat_number": PLAIN_TEXT,
    "date": r"20\d\d-\d\d-\d\d",
    "moment": PLAIN_MOMENT,
    "time": r"([01]\d|2[0-3]):[0-5]\d(:[0-5]\d)?",
    "hour": r"\d{1,3}",
    "interval": r"\d{1,4}",
    "minutes": "|".join(map(str, MINUTES)),
    "yes_no": "yes|no|true|false",
}


def plain_number(column: Column) -> str:
    fraction = rf"(\.\d{{1,{column.decimals}}})?" if column.decimals else ""
    return rf"-?\d{{1,{limits.WHOLE_DIGITS}}}{fraction}"


@dataclass(frozen=True, slots=True)
class PlainTyper:
    """Types a file in one pass, or finds that it is not plain."""

    types: Mapping[str, str]
    participants: Collection[str]
    reading: Reading

    def typed(
        self, space: Workspace, source: str, header: Header, is_point: bool, doing: str, *kept: str
    ) -> str:
        """A table of the file's declared columns, or nothing if it is not plain throughout.

        `kept` are columns of the source that go into it as they are.
        """
        columns = header.columns.values()
        has_point = self.reading.decimal == "point" or (is_point and not self.reading.decimal)
        # With no required column, a blank row would pass for a record.
        if header.layout or not any(column.required for column in columns):
            return ""
        if not has_point and any(column.type == "number" for column in columns):
            return ""
        values = [self._value(column, f"c{header.positions[column.name]}") for column in columns]
        if not all(values):
            return ""
        table, selected = space.name("typed"), ", ".join([*kept, *values])
        try:
            space.execute_long(f"CREATE TABLE {table} AS SELECT {selected} FROM {source}", doing)
        except (duckdb.InvalidInputException, duckdb.ConversionException):
            return ""
        return table

    def _value(self, column: Column, source: str) -> str:
        kind = self.types[column.name]
        pattern = plain_number(column) if column.type == "number" else _PATTERNS.get(column.type)
        value = f"{source}::{kind}"
        if kind.startswith("ENUM"):
            known = self.participants if column.type == "participant" else column.values
            if any(tidy(each) != each for each in known):
                return ""
            test = f"{source} IS NOT NULL"
        elif pattern:
            test = f"regexp_full_match({source}, {literal(pattern)})"
        else:
            return ""
        if kind == "VARCHAR":
            test += f" AND strlen({source}) <= {limits.FIELD_LENGTH}"
        if column.minimum is not None:
            test += f" AND TRY_CAST({source} AS DECIMAL(30,12)) >= {literal(column.minimum)}"
        if not column.required:
            value = f"coalesce({source}, {literal(column.default or None)})::{kind}"
            test = f"{source} IS NULL OR ({test})"
        return f"CASE WHEN {test} THEN {value} ELSE error('') END AS {identifier(column.name)}"
