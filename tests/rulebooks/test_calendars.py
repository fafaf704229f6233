"""Deadlines against the worked tables, and against a calendar written out here by hand."""

from datetime import date, timedelta

import icalendar
import pytest

import settle
from support import day, only, refused, where

EASTER_MONDAY = {
    2011: (4, 25),
    2012: (4, 9),
    2013: (4, 1),
    2016: (3, 28),
    2017: (4, 17),
    2026: (4, 6),
    2027: (3, 29),
}
FIXED = [(1, 1), (1, 6), (4, 25), (5, 1), (6, 2), (8, 15), (11, 1), (12, 8), (12, 25), (12, 26)]


def is_working(on):
    holidays = [*FIXED, EASTER_MONDAY[on.year]]
    holidays += [(3, 17)] * (on.year == 2011) + [(10, 4)] * (on.year >= 2026)
    return on.weekday() < 5 and (on.month, on.day) not in holidays


def days_of(year):
    return [d for n in range(366) if (d := date(year, 1, 1) + timedelta(n)).year == year]


def dates(deadlines, period):
    return {each.deadline: f"{each.date:%m-%d}" for each in where(deadlines, period=period)}


@pytest.mark.parametrize("year", sorted(EASTER_MONDAY))
def test_every_working_day_and_no_other_is_a_session(year):
    sessions = [
        each.period for each in where(settle.calendar("tr04-rev4", year), deadline="notification")
    ]
    assert sessions == [str(on) for on in days_of(year) if is_working(on)]


@pytest.mark.parametrize(
    ("period", "expected"),
    [
        ("2012-01", "02-14 03-08 03-14 03-21 03-22 03-22 03-28 03-29"),
        ("2012-02", "03-14 04-10 04-16 04-23 04-24 04-24 05-02 05-03"),
        # 14 April is a Saturday, and 1 May a holiday.
        ("2012-03", "04-16 05-09 05-15 05-22 05-23 05-23 05-29 05-30"),
    ],
)
def test_monthly_deadlines(period, expected):
    names = (
        "pro_forma invoice balance debtor_payment single_buyer_payment "
        "creditor_payment late_payment second_payout"
    )
    assert dates(settle.calendar("tr08-rev5", 2012), period) == dict(
        zip(names.split(), expected.split(), strict=True)
    )


@pytest.mark.parametrize(
    ("session", "expected"),
    [
        ("2012-03-14", "03-15 03-16 03-16 03-16 03-19 03-15"),
        ("2012-03-28", "03-29 03-30 04-02 03-30 04-02 03-29"),
        ("2012-03-29", "03-30 04-02 04-02 03-30 04-03 03-30"),
        ("2012-03-30", "04-02 04-03 04-03 03-30 04-04 04-02"),
        ("2012-12-27", "12-28 12-31 01-02 12-31 01-02 12-28"),
    ],
)
def test_session_deadlines(session, expected):
    names = "notification italian_invoice foreign_invoice invoice creditor_payment deposit_refund"
    deadlines = settle.calendar("tr04-rev4", 2012)
    assert dates(deadlines, session) == dict(zip(names.split(), expected.split(), strict=True))
    assert dates(deadlines, "2012-03") == {"fee_invoice": "04-12", "fee_payment": "04-30"}


@pytest.mark.parametrize(
    ("week", "monday", "reasons"),
    [
        ("2016-07-04", "2016-07-11", []),
        ("2016-05-23", "2016-06-06", ["Republic Day", "month ends on Tuesday"]),
        ("2016-03-14", "2016-04-04", ["Good Friday", "Easter Monday"]),
        ("2016-12-19", "2017-01-09", ["2016-12-26", "2017-01-06"]),
    ],
)
def test_a_cycle_moves_and_says_why(week, monday, reasons):
    deadlines = where(settle.calendar("tr08-d7", 2016), period=week)
    balance = only(deadlines, deadline="balance")
    assert balance.date == day(monday)
    assert only(deadlines, deadline="debtor_payment").date == day(monday) + timedelta(1)
    assert only(deadlines, deadline="creditor_payment").date == day(monday) + timedelta(4)
    assert bool(balance.note) == bool(reasons)
    assert all(reason in balance.note for reason in reasons)


def test_2016_has_40_cycles():
    balances = [
        d
        for year in (2015, 2016)
        for d in where(settle.calendar("tr08-d7", year), deadline="balance")
    ]
    assert len({each.date for each in balances if each.date.year == 2016}) == 40


def test_a_month_is_paid_within_the_second_month_after_it():
    # 29 February 2016 is a Monday, so that cycle's debit would be in March.
    assert dates(settle.calendar("tr08-d7", 2015), "2015-12")["debtor_payment"] == "02-23"


def test_a_year_that_the_calendar_lacks_is_refused():
    assert "2002 to 2060" in str(refused(settle.calendar, "tr08-rev5", 1999))


def test_icalendar_keeps_the_cut_off_through_the_clock_change(cli):
    result = cli("calendar", "-r", "tr08-rev5", "--year", 2012, "--format", "ics")
    events = {
        str(e["summary"]): e["dtstart"].dt
        for e in icalendar.Calendar.from_ical(result.out).walk("VEVENT")
    }
    assert len(events) == 12 * 8
    assert events["invoice for 2012-01 (tr08-rev5)"] == date(2012, 3, 8)
    assert f"{events['debtor_payment for 2012-01 (tr08-rev5)']:%m-%d %H:%M %Z}" == "03-21 09:30 UTC"
    assert f"{events['late_payment for 2012-01 (tr08-rev5)']:%m-%d %H:%M %Z}" == "03-28 08:30 UTC"
