"""A run needs only what is new, and the whole history again counts nothing twice."""

import pytest

from back_office import COLLECTED, WEEK, entry, item, ordered, statement
from support import D, only, payments_of, where

JANUARY = "1,A,MGP,BID,2012-01-10,1,36500\n2,C,MGP,OFF,2012-01-10,1,36500"
INVOICED = "2012-03-08,,invoice_received,C,,,"


@pytest.fixture
def office(office):
    office.rulebook = "tr08-rev5"
    return office


def paid(run, participant):
    return only(run.standing, participant=participant).paid


def test_a_corrected_amount_replaces_the_wrong_one(office):
    history = INVOICED + "\n2012-03-21,,payment_received,A,,{},"
    office.run("2012-03-22", JANUARY, events=history.format(3650))
    for _ in range(2):
        run = office.run("2012-03-23", JANUARY, events=history.format(36500))
        assert payments_of(run, "A") == [("2012-03-21", -36500, "paid")]
        assert payments_of(run, "C") == [
            ("2012-03-22", 3650, "paid"),
            ("2012-03-23", 32850, "paid"),
        ]
        assert sorted(each.status for each in run.events) == ["applied", "applied", "withdrawn"]
    assert office.status("2012-03-23").bank.implied == 0


def test_a_payout_stands_though_the_receipt_behind_it_is_corrected_away(office):
    history = INVOICED + "\n2012-03-21,,payment_received,A,,{},"
    office.run("2012-03-22", JANUARY, events=history.format(36500))
    office.run("2012-03-23", events=history.format(30000))
    run = office.run("2012-04-30", events="2012-03-27,,payment_received,A,,6500,")
    assert payments_of(run, "C") == [("2012-03-22", 36500, "paid")]


def test_a_row_that_is_deleted_or_cancelled_is_undone_and_stays_so(office):
    rows = [INVOICED, "2012-03-20,,payment_received,A,,100,", "2012-03-21,,payment_received,A,,20,"]
    first = office.run("2012-03-21", JANUARY, events="\n".join(rows))
    del rows[1]
    assert paid(office.run("2012-03-21", events="\n".join(rows)), "A") == -20
    rows.append(f"2012-03-21,,cancelled,,,,{first.events[2].id}")
    assert paid(office.run("2012-03-21", events="\n".join(rows)), "A") == 0
    rows.append("2012-03-22,,payment_received,A,,7,")
    assert paid(office.run("2012-03-22", events="\n".join(rows)), "A") == -7


def test_a_file_that_only_moves_its_window_withdraws_nothing(office):
    rows = [f"2012-03-{day},,payment_received,A,,100," for day in (19, 20, 21)]
    office.run("2012-03-20", JANUARY, events="\n".join(rows[:2]))
    assert paid(office.run("2012-03-21", events="\n".join(rows[1:])), "A") == -300


def test_a_lone_row_that_may_be_a_correction_is_held(office):
    office.run("2012-03-22", JANUARY, events="2012-03-21,,payment_received,A,,100,")
    run = office.run("2012-03-23", events="2012-03-21,,payment_received,A,,200,")
    assert (paid(run, "A"), only(run.events).status) == (-100, "unmatched")
    assert paid(office.run("2012-03-26"), "A") == -100


def test_an_event_waits_for_its_day_and_for_its_trades(office):
    office.run(
        "2012-01-31",
        "0,B,MGP,BID,2011-12-10,1,1",
        events=f"{INVOICED}\n2012-03-21,,payment_received,A,,,",
    )
    office.run("2012-03-09")
    assert payments_of(office.run("2012-03-22", JANUARY), "C") == [("2012-03-22", 36500, "paid")]


def test_the_cap_remembers_an_earlier_default(office):
    office.parameters = {"own_funds_cap": 50_000}
    office.run("2012-04-11", JANUARY, events=f"{INVOICED}\n2012-04-02,,guarantee_collected,A,,0,")
    february = JANUARY.replace("-01-", "-02-").replace(",A,", ",B,")
    events = "2012-04-10,,invoice_received,C,,,\n2012-05-03,,guarantee_collected,B,,0,"
    run = office.run("2012-05-31", february, events=events)
    # January took 36,500, 19 days' interest of 47.50 and a penalty of 365.
    assert [(each.fund, each.amount) for each in where(run.funds, participant="B")] == [
        ("own_funds", D("13087.50")),
        ("risk_pooling", D("23412.50")),
    ]
    assert [(each.drawn, each.cap_left) for each in office.status("2012-05-31").funds] == [
        (50_000, 0),
        (D("23412.50"), None),
    ]


def test_a_surplus_stays_due_back_until_its_refund_is_recorded(office):
    history = f"{INVOICED}\n2012-03-21,,payment_received,A,,37000,"
    office.run("2012-03-30", JANUARY, events=history)
    run = office.run("2012-04-16", JANUARY.replace("-01-", "-02-"), events=history)
    assert payments_of(run, "A", status="due") == [
        ("2012-03-21", 500, "due"),
        ("2012-04-23", -36500, "due"),
    ]
    run = office.run("2012-04-17", events="2012-04-17,,refund_paid,A,,500,")
    assert payments_of(run, "A", status="due") == [("2012-04-23", -36500, "due")]


def test_a_penalty_needs_no_trades_beside_it(office):
    office.run("2012-03-30", JANUARY)
    office.run("2012-04-02", events="2012-04-02,,penalty,A,2012-01,75,")
    run = office.run("2012-04-16")
    assert only(run.documents, charge="penalties", kind="invoice", status="issued").total == 75
    assert payments_of(run, "A") == [("2012-04-23", -75, "due")]


def test_what_was_taken_as_paid_gives_way_to_events(office):
    office.run("2012-03-21", JANUARY)
    run = office.run("2012-03-22", events=f"{INVOICED}\n2012-03-21,,payment_received,A,,500,")
    assert (paid(run, "A"), paid(run, "C")) == (-500, 500)


@pytest.mark.parametrize("row_first", [True, False])
def test_money_that_a_user_and_the_bank_both_tell_of_counts_once(office, row_first):
    office.rulebook = "tr08-d7"
    office.run("2016-07-11", WEEK)
    rows = "2016-07-12,,payment_received,A,,,\n2016-07-13,,payment_received,B,,90,"
    bank = statement(
        entry("2016-07-12", 200, item("{A}"), "N1"), entry("2016-07-13", 90, item("thanks"), "N2")
    )
    for as_of, is_rows in (("2016-07-13", row_first), ("2016-07-14", not row_first)):
        run = office.run(as_of, events=rows) if is_rows else office.run(as_of, "", bank)
    assert (paid(run, "A"), paid(run, "B")) == (-200, -90)
    bank = office.status("2016-07-14").bank
    assert (bank.booked, bank.in_transit, bank.unmatched) == (290, 0, 0)


def test_a_gap_between_statements_is_reported(office):
    office.rulebook = "tr08-d7"
    office.run("2016-07-11", WEEK, statement(balances=[("2016-07-11", 50), ("2016-07-11", 50)]))
    later = statement(balances=[("2016-07-13", 750), ("2016-07-13", 750)])
    assert (
        "closes on 2016-07-11 with 50.00"
        in only(office.run("2016-07-13", "", later).warnings).message
    )
    assert office.status("2016-07-13").bank.difference == -700
    missing = COLLECTED.replace(
        "<Ntry>",
        statement(balances=[("2016-07-12", 50), ("2016-07-12", 750)])
        .partition("</Acct>")[2]
        .partition("</Stmt>")[0]
        + "<Ntry>",
    )
    run = office.run("2016-07-15", "", missing)
    assert (run.warnings, ordered(run)) == ((), [("2016-07-15", "C", -700)])
    assert office.status("2016-07-15").bank.difference == 0


def test_interest_with_no_rate_is_pending_until_the_line_is_added(desk, office):
    # October 2026 is due on 22 December: 9 days at 1.6% and 10 at 3.65% on 36,500.
    trades = JANUARY.replace("2012-01", "2026-10")
    events = "2026-12-09,,invoice_received,C,,,\n2027-01-10,,payment_received,A,,,"
    run = office.run("2027-01-29", trades, events=events)
    assert (paid(run, "C"), where(run.documents, vat_codes="W0")) == (36500, [])
    assert (only(run.pending).principal, str(only(run.pending).since)) == (36500, "2026-12-22")
    line = only(run.warnings, code="pending").remedy.partition("revision: ")[2]
    office.rulebook = desk.revision(line.replace("RATE", "3.65"))
    for as_of in ("2027-02-01", "2027-02-02"):
        run = office.run(as_of)
        invoice = only(run.documents, vat_codes="W0")
        assert (str(invoice.date), invoice.total, run.pending) == ("2027-02-01", D("50.90"), ())


def test_an_earlier_file_that_is_put_back_undoes_the_later_one(office):
    history = INVOICED + "\n2012-03-21,,payment_received,A,,{},"
    office.run("2012-03-21", JANUARY, events=history.format(36500))
    office.run(
        "2012-03-26", events=history.format(500) + "\n2012-03-26,,payment_received,A,,36000,"
    )
    repeated = office.run("2012-03-21", JANUARY, events=history.format(36500))
    assert ("2012-03-26", -36000, "paid") in payments_of(repeated, "A")
    run = office.run("2012-03-27", events=history.format(36500))
    assert payments_of(run, "A") == [("2012-03-21", -36500, "paid")]
