"""The quick ways of reading give what the careful way gives."""

from contextlib import suppress

import pytest

import settle
from settle.inputs.plain import PlainTyper
from settle.inputs.reader import Reader
from settle.inputs.reading import Reading
from settle.inputs.unpack import open_input
from settle.rulebook.load import load
from support import TRADES, refused

SOUND = ["7", "A", "MGP", "BID", "2016-03-01", "1.5", "100", "3", "offer", "U 1"]
# Near misses for each column, many of which DuckDB's own casts would take.
ODD = [
    ["", " 7", "'=1", "é", "x" * 1001, "a\x01"],
    ["", "a", "A ", "Z"],
    ["", "mgp", "0"],
    ["buy", "1"],
    ["", "2016-02-30", "16-03-01", "2016-03-01 10:00", "epoch", "2016/03/01", "infinity"],
    ["", "1.2345", "1e2", "1_000", "+1", ".5", "1.", "0x10", "1" * 13, "-0"],
    ["nan", "1.0000001", "-0.000001", " 1", '"1,5"'],
    ["", "0", "25", "1.5", "-1", "03", "1e1"],
    ["", "Offer"],
    ["", " "],
]


@pytest.fixture(scope="module")
def book():
    return load("tr08-rev5")


class GaveUpError(Exception):
    pass


def test_one_pass_accepts_only_what_the_careful_way_reads_alike(desk, book, space, monkeypatch):
    typed, accepted = PlainTyper.typed, 0

    def only_quickly(*arguments):
        if table := typed(*arguments):
            return table
        raise GaveUpError

    def outcome(file, way):
        monkeypatch.setattr(PlainTyper, "typed", way)
        try:
            table = Reader(book, space, Reading()).read("trades", [file], ["A", "B"])
        except settle.SettleError as error:
            return str(error)
        return space.rows(f"SELECT * FROM {table.view}")

    rows = [[*SOUND[:i], odd, *SOUND[i + 1 :]] for i, each in enumerate(ODD) for odd in each]
    for row in [SOUND, *rows]:
        path = desk.table("t.csv", ",".join(row), f"{TRADES},flow_hour,kind,unit_code")
        file = open_input(path, space)
        with suppress(GaveUpError):
            assert outcome(file, only_quickly) == outcome(file, lambda *_: ""), row
            accepted += 1
    assert 5 < accepted < 15


def test_long_xml_keeps_its_lines_and_says_how_far_it_has_come(desk, book, read, space):
    def record(number, price="1"):
        cells = [str(number), "A", "MGP", "BID", "2016-03-01", "1", price]
        fields = (f"<{n}>{v}</{n}>" for n, v in zip(TRADES.split(","), cells, strict=True))
        return f"<r>{''.join(fields)}</r>\n"

    said = []
    space.announce = said.append
    body = "".join(map(record, range(4000)))
    inputs = read(book, desk.write("t.xml", f"<all>\n{body}</all>"))
    assert space.value(f"SELECT count(DISTINCT trade_id) FROM {inputs.trades.view}") == 4000
    assert said[-1].endswith("t.xml: 100%")
    for end in (f"{record(-1, 'x')}</all>", "<r><price>1</r></all>"):
        error = refused(read, book, desk.write("t.xml", f"<all>\n{body}{end}"))
        assert [problem.at.line for problem in error.problems] == [4002]
    assert "not well formed" in str(refused(read, book, desk.write("t.xml", f"<all>{body}")))
