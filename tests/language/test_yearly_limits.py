"""A limit for the year holds across the runs of a ledger, whatever is corrected."""

import random
from collections import Counter

import pytest

from support import only, where

LEAST, CAP = 100, 500
PENALTY = "2012-01-20,,penalty,A,2012-01,50,"


def test_corrections_in_any_order_keep_each_year_at_what_it_owes_within_its_limits(desk):
    limits = f"minimum: 20, yearly_minimum: {LEAST}, yearly_cap: {CAP}"
    revision = desk.revision(f"charges: {{mte_fees: {{{limits}}}}}")
    names = [f"P{number}" for number in range(24)]
    people = "\n".join(["participant,name,country", *(f"{name},{name},CH" for name in names)])
    chance, fees, invoices = random.Random(5), {}, {}
    for months in ([1], [2, 3], [4], [1], [2, 3], [1, 3], [5], [1, 2, 3, 4, 5], [2]):
        rows = []
        for month in months:
            for name in names:
                # Some trade nothing, and so withdraw what they had.
                sizes = [0, 0, 0, 5] if name.startswith("P1") else [0, 5, 60, 150, 400]
                fee = chance.choice(sizes) if name != "P0" else 5
                fees[name, month] = fee and max(fee, 20)
                rows += [f"{name}-{month},{name},MTE,BID,2012-0{month}-10,{fee}00,1"] * bool(fee)
        run = desk.run("\n".join(rows), revision, participants=people, ledger=desk.folder / "l")
        invoices |= {
            each.document: each
            for each in run.documents
            if each.charge == "fees" and each.kind != "notification"
        }
        charged, due = Counter(), Counter()
        for each in invoices.values():
            charged[each.participant] += each.taxable
        for (name, _), fee in fees.items():
            due[name] += fee
        owed = [due[name] and min(max(due[name], LEAST), CAP) for name in names]
        assert [charged[name] for name in names] == owed, months


def fees_of(runs, participant="A"):
    """What the ledger has billed on the fees documents, each counted once."""
    papers = {each.document: each for run in runs for each in run.documents}
    own = where(papers.values(), charge="fees", participant=participant)
    return sum(each.taxable for each in own if each.kind != "notification")


@pytest.mark.parametrize("order", [(1, 2), (2, 1)])
@pytest.mark.parametrize(("charge", "market"), [("mte_fees", "MTE"), ("spot_fees", "MGP")])
def test_a_yearly_minimum_goes_with_the_last_trade_of_the_year(desk, order, charge, market):
    """The fee on MGP is zero for so small a volume, and the minimum applies all the same."""
    revision = desk.revision(f"charges: {{{charge}: {{yearly_minimum: 100}}}}")
    runs, billed = [], []
    for who, month in [("A", 1), ("A", 2), ("B", order[0]), ("B", order[1]), ("A", 3)]:
        trade = f"{month},{who},{market},BID,2012-0{month}-10,1000,1"
        runs.append(desk.run(trade, revision, ledger=desk.folder / "l"))
        billed.append(fees_of(runs))
    assert billed == [100, 100, 100, 0, 100]


def test_a_week_that_spans_new_year_counts_in_the_year_of_its_last_day(desk):
    change = "charges: {purchases: {yearly_cap: 500}}"
    revision, ledger = desk.revision(change, extends="tr08-d7"), desk.folder / "l"
    desk.run("1,A,MGP,BID,2016-01-02,1,400", revision, ledger=ledger)
    run = desk.run("2,A,MGP,BID,2016-02-10,1,400", revision, ledger=ledger)
    assert only(run.positions, period="2016-02-08").net == -100


def test_a_late_penalty_leaves_what_its_month_has_used_of_a_cap(desk):
    revision, ledger = desk.revision("charges: {mte_fees: {yearly_cap: 500}}"), desk.folder / "l"
    trade = "{0},A,MTE,BID,2012-0{0}-10,40000,0"
    runs = [
        desk.run(trade.format(1), revision, ledger=ledger),
        desk.run("2,B,MGP,BID,2012-02-10,1,1", revision, ledger=ledger, events=PENALTY),
        desk.run(trade.format(3), revision, ledger=ledger),
    ]
    assert fees_of(runs) == 500


def test_a_withdrawal_that_no_line_can_answer_for_is_warned_of(desk):
    revision = desk.revision(
        """
        tables: {by_market: {when: [market], rows: {a: [MI, V2], b: [not MI, V1]}}}
        charges: {purchases: {vat: by_market, yearly_cap: 500}}
        """
    )
    ledger = desk.folder / "l"
    desk.run("1,A,MGP,BID,2012-01-10,1,400\n2,A,MGP,BID,2012-02-10,1,400", revision, ledger=ledger)
    run = desk.run("1,B,MGP,BID,2012-01-10,1,400", revision, ledger=ledger)
    assert any("A has no purchases left in 2012-01" in each.message for each in run.warnings)
