import signal
import sqlite3
import subprocess
import sys
from collections import defaultdict
from contextlib import closing

import pytest

import settle
from back_office import WEEK, entry, item, statement
from support import D, only, read_csv, refused


def test_open_items_the_bank_and_the_tasks_of_any_day(office, cli):
    office.run("2016-07-11", WEEK, events="")
    monday = office.status("2016-07-11")
    assert "pain.008-DD-20160712" in only(monday.today).task
    assert {(str(t.date), t.participant) for t in monday.this_week} == {
        *(("2016-07-12", "A"), ("2016-07-12", "B"), ("2016-07-15", "C"))
    }
    office.run("2016-07-20", "", statement(entry("2016-07-12", 200, item("{A}"), "N1")))

    def open_on(day):
        return [(i.participant, i.amount, i.status) for i in office.status(day).open_items]

    assert open_on("2016-07-10") == []
    assert open_on("2016-07-11") == [("A", -200, "due"), ("B", -500, "due"), ("C", 700, "due")]
    assert open_on("2016-07-20") == [("B", -500, "late"), ("C", 500, "late")]
    now = office.status("2016-07-20")
    assert (now.bank.booked, now.bank.in_transit, now.bank.implied) == (200, -200, 0)
    assert "request its guarantee" in only(now.today, participant="B").task
    printed = cli("status", "--ledger", "ledger", "--as-of", "2016-07-20").out
    assert "The operator is owed 500.00 EUR and owes 500.00 EUR" in printed

    assert cli("postings", "--ledger", "ledger", "--out", "postings.csv").status == 0
    entries, accounts = defaultdict(D), defaultdict(D)
    for row in read_csv("postings.csv"):
        amount = D(row["debit"] or 0) - D(row["credit"] or 0)
        entries[row["entry"]] += amount
        accounts[row["account"]] += amount
    assert set(entries.values()) == {0}
    assert {name: amount for name, amount in accounts.items() if amount} == {
        "sales": -700,
        "purchases": 700,
        "receivable": 500,
        "payable": -500,
        "bank": 200,
        "in_transit": -200,
    }
    for table in ("entries", "postings", "observations", "notices", "orders", "bank_files"):
        with closing(sqlite3.connect("ledger")) as database, pytest.raises(sqlite3.IntegrityError):
            database.execute(f"DELETE FROM {table}")


def test_a_ledger_that_is_not_there_is_not_made(desk, office):
    assert "no such ledger" in str(refused(settle.status, "ledger", as_of="2016-07-11"))
    assert "no such ledger" in str(refused(office.run, "2016-07-11"))
    assert not (desk.folder / "ledger").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a POSIX signal")
def test_ctrl_c_ends_a_run_that_waits_for_the_ledger(desk):
    script = (
        "import settle, signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "settle.run('tr04-rev4', ledger='ledger', progress=lambda stage: print(stage, flush=True))"
    )
    with closing(sqlite3.connect("ledger", isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        with subprocess.Popen(
            [sys.executable, "-c", script],
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
        ) as run:
            assert any(line.startswith("Waiting") for line in run.stdout)
            run.send_signal(signal.SIGINT)
            assert "KeyboardInterrupt" in run.communicate(timeout=60)[1]
