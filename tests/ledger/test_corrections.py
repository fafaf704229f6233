"""Corrections under tr08-rev5 that meet unfinished business. A buys from C, with no VAT."""

import pytest

from back_office import PEOPLE
from support import only, payments_of, refused, where

PAID = "2012-03-21,,payment_received,A,2012-01,,"
INVOICED = "2012-03-08,,invoice_received,C,2012-01,,"


def month(number, quantity, seller="C"):
    day = f"2012-{number:02}-10"
    return f"a{day},A,MGP,BID,{day},{quantity},100\nb{day},{seller},MGP,OFF,{day},{quantity},100"


@pytest.fixture
def office(office):
    office.rulebook = "tr08-rev5"
    return office


def test_a_month_that_waits_for_an_event_is_not_billed_anew(office):
    office.people = PEOPLE.replace("A,A,DE", "A,A,IT")
    office.run("2012-03-22", month(1, 10) + "\n9,B,MSD,BID,2012-01-11,1000,1", events=INVOICED)
    office.parameters = {"vat_standard": "22%"}
    assert where(office.run("2012-05-04", month(4, 10)).documents, kind="debit_memo") == []
    again = office.run("2012-05-04", month(1, 10))
    assert only(again.documents, kind="debit_memo", participant="A").total == 10


def test_the_invoice_for_a_correction_does_not_free_the_month_that_it_joins(office):
    office.run("2012-03-22", month(1, 10), events=f"{INVOICED}\n{PAID}")
    office.run("2012-04-02", f"{month(1, 11)}\n{month(2, 15)}")
    events = "2012-04-03,,invoice_received,C,2012-01,,\n2012-04-23,,payment_received,A,2012-02,,"
    run = office.run("2012-04-24", events=events)
    assert payments_of(run, "C", period="2012-02") == [("2012-04-24", 1600, "late")]
    assert "for 2012-02 too" in only(run.warnings).remedy


def test_a_sale_that_was_never_invoiced_is_taken_back_by_set_off(office):
    office.run("2012-03-22", month(1, 10), events=PAID)
    office.run("2012-04-02", month(1, 10, seller="D"))
    run = office.run("2012-04-24", events="2012-04-03,,invoice_received,D,2012-01,,")
    assert payments_of(run, "D") == [("2012-04-24", 1000, "paid")]
    assert office.status("2012-04-24").open_items == ()


def test_a_fee_that_is_entered_late_is_due_by_its_own_rule(office):
    office.run("2012-06-01", month(3, 1))
    office.people = "participant,name,country,admitted_on\nA,A,DE,\nB,B,DE,2012-04-16\nC,C,DE,"
    # Thirty days after its invoice.
    assert ("2012-07-04", -7500, "due") in payments_of(office.run("2012-06-04"), "B")


def test_cancelled_results_leave_their_invoice_and_say_so(office):
    results = "2012-03-12,,msd_results,,2012-01,,"
    first = office.run("2012-03-16", "9,B,MSD,BID,2012-01-11,1000,1", events=results)
    run = office.run("2012-03-19", events=f"2012-03-19,,cancelled,,,,{only(first.events).id}")
    assert "stands" in only(run.warnings).remedy


def test_a_creditor_that_is_still_to_be_paid_cannot_be_left_out(office):
    office.rulebook = "tr08-d7"
    office.run("2012-01-16", month(1, 10))
    office.people = "\n".join(row for row in PEOPLE.splitlines() if row[0] != "C")
    assert "open business with C" in str(refused(office.run, "2012-01-20"))


def test_each_of_several_corrections_is_issued_and_paid(office):
    for day, quantity in (("03-22", 10), ("04-02", 11), ("04-03", 13), ("04-04", 17)):
        run = office.run(f"2012-{day}", month(1, quantity))
    memos = where(run.documents, kind="debit_memo", participant="A")
    assert [each.total for each in memos] == [100, 200, 400]
    assert payments_of(run, "A", status="due") == [("2012-04-23", -700, "due")]
