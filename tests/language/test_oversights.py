"""What `check` says of a revision that has forgotten something, and how often it says it."""

import pytest

import settle
from settle.rulebook.load import load
from support import ROOT, only

MARKET = (ROOT / "docs/recipes/new-market.yaml").read_text("utf-8").partition("\n\n")[0]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (", mlf_purchases]", "]", "No guarantee covers mlf_purchases"),
        (", shows: {market: MLF}", "", "show market CDE, which it has copied from cde_fees"),
        ("inputs:", "input:", "no key called input"),
        ("{like: sales, where", "{lik: sales, where", "no key called lik"),
        ("guarantees:", "parameters: {mte_fee: {unit: USD/MWh}}\nguarantees:", "is in USD"),
    ],
)
def test_one_slip_in_a_new_market_gives_one_problem(desk, old, new, said):
    assert said in only(settle.check(desk.write("r.yaml", MARKET.replace(old, new)))).message


def test_every_key_is_offered_for_one_that_is_unknown(desk):
    problem = only(settle.check(desk.revision("charges: {mte_fees: {zzz: 1}}")))
    assert problem.remedy.endswith("yearly_cap, yearly_minimum, yearly_rate.")


def test_show_says_what_a_copy_has_taken(desk):
    rules = settle.show(desk.write("r.yaml", MARKET)).rules
    assert "From cde_fees it copies volume and vat." in only(rules, rule="charges.mlf_fees").text
    assert "subject is: Operazioni svolte" in only(rules, rule="documents.mlf_sales").text


def test_a_merge_key_brings_what_the_rule_does_not_state(desk):
    text = "deadlines:\n  a: &a {day: 3, month: +1}\n  b: {day: 4, <<: *a}"
    deadline = load(desk.revision(text)).rules.deadlines["b"]
    assert (deadline.day, deadline.month) == (4, 1)


def test_a_tables_bound_whose_every_dated_value_is_at_fault_gives_one_error(desk):
    revision = desk.revision(
        "parameters: {bir_threshold: {value: removed, type: number, dated: {2016-01-01: [1, 2]}}}"
    )
    assert [each.code for each in settle.check(revision) if not each.warning] == ["wrong-type"]
