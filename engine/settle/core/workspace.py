"""A DuckDB database and a scratch folder that last for one command."""

import csv
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from decimal import Decimal
from itertools import count
from pathlib import Path
from typing import Any

import duckdb

from settle.core import limits
from settle.core.errors import Code, SettleError, refusal
from settle.core.messages import joined, say
from settle.core.scratch import temporary_folder
from settle.core.sql import identifier, literal

Progress = Callable[[str], None]

# Past this DuckDB spills to the scratch folder, which keeps the process within 2 GB.
_MEMORY = "1100MB"
# When it sorts wide lines, each thread needs some 200 MB of that, which cannot be spilled.
_MOST_THREADS = 4
_REPORTS_A_SECOND = 2


class Workspace:
    """The database and the working files of one command, and its way to announce progress."""

    def __init__(self, folder: Path, progress: Progress | None) -> None:
        self.announce: Progress = progress or (lambda _: None)
        self._folder = folder
        self._numbers = count()
        self._connection = duckdb.connect(
            config={
                "memory_limit": _MEMORY,
                "temp_directory": str(folder / "spill"),
                "autoinstall_known_extensions": False,
                "autoload_known_extensions": False,
            }
        )
        self.execute("SET enable_progress_bar = false")
        if self.value("SELECT current_setting('threads')") > _MOST_THREADS:
            self.execute(f"SET threads = {_MOST_THREADS}")
        self._aside = self._connection.cursor().execute("SET enable_progress_bar = false")
        self._helper = ThreadPoolExecutor(1)

    def close(self) -> None:
        self._aside.interrupt()
        self._helper.shutdown(cancel_futures=True)
        self._connection.close()

    def name(self, stem: str) -> str:
        return f"{stem}_{next(self._numbers)}"

    def file(self, suffix: str = "") -> Path:
        return self._folder / (self.name("file") + suffix)

    def execute(self, sql: str) -> None:
        self._connection.execute(sql)

    def execute_long(self, sql: str, doing: str) -> None:
        """Announce how far a statement has come, if it takes long enough for anyone to wonder."""
        self.execute("SET enable_progress_bar = true; SET enable_progress_bar_print = false")
        with ThreadPoolExecutor(1) as pool:
            work, said = pool.submit(self.execute, sql), 0
            try:
                while wait([work], timeout=1 / _REPORTS_A_SECOND).not_done:
                    if (percent := int(self._connection.query_progress())) > said:
                        said = percent
                        self.announce(joined(": ", [doing, f"{percent}%"]))
            except BaseException:
                self._connection.interrupt()
                raise
        work.result()

    def execute_together(self, statements: Iterable[str]) -> None:
        """For statements that are each too small to use a second core."""

        def execute(sql: str) -> None:
            with self._connection.cursor() as cursor:
                cursor.execute(sql)

        with ThreadPoolExecutor(2) as threads:
            list(threads.map(execute, statements))

    def parquet_meanwhile(self, query: str) -> Future[Path]:
        """Start writing a query's rows to a file, on the core that Python leaves idle."""
        path = self.file(".parquet")

        def write() -> Path:
            self._aside.execute(f"COPY ({query}) TO {literal(str(path))} (FORMAT parquet)")
            return path

        return self._helper.submit(write)

    def rows(self, sql: str) -> list[tuple[Any, ...]]:
        return self._connection.execute(sql).fetchall()

    def value(self, sql: str) -> Any:
        return self.rows(sql)[0][0]

    @contextmanager
    def stream(self, sql: str) -> Iterator[Callable[[int], list[tuple[Any, ...]]]]:
        """A function that gives the next so many rows of a query."""
        with self._connection.cursor() as cursor:
            yield cursor.execute(sql).fetchmany

    def table(self, columns: Mapping[str, str], rows: Iterable[Sequence[object]]) -> str:
        """Put answers decided in Python where SQL can join them. Returns the table's name."""
        path, name = self.file(".csv"), self.name("answers")
        with path.open("w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file, quoting=csv.QUOTE_ALL)
            writer.writerow(columns)
            writer.writerows(
                [f"{v:f}" if isinstance(v, Decimal) else v for v in row] for row in rows
            )
        typed = ", ".join(
            f"c{index}::{kind} AS {identifier(column)}"
            for index, (column, kind) in enumerate(columns.items())
        )
        self.execute(f"CREATE TABLE {name} AS SELECT {typed} FROM {csv_source(path, len(columns))}")
        return name


def csv_source(path: Path, width: int, delimiter: str = ",") -> str:
    """A UTF-8 file as text columns c0, c1 and so on. Nothing is left to DuckDB's sniffer."""
    columns = ", ".join(f"c{index}: 'VARCHAR'" for index in range(width))
    return (
        f"read_csv({literal(str(path))}, columns = {{{columns}}}, delim = {literal(delimiter)}, "
        "header = true, auto_detect = false, quote = '\"', escape = '\"', compression = 'none', "
        f"max_line_size = {limits.ROW_BYTES}, hive_partitioning = false)"
    )


@contextmanager
def workspace(
    progress: Progress | None = None, kind: type[Workspace] = Workspace
) -> Iterator[Workspace]:
    try:
        with temporary_folder() as folder:
            space = kind(folder, progress)
            try:
                yield space
            finally:
                space.close()
    except (OSError, MemoryError, duckdb.IOException, duckdb.OutOfMemoryException) as error:
        raise _lack_of_room(error) from error


def _lack_of_room(error: Exception) -> SettleError:
    # DuckDB also calls it a lack of memory when the folder that it spills to is full.
    is_disk = isinstance(error, OSError | duckdb.IOException) or "max_temp_directory" in str(error)
    if is_disk:
        return refusal(
            Code.CANNOT_WRITE,
            say("Working files cannot be written: {cause}.", cause=str(error).splitlines()[0]),
            say("Free some space in the temporary folder, or point TEMP or TMPDIR at another."),
        )
    return refusal(
        Code.OUT_OF_MEMORY,
        say("There is not enough memory for this much at once."),
        say("Close other programs, or give fewer periods in one run, with a ledger to join them."),
    )
