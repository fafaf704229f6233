"""Two run folders, whose inputs may differ as well as their rules."""

import shutil

import pytest

import settle
from support import PARTICIPANTS, ROOT, D, only, refused

FIRST = """1,IT,MGP,BID,2016-07-05,100,10
    2,C,MGP,OFF,2016-07-05,100,10
    3,A,MGP,BID,2016-07-05,10,10
    4,B,MSD,BID,2016-07-05,100,1"""
# Trade 1 is corrected, 4 is withdrawn, and a new participant brings 5.
AGAIN = """1,IT,MGP,BID,2016-07-05,200,10
    2,C,MGP,OFF,2016-07-05,100,10
    3,A,MGP,BID,2016-07-05,10,10
    5,E,MGP,BID,2016-07-06,1,7"""
MOVED = PARTICIPANTS.replace("A,A,CH,,", "A,A,IT,reduced,") + "\nE,E,CH,,ordinary"
RELEASED = ROOT / "tests/released/format-1"


def causes(result):
    for each in (*result.participants, result.total):
        assert sum(share.delta for share in each.causes) == each.delta == each.net_b - each.net_a
        assert each.taxable + each.vat + each.rounding == each.delta
    return {
        each.participant: {share.rule: share.delta for share in each.causes}
        for each in result.participants
        if each.causes
    }


@pytest.mark.parametrize("ledger", [None, "ledger.sqlite"])
def test_trades_participants_and_rules_are_told_apart(desk, ledger):
    early, late = ("2016-09-30", "2016-10-03") if ledger else (None, None)
    desk.run(FIRST, out="first", xml=False, ledger=ledger, as_of=early)
    revision = desk.revision("parameters: {vat_standard: 22%}")
    desk.run(AGAIN, revision, participants=MOVED, out="again", xml=False, ledger=ledger, as_of=late)
    revision.unlink()
    result = settle.diff("first", "again")
    assert causes(result) == {
        "A": {"participants": -10},
        "B": {"trades": 4},
        "E": {"trades": -7},
        "IT": {"trades": -1210, "parameters.vat_standard": -20},
    }
    assert [(c.input, c.added, c.removed, c.changed) for c in result.input_counts] == [
        ("participants", 1, 0, 1),
        ("trades", 1, 1, 1),
    ]
    change = only(only(result.input_changes, input="trades", change="changed").settings)
    assert (change.key, D(change.a), D(change.b)) == ("quantity", 100, 200)
    assert not result.warnings
    assert not settle.diff("again", "again").differs


def test_new_trades_that_need_the_new_rules_come_after_them(desk):
    desk.run("1,A,MGP,BID,2016-07-05,1,10", out="first", xml=False)
    revision = desk.revision(
        """
        inputs: {trades: {columns: {market: {values: [MGP, MI, MTE, CDE, MSD, PCE, MPEG, NEW]}}}}
        charges: {purchases: {where: "side is BID and market in [MGP, MI, MTE, NEW]"}}
        """
    )
    desk.run("1,A,MGP,BID,2016-07-05,1,10\n2,A,NEW,BID,2016-07-05,1,5", revision, out="again")
    assert causes(settle.diff("first", "again")) == {"A": {"trades": -5}}


def test_a_released_folder_is_compared_without_guessing(desk):
    shutil.copytree(RELEASED / "run", "old/run")
    header, first, *rest = (RELEASED / "trades.csv").read_text().splitlines()
    more = desk.write("more.csv", "\n".join([header, first, "9" + first, *rest, ""]))
    people = desk.write("people.csv", (RELEASED / "participants.csv").read_text() + "\n")
    rules = {"parameters": {"vat_standard": "50%"}, "out": "new", "xml": False}
    settle.run(RELEASED / "revision.yaml", trades=more, participants=people, **rules)

    unsure = settle.diff("old/run", "new")
    assert {rule for own in causes(unsure).values() for rule in own} == {"unexplained"}
    assert "--participants" in only(unsure.warnings).remedy
    sure = settle.diff("old/run", "new", participants=RELEASED / "participants.csv")
    # The buyer's second 1,000 at 22%, and then 28% more on both.
    assert causes(sure) == {"BUYER": {"trades": -1220, "parameters.vat_standard": -560}}
    assert (sure.total.delta, sure.warnings) == (unsure.total.delta, ())
    assert "Neither run" in str(refused(settle.diff, "old/run", "new", participants=more))

    assert "folder" in str(refused(settle.diff, "new", "tr08-rev5"))
    desk.write("new/payments.csv", "edited")
    assert "changed since" in str(refused(settle.diff, "old/run", "new"))


def test_quarter_hours_are_settled_again_with_all_their_decimals(desk):
    header = (
        "PURPOSE_CD,STATUS_CD,BILATERAL_IN,TRANSACTION_REFERENCE_NO,OPERATORE,MARKET_CD,"
        "BID_OFFER_DATE_DT,PERIOD,GRANULARITY,AWARDED_QUANTITY_NO,AWARDED_PRICE_NO"
    )
    for out, power, rate in (("first", "4.001", "21%"), ("again", "8.001", "22%")):
        row = f"BID,ACC,false,1,IT,MGP,20251005,7,PT15,{power},4000"
        desk.run(row, header=header, out=out, xml=False, parameters={"vat_standard": rate})
    # One more MWh at 4,000 with 21%, and then 1% of 8,001.
    assert causes(settle.diff("first", "again")) == {
        "IT": {"trades": -4840, "parameters.vat_standard": D("-80.01")}
    }


def test_a_later_payment_is_told_from_a_higher_rate_of_interest(desk):
    # 36,500 is due on 21 March, so each day at 2.5% is 2.50.
    for out, paid, rate in (("first", "03-31", "2.5%"), ("again", "04-10", "10%")):
        desk.run(
            "1,A,MGP,BID,2012-01-10,365,100",
            events=f"2012-{paid},,payment_received,A,,,",
            parameters={"legal_rate": rate},
            out=out,
            xml=False,
        )
    result = settle.diff("first", "again")
    assert causes(result) == {"A": {"events": -25, "parameters.legal_rate": -150}}
    assert not result.warnings
