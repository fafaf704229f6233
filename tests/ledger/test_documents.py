import os
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

import settle
from support import SAMPLES, D, files_in, only, payments_of, refused, results_in, where

JANUARY = "1,IT,MGP,BID,2012-01-10,10,10.05\n2,C,MGP,OFF,2012-01-10,10,10.05"
CORRECTED = JANUARY.replace(",10,", ",9,")
COMMAND = [sys.executable, "-m", "settle_cli", "run", "-r", "tr08-rev5", "--ledger", "ledger"]


def stored(query="SELECT year, sequence FROM documents WHERE year ORDER BY 1, 2", path="ledger"):
    with closing(sqlite3.connect(path)) as database:
        return database.execute(query).fetchall()


def test_without_a_ledger_invoices_are_drafts(desk):
    run = desk.run(JANUARY)
    assert ({d.status for d in run.documents}, only(run.documents, kind="invoice").number) == (
        {"draft"},
        "DRAFT-000001",
    )


def test_numbers_run_without_gaps_within_each_year_across_rulebooks(desk):
    desk.run("1,A,MGP,BID,2012-10-10,1,1\n2,B,MGP,BID,2012-10-10,1,1", ledger="ledger")
    november = desk.run("1,A,MGP,BID,2012-11-10,1,1", ledger="ledger")
    session = desk.run("1,A,MCV,BID,2012-12-12,1,1", "tr04-rev4", ledger="ledger")
    assert only(november.documents, kind="invoice").number == "2013-000001"
    assert only(session.documents, charge="purchases").number == "2012-000003"
    assert stored() == [(2012, 1), (2012, 2), (2012, 3), (2013, 1)]


def test_repeating_a_run_issues_nothing_and_gives_the_same_folder(desk):
    desk.run(JANUARY, ledger="ledger", out="first")
    before = stored("SELECT * FROM documents")
    desk.run(JANUARY, ledger="ledger", out="second")
    assert stored("SELECT * FROM documents") == before
    assert results_in("first") == results_in("second")
    first = files_in("first")
    desk.run(JANUARY, ledger="ledger", out="first")
    assert files_in("first") == first


def test_an_issued_document_never_changes(desk):
    first = desk.run(JANUARY, ledger="ledger", xml=False, out="first")
    renamed = "participant,name,country\nIT,New name,IT\nC,C,CH"
    second = desk.run(JANUARY, participants=renamed, ledger="ledger", out="second")
    invoice = only(second.documents, kind="invoice")
    assert invoice.number == only(first.documents, kind="invoice").number
    assert "<OP_NAME_TO>Italiana<" in (second.folder / invoice.file).read_text("utf-8")
    for statement in ("UPDATE documents SET body = ''", "DELETE FROM documents"):
        with pytest.raises(sqlite3.IntegrityError):
            stored(statement)


def test_a_correction_gives_a_memo_and_a_notification_and_the_difference_is_paid(desk):
    original = only(desk.run(JANUARY, ledger="ledger").documents, kind="invoice")
    run = desk.run(CORRECTED, ledger="ledger", as_of="2012-04-02", out="run")
    memo = only(run.documents, kind="credit_memo")
    # VAT was 21.11 on 100.50, and is 18.99 on 90.45. On the difference alone it would be 2.11.
    assert (memo.taxable, memo.vat, str(memo.date)) == (D("-10.05"), D("-2.12"), "2012-04-02")
    assert (memo.corrects, memo.number) == (original.document, "2012-000002")
    assert "Corrects 2012-000001" in (run.folder / memo.file).read_text("utf-8")
    assert [d.taxable for d in where(run.documents, charge="sales")] == [D("100.50"), D("-10.05")]
    assert payments_of(run, "IT") == [
        ("2012-03-21", D("-121.61"), "paid"),
        ("2012-04-24", D("12.17"), "due"),
    ]
    assert payments_of(run, "C") == [
        ("2012-03-22", D("100.50"), "paid"),
        ("2012-04-23", D("-10.05"), "due"),
    ]
    assert (
        desk.run(CORRECTED, ledger="ledger", as_of="2012-04-03").documents[-1].document
        == run.documents[-1].document
    )

    february = desk.run("1,IT,MGP,BID,2012-02-10,1,100", ledger="ledger", as_of="2012-04-16")
    assert payments_of(february, "IT") == [("2012-04-23", D("-108.83"), "due")]


def test_a_correction_before_the_invoice_goes_into_it(desk):
    desk.run(JANUARY, ledger="ledger", as_of="2012-02-14")
    assert stored() == []
    run = desk.run(CORRECTED, ledger="ledger", as_of="2012-03-08")
    assert only(run.documents, kind="invoice").total == D("109.44")
    assert [position.net for position in run.positions] == [D("90.45"), D("-109.44")]


def test_a_trade_moved_to_another_participant_is_credited_and_invoiced(desk):
    desk.run("1,A,MGP,BID,2012-01-10,1,100", ledger="ledger")
    run = desk.run("1,B,MGP,BID,2012-01-11,1,100", ledger="ledger")
    assert only(run.documents, kind="credit_memo").total == -100
    assert payments_of(run, "A") == [("2012-03-21", -100, "due"), ("2012-04-24", 100, "due")]
    assert payments_of(run, "B") == [("2012-04-23", -100, "due")]


def test_a_higher_rate_gives_a_debit_memo(desk):
    desk.run(JANUARY, "tr08-vat20", ledger="ledger")
    memo = only(desk.run(JANUARY, ledger="ledger").documents, kind="debit_memo")
    assert (memo.taxable, memo.vat) == (0, D("1.01"))


def test_week_by_week_gives_the_same_invoices_as_all_at_once(desk):
    mondays = ["06-27", "07-04", "07-11", "07-18", "07-25"]
    weeks = [
        f"b{n},IT,MGP,BID,2016-{on},9000.5,10.0{n}\ns{n},C,MGP,OFF,2016-{on},9000.5,10.0{n}\nf{n},IT,MTE,BID,2016-{on},3,7"
        for n, on in enumerate(mondays)
    ]
    whole = desk.run("\n".join(weeks), "tr08-d7", ledger="at once")
    runs = [desk.run(week, "tr08-d7", ledger="weekly") for week in weeks]

    def issued(path):
        figures = "id, body -> 'date', body -> 'subtotals', body -> 'vat'"
        return stored(f"SELECT {figures} FROM documents ORDER BY id", path)

    assert issued("weekly") == issued("at once")
    assert [only(run.documents, charge="purchases", kind="invoice").status for run in runs] == [
        *("draft", "draft", "draft", "issued", "draft")
    ]
    # July has 36,002 MWh, of which 16,002 cost 0.04, and 12 MWh on MTE.
    for run in (whole, runs[-1]):
        assert only(
            run.documents, participant="IT", charge="fees", period="2016-07", kind="invoice"
        ).taxable == D("640.20")


def test_a_week_that_is_split_between_two_files_adds_up(desk):
    desk.run("1,A,MGP,BID,2016-06-30,1,100", "tr08-d7", ledger="ledger", as_of="2016-07-01")
    run = desk.run("2,A,MGP,BID,2016-07-01,1,50", "tr08-d7", ledger="ledger", as_of="2016-07-04")
    assert (only(run.documents, kind="notification").total, run.warnings) == (150, ())


@pytest.mark.parametrize(
    ("extends", "change"),
    [
        ("tr08-d7", ""),
        ("tr08-rev5", "periods: {month: {every: half_month}}"),
        ("tr08-rev5", "charges: {purchases: {document: cde_purchases}}"),
    ],
)
def test_a_revision_that_would_bill_issued_trades_again_is_refused(desk, extends, change):
    desk.run(JANUARY, ledger="ledger")
    revision = desk.revision(change, extends)
    assert "billed twice" in str(refused(desk.run, JANUARY, revision, ledger="ledger"))
    assert desk.run("1,A,MGP,BID,2012-03-14,1,1", revision, ledger="ledger").trades == 1


def test_a_participant_with_open_business_cannot_be_left_out(desk):
    desk.run(JANUARY, ledger="ledger")
    only_one = {"participants": "participant,name,country\nIT,I,IT", "ledger": "ledger"}
    assert "open business with C" in str(refused(desk.run, JANUARY.splitlines()[0], **only_one))


def test_a_run_that_withdraws_trades_says_so(desk):
    desk.run(JANUARY, ledger="ledger")
    assert (
        "withdraws 1 trade"
        in only(desk.run(JANUARY.splitlines()[0], ledger="ledger").warnings).message
    )


def test_an_earlier_default_reaches_a_later_run_through_the_ledger(desk):
    desk.run("1,A,MGP,BID,2012-01-10,1,365", ledger="ledger")
    events = "2012-03-29,,guarantee_requested,A,2012-01,,\n2012-04-10,,invoice_received,A,2012-02,,"
    for _ in range(2):
        run = desk.run(
            "1,A,MGP,OFF,2012-02-10,1,1000", ledger="ledger", events=events, as_of="2012-04-30"
        )
        # 365, its penalty of 3.65, and 34 days at 2.5%.
        assert payments_of(run, "A", period="2012-02")[0] == ("2012-04-24", D("369.50"), "withheld")
    assert stored() == [(2012, 1), (2012, 2), (2012, 3)]


def test_a_late_charge_that_the_events_no_longer_bring_is_credited(desk):
    trade = "1,A,MGP,BID,2012-01-10,1,36500"
    desk.run(trade, ledger="ledger", events="2012-03-31,,payment_received,A,,,")
    run = desk.run(
        trade, ledger="ledger", events="2012-03-21,,payment_received,A,,,", as_of="2012-04-02"
    )
    assert [(d.kind, d.total) for d in where(run.documents, charge="default_interest")] == [
        ("invoice", 25),
        ("credit_memo", -25),
    ]


def test_processes_at_the_same_time_duplicate_nothing(desk):
    processes = [
        subprocess.Popen([*COMMAND, "--out", f"run{n}"], stdout=subprocess.DEVNULL)
        for n in range(3)
    ]
    assert [process.wait() for process in processes] == [0, 0, 0]
    assert results_in("run0") == results_in("run1") == results_in("run2")
    invoices = (desk.folder / "run0/documents.csv").read_text("utf-8").count(",invoice,")
    assert stored() == [(2016, number) for number in range(1, invoices + 1)]


@pytest.mark.parametrize(
    "moment", ["Ledger.insert", "Ledger.commit", "Staging.publish", "Ledger.note_delivery"]
)
def test_a_crash_loses_nothing(desk, moment):
    script = (
        "import os, settle; from settle.outputs.folder import "
        "Staging; from settle.ledger.store import Ledger\n"
        f"{moment} = lambda *_, **__: os.kill(os.getpid(), 9)\n"
        "settle.run('tr08-rev5', out='run', ledger='ledger')"
    )
    assert (
        subprocess.run(
            [sys.executable, "-c", script], env=os.environ | {"TMPDIR": str(desk.folder)}
        ).returncode
        == -9
    )
    settle.run("tr08-rev5", out="run", ledger="ledger")
    settle.run("tr08-rev5", out="undisturbed", ledger="other")
    assert (results_in("run"), stored()) == (results_in("undisturbed"), stored(path="other"))


def test_a_run_that_cannot_be_written_issues_nothing(desk):
    desk.run(JANUARY, out="run")
    refused(desk.run, JANUARY, out="run", ledger="ledger")
    assert stored("SELECT * FROM sqlite_master") == []


def test_what_is_not_a_ledger_of_this_format_is_left_alone(desk):
    desk.run(JANUARY, ledger="future")
    stored("PRAGMA user_version = 99", "future")
    stored("CREATE TABLE recipes (name)", "cookbook")
    for path in (
        desk.folder / "future",
        desk.folder / "cookbook",
        desk.write("text", (SAMPLES / "tr04-trades.csv").read_bytes()),
    ):
        before = path.read_bytes()
        assert only(refused(desk.run, JANUARY, ledger=path).problems).code == "ledger"
        assert path.read_bytes() == before


def test_the_sample_cannot_use_up_real_numbers(desk):
    desk.run(JANUARY, ledger="ledger")
    assert "sample" in str(refused(settle.run, "tr08-rev5", ledger="ledger"))


def test_an_earlier_months_money_does_not_pay_a_later_month(desk):
    events = "2012-03-21,,payment_received,A,,100,"
    desk.run("1,A,MGP,BID,2012-01-10,1,100", ledger="ledger", events=events)
    run = desk.run(
        "2,A,MGP,BID,2012-02-10,1,90", ledger="ledger", events=events, as_of="2012-04-30"
    )
    assert payments_of(run, "A") == [("2012-03-21", -100, "paid"), ("2012-04-23", -90, "late")]


def test_a_trade_that_moves_to_another_period_brings_a_warning(desk):
    desk.run("1,A,MGP,BID,2012-01-20,1,100\n2,A,MGP,BID,2012-01-20,1,5", ledger="ledger")
    run = desk.run("1,A,MGP,BID,2012-02-01,1,100\n2,A,MGP,BID,2012-02-01,1,6", ledger="ledger")
    assert "trade 1 of 2012-02-01 is in the ledger already" in only(run.warnings).message


def test_a_correction_cannot_be_dated_in_the_ledgers_past(desk):
    desk.run(JANUARY, ledger="ledger", as_of="2012-03-31")
    assert desk.run(JANUARY, ledger="ledger", as_of="2012-03-12").trades == 2
    error = refused(desk.run, CORRECTED, ledger="ledger", as_of="2012-03-12")
    assert "--as-of 2012-03-31 or later" in str(error)


def test_an_invoice_on_account_is_issued_once_and_the_invoice_is_net_of_it(desk):
    events = "2012-02-20,,guarantee_collected,A,,30,"
    for as_of in ("2012-02-20", "2012-02-21", "2012-03-08", "2012-03-09"):
        run = desk.run("1,A,MGP,BID,2012-01-10,1,100", ledger="ledger", events=events, as_of=as_of)
        assert [each.total for each in where(run.documents, kind="invoice")] == [30, 70]
    assert stored() == [(2012, 1), (2012, 2)]
