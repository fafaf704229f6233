"""What is billed and is no cash, and how causes and warnings are told."""

import settle
from support import EVENTS, ROOT, D, only

RECIPES = ROOT / "docs" / "recipes"
PEOPLE = "participant,name,country\nA,Alfa,CH\nB,Beta,CH\nS,Sole,CH"
# June 2016 is collected on 22 August.
TRADES = """1,A,MGP,BID,2016-06-05,10,100
    2,B,MGP,BID,2016-06-05,20,100
    3,S,MGP,OFF,2016-06-05,30,100
    4,S,MGP,BID,2016-06-06,130,100"""


def diff(desk, revision, trades=TRADES, people=PEOPLE, **more):
    given = desk.inputs(trades, participants=people)
    return settle.diff("tr08-rev5", desk.revision(revision), **given | more)


def said(result, form="summary", **view):
    return " ".join(settle.render(result, form, **view).decode().split())


def uncleared(result):
    return [(u.participant, u.reason, u.amount_a, u.amount_b) for u in result.uncleared]


def test_each_payment_that_is_carried_beyond_the_run_is_named(desk):
    revision = "netting: {balance: {carry_below: 5000}}"
    desk.run(TRADES, participants=PEOPLE, out="a", xml=False)
    desk.run(TRADES, desk.revision(revision), participants=PEOPLE, out="b", xml=False)
    for result in (diff(desk, revision), settle.diff("a", "b")):
        assert uncleared(result) == [("A", "carried", 0, -1000), ("B", "carried", 0, -2000)]
        assert only(result.causes).effect == "timing"
        assert "Alfa and Beta no longer pay 3,000.00 EUR on 22 Aug 2016." in said(result)
        assert "what Alfa and Beta owe, 3,000.00 EUR more is carried forward" in said(result)
        assert "Beta owes, 2,000.00 EUR more is carried" in said(result, participant="B")
        assert "3.000,00 EUR in più sono riportati" in said(result, "table", language="it")


def test_a_penalty_that_is_still_unpaid_is_no_cash(desk):
    rows = """2016-08-31,,guarantee_requested,A,2016-06,,
        2016-09-05,,guarantee_collected,A,2016-06,1000,"""
    more = {"events": desk.table("events.csv", rows, EVENTS), "as_of": "2016-12-31"}
    one = TRADES.splitlines()[0]
    result = diff(desk, "parameters: {default_penalty: 2%}", one, cost_of_capital="5%", **more)
    assert (result.cash, result.total.timing_value, result.total.delta) == ((), 0, -10)
    assert "what Alfa owes, 10.00 EUR more is still unpaid" in said(result)


def test_a_payment_that_no_event_speaks_of_is_cash_after_its_day(desk):
    result = diff(desk, "deadlines: {debtor_payment: {working_day: 14}}", as_of="2016-12-31")
    assert (sum(each.amount for each in result.payments), result.uncleared) == (-13000, ())


def test_split_payment_changes_what_is_paid_and_not_the_vat(desk):
    people = "participant,name,country,split_payment\nA,Alfa,IT,yes"
    given = desk.inputs("1,A,MI,BID,2026-03-03,10,100", participants=people)
    result = settle.diff("gme-2026", RECIPES / "split-payment.yaml", **given)
    assert (result.total.vat_a, result.total.vat_b, result.total.delta) == (-220, -220, 0)
    assert uncleared(result) == [("A", "elsewhere", 0, D("-220.00"))]
    assert "220.00 EUR more is paid to someone else" in said(result)
    # The new column does nothing alone, and the change rests on it.
    assert only(result.causes).rules == ("invoicing", "inputs.participants")
    assert "no effect" not in said(result, "table")


def test_causes_are_listed_as_they_were_applied(desk):
    revision = """
        parameters: {spot_fee_first: 0.01}
        charges: {purchases: {amount: quantity * price * 2}}"""
    result = diff(desk, revision)
    assert [each.rule for each in result.causes] == [
        "parameters.spot_fee_first",
        "charges.purchases",
    ]
    table = said(result, "table").partition("in this order")[2]
    assert table.index("0.01") < table.index("price * 2")


def test_all_that_starts_later_is_told_among_what_changes(desk):
    revision = """
        in_force_from: 2027-01-01
        parameters: {mte_fee: 0.51}
        deadlines: {creditor_payment: {working_day: 18}}"""
    assert "0.51" in said(diff(desk, revision))


def test_a_rule_for_corrections_says_that_trades_do_not_show_it(desk):
    given = desk.inputs(TRADES, participants=PEOPLE)
    result = settle.diff("tr08-rev5", RECIPES / "resettlement.yaml", **given)
    assert {each.idle_because for each in result.causes} == {"corrections"}
    assert "Deadlines move" not in said(result)


def test_a_warning_of_one_side_says_which(desk, cli):
    revision = desk.write(
        "later.yaml", "id: later\nextends: gme-2026\nparameters: {reverse_charge_until: 2028-12-31}"
    )
    people = "participant,name,country,dealer\nA,Alfa,IT,yes"
    given = desk.inputs("1,A,MI,BID,2027-03-03,10,100", participants=people)
    files = "--trades", given["trades"], "--participants", given["participants"]
    done = cli("diff", "gme-2026", revision, *files)
    assert "Old rules only:" in next(line for line in done.err.split("\n") if "ordinary" in line)
