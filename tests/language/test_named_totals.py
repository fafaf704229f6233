"""Named totals, and the charges that rest on them, alone and through a ledger."""

from collections import Counter

import pytest

import settle
from support import ROOT, TRADES, D, where

TIERS, REBATE, STAMP = (
    ROOT / f"docs/recipes/{name}.yaml" for name in ("yearly-tiers", "maker-rebate", "stamp-duty")
)
BOUGHT = """1,A,MGP,BID,2015-12-10,1000,1,1
    2,A,MGP,BID,2016-04-10,100,2,1
    3,A,MGP,BID,2016-05-10,10,3,1
    4,A,MI,BID,2016-05-10,20,4,1
    5,A,MGP,BID,2016-05-11,25,6,2
    6,B,MGP,BID,2016-05-11,7,9,2"""
HOURLY = f"{TRADES},flow_hour"


def billed(runs, charge):
    sums = Counter()
    for each in {each.file or id(each): each for run in runs for each in run.documents}.values():
        if each.charge == charge and each.kind != "notification":
            sums[each.period, each.participant] += each.taxable
    return dict(sums)


@pytest.mark.parametrize(
    ("total", "expected"),
    [
        ("sum: quantity", 55),
        ("sum: quantity, by: everyone", 62),
        ("sum: quantity, by: country, where: market is MGP", 42),
        ("count: trade_id", 3),
        ("distinct: flow_date", 2),
        ("least: price", 3),
        ("greatest: hourly", 30),
        ("mean: price, rounding: {decimals: 1, mode: up}", D("4.4")),
        ("sum: quantity, over: year_so_far", 155),
        ("sum: quantity, over: earlier_in_year", 100),
        ("sum: quantity, over: previous_period", 100),
        ("sum: quantity, over: previous_year", 1000),
        ("greatest: hourly, since: period_start - 11 months", 1000),
        ("sum: amount, of: purchases", 30 + 80 + 150),
        ("greatest: amount, of: [purchases, sales], over: year_so_far", 200),
    ],
)
def test_what_a_total_comes_to_for_may(desk, total, expected):
    revision = desk.revision(
        f"""
        totals:
          hourly: {{sum: quantity, by: [participant, flow_date, flow_hour]}}
          it: {{{total}}}
        charges:
          levy: {{from: participants, amount: it otherwise 0, vat: W0, document: penalties}}
        """
    )
    run = desk.run(BOUGHT, revision, header=HOURLY)
    assert billed([run], "penalties")["2016-05", "A"] == expected


def test_each_trade_can_use_a_total_and_a_fee_can_go_by_a_column(desk):
    revision = desk.revision(
        """
        totals: {in_market: {sum: quantity, by: [participant, market]}}
        charges:
          purchases: {amount: in_market}
          seat: {for_each: market, amount: "max(30, in_market)", vat: W0, document: penalties}
          steps:
            for_each: market
            volume: quantity
            bands: {free: {up_to: 15, rate: 0}, paid: {rate: 1}}
            vat: W0
            document: cde_fees
        """
    )
    runs, may = [desk.run(BOUGHT, revision, header=HOURLY)], ("2016-05", "A")
    # A has 35 on MGP, in two trades, and 20 on MI.
    assert billed(runs, "purchases")[may] == 35 + 35 + 20
    assert billed(runs, "penalties")[may] == 35 + 30
    assert billed(runs, "cde_fees")[may] == 20 + 5


def test_shares_can_be_rounded_down_and_both_signs_are_warned_of(desk):
    charge = "{share: 100, volume: quantity, remainder: kept, vat: W0, document: penalties}"
    revision = desk.revision(f"charges: {{cost: {charge}}}")
    run = desk.run("1,A,MGP,BID,2016-05-10,1,1\n2,B,MGP,BID,2016-05-10,2,1", revision)
    assert list(billed([run], "penalties").values()) == [D("33.33"), D("66.66")]
    assert not run.warnings
    run = desk.run("1,A,MGP,BID,2016-05-10,-1,1\n2,B,MGP,BID,2016-05-10,2,1", revision)
    assert any("both signs" in warning.message for warning in run.warnings)


def month(number, volume=600):
    return f"{number},A,MTE,BID,2017-0{number}-10,{volume},1"


def test_a_year_so_far_that_lacks_months_says_so(desk):
    run = desk.run(month(3), TIERS, out="run")
    assert "counts nothing for 2017-01 and 2017-02" in run.warnings[0].message
    steps = [step.text for each in settle.explain("run", participant="A") for step in each.steps]
    assert "Nothing is known of 2017-01 and 2017-02" in steps


def test_a_ledger_carries_a_total_and_a_correction_reaches_later_months(desk):
    def run(trades, as_of):
        return desk.run(trades, TIERS, ledger="books.db", as_of=as_of, out=as_of)

    runs = [run(month(n), f"2017-0{n + 2}-28") for n in (1, 2, 3)]
    assert list(billed(runs, "fees").values()) == [6, 5, 3]
    assert not any("counts nothing" in w.message for each in runs for w in each.warnings)
    runs.append(run(month(1, 100), "2017-06-05"))
    # March now has 300 MWh left at 0.01, and 300 at 0.005.
    assert list(billed(runs, "fees").values()) == [1, 6, D("4.50")]
    again = run(month(4), "2017-06-28")
    assert list(billed([*runs, again], "fees").values()) == [1, 6, D("4.50"), 3]


def test_a_ledger_carries_what_a_charge_came_to(desk):
    revision = desk.revision(
        """
        totals: {before: {sum: amount, of: mte_fees, over: earlier_in_year}}
        charges: {back: {from: participants, amount: -10% * before, vat: V8, document: fees}}
        """
    )
    runs = [
        desk.run(trades, revision, ledger="books.db", as_of=as_of, out=as_of)
        for trades, as_of in [(month(1), "2017-02-20"), (month(2), "2017-04-20")]
    ]
    assert billed(runs, "fees")["2017-02", "A"] == D("5.40")
    runs.append(desk.run(month(1, 100), revision, ledger="books.db", as_of="2017-04-21", out="c"))
    assert billed(runs, "fees")["2017-02", "A"] == D("5.90")


def test_a_rebate_counts_both_parts_of_a_month_that_a_revision_cuts(desk):
    revision = desk.revision("in_force_from: 2016-05-15\nparameters: {mte_fee: 1}", REBATE)
    trades = "1,A,MGP,OFF,2016-05-10,400,1\n2,A,MGP,OFF,2016-05-20,29600,1"
    run = desk.run(
        trades, revision, participants="participant,name,country,market_maker\nA,A,CH,yes"
    )
    assert sum(billed([run], "fees").values()) == 300


def test_a_correction_below_the_threshold_takes_the_duty_back(desk):
    runs = [
        desk.run(f"1,A,MGP,BID,2016-05-10,1,{price}", STAMP, ledger="b.db", as_of=as_of, out=as_of)
        for price, as_of in [(100, "2016-07-12"), (70, "2016-07-13")]
    ]
    assert [each.taxable for each in where(runs[0].documents, kind="invoice")] == [102]
    assert billed(runs, "purchases") == {("2016-05", "A"): 70}


def test_a_duty_on_a_document_that_is_split_is_warned_of(desk):
    revision = desk.revision("invoicing: {lines_per_document: 2}", STAMP)
    run = desk.run("\n".join(f"{n},A,MGP,BID,2016-05-10,1,100" for n in range(4)), revision)
    assert billed([run], "purchases") == {("2016-05", "A"): 402}
    assert any("only one bears stamp_duty" in warning.message for warning in run.warnings)


def test_a_week_across_two_months_knows_its_own_total(desk):
    text = "totals: {own: {sum: quantity}}\ncharges: {purchases: {amount: own}}"
    run = desk.run("1,A,MGP,BID,2016-06-01,7,1", desk.revision(text, "tr08-d7"))
    assert not any("counts nothing" in warning.message for warning in run.warnings)


@pytest.mark.parametrize(
    ("rules", "said"),
    [
        (
            "charges: {x: {amount: if flow_hour > 8 then 2 else 1, vat: W0, document: fees}}",
            "flow_hour is empty for A",
        ),
        (
            "totals:\n  hourly: {sum: quantity, by: [participant, flow_hour]}\n"
            "  peak: {greatest: hourly}\ncharges:\n"
            "  x: {from: participants, amount: peak otherwise 0, vat: W0, document: fees}",
            "hourly goes by flow_hour",
        ),
        ("charges: {mte_fees: {yearly_cap: 100}}", "mte_fees counts nothing for 2016-01"),
    ],
)
def test_a_figure_that_rests_on_something_unknown_says_so(desk, rules, said):
    run = desk.run("1,A,MTE,BID,2016-02-10,10,5", desk.revision(rules))
    assert any(said in each.message for each in run.warnings)
