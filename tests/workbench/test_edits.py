"""What a form asks for becomes the fewest lines, and the rest of the text stays as it was."""

from pathlib import Path

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

import settle
from settle_workbench import yaml_edits
from settle_workbench.restating import Phrasing
from support import refused

HEAD = "id: mine\nextends: tr08-rev5\n"
VAT = ("parameters", "vat_standard", "value")
DEBTORS = ("deadlines", "debtor_payment")
ROWS = ("tables", "sale_vat_code", "rows")
OWN = """\
# Asked for by the board.
id: mine   # keep
extends: tr08-rev5

parameters:
    # the fees
    mte_fee:   0.02    # doubled
    cde_fee:   {value: 0.05,  ref: "List #4"}
    vat_reduced:
        value: 11%

# That is all.
"""


def phrasing(text=HEAD):
    return Phrasing(text, lambda text: settle.stated(settle.Draft(path=Path("m.yaml"), text=text)))


@pytest.mark.parametrize(
    ("path", "value", "lines", "inherited"),
    [
        (VAT, "22%", "parameters:\n  vat_standard: 22%\n", "21.0%"),
        ((*DEBTORS, "month"), "+1", "deadlines:\n  debtor_payment:\n    month: +1\n", "2"),
        ((*DEBTORS, "at"), None, "deadlines:\n  debtor_payment:\n    at: removed\n", "10:30"),
        (
            (*ROWS, "reduced", "cells"),
            ["IT", "reduced", "A1"],
            "tables:\n  sale_vat_code:\n    rows:\n      reduced: [IT, reduced, A1]\n",
            ["IT", "reduced", "A2"],
        ),
        (
            (*ROWS, "foreign"),
            None,
            "tables:\n  sale_vat_code:\n    rows:\n      foreign: removed\n",
            {"cells": ["not IT", "any", "A6"]},
        ),
        (("in_force_from",), "2016-06-01", "in_force_from: 2016-06-01\n", None),
    ],
)
def test_a_change_is_one_line_and_putting_it_back_leaves_none(path, value, lines, inherited):
    changed = phrasing().set(path, value)
    assert changed.text == HEAD + lines
    assert changed.set(path, inherited).text == HEAD


def test_comments_and_layout_stay():
    own = phrasing(OWN)
    assert own.set(("parameters", "mte_fee", "value"), "0.3").text == OWN.replace("0.02", "0.3")
    assert own.set(("parameters", "cde_fee", "value"), "1").text == OWN.replace("0.05", "1")
    added = own.set(VAT, "22%")
    assert added.text == OWN.replace("11%\n", "11%\n    vat_standard: 22%\n")
    assert added.set(VAT, "21%").text == OWN
    assert own.set(("parameters", "mte_fee", "value"), "0.01").text == OWN.replace(
        "mte_fee:   0.02    ", ""
    )
    # The source goes with the value that it vouched for.
    assert own.set(("parameters", "cde_fee", "value"), "0.045").text == OWN.replace(
        '    cde_fee:   {value: 0.05,  ref: "List #4"}\n', ""
    )
    assert own.set(("parameters", "mte_fee", "ref"), "§3, note 1").text == OWN.replace(
        "0.02", '{value: 0.02, ref: "§3, note 1"}'
    )


def test_a_change_of_several_steps_leaves_a_rule_with_its_comments_and_its_source():
    own, entry = phrasing(OWN), {"value": "0.07"}
    for name, was, becomes in [
        ("mte_fee", "0.02", "{dated: {2016-07-01: 0.07}, before: 0.02}"),
        (
            "cde_fee",
            'value: 0.05,  ref: "List #4"',
            'ref: "List #4", dated: {2016-07-01: 0.07}, before: 0.05',
        ),
    ]:
        dated = own.add_date(("parameters", name), "2016-07-01", entry)
        assert dated.text == OWN.replace(was, becomes)
    dated = own.add_date(("parameters", "mte_fee"), "2016-07-01", entry)
    assert dated.remove_date(("parameters", "mte_fee"), "2016-07-01").text == OWN

    text = HEAD + "deadlines:\n  debtor_payment:  # sooner\n    working_day: 12\ntitle: Last\n"
    moved = phrasing(text).move_by(DEBTORS, "days", "45")
    assert moved.text == text.replace("working_day: 12", "days: 45\n    at: 10:30")


def test_the_lines_that_init_comments_out_keep_their_heading():
    text = HEAD + "parameters:\n  # mte_fee: 0.01\n"
    changed = phrasing(text).set(VAT, "22%")
    assert changed.text == text.replace("s:\n", "s:\n  vat_standard: 22%\n")
    assert changed.set(VAT, "21%").text == text


def test_another_kind_of_move_keeps_the_cut_off_time():
    moved = phrasing().move_by(DEBTORS, "days", "45")
    assert moved.get(DEBTORS) == {"days": "45", "at": "10:30"}
    back = moved.move_by(DEBTORS, "working_day", "15")
    assert back.text == HEAD
    late = phrasing().move_by(("deadlines", "late_payment"), "days", "7")
    assert late.get(("deadlines", "late_payment", "after")) == "debtor_payment"


def test_an_edit_never_reaches_through_an_anchor():
    text = HEAD + "deadlines:\n  invoice: &same {working_day: 7}\n  balance: *same\n"
    alone = phrasing(text).set(("deadlines", "balance", "working_day"), "9")
    assert alone.text == text.replace("*same", "{working_day: 9}")
    error = refused(phrasing(text).set, ("deadlines", "invoice", "working_day"), "9")
    assert "without disturbing" in error.problems[0].message


LAYOUTS = [
    "a:\n  b: old  # one\n  c: kept\nz: last",
    "a: {b: old, c: kept}  # one\nz: last\n",
    "a: {c: kept,  # one\n  b: [x, y]}\nz: last\n",
    "a:\n   b:\n   - x  # one\n   - y\n   c: kept\nz: last\n",
    "a:\n  b: |\n    text # not a comment\n\n  c: kept  # one\nz: last\n",
    "---\n# one\na:\n  c: kept\n  b:\nz: last\n",
]
WORDS = st.text(st.sampled_from(list("ab :#,[]{}'\"-&*!%|>?\n\té😀\u2028\\")), max_size=6)


@settings(max_examples=150)
@given(
    st.sampled_from(LAYOUTS), WORDS | st.lists(WORDS, min_size=1, max_size=3), WORDS.filter(bool)
)
def test_any_text_stays_text_in_any_layout(layout, value, key):
    text = yaml_edits.assign(yaml_edits.assign(layout, ("a", "b"), value), ("a", f"k{key}"), value)
    stated = {"b": value, "c": "kept", f"k{key}": value}
    assert yaml.load(text, yaml.BaseLoader) == {"a": stated, "z": "last"}
    for each in stated:
        text = yaml_edits.remove(text, ("a", each))
    assert (yaml.load(text, yaml.BaseLoader).get("a") or None, "# one" in text) == (None, True)
