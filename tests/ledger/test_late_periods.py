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
