"""A workspace that answers a query once, as the steps of a diff mostly ask the same."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from hashlib import sha256
from pathlib import Path
from typing import Any

from settle.core.workspace import Progress, Workspace, workspace

_KEPT_ROWS = 500_000


class RecallingWorkspace(Workspace):
    """Tables with the same content get the same name, so equal queries have equal text."""

    def __init__(self, folder: Path, progress: Progress | None) -> None:
        self._answers: dict[str, list[tuple[Any, ...]]] = {}
        self._tables: dict[str, str] = {}
        self._recalls = False
        super().__init__(folder, progress)

    @contextmanager
    def recalling(self) -> Iterator[None]:
        """For settling, which changes no table once it is made. Reading inputs may."""
        if sum(map(len, self._answers.values())) > _KEPT_ROWS:
            self._answers.clear()
        self._recalls = True
        try:
            yield
        finally:
            self._recalls = False

    def execute(self, sql: str) -> None:
        if not sql.startswith(("CREATE TABLE", "CREATE VIEW", "COPY (")):
            self._answers.clear()
        super().execute(sql)

    def rows(self, sql: str) -> list[tuple[Any, ...]]:
        if not (self._recalls and sql.startswith(("SELECT", "WITH"))):
            return super().rows(sql)
        if sql not in self._answers:
            self._answers[sql] = super().rows(sql)
        return list(self._answers[sql])

    def table(self, columns: Mapping[str, str], rows: Iterable[Sequence[object]]) -> str:
        if not self._recalls:
            return super().table(columns, rows)
        rows = list(rows)
        content = sha256(repr((dict(columns), rows)).encode()).hexdigest()
        if content not in self._tables:
            self._tables[content] = super().table(columns, rows)
        return self._tables[content]


@contextmanager
def recalling_workspace(progress: Progress | None = None) -> Iterator[RecallingWorkspace]:
    with workspace(progress, RecallingWorkspace) as space:
        assert isinstance(space, RecallingWorkspace)
        yield space
