"""A fixed position never changes. What comes late goes to the next open settlement."""

import pytest

from back_office import PEOPLE, WEEK, ordered
from support import D, only, payments_of, where

JANUARY = "1,A,MGP,BID,2012-01-10,1,100\n2,C,MGP,OFF,2012-01-10,1,100"


def test_a_month_that_comes_after_its_cycle_joins_the_next_months(office):
    # May's forward trades belong in the cycle of 25 July, and June's in that of 22 August.
    office.run("2016-07-29", WEEK.replace("07-05", "07-19"))
    run = office.run("2016-08-02", "8,A,MTE,BID,2016-05-10,1,3000")
    assert payments_of(run, "A") == [("2016-08-23", D("-3000.01"), "due")]
    assert ordered(office.run("2016-08-22")) == [("2016-08-23", "A", D("3000.01"))]


def test_a_correction_on_the_balance_day_is_in_time_unless_that_day_has_been_run(office):
    office.rulebook = "tr08-rev5"
    office.run("2012-03-13", JANUARY)
    run = office.run("2012-03-14", JANUARY.replace(",100", ",130"))
    assert payments_of(run, "A") == [("2012-03-21", -130, "due")]
    run = office.run("2012-03-14", JANUARY.replace(",100", ",150"))
    assert payments_of(run, "A") == [("2012-03-21", -130, "due"), ("2012-04-23", -20, "due")]


def test_a_memo_on_a_fee_that_is_paid_apart_is_due_by_its_own_date(office):
    office.rulebook = "tr08-rev5"
    events = "2012-03-08,,msd_results,,,,\n2012-03-22,,payment_received,B,,20,"
    office.run("2012-03-30", "1,B,MSD,OFF,2012-01-10,500,1", events=events)
    run = office.run("2012-06-04", "1,B,MSD,OFF,2012-01-10,800,1")
    assert str(only(run.documents, kind="debit_memo").date) == "2012-06-04"
    # The 16th working day of June 2012 is the 22nd.
    assert payments_of(run, "B") == [("2012-03-22", -20, "paid"), ("2012-06-22", -12, "due")]


def test_no_fixed_charge_is_lost_or_billed_twice(office):
    office.rulebook = "tr08-rev5"
    office.people = "participant,name,country,admitted_on\nA,A,DE,2011-02-10\nC,C,DE,"
    runs = [
        office.run("2012-02-15", JANUARY),
        office.run("2012-04-16", JANUARY.replace("-01-", "-03-")),
    ]
    # Admitted on 2 April, and entered in the file only after that day has been run.
    office.people += "\nB,B,DE,2012-04-02"
    runs += [office.run("2012-04-17"), office.run("2012-05-31"), office.run("2012-06-01")]
    fees = {
        (each.participant, each.charge, str(each.date), each.total)
        for run in runs
        for each in where(run.documents, status="issued")
        if "_fee" in each.charge
    }
    assert fees == {
        ("A", "yearly_fee", "2012-03-05", 10_000),
        ("B", "access_fee", "2012-04-02", 7500),
        ("B", "yearly_fee", "2012-05-04", 10_000),
    }


def test_a_revision_does_not_move_what_has_been_notified(desk, office):
    office.rulebook = "tr08-rev5"
    office.run("2012-03-14", JANUARY)
    office.rulebook = desk.revision("deadlines: {debtor_payment: {working_day: 12, month: +2}}")
    assert payments_of(office.run("2012-03-15"), "A") == [("2012-03-21", -100, "due")]


def test_an_invoice_that_is_dated_after_its_cycle_keeps_the_figure_that_was_debited(office):
    # February 2017 is debited on 4 April and invoiced on the 10th.
    trade = "1,A,MTE,BID,2017-02-10,100,{}"
    run = office.run("2017-04-03", trade.format(10))
    assert ordered(run) == [("2017-04-04", "A", 1001)]
    assert "payment-order" in [warning.code for warning in run.warnings]
    office.run("2017-04-05", trade.format(12))
    run = office.run("2017-04-10")
    invoices = [d for d in where(run.documents, charge="forward_purchases") if d.number]
    assert [(d.kind, d.status, d.total) for d in sorted(invoices, key=lambda d: d.number)] == [
        ("invoice", "issued", 1000),
        ("debit_memo", "issued", 200),
    ]
    assert [amount for _, amount, _ in payments_of(run, "A", status="due")] == [-200]


def test_months_become_weeks_in_one_ledger(desk, office):
    office.rulebook = desk.revision("in_force_from: 2016-12-01\nbecomes: tr08-d7", name="to-d7")
    office.people = PEOPLE
    office.run("2016-12-01", "1,A,MGP,BID,2016-11-29,1,100")
    run = office.run("2016-12-12", "2,A,MGP,BID,2016-12-02,1,40")
    assert payments_of(run, "A") == [("2016-12-13", -40, "due"), ("2017-01-23", -100, "due")]
    assert ordered(run) == [("2016-12-13", "A", 40)]


@pytest.mark.parametrize("brought_on", ["2012-03-21", "2012-03-22"])
def test_a_session_stays_its_own_however_often_the_ledger_is_run(office, brought_on):
    office.rulebook = "tr04-rev4"
    trades = "1,A,MCV,BID,2012-03-21,10,100\n2,C,MCV,OFF,2012-03-21,10,100"
    office.run(brought_on, "0,B,MCV,BID,2012-03-07,1,1")
    office.run(brought_on, trades, events="2012-03-20,,deposit,A,,1000,")
    office.run("2012-03-22")
    run = office.run("2012-03-23")
    assert payments_of(run, "A", period="2012-03-21") == [("2012-03-21", -1000, "paid")]
    assert only(run.standing, participant="A").late == 0
