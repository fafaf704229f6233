"""What a spreadsheet shows is what is read, and what it cannot vouch for is refused."""

import struct
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt

from settle.inputs.reading import Reading
from settle.rulebook.load import load
from support import TRADES, D, refused

HEADER = TRADES.split(",")
TRADE = f"{TRADES}\n1,A,MGP,BID,2016-03-01,1,100"
PEOPLE = [
    ["participant", "name", "country", "purchase_vat"],
    ["A", "Alba", "IT", "exporter"],
    ["B", "Berg", "IT", None],
    ["C", "Cima", "IT", None],
]
BROKEN = object()


@pytest.fixture(scope="module")
def book():
    return load("tr08-rev5")


def trade(number, price=100):
    return [number, "A", "MGP", "BID", "2016-03-01", 1, price]


def workbook(path, hidden=(), **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


# Each writer merges D2 down over D3, and hides row 4.


def as_xlsx(path, rows):
    book = openpyxl.Workbook()
    book.active.title = "S"
    for row in rows:
        book.active.append(["#N/A" if cell is BROKEN else cell for cell in row])
    book.active.merge_cells("D2:D3")
    book.active.row_dimensions[4].hidden = True
    book.save(path)


def as_xls(path, rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("S")
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if cell is BROKEN:
                sheet.row(row).set_cell_error(column, 42)
            elif cell:
                sheet.write(row, column, cell)
    sheet.merge(1, 2, 3, 3)
    sheet.row(3).hidden = True
    book.save(str(path))


def as_ods(path, rows):
    def cell(value, place):
        if value is None:
            return "<table:covered-table-cell/>" if place == (2, 3) else "<table:table-cell/>"
        more = ' table:number-rows-spanned="2"' if place == (1, 3) else ""
        if value is BROKEN:
            more, value = ' table:formula="of:=NA()" office:string-value=""', "#N/A"
        kind = 'office:value-type="string"'
        return f"<table:table-cell {kind}{more}><text:p>{value}</text:p></table:table-cell>"

    body = "".join(
        f'<table:table-row table:visibility="{"collapse" if row == 3 else "visible"}">'
        + "".join(cell(value, (row, column)) for column, value in enumerate(cells))
        + "</table:table-row>"
        for row, cells in enumerate(rows)
    )
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="S">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )


def as_xlsb(path, rows):
    def record(kind, body=b""):
        number = bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])
        return number + bytes([len(body)]) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    sheet = record(129) + record(148, struct.pack("<4I", 0, 3, 0, 3)) + record(145)
    for row, cells in enumerate(rows):
        sheet += record(0, struct.pack("<IIHBBBI", row, 0, 300, 0, 16 * (row == 3), 0, 0))
        for column, cell in enumerate(cells):
            place = struct.pack("<II", column, 0)
            if cell:
                sheet += (
                    record(3, place + b"\x2a") if cell is BROKEN else record(6, place + text(cell))
                )
    sheet += record(146) + record(176, struct.pack("<4I", 1, 2, 3, 3)) + record(130)
    entry = record(156, struct.pack("<II", 0, 1) + text("r1") + text("S"))
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("[Content_Types].xml", "<Types/>")
        archive.writestr("xl/workbook.bin", record(131) + entry + record(144) + record(132))
        archive.writestr(
            "xl/_rels/workbook.bin.rels",
            '<Relationships><Relationship Id="r1" Target="worksheets/s.bin"/></Relationships>',
        )
        archive.writestr("xl/worksheets/s.bin", sheet)


@pytest.mark.parametrize("write", [as_xlsx, as_xls, as_ods, as_xlsb])
def test_merged_cells_hidden_rows_and_errors_in_every_format(desk, book, read, write):
    write(path := desk.folder / "people", PEOPLE)
    inputs = read(book, TRADE, path)
    statuses = [record["purchase_vat"] for record in inputs.participants.records.values()]
    assert statuses == ["exporter", "exporter", "standard"]
    (warning,) = inputs.warnings
    assert (warning.at.line, "1 hidden row" in warning.message) == (4, True)

    write(path := desk.folder / "broken", [*PEOPLE[:3], ["C", "Cima", "IT", BROKEN]])
    (problem,) = refused(read, book, TRADE, path).problems
    assert problem.message == "Cell D4, in purchase_vat, holds the error #N/A."


def test_a_formula_counts_only_with_a_calculated_value(desk, book, read, space):
    path = workbook(desk.folder / "none.xlsx", S=[HEADER, trade(1, "=50*2")])
    assert "Cell G2, in price, holds a formula that was never" in str(refused(read, book, path))

    as_xls(path := desk.folder / "old.xls", [*PEOPLE[:3], ["C", "C", "IT", xlwt.Formula("D2")]])
    assert "Cell D4, in purchase_vat, holds an empty result" in str(
        refused(read, book, TRADE, path)
    )

    def written(name, fill):
        with xlsxwriter.Workbook(desk.folder / name) as out:
            sheet = out.add_worksheet()
            for row, cells in enumerate([[*HEADER, "note"], trade(1), trade(2)]):
                sheet.write_row(row, 0, cells)
            sheet.write_formula("H2", "=1/0")
            fill(sheet)
        return desk.folder / name

    array = written("array.xlsx", lambda sheet: sheet.write_array_formula("G2:G3", "{=F2:F3*9}"))
    assert [p.message[:7] for p in refused(read, book, array).problems] == ["Cell G2", "Cell G3"]
    stated = written("stated.xlsx", lambda sheet: sheet.write_formula("G2", "=6*7", None, 42))
    inputs = read(book, stated)
    assert space.value(f"SELECT sum(price) FROM {inputs.trades.view}") == 142
    assert "from G2 on, may be out of date" in inputs.warnings[0].message

    zero = written("zero.xlsx", lambda sheet: sheet.write_formula("G2", "=1-1"))
    assert "Cell G2" in str(refused(read, book, zero))
    with zipfile.ZipFile(zero) as old, zipfile.ZipFile(desk.folder / "saved.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b' fullCalcOnLoad="1"', b""))
    inputs = read(book, desk.folder / "saved.xlsx")
    assert space.value(f"SELECT sum(price) FROM {inputs.trades.view}") == 100


def test_only_a_visible_or_a_named_sheet_is_read(desk, book, read, space):
    sheets = {"Old": [HEADER, trade(1, 7)], "New": [HEADER[:-1], trade(1)[:-1]], "People": PEOPLE}
    path = workbook(desk.folder / "all.xlsx", ["Old"], **sheets)
    assert "[New]:1: The trades have no column price" in str(refused(read, book, path))
    assert "Did you mean Old?" in str(refused(read, book, path, reading=Reading(sheet="Olde")))
    for people in (path, workbook(desk.folder / "people.xlsx", S=PEOPLE)):
        inputs = read(book, path, people, Reading(sheet="Old"))
        assert space.value(f"SELECT price FROM {inputs.trades.view}") == 7
    other = workbook(desk.folder / "other.xlsx", S=[HEADER, trade(2)])
    assert "no sheet called Old" in str(
        refused(read, book, [path, other], reading=Reading(sheet="Old"))
    )
    both = workbook(desk.folder / "both.xlsx", **sheets)
    assert "Only the sheet Old is read" in read(book, both).warnings[0].message


def test_totals_and_units_are_named_once_each(desk, book, read):
    units, total = [*[None] * 4, "gg/mm/aaaa", "MWh", "€/MWh"], ["Totale", *[None] * 4, 2, 200]
    rows = [HEADER, units, trade(1), trade(2), total]
    text = "\n".join(",".join(str(cell or "") for cell in row) for row in rows)
    for source in (workbook(desk.folder / "t.xlsx", S=rows), text):
        assert [(p.at.line, p.message) for p in refused(read, book, source).problems] == [
            (2, "This looks like a row of units: gg/mm/aaaa, MWh, €/MWh."),
            (5, "This looks like a row of totals: Totale, 2, 200."),
        ]


def test_a_code_that_lost_its_zeros_is_warned_of(desk, read):
    revision = desk.revision("inputs: {participants: {columns: {postcode: {digits: {IT: 5}}}}}")
    rows = [["A", "A", "IT", 187], ["B", "B", "IT", 20121], ["C", "C", "CH", 8001]]
    path = workbook(desk.folder / "p.xlsx", S=[[*PEOPLE[0][:3], "postcode"], *rows])
    (warning,) = read(revision, TRADE, path).warnings
    assert (warning.at.line, "00187" in warning.remedy) == (2, True)


def test_brackets_and_a_currency_sign_in_any_order(book, read, space):
    prices = ["(12,50 €)", "(€ 12,50)", "€ (12,50)", "(12,50) EUR", "12,50 €-", "( 12,50 )"]
    rows = [";".join(map(str, row)) for row in [HEADER, *map(trade, range(9), prices)]]
    inputs = read(book, "\n".join(rows))
    assert space.rows(f"SELECT DISTINCT price FROM {inputs.trades.view}") == [(D("-12.5"),)]
