"""The SQLite file. A run is one transaction, and holds the write lock from start to end."""

import sqlite3
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

from settle.core.errors import Code, Location, Problem, SettleError, refusal
from settle.core.messages import joined, say
from settle.ledger.schema import APPLICATION_ID, FORMAT, STEPS

# SQLite cannot be interrupted while it waits, so it waits in short spells.
_SPELL_MILLISECONDS = 200
_SPELLS = 3000
# A file of this many bytes is read through in a moment, so every run checks all of it.
_CHECKED_WHOLE = 32_000_000


class Ledger:
    """One book of a ledger, as one run sees it. `run` is a digest of that run's inputs."""

    def __init__(self, connection: sqlite3.Connection, path: Path, book: str, run: str) -> None:
        self.run = run
        self.book = book
        self.path = path
        self.warnings: list[Problem] = []
        self.is_committed = False
        self.is_only_read = False
        # Whether the file was there with nothing in it.
        self.was_empty = False
        self.format = FORMAT
        self._older_copy: tuple[Path, Path] | None = None
        # The format that the file had, until `upgrade.py` has converted what is in it.
        self.upgraded_from = FORMAT
        self.announce: Callable[[str], None] = lambda _: None
        self._connection = connection

    def refusal(self, message: str, remedy: str) -> SettleError:
        return refusal(Code.LEDGER, message, remedy, Location(str(self.path)))

    def rows(self, query: str, *values: object) -> list[Any]:
        """In a query, `:book` and `:run` are this run's, and `:1`, `:2`... are `values`."""
        named = {str(number): value for number, value in enumerate(values, 1)}
        return self._connection.execute(
            query, {"book": self.book, "run": self.run, **named}
        ).fetchall()

    def value(self, query: str, *values: object) -> Any:
        return next(iter(self.rows(query, *values)), [None])[0]

    def insert(
        self, table: str, rows: Iterable[Sequence[object]], on_conflict: str = "ABORT"
    ) -> None:
        width = len(self._connection.execute(f"SELECT * FROM {table} LIMIT 0").description)
        query = f"INSERT OR {on_conflict} INTO {table} VALUES ({', '.join('?' * width)})"
        self._connection.executemany(query, rows)

    def begin(self, keeps_copy: bool) -> None:
        self.patiently("BEGIN IMMEDIATE")
        self.format = self.upgraded_from = version = self._version()
        self.refuse_damage()
        if 0 < version < FORMAT and keeps_copy:
            self._keep_copy(version)
        for statement in (statement for step in STEPS[version:] for statement in step):
            self._connection.execute(statement)
        if version < FORMAT:
            self._connection.execute(f"PRAGMA user_version = {FORMAT}")

    def hold_still(self) -> None:
        """From here on no other run can change what is read. What a killed one left is undone."""
        self.is_only_read = True
        self._connection.execute("BEGIN")
        self.patiently("SELECT 1 FROM sqlite_master")
        self.format = self.upgraded_from = self._version()

    def begin_reading(self) -> None:
        self.refuse_damage()
        version = self.format
        if version < 2:
            message = say("This ledger is empty.")
            if version:
                message = say(
                    "This ledger is of format {version}, which kept no payments.", version=version
                )
            remedy = say("Give it to 'settle run' first, with --participants and --as-of.")
            raise self.refusal(message, remedy)
        # An older file is only read, so the newer tables are made beside it.
        for statement in (statement for step in STEPS[version:] for statement in step):
            self._connection.execute(statement.replace("CREATE TABLE", "CREATE TEMP TABLE"))

    def damage(self, thoroughly: bool = False) -> str:
        """What is wrong with the file, if anything. Only a small one is always read through."""
        size = self.path.stat().st_size if self.format and self.path.is_file() else 0
        try:
            if size and size != self.value("PRAGMA page_count") * self.value("PRAGMA page_size"):
                return say("Its size is not what it should be, as in a copy made during a run.")
            if not (thoroughly or size <= _CHECKED_WHOLE):
                return ""
            found = self.value(f"PRAGMA main.{'integrity' if thoroughly else 'quick'}_check(1)")
        except sqlite3.DatabaseError as error:
            found = str(error)
        return "" if found == "ok" else say("SQLite finds: {fault}.", fault=" ".join(found.split()))

    def refuse_damage(self, thoroughly: bool = False) -> None:
        if cause := self.damage(thoroughly):
            raise _damaged(self.path, cause)

    def copy_to(self, path: Path) -> None:
        with closing(sqlite3.connect(path)) as copy:
            copy.execute("PRAGMA synchronous = EXTRA")
            self._connection.backup(copy)

    def of_book(self, book: str) -> "Ledger":
        """Another book, within the same transaction."""
        return Ledger(self._connection, self.path, book, self.run)

    def commit(self) -> None:
        if self._older_copy:
            self._older_copy[0].replace(self._older_copy[1])
        self.patiently("COMMIT")
        self.is_committed = True

    def leave_no_trace(self, is_new: bool) -> None:
        """After a run that was not committed."""
        if self._older_copy:
            self._older_copy[0].unlink(missing_ok=True)
        # Another run may be waiting for it, or have filled it since.
        with suppress(OSError, sqlite3.Error):
            self._connection.rollback()
            self._connection.execute("BEGIN IMMEDIATE" if is_new else "SELECT 1")
            if is_new and not self.path.stat().st_size:
                self._connection.close()
                self.path.unlink()

    def note_delivery(self, runs: Iterable[str]) -> None:
        """The files of these runs have reached a folder. Failing to say so only repeats them."""
        try:
            self._connection.execute("BEGIN IMMEDIATE")
            self.insert("deliveries", ((run, self.run) for run in runs), "IGNORE")
            self.patiently("COMMIT")
        except sqlite3.OperationalError:
            self._connection.rollback()

    def _version(self) -> int:
        application = self.value("PRAGMA application_id")
        version: int = self.value("PRAGMA user_version")
        if not application and not self.rows("SELECT 1 FROM sqlite_master"):
            return 0
        if application != APPLICATION_ID:
            raise self.refusal(
                say("This database is not a settle ledger."), say("Name another file.")
            )
        if not 1 <= version <= FORMAT:
            message = say(
                "This release reads ledgers up to format {format}, not {version}.",
                format=FORMAT,
                version=version,
            )
            raise self.refusal(message, say("Upgrade settle."))
        return version

    def _keep_copy(self, version: int) -> None:
        """Through SQLite, as closing a second handle on the file would drop this run's lock."""
        copy = self.path.with_name(f"{self.path.name}.format-{version}")
        partial = copy.with_name(f".{copy.name}.partial")
        partial.unlink(missing_ok=True)
        with closing(sqlite3.connect(self.path)) as old, closing(sqlite3.connect(partial)) as new:
            old.backup(new)
        self._older_copy = (partial, copy)
        message = say(
            "The ledger is brought to format {format}. The old one is kept as {copy}.",
            format=FORMAT,
            copy=copy.name,
        )
        remedy = say("Earlier releases of settle can open only that copy.")
        self.warnings.append(Problem(Code.LEDGER, message, remedy, warning=True))

    def patiently(self, statement: str) -> None:
        for spell in range(_SPELLS, 0, -1):
            try:
                self._connection.execute(statement)
                return
            except sqlite3.OperationalError as error:
                if error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY or spell == 1:
                    raise
                self.announce(say("Waiting for another run to finish with the ledger"))


@contextmanager
def open_ledger(
    path: Path, book: str = "", run: str = "", may_create: bool = True
) -> Iterator[Ledger]:
    """Whatever is not committed inside is undone."""
    ledger, is_new = None, not path.exists()
    try:
        place = path.absolute() if may_create or not is_new else ":memory:"
        with closing(sqlite3.connect(place, isolation_level=None)) as connection:
            connection.execute(f"PRAGMA busy_timeout = {_SPELL_MILLISECONDS}")
            ledger = Ledger(connection, path, book, run)
            ledger.was_empty = not is_new
            # So that a commit survives a power cut, the deletion of its journal is synced too.
            ledger.patiently("PRAGMA synchronous = EXTRA")
            try:
                yield ledger
            except (LookupError, TypeError, ValueError, ArithmeticError, zlib.error):
                ledger.refuse_damage(thoroughly=True)
                raise
            finally:
                if not ledger.is_committed:
                    ledger.leave_no_trace(is_new and may_create)
    except sqlite3.Error as error:
        if getattr(error, "sqlite_errorcode", 0) & 0xFF == sqlite3.SQLITE_CORRUPT:
            raise _damaged(path, say("SQLite finds: {fault}.", fault=str(error))) from error
        message = say("The ledger cannot be used: {cause}.", cause=str(error))
        if not (ledger and ledger.is_committed):
            message = joined(" ", [message, say("Nothing has been issued.")])
        raise refusal(
            Code.LEDGER,
            message,
            say("Check that it is a ledger in a folder that exists, with room to grow."),
            Location(str(path)),
        ) from error


class DamagedLedgerError(SettleError):
    """A ledger whose file is not whole."""


def _damaged(path: Path, cause: str) -> DamagedLedgerError:
    message = say("The ledger is damaged. {cause}", cause=cause)
    remedy = say(
        "Put the last backup in its place, and repeat the runs since. Make copies only with "
        "'settle backup'."
    )
    return DamagedLedgerError(Problem(Code.LEDGER, message, remedy, Location(str(path))))


@contextmanager
def any_ledger(path: Path, book: str = "") -> Iterator[Ledger]:
    """Of whatever format, and only to be read."""
    if not path.is_file():
        message = say("There is no such ledger.")
        raise refusal(Code.LEDGER, message, say("Check its name and folder."), Location(str(path)))
    with open_ledger(path, book) as ledger:
        ledger.hold_still()
        yield ledger


@contextmanager
def reading_ledger(path: Path, book: str) -> Iterator[Ledger]:
    """`book` may be empty, for all of them."""
    with any_ledger(path, book) as ledger:
        ledger.begin_reading()
        yield ledger
