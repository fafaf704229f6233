"""Ledgers of format 2, as `released/format-2-defaults` has them.

In January 2012 A buys for 36,500 and B for 63,500, from C. B pays on time, and A is not seen to.
A day's interest on A's debt is 2.50.

- `in-progress` is of 5 April. A owes a penalty of 365, and its guarantee has brought 7,300.
- `paid-on-time` goes on to 16 April. Own funds have paid C, and then it is learnt that A had paid
  on its day. That release kept the penalty and the interest.
- In `cancelled-debt` A's trade is withdrawn on 26 March. That release enforced it all the same.
"""

import shutil
import sqlite3
from contextlib import closing

import pytest

import settle
from support import ROOT, D, only, where

SPECIMENS = ROOT / "tests/released/format-2-defaults"


@pytest.fixture
def old(office):
    def opened(name):
        shutil.copy(SPECIMENS / f"{name}.sqlite", "ledger")
        office.rulebook = "tr08-rev5"
        return office

    return opened


def open_items(office, day):
    return [(each.participant, each.account, each.amount) for each in office.status(day).open_items]


def corrections():
    return [each for each in settle.postings("ledger") if each.kind in ("correction", "reversal")]


@pytest.mark.parametrize("name", ["in-progress", "paid-on-time", "cancelled-debt"])
def test_it_is_read_as_it_is_and_its_postings_never_change(desk, old, name):
    office, before = old(name), (SPECIMENS / f"{name}.sqlite").read_bytes()
    postings = settle.postings("ledger")
    assert "rulebook" in office.status("2012-05-07").today[-1].task
    assert (desk.folder / "ledger").read_bytes() == before
    office.run("2012-05-07")
    assert settle.postings("ledger")[: len(postings)] == postings
    with closing(sqlite3.connect("ledger.format-2")) as copy:
        assert copy.execute("PRAGMA user_version").fetchone() == (2,)


def test_a_default_in_progress_goes_on_with_nothing_corrected(old):
    office = old("in-progress")
    run = office.run("2012-04-13")
    # The guarantee, the rest from own funds, 22 days' interest on that, and 1% of it.
    assert [each.amount for each in run.orders] == [7300, 29_200, 44, 292]
    assert (corrections(), where(run.documents, kind="credit_memo")) == ([], [])
    run = office.run("2012-05-10", events="2012-05-10,,recovery,A,,29200,")
    # 15 days on 7,300 were 7.50, and 50 days on 29,200 are 100.
    assert open_items(office, "2012-05-10") == [("A", "late_charges", D("-472.50"))]
    assert only(office.status("2012-05-10").funds, fund="own_funds").drawn == 44 + 292


def test_a_revision_does_not_rework_what_the_older_release_invoiced(old):
    office = old("in-progress")
    office.parameters = {"default_penalty": "3%"}
    penalties = where(office.run("2012-04-06").documents, charge="default_penalty")
    assert [each.total for each in penalties] == [365]


def test_a_penalty_that_was_never_owed_is_credited_and_the_run_says_so(old):
    office = old("paid-on-time")
    run = office.run("2012-04-17")
    assert sorted(each.total for each in where(run.documents, kind="credit_memo")) == [
        -365,
        D("-7.5"),
    ]
    assert "earlier release posted for A" in " ".join(each.message for each in run.warnings)
    assert open_items(office, "2012-04-17") == [
        ("A", "overpaid", 7300),
        ("C", "paid_in_excess", -336),
    ]
    assert only(office.status("2012-04-17").funds, fund="own_funds").drawn == 0
    posted = settle.postings("ledger")
    assert (office.run("2012-04-18").warnings, settle.postings("ledger")) == ((), posted)


def test_a_debt_that_was_withdrawn_is_set_off_at_last(old):
    office = old("cancelled-debt")
    run = office.run("2012-05-07")
    assert only(run.documents, charge="default_penalty", kind="credit_memo").total == -365
    # C had 63,500 on 22 March, which is all that it sold.
    assert (open_items(office, "2012-05-07"), run.orders) == ([], ())
