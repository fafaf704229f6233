"""A run on a ledger says what its user may not expect, before it does it."""

from datetime import date
from pathlib import Path

import pytest

import settle
from back_office import IBANS, PEOPLE, WEEK
from support import ROOT, SAMPLES, refused, where

PAID = "2016-07-12,,payment_received,A,,200,{A}\n2016-07-12,,payment_received,B,,500,{B}"
NEXT_WEEK = "4,A,MGP,BID,2016-07-12,1,300\n5,C,MGP,OFF,2016-07-12,1,300"
MAY = "1,A,MGP,BID,2016-05-10,1,1000\n2,B,MGP,OFF,2016-05-10,1,1000"


def surprises(run):
    return [each.message for each in where(run.warnings, code="surprise")]


def test_an_ordinary_week_has_none_but_the_new_ledger(office):
    assert surprises(office.run("2016-07-11", WEEK)) == [
        "This starts a new ledger, whose numbers start at 1."
    ]
    assert surprises(office.run("2016-07-15", events=PAID)) == []
    assert surprises(office.run("2016-07-18", NEXT_WEEK)) == []
    assert surprises(office.run("2016-07-29")) == []


def test_an_empty_file_is_told_from_a_new_one(office):
    Path("ledger").touch()
    assert "empty" in surprises(office.run("2016-07-11", WEEK))[0]


def test_other_rules_are_named_with_both_values(office):
    office.rulebook = ROOT / "docs/recipes/vat-rise.yaml"
    office.run("2016-06-20", MAY)
    office.rulebook = "tr08-rev5"
    (message,) = surprises(office.run("2016-06-21"))
    assert all(part in message for part in ("vat-rise", "tr08-rev5", "22% from 2016-07-01", "21%"))
    assert surprises(office.run("2016-06-22")) == []


@pytest.mark.parametrize(
    ("was", "now", "column"), [(IBANS["C"], IBANS["D"], "iban"), ("A,A,DE", "A,A,IT", "country")]
)
def test_another_account_or_tax_status_is_one(office, was, now, column):
    office.run("2016-07-08", WEEK)
    office.people = PEOPLE.replace(was, now)
    (message,) = [each for each in surprises(office.run("2016-07-09")) if "details" in each]
    assert column in message
    assert was[-2:] in message
    assert now[-2:] in message


def test_a_new_name_or_member_is_none(office):
    office.run("2016-07-08", WEEK)
    office.people = PEOPLE.replace("A,A,", "A,Alfa,") + "E,E,DE,,,\n"
    assert surprises(office.run("2016-07-09")) == []


@pytest.mark.parametrize(("as_of", "count"), [("2016-03-01", 0), ("2016-03-02", 1)])
def test_a_gap_is_one_from_the_46th_day(office, as_of, count):
    office.rulebook = "tr08-rev5"
    office.run("2016-01-16", MAY)
    assert len(surprises(office.run(as_of))) == count


def test_a_day_after_today_is_one_but_not_in_the_folder(office):
    office.run("2016-07-08", WEEK)
    run = office.run("2016-07-10", today=date(2016, 7, 9), folder=True)
    assert surprises(run) == ["The run is as of 2016-07-10, and today is 2016-07-09."]
    assert "today is" not in (run.folder / "report.html").read_text("utf-8")


def test_paying_out_unseen_money_is_one_and_is_shown_as_presumed(office):
    office.run("2016-07-11", WEEK)
    run = office.run("2016-07-15", folder=True)
    (message,) = surprises(run)
    assert message.count("700.00") == 2
    assert [(p.participant, p.status, p.presumed) for p in run.payments if p.amount < 0] == [
        ("A", "paid", True),
        ("B", "paid", True),
    ]
    status = office.status("2016-07-15")
    assert status.bank.presumed == 700
    for result in (run, status, settle.explain(run.folder, participant="A")):
        assert "presumed" in settle.render(result, "table").decode()
    assert "nothing is overdue" not in settle.render(run, "table").decode()


def test_money_that_is_seen_later_is_presumed_no_more(office):
    office.run("2016-07-11", WEEK)
    office.run("2016-07-13")
    run = office.run("2016-07-14", events=PAID)
    assert not any(each.presumed for each in run.payments)
    assert office.status("2016-07-14").bank.presumed == 0


def test_a_memo_with_no_changed_trade_is_one(office):
    office.rulebook, office.people = "tr08-rev5", PEOPLE.replace("A,A,DE", "A,A,IT")
    office.run("2016-07-11", MAY)
    assert surprises(office.run("2016-07-12", MAY.replace("1,1000", "1,900"))) == []
    office.people = PEOPLE
    found = surprises(office.run("2016-07-13", MAY.replace("1,1000", "1,900")))
    # 21% of 900 is taken back.
    assert any("trades of A have not changed" in each and "-189.00" in each for each in found)


def test_putting_back_corrected_trades_is_one_and_each_version_is_kept(office):
    office.rulebook = "tr08-rev5"
    first = office.run("2016-07-11", MAY)
    office.run("2016-07-12", MAY.replace("1,1000", "1,900"))
    assert any("puts back" in each for each in surprises(office.run("2016-07-13", MAY)))
    for number, price in (("2016-000001", 1000), ("2016-000002", 900)):
        found = settle.origin("ledger", document=number, out=number)
        assert found.rulebook == first.rulebook
        again = settle.run(
            "tr08-rev5",
            trades=f"{number}/trades.parquet",
            participants=f"{number}/participants.csv",
        )
        assert again.totals.owed_to_operator == price


def test_strict_and_a_no_write_nothing(office):
    for options in ({"strict": True}, {"confirm": lambda surprises: False}):
        error = refused(office.run, "2016-07-11", WEEK, folder=True, **options)
        assert error.problems[0].code == "surprise"
        assert sorted(path.name for path in Path().iterdir()) == ["people.csv", "trades.csv"]
    asked = []
    office.run("2016-07-11", WEEK, confirm=lambda surprises: asked.extend(surprises) or True)
    assert len(asked) == 1
    assert office.run("2016-07-12", strict=True).as_of == date(2016, 7, 12)


def test_the_command_line_is_strict_when_told(cli):
    trades, people = SAMPLES / "tr08-trades.csv", SAMPLES / "tr08-participants.csv"
    given = [
        "run",
        "-r",
        "tr08-rev5",
        "--ledger",
        "l",
        "--trades",
        trades,
        "--participants",
        people,
    ]
    assert cli(*given, "--strict").status == 2
    assert not Path("l").exists()
    assert "new ledger" in cli(*given, "--dry-run").err
    assert cli(*given, "--yes").status == 0


def test_nothing_is_issued_as_of_an_earlier_day_but_a_run_can_be_repeated(office):
    first = office.run("2016-07-11", WEEK)
    office.run("2016-07-29")
    assert office.run("2016-07-11", WEEK).positions == first.positions
    assert "has reached 2016-07-29" in str(refused(office.run, "2016-07-18", NEXT_WEEK))


def test_a_repeated_run_does_not_bring_its_rules_back(office):
    office.rulebook = "tr08-rev5"
    office.run("2016-06-20", MAY)
    office.rulebook = ROOT / "docs/recipes/vat-rise.yaml"
    office.run("2016-06-21")
    office.rulebook = "tr08-rev5"
    assert surprises(office.run("2016-06-20", MAY)) == []
    assert settle.run(ledger="ledger", as_of="2016-06-22").rulebook == "vat-rise"


def test_late_trades_that_would_replace_their_week_are_one(office):
    office.run("2016-07-11", WEEK)
    found = surprises(office.run("2016-07-11", "9,A,MGP,BID,2016-07-05,1,10"))
    assert any("all 3" in each for each in found)


def test_a_first_event_on_a_wrong_day_is_one_and_can_be_taken_back(office):
    office.run("2016-07-15", WEEK)
    office.run("2016-07-18", NEXT_WEEK)
    rows = "2016-07-19,,payment_received,A,,100,\n2016-07-09,,payment_received,A,,200,"
    wrong = office.run("2016-07-20", events=rows)
    assert any("presumed paid" in each for each in surprises(wrong))
    rows = f"2016-07-19,,payment_received,A,,200,\n2016-07-20,,cancelled,,,,{wrong.events[0].id}"
    run = office.run("2016-07-22", events=rows)
    assert [each.late for each in run.standing if each.late] == []
    assert [(each.participant, each.amount) for each in run.orders] == [("C", 300)]


def test_an_event_from_before_the_ledger_reopens_nothing(office):
    office.run("2016-07-15", WEEK)
    run = office.run("2016-07-20", events="2015-07-19,,payment_received,A,,300,")
    assert (surprises(run), run.events[0].status) == ([], "unmatched")
    assert [each.late for each in run.standing if each.late] == []


def test_a_rulebook_that_cannot_finish_the_ledgers_work_is_refused(office):
    office.run("2016-07-11", WEEK)
    office.rulebook = "tr08-rev5"
    assert refused(office.run, "2016-07-18").problems[0].code == "ledger"
