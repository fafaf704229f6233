"""January 2012: debtors pay on 21 March by 10:30, and creditors on 22 and 29 March."""

import pytest

import settle
from support import ROOT, D, day, only, payments_of, where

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


def test_withholding_starts_when_the_late_window_is_over(desk):
    # Under D+7 the debt of 12 July may be paid until the 19th, which this payout is moved to.
    trades = "1,A,MGP,BID,2016-07-05,1,100\n2,A,MGP,OFF,2016-07-12,1,40"
    for days, status in ((1, "paid"), (2, "withheld")):
        revision = desk.revision(
            f"deadlines: {{creditor_payment: {{days: {days}, after: balance}}}}", "tr08-d7"
        )
        run = desk.run(trades, revision, events="", as_of="2016-07-20")
        assert payments_of(run, "A", period="2016-07-11") == [(f"2016-07-{18 + days}", 40, status)]
    assert only(run.standing).withheld == 40


def test_recovered_interest_and_penalty_go_back_to_the_funds(desk):
    # Own funds paid 100,000, 130.14 of interest and 1,000 of penalty. A owes a penalty of 1,000,
    # and 73 days' interest, which is 500.
    events = f"{INVOICED}\n2012-04-02,,guarantee_collected,A,,0,\n2012-06-02,,recovery,A,,101500,"
    run = desk.run(ONE_TO_ONE, events=events)
    assert (run.funds[-1].amount, run.funds[-1].cap_left) == (D("-101130.14"), 2_500_000)


def test_a_recovery_restores_the_cap_of_the_year_that_was_drawn_on(desk):
    revision = desk.revision("defaults: {procedure: {funds: {own_funds: {restored: always}}}}")
    trades = f"{ONE_TO_ONE}\n3,B,MGP,BID,2012-11-10,700,100\n4,C,MGP,OFF,2012-11-10,700,100"
    events = """2012-04-02,,guarantee_collected,A,,0,
        2013-01-02,,recovery,A,,50000,
        2013-02-01,,guarantee_collected,B,,0,"""
    run = desk.run(
        trades, revision, events=events, as_of="2013-03-01", parameters={"own_funds_cap": "60000"}
    )
    assert [(f.fund, f.amount, f.cap_left) for f in run.funds[2:]] == [
        ("risk_pooling", -40_000, None),
        ("own_funds", -10_000, 10_000),
        ("own_funds", 60_000, 0),
        ("risk_pooling", 10_000, None),
    ]


def test_late_charges_carry_their_vat(desk):
    revision = desk.revision("defaults: {procedure: {penalty: {vat: V1}}}")
    run = desk.run(ONE_TO_ONE, revision, events="2012-03-29,,guarantee_requested,A,,,")
    assert only(run.documents, charge="default_penalty").total == 1210
    assert payments_of(run, "A", purpose="late_charges") == [("2012-03-29", -1210, "due")]


def test_a_recovery_refunds_the_pool_first_whichever_month_it_paid_for(desk):
    trades = f"{ONE_TO_ONE}\n3,A,MGP,BID,2012-02-10,500,100\n4,C,MGP,OFF,2012-02-10,500,100"
    events = """2012-04-02,,guarantee_collected,A,2012-01,0,
        2012-05-03,,guarantee_collected,A,2012-02,0,
        2012-09-03,,recovery,A,,45000,"""
    run = desk.run(trades, events=events, parameters={"own_funds_cap": "110000"})
    assert [(f.fund, f.period, f.amount) for f in run.funds if f.amount < 0] == [
        ("risk_pooling", "2012-02", -40_000),
        ("own_funds", "2012-01", -5000),
    ]


def test_an_invoice_on_account_is_for_all_that_is_collected_and_nothing_is_returned(office):
    office.rulebook, trade = "tr08-rev5", "1,A,MGP,BID,2012-{}-10,1,1000"
    run = office.run(
        "2012-05-09", trade.format("03"), events="2012-01-25,,guarantee_collected,A,,1300,"
    )
    assert invoices(run)[0] == ("2012-03", "2012-01-25", 1300)
    assert [each for each in run.payments if each.amount > 0] == []
    run = office.run("2012-06-14", trade.format("04"))
    assert sum(each.total for each in run.documents if each.number) == 2000
    assert payments_of(run, "A", status="due") == [("2012-06-21", -700, "due")]


def test_sales_whose_invoice_is_late_are_not_set_off(desk):
    trades = f"{ONE_TO_ONE}\n3,A,MGP,OFF,2012-01-10,300,100\n4,B,MGP,BID,2012-01-10,300,100"
    events = f"{INVOICED}\n2012-03-21,,payment_received,B,,,"
    run = desk.run(trades, events=events, as_of="2012-03-20")
    assert payments_of(run, "A") == [("2012-03-21", -100_000, "due"), ("2012-03-22", 30_000, "due")]
    assert "obtain its invoice" in only(run.standing, participant="A").next_step
    events += "\n2012-03-21,,payment_received,A,,,\n2012-03-26,,invoice_received,A,,,"
    run = desk.run(trades, events=events, as_of="2012-04-30")
    assert payments_of(run, "A") == [
        ("2012-03-21", -100_000, "paid"),
        ("2012-04-24", 30_000, "paid"),
    ]
    assert payments_of(run, "C") == [("2012-03-22", 100_000, "paid")]


@pytest.mark.parametrize(
    ("arrives", "paid_on"), [("07-29", "07-29"), ("07-30", "08-05"), ("08-13", "08-26")]
)
def test_a_late_seller_is_paid_on_a_friday_of_a_weekly_cycle(desk, arrives, paid_on):
    # The week of 15 August has a holiday, and so no cycle.
    events = f"2016-07-26,,payment_received,C,,,\n2016-{arrives},,invoice_received,C,,,"
    run = desk.run("1,C,MTE,OFF,2016-05-20,100,10", "tr08-d7", events=events, as_of="2016-09-30")
    assert payments_of(run, "C") == [("2016-07-26", -1, "paid"), (f"2016-{paid_on}", 1000, "paid")]


def test_guarantees_on_account_fill_one_invoice_after_another(office):
    office.rulebook = "tr08-rev5"
    trades = "1,A,CDE,BID,2012-01-10,1,300\n2,A,MGP,BID,2012-01-10,1,1000"
    events = """2012-02-20,,guarantee_collected,A,2012-01,200,
        2012-02-22,,guarantee_collected,A,2012-01,400,
        2012-03-08,,guarantee_collected,A,2012-01,50,"""
    run = office.run("2012-03-09", trades, events=events)
    invoices = where(run.documents, participant="A", kind="invoice")
    assert sorted((str(each.date), each.total) for each in invoices if "purch" in each.charge) == [
        *(("2012-02-20", 200), ("2012-02-22", 100), ("2012-02-22", 300)),
        *(("2012-03-08", 0), ("2012-03-08", 700)),
    ]


def test_a_guarantee_that_comes_early_is_paid_out_with_the_first_round(desk):
    events = f"{INVOICED}\n2012-03-12,,guarantee_collected,A,,100000,"
    run = desk.run(ONE_TO_ONE, events=events, as_of="2012-03-31")
    assert payments_of(run, "C") == [("2012-03-22", 100_000, "paid")]


def test_the_books_show_what_the_funds_have_not_got_back(desk):
    walkthrough(ledger="ledger")
    funds = settle.status("ledger", as_of="2012-12-31").funds
    assert only(funds, fund="own_funds").drawn == D("193197.80") - 100_000


def test_a_guarantee_that_comes_with_the_invoice_is_not_on_account(desk):
    events = "2012-03-08,,guarantee_collected,A,2012-01,100500,"
    run = desk.run(ONE_TO_ONE, events=events, as_of="2012-03-09")
    assert payments_of(run, "A", status="due") == [("2012-03-08", 500, "due")]
