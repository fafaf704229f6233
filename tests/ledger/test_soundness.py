"""Backups, and what `verify` and a run make of a ledger that is not whole."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import settle
from back_office import WEEK
from settle.ledger.store import open_ledger
from support import ROOT, refused


@pytest.fixture
def ledger(office):
    office.run("2016-07-11", WEEK)
    office.run("2016-07-29")
    return Path("ledger")


def damaged(path):
    return {each.file for each in settle.verify(path) if each.status != "intact"}


def edit(path, table, statement):
    """As someone would who knows SQLite, and puts the guards back."""
    with closing(sqlite3.connect(path)) as db, db:
        query = "SELECT name, sql FROM sqlite_master WHERE type = 'trigger' AND tbl_name = ?"
        guards = db.execute(query, [table]).fetchall()
        for name, _ in guards:
            db.execute(f"DROP TRIGGER {name}")
        db.execute(statement)
        for _, guard in guards:
            db.execute(guard)


def test_a_backup_is_sound_and_replaces_nothing(ledger):
    copy = settle.backup(ledger, out="copy")
    assert [each.status for each in settle.verify(copy)] == ["intact"] * 3
    assert settle.postings(copy) == settle.postings(ledger)
    assert refused(settle.backup, ledger, out="copy").problems[0].code == "cannot-write"


def test_a_backup_after_a_killed_run_is_as_before_it(ledger):
    with closing(sqlite3.connect(ledger, isolation_level=None)) as db:
        db.execute("PRAGMA cache_size = 1")
        db.execute("BEGIN")
        db.execute("INSERT INTO lookups VALUES ('b', 'half written', zeroblob(3000000))")
        for suffix in ("", "-journal"):
            shutil.copy(f"ledger{suffix}", f"killed{suffix}")
    shutil.copy("killed", "by hand")
    assert damaged("by hand") == {"integrity"}
    assert "damaged" in str(refused(settle.run, ledger="by hand", as_of="2016-08-01"))
    assert damaged(settle.backup("killed", out="copy")) == set()
    assert settle.postings("copy") == settle.postings(ledger)


@pytest.mark.parametrize(
    ("table", "statement", "part"),
    [
        ("issues", "DELETE FROM issues WHERE sequence = 1", "numbering"),
        ("postings", "UPDATE postings SET amount = '1' WHERE rowid = 1", "books"),
        ("entries", "DELETE FROM entries WHERE number = 2", "books"),
        ("", "DROP TRIGGER entries_never_go", "integrity"),
    ],
)
def test_each_kind_of_fault_is_found(ledger, cli, table, statement, part):
    edit(ledger, table, statement)
    assert damaged(ledger) == {part}
    assert cli("verify", ledger).status == 1


@pytest.mark.parametrize(
    "harm", [lambda b: b[:-4096], lambda b: b[:8192] + bytes(8192) + b[16384:]]
)
def test_a_damaged_file_is_refused_by_every_command(ledger, harm):
    ledger.write_bytes(harm(ledger.read_bytes()))
    assert damaged(ledger) == {"integrity"}
    assert "damaged" in str(refused(settle.run, ledger=ledger, as_of="2016-08-01"))
    assert "damaged" in str(refused(settle.status, ledger, as_of="2016-08-01"))
    assert "damaged" in str(refused(settle.backup, ledger, out="copy"))
    assert not Path("copy").exists()


def test_a_commit_is_synced_with_its_folder(ledger):
    with open_ledger(ledger) as opened:
        assert opened.value("PRAGMA synchronous") == 3


def test_the_released_ledgers_are_sound(desk):
    specimens = [p for p in (ROOT / "tests/released").rglob("*") if p.is_file()]
    ledgers = [p for p in specimens if p.read_bytes().startswith(b"SQLite format")]
    assert ledgers
    for number, path in enumerate(ledgers):
        assert damaged(shutil.copy(path, f"ledger{number}")) == set()
