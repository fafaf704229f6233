"""Payments in parts, charges on late sums, and what is paid elsewhere, where features meet.

May 2016 is due on 21 July and paid out on the 22nd. The legal rate of 2016 is 0.2%.
"""

from pathlib import Path

import pytest

import settle
from back_office import WEEK, instructions
from support import ROOT, D, only, payments_of, refused, where

RECIPES = ROOT / "docs/recipes"
LARGE = "1,A,MGP,BID,2016-05-10,1,2000000\n2,C,MGP,OFF,2016-05-10,1,2000000"
SMALL = "1,A,MGP,BID,2016-05-10,1,1000\n2,C,MGP,OFF,2016-05-10,1,1000"
INVOICED = "2016-07-08,,invoice_received,C,2016-05,,\n"


def charged(run, document):
    return [(str(each.date), each.taxable) for each in where(run.documents, charge=document)]


def test_each_instalment_is_late_by_itself(desk):
    events = INVOICED + "2016-07-21,,payment_received,A,2016-05,1000000,\n"
    waiting = desk.run(LARGE, RECIPES / "instalments.yaml", events=events, as_of="2016-08-01")
    assert payments_of(waiting, "A")[1] == ("2016-08-04", -1000000, "due")
    assert payments_of(waiting, "C")[0] == ("2016-07-22", 1000000, "paid")
    events += "2016-08-09,,payment_received,A,2016-05,1000000,"
    run = desk.run(LARGE, RECIPES / "instalments.yaml", events=events, as_of="2016-08-31")
    # 1,000,000 × 0.2% × 5 ÷ 365. Five working days on, with 15 August a holiday, it is passed on.
    assert charged(run, "default_interest") == [("2016-08-09", D("27.40"))]
    assert payments_of(run, "C")[1] == ("2016-08-17", 1000000, "paid")


def test_a_guarantee_is_held_until_the_last_instalment(desk):
    run = desk.run(LARGE, RECIPES / "instalments.yaml")
    assert str(max(each.date for each in run.guarantees if each.held)) == "2016-08-03"


def test_each_part_has_its_own_debit_and_its_own_payout(desk, office):
    parts = (
        "netting: {balance: {collect: {parts: {half: {amount: amount * 50%, later: {days: 14}}}}}}"
    )
    office.rulebook = desk.revision(parts, "tr08-d7", name="halves-d7")
    assert instructions(office.run("2016-07-11", WEEK, folder=True)) == [
        *(("2016-07-12", "A", 100), ("2016-07-12", "B", 250)),
        *(("2016-07-26", "A", 100), ("2016-07-26", "B", 250)),
    ]
    assert instructions(office.run("2016-07-15", folder=True)) == [("2016-07-15", "C", -350)]
    assert instructions(office.run("2016-07-25", folder=True)) == []
    assert [each[1:] for each in instructions(office.run("2016-08-05", folder=True))] == [
        ("C", -350)
    ]


def test_a_retention_is_ordered_on_its_day_whatever_the_rules_then_say(office):
    office.rulebook = RECIPES / "retention.yaml"
    office.run("2016-07-21", SMALL)
    assert [each.amount for each in office.run("2016-07-22").orders] == [950]
    office.rulebook = "tr08-rev5"
    assert office.run("2016-08-30").orders == ()
    assert [each.amount for each in office.status("2016-09-20").today] == [50]
    assert [(str(e.date), e.amount) for e in office.run("2016-09-20").orders] == [
        ("2016-09-20", 50)
    ]


def test_parts_never_take_more_than_there_is_nor_come_first(desk):
    parts = "{a: {amount: 700, later: {days: 1}}, b: {amount: 700, later: {days: 4}}}"
    run = desk.run(SMALL, desk.revision(f"netting: {{balance: {{pay: {{parts: {parts}}}}}}}"))
    assert payments_of(run, "C") == [("2016-07-23", 700, "due"), ("2016-07-26", 300, "due")]
    early = desk.revision("netting: {balance: {pay: {parts: {a: {due: invoice}}}}}")
    assert "before the rest" in str(refused(desk.run, SMALL, early))


def test_some_of_a_sum_can_be_carried(desk):
    parts = "{kept: {where: amount > 600, amount: amount - 600, due: next_position}}"
    rules = desk.revision(f"netting: {{balance: {{pay: {{parts: {parts}}}}}}}")
    run = desk.run(SMALL + "\n3,C,MGP,OFF,2016-06-10,1,100", rules)
    assert [amount for _, amount, _ in payments_of(run, "C")] == [600, 500]


@pytest.mark.parametrize(
    ("dated", "paid_on", "fees"),
    [
        ("", "2016-07-21", []),
        ("", "2016-07-22", [("2016-07-22", 25)]),
        ("grace: {working_days: 5},", "2016-07-28", []),
        ("grace: {working_days: 5},", "2016-07-29", [("2016-07-29", 25)]),
    ],
)
def test_a_fee_on_what_is_overdue_is_charged_once(desk, dated, paid_on, fees):
    fee = f"{{from: overdue_debts, {dated} amount: 25, vat: W0, document: default_penalty}}"
    events = f"{paid_on},,payment_received,A,,400,\n{paid_on},,payment_received,A,,600,"
    run = desk.run(
        SMALL, desk.revision(f"charges: {{fee: {fee}}}"), events=events, as_of="2016-08-31"
    )
    assert charged(run, "default_penalty") == fees


def test_a_fee_is_credited_when_the_payment_turns_out_to_have_been_in_time(desk, office):
    fee = "{from: overdue_debts, rate: 5%, cap: 30, vat: W0, document: default_penalty}"
    office.rulebook = desk.revision(f"charges: {{fee: {fee}}}")
    assert charged(office.run("2016-07-25", SMALL, events=INVOICED), "default_penalty") == [
        ("2016-07-22", 30)
    ]
    run = office.run("2016-07-26", events="2016-07-21,,payment_received,A,,1000,")
    assert charged(run, "default_penalty") == [("2016-07-22", 30), ("2016-07-26", -30)]


def test_a_yearly_rate_counts_only_the_days_on_which_it_applies(desk):
    rule = (
        "{from: late_payments, where: debt.days_late > 30, yearly_rate: 7.3%, "
        "vat: W0, document: default_penalty}"
    )
    events = "2016-08-30,,payment_received,A,,1000,"
    run = desk.run(
        SMALL, desk.revision(f"charges: {{more: {rule}}}"), events=events, as_of="2016-08-31"
    )
    # 40 days late: 1,000 × 7.3% × 10 ÷ 365.
    assert charged(run, "default_penalty") == [("2016-08-30", 2)]


def test_a_minimum_binds_the_debtor_and_not_the_fund(desk):
    events = INVOICED + (
        "2016-07-29,,guarantee_requested,A,,,\n2016-08-01,,guarantee_collected,A,,0,"
    )
    rules = desk.revision("defaults: {procedure: {penalty: {minimum: 50}}}")
    run = desk.run(SMALL, rules, events=events, as_of="2016-08-31")
    assert charged(run, "default_penalty") == [("2016-07-29", 50)]
    paid = [each.amount for each in where(run.payments, participant="C", purpose="compensation")]
    # 1% of 1,000, and 17 days' interest from 22 July to 8 August.
    assert sum(paid) == D("10.09")


def test_a_month_is_resettled_once_with_interest_either_way(office):
    office.rulebook = RECIPES / "resettlement.yaml"
    office.run("2016-07-25", LARGE)
    office.run("2016-09-01", LARGE.replace("2000000", "1900000"))
    run = office.run("2016-10-03", LARGE.replace("2000000", "1950000"))
    interest = [(e.participant, e.taxable) for e in where(run.documents, charge="default_interest")]
    # A's first day was 21 July, 124 days before, and C's the 22nd.
    assert interest == [
        ("A", D("-67.95")),
        ("C", D("67.40")),
        ("A", D("33.97")),
        ("C", D("-33.70")),
    ]
    final = office.run("2016-11-22")
    assert payments_of(final, "A")[-1][:2] == ("2016-11-22", D("50033.98"))
    assert payments_of(final, "C")[-1][:2] == ("2016-11-22", D("-50033.70"))
    late = office.run("2016-12-01", LARGE.replace("2000000", "1960000"))
    # October is paid on 22 December, 154 days after 21 July: 10,000 × 0.2% × 154 ÷ 365.
    assert payments_of(late, "A")[-1][:2] == ("2016-12-22", D("-10008.44"))
    assert {each.status for each in settle.verify("ledger")} == {"intact"}


def test_nothing_is_paid_in_a_pause_whatever_brings_it(office):
    office.rulebook = RECIPES / "christmas-pause.yaml"
    october = SMALL.replace("2016-05", "2017-10")
    office.run("2017-12-22", october, events="2017-12-11,,invoice_received,C,2017-10,,")
    run = office.run("2017-12-28", events="2017-12-27,,payment_received,A,,1000,")
    assert run.orders == ()
    assert {str(each.date) for each in where(run.payments, purpose="late_charges")} == {
        "2018-01-03"
    }


def test_split_payment_goes_through_the_invoice_a_memo_and_the_books(desk):
    people = """participant,name,country,vat_number,street,postcode,city,split_payment
        A,Alfa,IT,99000040586,Via Uno 1,00100,Roma,yes"""

    def run(as_of, price):
        trade, rules = f"1,A,MGP,BID,2026-03-03,1,{price}", RECIPES / "split-payment.yaml"
        return desk.run(trade, rules, participants=people, as_of=as_of, ledger="l", out=as_of)

    march = run("2026-03-31", 1000)
    assert only(march.positions).net == -1000
    (invoice,) = Path(march.folder, "fatturapa").glob("*.xml")
    assert "<EsigibilitaIVA>S<" in invoice.read_text("utf-8")
    assert "<ImportoTotaleDocumento>1220.00<" in invoice.read_text("utf-8")
    assert [each.net for each in run("2026-04-02", 900).positions] == [-1000, 100]
    assert {each.status for each in settle.verify("l")} == {"intact"}
    settle.statement(march.folder, participant="A", out="a.pdf")
    assert Path("a.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("recipe", "rule"), [("instalments", "netting.balance"), ("retention", "netting.balance")]
)
def test_a_diff_names_the_rule_that_moves_the_money(desk, recipe, rule):
    change = settle.diff("tr08-rev5", RECIPES / f"{recipe}.yaml", **desk.inputs(LARGE))
    assert [each.rule for each in change.causes] == [rule]
