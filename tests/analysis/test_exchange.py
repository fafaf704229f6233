"""Converting a notification, and reconciling invoices from elsewhere."""

import re

import pytest
from lxml import etree

import settle
from support import D, day, only, refused

TRADES = (
    "S1,IT,MGP,OFF,2012-01-10,10,10.5\nS2,IT,MI,OFF,2012-01-11,1,5\nB1,IT,MGP,BID,2012-01-10,2,50"
)


@pytest.fixture
def run(desk):
    return desk.run(TRADES, out="run")


def file_of(run, **fields):
    return run.folder / only(run.documents, **fields).file


@pytest.mark.parametrize("rulebook", ["tr08-rev5", "tr04-rev4"])
def test_convert_changes_only_the_four_fields(sample_run, rulebook):
    run = sample_run(rulebook)
    path = run.folder / [d for d in run.documents if d.charge == "sales"][-1].file
    content = settle.convert(path, number="12/A", date=day("2016-07-08"), note="Łódź & co")
    before, after = etree.parse(path).getroot(), etree.fromstring(content)
    changed = {
        new.tag: new.text
        for old, new in zip(before.iter(), after.iter(), strict=True)
        if old.text != new.text
    }
    assert changed == {
        "DOCUMENT": "F",
        "INVOICE_NOTE1": "Łódź & co",
        "INVOICE_NUMBER": "12/A",
        "INVOICE_DATE": "20160708",
    }
    assert after.getprevious().target == "xml-stylesheet"
    assert after.getroottree().docinfo.encoding == before.getroottree().docinfo.encoding


def test_only_a_sellers_notification_can_be_converted(run):
    for kind, cause in (("invoice", "not a notification"), ("notification", "operator's own")):
        path = file_of(run, charge="purchases", kind=kind)
        assert cause in str(refused(settle.convert, path, number="1", date=day("2012-03-08")))


def test_a_converted_invoice_agrees_with_decimal_points_and_without_our_id(desk, cli, run):
    cli(
        "convert",
        file_of(run, charge="sales"),
        "--number",
        7,
        "--date",
        "2012-03-08",
        "--out",
        "invoice.xml",
    )
    text = re.sub(r"(\d),(\d)", r"\1.\2", (desk.folder / "invoice.xml").read_text("utf-8"))
    desk.write("theirs/invoice.xml", re.sub("<DOCUMENT_ID>[^<]*", "<DOCUMENT_ID>99", text))
    assert cli("reconcile", "run", "invoice.xml", "theirs").status == 0


def test_a_seller_who_overstates_owes_a_credit_memo(desk, cli, run):
    theirs = desk.run(TRADES.replace("10,10.5", "10,11"), out="theirs")
    result = only(settle.reconcile("run", file_of(theirs, charge="sales")))
    assert (result.memo, result.owed_by, result.taxable, result.vat) == (
        "credit_memo",
        "participant",
        -5,
        D("-0.5"),
    )
    lines = [
        (d.where, d.field, d.theirs, d.ours)
        for d in result.discrepancies
        if d.where.startswith("line")
    ]
    assert lines == [
        ("line S1", "UNIT_SELLING_PRICE", "11", "10.5"),
        ("line S1", "LINE_AMOUNT", "110", "105"),
    ]
    assert cli("reconcile", "run", file_of(theirs, charge="sales")).status == 1


def test_an_operator_that_misses_a_line_owes_a_debit_memo(desk, run):
    desk.run(f"{TRADES}\nB2,IT,MI,BID,2012-01-12,1,100", out="mine")
    result = only(settle.reconcile("mine", file_of(run, charge="purchases", kind="invoice")))
    assert (result.memo, result.owed_by, result.taxable, result.vat) == (
        "debit_memo",
        "operator",
        100,
        21,
    )
    assert only(result.discrepancies, where="line B2").theirs == "missing"


def test_an_invoice_of_another_period_matches_nothing(desk, run):
    other = desk.run(TRADES.replace("2012-01", "2012-02"), out="other")
    assert only(settle.reconcile("run", file_of(other, charge="sales"))).status == "unmatched"
