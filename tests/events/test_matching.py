"""What a booking is, what it matches, and what it puts in doubt."""

import pytest

from back_office import (
    COLLECTED,
    WEEK,
    entry,
    item,
    lump,
    notification,
    rejection,
    statement,
)
from support import only, payments_of

TUESDAY = "2016-07-12"
BOTH = item("{A}", 200) + item("{B}", 500)
LUMP = statement(entry(TUESDAY, 700, lump("{DD}"), "N1"))
REVERSAL = "<RvslInd>true</RvslInd>"


@pytest.fixture(params=["no ledger", "ledger"])
def friday(request, office):
    """What A, B and C have paid or got by Friday. A ledger is told one file at a time."""
    office.ledger = None if request.param == "no ledger" else "ledger"
    office.run("2016-07-11", WEEK, folder=True)

    def run(*files, as_of="2016-07-15"):
        if office.ledger:
            for file in files[:-1]:
                office.run("2016-07-14", "", file)
        office.last = office.run(as_of, WEEK, *(files[-1:] if office.ledger else files))
        return [each.paid for each in office.last.standing]

    return run


@pytest.mark.parametrize(
    "files",
    [
        (LUMP, notification(entry(TUESDAY, 700, BOTH, "N1"))),
        (
            notification(
                entry(TUESDAY, 200, item("{A}"), "X1"), entry(TUESDAY, 500, item("{B}"), "X2")
            ),
            LUMP,
        ),
        (
            LUMP,
            notification(
                entry(TUESDAY, 200, item("{A}"), "X1"), entry(TUESDAY, 500, item("{B}"), "X2")
            ),
        ),
        (statement(entry(TUESDAY, 700, item("{A}") + item("{B}"))),),
        (COLLECTED, rejection("2016-07-13", "{DD}", reason="DU01")),
        (COLLECTED, rejection("2016-07-13", "DD-20160712-0000AAAA")),
    ],
    ids=[
        "lump and items",
        "items apart, then lump",
        "lump, then items apart",
        "no amounts",
        "second upload",
        "another file",
    ],
)
def test_one_collection_counts_once_and_stands(friday, files):
    assert friday(*files) == [-200, -500, 700]


def test_equal_payments_under_two_bank_references_are_two(friday):
    halves = [notification(entry(TUESDAY, 100, item("{A}"), ref)) for ref in ("X1", "X2")]
    assert friday(*halves) == [-200, 0, 200]


def test_a_lump_may_be_net_of_a_rejection(friday):
    net = statement(entry(TUESDAY, 500, lump("{DD}"), "N1"))
    assert friday(rejection("2016-07-11", "{DD}", "{A}", "AM04"), net) == [0, -500, 500]


def test_a_whole_file_can_come_back(friday):
    assert friday(LUMP, statement(entry("2016-07-13", -700, lump("{DD}"), "N2", REVERSAL))) == [
        0,
        0,
        0,
    ]


def test_a_return_that_is_reported_and_then_booked_undoes_one_payment(friday):
    news = statement(
        entry("2016-07-13", 200, item("{A}"), "N2"),
        entry("2016-07-14", -200, item("{A}", returned=True), "N3"),
    )
    assert friday(COLLECTED, rejection(TUESDAY, "{DD}", "{A}", "AM04"), news)[:2] == [-200, -500]


def test_a_late_payment_that_comes_back_is_not_paid_out_and_bears_no_interest(office, friday):
    news = statement(
        entry("2016-07-18", 500, item("{B}"), "N1"),
        entry("2016-07-19", -500, item("{B}", returned=True), "N2"),
    )
    assert friday(news, as_of="2016-07-22") == [0, 0, 0]
    assert payments_of(office.last, "B", purpose="late_charges") == []


@pytest.mark.parametrize(
    "doubtful",
    [
        entry("2016-07-13", -500, item("{B}"), "N2"),
        entry("2016-07-13", -500, item("unknown", returned=True), "N2"),
        entry("2016-07-13", -500, item("{B}", returned=True), "N2").replace("BOOK", "PDNG"),
    ],
    ids=["not marked as a return", "no reference", "pending"],
)
def test_money_in_doubt_is_not_paid_out(office, friday, doubtful):
    assert friday(COLLECTED, statement(doubtful)) == [-200, -500, 200]
    assert "in doubt" in only(office.last.standing, participant="B").next_step


def test_a_doubt_that_is_cancelled_lets_the_payout_go(office):
    office.run("2016-07-11", WEEK)
    run = office.run(
        "2016-07-15", "", COLLECTED, statement(entry("2016-07-13", -500, item("{B}"), "N2"))
    )
    doubt = only(run.events, status="unmatched").id
    run = office.run("2016-07-18", events=f"2016-07-18,,cancelled,,,,{doubt}")
    assert payments_of(run, "C") == [("2016-07-15", 200, "paid"), ("2016-07-18", 500, "paid")]


def test_a_statement_of_another_account_is_not_applied(office, friday):
    assert friday(statement(entry(TUESDAY, 700, BOTH), account="DE89370400440532013000")) == [
        0,
        0,
        0,
    ]
    assert "statement" in [warning.code for warning in office.last.warnings]


@pytest.mark.parametrize(
    ("amounts", "figures", "due"),
    [
        ((700, 700), ("1400", "700"), -700),
        ((750,), ("750", "700"), -50),
        ((650,), ("650", "700"), 50),
    ],
    ids=["twice", "more", "less"],
)
def test_a_payout_that_leaves_otherwise_than_ordered_gives_both_figures(
    office, amounts, figures, due
):
    office.run("2016-07-11", WEEK)
    office.run("2016-07-15", "", COLLECTED)
    left = [entry("2016-07-15", -amount, item("{C}"), f"P{n}") for n, amount in enumerate(amounts)]
    run = office.run("2016-07-18", "", statement(*left))
    assert all(figure in only(run.warnings).message for figure in figures)
    standing = only(run.standing, participant="C")
    assert (standing.paid, standing.due + standing.late, run.orders) == (sum(amounts), due, ())
