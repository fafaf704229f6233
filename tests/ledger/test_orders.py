"""With a ledger every bank file can be sent, and a payment is in one of them."""

from unittest import mock

import pytest

from back_office import (
    COLLECTED,
    PEOPLE,
    WEEK,
    entry,
    instructions,
    item,
    ordered,
    rejection,
    statement,
)
from settle.outputs.folder import Staging
from support import D, only, payments_of, read_csv, results_in, where

DEBITS = [("2016-07-12", "A", 200), ("2016-07-12", "B", 500)]
PAYOUT = [("2016-07-15", "C", -700)]


def test_each_order_is_written_once_on_its_day_for_the_right_account(office):
    assert instructions(office.run("2016-07-10", WEEK, folder=True)) == []
    monday = office.run("2016-07-11", WEEK, folder=True)
    assert instructions(monday) == DEBITS
    again = office.run("2016-07-11", WEEK, folder=True)
    assert results_in(again.folder) == results_in(monday.folder)
    thursday = office.run("2016-07-14", WEEK, folder=True)
    assert (instructions(thursday), payments_of(thursday, "C")) == (
        [],
        [("2016-07-15", 700, "due")],
    )
    assert instructions(office.run("2016-07-15", folder=True)) == PAYOUT
    assert instructions(office.run("2016-07-18", WEEK, folder=True)) == []


def test_with_no_as_of_date_a_cycle_is_ordered_once_all_its_weeks_are_in(office):
    # The weeks of 23 and 30 May 2016 share the cycle of 6 June.
    assert ordered(office.run(None, WEEK.replace("07-05", "05-24"))) == []
    assert ordered(office.run(None, WEEK.replace("07-05", "05-31"))) == [
        *(("2016-06-07", "A", 400), ("2016-06-07", "B", 1000), ("2016-06-10", "C", -1400))
    ]


def test_a_debit_that_comes_back_after_the_payout_brings_no_second_payout(office):
    office.run("2016-07-11", WEEK)
    assert ordered(office.run("2016-07-15", "", COLLECTED)) == PAYOUT
    news = statement(
        entry("2016-07-15", -700, item("{C}"), "N2"),
        entry("2016-07-15", -500, item("{B}", returned=True), "N3"),
        entry("2016-07-18", 500, item("{B}"), "N4"),
    )
    run = office.run("2016-07-22", "", news)
    assert payments_of(run, "C") == [("2016-07-15", 700, "paid")]
    # Six days at 0.2% on 500 are 0.02, debited on the next working day.
    assert ordered(run) == [("2016-07-25", "B", D("0.02"))]
    assert office.status("2016-07-22").bank.implied == 0


@pytest.mark.parametrize("ledger", [None, "ledger"])
def test_an_overdue_debit_is_not_presented_again(office, ledger):
    office.ledger = ledger
    office.run("2016-07-11", WEEK)
    events = "2016-07-12,,payment_received,A,,,"
    run = office.run("2016-07-15", WEEK, events=events, folder=True)
    assert payments_of(run, "B") == [("2016-07-12", -500, "late")]
    assert instructions(run) == [("2016-07-15", "C", -200)]


def test_a_debit_whose_day_was_missed_is_presented_late_and_bears_no_interest(office):
    office.run("2016-07-08", WEEK, events="")
    assert ordered(office.run("2016-07-13")) == [("2016-07-14", "A", 200), ("2016-07-14", "B", 500)]
    run = office.run("2016-07-15", "", COLLECTED.replace("07-12", "07-14"))
    assert (ordered(run), where(run.documents, vat_codes="W0")) == ([("2016-07-15", "C", -700)], [])


def test_a_file_that_was_not_sent_is_ordered_again_under_new_ids(office):
    first = office.run("2016-07-11", WEEK, events="")
    again = office.run("2016-07-12", events="2016-07-12,,not_sent,,,,pain.008-{DD}.xml")
    assert ordered(again) == [("2016-07-13", "A", 200), ("2016-07-13", "B", 500)]
    assert [each.reference for each in again.orders] == [f"{o.reference}-2" for o in first.orders]
    # Nor is the old file handed out again when its run is repeated.
    assert first.orders[0].file not in {
        o.file for o in office.run("2016-07-11", WEEK, events="", folder=True).orders
    }


def test_a_rejected_file_of_payouts_is_ordered_again_and_paid_once(office):
    office.run("2016-07-11", WEEK)
    office.run("2016-07-15", "", COLLECTED)
    run = office.run("2016-07-18", "", rejection("2016-07-15", "{CT}"))
    assert ordered(run) == [("2016-07-18", "C", -700)]
    assert payments_of(run, "C") == [("2016-07-18", 700, "paid")]
    assert ordered(office.run("2016-07-19", "", rejection("2016-07-15", "{CT}"))) == []


def test_a_payout_that_comes_back_is_owed_until_the_user_orders_it_again(office):
    office.run("2016-07-11", WEEK)
    office.run("2016-07-15", "", COLLECTED)
    news = statement(
        entry("2016-07-15", -700, item("{C}"), "N2"),
        entry("2016-07-18", 700, item("{C}", returned=True), "N3"),
    )
    run = office.run("2016-07-19", "", news)
    standing = only(run.standing, participant="C")
    assert (standing.paid, standing.late, ordered(run)) == (0, 700, [])
    assert "not_sent" in standing.next_step
    run = office.run("2016-07-20", events="2016-07-20,,not_sent,,,,{C}")
    assert ordered(run) == [("2016-07-20", "C", -700)]
    assert (only(run.standing, participant="C").paid, office.status("2016-07-20").open_items) == (
        700,
        (),
    )


def test_late_news_is_paid_out_today_and_not_in_the_past(office):
    office.run("2016-07-11", WEEK, events="")
    assert ordered(office.run("2016-07-15")) == []
    assert ordered(office.run("2016-07-18", "", COLLECTED)) == [("2016-07-18", "C", -700)]


def test_a_payout_that_a_run_catches_up_on_leaves_out_what_has_since_come_back(office):
    office.run("2016-07-11", WEEK)
    returned = statement(entry("2016-07-18", -500, item("{B}", returned=True), "N2"))
    assert ordered(office.run("2016-07-19", "", COLLECTED, returned)) == [("2016-07-15", "C", -200)]


def test_an_order_that_lacks_a_detail_is_filed_once_it_is_given(office):
    office.people = PEOPLE.replace("MB,2016-01-01", ",")
    run = office.run("2016-07-11", WEEK, folder=True)
    assert only(read_csv(run.folder / "sepa/not_included.csv"))["cause"] == "it has no mandate"
    office.people = PEOPLE
    assert instructions(office.run("2016-07-11", WEEK, folder=True)) == DEBITS[1:]


def test_a_mandate_lapses_by_the_ledgers_own_collections(office):
    # Signed in January 2016, it would lapse in January 2019 had it not been used in July 2016.
    office.run("2016-07-11", WEEK.replace(",B,", ",D,"))
    run = office.run("2019-07-08", WEEK.replace("2016-07-05", "2019-07-02"))
    causes = {each.participant: each.cause for each in run.orders if each.date.year == 2019}
    assert causes == {"A": "", "B": "its mandate lapsed on 2019-01-01"}


def test_the_files_of_a_run_that_was_cut_short_come_with_the_next(office):
    with (
        mock.patch.object(Staging, "publish", side_effect=KeyboardInterrupt),
        pytest.raises(KeyboardInterrupt),
    ):
        office.run("2016-07-11", WEEK, folder=True)
    assert instructions(office.run("2016-07-12", folder=True)) == DEBITS
    assert instructions(office.run("2016-07-13", folder=True)) == []


def test_a_dry_run_shows_the_orders_and_changes_nothing(desk, office):
    office.run("2016-07-11", WEEK, dry_run=True)
    assert not (desk.folder / "ledger").exists()
    office.run("2016-07-08", WEEK)
    before = (desk.folder / "ledger").read_bytes()
    trial = office.run("2016-07-29", dry_run=True, folder=True)
    assert ordered(trial) == [*DEBITS, *PAYOUT]
    assert (instructions(trial), (desk.folder / "ledger").read_bytes()) == ([], before)
    assert {each.status for each in trial.documents} == {"draft"}
    assert only(trial.documents, participant="A", kind="invoice").number == "DRAFT-2016-000001"


def test_a_file_that_was_not_sent_does_not_start_the_keeping_of_events(office):
    office.run("2016-07-11", WEEK)
    office.run("2016-07-15")
    run = office.run(
        "2016-07-18", WEEK.replace("07-05", "07-12"), events="2016-07-18,,not_sent,,,,{CT}"
    )
    assert ("2016-07-18", "C", -700) in ordered(run)
    assert ordered(office.run("2016-07-22")) == [("2016-07-22", "C", -700)]


def test_a_debit_that_the_operator_presents_late_counts_for_the_first_round(office):
    office.run("2016-07-11", WEEK)
    office.run("2016-07-13", events="2016-07-13,,not_sent,,,,{DD}")
    paid = "2016-07-14,,payment_received,A,,,\n2016-07-14,,payment_received,B,,,"
    assert ordered(office.run("2016-07-15", events=paid)) == [("2016-07-15", "C", -700)]


def test_the_first_event_does_not_reopen_weeks_that_were_run_with_no_day(office):
    office.run(None, WEEK)
    office.run(None, WEEK.replace("07-05", "07-12"))
    paid = "2016-07-19,,payment_received,A,,200,\n2016-07-19,,payment_received,B,,500,"
    run = office.run("2016-07-20", events=paid)
    assert [(each.late, each.due) for each in run.standing] == [(0, 0), (0, 0), (0, 700)]
    assert not [each for each in run.documents if each.charge == "default_interest"]


def test_the_rejection_of_a_later_debit_is_not_the_return_of_an_earlier_one(office):
    office.run("2016-07-11", WEEK)
    news = statement(
        entry("2016-07-13", -500, item("{B}", 500, returned=True), "N2"),
        entry("2016-07-18", 500, item("{B}", 500), "N3"),
    )
    interest = only(office.run("2016-07-18", "", COLLECTED, news).orders, participant="B")
    run = office.run(
        "2016-07-19", "", rejection("2016-07-18", interest.file[14:-4], interest.reference)
    )
    assert "brought nothing" in only(run.events, status="applied").detail
