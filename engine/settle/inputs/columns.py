"""Typing one file's rows, column by column, inside DuckDB."""

import re
from collections.abc import Callable, Mapping
from datetime import datetime
from decimal import Decimal

from settle.core import limits
from settle.core.errors import Code, shorten
from settle.core.messages import joined, say
from settle.core.sql import identifier, literal
from settle.core.workspace import Workspace
from settle.expressions.values import Value
from settle.inputs.dates import Readings, has_time, maybe_swapped, proven_order
from settle.inputs.faults import Describe, Faults
from settle.inputs.headers import ELAPSED, LENGTH, NUMBER
from settle.inputs.numbers import Numbers
from settle.inputs.plain import PLAIN_MOMENT, PLAIN_TEXT
from settle.inputs.raw import SPACE, RawTable, UnalikeError
from settle.inputs.reading import Reading
from settle.inputs.rows import Rows
from settle.inputs.words import FORMULA_GUARD, NO_BREAK_SPACE, Words, tidy
from settle.rulebook.model.inputs import Column, Input

_FREE_TEXT = ("text", "vat_number")
# What an export or a paste leaves of a failed formula, in English and in some other languages.
_ERROR = literal(r"#(N/[ADB]|NV|DIV/0!|[A-Z]{3,12}[!?]|#{2,})")


def _either_order(column: str, text: str) -> tuple[str, str]:
    message = say(
        "{column} '{text}' could have the day first or the month first, and no other date in "
        "the file decides it.",
        column=column,
        text=text,
    )
    return message, say("Give --dates dmy or --dates mdy.")


def _swapped(column: str, text: str) -> tuple[str, str]:
    message = say(
        "{column} '{text}' may have its day and month swapped: only days up to the 12th are "
        "stored as dates, and the later ones as text, as when a spreadsheet opens "
        "another country's file.",
        column=column,
        text=text,
    )
    remedy = say(
        "Give the file that it was made from. If the dates are right, store them all as dates."
    )
    return message, remedy


class FileTyper:
    """Makes a typed table of a raw one, and records the values that cannot be typed."""

    def __init__(
        self, space: Workspace, raw: RawTable, index: int, words: Words, faults: Faults
    ) -> None:
        self._space = space
        self._raw = raw
        self._words = words
        self._faults = faults
        self._joins: list[str] = []
        self._texts: dict[str, list[str | None]] = {}
        self._sources = {
            raw.header.columns[name].name: f"c{position}"
            for name, position in raw.header.positions.items()
        }
        rows = Rows(space, raw, index, words, faults)
        self._rows, self._text_tables = rows.sql, rows.tables
        self.warnings = rows.warnings

    def typed(
        self, input_: Input, types: Mapping[str, str], reading: Reading, currency: str
    ) -> tuple[str, set[str]]:
        """A table with `_file`, `_row` and the columns that the file gives, and their names."""
        self._translate()
        header = self._raw.header
        columns = [column for name, column in header.columns.items() if name in types]
        numbers = Numbers(self._space, self._rows, self._raw, reading, currency)
        values = numbers.typed([c for c in columns if c.type == "number"], self._faults)
        self.warnings += numbers.warnings
        values |= {c.name: self._source(c) for c in columns if self._is_iso_moments(c)}
        dated = [c for c in columns if c.type in ("date", "moment") and c.name not in values]
        values |= self._dates(dated, types, reading, bool(input_.timing))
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
        values |= self._layout_intervals()
        table = self._space.name("typed")
        selected = ", ".join(f"{sql} AS {identifier(name)}" for name, sql in values.items())
        rows = f"{self._rows} {' '.join(self._joins)}"
        self._space.execute_long(
            f"CREATE TABLE {table} AS SELECT _file, _row, {selected} FROM {rows}",
            say("Checking {file}", file=self._raw.origin.shown),
        )
        for text_table in self._text_tables:
            self._space.execute(f"DROP TABLE {text_table}")
        return table, set(values)

    def _source(self, column: Column) -> str:
        return self._sources[column.name]

    def _distinct(self, source: str) -> list[str | None]:
        query = f"SELECT DISTINCT {source} FROM {self._rows}"
        if query not in self._texts:
            self._texts[query] = [text for (text,) in self._space.rows(query)]
        return self._texts[query]

    def _count(self, condition: str) -> int:
        count: int = self._space.value(f"SELECT count(*) FROM {self._rows} WHERE {condition}")
        return count

    def _translate(self) -> None:
        layout = self._raw.header.layout
        for name, meanings in layout.translate.items() if layout else ():
            if source := self._sources.get(name):
                cases = " ".join(
                    f"WHEN regexp_full_match(trim({source}), {_wildcard(pattern)}, 'i') "
                    f"THEN {literal(meant or None)}"
                    for pattern, meant in meanings.items()
                )
                self._sources[name] = own = self._space.name("translated")
                value = f"CASE WHEN false THEN NULL {cases} ELSE {source} END"
                self._rows = f"(SELECT *, {value} AS {own} FROM {self._rows})"

    def _text(self, column: Column) -> str:
        source = self._source(column)
        is_plain = f"regexp_full_match({source}, {literal(PLAIN_TEXT)})"
        is_plain += f" AND strlen({source}) <= {limits.FIELD_LENGTH}"
        if not self._count(f"NOT coalesce({is_plain}, {not column.required})"):
            return source
        text = f"regexp_replace({source}, '^{SPACE}+|{SPACE}+$', '', 'g')"
        text = f"replace({text}, {literal(NO_BREAK_SPACE)}, ' ')"
        text = f"nullif(nfc_normalize(regexp_replace({text}, {literal(FORMULA_GUARD)}, '\\1')), '')"
        limit = limits.FIELD_LENGTH
        tests = {
            f"length({source}) > {limit}": (
                Code.LIMIT,
                say("is longer than {limit} characters", limit=limit),
            ),
            rf"regexp_matches({text}, '[\x00-\x08\x0b\x0c\x0e-\x1f\x{{fffe}}\x{{ffff}}]')": (
                Code.BAD_VALUE,
                say("holds a control character"),
            ),
            f"regexp_full_match({text}, {_ERROR})": (
                Code.BAD_VALUE,
                say("is a spreadsheet's error"),
            ),
            f"{text} IS NULL AND {column.required}": (Code.BAD_VALUE, say("is empty")),
        }
        for test, (code, fault) in tests.items():

            def describe(value: str | None, fault: str = fault) -> tuple[str, str]:
                quoted = f" '{shorten(value)}'" if value else ""
                message = joined("", [column.name + quoted, " ", fault, "."])
                return message, say("Correct it, or delete the row.")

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
            filled = f"NOT regexp_full_match(coalesce({source}, ''), '{SPACE}*')"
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
        is_iso = f"regexp_full_match({source}, {literal(PLAIN_MOMENT)})"
        is_sound = f"{is_iso} AND TRY_CAST({source} AS TIMESTAMP) IS NOT NULL"
        return column.type == "moment" and not self._count(f"NOT coalesce({is_sound}, false)")

    def _dates(
        self, columns: list[Column], types: Mapping[str, str], reading: Reading, is_timed: bool
    ) -> dict[str, str]:
        readings = {
            column.name: {
                text: self._words.dates.stamps(text)
                if column.timestamp
                else self._words.dates.readings(text, with_time=column.type == "moment")
                for text in map(tidy, self._distinct(self._source(column)))
            }
            for column in columns
        }
        in_file = proven_order(each for column in readings.values() for each in column.values())
        typed: dict[str, str] = {}
        for column in columns:
            own = readings[column.name]
            order = proven_order(own.values()) or reading.dates or in_file
            if self._raw.is_joint:
                self._require_own_proof(column, own, order, reading)
            if not order:
                doubtful = {text for text, each in own.items() if each.dmy != each.mdy}
                self._refuse_first(column, doubtful, _either_order)
            if self._raw.stores_dates:
                self._refuse_first(column, maybe_swapped(own), _swapped)
            if column.timestamp and any(map(has_time, own)):
                stamps = {text: getattr(each, order or "dmy") for text, each in own.items()}
                typed |= self._stamped(column, stamps, is_timed)
                continue

            def meaning(column: Column, text: str, order: str = order or "dmy") -> Value:
                moment: datetime | None = getattr(readings[column.name][text], order)
                return moment.date() if moment and column.type == "date" else moment

            typed[column.name] = self._coded(column, types[column.name], meaning)
        return typed

    def _require_own_proof(
        self, column: Column, readings: Mapping[str, Readings], order: str | None, reading: Reading
    ) -> None:
        """No file's way of writing dates may be taken from another file."""
        is_stamped = column.timestamp and any(map(has_time, readings))
        if not is_stamped and all(each.dmy == each.mdy for each in readings.values()):
            return
        for (written,) in self._space.rows(
            f"SELECT list(DISTINCT {self._source(column)}) FROM {self._rows} GROUP BY _file"
        ):
            own = {text: readings[text] for text in map(tidy, written)}
            is_doubtful = any(each.dmy != each.mdy for each in own.values())
            if is_doubtful and (proven_order(own.values()) or reading.dates) != order:
                raise UnalikeError
            if is_stamped and not any(map(has_time, own)):
                raise UnalikeError

    def _stamped(
        self, column: Column, stamps: Mapping[str, datetime | None], is_timed: bool
    ) -> dict[str, str]:
        """The day of each timestamp and, if the rows have intervals, the time since it began."""
        is_end, source = column.timestamp == "end", self._source(column)
        places = {t: self._words.dates.placed(s, is_end) for t, s in stamps.items() if s}
        rows = [
            (written, len(found), *(found[0] if found else (None, None)))
            for written in self._distinct(source)
            if (found := places.get(tidy(written))) is not None
        ]
        kinds = {"written": "VARCHAR", "_instants": "INT", "_day": "DATE", "_seconds": "INT"}
        answers = self._space.table(kinds, rows)
        join = f"LEFT JOIN {answers} ON {source} = {answers}.written"
        self._joins.append(join)

        def describe(written: str | None, instants: int | None) -> tuple[str, str]:
            if instants is None:
                return self._words.complaint(column, tidy(written))
            if instants:
                message = say(
                    "{column} '{written}' comes twice, as the clocks go back.",
                    column=column.name,
                    written=written,
                )
            else:
                message = say(
                    "{column} '{written}' is skipped by the clocks.",
                    column=column.name,
                    written=written,
                )
            remedy = say("Write that day's times with their offset from UTC, like 02:30+01:00.")
            return message, remedy

        unknown = f"_instants IS NULL AND ({column.required} OR trim({source}) <> '')"
        wrong = f"({unknown}) OR _instants = 0 OR ({is_timed} AND _instants > 1)"
        where = f"{self._rows} {join} WHERE {wrong}"
        self._faults.find(Code.BAD_VALUE, where, describe, source, "_instants")
        sound = f"if({answers}._instants = 1 OR {not is_timed}, {answers}.{{}}, NULL)"
        return {column.name: sound.format("_day"), ELAPSED: sound.format("_seconds")}

    def _refuse_first(self, column: Column, texts: set[str], doubt: Describe) -> None:
        source = self._source(column)
        if doubtful := frozenset(w for w in self._distinct(source) if w and tidy(w) in texts):
            among = f"list_contains({literal(doubtful)}, {source})"
            self._faults.find(
                Code.AMBIGUOUS,
                f"(SELECT * FROM {self._rows} WHERE {among} ORDER BY _row LIMIT 1)",
                lambda text: doubt(column.name, text),
                source,
            )

    def _layout_intervals(self) -> dict[str, str]:
        header = self._raw.header
        if not (header.layout and header.layout.intervals and NUMBER in header.columns):
            return {}
        lengths = header.layout.intervals.minutes

        def minutes(column: Column, text: str) -> Value:
            length = self._words.meaning(column, text)
            return Decimal(lengths[length]) if isinstance(length, str) else None

        return {
            NUMBER: self._coded(header.columns[NUMBER], "INT", self._words.meaning),
            LENGTH: self._coded(header.columns[LENGTH], "INT", minutes),
        }


def _wildcard(pattern: str) -> str:
    return literal(".*".join(re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", p) for p in pattern.split("*")))


def default_sql(column: Column, types: Mapping[str, str]) -> str:
    return f"{literal(column.default or None)}::{types[column.name]}"
