"""Netting by group, carrying small nets forward, and netting by day of payment."""

from support import only, payments_of, refused, where

GROUPS = """
inputs: {participants: {columns: {pays_through: {type: text, optional: yes}}}}
netting: {balance: {through: pays_through}}"""
PEOPLE = "participant,name,country,pays_through\nA,A,DE,{}\nB,B,DE,A\nC,C,DE,B\nD,D,DE,"
TRADES = "1,A,MGP,BID,2012-01-10,1,50\n2,C,MGP,OFF,2012-01-10,1,80\n3,D,MGP,BID,2012-01-10,1,30"


def test_a_group_is_paid_as_one_and_its_members_keep_their_documents(desk, office):
    office.rulebook, office.people = desk.revision(GROUPS), PEOPLE.format("")
    events = "2012-03-08,,invoice_received,C,,,\n2012-03-21,,payment_received,D,,,"
    run = office.run("2012-03-22", TRADES, events=events)
    assert {each.participant for each in run.documents} == {"A", "C", "D"}
    assert [(each.participant, each.amount) for each in run.payments] == [("D", -30), ("A", 30)]
    assert office.status("2012-03-22").open_items == ()


def test_a_group_needs_someone_who_pays(desk):
    for payer, cause in (("C", "nobody pays"), ("Z", "not a participant")):
        assert cause in str(
            refused(desk.run, TRADES, desk.revision(GROUPS), participants=PEOPLE.format(payer))
        )


def test_small_nets_are_carried_across_runs_until_they_are_worth_paying(desk, office):
    office.rulebook = desk.revision("netting: {balance: {carry_below: 10}}")
    trade = "1,A,MGP,{},2012-{}-10,1,{}"
    run = office.run("2012-03-31", trade.format("BID", "01", 6))
    assert (run.payments, only(run.positions).carried_forward) == ((), -6)
    assert "6.00 owed by it is carried forward" in only(run.standing).next_step
    assert office.run("2012-04-30", trade.format("OFF", "02", 1)).payments == ()
    assert only(office.status("2012-04-30").open_items).amount == -5
    run = office.run("2012-05-31", trade.format("BID", "03", 5))
    assert payments_of(run, "A") == [("2012-05-22", -10, "paid")]
    assert office.status("2012-05-31").open_items == ()


def test_statements_of_different_lags_are_netted_by_their_day_of_payment(desk):
    revision = desk.revision("""
        deadlines:
          slow: {working_day: 15, month: +3, at: 10:30}
          slow_out: {working_day: 16, month: +3}
        documents: {cde_purchases: {netting: slow}}
        netting:
          slow:
            collect: {due: slow, method: bank_transfer}
            pay: {due: slow_out, method: bank_transfer}
            net_with: balance
          balance: {default: removed}""")
    run = desk.run("1,A,CDE,BID,2012-01-10,0.1,1000\n2,A,MGP,OFF,2012-02-10,1,30", revision)
    assert payments_of(run, "A") == [("2012-04-23", -70, "due")]
    assert where(run.positions, periods="2012-01 2012-02")


def test_a_small_net_joins_the_position_that_is_fixed_next(desk):
    # May is fixed on 14 July, after the week of 6 June and before that of 5 September.
    revision = desk.revision("netting: {balance: {carry_below: 10}}", name="small")
    revision = desk.revision("in_force_from: 2016-06-01\nbecomes: tr08-d7", revision)
    trades = "1,C,MGP,BID,2016-05-30,1,5\n2,C,MGP,BID,2016-06-10,1,20\n3,C,MGP,BID,2016-09-10,1,20"
    assert payments_of(desk.run(trades, revision), "C") == [
        ("2016-06-14", -20, "due"),
        ("2016-09-13", -25, "due"),
    ]
