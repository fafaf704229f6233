"""The SQLite file. A run is one transaction, and holds the write lock from start to end."""

import json
import sqlite3
import zlib
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from datetime import date
from pathlib import Path

from settle.core.errors import Code, Location, SettleError, refusal
from settle.ledger.codec import (
    document_from_json,
    document_to_json,
    period_from_json,
    period_to_json,
)
from settle.rulebook.dates.periods import Period
from settle.settlement.documents.document import TracedDocument

FORMAT = 1
_APPLICATION_ID = int.from_bytes(b"STTL")
_PATIENCE_SECONDS = 600

_SCHEMA = (
    """CREATE TABLE documents (
        book TEXT NOT NULL, id TEXT NOT NULL, year INTEGER, sequence INTEGER,
        run TEXT NOT NULL, body TEXT NOT NULL, xml BLOB,
        UNIQUE (book, id), UNIQUE (year, sequence))""",
    """CREATE TRIGGER documents_never_change BEFORE UPDATE ON documents
        BEGIN SELECT RAISE(ABORT, 'an issued document never changes'); END""",
    """CREATE TRIGGER documents_never_go BEFORE DELETE ON documents
        BEGIN SELECT RAISE(ABORT, 'an issued document is never deleted'); END""",
    """CREATE TABLE trades (
        book TEXT NOT NULL, day TEXT NOT NULL, run TEXT NOT NULL, parquet BLOB NOT NULL,
        PRIMARY KEY (book, day))""",
    "CREATE TABLE open_periods (book TEXT NOT NULL, period TEXT NOT NULL)",
    """CREATE TABLE runs (
        run TEXT PRIMARY KEY, book TEXT NOT NULL, as_of TEXT, used_sample INTEGER NOT NULL)""",
    f"PRAGMA application_id = {_APPLICATION_ID}",
    f"PRAGMA user_version = {FORMAT}",
)


class Ledger:
    """One book of a ledger, as one run sees it. `run` is a digest of that run's inputs."""

    def __init__(self, connection: sqlite3.Connection, path: Path, book: str, run: str) -> None:
        self.run = run
        self._connection = connection
        self._path = path
        self._book = book

    def refusal(self, message: str, remedy: str) -> SettleError:
        return refusal(Code.LEDGER, message, remedy, Location(str(self._path)))

    def begin(self, used_sample: bool) -> None:
        execute = self._connection.execute
        execute("BEGIN IMMEDIATE")
        (application,) = execute("PRAGMA application_id").fetchone()
        (version,) = execute("PRAGMA user_version").fetchone()
        if not application and not execute("SELECT 1 FROM sqlite_master").fetchone():
            for statement in _SCHEMA:
                execute(statement)
        elif application != _APPLICATION_ID:
            raise self.refusal("This database is not a settle ledger.", "Name another file.")
        elif version != FORMAT:
            message = f"This release reads ledgers of format {FORMAT}, not {version}."
            raise self.refusal(message, "Upgrade settle.")
        if used_sample and execute("SELECT 1 FROM runs WHERE NOT used_sample").fetchone():
            message = "The sample would use up invoice numbers in a ledger of real trades."
            raise self.refusal(message, "Give --trades, or try the sample with a new ledger.")

    def record_run(self, used_sample: bool, as_of: date | None) -> None:
        row = (self.run, self._book, as_of and str(as_of), used_sample)
        self._connection.execute("INSERT OR IGNORE INTO runs VALUES (?, ?, ?, ?)", row)

    def latest_as_of(self) -> date | None:
        (day,) = self._select("max(as_of)", "runs").fetchone()
        return date.fromisoformat(day) if day else None

    def commit(self) -> None:
        self._connection.execute("COMMIT")

    def documents(self) -> list[tuple[TracedDocument, str]]:
        """Every issued document, oldest first, with the run that issued it."""
        rows = self._select("body, run", "documents", "ORDER BY rowid")
        return [(document_from_json(body), run) for body, run in rows]

    def last_numbers(self) -> dict[int, int]:
        """Numbers run through all books, as the operator has one register of invoices."""
        query = "SELECT year, max(sequence) FROM documents WHERE year GROUP BY year"
        return dict(self._connection.execute(query))

    def record(self, document: TracedDocument, xml: bytes | None) -> None:
        year, sequence = map(int, document.number.split("-")) if document.number else (None, None)
        packed = None if xml is None else zlib.compress(xml, 1)
        self._connection.execute(
            "INSERT INTO documents VALUES (?, ?, ?, ?, ?, ?, ?)",
            (self._book, document.id, year, sequence, self.run, document_to_json(document), packed),
        )

    def xml(self, document: str) -> bytes | None:
        (packed,) = self._select("xml", "documents", "AND id = ?", document).fetchone()
        return None if packed is None else zlib.decompress(packed)

    def trade_days(self) -> dict[date, str]:
        """The days for which trades are kept, and the run that brought each."""
        return {date.fromisoformat(day): run for day, run in self._select("day, run", "trades")}

    def trades_of(self, day: date) -> bytes:
        parquet: bytes = self._select("parquet", "trades", "AND day = ?", str(day)).fetchone()[0]
        return parquet

    def replace_trades(self, old: Iterable[date], new: Iterable[tuple[date, bytes]]) -> None:
        execute = self._connection.executemany
        execute(
            "DELETE FROM trades WHERE book = ? AND day = ?", [(self._book, str(d)) for d in old]
        )
        rows = ((self._book, str(day), self.run, parquet) for day, parquet in new)
        execute("INSERT INTO trades VALUES (?, ?, ?, ?)", rows)

    def open_periods(self) -> set[Period]:
        return {
            period_from_json(json.loads(text)) for (text,) in self._select("period", "open_periods")
        }

    def keep_open(self, periods: Iterable[Period]) -> None:
        self._connection.execute("DELETE FROM open_periods WHERE book = ?", (self._book,))
        rows = [(self._book, json.dumps(period_to_json(period))) for period in sorted(periods)]
        self._connection.executemany("INSERT INTO open_periods VALUES (?, ?)", rows)

    def _select(self, columns: str, table: str, more: str = "", *values: str) -> sqlite3.Cursor:
        query = f"SELECT {columns} FROM {table} WHERE book = ? {more}"
        return self._connection.execute(query, (self._book, *values))


@contextmanager
def open_ledger(path: Path, book: str, run: str, used_sample: bool) -> Iterator[Ledger]:
    """Wait for any other run to finish. Whatever is not committed inside is undone."""
    try:
        connection = sqlite3.connect(
            path.absolute(), timeout=_PATIENCE_SECONDS, isolation_level=None
        )
        with closing(connection):
            ledger = Ledger(connection, path, book, run)
            ledger.begin(used_sample)
            yield ledger
    except sqlite3.Error as error:
        raise refusal(
            Code.LEDGER,
            f"The ledger cannot be used: {error}. Nothing has been issued.",
            "Check that it is a ledger in a folder that exists, with room to grow.",
            Location(str(path)),
        ) from error
