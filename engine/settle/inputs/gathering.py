"""Typing the files of one input, so that many small ones cost about what one large one does."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from settle.core.errors import Problem, SettleError
from settle.core.sql import identifier
from settle.core.workspace import Workspace
from settle.inputs.columns import FileTyper, default_sql
from settle.inputs.delimited import Delimited
from settle.inputs.faults import Faults, Origin
from settle.inputs.intervals import numbered
from settle.inputs.joint import Numbered, joint_table
from settle.inputs.plain import PlainTyper
from settle.inputs.raw import RawTable, UnalikeError
from settle.inputs.words import Words
from settle.rulebook.model.inputs import Input

_NO_ROWS = "(SELECT 0 AS _file, 0 AS _row LIMIT 0)"


class GatheredRows:
    """The rows of an input's files. `stored` are the columns that some file has.

    Small files with the same header are typed together. If that finds anything to say, they are
    halved until the file that it concerns is alone, so each is read just as it would be by itself.
    """

    def __init__(
        self, space: Workspace, input_: Input, plain: PlainTyper, words: Words, currency: str
    ) -> None:
        self.origins: list[Origin] = []
        self.faults = Faults(space, self.origins)
        self.warnings: list[Problem] = []
        self.stored: set[str] = set()
        self._space = space
        self._input = input_
        self._plain = plain
        self._words = words
        self._currency = currency
        self._selects: list[str] = []
        self._waiting: dict[str, list[Numbered]] = defaultdict(list)
        self._small_files = ""

    def add(self, file: RawTable | Delimited, is_small: bool) -> None:
        """A file that `is_small` is one of several, and shares a table with the others."""
        index = len(self.origins)
        self.warnings += [*file.warnings, *file.header.warnings]
        self.origins.append(file.origin)
        if isinstance(file, Delimited) and is_small:
            self._waiting[file.header_line].append((index, file))
        else:
            self._add_alone(index, file, is_small)

    def finish(self) -> str:
        """SQL for all the rows, with `_file`, `_row` and every declared column."""
        for files in self._waiting.values():
            self._add_alike(files)
        return " UNION ALL ".join(self._selects) or self._completed(_NO_ROWS, {})

    def _add_alone(self, index: int, file: RawTable | Delimited, is_small: bool) -> None:
        try:
            raw = file.load(self._plain, self._space) if isinstance(file, Delimited) else file
        except SettleError as error:
            self.faults.add(error)
            return
        self.origins[index] = raw.origin
        if raw.faults:
            self.faults.add(raw.faults)
        table, rows, values = self._typed(raw, index, self.faults, self.warnings)
        self._keep(table, rows, values, is_small)

    def _add_alike(self, files: Sequence[Numbered]) -> None:
        if len(files) == 1:
            self._add_alone(*files[0], is_small=True)
        elif not self._add_together(files):
            self._add_alike(files[: len(files) // 2])
            self._add_alike(files[len(files) // 2 :])

    def _add_together(self, files: Sequence[Numbered]) -> bool:
        faults, warnings = Faults(self._space, self.origins), list[Problem]()
        raw = joint_table(self._space, files, self._plain)
        if raw is None:
            return False
        try:
            table, rows, values = self._typed(raw, 0, faults, warnings)
        except UnalikeError:
            self._drop(raw.table)
            return False
        if faults.count or warnings:
            self._drop(table)
            return False
        self._keep(table, rows, values, is_small=True)
        return True

    def _typed(
        self, raw: RawTable, index: int, faults: Faults, warnings: list[Problem]
    ) -> tuple[str, str, dict[str, str]]:
        """The typed table, its rows, and SQL for each column that they give."""
        types, reading = self._plain.types, self._plain.reading
        table, rows, present = raw.table, raw.rows(index), set(raw.header.columns)
        if not raw.is_typed:
            typer = FileTyper(self._space, raw, index, self._words, faults)
            table, present = typer.typed(self._input, types, reading, self._currency)
            rows = table
            warnings += typer.warnings
        values = {name: identifier(name) for name in types if name in present}
        return table, rows, values | numbered(self._input, rows, present, types, faults)

    def _keep(self, table: str, rows: str, values: Mapping[str, str], is_small: bool) -> None:
        self.stored.update(values)
        select = self._completed(rows, values)
        if not is_small:
            self._selects.append(select)
            return
        # However few its rows, a table takes some megabytes, and time in every query.
        if self._small_files:
            self._space.execute(f"INSERT INTO {self._small_files} {select}")
        else:
            self._small_files = self._space.name("typed")
            self._space.execute(f"CREATE TABLE {self._small_files} AS {select}")
            self._selects.append(f"SELECT * FROM {self._small_files}")
        self._drop(table)

    def _drop(self, table: str) -> None:
        self._space.execute(f"DROP TABLE {table}")

    def _completed(self, rows: str, values: Mapping[str, str]) -> str:
        columns = [
            f"{values.get(name) or default_sql(column, self._plain.types)} AS {identifier(name)}"
            for name, column in self._input.columns.items()
        ]
        return f"SELECT _file, _row, {', '.join(columns)} FROM {rows}"
