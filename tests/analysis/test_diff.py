import json

import pytest

import settle
from support import D, only, refused, where

TRADES = "1,IT,MTE,BID,2016-07-05,1000,10\n2,C,MGP,OFF,2016-07-05,1000,10"


def diff(desk, b, a="tr08-rev5", trades=TRADES, **more):
    return settle.diff(a, b, **desk.inputs(trades, **more))


def test_one_rate(desk):
    result = diff(desk, "tr08-rev5", "tr08-vat20")
    change = only(result.rules)
    assert (change.rule, change.a, change.b) == ("parameters.vat_standard", "20%", "21%")
    # 1% of 10,000 and of its fee of 10.
    assert {p.participant: (p.net_a, p.net_b, p.delta) for p in result.participants} == {
        "C": (10_000, 10_000, 0),
        "IT": (-12_012, D("-12112.10"), D("-100.10")),
    }
    assert (result.total.taxable_a, result.total.taxable_b, result.deadlines, result.payments) == (
        -10,
        -10,
        (),
        (),
    )
    assert only(result.guarantees).peak_b == 12_100


def test_a_joint_effect_falls_to_the_later_change(desk):
    result = diff(desk, desk.revision("parameters: {mte_fee: 0.11, vat_standard: 22%}"))
    assert [(c.rule, c.delta) for c in result.causes] == [
        ("parameters.vat_standard", D("-100.10")),
        ("parameters.mte_fee", D("-122.00")),
    ]


def test_a_new_rule_comes_with_the_change_that_names_it(desk):
    revision = desk.revision("parameters: {luxury: 30%}\nvat_codes: {V1: {rate: luxury}}")
    cause = only(diff(desk, revision).causes)
    assert (cause.rules, cause.delta) == (("vat_codes.V1", "parameters.luxury"), D("-900.90"))


def test_rewriting_a_rule_without_changing_its_meaning_is_no_difference(desk):
    revision = desk.revision(
        """
        parameters: {vat_standard: {value: 21.00 %, ref: elsewhere}, mte_fee: 0.010}
        deadlines: {invoice: {period: month, month: 2}}
        charges:
          purchases: {where: "(side is BID)  and market in [MTE, MI, MGP]", document: purchases}
        tables: {sale_vat_code: {rows: {standard: removed, renamed: [IT, standard, A1]}}}
        """
    )
    assert not diff(desk, revision).differs


def test_a_deadline_moves_its_payments_and_what_counts_from_it(desk):
    result = diff(desk, desk.revision("deadlines: {debtor_payment: {working_day: 12}}"))
    assert {(each.deadline, each.days) for each in result.deadlines} == {
        ("debtor_payment", -5),
        ("late_payment", -5),
    }
    moved = only(result.payments)
    assert (moved.participant, str(moved.date_a), str(moved.date_b)) == (
        "IT",
        "2016-09-21",
        "2016-09-16",
    )
    assert (only(result.causes).delta, only(result.causes).payments_moved) == (0, 1)


def test_other_periods_are_paired_by_their_trades_and_nothing_is_billed_twice(desk):
    result = diff(desk, "tr08-d7")
    assert [(m.participant, m.period_b, m.days) for m in result.payments] == [
        ("C", "2016-07-04", -69),
        ("IT", "2016-07", 6),
    ]
    assert {cause.delta for cause in result.causes} == {0}
    assert {rule for cause in result.causes for rule in cause.rules} == {
        change.rule for change in result.rules
    }
    assert {
        (d.charge, d.kind) for d in where(result.documents, change="appears", participant="C")
    } == {*(("sales", "notification"), ("sales", "invoice"))}


def test_fee_lines_that_show_the_same_id_pair_nothing(desk):
    desk.revision("charges: {mte_fees: {shows: {trade_id: FEE}}}", name="a")
    b = desk.revision(
        "periods: {month: {every: half_month}}\ndeadlines: {debtor_payment: {month: 3}}", "a"
    )
    result = diff(desk, b, "a", "1,A,MTE,BID,2016-07-05,100,1\n2,B,MTE,BID,2016-07-05,100,2")
    assert [(m.participant, m.amount_a, m.amount_b) for m in result.payments] == [
        ("A", -101, -101),
        ("B", -201, -201),
    ]


def test_other_currencies_are_not_compared(desk):
    assert "currencies" in str(refused(diff, desk, desk.revision("currency: CHF")))


def test_with_events_interest_counts(desk):
    revision = desk.revision("parameters: {legal_rate: 10%}")
    result = diff(
        desk,
        revision,
        trades="1,A,MGP,BID,2012-01-10,365,100",
        events="2012-03-31,,payment_received,A,,,",
    )
    assert (only(result.causes).rule, result.total.delta) == ("parameters.legal_rate", -75)


@pytest.mark.parametrize(
    ("b", "flags", "status"),
    [("tr08-rev5", ["--exit-code"], 0), ("tr08-vat20", [], 0), ("tr08-vat20", ["--exit-code"], 1)],
)
def test_exit_code(cli, b, flags, status):
    assert cli("diff", "tr08-rev5", b, *flags).status == status


def test_every_format_has_the_same_figure(desk, cli):
    files = desk.inputs(TRADES)
    command = [
        "diff",
        "tr08-vat20",
        "tr08-rev5",
        "--trades",
        files["trades"],
        "--participants",
        files["participants"],
    ]
    as_json = json.loads(cli(*command, "--format", "json").out)
    assert [row["delta"] for row in as_json["participants"]] == ["0.00", "-100.10"]
    assert as_json["causes"][0]["delta"] == "-100.10"
    assert "IT,-12012.00,-12112.10,-100.10" in cli(*command, "--format", "csv").out
