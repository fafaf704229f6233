"""Cases worked out by hand, each where two features meet.

Under tr08-rev5, May 2016 is due on 21 July and paid out on the 22nd, and June on 22 and 23 August.
The legal rate of 2016 is 0.2%.
"""

from pathlib import Path

from back_office import WEEK
from support import TRADES, D, only, payments_of, where

MAY = "1,A,MGP,BID,2016-05-10,1,1000\n2,B,MGP,BID,2016-05-10,1,3000\n3,C,MGP,OFF,2016-05-10,1,4000"
INVOICED = "2016-07-08,,invoice_received,C,2016-05,,\n"
B_PAYS = INVOICED + "2016-07-21,,payment_received,B,2016-05,3000,\n"


def late_charges(run):
    return sum(each.total for each in run.documents if each.charge.startswith("default_"))


def test_a_debt_that_is_withdrawn_is_not_enforced(office):
    office.rulebook = "tr08-rev5"
    office.run("2016-07-22", MAY, events=B_PAYS)
    run = office.run("2016-07-25", MAY.partition("\n")[2].replace("4000", "3000"))
    assert [(each.late, each.due) for each in run.standing] == [(0, 0)] * 3
    assert office.status("2016-07-25").open_items == ()


def test_a_seller_gets_no_more_than_its_corrected_sales(office):
    office.rulebook = "tr08-rev5"
    paid = [*office.run("2016-07-22", MAY, events=B_PAYS).orders]
    office.run("2016-07-25", MAY.replace("1,1000", "1,400").replace("4000", "3400"))
    paid += office.run("2016-07-29", events="2016-07-26,,payment_received,A,2016-05,400,").orders
    paid += office.run("2016-08-31").orders
    assert [(each.participant, each.amount) for each in paid] == [("C", 3000), ("C", 400)]


def test_one_who_paid_on_time_keeps_no_penalty_though_the_news_is_late(office):
    office.rulebook = "tr08-rev5"
    enforced = "2016-07-29,,guarantee_requested,A,,,\n2016-08-01,,guarantee_collected,A,,500,"
    assert late_charges(office.run("2016-08-10", MAY, events=B_PAYS + enforced)) > 10
    run = office.run("2016-08-11", events="2016-07-21,,payment_received,A,2016-05,1000,")
    assert late_charges(run) == 0
    assert only(run.standing, participant="A").due == 500


def test_a_defaulter_that_joins_a_group_has_its_credit_withheld(desk, office):
    group = """
        inputs: {participants: {columns: {pays_through: {type: text, optional: yes}}}}
        netting: {balance: {through: pays_through}}"""
    office.rulebook = desk.revision(group)
    office.people = "participant,name,country,pays_through\nA,A,DE,\nB,B,DE,\nC,C,DE,\nD,D,DE,"
    office.run("2016-07-22", MAY, events=B_PAYS)
    office.people = office.people.replace("A,A,DE,", "A,A,DE,D")
    events = "2016-08-08,,invoice_received,A,2016-06,,\n2016-08-22,,payment_received,B,2016-06,800,"
    june = "4,A,MGP,OFF,2016-06-10,1,800\n5,B,MGP,BID,2016-06-10,1,800"
    office.run("2016-08-01", june)
    run = office.run("2016-08-23", events=events)
    assert where(run.orders, participant="D") == []
    assert only(run.standing, participant="A").late == -200


def test_status_names_the_share_that_the_run_then_orders(office):
    office.rulebook = "tr08-rev5"
    office.run("2016-07-21", MAY, events=B_PAYS)
    tasks = [each.amount for each in office.status("2016-07-22").today if each.participant == "C"]
    assert [each for each in tasks if each] == [3000]
    assert [each.amount for each in office.run("2016-07-22").orders] == [3000]


def test_a_warning_goes_with_its_cause(office):
    office.rulebook = "tr08-rev5"
    twice = B_PAYS + "2016-07-21,,payment_received,A,2016-05,1000,\n"
    wrong = "2016-07-22,,payment_received,A,2016-05,1000,"
    assert where(office.run("2016-07-25", MAY, events=twice + wrong).events, status="overpaid")
    run = office.run("2016-07-26", events=twice)
    assert not any("surplus" in each.message + each.remedy for each in run.warnings)
    assert office.status("2016-07-26").open_items == ()


def test_a_fund_pays_a_late_seller_interest_from_its_own_day(desk):
    events = """2016-07-25,,invoice_received,C,2016-05,,
        2016-08-24,,guarantee_requested,A,,,
        2016-08-25,,guarantee_collected,A,,0,"""
    trades = "1,A,MGP,BID,2016-05-10,1,365000\n2,C,MGP,OFF,2016-05-10,1,365000"
    run = desk.run(trades, events=events, as_of="2016-09-30")
    # It is paid on 23 August, not 22 July. The fund pays on 1 September: 9 days at 2.00, and 1%.
    assert sorted(payments_of(run, "C", purpose="compensation")) == [
        ("2016-09-01", 18, "paid"),
        ("2016-09-01", 3650, "paid"),
    ]


def test_a_cap_wins_over_a_higher_minimum(desk):
    run = desk.run(
        "1,A,MTE,BID,2016-05-10,100,1", desk.revision("charges: {mte_fees: {minimum: 80, cap: 50}}")
    )
    assert only(run.documents, charge="fees", kind="invoice").taxable == 50


def test_a_share_of_a_total_counts_its_lines_under_every_vat_code(desk):
    share = (
        "charges: {back: {share: -purchases.total, volume: quantity, where: side is OFF, "
        "vat: W0, document: fees}}"
    )
    trades = (
        "1,IT,MGP,BID,2016-05-10,1,100\n2,A,MGP,BID,2016-05-10,1,30\n3,C,MGP,OFF,2016-05-10,1,9"
    )
    run = desk.run(trades, desk.revision(share))
    assert only(run.documents, participant="C", charge="fees", kind="invoice").taxable == -130


def test_vat_is_rounded_apart_on_each_document_of_a_column(desk):
    rules = desk.revision("documents: {purchases: {one_for_each: unit_code, on_account: removed}}")
    trades = "1,IT,MGP,BID,2012-01-10,1,0.50,U1\n2,IT,MGP,BID,2012-01-10,1,0.50,U2"
    run = desk.run(trades, rules, header=f"{TRADES},unit_code")
    # 21% of 0.50 is 0.105. Run on, the second would be 0.10.
    assert [each.vat for each in where(run.documents, kind="invoice")] == [D("0.11")] * 2


def test_a_debit_is_written_in_its_own_scheme(desk, office):
    office.rulebook = desk.revision("methods: {SDD B2B: {scheme: CORE}}", "tr08-d7", "core-d7")
    (file,) = Path(office.run("2016-07-11", WEEK, folder=True).folder, "sepa").glob("*.xml")
    assert "<Cd>CORE</Cd>" in file.read_text("utf-8")


def test_a_credit_memo_bears_stamp_duty_by_its_size(desk):
    people = """participant,name,country,vat_number,street,postcode,city
        G,Gamma,DE,DE990000060,Weg 3,20457,Hamburg"""

    def is_stamped(as_of, price):
        trade = f"1,G,MGP,BID,2026-03-03,1,{price}"
        run = desk.run(trade, "gme-2026", participants=people, as_of=as_of, ledger="l", out=as_of)
        (sent,) = where(run.to_send, to="SdI")
        return "<ImportoBollo>2.00<" in (run.folder / sent.file).read_text("utf-8")

    assert is_stamped("2026-03-31", "1000")
    assert is_stamped("2026-04-01", "922.52")
    assert not is_stamped("2026-04-02", "845.05")


def test_payments_are_the_same_with_and_without_a_folder(office):
    office.ledger, late = None, "2016-07-21,,payment_received,B,2016-07-04,500,"
    bare, written = (office.run("2016-08-04", WEEK, events=late, folder=f) for f in (False, True))
    assert bare.payments == written.payments
    # Interest that is still owed is debited on the next day.
    assert payments_of(bare, "B", purpose="late_charges") == [("2016-08-05", D("-0.02"), "due")]
