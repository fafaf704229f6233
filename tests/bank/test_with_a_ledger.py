"""Orders as a ledger hands them out: in CBI's format, too late, and with their payees verified."""

import pytest
from lxml import etree

from back_office import WEEK, BackOffice, instructions, rejection
from support import D, only, where

TWO_SELLERS = WEEK.replace("1,700", "1,400") + "\n4,D,MGP,OFF,2016-07-05,1,300"


def test_each_urgent_transfer_is_a_cbi_file_of_its_own_once_the_cuc_is_set(desk):
    text = """
        parameters: {cuc: {type: text}}
        sepa: {cuc: cuc}
        methods: {SCT urgent: {format: cbi}}"""
    office = BackOffice(desk, desk.revision(text, "tr08-d7", "cbi-d7"))
    first = office.run("2016-07-15", TWO_SELLERS, folder=True)
    assert {each.cause for each in first.orders if each.amount > 0} == {"cuc is not set"}
    office.parameters = {"cuc": "SAMPLE01"}
    files = sorted(office.run("2016-07-15", folder=True).folder.glob("sepa/cbi-*.xml"))
    amounts = [[e.text for e in etree.parse(path).iter("{*}InstdAmt")] for path in files]
    assert sorted(amounts) == [["300.00"], ["400.00"]]
    assert not office.run("2016-07-18", folder=True).orders


@pytest.mark.parametrize("events", [None, ""])
@pytest.mark.parametrize(("today", "collected"), [("11", "12"), ("12", "13")])
def test_a_debit_is_never_ordered_for_the_day_of_the_run(desk, events, today, collected):
    run = BackOffice(desk).run(f"2016-07-{today}", WEEK, events=events, folder=True)
    debits = [each for each in instructions(run) if each[2] > 0]
    assert debits == [(f"2016-07-{collected}", "A", D(200)), (f"2016-07-{collected}", "B", D(500))]
    assert any("a business day ahead" in each.message for each in run.warnings) == (today == "12")


@pytest.mark.parametrize(
    ("code", "payee", "words"),
    [
        ("RCVC", "", ""),
        ("RVNM", "D", "does not match the account of D"),
        ("RVMC", "C", "only nearly matches the account of C"),
        ("RVCM", "", "every name among C and D"),
    ],
)
def test_the_result_of_verifying_a_payee_names_it_and_moves_nothing(desk, code, payee, words):
    office = BackOffice(desk)
    first = office.run("2016-07-15", TWO_SELLERS, folder=True)
    reference = only(first.orders, participant=payee).reference if payee else ""
    report = rejection("2016-07-15", "{CT}", reference).replace("RJCT", code)
    for _ in range(2):
        run = office.run("2016-07-18", "", report)
        event = only(run.events)
        assert (event.event, event.status, event.participant) == (
            "payee_verified",
            "applied",
            payee,
        )
        assert [words in each.message for each in run.warnings] == ([True] if words else [])
        assert not where(run.payments, status="late")
    assert office.status("2016-07-29").open_items == ()
