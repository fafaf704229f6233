"""GME's public offers file, in invented miniatures."""

import zipfile

import duckdb

import settle
from support import D, only, refused

COLUMNS = (
    "PURPOSE_CD,STATUS_CD,MARKET_CD,BID_OFFER_DATE_DT,TRANSACTION_REFERENCE_NO,"
    "AWARDED_QUANTITY_NO,AWARDED_PRICE_NO,OPERATORE,BILATERAL_IN"
)
ROWS = [
    "BID,ACC,MGP,20241231,1,2.500,100.00,A ,false,1",
    "BID,REJ,MGP,20241231,2,9.000,100.00,Unknown,false,1",
    "BID,ACC,MGP,20241231,3,9.000,100.00,Bilateral,true,1",
]


def test_only_accepted_offers_on_the_exchange_are_trades(desk):
    run = desk.run("\n".join(ROWS), header=f"{COLUMNS},INTERVAL_NO")
    assert (run.trades, only(run.positions).net, run.warnings) == (1, -250, ())


def test_xml_in_a_zip(desk):
    names = f"{COLUMNS},INTERVAL_NO".split(",")
    records = "".join(
        "<OfferteOperatori>"
        + "".join(f"<{n}>{v}</{n}>" for n, v in zip(names, row.split(","), strict=True))
        + "</OfferteOperatori>\n"
        for row in ROWS
    )
    with zipfile.ZipFile(desk.folder / "offers.zip", "w") as archive:
        archive.writestr("20241231MGPOffertePubbliche.xml", f"<NewDataSet>\n{records}</NewDataSet>")
    run = settle.run("tr08-rev5", **desk.inputs("") | {"trades": "offers.zip"})
    assert only(run.positions).net == -250


def test_power_over_an_interval_becomes_energy_exactly(desk):
    run = desk.run(
        """BID,ACC,MGP,20251026,1,0.327,1000.00,A,false,100,PT15
        BID,ACC,MGP,20251026,2,0.327,1000.00,A,false,3,PT30
        BID,ACC,MGP,20251026,3,0.327,1000.00,A,false,3,PT60""",
        header=f"{COLUMNS},PERIOD,GRANULARITY",
        out="run",
    )
    lines = duckdb.sql(
        f"SELECT flow_hour, quantity, amount FROM '{run.folder}/lines.parquet'"
    ).fetchall()
    assert lines == [
        (2, D("0.1635"), D("163.50")),
        (3, D("0.327"), 327),
        (25, D("0.08175"), D("81.75")),
    ]


def test_an_interval_that_the_day_lacks_or_of_unknown_length_is_refused(desk):
    error = refused(
        desk.run,
        "BID,ACC,MGP,20251027,1,1.0,1.0,A,false,97,PT15\nBID,ACC,MGP,20251027,2,1.0,1.0,A,false,1,PT5",
        header=f"{COLUMNS},PERIOD,GRANULARITY",
    )
    assert [problem.at.line for problem in error.problems] == [2, 3]
    assert "GRANULARITY 'PT5'" in error.problems[1].message


def test_an_offer_that_might_be_a_trade_is_not_dropped_in_silence(read):
    rows = [*ROWS, "BID,REJ,MGP,20241231,4,1,1,A,,1", "BID,ACC,MGP,20241231,5,1,1,A,,1"]
    (warning,) = read("tr08-rev5", "\n".join([f"{COLUMNS},INTERVAL_NO", *rows])).warnings
    assert (warning.at.line, warning.message[:30]) == (6, "BILATERAL_IN is empty in 1 row")
