"""January 2012: debtors pay on 21 March by 10:30, and creditors on 22 and 29 March."""

import pytest

import settle
from support import ROOT, D, day, only, payments_of, refused, where

ONE_TO_ONE = "1,A,MGP,BID,2012-01-10,1000,100\n2,C,MGP,OFF,2012-01-10,1000,100"
INVOICED = "2012-03-08,,invoice_received,C,,,"


def walkthrough(**options):
    folder = ROOT / "docs/examples/default"
    files = {name: folder / f"{name}.csv" for name in ("trades", "participants", "events")}
    return settle.run("tr08-rev5", **files, as_of=day("2012-12-31"), **options)


def test_the_default_that_the_docs_walk_through():
    run = walkthrough()
    days = ["2012-03-22", "2012-03-29", *["2012-04-13"] * 4]
    for creditor, amounts in {
        "CIMA": "260700 69300 198000 132000 198.90 1320",
        "DORF": "116525 30975 88500 59000 88.90 590",
    }.items():
        assert payments_of(run, creditor) == [
            (on, D(x), "paid") for on, x in zip(days, amounts.split(), strict=True)
        ]
    charges = [(str(d.date), d.total) for d in where(run.documents, vat_codes="W0")]
    assert charges == [
        ("2012-03-29", 5000),
        ("2012-04-05", D("308.22")),
        ("2012-09-03", D("1136.99")),
    ]
    assert run.funds[-1].cap_left == 2_500_000 - D("193197.80") + 100_000
    alba = only(run.standing, participant="ALBA")
    assert (alba.paid, alba.late, alba.due) == (-505_000, -100_000, D("-6445.21"))
    assert "pursue recovery" in alba.next_step


def test_the_pool_pays_past_the_cap_and_is_refunded_first():
    run = walkthrough(parameters={"own_funds_cap": "150000"})
    assert [(each.fund, each.amount) for each in run.funds] == [
        *(
            ("own_funds", 150_000),
            ("risk_pooling", 41_000),
            ("risk_pooling", -41_000),
            ("own_funds", -59_000),
        )
    ]
    assert where(run.payments, purpose="compensation") == []


@pytest.mark.parametrize(
    ("received", "paid_on"),
    [
        ("2012-03-21,10:30", "2012-03-22"),
        ("2012-03-21,", "2012-03-22"),
        ("2012-03-21,10:30:01", "2012-03-29"),
        ("2012-03-28,10:30", "2012-03-29"),
        ("2012-03-28,10:31", "2012-04-04"),
    ],
)
def test_the_cut_off_decides_the_round(desk, received, paid_on):
    run = desk.run(
        ONE_TO_ONE, events=f"{INVOICED}\n{received},payment_received,A,,100000,", as_of="2012-06-01"
    )
    assert payments_of(run, "C") == [(paid_on, 100_000, "paid")]


def test_the_single_buyer_is_on_time_a_day_later(desk):
    trades = ONE_TO_ONE.replace(",A,", ",AU,")
    run = desk.run(trades, events=f"{INVOICED}\n2012-03-22,10:00,payment_received,AU,,,")
    assert payments_of(run, "C") == [("2012-03-22", 100_000, "paid")]


def test_odd_cents_go_by_largest_remainder_and_everyone_ends_on_its_credit(desk):
    trades = "1,A,MGP,BID,2012-01-10,3,1\n" + "\n".join(
        f"{p},{p},MGP,OFF,2012-01-10,1,1" for p in "BCD"
    )
    events = "".join(f"2012-03-08,,invoice_received,{p},,,\n" for p in "BCD")
    run = desk.run(
        trades,
        events=events
        + "2012-03-21,,payment_received,A,,1,\n2012-03-21,11:00,payment_received,A,,2,",
        as_of="2012-04-30",
    )
    assert [[str(amount) for _, amount, _ in payments_of(run, p)] for p in "BCD"] == [
        ["0.34", "0.66"],
        ["0.33", "0.67"],
        ["0.33", "0.67"],
    ]


@pytest.mark.parametrize(
    ("as_of", "status", "advice"),
    [
        ("2012-03-20", "due", "collect it by 2012-03-21"),
        ("2012-03-21", "late", "may still pay"),
        ("2012-03-28", "late", "request its guarantee"),
    ],
)
def test_what_is_not_recorded_has_not_happened(desk, as_of, status, advice):
    run = desk.run(ONE_TO_ONE, events=INVOICED, as_of=as_of)
    assert payments_of(run, "A") == [("2012-03-21", -100_000, status)]
    assert advice in only(run.standing, participant="A").next_step
    assert where(run.payments, status="paid") == []


def test_with_no_events_everyone_is_on_time(desk):
    run = desk.run(ONE_TO_ONE, as_of="2012-03-21")
    assert [payment.status for payment in run.payments] == ["paid", "due"]


@pytest.mark.parametrize(
    ("arrives", "paid_on"),
    [("2012-03-22", "2012-03-22"), ("2012-03-23", "2012-04-24"), ("2012-05-02", "2012-05-23")],
)
def test_a_creditor_waits_for_its_own_invoice(desk, arrives, paid_on):
    events = f"2012-03-21,,payment_received,A,,,\n{arrives},,invoice_received,C,2012-01,,"
    assert payments_of(desk.run(ONE_TO_ONE, events=events, as_of="2012-06-01"), "C") == [
        (paid_on, 100_000, "paid")
    ]


def test_interest_changes_rate_at_the_turn_of_the_year(desk):
    # Due on 20 December 2013: 11 days at 2.5% and 10 at 1% on 365,000 are 275 and 100.
    run = desk.run(
        "1,A,MGP,BID,2013-10-10,3650,100", events="2014-01-10,,payment_received,A,,365375,"
    )
    assert only(run.documents, charge="default_interest").total == 375
    assert payments_of(run, "A") == [("2014-01-10", -365_000, "paid"), ("2014-01-10", -375, "paid")]


def test_interest_past_the_known_rates_is_refused(desk):
    error = refused(
        desk.run, "1,A,MGP,BID,2026-10-10,1,100", events="2027-01-10,,payment_received,A,,,"
    )
    assert "legal_rate has no value on 2027-01-01" in str(error)


def test_the_single_buyer_owes_no_penalty(desk):
    run = desk.run(
        ONE_TO_ONE.replace(",A,", ",AU,"),
        events=f"{INVOICED}\n2012-04-02,,guarantee_collected,AU,,0,",
        as_of="2012-05-01",
    )
    assert where(run.documents, charge="default_penalty") == []
    # 19 days from 22 March to 10 April.
    assert payments_of(run, "C") == [
        ("2012-04-10", 100_000, "paid"),
        ("2012-04-10", D("130.14"), "paid"),
    ]


def test_a_recovery_in_a_later_year_does_not_restore_the_cap(desk):
    events = f"{INVOICED}\n2012-04-02,,guarantee_collected,A,,0,\n2013-01-02,,recovery,A,,100000,"
    run = desk.run(ONE_TO_ONE, events=events, parameters={"own_funds_cap": "60000"})
    assert [(each.fund, each.amount) for each in run.funds[2:]] == [
        ("risk_pooling", -40_000),
        ("own_funds", 0),
    ]


def test_a_guarantee_collected_early_is_invoiced_on_account(desk):
    events = (
        "2012-02-20,,guarantee_collected,IT,2012-01,1000,\n2012-03-21,,payment_received,IT,,11100,"
    )
    run = desk.run("1,IT,MGP,BID,2012-01-10,100,100", events=events, out="run")
    # 1,000 ÷ 1.21 = 826.446.
    assert [(str(d.date), d.taxable, d.vat) for d in where(run.documents, kind="invoice")] == [
        ("2012-02-20", D("826.45"), D("173.55")),
        ("2012-03-08", D("9173.55"), D("1926.45")),
    ]
    assert "<LINE_AMOUNT>-826,45<" in (run.folder / run.documents[-1].file).read_text("utf-8")
    assert payments_of(run, "IT") == [
        ("2012-02-20", -1000, "paid"),
        ("2012-03-21", -11_100, "paid"),
    ]


def test_a_defaulters_later_credit_is_withheld_and_passed_on(desk):
    trades = f"{ONE_TO_ONE}\n3,A,MGP,OFF,2012-02-10,1500,100\n4,B,MGP,BID,2012-02-10,1500,100"
    events = (
        f"{INVOICED}\n2012-04-10,,invoice_received,A,2012-02,,\n2012-04-23,,payment_received,B,,,"
    )
    run = desk.run(trades, events=events, as_of="2012-05-31")
    # 34 days' interest on 100,000 is 232.88.
    assert payments_of(run, "A", period="2012-02") == [
        ("2012-04-24", D("100232.88"), "withheld"),
        ("2012-04-24", D("49767.12"), "paid"),
    ]
    assert payments_of(run, "C") == [("2012-05-03", 100_000, "paid")]


def test_no_event_is_dropped_in_silence(desk):
    events = f"""{INVOICED}
        2012-03-20,,payment_received,A,2012-01,60000,
        2012-03-20,,payment_received,A,2012-01,60000,
        2012-03-21,,payment_received,A,2012-01,40500,
        2012-03-22,,payment_received,B,2012-01,1,
        2012-03-23,,deposit,A,,1,
        2012-03-24,,penalty,A,2011-12,1,
        2012-06-01,,recovery,A,,1,"""
    run = desk.run(ONE_TO_ONE, events=events, as_of="2012-05-01")
    assert [
        each.status for each in run.events
    ] == "applied applied repeated overpaid unmatched unmatched unmatched later".split()
    assert [warning.at.line for warning in run.warnings] == [4, 5, 6, 7, 8]
    assert payments_of(run, "A", status="due") == [("2012-03-21", 500, "due")]


def test_the_msd_fee_waits_for_its_results(desk):
    run = desk.run("1,A,MSD,OFF,2012-01-10,100,1", events="", as_of="2012-05-01")
    assert (run.documents, only(run.warnings).code) == ((), "awaiting-event")


def test_a_failed_debit_keeps_the_guarantee_until_it_is_paid(desk):
    events = (
        "2016-07-12,,payment_received,A,,,\n2016-07-14,,debit_failed,A,,,\n"
        "2016-07-19,09:00,payment_received,A,,,"
    )
    trades = ONE_TO_ONE.replace("2012-01-10", "2016-07-05")
    run = desk.run(trades, "tr08-d7", events=events, as_of="2016-07-31")
    assert [(on, amount) for on, amount, _ in payments_of(run, "A", purpose="balance")] == [
        *(("2016-07-12", -100_000), ("2016-07-14", 100_000), ("2016-07-19", -100_000))
    ]
    assert payments_of(run, "C") == [("2016-07-22", 100_000, "paid")]
    assert str(run.guarantees[-1].date) == "2016-07-18"
    assert (
        str(desk.run(trades, "tr08-d7", events=events, as_of="2016-07-17").guarantees[-1].date)
        == "2016-07-17"
    )


def invoices(run):
    return [(d.period, str(d.date), d.total) for d in where(run.documents, kind="invoice")]


def test_the_invoice_on_account_follows_the_money(desk):
    trades = "1,A,MGP,BID,2012-01-10,10,100\n2,A,MGP,BID,2012-02-10,20,100"
    run = desk.run(trades, events="2012-03-05,,guarantee_collected,A,,1500,")
    assert invoices(run) == [
        ("2012-01", "2012-03-05", 1000),
        ("2012-02", "2012-03-05", 500),
        ("2012-01", "2012-03-08", 0),
        ("2012-02", "2012-04-10", 1500),
    ]


def test_a_guarantee_for_a_week_is_no_advance_on_the_month_that_starts_with_it(desk):
    trades = "1,A,MGP,BID,2016-08-02,10,100\n2,A,CDE,BID,2016-08-02,1,100"
    for period in ("", "2016-08-01"):
        run = desk.run(
            trades, "tr08-d7", events=f"2016-08-09,,guarantee_collected,A,{period},1000,"
        )
        assert only(run.documents, charge="cde_purchases", kind="invoice").total == 100


def test_a_month_that_a_spreadsheet_has_turned_into_a_day_is_still_the_month(desk):
    run = desk.run(ONE_TO_ONE, events="2012-03-21,,payment_received,A,2012-01-01,,")
    assert (only(run.events).period, only(run.events).status) == ("2012-01", "applied")


def test_results_that_name_no_period_go_to_the_oldest_without_any(desk):
    trades = "1,A,MSD,OFF,2012-01-10,100,1\n2,A,MSD,OFF,2012-02-10,200,1"
    run = desk.run(trades, events="2012-03-25,,msd_results,,,,\n2012-04-26,,msd_results,,,,")
    assert invoices(run) == [("2012-01", "2012-03-25", 4), ("2012-02", "2012-04-26", 8)]


def test_the_funds_bear_a_debit_that_comes_back_after_the_payout(desk):
    events = """2016-07-12,,payment_received,A,,,
        2016-07-18,,debit_failed,A,,,
        2016-07-20,,guarantee_collected,A,,25000,"""
    trades = ONE_TO_ONE.replace("2012-01-10", "2016-07-05")
    run = desk.run(trades, "tr08-d7", events=events, as_of="2016-08-31")
    assert payments_of(run, "C") == [("2016-07-15", 100_000, "paid")]
    assert [(each.fund, each.amount) for each in run.funds] == [("own_funds", 75_000)]
