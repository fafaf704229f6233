"""What a diff tells the one who signs it, and what a command does when settle itself fails."""

import hashlib
import io
import re
import tempfile
from pathlib import Path

import pytest
from pypdf import PdfReader

import settle
from support import SAMPLES

TRADES = """1,A,MGP,BID,2016-07-05,900,10
    2,B,MGP,BID,2016-07-05,700,10
    3,C,MGP,OFF,2016-07-05,1,10"""
LEVY = """
    title: Everybody gains
    parameters: {levy_rate: {value: 0.07, unit: EUR/MWh}}
    charges:
      levy: {where: quantity > 650, volume: quantity, rate: levy_rate, cap: 55, vat: W0,
             document: fees}
    """


@pytest.fixture
def levy(desk):
    return settle.diff("tr08-rev5", desk.revision(LEVY), **desk.inputs(TRADES))


@pytest.mark.parametrize("format", ["summary", "table", "html", "csv", "json"])
def test_a_new_rule_comes_with_its_rate_and_thresholds(levy, format):
    said = settle.render(levy, format).decode()
    assert all(figure in said for figure in ("0.07 EUR/MWh", " 650", "55"))


def test_a_threshold_is_found_behind_a_named_formula(desk):
    b = desk.revision(
        """
        parameters: {large_from: 650}
        formulas: {is_large: quantity > large_from}
        charges: {levy: {where: is_large, amount: 2, vat: W0, document: fees}}"""
    )
    said = settle.render(settle.diff("tr08-rev5", b, **desk.inputs(TRADES)), "summary").decode()
    assert "is_large = quantity > large_from; large_from = 650" in said


def test_groups_are_named_and_the_title_is_no_finding(levy):
    page = settle.render(levy, "table").decode()
    # The cap of 55, and 700 at 0.07.
    assert "Before VAT, 2 buyers lose 104.00 EUR in all." in page
    assert "Everybody gains" not in page


def test_the_pdf_can_be_signed(desk):
    files = desk.inputs(TRADES.replace("2016", "2011"))
    b = desk.revision("parameters: {vat_standard: 22%}")
    pdf = settle.render(settle.diff("tr08-rev5", b, **files), "pdf")
    pages = [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(pdf)).pages]
    assert "“standard VAT is 21%” is overturned" in pages[0]
    assert "before tr08-rev5 was published" in pages[0]
    for path in (b, files["trades"], files["participants"]):
        assert hashlib.sha256(path.read_bytes()).hexdigest() in " ".join(pages)
    assert re.search("Author.*Signature.*Date.*Approver.*Signature.*Date", pages[-1])


def test_causes_are_found_where_documents_are_split_and_vetted(desk):
    a = desk.revision("invoicing: {lines_per_document: 1}", "gme-2026", "split")
    b = desk.revision("parameters: {vat_standard: 23%, spot_fee_first: 0.01}", "split")
    trades = "1,CARTIERA,MGP,OFF,2024-07-05,100,10\n2,CARTIERA,MGP,OFF,2024-07-05,200,10"
    people = SAMPLES / "gme-2026-participants.csv"
    result = settle.diff(a, b, trades=desk.inputs(trades)["trades"], participants=people)
    assert [cause.taxable for cause in result.causes] == [0, -3]


def test_an_unforeseen_fault_gives_a_file_to_send_and_leaves_nothing(desk, cli, monkeypatch):
    def fail(*_, **__):
        raise RuntimeError("SELECT secret FROM lines")

    temporary = desk.folder / "temporary"
    temporary.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    monkeypatch.setattr("settle.outputs.folder.digests_in", fail)
    result = cli("run", "-r", "tr04-rev4", "--no-xml", "--out", "results")
    assert (result.status, result.out) == (3, "")
    assert "Traceback" not in result.err
    assert "SELECT" not in result.err
    report = Path(re.search(r"Send (.*) to whoever", result.err)[1])
    assert "RuntimeError: SELECT secret" in report.read_text("utf-8")
    assert sorted(desk.folder.rglob("*")) == [temporary, report]
