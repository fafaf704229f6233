"""What a diff says beyond the net: amounts, VAT and timing apart, and what causes do."""

import pytest

import settle
from support import D, only, refused

# IT buys 10,000 and a fee of 10, with 21% VAT: 12,112.10, due on 21 September 2016.
# C sells 10,000 with no VAT, and is paid on 22 September.
TRADES = "1,IT,MTE,BID,2016-07-05,1000,10\n2,C,MGP,OFF,2016-07-05,1000,10"


def diff(desk, revision, trades=TRADES, **more):
    return settle.diff("tr08-rev5", desk.revision(revision), **desk.inputs(trades), **more)


def test_timing_and_guarantees_are_valued_as_simple_interest(desk):
    result = diff(
        desk,
        "deadlines: {debtor_payment: {working_day: 12}, creditor_payment: {working_day: 13}}",
        cost_of_capital="5%",
        guarantee_cost=D("0.02"),
    )
    buyer, seller = (only(result.participants, participant=name) for name in ("IT", "C"))
    # It pays on the 16th, five days sooner: 12,112.10 × 5 × 5% / 365 = 8.296.
    assert (buyer.timing_value, buyer.cash_days, buyer.pays_sooner) == (D("-8.30"), -60560.5, 5)
    # Its 12,100 is released five days sooner: 12,100 × 5 × 2% / 365 = 3.315.
    assert (buyer.guarantee_value, buyer.guarantee_days) == (D("3.32"), 60500)
    # It is paid on the 19th, three days sooner: 10,000 × 3 × 5% / 365 = 4.110.
    assert (seller.timing_value, seller.guarantee_value, seller.paid_sooner) == (D("4.11"), 0, 3)
    assert (result.total.timing_value, result.total.delta) == (D("-4.19"), 0)
    assert [(c.effect, c.timing_value, c.days_from) for c in result.causes] == [
        ("timing", D("-8.30"), -5),
        ("timing", D("4.11"), -3),
    ]


def test_amounts_and_vat_are_kept_apart_for_each_cause(desk):
    result = diff(desk, "parameters: {mte_fee: 0.11, vat_standard: 22%}", cost_of_capital="36.5%")
    assert [(c.effect, c.taxable, c.vat, c.rounding, c.losers) for c in result.causes] == [
        ("vat", 0, D("-100.10"), 0, 1),
        ("amounts", -100, -22, 0, 1),
    ]
    buyer = only(result.participants, participant="IT")
    # The extra 222.10 is out of its hands for the one day up to the last payment, at 0.1% a day.
    assert (buyer.taxable, buyer.vat, buyer.timing_value) == (-100, D("-122.10"), D("-0.22"))
    assert buyer.guarantee_value is None
    assert only(result.rules, rule="parameters.mte_fee").value_b == "0.11 EUR/MWh"
    vat = only(result.rules, rule="parameters.vat_standard")
    assert (vat.value_a, vat.value_b, vat.effect) == ("21%", "22%", "vat")
    assert [(each.key, each.a, each.b) for each in vat.settings] == [("value", "21%", "22%")]


def test_cents_from_other_periods_are_rounding_and_a_real_cent_is_not(desk):
    # VAT on 0.04 is 0.0084, or a cent. On each half it is 0.0042, or nothing.
    trades = "1,IT,MGP,BID,2016-07-05,1,0.02\n2,IT,MGP,BID,2016-07-25,1,0.02"
    total = diff(desk, "periods: {month: {every: half_month}}", trades).total
    assert (total.delta, total.rounding, total.vat) == (D("0.01"), D("0.01"), 0)
    total = diff(desk, "parameters: {mte_fee: 0.02}", "1,A,MTE,BID,2016-07-05,1,1").total
    assert (total.delta, total.rounding, total.taxable) == (D("-0.01"), 0, D("-0.01"))


def test_a_holiday_that_the_trades_miss_shows_on_the_calendar(desk):
    result = diff(
        desk,
        "calendars: {working_days: {add: {2017-10-04: San Francesco}}}\nparameters: {cde_fee: 1}",
    )
    assert {c.rule: c.effect for c in result.causes} == {
        "parameters.cde_fee": "none",
        "calendars.working_days": "calendar",
    }
    # October 2017 starts on a Sunday, so its 6th working day was Monday the 9th.
    moved = only(result.calendar, deadline="invoice")
    assert (moved.period, moved.when_a, moved.when_b) == ("2017-08", "2017-10-09", "2017-10-10")


def test_the_payments_that_move_can_be_summed(desk):
    trades = """1,A,MGP,BID,2016-07-05,10,10
        2,A,MGP,BID,2016-07-19,10,20
        3,A,MGP,BID,2016-05-31,10,40
        4,A,MGP,BID,2016-06-01,10,80"""
    result = settle.diff("tr08-rev5", "tr08-d7", **desk.inputs(trades))
    # One week's 1,200 was paid with two months, and one month's 300 is paid in two weeks.
    assert [(m.period_a, m.amount_a, m.amount_b, m.amount) for m in result.payments] == [
        ("2016-05", -400, -1200, -400),
        ("2016-06", -800, -1200, -800),
        ("2016-07", -300, -100, -100),
        ("2016-07", -300, -200, -200),
    ]
    weekly = only(result.rules, rule="documents.purchases")
    assert (weekly.value_a, weekly.value_b) == ("month", "week")


def test_a_dated_revision_is_attributed_with_its_days(desk):
    desk.revision("in_force_from: 2016-07-01\nparameters: {vat_standard: 22%}", name="july")
    b = desk.revision("in_force_from: 2016-08-01\nparameters: {mte_fee: 0.11}", "july")
    trades = "\n".join(f"{m},IT,MTE,BID,2016-0{m}-05,1000,10" for m in (6, 7, 8))
    result = settle.diff("tr08-rev5", b, **desk.inputs(trades))
    assert [(each.rule, str(each.since), each.until) for each in result.rules] == [
        ("parameters.vat_standard", "2016-07-01", None),
        ("parameters.mte_fee", "2016-08-01", None),
    ]
    # 1% of 10,010 in July and August; then 100 more of fee in August, with 22%.
    assert [cause.delta for cause in result.causes] == [D("-200.20"), -122]


def test_a_column_that_only_one_side_reads_brings_no_warning(desk):
    b = desk.revision("inputs: {trades: {columns: {desk: {type: text, optional: yes}}}}")
    header = "trade_id,participant,market,side,flow_date,quantity,price,desk,colour"
    result = settle.diff(
        "tr08-rev5", b, **desk.inputs("1,A,MGP,BID,2016-07-05,1,1,x,y", header=header)
    )
    assert [each.message for each in result.warnings] == ["These columns are not read: colour."]


@pytest.mark.parametrize("rate", ["5", "five", "5%%", ""])
def test_a_doubtful_rate_is_refused(rate):
    assert "cost of capital" in str(refused(settle.diff, "a", "b", cost_of_capital=rate))


def test_no_trades_are_not_the_sample():
    assert "empty" in str(refused(settle.diff, "tr08-rev5", "tr08-vat20", trades=[]))
