"""Reading any declared input, from one file or several, into one checked table."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field

from settle.core import limits
from settle.core.errors import Code, Location, Problem, SettleError, refusal
from settle.core.messages import say
from settle.core.sql import identifier, literal
from settle.core.workspace import Workspace
from settle.expressions.values import Value
from settle.inputs.delimited import Delimited, HeaderFinder
from settle.inputs.gathering import GatheredRows
from settle.inputs.headers import Expected, fold, length_column
from settle.inputs.plain import PlainTyper
from settle.inputs.raw import RawTable
from settle.inputs.reading import Reading
from settle.inputs.table import InputTable, check_days, check_keys, coarse_readings, key_sql
from settle.inputs.unpack import InputFile, Member
from settle.inputs.words import Words
from settle.rulebook.model.inputs import Column, FileRule, Input, InputName
from settle.rulebook.rulebook import Rulebook

Record = dict[str, Value]

_ENCLOSURES = (".txt", ".md", ".pdf", ".xsd")
_SMALL_BYTES = 4_000_000
_SQL_TYPES = {
    "date": "DATE",
    "time": "TIME",
    "moment": "TIMESTAMP",
    "hour": "DECIMAL(4,0)",
    "interval": "DECIMAL(4,0)",
    "minutes": "DECIMAL(4,0)",
    "yes_no": "BOOLEAN",
}


@dataclass(slots=True)
class Reader:
    """Reads the files of one command under one rulebook.

    `beside` are other rulebooks that read the same files, so that their columns are no surprise.
    `opened` are all of the command's files by role, of which only one need have the sheet named.
    """

    rulebook: Rulebook
    space: Workspace
    reading: Reading
    warnings: list[Problem] = field(default_factory=list)
    beside: Sequence[Rulebook] = ()
    opened: Collection[tuple[str, InputFile]] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.reading, Reading):
            message = say("reading is a {kind}, not a Reading.", kind=type(self.reading).__name__)
            raise refusal(Code.USAGE, message, say("Give, say, settle.Reading(decimal='comma')."))

    def read(
        self, name: InputName, files: Sequence[InputFile], participants: Collection[str] = ()
    ) -> InputTable:
        rules = self.rulebook.rules
        if name not in rules.inputs:
            message = say("{rulebook} has no rules for {name}.", rulebook=rules.id, name=name)
            raise refusal(
                Code.USAGE,
                message,
                say("Declare inputs.{name} in it, or leave out --{name}.", name=name),
            )
        return self.read_as(rules.inputs[name], files, participants)

    def read_as(
        self,
        input_: Input,
        files: Sequence[InputFile],
        participants: Collection[str] = (),
        if_repeated: str = "",
    ) -> InputTable:
        rules = self.rulebook.rules
        layouts = rules.layouts.values() if input_.name == "trades" else ()
        matches = self.reading.matches.get(input_.name)
        expected = Expected(input_, layouts, self._read_beside(input_.name), matches)
        types = {c.name: self._sql_type(input_, c, participants) for c in input_.columns.values()}
        plain = PlainTyper(types, participants, self.reading)
        gathering = GatheredRows(
            self.space, input_, plain, Words(rules, participants), rules.currency
        )
        faults, stored = gathering.faults, gathering.stored
        headers = HeaderFinder(expected, self.reading)
        are_several = sum(len(file.members) for file in files) > 1
        for file in files:
            for member, opened in self._opened(file, expected, headers, gathering):
                gathering.add(opened, are_several and member.path.stat().st_size < _SMALL_BYTES)
        view, union = self.space.name("input"), gathering.finish()
        self.warnings += gathering.warnings
        if input_.key and input_.key not in expected.columns:
            union = f"SELECT * REPLACE ({_joined_key(input_)} AS {input_.key}) FROM ({union})"
            stored.add(input_.key)
        self.space.execute(f"CREATE VIEW {view} AS {union}")
        typed = InputTable(view, input_, types, frozenset(stored), gathering.origins)
        if len(key_sql(input_)) == 1:
            remedy = say("Delete the repeated row, or give it an id of its own.")
        else:
            remedy = say("Delete the repeated row, or correct its key.")
        check_keys(self.space, typed, faults, if_repeated or remedy)
        if input_.date or (input_.day and (input_.is_keyed_by_time or input_.of_type("interval"))):
            check_days(self.rulebook, self.space, typed, faults)
        faults.raise_if_any()
        self.warnings += coarse_readings(self.space, typed)
        return typed

    def open_first(self, file: InputFile, expected: Expected) -> None:
        """Open a file's first table, for an `expected` that only wants to see its header."""
        tables = [each for each in file.members if not each.shown.lower().endswith(_ENCLOSURES)]
        for member in (tables or file.members)[:1]:
            self._open(member, expected, HeaderFinder(expected, self.reading))

    def records(self, table: InputTable, *order: str) -> list[tuple[tuple[int, int], Record]]:
        """A small input in Python, each record with its file and row, sorted by some columns."""
        names = list(table.input.columns)
        keys = ", ".join(map(identifier, [*order, "_file", "_row"]))
        columns = ", ".join(map(identifier, ["_file", "_row", *names]))
        rows = self.space.rows(f"SELECT {columns} FROM {table.view} ORDER BY {keys}")
        return [(row[:2], dict(zip(names, row[2:], strict=True))) for row in rows]

    def places(
        self, table: InputTable, rows: Collection[tuple[int, int]]
    ) -> dict[tuple[int, int], Location]:
        places = {}
        for index, origin in enumerate(table.origins):
            if own := {row for file, row in rows if file == index}:
                for row, line in origin.lines(own).items():
                    places[index, row] = Location(origin.shown, line)
        return places

    def _read_beside(self, name: str) -> set[str]:
        rules: list[FileRule] = []
        for rulebook in self.beside:
            declared = [*rulebook.rules.inputs.values(), *rulebook.rules.lookups.values()]
            rules += [rule for rule in declared if rule.name == name]
        return {fold(n) for rule in rules for c in rule.columns.values() for n in (c.name, *c.also)}

    def _sql_type(self, input_: Input, column: Column, participants: Collection[str]) -> str:
        if column.type == "number":
            # A quarter of an hour at 0.001 MW needs two more decimals.
            layouts = self.rulebook.rules.layouts.values() if column.name == input_.quantity else ()
            powers = [each.intervals.decimals for each in layouts if each.intervals]
            energies = [(column.decimals if each is None else each) + 2 for each in powers]
            scale = max([column.decimals, *energies])
            return f"DECIMAL({limits.WHOLE_DIGITS + scale},{scale})"
        if values := participants if column.type == "participant" else column.values:
            return f"ENUM({', '.join(map(literal, sorted(set(values))))})"
        return _SQL_TYPES.get(column.type, "VARCHAR")

    def _opened(
        self, file: InputFile, expected: Expected, headers: HeaderFinder, gathering: GatheredRows
    ) -> Iterator[tuple[Member, RawTable | Delimited]]:
        faults, others = gathering.faults, list[SettleError]()
        for member in file.members:
            self.space.announce(say("Reading {file}", file=member.shown))
            try:
                opened = self._open(member, expected, headers)
            except SettleError as error:
                # An archive may hold a note or a schema beside its tables.
                if member.archived and member.shown.lower().endswith(_ENCLOSURES):
                    at = Location(member.shown)
                    others.append(error)
                    gathering.warnings.append(
                        Problem(
                            Code.READ_AS, say("This is not read as a table."), "", at, warning=True
                        )
                    )
                else:
                    faults.add(error)
                continue
            yield member, opened
        if len(others) == len(file.members):
            empty = refusal(
                Code.UNREADABLE, say("The archive is empty."), say("Check it."), Location(file.name)
            )
            faults.add(others[0] if others else empty)

    def _open(
        self, member: Member, expected: Expected, headers: HeaderFinder
    ) -> RawTable | Delimited:
        # The rarer readers are imported when needed, which keeps an ordinary run quick to start.
        match member.form:
            case "text":
                return headers.open(member)
            case "workbook":
                from settle.inputs.workbooks.table import load_workbook

                others = [
                    each
                    for role, file in self.opened
                    for each in file.members
                    if role != expected.input.name and each.form == "workbook"
                ]
                return load_workbook(member, expected, self.reading, others, self.space)
            case "parquet":
                from settle.inputs.parquet import load_parquet

                return load_parquet(member, expected, self.rulebook.rules.timezone, self.space)
            case "xml":
                from settle.inputs.xml_records import load_xml

                return load_xml(member, expected, self.space)


def _joined_key(input_: Input) -> str:
    """The parts of a key as one id, such as M1/2030-01-31/7. A length that varies comes last."""
    parts = key_sql(input_)
    if input_.is_keyed_by_time and not length_column(input_):
        parts.pop()
    texts = (f"coalesce({part}::VARCHAR, '')" for part in parts)
    return f"concat_ws('/', {', '.join(texts)})"
