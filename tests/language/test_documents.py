"""Kinds of document: self-billed, negative, one for each value, and like another."""

import re

import pytest

import settle
from support import ROOT, TRADES, only, where


def test_a_trade_below_zero_moves_to_a_document_of_its_own(desk):
    revision = desk.revision(
        """
        charges:
          disposal: {instead_of: [sales, cde_sales], where: price < 0, amount: -quantity * price,
                     vat: fee_vat_code}
        documents:
          disposal: {like: purchases}
        """
    )
    trades = """1,IT,MGP,OFF,2012-01-10,10,-5
        2,IT,MGP,OFF,2012-01-10,10,30
        3,IT,MGP,BID,2012-01-10,10,-2"""
    notified = where(desk.run(trades, revision).documents, kind="notification")
    assert {d.charge: d.taxable for d in notified} == {
        "disposal": 50,
        "sales": 300,
        "purchases": -20,
    }


def test_the_operator_numbers_what_it_self_bills_and_a_negative_total_is_a_credit_memo(desk):
    revision = desk.revision(
        """
        documents:
          sales: {self_billed: yes, invoice: invoice, awaits_invoice: removed,
                  if_negative: credit_memo}
        """
    )
    trades = "1,A,MGP,OFF,2012-01-10,10,5\n2,B,MGP,OFF,2012-01-10,10,-3"
    run = desk.run(trades, revision, ledger=desk.folder / "ledger")
    numbered = {(d.participant, d.kind, d.number, d.total) for d in run.documents if d.number}
    assert numbered == {
        ("A", "invoice", "2012-000001", 50),
        ("B", "credit_memo", "2012-000002", -30),
    }
    assert {p.participant: p.net for p in run.positions} == {"A": 50, "B": -30}


def test_each_value_of_a_column_has_its_own_document_and_its_own_corrections(desk):
    revision = desk.revision(
        "documents: {purchases: {one_for_each: unit_code, on_account: removed}}"
    )
    options = {"header": f"{TRADES},unit_code", "ledger": desk.folder / "ledger"}
    trades = """1,IT,MGP,BID,2012-01-10,1,10,up/1
        2,IT,MGP,BID,2012-01-11,1,20,UP-1
        3,IT,MGP,BID,2012-01-12,1,40,up/1
        4,IT,MGP,BID,2012-01-12,1,80,"""
    first = desk.run(trades, revision, **options)
    assert sorted(d.taxable for d in where(first.documents, kind="invoice")) == [20, 50, 80]
    assert len({d.document.lower() for d in first.documents}) == 6
    assert only(first.positions).net * 100 == -150 * 121

    second = desk.run(trades.replace("UP-1", "up/1"), revision, **options)
    memos = {d.kind: d.taxable for d in second.documents if d.kind.endswith("memo")}
    assert memos == {"credit_memo": -20, "debit_memo": 20}


@pytest.mark.parametrize("page", ["charges.md", "totals.md", "expressions.md"])
def test_the_manuals_examples_are_sound(desk, page):
    text = (ROOT / "docs/language" / page).read_text("utf-8")
    examples = re.findall(r"^```yaml\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    assert examples
    for example in examples:
        assert settle.check(desk.revision(example)) == (), example
