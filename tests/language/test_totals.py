"""Shares, limits, fixed charges and the rounding of totals, in one era and across several."""

import random
from collections import Counter

import duckdb
import pytest

import settle
from settle.core.money import apportion
from support import TRADES, D, only, where

SHARED = "{share: 120000, volume: quantity, where: side is BID, vat: W0, document: penalties}"


def invoiced(run, charge, key="participant"):
    sums = Counter()
    for document in where(run.documents, charge=charge):
        if document.kind != "notification":
            sums[getattr(document, key)] += document.taxable
    return dict(sums)


def forward(*volumes):
    """Trades of A that bring a fee of a hundredth of their volume."""
    rows = (f"{day},A,MTE,BID,2012-{day},{volume},1" for day, volume in volumes)
    return "\n".join(rows)


def test_a_stated_sum_is_shared_by_largest_remainder_and_an_idle_month_is_warned_of(desk):
    trades = """1,A,MGP,BID,2012-01-10,100,1
        2,B,MGP,BID,2012-01-11,200,1
        3,C,MGP,BID,2012-01-12,400,1
        4,D,MGP,OFF,2012-02-12,400,1
        5,D,MGP,OFF,2012-04-12,400,1"""
    run = desk.run(trades, desk.revision(f"charges: {{cost: {SHARED}}}"))
    shares = {"A": D("17142.86"), "B": D("34285.71"), "C": D("68571.43")}
    assert invoiced(run, "penalties") == shares
    warned = " ".join(warning.message for warning in run.warnings)
    assert "120000.00 is left, as nobody has volume in 2012-02" in warned
    assert "nobody has volume in 2012-03" in warned


RESIDUAL = """
    charges:
      residual:
        share: sales.total - purchases.total
        volume: quantity
        where: side is BID
        within: [flow_date, flow_hour]
        vat: W0
        document: penalties
"""


def random_hours():
    chance = random.Random(3)
    return [
        (who, side, hour, D(chance.randint(1, 9000)) / 1000, D(chance.randint(-900, 9000)) / 100)
        for hour in range(1, 25)
        for who, side in [("A", "BID"), ("B", "BID"), ("C", "BID"), ("D", "OFF")]
    ]


def run_hours(desk, rows, revision, **options):
    trades = (f"{i},{w},MGP,{s},2012-01-10,{q},{p},{h}" for i, (w, s, h, q, p) in enumerate(rows))
    header = f"{TRADES},flow_hour"
    return desk.run("\n".join(trades), desk.revision(revision), header=header, **options)


def test_a_residual_is_shared_within_each_hour(desk):
    rows, expected = random_hours(), Counter()
    for start in range(0, len(rows), 4):
        *bought, sold = [
            (q * p).quantize(D("0.01"), "ROUND_HALF_UP") for *_, q, p in rows[start:][:4]
        ]
        residual = sold - sum(bought)
        shares = apportion(abs(residual), [row[3] for row in rows[start:][:3]], 2)
        for who, share in zip("ABC", shares, strict=True):
            expected[who] += share.copy_sign(residual)
    run = run_hours(desk, rows, RESIDUAL, out=desk.folder / "out")
    assert invoiced(run, "penalties") == expected
    assert sum(position.net for position in run.positions) == 0
    lines = duckdb.read_parquet(str(desk.folder / "out/lines.parquet")).filter("rule = 'residual'")
    assert (
        lines.aggregate('sum(amount) = max("share.sum")', "flow_hour").fetchall() == [(True,)] * 24
    )


def test_shares_of_fine_lines_still_sum_to_the_cent(desk):
    revision = RESIDUAL.replace("sales.total - purchases.total", "0.0042")
    rows = [(who, "BID", hour, 1, 0) for hour in range(1, 25) for who in "ABC"]
    run = run_hours(desk, rows, revision + "    rounding: {line: {decimals: 6}}")
    assert invoiced(run, "penalties") == {"A": D("0.04"), "B": D("0.03"), "C": D("0.03")}


@pytest.mark.parametrize(
    ("rounding", "owed"),
    [
        ("rounding: {line: {decimals: 6}}", "1.04"),
        ("rounding: {line: {decimals: 12}, total: {decimals: 2, mode: up}}", "1.05"),
        ("currency: JPY\nrounding: {line: {decimals: 6}}", "1"),
    ],
)
def test_only_the_total_is_rounded_and_a_payment_is_in_whole_units(desk, rounding, owed):
    """192 lines of 0.0045 are 0.864, and VAT is 21%."""
    trades = "\n".join(
        f"{i},IT,{'MGP' if i % 2 else 'MI'},BID,2012-01-10,0.001,4.5" for i in range(192)
    )
    run = desk.run(trades, desk.revision(rounding))
    assert only(run.payments).amount == -D(owed)


def test_limits_hold_for_the_period_and_the_year_and_the_cap_wins(desk):
    revision = desk.revision("charges: {mte_fees: {minimum: 100, cap: 400, yearly_cap: 950}}")
    trades = forward(
        ("01-10", 10), ("02-10", 90000), ("04-10", 42000), ("05-10", 10), ("06-10", 10)
    )
    run = desk.run(f"{trades}\n9,A,MTE,BID,2013-01-10,20000,1", revision)
    assert invoiced(run, "fees", "period") == {
        "2012-01": 100,
        "2012-02": 400,
        "2012-04": 400,
        "2012-05": 50,
        "2013-01": 200,
    }


def test_a_yearly_minimum_is_paid_first_and_then_used_up(desk):
    revision = desk.revision("charges: {mte_fees: {yearly_minimum: 250}}")
    run = desk.run(forward(("01-10", 10000), ("02-10", 10000), ("03-10", 10000)), revision)
    assert invoiced(run, "fees", "period") == {"2012-01": 250, "2012-03": 50}


def test_a_cap_on_trades_reduces_each_vat_code_in_proportion(desk):
    revision = desk.revision(
        """
        tables: {by_market: {when: [market], rows: {a: [MI, V2], b: [not MI, V1]}}}
        charges: {purchases: {vat: by_market, cap: 200}}
        """
    )
    run = desk.run("1,A,MGP,BID,2012-01-14,1,300\n2,A,MI,BID,2012-01-14,1,100", revision)
    invoice = only(run.documents, kind="invoice")
    assert (invoice.taxable, invoice.vat) == (200, D("31.50") + 5)


MIDDLE = """
    charges:
      mte_fees: {minimum: 100}
      rent: {from: participants, where: participant is A, amount: 30, vat: W0, document: cde_fees}
      cost: {share: 90, volume: quantity, where: market is MTE, vat: W0, document: penalties}
"""


def test_a_revision_in_the_middle_of_a_period_counts_nothing_twice(desk):
    desk.revision(MIDDLE, name="base")
    later = "in_force_from: 2012-01-15\nparameters: {spot_fee_second: 0.1, mte_fee: 0.02}"
    trades = """1,A,MGP,BID,2012-01-14,25000,1
        2,A,MGP,BID,2012-01-15,1000,1
        3,B,MTE,BID,2012-01-14,1000,1
        4,B,MTE,BID,2012-01-15,1000,1
        5,C,MTE,BID,2012-01-02,1000,1
        6,D,MTE,BID,2012-02-02,6000,1"""
    # The revision comes late: the ledger has already issued the months whole.
    ledger = desk.folder / "ledger"
    desk.run(trades, desk.folder / "base.yaml", ledger=ledger)
    run = desk.run(trades, desk.revision(later, extends="base.yaml"), ledger=ledger)
    assert invoiced(run, "fees") == {"A": 200 + 100, "B": 100, "C": 100, "D": 120}
    assert invoiced(run, "penalties") == {"B": 60, "C": 30, "D": 90}
    assert invoiced(run, "cde_fees", "period") == {"2012-01": 30, "2012-02": 30}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("{share: cost.total}", "go round in a circle"),
        ("{share: purchase.total}", "no charge called purchase"),
        ("{share: spot_fees.total, within: [flow_date]}", "a total only for the whole period"),
        ("{share: yearly_fee.total}", "goes by anniversary"),
        ("{share: price}", "price"),
        ("{rate: 1}", "has both rate and share"),
        ("{within: [price]}", "no column to share by called price"),
        ("{instead_of: [cost]}", "go round in a circle"),
        ("{cap: quantity}", "quantity"),
    ],
)
def test_what_cannot_be_shared_is_refused(desk, change, words):
    desk.revision(f"charges: {{cost: {SHARED}}}", name="base")
    problems = settle.check(desk.revision(f"charges: {{cost: {change}}}", extends="base.yaml"))
    assert words in only(problems, warning=False).message


def test_rules_that_begin_within_a_period_still_charge_all_of_it(desk):
    revision = desk.revision("in_force_from: 2012-01-09\nrefuse_earlier: Use other rules.")
    run = desk.run(forward(("01-10", 5000)), revision)
    assert (invoiced(run, "purchases"), invoiced(run, "fees")) == ({"A": 5000}, {"A": 50})
