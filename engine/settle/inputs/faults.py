"""Faults in rows: all are counted, and the first are listed with file, line and value."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from settle.core import limits
from settle.core.errors import Code, Location, Problem, SettleError
from settle.core.workspace import Workspace

Describe = Callable[..., tuple[str, str]]


@dataclass(frozen=True, slots=True)
class Origin:
    """A file of rows. Lines are worked out only for the rows that need one."""

    shown: str
    lines: Callable[[Collection[int]], dict[int, int]]

    @property
    def name(self) -> str:
        """The file itself. `shown` also says so where places count rows, not lines."""
        return self.shown.removesuffix(" row")

    def place(self, row: int) -> Location:
        return Location(self.shown, self.lines([row]).get(row, 0))


class Faults:
    """The faults of one input: all are counted, and the first are described."""

    def __init__(self, space: Workspace, origins: list[Origin]) -> None:
        self._space = space
        self._origins = origins
        self._whole: list[Problem] = []
        self._rows: list[tuple[int, int, Code, str, str]] = []
        self.count = 0

    def add(self, error: SettleError) -> None:
        self._whole += error.problems
        self.count += error.count

    def any(self, rows: str) -> bool:
        return bool(self._space.rows(f"SELECT 1 FROM {rows} LIMIT 1"))

    def find(self, code: Code, rows: str, describe: Describe, *values: str) -> None:
        """Record each row of a query that has `_file` and `_row`.

        `describe` is given the SQL `values`, and returns the cause and the remedy.
        """
        shown = ", ".join(["_file", "_row", *values])
        if count := self._space.value(f"SELECT count(*) FROM {rows}"):
            self.count += count
            first = f"SELECT {shown} FROM {rows} ORDER BY _file, _row LIMIT {limits.FAULTS_SHOWN}"
            for file, row, *found in self._space.rows(first):
                self._rows.append((file, row, code, *describe(*found)))

    def raise_if_any(self) -> None:
        if not self.count:
            return
        first = sorted(self._rows, key=lambda fault: fault[:2])[: limits.FAULTS_SHOWN]
        problems = list(self._whole)
        for index, origin in enumerate(self._origins):
            own = [fault for fault in first if fault[0] == index]
            lines = origin.lines([fault[1] for fault in own]) if own else {}
            problems += [
                Problem(code, message, remedy, Location(origin.shown, lines.get(row, 0)))
                for _, row, code, message, remedy in own
            ]
        raise SettleError(*problems[: limits.FAULTS_SHOWN], count=self.count)
