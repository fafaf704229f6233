"""The library, as a notebook or a service uses it."""

from datetime import date, datetime
from decimal import Decimal

import pandas
import polars
import pytest

import settle
from support import only, refused

TRADES = {
    "trade_id": ["1"],
    "participant": ["A"],
    "market": ["MGP"],
    "side": ["BID"],
    "flow_date": [date(2012, 1, 10)],
    "quantity": [3],
    "price": [0.1],
}
PEOPLE = {"participant": ["A"], "name": ["A"], "country": ["IT"]}


@pytest.mark.parametrize("frame", [pandas.DataFrame, polars.DataFrame])
def test_frames_go_in_and_arrow_comes_out(frame):
    run = settle.run(
        "tr08-rev5",
        trades=frame(TRADES),
        participants=frame(PEOPLE),
        as_of="2012-03-21",
        parameters={"vat_standard": "50%", "spot_fee_first": Decimal(0)},
    )
    assert only(run.payments).status is settle.PaymentStatus.PAID
    payment = only(polars.from_arrow(run.to_arrow("payments")).to_dicts())
    assert (payment["date"], payment["amount"]) == (date(2012, 3, 21), Decimal("-0.45"))
    assert run.to_arrow("lines")["amount"].to_pylist() == [Decimal("0.30")]
    assert str(run.to_arrow("funds").schema.field("cap_left").type) == "decimal128(38, 2)"
    assert "Did you mean payments?" in str(refused(run.to_arrow, "payment"))


def test_an_empty_list_of_trades_is_never_the_sample(desk):
    for options in ({}, {"ledger": "ledger"}):
        assert "empty" in str(refused(settle.run, "tr08-rev5", trades=[], **options))
    assert "empty" in str(refused(settle.diff, "tr08-rev5", "tr08-vat20", trades=[]))
    assert list(desk.folder.iterdir()) == []


@pytest.mark.parametrize("as_of", ["21/03/2012", 20120321, datetime])
def test_what_is_no_date_is_refused(as_of):
    assert refused(settle.run, "tr08-rev5", as_of=as_of).problems[0].code == "usage"
