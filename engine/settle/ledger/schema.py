"""The ledger's tables, as the steps that lead from one format to the next.

A new ledger takes every step, so it is the same as a migrated one.
"""

from collections.abc import Iterator

APPLICATION_ID = int.from_bytes(b"STTL")


def _facts(table: str, columns: str, noun: str) -> Iterator[str]:
    yield f"CREATE TABLE {table} ({columns})"
    for name, change, fate in (
        ("change", "UPDATE", "never changes"),
        ("go", "DELETE", "is never deleted"),
    ):
        yield (
            f"CREATE TRIGGER {table}_never_{name} BEFORE {change} ON {table} "
            f"BEGIN SELECT RAISE(ABORT, '{noun} {fate}'); END"
        )


def _index(table: str, columns: str, where: str = "") -> str:
    name = "_".join([table, "by", *columns.replace(",", "").split()])
    return f"CREATE INDEX {name} ON {table} ({columns}) {where}"


_FORMAT_1 = (
    *_facts(
        "documents",
        """book TEXT NOT NULL, id TEXT NOT NULL, year INTEGER, sequence INTEGER,
        run TEXT NOT NULL, body TEXT NOT NULL, xml BLOB,
        UNIQUE (book, id), UNIQUE (year, sequence)""",
        "an issued document",
    ),
    """CREATE TABLE trades (
        book TEXT NOT NULL, day TEXT NOT NULL, run TEXT NOT NULL, parquet BLOB NOT NULL,
        PRIMARY KEY (book, day))""",
    "CREATE TABLE open_periods (book TEXT NOT NULL, period TEXT NOT NULL)",
    """CREATE TABLE runs (
        run TEXT PRIMARY KEY, book TEXT NOT NULL, as_of TEXT, used_sample INTEGER NOT NULL)""",
    f"PRAGMA application_id = {APPLICATION_ID}",
)

_FORMAT_2 = (
    # Facts, which are only ever added to.
    *_facts(
        "entries",
        """number INTEGER PRIMARY KEY, book TEXT NOT NULL, run TEXT NOT NULL, day TEXT NOT NULL,
        deed TEXT NOT NULL, participant TEXT NOT NULL, position TEXT NOT NULL, settlement TEXT,
        event TEXT, about INTEGER, note TEXT NOT NULL, body TEXT NOT NULL""",
        "an entry",
    ),
    _index("entries", "book, settlement", "WHERE settlement IS NOT NULL"),
    _index("entries", "event", "WHERE event IS NOT NULL"),
    _index("entries", "about", "WHERE deed = 'reversal'"),
    _index("entries", "book", "WHERE deed = 'fund'"),
    _index("entries", "book, day", "WHERE deed IN ('booking', 'reversal')"),
    _index("entries", "position", "WHERE deed = 'fixing'"),
    _index("entries", "participant, day", "WHERE deed = 'filing'"),
    *_facts(
        "postings",
        "entry INTEGER NOT NULL, account TEXT NOT NULL, amount TEXT NOT NULL",
        "a posting",
    ),
    _index("postings", "entry", "WHERE account = 'carried'"),
    *_facts(
        "events",
        """number INTEGER PRIMARY KEY, book TEXT NOT NULL, id TEXT NOT NULL, run TEXT NOT NULL,
        day TEXT NOT NULL, source TEXT NOT NULL, role TEXT NOT NULL, body TEXT NOT NULL""",
        "a verdict on an event",
    ),
    *(
        _index("events", columns)
        for columns in ("book, id", "book, day", "source", "run", "book, role")
    ),
    *_facts(
        "bank_files",
        """id TEXT PRIMARY KEY, book TEXT NOT NULL, run TEXT NOT NULL, name TEXT,
        positions TEXT NOT NULL, orders TEXT NOT NULL, content BLOB""",
        "a bank file",
    ),
    _index("bank_files", "run"),
    *_facts(
        "held_documents",
        "book TEXT NOT NULL, id TEXT NOT NULL, body TEXT NOT NULL, UNIQUE (book, id)",
        "a document of a fixed position",
    ),
    *_facts(
        "document_files",
        """book TEXT NOT NULL, id TEXT NOT NULL, path TEXT NOT NULL UNIQUE COLLATE NOCASE,
        content BLOB NOT NULL""",
        "an issued document",
    ),
    _index("document_files", "book, id"),
    *_facts(
        "document_index",
        """book TEXT NOT NULL, id TEXT NOT NULL, first TEXT NOT NULL, last TEXT NOT NULL,
        kind TEXT NOT NULL, charge TEXT NOT NULL, gathered TEXT, settlement TEXT,
        PRIMARY KEY (book, id)""",
        "an issued document",
    ),
    *(_index("document_index", f"book, {column}") for column in ("last", "gathered", "settlement")),
    _index("documents", "run"),
    *_facts(
        "fixed_charges",
        "book TEXT NOT NULL, rule TEXT NOT NULL, participant TEXT NOT NULL, day TEXT NOT NULL",
        "a charge that was billed",
    ),
    *_facts(
        "run_details",
        "run TEXT PRIMARY KEY, book TEXT NOT NULL, has_folder INTEGER NOT NULL, body TEXT NOT NULL",
        "a run",
    ),
    *_facts(
        "event_files",
        "book TEXT NOT NULL, digest TEXT NOT NULL, UNIQUE (book, digest)",
        "a file that was read",
    ),
    *_facts("deliveries", "run TEXT PRIMARY KEY, by_run TEXT NOT NULL", "a delivery"),
    # Inputs, which a later run replaces.
    """CREATE TABLE lookups (
        book TEXT NOT NULL, name TEXT NOT NULL, parquet BLOB NOT NULL, PRIMARY KEY (book, name))""",
    """CREATE TABLE tallies (
        book TEXT NOT NULL, year INTEGER NOT NULL, period TEXT NOT NULL, body TEXT NOT NULL,
        PRIMARY KEY (book, year, period))""",
    # Bookmarks, so that a run need not read what is over.
    """CREATE TABLE settlements (
        book TEXT NOT NULL, key TEXT NOT NULL, body TEXT NOT NULL, PRIMARY KEY (book, key))""",
    "CREATE TABLE open_events (book TEXT NOT NULL, id TEXT NOT NULL, PRIMARY KEY (book, id))",
    "CREATE TABLE bookmarks (book TEXT PRIMARY KEY, body TEXT NOT NULL)",
)

# `events` and `open_events` are left as format 2 wrote them: `upgrade.py` reads them once.
_FORMAT_3 = (
    # Observations and commitments, which are only ever added to.
    *_facts(
        "observations",
        """number INTEGER PRIMARY KEY, book TEXT NOT NULL, id TEXT NOT NULL, run TEXT NOT NULL,
        day TEXT NOT NULL, booked TEXT, source TEXT NOT NULL, role TEXT NOT NULL,
        body TEXT NOT NULL""",
        "an observation",
    ),
    *(
        _index("observations", f"book, {each}")
        for each in ("id", "day", "booked", "source", "role")
    ),
    *_facts(
        "notices",
        """book TEXT NOT NULL, reference TEXT NOT NULL, settlement TEXT NOT NULL,
        participant TEXT NOT NULL, day TEXT NOT NULL, body TEXT NOT NULL, UNIQUE (reference)""",
        "a fixed position",
    ),
    *(_index("notices", f"book, {columns}") for columns in ("settlement", "participant, day")),
    *_facts(
        "orders",
        """book TEXT NOT NULL, reference TEXT NOT NULL, settlement TEXT NOT NULL,
        run TEXT NOT NULL, body TEXT NOT NULL, UNIQUE (reference)""",
        "an order",
    ),
    _index("orders", "book, settlement"),
    *_facts(
        "order_files",
        """book TEXT NOT NULL, reference TEXT NOT NULL, file TEXT NOT NULL, debtor TEXT,
        day TEXT NOT NULL""",
        "an order",
    ),
    *(_index("order_files", columns) for columns in ("reference", "file", "debtor, day")),
    *_facts(
        "draws",
        """book TEXT NOT NULL, settlement TEXT NOT NULL, participant TEXT NOT NULL,
        year INTEGER NOT NULL, body TEXT NOT NULL""",
        "a draw on a fund",
    ),
    *_facts("kept_files", "digest TEXT PRIMARY KEY, content BLOB NOT NULL", "a kept file"),
    *_facts("run_sources", "run TEXT NOT NULL, book TEXT NOT NULL, body TEXT NOT NULL", "a run"),
    _index("run_sources", "run"),
    # A day that had no trades before a run has no `parquet`.
    *_facts(
        "trade_versions",
        "book TEXT NOT NULL, day TEXT NOT NULL, replaced_by TEXT NOT NULL, parquet BLOB",
        "an earlier version of a trade",
    ),
    _index("trade_versions", "book, day"),
    # Since this format, the `sequence` of a row of `documents` is the `serial` of its first issue.
    *_facts(
        "issues",
        """book TEXT NOT NULL, run TEXT NOT NULL, id TEXT NOT NULL, number TEXT NOT NULL,
        stem TEXT NOT NULL, sequence INTEGER NOT NULL, year INTEGER NOT NULL,
        serial INTEGER NOT NULL, day TEXT NOT NULL, rejection TEXT NOT NULL, details TEXT NOT NULL,
        lines TEXT NOT NULL, UNIQUE (year, serial), UNIQUE (number, rejection)""",
        "an issued document",
    ),
    *(_index("issues", columns) for columns in ("stem, sequence", "book, id", "book, day")),
    """INSERT INTO issues SELECT book, run, id, body ->> '$.number', year || '-#', sequence, year,
        sequence, body ->> '$.date', '', '{}', '{}' FROM documents WHERE year IS NOT NULL
        ORDER BY rowid""",
    *_facts(
        "reissued_files",
        """book TEXT NOT NULL, id TEXT NOT NULL, rejection TEXT NOT NULL, path TEXT NOT NULL,
        content BLOB NOT NULL""",
        "an issued document",
    ),
    _index("reissued_files", "book, id"),
    # What the last fold found, so that a run need not fold again what is over.
    """CREATE TABLE workings (
        book TEXT NOT NULL, settlement TEXT NOT NULL, position TEXT NOT NULL, facts TEXT NOT NULL,
        body TEXT NOT NULL, PRIMARY KEY (book, settlement, position, facts))""",
    """CREATE TABLE stated (
        book TEXT NOT NULL, subject TEXT NOT NULL, key TEXT NOT NULL, entry INTEGER NOT NULL,
        postings TEXT NOT NULL, inherited TEXT, PRIMARY KEY (book, subject, key))""",
    """CREATE TABLE event_results (
        book TEXT NOT NULL, id TEXT NOT NULL, knot TEXT NOT NULL, is_open INTEGER NOT NULL,
        body TEXT NOT NULL, PRIMARY KEY (book, id))""",
    _index("event_results", "book, knot"),
    _index("event_results", "book", "WHERE is_open"),
    """CREATE TABLE participants (
        book TEXT NOT NULL, participant TEXT NOT NULL, body TEXT NOT NULL,
        PRIMARY KEY (book, participant))""",
)

STEPS = (_FORMAT_1, _FORMAT_2, _FORMAT_3)
FORMAT = len(STEPS)
