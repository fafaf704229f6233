"""Files as people save them must give what a clean file gives."""

import gzip
import io
import zipfile
from datetime import date

import duckdb
import pytest
import xlsxwriter

import settle
from support import TRADES, D, only, refused

PEOPLE = "participant,name,country\nSocietà A,Società A,IT\n007,B,CH\n"
ROWS = ["1,Società A,MGP,BID,2012-03-05,1234.5,10.1", "2,007,MI,OFF,2012-03-25,0.3,-20"]
CLEAN = "\n".join([TRADES, *ROWS, ""])
# 1234.5 × 10.1 = 12,468.45, and 2,618.37 of VAT.
NETS = {"007": D(-6), "Società A": D("-15086.82")}
ITALIAN = (
    "Operazioni di marzo;;\r\n\r\nID;Operatore;Mercato;Segno;Data flusso;Quantità;Prezzo\r\n"
    "1;Società A;MGP;Acquisto;05/03/2012;1.234,5;10,10 €\r\n"
    ";;;;;;\r\n2;007;MI2;vendita;25/03/2012;0,3;-20\r\n"
)


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


def nets(desk, *trades, people=PEOPLE, **reading):
    files = [desk.write(f"trades[{index}].dat", each) for index, each in enumerate(trades)]
    run = settle.run(
        "tr08-rev5",
        trades=files,
        participants=desk.write("people", people),
        reading=settle.Reading(**reading),
    )
    return {position.participant: position.net for position in run.positions}


FORMS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-le"),
    "italian excel": ITALIAN.encode("cp1252"),
    "sep line": "sep=|\n" + CLEAN.replace(",", "|"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "mixed line ends": CLEAN.replace("10.1\n", "10.1\r\n\n  \n"),
    "case and spaces": CLEAN.upper().replace(",", " , ").replace("_", " "),
    "spaces round quotes": CLEAN.replace(",Società A,", ', "Società A" ,'),
    "decomposed accents": CLEAN.replace("à", "a\u0300").replace(" A", "\u00a0A"),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "thousands commas": CLEAN.replace("1234.5", '"1,234.50000"').replace("-20", "(20)"),
    "scientific": CLEAN.replace("1234.5", "1.2345E+03").replace("0.3", "3e-1"),
    "month first": CLEAN.replace("2012-03-05", "3/5/2012").replace("2012-03-25", "3/25/2012"),
    "dates in words": CLEAN.replace("2012-03-05", "lunedì 5 marzo 2012").replace(
        "2012-03-25", "25-Mar-12"
    ),
    "compact and midnight": CLEAN.replace("2012-03-05", "20120305").replace(
        "03-25", "03-25 00:00:00"
    ),
    "gzip": gzip.compress(CLEAN.encode()),
    "zip": zipped(
        {
            "a/1.csv": f"{TRADES}\n{ROWS[0]}",
            "2.csv": f"{TRADES}\n{ROWS[1]}",
            "readme.txt": "Hello",
            "__MACOSX/._1": "x",
        }
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_text(desk, form):
    assert nets(desk, FORMS[form]) == NETS


def test_several_files_each_in_its_own_form(desk):
    assert (
        nets(
            desk, f"{TRADES}\n{ROWS[0]}", f"{TRADES}\n{ROWS[1]}".replace(",", ";").replace(".", ",")
        )
        == NETS
    )


def test_a_quote_that_first_appears_late(desk):
    rows = "".join(f"x{n},007,MGP,BID,2012-03-05,0,0\n" for n in range(30_000))
    late = f'{TRADES}\n{rows}z,"A, S.A.",MGP,BID,2012-03-05,1,1\n'
    assert nets(desk, late, people=PEOPLE + '"A, S.A.",A,CH\n')["A, S.A."] == -1


@pytest.mark.parametrize("country", ["it", "ITA", "Italia", "ITALY", " Italian Republic "])
def test_countries(desk, country):
    assert (
        nets(desk, CLEAN, people=PEOPLE.replace(",IT", f",{country}").replace("CH", "Svizzera"))
        == NETS
    )


@pytest.mark.parametrize(
    ("taxable", "net"), [("Sì", -100), ("VERO", -100), ("1", -100), ("N", -121), ("falso", -121)]
)
def test_yes_and_no(desk, taxable, net):
    people = f"participant,name,country,taxable\nX,X,DE,{taxable}"
    assert nets(desk, f"{TRADES}\n1,X,MGP,BID,2012-03-05,1,100", people=people) == {"X": net}


def workbook(sheets):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        formats = {
            1: book.add_format({"num_format": "000"}),
            4: book.add_format({"num_format": "dd/mm/yy"}),
        }
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for line, row in enumerate(rows, 2):
                for column, value in enumerate(row):
                    sheet.write(line, column, value, formats.get(column))
    return content.getvalue()


SHEET = [
    TRADES.split(","),
    [1, "Società A", "MGP", "BID", date(2012, 3, 5), "1.234,5", 110.1 - 100],
    [2, 7, "MI", "OFF", date(2012, 3, 25), 0.1 + 0.2, -20],
]


def test_a_workbook_has_no_float_artefacts_and_keeps_its_zeros(desk):
    assert nets(desk, workbook({"Notes": [["Read me"]], "Trades": SHEET})) == NETS


def test_two_sheets_that_fit_need_the_flag(desk):
    content = workbook({"Old": SHEET[:2], "New": SHEET})
    assert "--sheet" in str(refused(nets, desk, content))
    assert nets(desk, content, sheet="New") == NETS


def test_an_id_that_a_workbook_has_rounded_is_refused(desk):
    rounded = [SHEET[0], [20081012207257821649, *SHEET[1][1:]]]
    assert "lost its last digits" in str(refused(nets, desk, workbook({"Trades": rounded})))


@pytest.mark.parametrize("kind", ["DOUBLE", "FLOAT", "DECIMAL(18,4)", "VARCHAR"])
def test_parquet(desk, kind):
    source, target = desk.write("clean.csv", CLEAN), desk.folder / "trades.parquet"
    types = (
        f"{{participant: 'VARCHAR', quantity: '{kind}', price: '{kind}', flow_date: 'TIMESTAMP'}}"
    )
    with duckdb.connect() as database:
        database.execute(f"COPY (FROM read_csv('{source}', types = {types})) TO '{target}'")
    assert nets(desk, target.read_bytes()) == NETS


@pytest.mark.parametrize(
    ("quantity", "small", "large"), [("1,234", "comma", "point"), ("1.234", "point", "comma")]
)
def test_a_number_that_nothing_decides_needs_the_flag(desk, quantity, small, large):
    text = f"{TRADES.replace(',', ';')}\n1;007;MGP;BID;2012-03-05;{quantity};1000"
    problem = only(refused(nets, desk, text).problems)
    assert (problem.code, problem.at.line, "--decimal" in problem.remedy) == ("ambiguous", 2, True)
    assert nets(desk, text, decimal=small) == {"007": -1234}
    assert nets(desk, text, decimal=large) == {"007": -1234000}


def test_a_date_that_nothing_decides_needs_the_flag(desk):
    trade = "1,A,MGP,BID,01/03/2012,1,1"
    assert "--dates" in only(refused(desk.run, trade).problems).remedy
    for order, period in (("dmy", "2012-03"), ("mdy", "2012-01")):
        assert only(desk.run(trade, reading=settle.Reading(dates=order)).positions).period == period


def test_a_code_page_is_never_guessed_in_silence(desk):
    files = desk.inputs("1,A,MGP,BID,2012-03-05,1,1")
    desk.write("participants.csv", "participant,name,country\nA,Łódź,PL".encode("cp1250"))
    assert "--encoding" in only(settle.run("tr08-rev5", **files).warnings).remedy
    run = settle.run("tr08-rev5", **files, reading=settle.Reading(encoding="cp1250"), out="run")
    assert run.warnings == ()
    assert "Łódź" in (run.folder / run.documents[0].file).read_text("utf-8")
