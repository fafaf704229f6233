"""Parts of the language that no shipped rulebook happens to use."""

import pytest

import settle
from support import D, only, refused, where


def taxable(run):
    return only(run.documents, charge="purchases", kind="invoice").taxable


@pytest.mark.parametrize(
    ("mode", "expected"),
    [("half_up", "0.39"), ("half_even", "0.38"), ("down", "0.37"), ("up", "0.40")],
)
def test_rounding_modes(desk, mode, expected):
    trades = "\n".join(f"{p},A,MGP,BID,2012-01-10,1,{p}" for p in ("0.125", "0.135", "0.121"))
    assert taxable(desk.run(trades, desk.revision(f"rounding: {{line: {{mode: {mode}}}}}"))) == D(
        expected
    )


def test_an_amount_can_use_a_table_and_a_value_dated_by_the_trade(desk):
    revision = desk.revision(
        """
        parameters:
          levy: {looked_up_on: flow_date, dated: {2012-01-01: 1, 2012-01-15: 2.5}}
        tables:
          discount:
            gives: number
            when: [quantity]
            rows: {small: [below 100, 0%], large: [at least 100, 10%]}
        charges:
          purchases: {amount: quantity * (price + levy) * (1 - discount)}
        """
    )
    run = desk.run("1,A,MGP,BID,2012-01-14,10,9\n2,A,MGP,BID,2012-01-15,100,7.5", revision)
    assert taxable(run) == 100 + 900


def test_vat_can_differ_by_trade_within_one_document(desk):
    revision = desk.revision(
        """
        tables:
          by_market: {when: [market], rows: {a: [MI, V2], b: [not MI, V1]}}
        charges:
          purchases: {vat: by_market}
        """
    )
    run = desk.run("1,A,MGP,BID,2012-01-14,1,100\n2,A,MI,BID,2012-01-14,1,100", revision)
    invoice = only(run.documents, kind="invoice")
    assert (invoice.vat_codes, invoice.vat) == ("V1 V2", 31)


def test_a_second_charge_can_fall_on_the_same_trade_by_its_participant(desk):
    revision = desk.revision(
        "charges: {duty: {where: side is BID and country is IT, amount: "
        "quantity * 0.5, vat: W0, document: purchases}}"
    )
    run = desk.run("1,IT,MGP,BID,2012-01-14,10,10\n2,A,MGP,BID,2012-01-14,10,10", revision)
    assert {d.participant: d.total for d in where(run.documents, kind="invoice")} == {
        "A": 100,
        "IT": 126,
    }


def test_vat_can_follow_the_day_of_delivery_and_a_fee_takes_the_periods_last(desk):
    dated = "{looked_up_on: flow_date, dated: {2000-01-01: 19%, 2012-01-15: 16%}}"
    revision = desk.revision(f"parameters: {{vat_standard: {dated}}}")
    run = desk.run("1,IT,MTE,BID,2012-01-14,5000,1\n2,IT,MTE,BID,2012-01-15,5000,2", revision)
    invoices = where(run.documents, kind="invoice")
    assert {each.charge: each.vat for each in invoices} == {"purchases": 950 + 1600, "fees": 16}


def test_a_fixed_charge_is_not_lost_in_a_period_with_no_trades(desk):
    people = "participant,name,country,admitted_on\nA,A,CH,2008-02-10"
    run = desk.run("1,A,MGP,BID,2012-01-14,1,1\n2,A,MGP,BID,2012-03-14,1,1", participants=people)
    assert only(run.documents, charge="yearly_fee").period == "2012-02"


@pytest.mark.parametrize(
    "change",
    [
        "parameters: {eu_members: [FR, UK]}",
        "tables: {t: {when: [country], rows: {a: [de, V1], b: [not de, V1]}}}",
        "charges: {sales: {where: country = 'Italy'}}",
    ],
)
def test_a_country_that_could_never_match_is_refused(desk, change):
    assert "is not the code of a country" in settle.check(desk.revision(change))[0].message


def test_a_fee_does_not_claim_a_trade(desk):
    revision = desk.revision("charges: {purchases: {where: side is BID and market is MGP}}")
    problem = only(
        refused(
            desk.run, "1,A,MGP,BID,2012-01-14,1,1\n2,A,MI,BID,2012-01-14,1,1", revision
        ).problems
    )
    assert (problem.code, problem.at.line) == ("unclaimed-trade", 3)


def test_an_empty_amount_is_refused_with_its_trade(desk):
    revision = desk.revision("charges: {purchases: {amount: flow_hour * price}}")
    assert only(refused(desk.run, "7,A,MGP,BID,2012-01-14,1,1", revision).problems).at.line == 2


def test_a_dated_value_is_never_guessed(desk):
    revision = desk.revision(
        "parameters: {levy: {dated: {2020-01-01: 2}}}\ncharges: {purchases: {amount: levy}}"
    )
    assert "no value on 2012-03-08" in str(
        refused(desk.run, "1,IT,MGP,BID,2012-01-14,1,1", revision)
    )


@pytest.mark.parametrize(
    ("period", "labels"),
    [
        ("{every: half_month}", ["2012-01-01", "2012-01-16", "2012-02-01"]),
        ("{every: fortnight, starts: 2030-01-07}", ["2012-01-02", "2012-01-16", "2012-01-30"]),
        ("{every: week, starts: 2012-01-05}", ["2012-01-05", "2012-01-12", "2012-01-19"]),
    ],
)
def test_other_periods(desk, period, labels):
    revision = desk.revision(f"periods: {{month: {period}}}")
    assert [each.period for each in where(settle.calendar(revision, 2012), deadline="invoice")][
        :3
    ] == labels
