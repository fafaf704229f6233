"""What a diff says of timing comes from each participant's cash by day."""

import settle
from support import D, only

# June 2016 is collected on 22 August, and July on 21 September. Sellers are paid a day later.
TWO_MONTHS = "1,A,MGP,BID,2016-06-05,10,100\n2,A,MGP,BID,2016-07-05,20,100"
SECOND_PAYMENT = """
    deadlines: {later: {working_days: 10, after: debtor_payment}}
    netting:
      later:
        collect: {due: later, method: bank_transfer}
        pay: {due: later, method: bank_transfer}
        late_invoice: {paid_on: late_invoice_payment}
    """


def diff(desk, revision, trades, **more):
    return settle.diff("tr08-rev5", desk.revision(revision), **desk.inputs(trades), **more)


def moves(result):
    return [(str(m.date_a), str(m.date_b), m.amount) for m in result.payments]


def summary(result):
    return settle.render(result, "summary").decode()


def test_a_part_that_a_new_document_carries_is_a_move(desk):
    revision = f"""{SECOND_PAYMENT}
    charges:
      purchases: {{amount: quantity * price * 0.75}}
      rest: {{like: purchases, amount: quantity * price * 0.25}}
    documents: {{rest: {{like: purchases, netting: later}}}}"""
    result = diff(desk, revision, "1,A,MGP,BID,2016-07-05,20,100", cost_of_capital="36.5%")
    assert moves(result) == [("2016-09-21", "2016-10-05", -500)]
    # 500 for 14 days at 0.1% a day.
    assert (result.total.timing_value, result.total.pays_sooner) == (D("7.00"), -14)
    assert "In all, 500.00 EUR moves from 21 Sept 2016 to 5 Oct 2016." in summary(result)


def test_a_sale_that_is_no_longer_set_off_moves_and_the_purchase_stays(desk):
    revision = f"{SECOND_PAYMENT}\n    documents: {{sales: {{netting: later}}}}"
    trades = "1,A,MGP,BID,2016-07-05,5,100\n2,A,MGP,OFF,2016-07-05,2,100"
    assert moves(diff(desk, revision, trades)) == [("2016-09-21", "2016-10-05", 200)]


def test_a_dearer_month_and_a_cheaper_one_are_no_move(desk):
    revision = "charges: {purchases: {amount: quantity * 50 + 750}}"
    result = diff(desk, revision, TWO_MONTHS)
    assert (result.payments, [each.further for each in result.cash]) == ((), [-250, 250])


def test_payments_that_each_take_the_day_of_the_next_move_one_step(desk):
    result = diff(desk, "deadlines: {debtor_payment: {month: +3}}", TWO_MONTHS)
    assert moves(result) == [
        ("2016-08-22", "2016-09-21", -1000),
        ("2016-09-21", "2016-10-21", -2000),
    ]


def test_a_memo_leaves_the_first_payment_where_it_was(desk):
    for out, quantity, day in (("first", 100, "2016-09-23"), ("second", 130, "2016-11-09")):
        trades = f"1,A,MGP,BID,2016-07-05,{quantity},10"
        desk.run(trades, ledger="ledger.sqlite", as_of=day, out=out, xml=False)
    result = settle.diff("first", "second")
    memo = only([each for each in result.cash if each.further])
    assert (result.payments, str(memo.date), memo.further) == ((), "2016-11-22", -300)
    assert "A pays a further 300.00 EUR on 22 Nov 2016." in summary(result)
