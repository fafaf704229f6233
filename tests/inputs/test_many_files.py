"""Small files are typed together, and each is still read as it would be alone."""

import pytest

import settle
from settle.core import workspace
from settle.inputs.reader import Reader
from settle.inputs.reading import Reading
from settle.inputs.unpack import open_inputs
from settle.rulebook.load import load
from support import TRADES, D

ITALIAN = TRADES.replace(",", ";")


@pytest.fixture(scope="module")
def book():
    return load("tr08-rev5")


@pytest.fixture
def read(book, space, tmp_path):
    def read(*texts):
        paths = [tmp_path / f"{number}.csv" for number in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_bytes(text.encode())
        reader = Reader(book, space, Reading())
        table = reader.read("trades", open_inputs(paths, space, "trades"), ["A"])
        columns = "_file, _row, trade_id, flow_date::VARCHAR, quantity, price"
        return space.rows(f"SELECT {columns} FROM {table.view} ORDER BY ALL"), reader.warnings

    return read


def plain(name, price="10"):
    return f"{TRADES}\n{name}1,A,MGP,BID,2016-03-01,1,10\n{name}2,A,MGP,BID,2016-03-02,2,{price}\n"


def italian(name, day="13/03/2016", quantity="1,5", price="10,25"):
    return f"{ITALIAN}\n{name};A;MGP;BID;{day};{quantity};{price}\n"


def places(error):
    return [(each.at.file[-5:], each.at.line) for each in error.value.problems]


@pytest.mark.parametrize("written", [plain, italian])
def test_more_files_take_no_more_queries(read, space, monkeypatch, written):
    asked, counts = [], []
    for name in ("execute", "rows"):
        way = getattr(space, name)
        monkeypatch.setattr(space, name, lambda sql, way=way: asked.append(sql) or way(sql))
    for files in (2, 40):
        asked.clear()
        rows, _ = read(*(written(f"T{number}-") for number in range(files)))
        assert {row[0] for row in rows} == set(range(files))
        counts.append(len(asked))
    assert counts[0] == counts[1]


def test_rows_keep_their_file_and_place_whatever_lies_between(read):
    windows = "\ufeff" + plain("c", "30").replace("\n", "\r\n")
    rows, _ = read(plain("a"), italian("b"), f"{TRADES}\n", windows, plain("d").rstrip())
    assert rows == [
        (0, 0, "a1", "2016-03-01", 1, 10),
        (0, 1, "a2", "2016-03-02", 2, 10),
        (1, 0, "b", "2016-03-13", D("1.5"), D("10.25")),
        (3, 0, "c1", "2016-03-01", 1, 10),
        (3, 1, "c2", "2016-03-02", 2, 30),
        (4, 0, "d1", "2016-03-01", 1, 10),
        (4, 1, "d2", "2016-03-02", 2, 10),
    ]


@pytest.mark.parametrize("price", ["ten", "10,3", '"10'])
def test_a_fault_is_named_once_in_its_own_file(read, price):
    with pytest.raises(settle.SettleError) as error:
        read(plain("a"), plain("b"), plain("c", price), plain("d"), plain("e"))
    assert places(error) == [("2.csv", 3)]


def test_a_quote_cannot_run_on_into_the_next_file(read):
    with pytest.raises(settle.SettleError) as error:
        read(plain("a", '"10'), plain("b", '10"'))
    assert places(error) == [("0.csv", 3), ("1.csv", 3)]


def test_an_id_is_found_again_in_another_file(read):
    with pytest.raises(settle.SettleError, match=r"already used at .*0\.csv:2") as error:
        read(plain("a"), plain("b"), plain("a"))
    assert places(error) == [("2.csv", 2), ("2.csv", 3)]


@pytest.mark.parametrize("doubtful", [{"day": "01/03/2016"}, {"quantity": "1.500", "price": "10"}])
def test_no_file_settles_the_doubt_of_another(read, doubtful):
    with pytest.raises(settle.SettleError) as error:
        read(italian("a"), italian("b", **doubtful))
    assert (error.value.problems[0].code, places(error)) == ("ambiguous", [("1.csv", 2)])


def test_each_file_may_have_its_own_habits(read):
    rows, _ = read(italian("a"), italian("b", "03/14/2016", "1.500", "10.25"))
    assert [row[3:5] for row in rows] == [("2016-03-13", D("1.5")), ("2016-03-14", D("1.5"))]


def test_a_guess_is_warned_of_though_another_file_is_clear(read):
    rows, warnings = read(italian("a"), italian("b", quantity="1.500"))
    assert rows[1][4] == 1500
    assert [each.at.file[-5:] for each in warnings] == ["1.csv"]


def test_running_out_of_memory_is_called_that(monkeypatch):
    monkeypatch.setattr(workspace, "_MEMORY", "1MB")
    with pytest.raises(settle.SettleError, match="not enough memory") as error:
        settle.run("tr08-rev5")
    assert error.value.problems[0].code == "out-of-memory"
