"""The template language, on layouts of the tests' own."""

import pytest
from lxml import etree

import settle
from settle.billing.layouts.filling import fitted
from support import files_in, only, refused, where

TRADES = """1,IT,MGP,BID,2012-03-05,1,10
    2,IT,MGP,BID,2012-03-06,2,10
    3,IT,MI,BID,2012-03-06,4,30
    4,IT,MI,BID,2012-03-06,8,40
    5,A,MGP,BID,2012-03-06,1,7"""


def with_layout(desk, body, root="", rule="where: document.kind is invoice"):
    desk.write("extra.xml", f'<r xmlns:settle="urn:settle:template" {root}>{body}</r>')
    return desk.revision(f"templates: {{extra: {{file: extra.xml, alongside: fattura, {rule}}}}}")


def extra(run, participant="IT"):
    documents = where(run.documents, participant=participant, kind="invoice")
    return [etree.parse(run.folder / f"extra/{each.document}.xml") for each in documents]


def test_a_second_layout_sums_the_lines_of_each_part(desk):
    body = """<l settle:each="line" settle:by="market">{line.position} {line.market} {line.quantity}
        {line.price otherwise 0} {line.amount}</l>
        <settle:sum name="dear" each="line" value="line.amount" if="line.market is MI"/>
        <d settle:if="dear > 200">{dear}</d>"""
    rulebook = with_layout(desk, body)
    run = desk.run(TRADES, rulebook, parameters={"lines_per_document": "3"}, out="run")
    shown = [[" ".join(e.text.split()) for e in tree.getroot()] for tree in extra(run)]
    assert shown == [["1 MGP 3 10 30", "2 MI 4 30 120"], ["1 MI 8 40 320", "320"]]
    assert len(files_in(run.folder / "extra")) == 3
    assert all(each.file.startswith("xml/") for each in run.documents)


def test_trades_and_their_elements_can_be_left_out(desk):
    body = """<ls settle:if="country is IT"><l settle:each="line" settle:if="line.quantity > 1"
        >{line.trade_id}<dear settle:if="line.price > 30"/></l></ls>"""
    run = desk.run(TRADES, with_layout(desk, body), out="run")
    tree = only(extra(run))
    assert (tree.xpath("//l/text()"), tree.xpath("//l[dear]/text()")) == (["2", "3", "4"], ["4"])
    assert len(only(extra(run, "A")).getroot()) == 0


@pytest.mark.parametrize(
    ("body", "root", "cause"),
    [
        ('<settle:assert that="document.total > 10">it is too small</settle:assert>', "", "small"),
        ('<c settle:matches="IT">{recipient.country}</c>', "", "country is not of the form IT"),
        (f'<x settle:if="country is CH">{"x" * 99}</x>', 'settle:max-bytes="99"', "99 bytes"),
    ],
)
def test_a_refused_document_takes_no_number(desk, body, root, cause):
    run = desk.run(TRADES, with_layout(desk, body, root), ledger="books.sqlite", xml=False)
    warning = only(run.warnings, code="not-issued")
    assert cause in warning.message and "document of A " in warning.message
    invoices = where(run.documents, kind="invoice")
    assert [(each.participant, each.status) for each in invoices] == [
        ("A", "draft"),
        ("IT", "issued"),
    ]
    assert invoices[1].number == "2012-000001"


def test_a_name_is_made_safe_and_cannot_be_taken_twice(desk):
    people = "participant,name,country\nIT,../Città: 1,IT\nA,A,CH"
    options = {"participants": people, "ledger": "books.sqlite"}
    twice = with_layout(desk, "<settle:file>{document.period}.xml</settle:file>")
    assert "would both be written" in str(refused(desk.run, TRADES, twice, **options))
    body = "<settle:file>{recipient.name}_{document.number.sequence + 34:XX}.xml</settle:file>"
    run = desk.run(TRADES, with_layout(desk, body), out="run", **options)
    assert sorted(files_in(run.folder / "extra")) == ["-Citta--1_10.xml", "A_0Z.xml"]


def test_a_line_that_divides_by_zero_is_named(desk):
    body = '<l settle:each="line">{round(line.amount / (line.quantity - 4), 2, half_up)}</l>'
    error = refused(desk.run, TRADES, with_layout(desk, body), out="run")
    assert "divides by zero for the trade 3." in str(error)
    assert not (desk.folder / "run").exists()


def test_text_is_fitted_after_it_is_respelt():
    assert fitted("Citta\u0300\t“€”\x85 ok", "ISO-8859-1") == 'Città "EUR" ok'
    assert fitted("Città € 5", "ASCII", 10) == "Citta EUR"


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ('<a settle:iff="yes"/>', "Did you mean if?"),
        ('<a settle:if="document.total"/>', "yes or no is needed"),
        ('<a settle:fit="many">x</a>', "not a count"),
        ('<a settle:matches="[">x</a>', "no regular expression"),
        ('<a settle:characters="klingon"/>', "not a character set"),
        ('<a settle:each="line" settle:by="markt"/>', "Did you mean market?"),
        ('<a settle:each="vat" settle:by="market"/>', "Only lines"),
        ('<a settle:each="line" settle:fit="3">{line.market}</a>', "not summed"),
        ('<settle:sum name="n" each="line" value="1"/>', "lines that are summed"),
        ('<settle:let name="vat_standard" value="1"/>', "already"),
        ('<a settle:if="yes"><settle:let name="n" value="1"/></a><b>{n}</b>', "called n"),
        ("<settle:assert>Why</settle:assert>", "needs the attribute that"),
    ],
)
def test_check_finds_a_fault_in_a_template(desk, body, cause):
    fault = only(settle.check(with_layout(desk, body)))
    assert cause in str(fault) and fault.at.file.endswith("extra.xml")


def test_a_layout_cannot_write_among_the_bank_files(desk):
    assert "sepa" in only(settle.check(with_layout(desk, "", rule="folder: sepa"))).message
