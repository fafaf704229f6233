"""Histories in which the engine and the reference model once differed, cut down to the cause.

Under tr08-rev5, January 2012 is fixed on 14 March, due on the 21st and paid out on the 22nd, and
its late window ends on the 28th. February's days are 16, 23 and 24 April, and 2 May. The legal rate
is 2.5%, so a day's interest on 36,500 is 2.50. Nobody pays VAT.
"""

from collections import Counter

import pytest

from back_office import WEEK, entry, item, lump, statement
from support import ROOT, D, only, where

GROUPS = """
inputs: {participants: {columns: {pays_through: {type: text, optional: yes}}}}
netting: {balance: {through: pays_through}}"""
IN_A_GROUP = "participant,name,country,pays_through\nA,A,DE,D\nB,B,DE,\nC,C,DE,\nD,D,DE,"


@pytest.fixture
def office(office):
    office.rulebook = "tr08-rev5"
    return office


def trades(day, market="MGP", **amounts):
    """`A_buys=100` is a purchase for 100."""
    rows = []
    for name, amount in amounts.items():
        side = "BID" if name.endswith("buys") else "OFF"
        rows.append(f"{name}{day},{name[0]},{market},{side},{day},1,{amount}")
    return "\n".join(rows)


def january(**amounts):
    return trades("2012-01-10", **amounts)


def february(**amounts):
    return trades("2012-02-10", **amounts)


def open_items(office, day, participant, month=""):
    found = Counter()
    for each in where(office.status(day).open_items, participant=participant):
        if each.reference.startswith(f"S{month}"):
            found[str(each.account)] += each.amount
    return dict(found)


def orders(run, participant):
    return [(str(each.date), each.amount) for each in where(run.orders, participant=participant)]


def charged(run, charge):
    return sum(each.total for each in where(run.documents, charge=charge))


def test_a_late_sellers_debt_and_credit_are_each_lowered_by_their_own_memos(office):
    office.run("2012-03-14", january(A_buys=200, A_sells=300, B_buys=100), events="")
    office.run("2012-03-26", january(A_sells=100, B_buys=100))
    run = office.run("2012-03-29", events="2012-03-29,,guarantee_requested,A,,,")
    assert charged(run, "default_penalty") == 0
    assert open_items(office, "2012-03-29", "A") == {"payable": 100}


@pytest.mark.parametrize(
    ("corrected_on", "bought", "sold"), [("2012-04-02", 200, 1000), ("2012-04-16", 100, 900)]
)
def test_a_memo_that_is_set_off_leaves_the_next_months_late_sales_as_they_are(
    office, corrected_on, bought, sold
):
    # B never pays, so January's credit of 900 is there to set the memo of 100 against.
    first = january(A_buys=100, A_sells=1000, B_buys=900) + "\n" + february(A_buys=250, A_sells=300)
    office.run("2012-03-14", first, events="2012-03-08,,invoice_received,A,2012-01,,")
    office.run(corrected_on, january(A_buys=bought, A_sells=sold, B_buys=900))
    office.run("2012-04-17")
    assert open_items(office, "2012-04-17", "A", "201202") == {"receivable": -250, "payable": 300}


def test_a_later_payout_does_not_move_what_was_withheld_before_it(office):
    office.run("2012-03-14", january(A_buys=36_500, C_sells=36_500), events="")
    events = """2012-04-10,,invoice_received,A,2012-02,,
        2012-04-23,,payment_received,B,2012-02,50000,
        2012-04-25,,payment_received,B,2012-02,50000,"""
    office.run("2012-04-16", february(A_sells=100_000, B_buys=100_000))
    run = office.run("2012-05-03", events=events)
    # The first round's 50,000 pays the debt and 34 days' interest, which is 85.
    assert orders(run, "A") == [("2012-04-24", 13_415), ("2012-05-03", 50_000)]
    later = office.run("2012-05-04")
    assert [each for each in later.documents if str(each.date) == "2012-05-04"] == []
    assert open_items(office, "2012-05-04", "A") == {}


def test_a_defaulters_compensation_is_withheld_like_any_credit(office):
    office.run("2012-03-14", january(A_buys=500_000, C_sells=500_000), events="")
    office.run("2012-04-16", february(A_sells=36_500, B_buys=36_500))
    events = "2012-04-10,,invoice_received,A,2012-02,,\n2012-05-03,,guarantee_collected,B,,0,"
    run = office.run("2012-05-10", events=events)
    assert orders(run, "A") == []
    # The funds add 16 days' interest, 40, and a penalty of 365, to the 36,500.
    assert open_items(office, "2012-05-10", "A")["receivable"] == -500_000 + 36_905


def test_a_members_memo_that_was_set_off_is_not_also_withheld_from_its_group(desk, office):
    office.rulebook, office.people = desk.revision(GROUPS), IN_A_GROUP.replace("DE,D", "DE,")
    office.run("2012-03-14", january(A_buys=1000, C_sells=1000), events="")
    office.people = IN_A_GROUP
    both = january(A_buys=600, C_sells=600) + "\n" + february(D_sells=700, B_buys=700)
    office.run("2012-04-02", both)
    events = "2012-04-10,,invoice_received,D,2012-02,,\n2012-04-23,,payment_received,B,,700,"
    assert orders(office.run("2012-04-24", events=events), "D") == [("2012-04-24", 700)]


def test_a_group_does_not_wait_for_the_invoice_of_a_sale_that_was_only_lowered(desk, office):
    office.rulebook, office.people = desk.revision(GROUPS), IN_A_GROUP
    events = "2012-03-08,,invoice_received,A,2012-01,,\n2012-03-21,,payment_received,B,,1000,"
    office.run("2012-03-22", january(A_sells=1000, B_buys=1000), events=events)
    both = january(A_sells=900, B_buys=900) + "\n" + february(D_sells=700, B_buys=700)
    office.run("2012-04-02", both)
    events = "2012-04-10,,invoice_received,D,2012-02,,\n2012-04-23,,payment_received,B,,600,"
    assert orders(office.run("2012-04-24", events=events), "D") == [("2012-04-24", 600)]


def test_a_payment_for_a_debt_that_was_cancelled_is_due_back_at_once(office):
    office.run("2012-03-14", january(A_buys=100, B_buys=50, C_sells=150), events="")
    office.run("2012-03-20", january(B_buys=50, C_sells=50))
    run = office.run("2012-03-21", events="2012-03-21,,payment_received,A,,100,")
    assert [each.status for each in run.events] == ["overpaid"]
    assert open_items(office, "2012-03-21", "A") == {"overpaid": 100}


def test_what_a_payout_turns_out_to_have_overpaid_is_withheld_from_the_next(office):
    office.run("2012-03-14", january(A_buys=1000, C_sells=1000), events="")
    events = "2012-03-08,,invoice_received,C,2012-01,,\n2012-04-02,,payment_received,A,,1000,"
    assert orders(office.run("2012-04-10", events=events), "C") == [("2012-04-10", 1000)]
    office.run("2012-04-16", february(B_buys=500, C_sells=500))
    events = """2012-04-10,,invoice_received,C,2012-02,,
        2012-04-03,,refund_paid,C,2012-01,30,
        2012-04-23,,payment_received,B,,500,"""
    assert orders(office.run("2012-04-24", events=events), "C") == [("2012-04-24", 470)]


def test_only_the_payout_that_was_not_sent_is_dated_anew(office):
    events = "2012-03-08,,invoice_received,C,,,\n2012-03-21,,payment_received,A,,100,"
    first = office.run("2012-03-22", january(A_buys=1000, C_sells=1000), events=events)
    events = f"""2012-03-22,,payment_received,A,,1000,
        2012-03-30,,cancelled,,,,{only(first.events, participant="A").id}
        2012-03-30,,not_sent,,,,{only(first.orders).reference}"""
    run = office.run("2012-03-30", events=events)
    assert sorted(orders(run, "C")) == [("2012-03-29", 900), ("2012-03-30", 100)]


def test_a_ledger_goes_on_after_a_refund_of_a_deposit_was_ordered_again(office):
    office.rulebook = "tr04-rev4"
    session = trades("2012-03-14", "MCV", A_buys=1000)
    (refund,) = office.run("2012-03-16", session, events="2012-03-13,,deposit,A,,1300,").orders
    again = office.run("2012-03-19", events=f"2012-03-19,,not_sent,,,,{refund.reference}")
    assert orders(again, "A") == [("2012-03-19", 300)]
    later = office.run("2012-03-20", trades("2012-03-14", "MCV", A_buys=1000))
    assert orders(later, "A") == []


def test_a_late_seller_gets_no_interest_for_days_before_anyone_was_to_be_paid(office):
    # May's forward trades are paid out on 29 July, though a late invoice of the 11th is paid on the
    # 15th. The funds pay on 10 August, and 12 days at 0.2% on 365,000 are 24.
    office.rulebook = "tr08-d7"
    may = trades("2016-05-10", "MTE", A_buys=365_000, C_sells=365_000)
    office.run("2016-07-25", may, events="2016-07-11,,invoice_received,C,2016-05,,")
    events = """2016-07-26,,debit_failed,A,,,
        2016-07-26,,payment_received,C,,,
        2016-08-03,,guarantee_collected,A,,0,"""
    run = office.run("2016-08-10", events=events)
    compensation = where(run.payments, participant="C", purpose="compensation")
    assert [each.amount for each in compensation] == [24, 3650]


def test_the_funds_add_nothing_for_a_retention_that_is_not_due_yet(office):
    office.rulebook = ROOT / "docs/recipes/retention.yaml"
    office.run("2012-03-14", january(A_buys=730_000, C_sells=730_000), events="")
    events = "2012-03-08,,invoice_received,C,,,\n2012-04-02,,guarantee_collected,A,,0,"
    run = office.run("2012-04-10", events=events)
    # 95% is 693,500. It has waited 19 days, at 47.50 a day, and its penalty is 1%.
    assert sorted(amount for _, amount in orders(run, "C")) == [D("902.50"), 6935, 693_500]


def test_an_event_can_name_the_week_that_a_revision_starts(office):
    office.rulebook = ROOT / "docs/recipes/weekly-from-december.yaml"
    office.run("2016-12-12", trades("2016-12-02", A_buys=100, C_sells=100))
    run = office.run("2016-12-13", events="2016-12-13,,payment_received,A,2016-12-01,100,")
    assert [(each.period, each.status) for each in run.events] == [("2016-12-01", "applied")]


def test_a_row_that_fits_two_bookings_does_not_make_them_one(office):
    # A's debit comes back, and on the same day it sends the same sum with no reference.
    office.rulebook = "tr08-d7"
    office.run("2016-07-11", WEEK)
    news = statement(
        entry("2016-07-12", 700, lump("{DD}"), "N1"),
        entry("2016-07-15", -200, item("{A}", 200, returned=True), "N2"),
        entry("2016-07-15", 200, "", "N3"),
    )
    office.run("2016-07-18", "", news, events="2016-07-15,,payment_received,A,,200,")
    assert open_items(office, "2016-07-18", "A") == {}
    assert office.status("2016-07-18").bank.booked == 700


def test_an_instalment_that_is_not_in_default_yet_is_not_withheld_against(desk, office):
    later = "{half: {amount: amount * 50%, later: {days: 90}}}"
    office.rulebook = desk.revision(f"netting: {{balance: {{collect: {{parts: {later}}}}}}}")
    office.run("2012-03-14", january(A_buys=73_000, C_sells=73_000), events="")
    office.run("2012-04-16", february(A_sells=100_000, B_buys=100_000))
    events = "2012-04-10,,invoice_received,A,2012-02,,\n2012-04-23,,payment_received,B,,100000,"
    # The first half is withheld, with 34 days' interest, which is 85.
    assert orders(office.run("2012-04-24", events=events), "A") == [("2012-04-24", 63_415)]
