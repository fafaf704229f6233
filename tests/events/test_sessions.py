"""Green certificates. The session is on Wednesday 14 March 2012."""

import pytest

from support import only, payments_of

BOTH_SIDES = "1,IT,MCV,BID,2012-03-14,100,100\n2,IT,MCV,OFF,2012-03-14,40,100"


def session(desk, trades, events, as_of="2012-03-31"):
    run = desk.run(trades, "tr04-rev4", events=events, as_of=as_of)
    return run, [
        (on[5:], amount, status)
        for on, amount, status in payments_of(
            run, trades[2:].partition(",")[0], period="2012-03-14"
        )
    ]


def test_with_no_events_creditors_are_paid_by_residence(desk):
    run = desk.run(
        "1,IT,MCV,OFF,2012-03-28,10,10\n2,A,MCV,OFF,2012-03-28,10,10\n3,B,MCV,BID,2012-03-28,20,10",
        "tr04-rev4",
    )
    assert [(p.participant, str(p.date), p.amount, p.method) for p in run.payments[:3]] == [
        ("B", "2012-03-28", -200, "deposit"),
        ("IT", "2012-04-02", 121, "Bonifico Urgente"),
        ("A", "2012-04-03", 100, "Bonifico Urgente"),
    ]


def test_a_debit_is_drawn_from_the_deposit_and_the_surplus_refunded(desk):
    _, paid = session(desk, "1,A,MCV,BID,2012-03-14,100,100", "2012-03-13,,deposit,A,,15000,")
    assert paid == [("03-14", -10_000, "paid"), ("03-15", 5000, "paid")]


def test_a_deposit_that_falls_short_is_reported_until_it_is_topped_up(desk):
    events = "2012-03-13,,deposit,A,,6000,\n2012-03-20,,deposit,A,,4500,"
    run, paid = session(desk, "1,A,MCV,BID,2012-03-14,100,100", events, "2012-03-19")
    assert paid == [("03-14", -6000, "paid"), ("03-14", -4000, "late")]
    assert "further deposit" in only(run.standing).next_step
    _, paid = session(desk, "1,A,MCV,BID,2012-03-14,100,100", events)
    assert paid == [("03-14", -6000, "paid"), ("03-20", -4000, "paid"), ("03-20", 500, "paid")]


def test_an_invoice_in_time_lets_sales_offset_purchases(desk):
    _, paid = session(
        desk, BOTH_SIDES, "2012-03-13,,deposit,IT,,13000,\n2012-03-16,,invoice_received,IT,,,"
    )
    assert paid == [("03-14", -7260, "paid"), ("03-15", 900, "paid"), ("03-16", 4840, "paid")]


def test_a_late_invoice_has_each_side_paid_in_full(desk):
    _, paid = session(
        desk, BOTH_SIDES, "2012-03-13,,deposit,IT,,13000,\n2012-03-23,,invoice_received,IT,,,"
    )
    assert paid == [
        ("03-14", -7260, "paid"),
        ("03-15", 900, "paid"),
        ("03-16", -4840, "paid"),
        ("03-26", 4840, "paid"),
    ]


@pytest.mark.parametrize(
    ("seller", "arrives", "paid_on"),
    [("IT", "03-15", "03-19"), ("A", "03-15", "03-16"), ("IT", "03-19", "03-20")],
)
def test_when_a_seller_is_paid(desk, seller, arrives, paid_on):
    _, paid = session(
        desk,
        f"1,{seller},MCV,OFF,2012-03-14,1,100",
        f"2012-{arrives},,invoice_received,{seller},,,",
    )
    assert [(on, status) for on, _, status in paid] == [(paid_on, "paid")]


def test_a_deposit_makes_up_a_shortfall_and_the_rest_stays_for_the_next_session(desk):
    trades = "1,A,MCV,BID,2012-03-14,10,100\n2,A,MCV,BID,2012-03-21,10,100"
    run, _ = session(desk, trades, "2012-03-13,,deposit,A,,800,\n2012-03-20,,deposit,A,,1300,")
    assert [(on[5:], amount) for on, amount, _ in payments_of(run, "A", status="paid")] == [
        *(("03-14", -800), ("03-20", -200), ("03-21", -1000), ("03-22", 100))
    ]


def test_a_deposit_of_the_session_day_is_for_it_once_an_earlier_shortfall_is_made_up(desk):
    trades = "1,A,MCV,BID,2012-03-07,10,100\n2,A,MCV,BID,2012-03-14,10,100"
    events = "2012-03-06,,deposit,A,,600,\n2012-03-14,,deposit,A,,1300,"
    assert sorted(session(desk, trades, events)[1]) == [
        ("03-14", -900, "paid"),
        ("03-14", -100, "late"),
    ]


def test_a_second_deposit_of_one_day_fills_only_what_the_first_has_left(desk):
    trades = "1,A,MCV,BID,2012-03-07,10,100\n2,A,MCV,BID,2012-03-14,10,100"
    events = "2012-03-09,,deposit,A,,600,\n2012-03-09,,deposit,A,,1400,"
    assert session(desk, trades, events)[1] == [("03-14", -1000, "paid")]
