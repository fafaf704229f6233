"""Money that goes back, in part or twice. B owes C 365,000, so a day's interest is 2.00."""

import pytest

from back_office import PEOPLE, entry, item, ordered, statement
from support import only, where

WEEK = "1,B,MGP,BID,2016-07-05,3650,100\n2,C,MGP,OFF,2016-07-05,3650,100"


@pytest.fixture
def office(office):
    office.run("2016-07-11", WEEK)
    return office


def booked(day, amount, who="B", returned=False):
    details = item(f"{{{who}}}", abs(amount), returned)
    return entry(f"2016-07-{day}", amount, details, f"N{day}{who}")


def open_items(office, day, participant):
    items = where(office.status(f"2016-07-{day}").open_items, participant=participant)
    return {each.account: each.amount for each in items}


@pytest.mark.parametrize(
    ("returns", "paid_out", "left"),
    [
        ([40], 365_000, {"overpaid": 60}),
        ([1100], 364_000, {"receivable": -1000}),
        ([1100, 2000], 362_000, {"receivable": -3000}),
        ([300_000, 300_000], 0, {"receivable": -365_000}),
    ],
)
def test_a_return_takes_back_the_surplus_first_and_no_more_than_came(
    office, returns, paid_out, left
):
    back = [booked(13 + n, -amount, returned=True) for n, amount in enumerate(returns)]
    run = office.run("2016-07-15", "", statement(booked(12, 365_100), *back))
    assert -sum(amount for _, _, amount in ordered(run)) == paid_out
    assert open_items(office, 15, "B") == left


def test_a_return_of_a_late_payment_leaves_interest_on_what_was_kept(office):
    news = statement(booked(18, 365_012), booked(19, -182_512, returned=True))
    run = office.run("2016-07-19", "", news, events="2016-07-12,,debit_failed,B,,,")
    assert open_items(office, 19, "B") == {"receivable": -182_500, "late_charges": -6}
    paid = where(run.payments, participant="B", status="paid")
    assert [each.amount for each in paid] == [-365_012, 182_512]


def test_a_return_that_a_user_tells_of_before_the_bank_leaves_nothing_in_transit(office):
    told = "2016-07-13,,debit_failed,B,,365000,"
    office.run("2016-07-13", "", statement(booked(12, 365_000)), events=told)
    run = office.run("2016-07-14", "", statement(booked(14, -365_000, returned=True)))
    bank = office.status("2016-07-14").bank
    assert (only(run.events).status, bank.booked, bank.in_transit, bank.unmatched) == (
        *("repeated", 0, 0, 0),
    )


def test_a_failure_that_names_no_week_is_of_the_nearest_debit(office):
    history = """2016-07-12,,payment_received,B,,,
        2016-07-19,,payment_received,B,,,
        2016-07-20,,debit_failed,B,,,"""
    run = office.run("2016-07-20", WEEK.replace("07-05", "07-12"), events=history)
    assert only(run.payments, participant="B", status="late").period == "2016-07-11"


def test_one_refund_returns_the_surplus_of_two_weeks(office):
    history = """2016-07-12,,payment_received,B,2016-07-04,365100,
        2016-07-19,,payment_received,B,2016-07-11,365200,
        2016-07-20,,refund_paid,B,,250,"""
    office.run("2016-07-20", WEEK.replace("07-05", "07-12"), events=history)
    assert open_items(office, 20, "B") == {"overpaid": 50}


def test_a_payout_with_no_order_counts_towards_the_credit(office):
    run = office.run("2016-07-15", "", statement(booked(12, 365_000), booked(13, -65_000, "C")))
    assert ordered(run) == [("2016-07-15", "C", -300_000)]
    assert open_items(office, 15, "C") == {}


def test_what_left_in_excess_is_owed_until_it_comes_back(office):
    office.run("2016-07-15", "", statement(booked(12, 365_000)))
    office.run("2016-07-18", "", statement(booked(15, -365_500, "C")))
    assert open_items(office, 18, "C") == {"paid_in_excess": -500}
    office.run("2016-07-19", "", statement(booked(19, 500, "C", returned=True)))
    bank = office.status("2016-07-19").bank
    assert (open_items(office, 19, "C"), bank.in_transit, bank.unmatched) == ({}, 0, 0)


def test_a_payout_that_comes_back_in_part_is_owed_in_part(office):
    office.run("2016-07-15", "", statement(booked(12, 365_000)))
    office.run("2016-07-18", events="2016-07-18,,payout_returned,C,,1000,")
    assert open_items(office, 18, "C") == {"returned": 1000}


def test_further_interest_is_debited_without_what_is_ordered_already(office):
    first = "2016-07-12,,debit_failed,B,,,\n2016-07-18,,payment_received,B,,182500,"
    assert ordered(office.run("2016-07-18", events=first)) == [("2016-07-19", "B", 6)]
    second = "2016-07-19,,payment_received,B,,182500,"
    assert ordered(office.run("2016-07-19", events=second)) == [("2016-07-20", "B", 7)]


def test_a_debit_that_waited_for_a_mandate_is_for_what_is_still_owed(office):
    office.people = PEOPLE.replace("MB,2016-01-01", ",")
    week = WEEK.replace("07-05", "07-12")
    office.run("2016-07-18", week, events="2016-07-12,,payment_received,B,,,")
    office.people = PEOPLE
    run = office.run("2016-07-18", events="2016-07-18,,payment_received,B,,65000,")
    assert ordered(run) == [("2016-07-19", "B", 300_000)]


def test_one_return_may_undo_two_payments(office):
    news = statement(booked(12, 300_000), booked(13, 65_000), booked(14, -310_000, returned=True))
    run = office.run("2016-07-14", "", news)
    assert open_items(office, 14, "B")["receivable"] == -310_000
    assert "the 310000 received" in only(run.events, event="debit_failed").detail
