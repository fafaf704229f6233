import pytest
from lxml import html

import settle
from support import PARTICIPANTS, SAMPLES, D, day, only, payments_of, refused, where

ORDERS = "order_id,participant,product,side,quantity,price,received_at,accounts"
HEADERS = {
    "guarantees": "participant,financial,cct,terna",
    "accounts": "account,participant,type,buy_margin,sell_margin",
}
AT = "2016-07-04 12:00"


@pytest.fixture
def hold(desk):
    def auction(orders, delivery="2016-07-06", out=None, **tables):
        files = {
            name: desk.table(f"{name}.csv", text, HEADERS[name]) for name, text in tables.items()
        }
        people, book = (
            desk.table("people.csv", PARTICIPANTS),
            desk.table("orders.csv", orders, ORDERS),
        )
        return settle.auction(
            "tr08-d7", delivery=day(delivery), orders=book, participants=people, out=out, **files
        )

    return auction


def failures(auction):
    return {
        r.order_id: r.reason.split()[3] for r in auction.results if r.reason.startswith("It fails")
    }


@pytest.mark.parametrize(
    ("delivery", "hours"),
    [
        ("2016-03-27", {"base": 23}),
        ("2016-10-30", {"base": 25}),
        ("2016-07-09", {"base": 24}),
        ("2016-08-15", {"base": 24, "peak": 12}),
    ],
)
def test_products_and_their_hours(hold, delivery, hours):
    assert {each.product: each.hours for each in hold("", delivery).products} == hours


def test_the_sitting_includes_both_its_ends(hold):
    moments = [
        "2016-07-07 09:59:59",
        "2016-07-07 10:00",
        "2016-07-08T08:00:00Z",
        "08/07/2016 10.00.01",
        "31/07/2016 9:00",
    ]
    orders = "\n".join(f"{n},A,base,BID,1,50,{moment}," for n, moment in enumerate(moments))
    auction = hold(
        f"{orders}\n8,A,peak,BID,1,50,{moments[1]},\n9,B,Base-Load,sell,9,40,{moments[1]},",
        "2016-07-09",
    )
    assert [
        r.status for r in auction.results
    ] == "rejected accepted accepted rejected rejected rejected partial".split()
    assert "before the sitting" in auction.results[0].reason
    assert "after the sitting" in auction.results[3].reason
    assert "peak is not listed" in auction.results[5].reason


def test_bids_use_up_the_guarantee_with_vat_in_price_then_time_priority(hold):
    # Each MW of base-load at 50 needs 1,452.00, and at 10 needs 290.40.
    orders = f"""late,IT,base,BID,1,50,2016-07-04 13:00,
        early,IT,base,BID,1,50,{AT},
        cheap,IT,base,BID,1,10,2016-07-04 11:00,
        any,IT,base,BID,1,,{AT},
        none,A,base,BID,1,1,{AT},"""
    assert failures(hold(orders, guarantees="IT,1742.40,0,0")) == dict.fromkeys(
        ["any", "late", "none"], "financial"
    )
    assert "cheap" in failures(hold(orders, guarantees="IT,1742.39,0,0"))


def test_margins_are_shared_and_an_order_is_split_only_if_it_must_be(hold):
    accounts = "X,A,injection,0,4\nY,A,injection,0,20\nY,B,injection,0,20\nL,C,withdrawal,99,0"
    orders = f"""1,A,base,OFF,10,1,{AT},X;Y
        2,B,peak,OFF,7,2,{AT},
        3,A,base,OFF,6,3,{AT},Y X
        4,B,base,OFF,1,4,{AT},
        5,B,base,OFF,1,0,{AT},X
        6,D,base,OFF,1,0,{AT},
        7,C,base,BID,14,9,{AT},"""
    auction = hold(orders, accounts=accounts)
    assert failures(auction) == dict.fromkeys("456", "margins")
    assert [(r.order_id, r.account, r.quantity) for r in auction.registrations] == [
        ("7", "L", 14),
        ("3", "X", 1),
        ("1", "Y", 10),
        ("3", "Y", 3),
    ]
    assert {m.account: m.sell_margin for m in auction.margins} == {"L": 0, "X": 3, "Y": 7}


def test_only_power_on_injection_accounts_needs_the_two_guarantees(hold):
    # 1 MW for 24 hours needs 120 of the CCT guarantee, and 1,440 of Terna's.
    orders = (
        "\n".join(f"{p},{p},base,OFF,3,1,{AT},I{p};W{p}" for p in "ABC")
        + f"\nD,D,base,BID,2,5,{AT},"
    )
    accounts = (
        "".join(f"I{p},{p},injection,0,1\nW{p},{p},withdrawal,0,2\n" for p in "ABC")
        + "L,D,withdrawal,9,0"
    )
    auction = hold(
        orders,
        accounts=accounts,
        guarantees="A,0,120,1440\nB,0,119.99,9999\nC,0,999,1439.99\nD,500,0,0",
    )
    assert failures(auction) == {"B": "cct", "C": "terna"}
    # What is rejected frees all that it held, and the bid keeps 2 × 24 × 1 of the 240 that it held.
    used = {(g.participant, g.guarantee): g.used for g in auction.guarantees if g.used}
    assert used == {("A", "cct"): 120, ("A", "terna"): 1440, ("D", "financial"): 48}


def test_an_order_is_rejected_only_if_no_account_of_its_participant_has_room(hold):
    accounts = "X,A,injection,0,10\nY,A,injection,0,10\nL,C,withdrawal,99,0"
    orders = f"1,A,base,OFF,15,1,{AT},Y\n2,A,base,OFF,6,2,{AT},X\n3,C,base,BID,30,9,{AT},"
    auction = hold(orders, accounts=accounts)
    assert failures(auction) == {"2": "margins"}
    placed = where(auction.registrations, order_id="1")
    assert [(each.account, each.quantity) for each in placed] == [("X", 5), ("Y", 10)]


@pytest.mark.parametrize(
    ("price", "seller", "buyer"),
    # 5 MW for 24 hours at 50 is 6,000, and the seller charges 10% VAT.
    [(50, (0, 6600, 6600), (6000, 0, 3000)), (-50, (6600, 0, -6600), (0, 6000, 15000))],
)
def test_the_financial_guarantee_takes_in_sales_as_well_as_purchases(hold, price, seller, buyer):
    orders = f"1,IT,base,OFF,8,{price},{AT},\n2,A,base,BID,5,60,{AT},\n3,IT,peak,BID,1,9,{AT},"
    auction = hold(orders, guarantees="A,9000,0,0")
    found = where(auction.guarantees, guarantee="financial")
    assert {g.participant: (g.used, g.credited, g.after) for g in found} == {
        "IT": seller,
        "A": buyer,
    }
    assert failures(auction) == {"3": "financial"}
    assert len(auction.warnings) == (price < 0)


@pytest.mark.parametrize(
    ("orders", "price", "reason"),
    [
        ("BID,10,50 OFF,10,30", 30, "lowest price"),
        ("BID,10,50 BID,5,35 OFF,10,30 OFF,5,45", 35, "lowest price"),
        ("BID,10, OFF,4,30", 3000, "conventional"),
        ("BID,10,20 OFF,10,30", None, "do not cross"),
        ("BID,10,20", None, "no valid offers"),
    ],
)
def test_the_price(hold, orders, price, reason):
    auction = hold("\n".join(f"{n},A,base,{order},{AT}," for n, order in enumerate(orders.split())))
    assert auction.products[0].price == price
    assert reason in auction.products[0].reason
    assert len(auction.skipped) == 4


def test_from_orders_to_an_invoice(desk):
    files = {name: SAMPLES / f"auction-{name}.csv" for name in ("orders", "guarantees", "accounts")}
    people = SAMPLES / "tr08-participants.csv"
    auction = settle.auction(
        "tr08-d7", delivery=day("2016-07-06"), participants=people, **files, out="auction"
    )
    assert [(each.quantity, each.price) for each in auction.products] == [(125, 39), (30, 50)]
    assert len(html.parse("auction/report.html").xpath("//svg/path")) == 4
    assert {each.status for each in settle.verify("auction")} == {"intact"}
    run = settle.run("tr08-d7", trades="auction/trades.csv", participants=people)
    assert (
        only(run.documents, participant="ALBA", kind="invoice").taxable
        == 60 * 24 * 39 + 30 * 12 * 50
    )
    assert payments_of(run, "ALBA") == [("2016-09-27", D("-89733.60"), "due")]
    assert where(run.documents, charge="fees") == []


def test_a_negative_price_on_the_long_day_is_settled_as_it_stands(desk, hold):
    hold(
        "=1,A,base,BID,0.001,0,2016-10-28 12:00,\n2,B,base,OFF,0.001,-200,2016-10-28 12:00,",
        "2016-10-30",
        out="auction",
    )
    run = settle.run("tr08-d7", trades="auction/trades.csv", participants="people.csv")
    assert {position.participant: position.net for position in run.positions} == {"A": 5, "B": -5}


def test_bad_orders_are_refused_together(hold):
    error = refused(hold, f"1,A,base,BID,0,1,{AT},\n1,Z,base,BID,1.0001,1,2016-07-04,")
    assert sorted((p.at.line, p.message.split()[0]) for p in error.problems) == [
        *((2, "quantity"), (3, "order_id"), (3, "participant"), (3, "quantity"), (3, "received_at"))
    ]


def test_a_shared_account_must_agree_with_itself(hold):
    assert "described differently" in str(
        refused(hold, "", accounts="X,A,injection,0,4\nX,B,injection,0,5")
    )


def test_a_price_above_the_conventional_one_warns_of_an_overdrawn_guarantee(hold):
    auction = hold(f"1,A,base,BID,1,,{AT},\n2,B,base,OFF,1,3500,{AT},", guarantees="A,72000,0,0")
    assert "by 12,000.00" in only(auction.warnings).message
