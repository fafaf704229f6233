"""The workbench as it is used, in headless Chromium. Every wait is for a condition."""

import json
import os
import shutil

import openpyxl
import pytest
import xlsxwriter
import yaml
from playwright.sync_api import expect, sync_playwright
from pypdf import PdfReader

from support import D

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(
    not (CHROMIUM or os.environ.get("CI")), reason="Chromium is not installed"
)
PATIENCE = 180_000
MARKUP = "<img src=x onerror=alert(1)> `${1}` {{ 7*7 }}"


@pytest.fixture(scope="module")
def browser():
    expect.set_options(timeout=PATIENCE)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)
    expect.set_options(timeout=5_000)


@pytest.fixture
def page(browser, server):
    """A new revision of the monthly rules. The page may ask only its server, and raise no error."""
    tab, noise = browser.new_page(viewport={"width": 1366, "height": 768}), []
    tab.set_default_timeout(PATIENCE)
    own = ("blob:", "data:", "http://127.0.0.1:")
    tab.on("request", lambda request: request.url.startswith(own) or noise.append(request.url))
    tab.on("pageerror", noise.append)
    tab.on("dialog", noise.append)
    tab.on("console", lambda each: "Security Policy" in each.text and noise.append(each.text))
    tab.goto(server.address)
    choose(tab, "tr08-rev5")
    yield tab
    tab.close()
    assert noise == []


def choose(page, title):
    expect(page.locator("h1")).to_be_visible()
    if page.locator("header").count():
        press(page, "Open")
    page.locator(".choice", has=page.get_by_text(title, exact=True)).first.click()
    expect(page.locator(".chooser")).to_have_count(0)
    # The rules are listed again once the revision has been read.
    expect(current(page)).to_be_visible()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).last.click()


def field(page, label):
    return page.get_by_label(label, exact=True)


def go(page, rule):
    page.locator(".search input").fill(rule)
    page.locator(f'[data-rule="{rule}"]').click()
    expect(page.locator(".editor code")).to_have_text(rule)


def pick(page, label, option):
    field(page, label).last.click()
    page.get_by_role("option", name=option, exact=True).click()


@pytest.fixture
def italian(page):
    pick(page, "Language", "Italiano")
    expect(page.locator("html")).to_have_attribute("lang", "it")
    yield page
    page.reload()
    pick(page, "Lingua", "English")
    expect(page.locator("html")).to_have_attribute("lang", "en")


def text(page):
    return page.locator(".cm-content")


def current(page):
    return page.locator(".results:not([inert])")


def row(page, name):
    return current(page).locator("tr", has_text=name).first


def save_as(page, name):
    field(page, "Name of the file").fill(name)
    page.keyboard.press("Enter")
    expect(page.locator(".document")).to_contain_text(f"{name}.yaml")
    expect(page.locator(".saved")).to_have_text("Saved")
    expect(page.locator(".dialog")).to_have_count(0)


def workbook(path):
    """Typed as text, so that 05/03/2012 and 1,500 could each be read two ways."""
    rows = [
        "Id;Operatore;Mercato;Lato;Data;Quantità;Prezzo",
        "1;CASA;MGP;acquisto;05/03/2012;1,500;1000",
        "2;CASA;MGP;acquisto;06/03/2012;2,500;1000",
        "3;MULINO;MGP;acquisto;05/03/2012;2,000;1000",
    ]
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("Operazioni")
        for number, cells in enumerate(rows):
            sheet.write_row(number, 0, cells.split(";"))
    return path


def test_a_revision_from_the_first_change_to_the_command_line(page, server, desk, cli):
    trades = workbook(desk.folder / "operazioni marzo.xlsx")
    people = desk.table(
        "operatori.csv",
        f"Operatore;Nome;Paese;purchase_vat\nCASA;Casa {MARKUP};Italia;standard\n"
        "MULINO;Mulino;Italia;reduced",
    )
    faulty = desk.table(f"old/{people.name}", "Operatore;Nome;Paese\nCASA;Casa;Atlantide")
    press(page, "Files")
    field(page, "Trades: file").set_input_files(trades)
    expect(page.locator("aside")).to_contain_text("need a file of participants")
    field(page, "Participants: file").set_input_files(faulty)
    expect(page.locator(".problem", has_text="Atlantide")).to_contain_text("operatori.csv, line 2")
    field(page, "Participants: file").set_input_files(people)
    press(page, "Comma, as in 1.234,5")
    expect(field(page, "Decimal mark")).to_have_value("Comma, as in 1.234,5")
    press(page, "Day first, as in 31/01")
    expect(current(page)).to_contain_text("on 3 trades")

    # One more point of VAT on 4 MWh at 1,000.
    go(page, "parameters.vat_standard")
    field(page, "Value").fill("22%")
    expect(row(page, "Casa").locator("td")).to_have_text([f"Casa {MARKUP}", "40.00"])
    expect(current(page).locator(".examples")).to_contain_text("overturned")
    row(page, "Casa").get_by_role("button").click()
    page.locator(".explanation.differs", has_text="purchases").locator("summary").first.click()
    page.locator(".explanation[open]").get_by_role("button", name="VAT code of purchases").click()

    # That reason has led to its table. 2,000 at 22% instead of 10%.
    expect(page.locator(".tally")).to_have_text(["2", "1", "0", "0", "0", "0"])
    field(page, "reduced: Result").fill("V1")
    expect(row(page, "Mulino")).to_contain_text("240.00")

    # The 15th and the 12th working days of May 2012, whose first day is a holiday.
    go(page, "deadlines.late_payment")
    expect(page.locator(".count:visible")).to_have_text(["1"])
    page.locator(".sentence").get_by_role("button", name="Payment by debtors").click()
    field(page, "Working day").fill("12")
    expect(current(page)).to_contain_text("17 May 2012")
    current(page).locator(".contents").get_by_role("button", name="Deadlines").click()
    moved = page.locator(".dialog tr", has_text="Payment by debtors")
    expect(moved).to_contain_text("22 May 201210:3017 May 2012")
    moved.get_by_role("button").click()
    expect(page.locator(".explanation[open]")).to_have_count(2)
    press(page, "Close")

    for kind, suffix in (("PDF", "pdf"), ("Workbook", "xlsx")):
        with page.expect_download() as download:
            press(page, f"Download {kind}")
        download.value.save_as(desk.folder / f"diff.{suffix}")
    assert "240.00" in "".join(each.extract_text() for each in PdfReader("diff.pdf").pages)
    sheets = openpyxl.load_workbook("diff.xlsx")
    assert any(-240 in cells for sheet in sheets for cells in sheet.values)

    press(page, "Save")
    save_as(page, "march")
    saved = server.folder / "march.yaml"
    assert saved.read_text() == (
        "format: 1\nid: march\nextends: tr08-rev5\n"
        "parameters:\n  vat_standard: 22%\n"
        "tables:\n  purchase_vat_code:\n    rows:\n      reduced: [IT, any, reduced, V1]\n"
        "deadlines:\n  debtor_payment:\n    working_day: 12\n"
    )
    files = ["--trades", trades, "--participants", people, "--decimal", "comma", "--dates", "dmy"]
    diff = json.loads(cli("diff", "tr08-rev5", saved, *files, "--format", "json").out)
    assert [D(each["delta"]) for each in diff["participants"]] == [-40, -240]
    assert {each["date_b"] for each in diff["payments"]} == {"2012-05-17"}

    press(page, "Files")
    for name in (trades.name, people.name):
        press(page, f"Remove {name}")
        expect(page.locator(".file", has_text=name)).to_have_count(0)
    expect(current(page)).to_contain_text("invented trades")
    assert list((server.folder / ".settle-workbench/files").iterdir()) == []


def test_by_keyboard_a_fault_is_made_mended_and_undone(page, server):
    keys = page.keyboard
    expect(current(page)).to_be_visible()
    keys.press("Control+k")
    keys.type("standard vat rate")
    expect(page.locator(".rule:visible").first).to_contain_text("Standard VAT rate")
    keys.press("ArrowDown")
    keys.press("Enter")
    expect(page.get_by_role("heading", name="Standard VAT rate")).to_be_focused()
    keys.press("Tab")
    keys.press("Tab")
    expect(field(page, "Value")).to_be_focused()
    keys.type("23")

    expect(page.locator(".cm-fault")).to_have_text("vat_standard: 23")
    expect(page.locator(".problem")).to_contain_text("23 is a rate, but has no percent sign.")
    expect(page.locator(".field.faulty input")).to_have_value("23")
    expect(page.locator(".words")).to_have_class("words stale")
    expect(page.locator(".results")).to_be_hidden()
    expect(page.get_by_role("button", name="Download PDF")).to_be_disabled()
    page.get_by_role("button", name="Line 5").press("Enter")
    expect(text(page)).to_be_focused()
    keys.insert_text("%  # as the board asked")
    expect(field(page, "Value")).to_have_value("23%")
    expect(current(page)).to_contain_text("23%")
    expect(page.locator(".cm-fault")).to_have_count(0)
    keys.press("Tab")
    expect(text(page)).not_to_be_focused()

    field(page, "Value").fill("21%")
    expect(text(page)).not_to_contain_text("vat_standard")
    expect(text(page)).to_contain_text("# as the board asked")
    keys.press("Control+z")
    expect(field(page, "Value")).to_have_value("23%")
    keys.press("Control+s")
    save_as(page, "board")

    file = server.folder / "board.yaml"
    theirs = file.read_text().replace("23%", "25%")
    file.write_text(theirs)
    expect(page.locator(".saved")).to_have_text("Changed on disk")
    field(page, "Value").fill("24%")
    keys.press("Control+s")
    expect(page.get_by_role("alert").filter(has_text="has changed on disk")).to_be_visible()
    press(page, "Take the version on disk")
    expect(field(page, "Value")).to_have_value("25%")
    expect(page.locator(".saved")).to_have_text("Saved")
    assert file.read_text() == theirs

    # A result follows the rulebook that it is compared with, when another program changes that.
    press(page, "Open")
    page.locator(".choice", has_text="board.yamlYour own rulebook").click()
    expect(page.locator(".document")).to_contain_text("revises board.yaml")
    expect(current(page)).to_contain_text("board")
    go(page, "parameters.vat_standard")
    field(page, "Value").fill("30%")
    expect(current(page)).to_contain_text("30% instead of 25%")
    file.write_text(theirs.replace("25%", "26.5%"))
    expect(current(page)).to_contain_text("30% instead of 26.5%")


def test_a_recipe_and_its_edits_outlive_a_reload_and_a_crash(page, server):
    go(page, "parameters.access_fee")
    field(page, "Value (EUR)").fill("8.000")
    expect(page.locator(".unfinished")).to_contain_text("Access fee")
    page.reload()
    press(page, "8000")
    expect(text(page)).to_contain_text("access_fee: 8000")

    choose(page, "vat-rise")
    field(page, "In force for deliveries from").fill("2016-06")
    expect(page.locator(".question small")).to_contain_text("Write a date like 2030-01-31.")
    page.keyboard.type("-01")
    go(page, "calendars.working_days")
    field(page, "Holidays every year, new row: Day").fill("8 August")
    field(page, "Holidays every year, new row: Name").fill(MARKUP)
    page.keyboard.press("Enter")
    expect(field(page, "8 August: Name")).to_have_value(MARKUP)
    page.reload()
    expect(field(page, "8 August: Name")).to_have_value(MARKUP)

    page.goto("about:blank")
    server.crash()
    server.start()
    page.goto(server.address)
    expect(page.locator(".document")).to_contain_text("revises tr08-rev5 from 2016-06-01")
    # June's invoices are due on the 6th working day of August, which was the 8th.
    current(page).locator(".contents").get_by_role("button", name="Deadlines").click()
    expect(page.locator(".dialog tr", has_text="8 Aug 2016").first).to_contain_text("9 Aug 2016")
    press(page, "Close")
    press(page, "Undo")
    expect(text(page)).not_to_contain_text("8 August")
    expect(text(page)).to_contain_text("2016-07-01")


def test_in_italian_rules_are_added_and_removed_with_no_yaml(italian, server):
    page, keys = italian, italian.keyboard

    def add(kind, name):
        page.locator("nav").get_by_role("button", name="Aggiungi una regola").click()
        page.locator(".choice", has_text=kind).click()
        field(page, "Il suo nome").fill(name)
        keys.press("Enter")
        expect(page.locator(".dialog")).to_have_count(0)

    page.locator(".search input").fill("pagamento")
    expect(page.locator('[data-rule="deadlines.debtor_payment"]')).to_be_visible()
    expect(page.locator('[data-rule="parameters.vat_standard"]')).to_be_hidden()

    # A row that is filled in and left is added. Half a row stops the saving.
    go(page, "parameters.vat_standard")
    field(page, "Valori per data, nuova riga: Dal").fill("01/07/2030")
    keys.press("Control+s")
    expect(page.get_by_text("non è ancora nella revisione. Completarlo")).to_be_visible()
    field(page, "Valori per data, nuova riga: Valore").fill("22,5%")
    page.locator(".editor h2").click()
    expect(field(page, "01/07/2030: Valore")).to_have_value("22,5%")
    press(page, "Provala come se fosse in vigore")
    expect(current(page)).to_contain_text("di IVA in più")
    press(page, "Torna alle date reali")

    add("Un totale", "Volume")
    field(page, "Somma di").fill("quantity")
    add("Una formula", "Quota")
    field(page, "Formula").click()
    keys.type("0,5 * volu")
    page.locator(".offers li", has_text="volume").first.click()
    keys.type(" + 10.000")
    press(page, "10000")
    add("Una voce di addebito", "Contributo più")
    pick(page, "Si applica a", "Operatori")
    field(page, "Importo").fill("quota")
    expect(field(page, "IVA")).to_have_attribute("aria-invalid", "true")
    field(page, "IVA").click()
    page.locator(".offers li", has_text="Codice IVA dei corrispettivi").click()
    field(page, "Documento").fill("fees")
    add("Un pagamento a rate", "Seconda rata")
    field(page, "Importo").fill("50% * amount")
    pick(page, "Cade", "Dopo giorni lavorativi")
    # The form is drawn again once the check finds the part complete.
    expect(current(page)).to_contain_text("giorni lavorativi: 1")
    field(page, "Giorni lavorativi").fill("10")
    expect(current(page)).to_contain_text("4 ago 2016")

    add("Una scadenza", "Sollecito")
    press(page, "Rimuovi la regola")
    press(page, "Aggiungi una ricetta")
    page.locator(".choice", has_text="patron-saint").click()
    go(page, "charges.penalties")
    press(page, "Rimuovi la regola")
    expect(page.locator('[data-rule="charges.penalties"]')).to_have_attribute(
        "data-removed", "true"
    )
    press(page, "Ripristina")
    expect(current(page)).to_be_visible()
    press(page, "Salva")
    field(page, "Nome del file").fill("luglio")
    keys.press("Enter")
    expect(page.locator(".saved")).to_have_text("Salvata")
    saved = yaml.load((server.folder / "luglio.yaml").read_text("utf-8"), yaml.BaseLoader)
    charge = {"from": "participants", "amount": "quota", "vat": "fee_vat_code", "document": "fees"}
    part = {"amount": "50% * amount", "later": {"working_days": "10"}}
    assert list(saved.pop("calendars")["working_days"]["yearly"]) == ["29 June"]
    assert saved == {
        "format": "1",
        "id": "luglio",
        "extends": "tr08-rev5",
        "parameters": {"vat_standard": {"dated": {"2030-07-01": "22.5%"}}},
        "totals": {"volume": {"sum": "quantity"}},
        "formulas": {"quota": {"value": "0.5 * volume + 10000"}},
        "charges": {"contributo_piu": charge},
        "labels": {"charges.contributo_piu": {"it": "Contributo più"}},
        "netting": {"balance": {"collect": {"parts": {"seconda_rata": part}}}},
    }


def test_unknown_headers_are_matched_once_for_the_page_and_the_command_line(
    italian, server, desk, cli
):
    def trades(name, quantity):
        with xlsxwriter.Workbook(desk.folder / name) as book:
            sheet = book.add_worksheet()
            sheet.write(0, 0, "Estratto")
            header = "Contratto;Controparte;Mercato;Lato;Data;Quantità (MWh);Prezzo medio;Zona"
            sheet.write_row(2, 0, header.split(";"))
            sheet.write_row(
                3, 0, [name, "CASA", "MGP", "acquisto", "15/03/2012", quantity, 1000, "SUD"]
            )
        return desk.folder / name

    page, people = italian, desk.table("o.csv", "Operatore;Ragione sociale;Paese\nCASA;Casa;IT")
    press(page, "File")
    with page.expect_download() as download:
        press(page, "Scarica un file Excel vuoto")
    download.value.save_as(desk.folder / "vuoto.xlsx")
    assert openpyxl.load_workbook("vuoto.xlsx").active["B1"].value == "Ragione sociale"
    field(page, "Operatori: file").set_input_files(people)
    expect(page.locator(".file")).to_have_count(1)
    field(page, "Transazioni: file").set_input_files(trades("a.xlsx", 2))
    expect(field(page, "Prezzo medio")).to_have_value("Prezzo (EUR/MWh)")
    expect(page.get_by_role("button", name="Conferma")).to_be_disabled()
    pick(page, "Contratto", "ID transazione")
    pick(page, "Controparte", "Operatore")
    press(page, "Conferma")
    expect(current(page)).to_contain_text("su 1 transazione.")
    field(page, "Transazioni: file").set_input_files(trades("b.xlsx", 3))
    expect(current(page)).to_contain_text("su 2 transazioni.")
    expect(page.locator(".dialog")).to_have_count(0)

    # One more point of VAT on 3 MWh at 1,000.
    revision = desk.revision("parameters: {vat_standard: 22%}")
    files = ["--trades", "b.xlsx", "--participants", people, "--format", "json"]
    matches = server.folder / "settle-columns.csv"
    diff = json.loads(cli("diff", "tr08-rev5", revision, *files, "--columns", matches).out)
    assert [D(each["delta"]) for each in diff["participants"]] == [-30]
    for name in ("a.xlsx", "b.xlsx", "o.csv"):
        press(page, f"Rimuovi {name}")
        expect(page.locator(".file", has_text=name)).to_have_count(0)
