"""Reading any declared input, from one file or several, into one checked table."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from settle import limits
from settle.dates.periods import hours_in
from settle.errors import Code, Location, Problem, SettleError, refusal, shorten
from settle.expressions.sql import identifier, literal
from settle.expressions.values import Value
from settle.inputs.columns import FileTyper, default_sql
from settle.inputs.delimited import load_delimited
from settle.inputs.faults import Faults, Origin
from settle.inputs.headers import Expected
from settle.inputs.raw import RawTable
from settle.inputs.reading import Reading
from settle.inputs.unpack import InputFile, Member
from settle.inputs.words import Words
from settle.rulebook.book import Book
from settle.rulebook.model.inputs import Column, Input, InputName
from settle.workspace import Workspace

Record = dict[str, Value]

_SQL_TYPES = {
    "date": "DATE",
    "time": "TIME",
    "moment": "TIMESTAMP",
    "hour": "DECIMAL(4,0)",
    "yes_no": "BOOLEAN",
}


@dataclass(frozen=True, slots=True)
class Table:
    """An input in DuckDB. `view` has `_file`, `_row` and every declared column.

    `stored` are the columns that some file had; the others are the same in every row.
    """

    view: str
    input: Input
    types: dict[str, str]
    stored: frozenset[str]
    origins: list[Origin]
    passed_over: int = 0


@dataclass(slots=True)
class Reader:
    """Reads the files of one command under one rulebook."""

    book: Book
    space: Workspace
    reading: Reading
    warnings: list[Problem] = field(default_factory=list)

    def read(
        self, name: InputName, files: Sequence[InputFile], participants: Collection[str] = ()
    ) -> Table:
        rules = self.book.rules
        if name not in rules.inputs:
            message = f"{rules.id} has no rules for {name}."
            raise refusal(
                Code.USAGE, message, f"Declare inputs.{name} in it, or leave out --{name}."
            )
        input_ = rules.inputs[name]
        expected = Expected(input_, rules.layouts.values() if name == "trades" else ())
        types = {c.name: self._sql_type(input_, c, participants) for c in input_.columns.values()}
        words, origins = Words(rules, participants), list[Origin]()
        faults = Faults(self.space, origins)
        selects, stored, passed_over = [], set[str](), 0
        for raw in (raw for file in files for raw in self._raw_tables(file, expected, faults)):
            typer = FileTyper(self.space, raw, len(origins), words, faults)
            origins.append(raw.origin)
            table = typer.typed(input_, types, self.reading, rules.currency)
            selects.append(_completed(table, input_, types, raw.header.positions))
            stored |= raw.header.positions.keys() & types.keys()
            passed_over += typer.passed_over
            self.warnings += [*raw.warnings, *raw.header.warnings, *typer.warnings]
        nothing = "(SELECT 0 AS _file, 0 AS _row LIMIT 0)"
        view = self.space.name(name)
        union = " UNION ALL ".join(selects) or _completed(nothing, input_, types, ())
        self.space.execute(f"CREATE VIEW {view} AS {union}")
        table_ = Table(view, input_, types, frozenset(stored), origins, passed_over)
        self._check_keys(table_, faults)
        if input_.date:
            self._check_days(table_, faults)
        faults.raise_if_any()
        return table_

    def records(self, table: Table, *order: str) -> list[tuple[tuple[int, int], Record]]:
        """A small input in Python, each record with its file and row, sorted by some columns."""
        names = list(table.input.columns)
        keys = ", ".join(map(identifier, [*order, "_file", "_row"]))
        rows = self.space.rows(f"SELECT * FROM {table.view} ORDER BY {keys}")
        return [(row[:2], dict(zip(names, row[2:], strict=True))) for row in rows]

    def places(
        self, table: Table, rows: Collection[tuple[int, int]]
    ) -> dict[tuple[int, int], Location]:
        places = {}
        for index, origin in enumerate(table.origins):
            if own := {row for file, row in rows if file == index}:
                for row, line in origin.lines(own).items():
                    places[index, row] = Location(origin.shown, line)
        return places

    def _sql_type(self, input_: Input, column: Column, participants: Collection[str]) -> str:
        if column.type == "number":
            # A quarter of an hour at 0.001 MW needs two more decimals.
            is_converted = column.name == input_.quantity and any(
                layout.intervals for layout in self.book.rules.layouts.values()
            )
            scale = column.decimals + 2 * is_converted
            return f"DECIMAL({limits.WHOLE_DIGITS + scale},{scale})"
        if values := participants if column.type == "participant" else column.values:
            return f"ENUM({', '.join(map(literal, sorted(set(values))))})"
        return _SQL_TYPES.get(column.type, "VARCHAR")

    def _raw_tables(
        self, file: InputFile, expected: Expected, faults: Faults
    ) -> Iterator[RawTable]:
        others: list[SettleError] = []
        for member in file.members:
            self.space.announce(f"Reading {member.shown}")
            try:
                raw = self._load(member, expected)
            except SettleError as error:
                # An archive may hold a note or a schema beside its tables.
                if member.archived and member.shown.lower().endswith(
                    (".txt", ".md", ".pdf", ".xsd")
                ):
                    others.append(error)
                    self.warnings.append(
                        Problem(
                            Code.READ_AS,
                            "This is not read as a table.",
                            "",
                            Location(member.shown),
                            True,
                        )
                    )
                else:
                    faults.add(error)
                continue
            if raw.faults:
                faults.add(raw.faults)
            yield raw
        if len(others) == len(file.members):
            empty = refusal(
                Code.UNREADABLE, "The archive is empty.", "Check it.", Location(file.name)
            )
            faults.add(others[0] if others else empty)

    def _load(self, member: Member, expected: Expected) -> RawTable:
        # The rarer readers are imported when needed, which keeps an ordinary run quick to start.
        match member.form:
            case "text":
                return load_delimited(member, expected, self.reading, self.space)
            case "workbook":
                from settle.inputs.workbook import load_workbook

                return load_workbook(member, expected, self.reading, self.space)
            case "parquet":
                from settle.inputs.parquet import load_parquet

                return load_parquet(member, expected, self.space)
            case "xml":
                from settle.inputs.xml_records import load_xml

                return load_xml(member, expected, self.space)

    def _check_keys(self, table: Table, faults: Faults) -> None:
        name, view = table.input.key, table.view
        key = identifier(name)
        # Hashes take little memory, and the exact search runs only if two of them are equal.
        if not name or not self.space.value(
            f"SELECT count(*) - count(DISTINCT hash({key})) FROM {view}"
        ):
            return
        firsts = (
            f"SELECT {key}, min((_file, _row)) AS _first FROM {view} GROUP BY 1 HAVING count(*) > 1"
        )
        faults.find(
            Code.DUPLICATE_ID,
            f"{view} JOIN ({firsts}) USING ({key}) WHERE (_file, _row) > _first",
            lambda value, first: (
                f"{name} '{shorten(value)}' is already used at "
                f"{table.origins[first[0]].place(first[1])}.",
                "Delete the repeated row, or give it an id of its own.",
            ),
            key,
            "_first",
        )

    def _check_days(self, table: Table, faults: Faults) -> None:
        name, years = table.input.date, self.book.schedule.calendar().years
        day = identifier(name)
        days = [d for (d,) in self.space.rows(f"SELECT DISTINCT {day} FROM {table.view}") if d]
        if any(each.year not in years for each in days):
            known = f"{years.start} to {years.stop - 1}"
            faults.find(
                Code.NO_SUCH_DAY,
                f"{table.view} WHERE year({day}) NOT BETWEEN {years.start} AND {years.stop - 1}",
                lambda value: (
                    f"{name} {value} is outside the years that the calendar knows, {known}.",
                    "Correct it, or widen first_year and last_year in the rulebook.",
                ),
                day,
            )
        for column in table.stored.intersection(table.input.of_type("hour")):
            lengths = [(each, Decimal(hours_in(each, self.book.rules.timezone))) for each in days]
            hours = self.space.table({name: "DATE", "_hours": "DECIMAL(4,0)"}, lengths)
            hour = identifier(column)
            faults.find(
                Code.BAD_VALUE,
                f"{table.view} JOIN {hours} USING ({day}) WHERE {hour} NOT BETWEEN 1 AND _hours",
                lambda value, on, length, column=column: (
                    f"{column} {value} is not an hour of {on}, which has {length}.",
                    f"Number that day's hours from 1 to {length}.",
                ),
                hour,
                day,
                "_hours",
            )


def _completed(table: str, input_: Input, types: dict[str, str], present: Collection[str]) -> str:
    columns = [
        identifier(name)
        if name in present
        else f"{default_sql(column, types)} AS {identifier(name)}"
        for name, column in input_.columns.items()
    ]
    return f"SELECT _file, _row, {', '.join(columns)} FROM {table}"
