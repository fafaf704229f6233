"""Headers of a user's own: those known from the start, and those that are matched."""

import io
import json

import openpyxl
import pytest

import settle
from support import PARTICIPANTS, D, only, refused

OWN = "N. contratto;Controparte;Mercato;Lato;Giorno di consegna;Quantità totale;Prezzo medio;Zona"
ROW = "1;A;MTE;acquisto;15/07/2016;10,5;40;NORD"
MATCHES = """input;header;column
    trades;N. contratto;trade_id
    trades;Controparte;participant
    trades;Giorno di consegna;flow_date
    trades;Quantità totale;quantity
    trades;Prezzo medio;price
    trades;Zona;"""
KNOWN = "ID;Operatore;Mercato;Lato;Data;{quantity};{price};Ora"


def settled(desk, header, row, **reading):
    trades, people = desk.table("t.csv", row, header), desk.table("p.csv", PARTICIPANTS)
    given = settle.Reading(**reading)
    return settle.run("tr08-rev5", trades=trades, participants=people, reading=given)


def bought(run):
    return only(run.documents, charge="purchases", kind="invoice").taxable


def of_files(run):
    return [each.message for each in run.warnings if each.at and each.at.file.endswith("t.csv")]


@pytest.mark.parametrize(
    ("quantity", "price"),
    [("Quantità (MWh)", "Prezzo (€/MWh)"), ("QUANTITA' [MWh]", "Prezzo in euro/MWh")],
)
def test_a_header_may_end_in_its_columns_unit(desk, quantity, price):
    header = KNOWN.format(quantity=quantity, price=price)
    run = settled(desk, header, ROW.replace("NORD", "7"))
    assert (bought(run), of_files(run)) == (420, [])


@pytest.mark.parametrize(
    ("header", "column"),
    [("Quantità (kWh)", "quantity"), ("Prezzo ($/MWh)", "price"), ("Prezzo (c€/kWh)", "price")],
)
def test_another_unit_is_neither_read_nor_offered_and_warns_when_matched(desk, header, column):
    headers = KNOWN.format_map({"quantity": "Quantità", "price": "Prezzo", column: header})
    row = ROW.replace("NORD", "7")
    assert f"no column {column}" in str(refused(settled, desk, headers, row))
    found = only(settle.match_columns("t.csv", rulebook="tr08-rev5").headers, header=header)
    assert (found.column, found.likely, column in found.other_unit) == ("", "", True)
    (warning,) = of_files(settled(desk, headers, row, columns={"trades": {header: column}}))
    assert "Nothing is converted" in warning


def test_likely_columns_are_offered_and_never_read(desk):
    error = refused(settled, desk, f"Estratto di luglio\n\n{OWN}", ROW)
    assert "--columns" in error.problems[0].remedy
    found = settle.match_columns("t.csv", rulebook="tr08-rev5").headers
    assert [each.header for each in found] == OWN.split(";")
    assert [each.column for each in found if each.column] == ["market", "side"]
    likely = {each.header: each.likely for each in found}
    assert (likely["Quantità totale"], likely["Prezzo medio"]) == ("quantity", "price")
    assert likely["Zona"] == ""


def test_a_file_of_matches_serves_the_command_line_and_is_kept_with_the_run(desk, cli):
    desk.write("m.csv", MATCHES.replace("\n    ", "\r\n").encode("cp1252"))
    run = settled(desk, OWN, ROW, columns="m.csv")
    assert (bought(run), of_files(run)) == (420, [])

    desk.table("p.csv", "Sigla,Nome,Paese\nA,A,CH")
    desk.table("m.csv", MATCHES + "\nparticipants;Sigla;participant")
    files = ["--trades", "t.csv", "--columns", "m.csv", "--ledger", "l.db"]
    first = ["--rulebook", "tr08-rev5", "--participants", "p.csv", "--as-of", "2016-08-16"]
    cli("run", *files, *first, "--out", "a", "--yes")
    manifest = json.loads((desk.folder / "a/manifest.json").read_text("utf-8"))
    assert manifest["options"]["reading"]["columns"]["participants"] == {"Sigla": "participant"}
    # The ledger reads its own participants as it did, without being told again.
    later = settle.run(ledger="l.db", as_of="2016-09-08", out="b")
    assert bought(later) == 420


def test_a_match_goes_before_a_known_name_which_is_then_said_to_be_unread(desk):
    header = "ID;Operatore;Mercato;Lato;Data;Quantità;Prezzo;Consegna"
    matches = {"trades": {"Consegna": "flow_date"}}
    run = settled(desk, header, ROW.replace("NORD", "20/08/2016"), columns=matches)
    assert {each.period for each in run.documents} == {"2016-08"}
    assert of_files(run) == ["These columns are not read: Data."]


def test_a_header_that_was_set_aside_is_mentioned_once_it_names_a_column(desk):
    header = KNOWN.format(quantity="Quantità", price="Prezzo")
    run = settled(desk, header, ROW.replace("NORD", "7"), columns={"trades": {"Ora": ""}})
    assert of_files(run) == ["These columns are not read: Ora."]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("header,column\nA,price", 0, "not a file of matches"),
        ("input,header,column\ntrades,A", 2, "needs an input"),
        ("input,header,column\ntrades,A,price\ntrades,A,quantity", 3, "matched twice"),
    ],
)
def test_a_faulty_file_of_matches_is_refused(desk, text, line, cause):
    (problem,) = refused(settle.Reading, columns=desk.table("m.csv", text)).problems
    assert (problem.at.line, cause in problem.message) == (line, True)


@pytest.mark.parametrize(("language", "quantity"), [("en", "Quantity"), ("it", "Quantità")])
def test_an_empty_workbook_can_be_filled_in_and_settled(desk, language, quantity):
    rows = {
        "trades": ["001", "A", "MTE", "BID", "2016-07-15", 10.5, 40],
        "participants": ["A", "A", "CH"],
    }
    for name, row in rows.items():
        content = settle.empty_workbook("tr08-rev5", input=name, language=language)
        book = openpyxl.load_workbook(io.BytesIO(content))
        book.active.append(row)
        book.save(f"{name}.xlsx")
    assert openpyxl.load_workbook("trades.xlsx").active["F1"].value == f"{quantity} (MWh)"
    run = settle.run("tr08-rev5", trades="trades.xlsx", participants="participants.xlsx")
    assert bought(run) == D(420)
    assert [each for each in run.warnings if each.code == "ignored-column"] == []
