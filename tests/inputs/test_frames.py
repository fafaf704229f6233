"""Data frames are read wherever a file is."""

import datetime

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from settle.inputs.bundle import open_files
from settle.inputs.reading import Reading
from settle.rulebook.load import load
from settle.runs.reading import read_inputs
from support import SAMPLES, D, day, refused

COLUMNS = {
    "trade_id": [1.0, 2.0],
    "participant": ["A", "B"],
    "market": ["MGP", "MGP"],
    "side": ["BID", "OFF"],
    "flow_date": [day("2016-03-01"), day("2016-03-02")],
    "flow_hour": [3.0, None],
    "quantity": [0.1 + 0.2, 1.234],
    "price": [12345678.1 * 3, -0.000001],
}


@pytest.fixture(scope="module")
def book():
    return load("tr08-rev5")


def figures(space, inputs):
    columns = "trade_id, flow_date, flow_hour, quantity, price"
    return space.rows(f"SELECT {columns} FROM {inputs.trades.view} ORDER BY _file, _row")


def test_every_library_gives_the_same_exact_figures_and_a_stable_digest(book, read, space):
    people = pd.DataFrame(
        {"name": ["A", "B"], "country": "CH"}, pd.Index(["A", "B"], name="participant")
    )
    digests = []
    for make in (pd.DataFrame, pd.DataFrame, pl.DataFrame, pa.table):
        inputs = read(book, make(COLUMNS), people)
        assert figures(space, inputs) == [
            ("1", day("2016-03-01"), 3, D("0.3"), D("37037034.3")),
            ("2", day("2016-03-02"), None, D("1.234"), D("-0.000001")),
        ]
        assert (inputs.files.trades[0].name, inputs.warnings) == ("trades frame", ())
        digests.append(inputs.files.trades[0].digest)
    other = read(book, pd.DataFrame(COLUMNS | {"quantity": [0.3, 1.235]}), people)
    assert digests[0] == digests[1] != other.files.trades[0].digest


def test_mixed_columns_and_zoned_midnights(book, read, space):
    midnights = pd.to_datetime(["2016-03-01", "2016-03-02"]).tz_localize("Europe/Rome")
    frame = pd.DataFrame(COLUMNS | {"price": [D("1.005"), 0.1 + 0.2], "flow_date": midnights})
    rows = figures(space, read(book, frame))
    assert [(row[1].day, row[4]) for row in rows] == [(1, D("1.005")), (2, D("0.3"))]
    assert isinstance(frame["price"][0], D)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"price": [1.0, 1 / 3]}, "frame 2 row:2: price '0.333333333333333' has more than 6"),
        ({"price": [1.0, float("nan")]}, "frame 2 row:2: price '"),
        ({"trade_id": [7.0, 2.0**60]}, "frame 2 row:2: trade_id is stored as a float"),
        ({"price": pl.Series([1.0, 123456.789], dtype=pl.Float32)}, "row:2: price is stored as a"),
        ({"flow_date": [datetime.datetime(2016, 3, 1, 9)] * 2}, "frame 2 row:1: flow_date"),
    ],
)
def test_a_fault_names_the_frame_its_row_and_its_column(book, read, change, said):
    first = pl.DataFrame(COLUMNS | {"trade_id": ["a", "b"]})
    assert said in str(refused(read, book, [first, pl.DataFrame(COLUMNS | change)]))


def test_what_is_no_table_is_refused_and_no_trades_are_never_the_sample(book, read, space):
    assert "collect()" in str(refused(read, book, pl.DataFrame(COLUMNS).lazy()))
    assert "A dict cannot" in str(refused(read, book, COLUMNS))
    assert "is empty" in str(refused(read, book, []))
    people = SAMPLES / "tr08-participants.csv"
    files = open_files(book, space, [], people, (), allow_no_trades=True)
    inputs = read_inputs(book, space, files, None, Reading())
    assert (files.is_sample, inputs.days, figures(space, inputs)) == (False, [], [])
