"""A first invoice that comes late takes the VAT of the day that it really has."""

from back_office import PEOPLE
from support import ROOT, only, where

ITALIANS = PEOPLE.replace("A,A,DE", "A,A,IT").replace("B,B,DE", "B,B,IT")
VAT_RISE = ROOT / "docs/recipes/vat-rise.yaml"
MARCH = "1,A,MGP,BID,2016-03-10,1,1000"


def vat(run, participant, kind):
    return only(run.documents, participant=participant, kind=kind, period="2016-03").vat


def test_a_late_month_and_its_memo_take_the_rate_of_the_invoice(office):
    office.rulebook, office.people = VAT_RISE, ITALIANS
    office.run("2016-07-05", "9,C,MGP,BID,2016-04-10,1,1")
    assert vat(office.run("2016-07-06", MARCH), "A", "invoice") == 220
    assert vat(office.run("2016-07-07", MARCH.replace("1000", "1100")), "A", "debit_memo") == 22


def test_a_newcomer_to_an_issued_month_has_its_own_tax_point(office):
    office.rulebook, office.people = VAT_RISE, ITALIANS
    assert vat(office.run("2016-05-20", MARCH), "A", "invoice") == 210
    run = office.run("2016-07-06", MARCH.replace("1000", "1100") + "\n2,B,MGP,BID,2016-03-11,1,500")
    assert (vat(run, "A", "debit_memo"), vat(run, "B", "invoice")) == (21, 110)


def test_a_late_week_is_taxed_and_invoiced_in_the_month_of_its_debit(desk, office):
    dated = "parameters: {vat_standard: {dated: {1997-10-01: 21%, 2016-08-01: 22%}}}"
    office.rulebook, office.people = desk.revision(dated, "tr08-d7", name="late-d7"), ITALIANS
    office.run("2016-07-29", "9,C,MGP,BID,2016-07-19,1,1")
    office.run("2016-07-30", "1,A,MGP,BID,2016-07-05,1,1000")
    invoice = only(where(office.run("2016-08-31").documents, kind="invoice"), participant="A")
    assert (str(invoice.date), invoice.period, invoice.vat) == ("2016-08-31", "2016-08", 220)


def test_a_correction_after_the_day_of_a_late_monthly_invoice_is_a_memo(office):
    office.run("2016-07-11", "1,A,MGP,BID,2016-07-05,1,1000")
    run = office.run("2016-08-02", "1,A,MGP,BID,2016-07-05,1,900")
    invoices = where(run.documents, period="2016-07")
    assert [(each.kind, str(each.date), each.taxable) for each in invoices] == [
        ("invoice", "2016-07-29", 1000),
        ("credit_memo", "2016-08-02", -100),
    ]


def test_a_deposit_pays_on_its_day_though_the_position_is_not_fixed(office):
    office.rulebook, office.people = "tr04-rev4", "participant,name,country\nA,A,DE"
    trade, deposit = "1,A,MCV,BID,2012-03-14,10,80", "2012-03-13,,deposit,A,2012-03-14,1000,"
    standing = only(office.run("2012-03-14", trade, events=deposit).standing)
    assert standing.late == 0
    assert "further deposit" not in standing.next_step
