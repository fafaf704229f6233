"""Properties of whole runs, over invented trades."""

import math
from collections import defaultdict
from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

import settle
from support import TRADES, D

TRADE = st.tuples(
    st.sampled_from(["IT", "A", "AU"]),
    st.sampled_from(["MGP", "MI", "MTE", "CDE"]),
    st.sampled_from(["BID", "OFF"]),
    st.sampled_from(["2016-05-22", "2016-05-31", "2016-06-01", "2016-07-20"]),
    st.integers(-(10**5), 10**6).map(lambda n: D(n).scaleb(-3)),
    st.integers(-(10**8), 10**9).map(lambda n: D(n).scaleb(-6)),
)
MARKET = st.lists(TRADE, min_size=2, max_size=14)
RULEBOOK = st.sampled_from(["tr08-rev5", "tr08-d7"])
CHANGES = [
    "parameters: {vat_standard: 7.7%, vat_reduced: 4%, cde_fee: 1.005}",
    "rounding: {line: {mode: down}, vat: {mode: up}}",
    "tables: {sale_vat_code: {rows: {reduced: [IT, reduced, A1]}}}",
    "charges: {levy: {where: market is MI, amount: quantity * 0.3, vat: V2, document: fees}}",
    "deadlines: {invoice: {month: +3}}",
]


def rows(market):
    return [
        ",".join([str(n), *trade[:4], f"{trade[4]:f}", f"{trade[5]:f}"])
        for n, trade in enumerate(market)
    ]


def cents(amount):
    return math.floor(abs(amount) * 100 + Fraction(1, 2)) * (1 if amount > 0 else -1)


@settings(max_examples=20)
@given(MARKET, RULEBOOK)
def test_money_is_conserved(desk, market, rulebook):
    run = desk.run("\n".join(rows(market)), rulebook)
    lines = defaultdict(int)
    for _, _, side, _, quantity, price in market:
        lines[side] += cents(Fraction(quantity) * Fraction(price))
    invoices = [d for d in run.documents if d.kind == "invoice" and d.issuer == "operator"]
    sales = [d for d in run.documents if d.kind == "notification" and d.charge.endswith("sales")]
    assert sum(d.taxable for d in invoices if d.charge.endswith("purchases")) * 100 == lines["BID"]
    assert sum(d.taxable for d in sales) * 100 == lines["OFF"]
    owed = sum(d.total for d in sales) - sum(d.total for d in invoices)
    assert sum(p.net for p in run.positions) == sum(p.amount for p in run.payments) == owed


@settings(max_examples=10)
@given(MARKET, RULEBOOK, st.randoms())
def test_splitting_and_shuffling_the_input_changes_nothing(desk, market, rulebook, chance):
    files, shuffled = desk.inputs("\n".join(rows(market))), chance.sample(rows(market), len(market))
    cut = chance.randrange(len(market))
    parts = [
        desk.table(f"{n}.csv", "\n".join(part), TRADES)
        for n, part in enumerate((shuffled[:cut], shuffled[cut:]))
    ]
    assert settle.run(rulebook, **files | {"trades": parts}) == settle.run(rulebook, **files)


@settings(max_examples=6)
@given(MARKET, RULEBOOK)
def test_a_diff_of_a_with_a_is_empty(desk, market, rulebook):
    diff = settle.diff(rulebook, rulebook, **desk.inputs("\n".join(rows(market))))
    assert not (
        diff.differs
        or diff.rules
        or diff.causes
        or diff.payments
        or diff.documents
        or diff.guarantees
    )
    assert {each.delta for each in diff.participants} == {0}


@settings(max_examples=8)
@given(MARKET, RULEBOOK, st.sets(st.sampled_from(CHANGES), min_size=1))
def test_causes_sum_to_the_difference_of_two_separate_runs(desk, market, rulebook, changes):
    files, revision = (
        desk.inputs("\n".join(rows(market))),
        desk.revision("\n".join(sorted(changes)), rulebook),
    )
    diff = settle.diff(rulebook, revision, **files)
    before, after = (
        sum(p.net for p in settle.run(each, **files).positions) for each in (rulebook, revision)
    )
    assert sum(cause.delta for cause in diff.causes) == diff.total.delta == after - before
    assert all(
        sum(share.delta for share in each.causes) == each.delta for each in diff.participants
    )
