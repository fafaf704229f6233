import json
import re

import pytest
from lxml import html

import settle
from settle.explanations.numbers import with_marks
from support import ROOT, refused

TRADES = (
    "T1,IT,MGP,BID,2012-02-10,1.5,10.003\nT2,IT,PCE,BID,2012-02-10,1,1\n"
    "T3,IT,MSD,OFF,2012-02-10,100,1"
)


@pytest.fixture
def explain(desk):
    revision = desk.revision("parameters:\n  vat_standard:\n    dated:\n      2012-04-01: 23%")
    desk.run(TRADES, revision, out="run")
    revision.unlink()
    return lambda **what: {
        step.text: step for each in settle.explain("run", **what) for step in each.steps
    }


def test_a_trade(explain):
    steps = explain(trade="T1")
    rate = steps[
        "vat_standard is 23%, as it stands on 2012-04-10 (tax_point), in force since 2012-04-01"
    ]
    assert rate.source == "revision.yaml:6"
    row = next(
        step
        for text, step in steps.items()
        if text.startswith("purchase_vat_code is V1, by row domestic")
    )
    assert row.ref == "Appendix"
    assert "quantity * price = 15.0045, which is rounded to 15.00" in steps


def test_every_citation_leads_to_a_line_that_the_run_kept(desk, explain):
    cited = [step for step in explain(participant="it").values() if step.source]
    assert len(cited) > 15
    for step in cited:
        name, _, line = step.source.rpartition(":")
        lines = (desk.folder / "run/sources" / name).read_text("utf-8").splitlines()
        assert ":" in lines[int(line) - 1]
        if ".rows." in step.rule:
            assert lines[int(line) - 1].strip().startswith(step.rule.rpartition(".")[2])


def test_trades_that_have_no_line(explain):
    assert any("is out of scope" in text for text in explain(trade="T2"))
    assert any("brings only a fee" in text for text in explain(trade="T3"))


def test_a_document_by_its_number(explain):
    assert "VAT V1: 15.00 × 23% = 3.45, rounded half up to 2 decimals, is 3.45" in explain(
        document="DRAFT-000002"
    )


def test_a_document_by_the_name_of_its_electronic_invoice(desk):
    run = settle.run("gme-2026", out="run")
    path = min((run.folder / "fatturapa").rglob("*.xml"))
    (document,) = [each for each in run.documents if path.name in each.other_files]
    for name in (path.name, str(path)):
        (found,) = settle.explain("run", document=name)
        assert f"{document.total:,}" in found.subject


def test_a_deadline_names_each_holiday_skipped(explain):
    skipped = [
        text for text in explain(deadline="late_payment", period="2012-02") if "skipped" in text
    ]
    assert [text[:10] for text in skipped] == ["2012-04-09", "2012-04-25", "2012-05-01"]


def test_a_payout_after_a_default(desk):
    events = "2012-03-08,,invoice_received,C,,,\n2012-03-21,,payment_received,A,,25,"
    desk.run(
        "1,A,MGP,BID,2012-01-10,1,100\n2,C,MGP,OFF,2012-01-10,1,80",
        events=events,
        as_of="2012-03-22",
        out="run",
    )
    texts = [step.text for each in settle.explain("run", participant="C") for step in each.steps]
    assert "25.00 of 100.00 is in, so creditors are due 20.00 of their 80.00 so far" in texts


def test_a_deadline_that_is_counted_from_an_event(desk):
    events = "2012-03-08,,invoice_received,C,,,\n2012-04-05,,guarantee_collected,A,,,"
    trades = "1,A,MGP,BID,2012-01-10,1,100\n2,C,MGP,OFF,2012-01-10,1,80"
    desk.run(trades, events=events, as_of="2012-04-30", out="run")
    (payout,) = settle.explain("run", deadline="guarantee_payout")
    assert "2012-04-09 is skipped: Easter Monday" in [step.text for step in payout.steps]


def test_a_wrong_name_and_a_changed_run_are_refused(desk, explain):
    assert "Did you mean debtor_payment?" in str(refused(explain, deadline="debtors_payment"))
    assert "Say which" in str(refused(explain))
    desk.write("run/reasons.json", '{"format": 1}')
    assert "changed since the run" in str(refused(explain, trade="T1"))


def test_the_page_says_each_thing_once_in_one_number_format(desk, cli):
    desk.run("1,IT,MGP,BID,2012-02-10,1000,12.5\n2,IT,MGP,BID,2012-03-10,1000,10", out="run")
    assert cli("explain", "run", "--participant", "IT", "--out", "why.html").status == 0
    said = html.parse(desk.folder / "why.html").xpath("//h2/text() | //tr/td[1]/text()")
    assert len(said) == len(set(said)) > 20
    assert "Standard VAT rate is 21%" in said
    assert "IT, February 2012: net -15,125.00" in said
    assert [line for line in said if re.search(r"\d{4}\.\d|\d{5} [×=]", line)] == []


@pytest.mark.parametrize(
    ("rule", "text", "shown"),
    [
        ("netting.a", "0 − 1220.00 = -1220.00", "0 − 1,220.00 = -1,220.00"),
        ("charges.a", "takes 20000 to 20490.976", "takes 20,000 to 20,490.976"),
        ("rounding.line", "2000 × 0.04512 = 90.24", "2,000 × 0.04512 = 90.24"),
        ("charges.a", "in 2016, from 2016-07-01, on 2012-100001 and T12345", None),
        ("tables.a", "as amount is 6329", "as amount is 6,329.00"),
        ("tables.a", "as postcode is 20121", None),
        ("parameters.a", "a is 06208031002", None),
    ],
)
def test_only_quantities_get_thousands_marks(rule, text, shown):
    assert with_marks(text, rule) == (shown or text)


def test_a_run_made_in_english_is_explained_in_italian_with_its_working_first(desk, cli):
    desk.run("1,IT,MGP,BID,2012-02-10,1000,12.5", out="run")
    options = ("--document", "DRAFT-000001", "--language", "it", "--out", "why.html")
    assert cli("explain", "run", *options).status == 0
    said = html.parse(desk.folder / "why.html").xpath("//tr/td[1]/text()")
    total = said.index("12.500,00 di imponibile + 2.625,00 di IVA = 15.125,00")
    dated = [line.startswith("Il momento impositivo") for line in said].index(True)
    assert total < dated
    assert [line for line in said if re.search(r"\b(is|the|of|and)\b", line)] == []


def test_a_released_folder_keeps_its_english_on_an_italian_page():
    folder = next((ROOT / "tests/released/format-1").rglob("reasons.json")).parent
    document = next(iter(json.loads((folder / "reasons.json").read_bytes())["documents"]))
    page = settle.render(settle.explain(folder, document=document), "table", language="it").decode()
    assert "Come è stato calcolato" in page
    assert "Sum of" in page
