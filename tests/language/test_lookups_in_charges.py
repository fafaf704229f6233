"""What a formula can read besides its trade, and what happens when that is not there."""

import duckdb
import pytest

from support import TRADES, D, only, refused, where

PRICES = """
    lookups:
      index:
        key: [flow_date, flow_hour]
        columns: {flow_date: date, flow_hour: hour, index_price: {type: number, decimals: 6}}
      losses:
        key: [country]
        columns: {country: country, loss: {type: number, decimals: 4}}
    charges:
      rebate:
        where: side is BID and market is MGP
        amount: quantity * (index_price - price) * (loss otherwise 1)
        vat: purchase_vat_code
        document: purchases
        shows: {market: INDEX, quantity: empty, price: empty}
"""
HOURLY = f"{TRADES},flow_hour"


def invoiced(run, charge="purchases"):
    return {d.participant: d.taxable for d in where(run.documents, kind="invoice", charge=charge)}


def lookups(desk):
    return {
        "index": desk.table("i.csv", "2012-01-10,1,98.5", "flow_date,flow_hour,index_price"),
        "losses": desk.table("l.csv", "IT,1.02", "country,loss"),
    }


def test_a_lookup_prices_a_line_of_its_own(desk):
    trades = """1,A,MGP,BID,2012-01-10,10,100,1
        2,IT,MGP,BID,2012-01-10,100,98,1
        3,B,MI,BID,2012-01-11,1,7,5"""
    out = desk.folder / "out"
    run = desk.run(trades, desk.revision(PRICES), header=HOURLY, inputs=lookups(desk), out=out)
    assert invoiced(run) == {"A": 1000 - 15, "IT": 9800 + 51, "B": 7}
    lines = duckdb.read_parquet(str(out / "lines.parquet")).filter("rule = 'rebate'")
    shown = 'market, quantity, "trade.quantity", index_price, loss'
    assert lines.select(shown).fetchall() == [
        ("INDEX", None, 10, D("98.5"), None),
        ("INDEX", None, 100, D("98.5"), D("1.02")),
    ]


def test_a_lookup_is_needed_only_by_the_trades_that_reach_it(desk):
    revision = desk.revision(PRICES)
    assert invoiced(desk.run("3,B,MI,BID,2012-01-11,1,7,5", revision, header=HOURLY)) == {"B": 7}

    trades = (
        "3,B,MI,BID,2012-01-11,1,7,5\n4,A,MGP,BID,2012-01-10,1,7,2\n5,B,MGP,BID,2012-01-10,1,7,2"
    )
    absent = only(refused(desk.run, trades, revision, header=HOURLY).problems)
    assert (absent.code, absent.at.line) == ("lookup", 3)
    assert "--input index=FILE" in absent.remedy

    error = refused(desk.run, trades, revision, header=HOURLY, inputs=lookups(desk))
    assert only(error.problems).message == (
        "The lookup index has no row for flow_date 2012-01-10, hour 2, "
        "which is needed for the trade 4 and 1 other."
    )


def test_a_line_does_not_depend_on_how_large_another_is(desk):
    revision = desk.revision(
        """
        inputs: {trades: {columns: {ceiling: {type: number, decimals: 2}}}}
        charges: {purchases: {amount: "quantity * min(price, ceiling)"}}
        """
    )
    trades = "1,A,MGP,BID,2012-01-10,2000,50.0049,900\n2,B,MGP,BID,2012-01-10,9000000,800,900"
    run = desk.run(trades, revision, header=f"{TRADES},ceiling")
    assert invoiced(run) == {"A": D("100009.80"), "B": 7_200_000_000}


def test_dividing_by_zero_names_the_trade_unless_the_formula_provides_for_it(desk):
    trades = "1,A,MGP,BID,2012-01-10,100,3\n2,A,MGP,BID,2012-01-10,100,0"
    quotient = "round(quantity / price, 1, down)"
    bare = desk.revision(f"charges: {{purchases: {{amount: '{quotient}'}}}}")
    problem = only(refused(desk.run, trades, bare).problems)
    assert problem.at.line == 3
    assert problem.message.endswith("divides by zero for the trade 2.")
    guarded = f"charges: {{purchases: {{amount: 'if price = 0 then 1 else {quotient}'}}}}"
    assert invoiced(desk.run(trades, desk.revision(guarded))) == {"A": D("34.3")}


@pytest.mark.parametrize(
    ("looked_up_on", "levied"),
    [("flow_date", 20), ("tax_point", 10 + 20)],  # January's tax point is 8 March
)
def test_a_dated_value_can_choose_the_trades(desk, looked_up_on, levied):
    revision = desk.revision(
        f"""
        parameters:
          floor: {{looked_up_on: {looked_up_on}, dated: {{2012-01-01: 50, 2012-01-15: 5.5}}}}
        charges:
          levy: {{where: quantity > floor, amount: quantity, vat: W0, document: penalties}}
        """
    )
    run = desk.run("1,A,MGP,BID,2012-01-14,10,1\n2,A,MGP,BID,2012-01-15,20,1", revision)
    assert invoiced(run, "penalties") == {"A": levied}
    if looked_up_on == "flow_date":
        error = refused(desk.run, "1,A,MGP,BID,2011-12-31,10,1", revision)
        assert "floor has no value on 2011-12-31 (flow_date)" in str(error)


def test_a_rate_that_changes_reaches_a_volume_on_its_day_and_the_bands_run_on(desk):
    dated = "{looked_up_on: flow_date, dated: {2012-01-01: 0.04, 2012-01-15: 0.1}}"
    revision = desk.revision(f"parameters: {{spot_fee_second: {dated}}}")
    trades = """1,A,MGP,BID,2012-01-02,15000,1
        2,A,MGP,BID,2012-01-14,15000,1
        3,A,MGP,BID,2012-01-15,1000,1"""
    # The first 20,000 are free.
    assert invoiced(desk.run(trades, revision), "fees") == {"A": 400 + 100}


def test_the_tax_point_picks_a_participants_row_in_conditions_and_in_vat(desk):
    people = "participant,name,country,valid_from\nA,A,IT,\nA,A,CH,2012-04-01"
    revision = desk.revision(
        "charges: {duty: {where: country is IT, amount: 7, vat: W0, document: purchases}}"
    )
    trades = "1,A,MGP,BID,2012-01-31,1,100\n2,A,MGP,BID,2012-02-01,1,100"
    invoices = where(desk.run(trades, revision, participants=people).documents, kind="invoice")
    assert {d.period: d.total for d in invoices} == {"2012-01": 128, "2012-02": 100}


def test_rates_and_fixed_amounts_look_up_by_participant_and_by_day(desk):
    revision = desk.revision(
        """
        lookups:
          contracts: {key: [participant], columns: {participant: participant, capacity: number}}
          tariffs: {key: [flow_date], columns: {flow_date: date, tariff: number}}
        charges:
          mte_fees: {rate: tariff}
          rent: {from: participants, amount: 2 * (capacity otherwise 0), vat: W0, document: fees}
        """
    )
    inputs = {
        "contracts": desk.table("c.csv", "B,4.5", "participant,capacity"),
        "tariffs": desk.table("f.csv", "2012-01-10,0.5\n2012-01-11,0.25", "flow_date,tariff"),
    }
    trades = "1,A,MTE,BID,2012-01-10,100,1\n2,A,MTE,BID,2012-01-11,40,1"
    assert invoiced(desk.run(trades, revision, inputs=inputs), "fees") == {"A": 50 + 10, "B": 9}
    error = refused(desk.run, f"{trades}\n3,A,MTE,BID,2012-01-12,1,1", revision, inputs=inputs)
    assert "tariffs has no row for flow_date 2012-01-12, which is needed for A" in str(error)
    assert "--input tariffs=FILE" in str(refused(desk.run, trades, revision))


def test_a_frame_that_lacks_a_row_is_named_in_the_remedy(desk):
    index = {"flow_date": ["2012-01-10"], "flow_hour": [2], "index_price": [1]}
    inputs = lookups(desk) | {"index": pytest.importorskip("polars").DataFrame(index)}
    trade, revision = "1,A,MGP,BID,2012-01-10,10,100,1", desk.revision(PRICES)
    error = refused(desk.run, trade, revision, header=HOURLY, inputs=inputs)
    assert "Add the row to the index frame, or correct the trade." in str(error)
