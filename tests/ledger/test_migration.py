"""`released/format-1-weekly` was left by the first release on Monday 11 July 2016.

It had fixed the week of 4 July and written its two bank files. It holds the next week's trades too.
"""

import shutil
import sqlite3
from contextlib import closing
from unittest import mock

import pytest

import settle
from back_office import entry, lump, ordered, statement
from settle.ledger.store import Ledger
from support import ROOT, only, payments_of, refused

OLD = ROOT / "tests/released/format-1-weekly"
PAYOUTS, DEBITS = (path.stem[9:] for path in sorted((OLD / "sepa").iterdir()))


def contents(path):
    with closing(sqlite3.connect(path)) as database:
        return [*database.iterdump(), *database.execute("PRAGMA user_version")]


@pytest.fixture(autouse=True)
def old_ledger(desk):
    shutil.copy(OLD / "ledger.sqlite", desk.folder / "ledger")


def test_its_fixed_positions_are_taken_as_sent_and_its_files_are_recognised(office):
    booked = statement(
        entry("2016-07-12", 700, lump(DEBITS), "N1"), entry("2016-07-15", -700, lump(PAYOUTS), "N2")
    )
    run = office.run("2016-07-18", "", booked)
    assert [each.status for each in run.events] == ["applied", "applied"]
    assert ordered(run) == [("2016-07-19", "A", 200), ("2016-07-19", "B", 500)]
    assert payments_of(run, "C") == [("2016-07-15", 700, "paid"), ("2016-07-22", 700, "due")]
    assert "(3 orders) are taken as sent" in " ".join(each.message for each in run.warnings)
    assert contents("ledger.format-1") == contents(OLD / "ledger.sqlite")
    bank = office.status("2016-07-18").bank
    assert (bank.booked, bank.in_transit, bank.unmatched) == (0, 0, 0)
    assert only(office.run("2016-07-29").documents, participant="A", kind="invoice").total == 400


def test_a_file_that_it_never_sent_can_be_ordered_again(office):
    events = f"""2016-07-12,,payment_received,A,,,
        2016-07-12,,payment_received,B,,,
        2016-07-15,,not_sent,,,,{PAYOUTS}"""
    assert ordered(office.run("2016-07-15", events=events)) == [("2016-07-15", "C", -700)]


def test_it_stays_as_it_was_until_a_run_commits(office):
    office.run("2016-07-12", dry_run=True)
    with (
        mock.patch.object(Ledger, "commit", side_effect=KeyboardInterrupt),
        pytest.raises(KeyboardInterrupt),
    ):
        office.run("2016-07-12")
    assert contents("ledger") == contents(OLD / "ledger.sqlite")
    assert "settle run" in str(refused(settle.status, "ledger", as_of="2016-07-12"))


def test_what_it_may_have_paid_ahead_waits_for_a_word(office):
    history = """2016-07-11,,payment_received,A,,200,
        2016-07-12,,debit_failed,B,,,"""
    run = office.run("2016-07-15", events=history)
    assert payments_of(run, "C")[:2] == [("2016-07-15", 200, "paid"), ("2016-07-15", 500, "late")]
    held = only(run.orders, participant="C")
    assert (held.file, "older release" in held.cause) == ("", True)
    run = office.run("2016-07-15", events=f"2016-07-15,,not_sent,,,,{held.reference}")
    assert ordered(run) == [("2016-07-15", "C", -200)]


def test_a_recovery_does_not_undo_what_is_taken_as_paid(office):
    office.run("2016-07-13")
    run = office.run("2016-07-14", events="2016-07-14,,recovery,B,2016-07-04,100,")
    assert [each.status for each in run.events] == ["overpaid"]
