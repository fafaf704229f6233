"""Typing one file's rows, column by column, inside DuckDB."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import datetime
from decimal import Decimal

from settle.core import limits
from settle.core.errors import Code, Problem, shorten
from settle.core.sql import identifier, literal
from settle.core.workspace import Workspace
from settle.expressions.values import Value
from settle.inputs.dates import Readings
from settle.inputs.faults import Faults
from settle.inputs.headers import fold
from settle.inputs.numbers import Numbers
from settle.inputs.raw import RawTable, wanted
from settle.inputs.reading import Reading
from settle.inputs.words import FORMULA_GUARD, NO_BREAK_SPACE, Words, tidy
from settle.rulebook.model.inputs import Column, Input

_SPACE = r"[\s\p{Z}\x{200b}\x{feff}]"
_ISO_MOMENT = r"20\d\d-\d\d-\d\d[ T]([01]\d|2[0-3]):\d\d:\d\d(\.\d{1,6})?"
_FREE_TEXT = ("text", "vat_number")


class FileTyper:
    """Makes a typed table of a raw one, and records the values that cannot be typed."""

    def __init__(
        self, space: Workspace, raw: RawTable, index: int, words: Words, faults: Faults
    ) -> None:
        self.warnings: list[Problem] = []
        self._space = space
        self._raw = raw
        self._words = words
        self._faults = faults
        self._joins: list[str] = []
        self._texts: dict[str, list[str | None]] = {}
        self._rows = f"(SELECT {index}::SMALLINT AS _file, rowid AS _row, * FROM {raw.table})"

    def typed(
        self, input_: Input, types: Mapping[str, str], reading: Reading, currency: str
    ) -> str:
        """The name of a table with `_file`, `_row` and the declared columns that the file has."""
        self._drop_unwanted_rows()
        columns = [c for c in input_.columns.values() if c.name in self._raw.header.positions]
        numbers = Numbers(self._space, self._rows, self._raw, reading, currency)
        values = numbers.typed([c for c in columns if c.type == "number"], self._faults)
        self.warnings += numbers.warnings
        values |= {c.name: self._source(c) for c in columns if self._is_iso_moments(c)}
        dated = [c for c in columns if c.type in ("date", "moment") and c.name not in values]
        values |= self._dates(dated, types, reading)
        for column in columns:
            if column.type in _FREE_TEXT:
                values[column.name] = self._text(column)
            elif column.name not in values:
                values[column.name] = self._coded(column, types[column.name], self._words.meaning)
        for column in columns:
            value = f"TRY_CAST({values[column.name]} AS {types[column.name]})"
            values[column.name] = (
                f"coalesce({value}, {default_sql(column, types)})" if column.default else value
            )
        self._convert_intervals(input_, values, types)
        table = self._space.name("typed")
        selected = ", ".join(f"{sql} AS {identifier(name)}" for name, sql in values.items())
        rows = f"{self._rows} {' '.join(self._joins)}"
        self._space.execute(f"CREATE TABLE {table} AS SELECT _file, _row, {selected} FROM {rows}")
        self._space.execute(f"DROP TABLE {self._raw.table}")
        return table

    def _source(self, column: Column) -> str:
        return f"c{self._raw.header.positions[column.name]}"

    def _distinct(self, source: str) -> list[str | None]:
        query = f"SELECT DISTINCT {source} FROM {self._rows}"
        if query not in self._texts:
            self._texts[query] = [text for (text,) in self._space.rows(query)]
        return self._texts[query]

    def _count(self, condition: str) -> int:
        count: int = self._space.value(f"SELECT count(*) FROM {self._rows} WHERE {condition}")
        return count

    def _drop_unwanted_rows(self) -> None:
        sources = [f"c{index}" for index in wanted(self._raw.header)]
        # The first test is the quick one, and rules out nearly every row.
        blank = (
            f"coalesce({sources[0]}, '') NOT BETWEEN '!' AND '~' "
            f"AND regexp_full_match(concat({', '.join(sources)}), '({_SPACE}|\\x1a)*')"
        )
        if self._count(blank):
            self._rows = f"(SELECT * FROM {self._rows} WHERE NOT ({blank}))"
        for index, values in self._raw.header.keep.items():
            meanings = {self._gist(value) for value in values}
            kept = [t for t in self._distinct(f"c{index}") if t and self._gist(t) in meanings]
            keep = f"coalesce(list_contains({literal(frozenset(kept))}, c{index}), false)"
            self._rows = f"(SELECT * FROM {self._rows} WHERE {keep})"

    def _gist(self, text: str) -> str | bool:
        answer = self._words.yes_no(text)
        return fold(text) if answer is None else answer

    def _text(self, column: Column) -> str:
        source = self._source(column)
        is_plain = f"regexp_full_match({source}, '[!-&(-~]([ -~]*[!-~])?')"
        is_plain += f" AND strlen({source}) <= {limits.FIELD_LENGTH}"
        if not self._count(f"NOT coalesce({is_plain}, {not column.required})"):
            return source
        text = f"regexp_replace({source}, '^{_SPACE}+|{_SPACE}+$', '', 'g')"
        text = f"replace({text}, {literal(NO_BREAK_SPACE)}, ' ')"
        text = f"nullif(nfc_normalize(regexp_replace({text}, {literal(FORMULA_GUARD)}, '\\1')), '')"
        limit = limits.FIELD_LENGTH
        tests = {
            f"length({source}) > {limit}": (Code.LIMIT, f"is longer than {limit:,} characters"),
            rf"regexp_matches({text}, '[\x00-\x08\x0b\x0c\x0e-\x1f\x{{fffe}}\x{{ffff}}]')": (
                Code.BAD_VALUE,
                "holds a control character",
            ),
            f"{text} IS NULL AND {column.required}": (Code.BAD_VALUE, "is empty"),
        }
        for test, (code, fault) in tests.items():

            def describe(value: str | None, fault: str = fault) -> tuple[str, str]:
                quoted = f" '{shorten(value)}'" if value else ""
                return f"{column.name}{quoted} {fault}.", "Correct it, or delete the row."

            self._faults.find(code, f"{self._rows} WHERE {test}", describe, text)
        return text

    def _coded(self, column: Column, sql_type: str, meaning: Callable[[Column, str], Value]) -> str:
        """Decide each distinct text once, and join the answers back."""
        source = self._source(column)
        texts = {written: tidy(written) for written in self._distinct(source)}
        meant = {written: meaning(column, text) for written, text in texts.items() if text}
        known = [(written, value) for written, value in meant.items() if value is not None]
        answers = self._space.table({"written": "VARCHAR", "meant": sql_type}, known)
        join = f"LEFT JOIN {answers} ON {source} = {answers}.written"
        self._joins.append(join)
        if len(known) < len(texts if column.required else meant):
            filled = f"NOT regexp_full_match(coalesce({source}, ''), '{_SPACE}*')"
            self._faults.find(
                Code.BAD_VALUE,
                f"{self._rows} {join} WHERE meant IS NULL AND ({column.required} OR {filled})",
                lambda written: self._words.complaint(column, tidy(written)),
                source,
            )
        return f"{answers}.meant"

    def _is_iso_moments(self, column: Column) -> bool:
        """Nearly every moment is distinct, so those that need no deciding stay in DuckDB."""
        source = self._source(column)
        is_iso = f"regexp_full_match({source}, {literal(_ISO_MOMENT)})"
        is_sound = f"{is_iso} AND TRY_CAST({source} AS TIMESTAMP) IS NOT NULL"
        return column.type == "moment" and not self._count(f"NOT coalesce({is_sound}, false)")

    def _dates(
        self, columns: list[Column], types: Mapping[str, str], reading: Reading
    ) -> dict[str, str]:
        readings = {
            column.name: {
                text: self._words.dates.readings(text, with_time=column.type == "moment")
                for text in map(tidy, self._distinct(self._source(column)))
            }
            for column in columns
        }
        in_file = _proven_order([each for column in readings.values() for each in column.values()])
        typed = {}
        for column in columns:
            own = readings[column.name]
            order = _proven_order(list(own.values())) or reading.dates or in_file
            if not order:
                self._refuse_doubtful(
                    column, {t for t, each in own.items() if each.dmy != each.mdy}
                )

            def meaning(column: Column, text: str, order: str = order or "dmy") -> Value:
                moment: datetime | None = getattr(readings[column.name][text], order)
                return moment.date() if moment and column.type == "date" else moment

            typed[column.name] = self._coded(column, types[column.name], meaning)
        return typed

    def _refuse_doubtful(self, column: Column, texts: set[str]) -> None:
        source = self._source(column)
        if doubtful := frozenset(w for w in self._distinct(source) if w and tidy(w) in texts):
            among = f"list_contains({literal(doubtful)}, {source})"
            self._faults.find(
                Code.AMBIGUOUS,
                f"(SELECT * FROM {self._rows} WHERE {among} ORDER BY _row LIMIT 1)",
                lambda text: (
                    f"{column.name} '{text}' could have the day first or the month first, "
                    "and no other date in the file decides it.",
                    "Give --dates dmy or --dates mdy.",
                ),
                source,
            )

    def _convert_intervals(
        self, input_: Input, values: dict[str, str], types: Mapping[str, str]
    ) -> None:
        """Power over a numbered interval becomes energy in the hour that holds it."""
        layout = self._raw.header.layout
        if not (
            layout and layout.intervals and layout.intervals.length in self._raw.header.positions
        ):
            return
        lengths, hour = layout.intervals.minutes, input_.of_type("hour")[0]
        column = replace(
            input_.columns[hour],
            name=layout.intervals.length,
            type="choice",
            values=tuple(lengths),
            optional=False,
        )

        def hours(column: Column, text: str) -> Value:
            length = self._words.meaning(column, text)
            return Decimal(lengths[length]) / 60 if isinstance(length, str) else None

        share = self._coded(column, "DECIMAL(3,2)", hours)
        values[hour] = f"ceil({values[hour]} * {share})::{types[hour]}"
        energy = f"{values[input_.quantity]}::DECIMAL(30,8) * {share}"
        values[input_.quantity] = f"({energy})::{types[input_.quantity]}"


def default_sql(column: Column, types: Mapping[str, str]) -> str:
    return f"{literal(column.default or None)}::{types[column.name]}"


def _proven_order(readings: list[Readings]) -> str | None:
    dmy = sum(each.mdy is None and each.dmy is not None for each in readings)
    mdy = sum(each.dmy is None and each.mdy is not None for each in readings)
    return None if not (dmy or mdy) else "dmy" if dmy >= mdy else "mdy"
