"""Intervals, timestamps, keys of several columns, and the lookups that go by them."""

import duckdb
import pytest

from settle.inputs.intervals import aligned, span_sql
from settle.rulebook.load import load
from support import TRADES, D, day, refused

QUARTERS = "include: [common/gme-intervals.yaml]"
METERED = """
    inputs:
      trades:
        key: [trade_id, flow_date]
        columns:
          flow_date: {timestamp: %s}
          slot: {type: interval, minutes: 5}
"""
OFFERS = (
    "PURPOSE_CD,STATUS_CD,MARKET_CD,BID_OFFER_DATE_DT,TRANSACTION_REFERENCE_NO,AWARDED_QUANTITY_NO,"
    "AWARDED_PRICE_NO,OPERATORE,BILATERAL_IN,UNIT_REFERENCE_NO,PERIOD,GRANULARITY"
)
MIXED = f"""{TRADES},flow_hour,flow_interval,flow_minutes
    1,A,MGP,BID,2025-10-26,1,1,,2,
    2,A,MGP,BID,2025-10-26,1,1,,2,PT30
    3,A,MGP,BID,2025-10-26,1,1,1,,
    4,A,MGP,BID,2025-10-26,1,1,2,,"""


def stamped(*stamps):
    return "\n".join([TRADES, *(f"M,A,MGP,BID,{stamp},1,1" for stamp in stamps)])


def shown(space, table, columns):
    return space.rows(f"SELECT {columns} FROM {table.view} ORDER BY _file, _row")


def messages(error):
    return [(problem.at.line, problem.message) for problem in error.problems]


def test_each_offer_keeps_its_own_interval(desk, read, space):
    inputs = read(
        desk.revision(QUARTERS),
        f"""{OFFERS}
        BID,ACC,MGP,20251026,1,0.327,1,A,false,UC_1,100,PT15
        OFF,ACC,MGP,20251026,2,0.327,1,A,false,UP_1,3,PT30
        BID,ACC,MGP,20251026,3,0.327,1,A,false,X,3,PT60""",
    )
    columns = "flow_hour, flow_interval, flow_minutes, quantity, unit_type"
    assert shown(space, inputs.trades, columns) == [
        (25, 100, 15, D("0.08175"), "CONS"),
        (2, 3, 30, D("0.1635"), "PROD"),
        (3, 3, 60, D("0.327"), None),
    ]


def test_an_interval_must_fit_its_day_and_its_hour(desk, read):
    error = refused(
        read,
        desk.revision(QUARTERS),
        f"""{TRADES},flow_hour,flow_interval,flow_minutes
        1,A,MGP,BID,2026-03-29,1,1,,92,15
        2,A,MGP,BID,2026-03-29,1,1,,93,15
        3,A,MGP,BID,2026-03-30,1,1,7,2,15
        4,A,MGP,BID,2026-03-30,1,1,7,,30
        5,A,MGP,BID,2026-03-30,1,1,,1,45
        6,A,MGP,BID,2026-03-29,1,1,24,,""",
    )
    assert messages(error) == [
        (3, "flow_interval 93 is not an interval of 2026-03-29, which has 92 of 15 minutes."),
        (4, "Interval 2 of 15 minutes does not lie in flow_hour 7."),
        (5, "The row is for 30 minutes, but gives only its hour and no flow_interval."),
        (6, "flow_minutes '45' is not a length that divides the hour."),
        (7, "flow_hour 24 is not an hour of 2026-03-29, which has 23."),
    ]


def test_timestamps_give_the_local_day_and_interval(desk, read, space):
    starts = stamped("2025-10-25T22:00Z", "2025-10-26 02:30+02:00", "26/10/2025 02:30+01:00")
    inputs = read(desk.revision(METERED % "start"), starts)
    assert shown(space, inputs.trades, "trade_key, flow_hour") == [
        ("M/2025-10-26/1", 1),
        ("M/2025-10-26/31", 3),
        ("M/2025-10-26/43", 4),
    ]
    ends = stamped("2025-10-27", "2026-03-29 02:00", "2026-03-29 03:05", "2026-03-29 24:00")
    inputs = read(desk.revision(METERED % "end"), ends)
    assert shown(space, inputs.trades, "flow_date, slot") == [
        (day("2025-10-26"), 300),
        (day("2026-03-29"), 24),
        (day("2026-03-29"), 25),
        (day("2026-03-29"), 276),
    ]


def test_doubtful_misplaced_and_repeated_timestamps_are_refused(desk, read):
    stamps = "2025-10-26 02:30,2026-03-29 02:30,2026-01-05 10:02,2026-01-05 11:00,2026-01-05T10:00Z"
    error = refused(read, desk.revision(METERED % "start"), stamped(*stamps.split(",")))
    expected = [
        "comes twice",
        "is skipped",
        "not the start",
        "interval 133 of 5 minutes is already",
    ]
    assert [line for line, _ in messages(error)] == [2, 3, 4, 6]
    assert all(part in text for part, (_, text) in zip(expected, messages(error), strict=True))


def found(space, inputs):
    rule = inputs.trades.input
    number, minutes = span_sql(rule, "t")
    rows = space.rows(
        f"SELECT pun FROM {inputs.trades.view} t LEFT JOIN "
        f"{aligned(space, inputs.lookups['pun'], rule, inputs.trades.view)} l "
        f"ON t.flow_date = l.flow_date AND _number = {number} AND _minutes = {minutes} "
        "ORDER BY trade_id"
    )
    return [pun for (pun,) in rows]


def test_a_longer_trade_takes_the_mean_only_of_a_whole_interval(desk, read, space):
    prices = ["10", "20", "-30,000001", "-40", "50"]
    pun = "Data;Periodo;PUN\n" + "".join(f"26/10/2025;{n};{p}\n" for n, p in enumerate(prices, 1))
    inputs = read(desk.revision(QUARTERS), MIXED, pun=pun)
    # −70.000001 ÷ 2 is a tie, which goes away from zero; −40.000001 ÷ 4 is −10.00000025.
    assert found(space, inputs) == [20, D("-35.000001"), -10, None]


def test_an_empty_price_is_in_no_mean(desk, read, space):
    optional = f"{QUARTERS}\nlookups: {{pun: {{columns: {{pun: {{optional: yes}}}}}}}}"
    pun = "Data;Periodo;PUN\n26/10/2025;1;10\n26/10/2025;2;20\n26/10/2025;3;\n26/10/2025;4;40\n"
    assert found(space, read(desk.revision(optional), MIXED, pun=pun)) == [20, None, None, None]


def test_an_hourly_row_serves_a_shorter_trade_only_if_the_rulebook_says_so(desk, read, space):
    pun = "flow_date,flow_hour,pun\n2025-10-26,1,7\n2025-10-26,2,8"
    assert found(space, read(desk.revision(QUARTERS), MIXED, pun=pun)) == [None, None, 7, 8]
    covering = desk.revision(f"{QUARTERS}\nlookups: {{pun: {{covers_shorter: yes}}}}")
    assert found(space, read(covering, MIXED, pun=pun)) == [7, 7, 7, 8]


def test_a_lookup_is_refused_if_repeated_untimed_or_unknown(desk, read):
    book = load(desk.revision(QUARTERS))
    files = [desk.table(name, "flow_date,flow_hour,pun\n2025-10-26,3,7") for name in ("a", "b")]
    (problem,) = refused(read, book, MIXED, pun=files).problems
    assert problem.message == f"flow_date '2025-10-26', hour 3 is already used at {files[0]}:2."
    untimed = refused(read, book, MIXED, pun="flow_date,pun\n2025-10-26,7")
    assert "no column flow_hour or flow_interval" in str(untimed)
    assert "Did you mean pun?" in str(refused(read, book, MIXED, punn=files))


def test_a_column_that_the_other_rulebook_reads_is_no_surprise(desk, read):
    assert "flow_interval" in read("tr08-rev5", MIXED).warnings[0].message
    assert read("tr08-rev5", MIXED, besides=[load(desk.revision(QUARTERS))]).warnings == ()


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("inputs: {trades: {columns: {n: {type: interval, minutes: 7}}}}", "not the length"),
        ("inputs: {trades: {key: [trade_id, leg]}}", "no column called leg"),
        ("lookups: {z: {key: market, columns: {market: text, price: number}}}", "already used"),
        ("lookups: {z: {columns: {market: text, factor: number}}}", "needs key"),
    ],
)
def test_check_finds_faults_of_declaration(desk, text, said):
    assert said in str(refused(load, desk.revision(text)))


def test_metered_trades_need_no_price_and_settle_under_their_joined_key(desk):
    revision = METERED % "end" + "        price: removed"
    text = stamped("2016-03-01 00:05", "2016-04-01 00:00")
    run = desk.run(text, desk.revision(revision), header="", out="run")
    assert [(each.period, each.net) for each in run.positions] == [("2016-03", -2)]
    lines = duckdb.sql(f"SELECT trade_key FROM '{run.folder}/lines.parquet' WHERE price = 1")
    assert lines.fetchall() == [("M/2016-03-01/1",), ("M/2016-03-31/288",)]
