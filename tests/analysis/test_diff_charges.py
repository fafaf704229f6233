"""Lookups, shares, limits, further charges and ways of netting, as causes."""

import settle
from support import only

TRADES = "1,A,MGP,BID,2016-07-05,10,50\n2,B,MGP,BID,2016-07-06,30,50"
INDEXED = """
    lookups:
      prices: {key: flow_date, columns: {flow_date: date, daily: number}}
    charges:
      purchases: {amount: quantity * daily}
    """


def prices(desk, first):
    return {"prices": desk.table("p.csv", f"flow_date,daily\n2016-07-05,{first}\n2016-07-06,40")}


def shares(result):
    return {p.participant: {s.rule: s.delta for s in p.causes} for p in result.participants}


def test_each_kind_of_charge_is_a_cause_of_its_own(desk):
    revision = desk.revision(
        INDEXED
        + """  spot_fees: {minimum: 7}
      pooled: {share: 100, volume: quantity, vat: fee_vat_code, document: fees}"""
    )
    result = settle.diff("tr08-rev5", revision, **desk.inputs(TRADES), inputs=prices(desk, 55))
    assert shares(result) == {
        "A": {"charges.purchases": -50, "charges.spot_fees": -7, "charges.pooled": -25},
        "B": {"charges.purchases": 300, "charges.spot_fees": -7, "charges.pooled": -75},
    }
    assert result.causes[0].rules == ("charges.purchases", "lookups.prices")
    assert not result.warnings


def test_a_further_charge_with_its_own_day_moves_no_payment(desk):
    revision = desk.revision(
        """
        charges: {levy: {amount: quantity, vat: W0}}
        documents: {levy: {like: fees, netting: levy}}
        netting:
          levy:
            collect: {due: second_payout, method: bank_transfer}
            pay: {due: second_payout, method: bank_transfer}
        """
    )
    result = settle.diff("tr08-rev5", revision, **desk.inputs(TRADES))
    assert (only(result.causes).taxable, result.payments) == (-40, ())


def test_a_corrected_lookup_is_the_cause_between_two_runs(desk):
    revision = desk.revision(INDEXED)
    desk.run(TRADES, revision, inputs=prices(desk, 55), out="first", xml=False)
    desk.run(TRADES, revision, inputs=prices(desk, 56), out="again", xml=False)
    result = settle.diff("first", "again")
    assert shares(result) == {"A": {"prices": -10}, "B": {}}
    assert (only(result.causes).kind, only(result.input_changes).key) == ("input", "2016-07-05")


def test_a_small_net_that_is_carried_forward_is_a_payment_that_moves(desk):
    trades = "1,A,MGP,BID,2016-06-05,1,5\n2,A,MGP,BID,2016-07-05,1,500"
    revision = desk.revision("netting: {balance: {carry_below: 10}}")
    result = settle.diff("tr08-rev5", revision, **desk.inputs(trades))
    moved, cause = only(result.payments), only(result.causes)
    # From the 15th working day of August to that of September.
    assert (str(moved.date_a), str(moved.date_b), moved.amount) == ("2016-08-22", "2016-09-21", -5)
    assert (cause.effect, cause.delta, cause.cash_days) == ("timing", 0, 5 * 30)


def test_netting_by_group_changes_no_one_s_amounts(desk):
    revision = desk.revision(
        """
        inputs: {participants: {columns: {parent: {type: text, optional: yes}}}}
        netting: {balance: {through: parent}}
        """
    )
    people = "participant,name,country,parent\nA,A,CH,\nB,B,CH,A"
    trades = "1,A,MGP,BID,2016-07-05,1,500\n2,B,MGP,OFF,2016-07-05,1,200"
    result = settle.diff("tr08-rev5", revision, **desk.inputs(trades, participants=people))
    assert [each.delta for each in result.participants] == [0, 0]
    # The seller's 200 is set off on the debtors' day, a day before it would have been paid.
    moved = only(result.payments, participant="B")
    assert (moved.days, moved.amount) == (-1, 200)
    assert only(result.causes, rule="netting.balance").effect == "timing"
