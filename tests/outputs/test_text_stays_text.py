import csv
import io
import zipfile

import duckdb
import pypdf
import pytest
from lxml import etree, html

import settle
from support import TRADES, read_csv

NAMES = ["=1+1", "../x", "<b>", "'; --", "-2", '"{x}"', "[bold]", "CON", "a\\b]]>", "#panic()"]


@pytest.fixture
def inputs(desk):
    def table(header, rows):
        text = io.StringIO()
        csv.writer(text).writerows([header.split(","), *rows])
        return text.getvalue()

    trades = [[name, name, "MGP", "BID", "2016-07-05", 1, 100, name] for name in NAMES]
    return {
        "trades": desk.write("trades.csv", table(f"{TRADES},unit_code", trades)),
        "participants": desk.write(
            "people.csv", table("participant,name,country", [[n, n, "IT"] for n in NAMES])
        ),
    }


def test_in_a_run(desk, inputs):
    run = settle.run("tr08-d7", **inputs, out="deep/run", ledger="ledger")
    assert sorted(path.name for path in (desk.folder / "deep").iterdir()) == ["run"]
    assert {position.participant for position in run.positions} == set(NAMES)
    guarded = {row["participant"] for row in read_csv(run.folder / "positions.csv")}
    assert guarded == {"'=1+1", "'-2", *NAMES} - {"=1+1", "-2"}
    assert {
        name
        for (name,) in duckdb.sql(
            f"SELECT participant FROM '{run.folder}/lines.parquet'"
        ).fetchall()
    } == set(NAMES)
    for document in run.documents:
        root = etree.parse(run.folder / document.file)
        assert (run.folder / document.file).parent.name == "xml"
        assert root.findtext(".//OP_NAME_TO") == document.participant
        assert document.kind == "invoice" or root.findtext(".//UNIT_CODE") == document.participant
    page = html.parse(run.folder / "report.html")
    assert set(NAMES) <= set(page.xpath("//summary/text()"))
    assert page.xpath("//b") == []
    assert "trade_id '; --" in settle.explain(run.folder, trade="'; --")[0].steps[0].text


def test_in_a_diff(desk, cli, inputs):
    command = [
        "diff",
        "tr08-vat20",
        "tr08-rev5",
        "--trades",
        inputs["trades"],
        "--participants",
        inputs["participants"],
    ]
    assert " [bold] " in cli(*command).out
    cli(*command, "--out", "diff.pdf")
    printed = "".join(page.extract_text() for page in pypdf.PdfReader("diff.pdf").pages)
    assert [name for name in NAMES if name not in printed] == []
    cli(*command, "--out", "diff.xlsx")
    with zipfile.ZipFile(desk.folder / "diff.xlsx") as workbook:
        assert not any(b"<f>" in workbook.read(name) for name in workbook.namelist())
        assert set(NAMES) <= set(etree.fromstring(workbook.read("xl/sharedStrings.xml")).itertext())


def test_a_guarded_name_is_read_back_as_itself(desk, inputs):
    settle.start_participants("started.csv", trades=inputs["trades"])
    filled = (desk.folder / "started.csv").read_text("utf-8").replace(",,yes,", ",IT,yes,")
    run = settle.run(
        "tr08-rev5", trades=inputs["trades"], participants=desk.write("filled.csv", filled)
    )
    assert {position.participant for position in run.positions} == set(NAMES)
