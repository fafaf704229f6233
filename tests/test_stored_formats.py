"""What users stored with a release opens, whole, in every later one.

`released/format-1` was written by the first release, and is never written again. It holds one
purchase of 100 MWh at 10 by an Italian buyer, and the matching sale, in January 2012.

`released/format-2` is of 1 August 2016. B's debit of 500 came back, its guarantee brought 100, and
own funds paid C the other 400, with 0.04 of interest and 4 of penalty.
A later week is being debited.

`released/format-3` is of 22 July 2016. A has paid the first half of 73,000, and C has had that.
The second half is due on 4 August.
"""

import shutil

import pytest

import settle
from back_office import ordered
from support import EVENTS, ROOT, D, only, where

FORMAT_2 = ROOT / "tests/released/format-2"


@pytest.fixture
def stored(desk):
    return shutil.copytree(ROOT / "tests/released/format-1", desk.folder / "stored")


def run(stored, **options):
    files = {name: stored / f"{name}.csv" for name in ("trades", "participants")}
    return settle.run(stored / "revision.yaml", **files | options)


def test_a_revision_and_a_whole_rulebook(stored):
    assert only(run(stored).documents, kind="invoice").total == 1220
    assert settle.run_examples(stored / "gas/gas.yaml").passed


def test_a_run_folder(stored):
    folder = stored / "run"
    assert {each.status for each in settle.verify(folder)} == {"intact"}
    assert "1,000.00" in only(settle.explain(folder, trade="1")).subject
    assert "-1,220.00" in settle.explain(folder, participant="BUYER")[0].subject
    assert {each.status for each in settle.reconcile(folder, folder / "xml")} == {"agrees"}


def test_a_ledger(desk, stored):
    again = run(stored, ledger=stored / "ledger.sqlite", out="again")
    invoice = only(again.documents, kind="invoice")
    assert (invoice.number, where(again.documents, kind="credit_memo")) == ("2012-000001", [])
    assert (again.folder / invoice.file).read_bytes() == (
        stored / "run" / invoice.file
    ).read_bytes()
    # A further day's trade is added to the trades that the ledger kept.
    more = desk.write(
        "more.csv",
        "trade_id,participant,market,side,flow_date,quantity,price\n3,BUYER,MI,BID,2012-01-20,10,10",
    )
    memo = only(
        run(stored, trades=more, ledger=stored / "ledger.sqlite").documents, kind="debit_memo"
    )
    assert (memo.number, memo.total) == ("2012-000002", 122)


def test_a_ledger_of_format_2(office):
    shutil.copy(FORMAT_2 / "ledger.sqlite", "ledger")
    assert only(office.status("2016-08-01").funds, fund="own_funds").drawn == D("404.04")
    events = """2016-08-02,,payment_received,A,2016-07-25,200,
        2016-08-02,,payment_received,B,2016-07-25,500,
        2016-08-03,,recovery,B,2016-07-04,400,"""
    run = office.run("2016-08-05", events=events)
    assert [each for each in ordered(run) if each[1] == "C"] == [("2016-08-05", "C", -700)]
    assert only(office.status("2016-08-05").funds, fund="own_funds").drawn == D("4.04")


def test_a_ledger_of_format_3(desk):
    shutil.copy(ROOT / "tests/released/format-3/ledger.sqlite", "ledger")
    paid = desk.table("events.csv", "2016-08-09,,payment_received,A,2016-05,36500,", EVENTS)
    run = settle.run(ledger="ledger", events=paid, as_of="2016-08-17")
    assert [(each.participant, each.amount) for each in run.orders] == [("C", 36500)]
    # Five days at 0.2%.
    assert only(run.documents, charge="default_interest").total == 1


def test_a_run_folder_and_revisions_of_that_time(desk):
    folder = FORMAT_2 / "run"
    assert {each.status for each in settle.verify(folder)} == {"intact"}
    assert "700.00" in settle.explain(folder, participant="C", period="2016-07-25")[0].subject
    assert len(settle.statement(folder, out="c.pdf", participant="C").files) == 1
    revisions = sorted((FORMAT_2 / "revisions").iterdir())
    faults = [each for path in revisions for each in settle.check(path) if not each.warning]
    assert (len(revisions), faults) == (10, [])
