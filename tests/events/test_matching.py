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


def test_a_transfer_of_the_same_sum_is_not_taken_for_an_item_of_the_lump(friday):
    returned = statement(entry("2016-07-13", -500, item("{B}", returned=True), "N2"))
    sent = statement(entry("2016-07-14", 500, item("{B}"), "N3"))
    assert friday(LUMP, returned, sent)[:2] == [-200, -500]


def test_a_reference_that_two_days_statements_reuse_is_two_payments(friday):
    days = [statement(entry(day, 100, item("{A}"), "0001")) for day in ("2016-07-11", TUESDAY)]
    assert friday(*days)[0] == -200


@pytest.mark.parametrize("reported_on", [TUESDAY, "2016-07-13"])
def test_a_rejection_does_not_undo_the_transfer_that_replaces_its_debit(friday, reported_on):
    news = statement(
        entry(TUESDAY, 200, lump("{DD}"), "N1"), entry(TUESDAY, 500, item("{B}"), "N2")
    )
    assert friday(news, rejection(reported_on, "{DD}", "{B}", "AM04")) == [-200, -500, 700]


@pytest.mark.parametrize(("amount", "paid_out"), [(-203, 500), (-700, 0)])
def test_a_return_with_no_reference_holds_all_that_it_can_be(friday, amount, paid_out):
    returned = statement(entry("2016-07-13", amount, item("unknown", returned=True), "N2"))
    assert friday(COLLECTED, returned)[2] == paid_out


def test_a_return_that_a_user_explains_is_booked_once(office):
    office.run("2016-07-11", WEEK)
    office.run(
        "2016-07-14",
        "",
        COLLECTED,
        statement(entry("2016-07-13", -500, item("?", returned=True), "N2")),
    )
    run = office.run("2016-07-15", events="2016-07-13,,debit_failed,B,,500,")
    assert [each.paid for each in run.standing] == [-200, 0, 200]
    bank = office.status("2016-07-15").bank
    assert (bank.implied, bank.unmatched) == (0, 0)


def test_nothing_is_paid_out_while_the_statements_show_money_missing(office):
    def day(on, opening, closing, *entries):
        return statement(*entries, balances=[(on, opening), (on, closing)])

    office.run("2016-07-11", WEEK)
    office.run("2016-07-13", "", day(TUESDAY, 0, 700, entry(TUESDAY, 700, BOTH, "N1")))
    run = office.run("2016-07-15", "", day("2016-07-14", 200, 200))
    assert (run.orders, "not paid out" in only(run.warnings).remedy) == ((), True)
    returned = entry("2016-07-13", -500, item("{B}", returned=True), "N2")
    run = office.run("2016-07-18", "", day("2016-07-13", 700, 200, returned))
    assert payments_of(run, "C", status="paid") == [("2016-07-18", 200, "paid")]
    assert office.status("2016-07-18").bank.difference == 0


def test_a_file_that_leaves_after_all_is_paid_in_excess(office):
    office.run("2016-07-11", WEEK)
    office.run("2016-07-15", "", COLLECTED)
    again = office.run("2016-07-18", events="2016-07-18,,not_sent,,,,{CT}").orders[0].file[14:-4]
    both = statement(
        entry("2016-07-18", -700, lump("{CT}"), "P1"), entry("2016-07-19", -700, lump(again), "P2")
    )
    standing = only(office.run("2016-07-20", "", both).standing, participant="C")
    assert (standing.paid, standing.due) == (1400, -700)


def test_a_rejection_that_the_bank_overrules_orders_nothing_again(office):
    office.run("2016-07-11", WEEK)
    office.run("2016-07-15", "", COLLECTED)
    refused = rejection("2016-07-15", "{CT}", reason="AM04")
    assert office.run("2016-07-18", "", refused, refused.replace("RJCT", "ACSC")).orders == ()
