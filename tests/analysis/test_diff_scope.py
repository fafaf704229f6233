"""Trades that only one side can settle, and changes that no trade reaches."""

import pytest

import settle
from support import PARTICIPANTS, only, refused

KNOWN = "1,A,MGP,BID,2016-07-05,10,10"
NEW_MARKET = """
    inputs: {trades: {columns: {market: {values: [MGP, MI, MTE, CDE, MSD, PCE, MPEG, FLEX]}}}}
    parameters: {mte_fee: 1}
    charges: {flex: {like: purchases, where: market is FLEX, document: purchases}}
    """


def text(result, format="summary"):
    return settle.render(result, format).decode()


@pytest.mark.parametrize(
    ("revision", "trade", "reason", "delta"),
    [
        (NEW_MARKET, "2,B,FLEX,BID,2016-07-05,3,10", "it does not accept market FLEX", -30),
        (
            "inputs: {trades: {columns: {quantity: {decimals: 6}}}}",
            "2,B,MGP,BID,2016-07-05,0.000002,500000",
            "it does not accept quantity 0.000002",
            -1,
        ),
    ],
)
def test_what_only_one_side_reads_is_compared_either_way(desk, revision, trade, reason, delta):
    b, files = desk.revision(revision), desk.inputs(f"{KNOWN}\n{trade}")
    there, back = settle.diff("tr08-rev5", b, **files), settle.diff(b, "tr08-rev5", **files)
    assert (there.trades, there.only_a, there.only_b, there.total.delta) == (2, 0, 1, delta)
    assert (back.trades, back.only_a, back.only_b, back.total.delta) == (2, 1, 0, -delta)
    assert f"tr08-rev5 cannot settle 1 trade, as {reason}" in only(there.warnings).message
    assert "1 trade can be settled only under the new rules" in text(there)


def test_a_new_market_is_the_doing_of_its_charge_and_of_no_other_change(desk):
    trades = "1,A,MTE,BID,2016-07-05,100,1\n2,B,FLEX,BID,2016-07-05,3,10"
    result = settle.diff("tr08-rev5", desk.revision(NEW_MARKET), **desk.inputs(trades))
    assert {c.rule: c.delta for c in result.causes if c.delta} == {
        "parameters.mte_fee": -99,
        "charges.flex": -30,
    }


def test_a_trade_that_loses_its_charge_is_left_out(desk):
    b = desk.revision("charges: {purchases: {where: side is BID and market is MGP}}")
    result = settle.diff("tr08-rev5", b, **desk.inputs(f"{KNOWN}\n2,B,MI,BID,2016-07-05,3,10"))
    assert (result.only_a, only(result.causes).delta) == (1, 30)


def test_a_participant_of_a_new_kind_is_left_out_with_its_trades(desk):
    values = "[ordinary, single_buyer, aggregator]"
    b = desk.revision(f"inputs: {{participants: {{columns: {{role: {{values: {values}}}}}}}}}")
    people = PARTICIPANTS + "\nN,New,CH,,aggregator"
    files = desk.inputs(f"{KNOWN}\n2,N,MGP,BID,2016-07-05,3,10", participants=people)
    result = settle.diff("tr08-rev5", b, **files)
    assert (result.only_b, result.total.delta) == (1, -30)


def test_days_before_a_rulebook_holds_are_a_cause_of_their_own(desk):
    b = desk.revision("in_force_from: 2016-08-01\nrefuse_earlier: No.\nparameters: {mte_fee: 1}")
    result = settle.diff("tr08-rev5", b, **desk.inputs(f"{KNOWN}\n2,B,MTE,BID,2016-08-05,100,1"))
    assert {c.rule: c.delta for c in result.causes} == {
        "in_force_from": 100,
        "parameters.mte_fee": -99,
    }


@pytest.mark.parametrize("market", ["OTHER", "FLEX"])
def test_a_trade_that_neither_settles_is_refused(desk, market):
    b = desk.revision(f"    in_force_from: 2017-01-01{NEW_MARKET}")
    files = desk.inputs(f"{KNOWN}\n2,B,{market},BID,2016-07-05,3,10")
    assert only(refused(settle.diff, "tr08-rev5", b, **files).problems).at.line == 3


@pytest.mark.parametrize(
    "revision",
    [
        "in_force_from: 2027-01-01\nparameters: {vat_standard: 25%}",
        "parameters: {vat_standard: {dated: {2027-01-01: 24%, 2028-01-01: 25%}}}",
    ],
)
def test_a_later_change_says_so_and_can_be_tried_as_if_in_force(desk, revision):
    b, files = desk.revision(revision), desk.inputs("1,IT,MGP,BID,2016-07-05,10,10")
    said = text(settle.diff("tr08-rev5", b, **files))
    assert "starts on 1 Jan 2027, and these trades were delivered on 5 Jul 2016." in said
    assert "--as-if-in-force" in said
    tried = settle.diff("tr08-rev5", b, **files, as_if_in_force=True)
    # 4% more of 100. The legal rate, which both date alike, is no change.
    assert (only(tried.rules).rule, tried.total.vat) == ("parameters.vat_standard", -4)
    assert "AS IF IN FORCE" in text(tried, "table")
    assert text(tried, "csv").endswith(",comparison as_if_in_force\n")


def test_each_idle_change_has_its_reason(desk):
    b = desk.revision("parameters: {cde_fee: 1, default_penalty: 2%}\nvat_codes: {Z: {rate: 3%}}")
    result = settle.diff("tr08-rev5", b, **desk.inputs(KNOWN))
    assert {c.rule: c.idle_because for c in result.causes} == {
        "parameters.cde_fee": "no_case",
        "parameters.default_penalty": "events",
        "vat_codes.Z": "unused",
    }
