"""gme-2026. Dates and the real day's figures were worked out apart from this engine."""

from collections import defaultdict

import pytest
from lxml import etree

import settle
from support import TRADES, D, only, read_csv, refused, shared, where

PEOPLE = """participant,name,country,dealer,purchase_vat,vat_number,street,city,postcode
    DEALER,Dealer,IT,yes,standard,99000010589,Via Uno 1,Roma,00100
    FACTORY,Factory,IT,,standard,99000020588,Via Due 2,Roma,00100
    SWISS,Swiss,CH,,standard,CHE990000088MWST,Weg 3,Chur,7000"""
TYPED = f"{TRADES},flow_hour,unit_type"


def run(desk, trades, **options):
    return desk.run(trades, "gme-2026", participants=PEOPLE, **options)


def notices(result):
    return [each.message for each in where(result.warnings, code="notice")]


def test_the_days_of_a_cycle(desk):
    cycles = {
        "2022-03-14": ("2022-03-21", "2022-03-22", "2022-03-23"),
        "2025-04-14": ("2025-04-22", "2025-04-23", "2025-04-24"),
        "2026-12-28": ("2027-01-04", "2027-01-05", "2027-01-07"),
        "2027-09-27": ("2027-10-05", "2027-10-06", "2027-10-07"),
        # Under tr08-d7 the end of September would put this one off by a week.
        "2025-09-22": ("2025-09-29", "2025-09-30", "2025-10-01"),
    }
    trades = [f"B{d},DEALER,MI,BID,{d},1,10\nS{d},SWISS,MI,OFF,{d},1,10" for d in cycles]
    result = run(desk, "\n".join(trades))
    for week, (notified, collected, paid) in cycles.items():
        assert str(only(result.documents, period=week, participant="DEALER").date) == notified
        days = {p.participant: str(p.date) for p in result.payments if week in p.period}
        assert days == {"DEALER": collected, "SWISS": paid}
    # The month of the debtors' day decides for the seller too.
    assert str(only(result.documents, period="2025-09", participant="SWISS").date) == "2025-09-30"


def test_earlier_deliveries_are_sent_to_their_own_rulebooks(desk):
    error = str(refused(run, desk, "1,DEALER,MI,BID,2022-03-13,1,10"))
    assert "2022-03-14" in error and "tr08-rev5" in error and "tr08-d7" in error


def test_the_end_of_the_reverse_charge_is_warned_of_until_it_is_moved(desk):
    before, after = "1,DEALER,MI,BID,2026-12-27,10,100", "1,DEALER,MI,BID,2026-12-28,10,100"
    result = run(desk, before)
    assert (only(result.documents, kind="invoice").vat, notices(result)) == (0, [])
    result = run(desk, after)
    assert only(result.documents, kind="invoice").vat == 220
    assert "Check the law" in only(notices(result))
    result = run(desk, after, parameters={"reverse_charge_until": "2028-06-30"}, out="run")
    invoice = only(result.documents, kind="invoice")
    assert (invoice.vat, notices(result)) == (0, [])
    wording = etree.parse(result.folder / invoice.file).findtext(".//TAX_INFO")
    assert wording == "inversione contabile, art. 64 c. 6 lett. i D.Lgs. 10/2026"


def test_the_warning_can_be_ended_and_an_earlier_era_keeps_its_own(desk):
    revision = """in_force_from: 2027-02-01
        tables: {reverse_charge: {rows: {ended: {warns: removed}}}}""".replace("\n        ", "\n")
    rulebook = desk.revision(revision, "gme-2026")
    january, february = (
        desk.run(f"1,DEALER,MI,BID,2027-{month}-08,1,1", rulebook, participants=PEOPLE)
        for month in ("01", "02")
    )
    assert (len(notices(january)), notices(february)) == (1, [])


def test_the_compensation_is_a_line_of_its_own_that_adds_no_quantity(desk):
    pun = desk.table("pun.csv", "flow_date,flow_hour,pun\n2025-01-01,9,115.5\n2025-01-01,10,3")
    trades = """1,FACTORY,MGP,BID,2025-01-01,10,120,9,CONS
        2,FACTORY,MGP,BID,2024-12-31,1,100,9,CONS
        3,FACTORY,MI,BID,2025-01-01,1,100,9,CONS
        4,FACTORY,MGP,BID,2025-01-01,2,-5,10,CONS"""
    result = run(desk, trades, header=TYPED, inputs={"pun": pun}, out="run")
    # 1,400 less 10 × 4.5. The last trade is a service of 10, and pays 2 × 8 up to the index.
    for document in where(result.documents, charge="purchases"):
        root = etree.parse(result.folder / document.file)
        assert (document.taxable, document.vat) == (1371, D("301.62"))
        assert root.findtext("HeaderFattura/QUANTITY") == "12"
        assert root.xpath("Summary2[MARKET='Compensazione PUN']/AMOUNT/text()") == ["-29"]
    assert only(result.documents, charge="negative_purchases", kind="invoice").total == D("12.20")
    assert only(result.positions).net == D("12.20") - D("1672.62")


def test_a_trade_that_needs_an_index_and_has_none_is_an_error(desk):
    trade = "T7,FACTORY,MGP,BID,2025-01-01,10,120,9,CONS"
    assert "pun" in str(refused(run, desk, trade, header=TYPED))
    pun = desk.table("pun.csv", "flow_date,flow_hour,pun\n2025-01-01,8,115")
    assert "2025-01-01" in str(refused(run, desk, trade, header=TYPED, inputs={"pun": pun}))


@pytest.mark.parametrize("unit_type", ["", "Consumo"])
def test_a_purchase_with_no_known_type_of_unit_is_warned_of(desk, unit_type):
    result = run(desk, f"1,FACTORY,MGP,BID,2025-01-01,10,120,9,{unit_type}", header=TYPED)
    assert only(result.documents, kind="invoice").taxable == 1200
    assert "no unit_type" in only(notices(result))


def test_the_hundredth_quarter_hour_of_the_long_day(desk):
    pun = desk.table("pun.csv", "flow_date,flow_interval,pun\n2026-10-25,99,90\n2026-10-25,100,80")
    options = {"header": f"{TRADES},flow_interval,unit_type", "inputs": {"pun": pun}}
    result = run(desk, "1,DEALER,MGP,BID,2026-10-25,0.25,100,100,CONS", **options)
    assert only(result.documents, kind="invoice").total == 20
    assert "93" in str(refused(run, desk, "1,DEALER,MI,BID,2026-03-29,1,1,93,CONS", **options))


def test_the_sample_is_clean_and_orders_no_direct_debit(sample_run):
    result = sample_run("gme-2026")
    assert result.warnings == ()
    codes = {row["vat_codes"] for row in read_csv(result.folder / "documents.csv")}
    assert codes == set("V1 V2 V3 V4 V5 V8 VR A1 A6 A7 AR".split())
    assert not list(result.folder.rglob("pain.008*"))


def test_the_real_day():
    result = settle.run(
        "gme-2026",
        trades=shared("data/mgp-offers-2024-12-31.csv.gz"),
        participants=shared("data/mgp-participants.csv"),
    )
    amounts = defaultdict(list)
    for payment in result.payments:
        amounts[str(payment.date)].append(payment.amount)
    assert {day: (len(each), sum(each)) for day, each in amounts.items()} == {
        "2025-01-08": (174, D("-52156593.83")),
        "2025-01-09": (75, D("43754800.70")),
        "2025-02-25": (11, D("-12938.07")),
    }


@pytest.mark.parametrize("words", ["was not available to read", "second working day", "Split"])
def test_show_says_what_is_assumed(words):
    assert any(words in each.reason for each in settle.show("gme-2026").assumptions)
