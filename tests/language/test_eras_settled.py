"""Money and dates where the rules change, in one run and in a ledger."""

from collections import Counter

import pytest

import settle
from support import ROOT, D, day, only, payments_of, refused, where

WEEKLY = ROOT / "docs/recipes/weekly-from-december.yaml"
DEARER = "in_force_from: 2016-06-15\nparameters: {spot_fee_second: 0.1}"
JUNE = "1,A,MGP,BID,2016-06-14,25000,1\n2,A,MGP,OFF,2016-06-15,1000,1"


def billed(*runs):
    """What each document's invoices and memos come to, each counted once."""
    documents = {d.document: d for run in runs for d in run.documents if d.kind != "notification"}
    sums = Counter()
    for each in documents.values():
        sums[each.charge] += each.taxable
    return dict(sums)


def test_two_parts_of_a_month_share_their_bands_and_their_position(desk):
    run = desk.run(JUNE, desk.revision(DEARER))
    fees = where(run.documents, charge="fees", kind="invoice")
    # The first 20,000 MWh are free. Then 5,000 at 0.04, and 1,000 at 0.1.
    assert {each.period: each.taxable for each in fees} == {"2016-06": 200, "2016-06-from-15": 100}
    assert [each[:2] for each in payments_of(run, "A")] == [("2016-08-22", -24300)]


def test_two_parts_of_a_month_are_each_paid_on_their_own_day(desk):
    change = "in_force_from: 2016-06-15\ndeadlines: {debtor_payment: {working_day: 12}}"
    trades = "1,A,MGP,BID,2016-06-14,1,1\n2,A,MGP,BID,2016-06-15,2,1"
    run = desk.run(trades, desk.revision(change))
    assert [each[:2] for each in payments_of(run, "A")] == [("2016-08-17", -2), ("2016-08-22", -1)]
    assert len({each.reference for each in run.payments}) == 2


def test_months_become_weeks_in_the_middle_of_a_month(desk):
    revision = desk.revision("in_force_from: 2016-07-14\nbecomes: tr08-d7")
    run = desk.run("1,A,MGP,BID,2016-07-13,15000,1\n2,A,MGP,BID,2016-07-14,15000,2", revision)
    assert billed(run) == {"purchases": 45000, "fees": 400}
    # The fee falls in the part under the weekly rules, and so in September's last cycle.
    assert [each[:2] for each in payments_of(run, "A")] == [
        *(("2016-07-19", -30000), ("2016-09-21", -15000), ("2016-09-27", -400))
    ]


def test_a_ledger_goes_on_where_months_become_weeks(desk):
    ledger = desk.folder / "ledger.sqlite"
    first = desk.run("1,A,MGP,BID,2016-11-30,1,100", ledger=ledger, out="first")
    december = "2,A,MGP,BID,2016-12-01,1,20\n3,A,MGP,BID,2016-12-04,1,3"
    second = desk.run(december, WEEKLY, ledger=ledger, out="second")
    assert only(first.payments).amount == -100
    assert [each[:2] for each in payments_of(second, "A", period="2016-12-01")] == [
        ("2016-12-13", -23)
    ]
    third = desk.run("1,A,MGP,BID,2016-11-30,1,90", WEEKLY, ledger=ledger, out="third")
    assert only(third.documents, kind="credit_memo").taxable == -10
    assert billed(first, second, third) == {"purchases": 113}


def test_a_revision_that_comes_after_the_invoices_bills_only_the_difference(desk):
    ledger = desk.folder / "ledger.sqlite"
    first = desk.run(JUNE, ledger=ledger, out="first")
    assert billed(first) == {"purchases": 25000, "fees": 240}
    second = desk.run(JUNE, desk.revision(DEARER), ledger=ledger, out="second")
    assert billed(first, second) == {"purchases": 25000, "fees": 300}


@pytest.mark.parametrize(
    ("rulebook", "first_day"),
    [("tr08-rev5", "2016-05-20"), ("tr08-d7", "2016-05-20"), ("tr04-rev4", "2012-03-20")],
)
def test_a_day_alone_moves_no_money_but_cents_of_vat(desk, sample_run, rulebook, first_day):
    def figures(run):
        sums = Counter()
        for each in run.documents:
            sums[each.participant, each.charge, each.kind, each.date] += each.taxable
        return sums, {(each.participant, each.date): each.amount for each in run.payments}

    revision = desk.revision(f"in_force_from: {first_day}", extends=rulebook)
    plain, cut = sample_run(rulebook), settle.run(revision, out="run")
    assert len(cut.documents) > len(plain.documents)
    assert len(cut.payments) == len(plain.payments)
    (taxable, paid), (cut_taxable, cut_paid) = figures(plain), figures(cut)
    assert (cut_taxable, cut_paid.keys()) == (taxable, paid.keys())
    assert max(abs(cut_paid[key] - paid[key]) for key in paid) <= D("0.03")


@pytest.mark.parametrize(
    ("plain", "change", "payments"),
    [
        ("tr08-rev5", "becomes: tr08-d7", [("2016-07-19", -20), ("2016-09-21", -301)]),
        ("tr08-d7", "parameters: {mte_fee: 1}", [("2016-07-12", -1), ("2016-07-19", -320)]),
    ],
)
def test_trades_that_wait_in_a_ledger_move_to_their_new_periods(desk, plain, change, payments):
    ledger = desk.folder / "ledger.sqlite"
    trades = "1,A,MGP,BID,2016-07-04,1,1\n2,A,MGP,BID,2016-07-13,1,300\n3,A,MGP,BID,2016-07-14,1,20"
    first = desk.run(trades, plain, as_of="2016-07-15", ledger=ledger, out="first")
    revision = desk.revision(f"in_force_from: 2016-07-14\n{change}", extends=plain)
    people, as_of = desk.folder / "participants.csv", day("2016-10-31")
    later = settle.run(
        revision, trades=[], participants=people, as_of=as_of, ledger=ledger, out="later"
    )
    assert billed(later) == {"purchases": 321}
    paid = {each[:2] for run in (first, later) for each in payments_of(run, "A", status="paid")}
    assert sorted(paid) == payments


def test_a_trade_with_no_line_is_reported_and_explained_in_the_words_of_its_era(desk):
    change = "out_of_scope: {other_platforms: {where: market is PCE, says: Settled apart.}}"
    desk.revision(f"in_force_from: 2016-06-01\n{change}", name="june")
    revision = desk.revision("in_force_from: 2016-07-01\nbecomes: tr08-d7", extends="june.yaml")
    trades = "\n".join(f"{month},A,PCE,BID,2016-0{month}-10,1,1" for month in (4, 5, 6, 7))
    run = desk.run(trades, revision, out="run")
    assert [(each.trades, each.reason[:9]) for each in run.out_of_scope] == [
        *((2, "Bilateral"), (1, "Settled a"))
    ]
    for trade, words in (("5", "Bilateral contracts"), ("6", "Settled apart")):
        (explained,) = settle.explain(run.folder, trade=trade)
        assert words in explained.steps[1].text


def test_the_calendar_says_where_each_era_starts():
    notes = [(each.period, each.note) for each in settle.calendar(WEEKLY, 2016)]
    first, second = [each for each in notes if "settled under" in each[1]]
    assert first == ("2016-01", "Deliveries up to 2016-11-30 are settled under tr08-rev5")
    assert second[0].startswith("2016-12")
    assert "from 2016-12-01" in second[1]


def test_a_year_may_be_text_but_must_be_a_year():
    assert settle.calendar("tr08-rev5", "2012") == settle.calendar("tr08-rev5", 2012)
    assert "not a year" in str(refused(settle.calendar_ics, "tr08-rev5", "last"))
