"""Statements, read back from their PDF as a participant would read them."""

import re
import shutil

import pytest
from pypdf import PdfReader

import settle
from settle.reports.wording import texts_of
from support import ROOT, files_in, only, read_csv, refused

OURS, BUYERS, SELLERS = (
    "IT55Z9999999999000000000001",
    "IT71Z9999999999000000000101",
    "DE89370400440532013000",
)
NAME = "#panic() *Luce* & $Gas$ <S.p.A.>"
PEOPLE = f"""participant,name,country,street,city,iban,mandate_id,mandate_date
    A/B,{NAME},IT,Via Po 1,Torino,{BUYERS},M-1,2016-01-01
    a b,Other Buyer,IT,,,,,
    S,Verkauf GmbH,DE,,,{SELLERS},,"""
TRADES = """T1,A/B,MGP,BID,{0},100,50.5
    T2,a b,MGP,BID,{0},7,111
    T3,S,MGP,OFF,{0},107,50"""
ACCOUNT = {"operator_iban": OURS, "operator_creditor_id": "IT81ZZZ0000099999999990"}


def pages(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def stated(folder, participant, **options):
    out = settle.free_folder("statement") / "one.pdf"
    settle.statement(folder, participant=participant, out=out, **options)
    return pages(out)


def holds(text, *parts):
    return [part for part in parts if part.replace(" ", "") not in text.replace(" ", "")] == []


def test_a_month_with_a_correction(desk):
    rulebook = desk.revision(f"operator: {{iban: {OURS}}}")
    options = {"participants": PEOPLE, "ledger": "ledger", "xml": False}
    trades = TRADES.format("2012-01-10")
    run = desk.run(trades, rulebook, as_of="2012-03-08", out="first", **options)
    reference = only(run.positions, participant="A/B").reference

    # 100 MWh at 50.50 is 5,050.00, and 21% of that is 1,060.50.
    first, notification, invoice = stated("first", "A/B")
    assert holds(first, NAME, "Via Po 1", "6,110.50 EUR", "21 March 2012, 10:30", OURS, reference)
    assert holds(notification, "not an invoice", "listed under invoice 2012-000001")
    assert holds(invoice, "Due: 21 March 2012", "vendita imponibile 21%", "5,050.00", "1,060.50")
    assert holds(invoice, "Quantity (MWh)", "Price (EUR/MWh)", "T1", "100.000", "50.50")
    whole = first + notification + invoice
    assert not re.search(r"Other Buyer|Verkauf|777|940\.17|5,350|(?i:draft)", whole)
    assert holds(stated("first", "S", language="it")[0], "5.350,00 EUR", "22 marzo 2012", SELLERS)

    files = settle.statement("first", out="all").files
    assert [row["participant"] for row in read_csv("all/statements.csv")] == ["A/B", "S", "a b"]
    assert len({path.name.casefold() for path in files.values()}) == 3
    assert files["A/B"].read_bytes() == (desk.folder / "statement/one.pdf").read_bytes()
    desk.run(trades, rulebook, as_of="2012-03-08", out="again", **options)
    assert files_in("again")["statements.json"] == files_in("first")["statements.json"]

    # 10 MWh less is 505.00, or 611.05 with VAT. The invoice still says what it said.
    desk.run(trades.replace(",100,", ",90,"), rulebook, as_of="2012-04-02", out="later", **options)
    later = stated("later", "A/B")
    invoice = next(page for page in later if page.startswith("Invoice 2012-000001"))
    memo = next(page for page in later if page.startswith("Credit memo"))
    assert holds(invoice, "6,110.50", "100.000", "as it was stated")
    assert holds(memo, "corrects invoice 2012-000001", "-505.00", "-611.05")


def test_a_debit_names_the_account_that_is_drawn_on_and_a_draft_says_so(desk):
    parameters = ACCOUNT | {"vat_standard": "20%"}
    options = {"participants": PEOPLE, "parameters": parameters, "xml": False}
    desk.run(TRADES.format("2016-07-05"), "tr08-d7", out="run", **options)
    found = stated("run", "A/B")
    assert holds(found[0], "6,060.00", "12 July 2016", f"debited from your account {BUYERS}", "M-1")
    assert all(holds(page, "WHAT-IF", "DRAFT") for page in found)
    assert holds(found[-1], "Invoice DRAFT-", "asks for no further payment", "Due: 12 July 2016")
    # It has no mandate, so its debit is in no bank file.
    assert holds(stated("run", "a b")[0], OURS, "It is not debited")
    assert holds(stated("run", "S")[-1], "For you to issue")


def test_what_is_paid_is_told_from_what_is_overdue(desk):
    events = "2012-03-21,09:00,payment_received,A/B,2012-01,6000,"
    options = {"participants": PEOPLE, "events": events, "as_of": "2012-03-22", "xml": False}
    desk.run(TRADES.format("2012-01-10"), out="run", **options)
    result = settle.statement("run", participant="a/b", out="a.pdf")
    first = pages("a.pdf")[0]
    assert holds(first, "110.50 EUR", "overdue since 21 March 2012", "Payments made", "6,000.00")
    assert holds(pages("a.pdf")[-1], "Due: 21 March 2012, 10:30")
    assert "account is not known" in only(result.warnings).message


def test_many_lines_are_listed_and_very_many_are_summed(desk):
    trades = [f"B{n},A,MGP,BID,2012-01-{1 + n % 2:02},1,10" for n in range(150)]
    trades += [f"S{n},B,MGP,OFF,2012-01-{1 + n % 2:02},1,10" for n in range(1002)]
    desk.run("\n".join(trades), out="run", xml=False)
    listed = stated("run", "A")
    assert len(set(re.findall(r"\bB\d+\b", " ".join(listed)))) == 150
    assert all(holds(page, "Quantity (MWh)") for page in listed[2:])
    summed = stated("run", "B")[-1]
    assert holds(summed, "1,002 lines are summed", "10,020.00")
    assert summed.count("5,010.00") == 2


def test_a_released_folder_gives_what_it_holds_and_bad_requests_write_nothing(desk):
    folder = shutil.copytree(ROOT / "tests/released/format-1/run", desk.folder / "run[1]")
    result = settle.statement(folder, participant="BUYER", out="old.pdf")
    first, _, invoice = pages("old.pdf")
    assert holds(first, "1,220.00 EUR", "21 March 2012")
    assert holds(invoice, "vendita imponibile 22%", "1,000.00", "220.00")
    assert "older folder" in result.warnings[0].message

    def refusal(**options):
        return str(refused(settle.statement, folder, out="new.pdf", **options))

    assert "Did you mean BUYER?" in refusal(participant="BUYRE")
    assert "--participant" in refusal()
    assert "language" in refusal(participant="BUYER", language="de")
    desk.write("run[1]/payments.csv", "")
    assert "has been changed" in refusal(participant="BUYER")
    assert not (desk.folder / "new.pdf").exists()


@pytest.mark.parametrize("language", sorted(texts_of("statement").keys() - {"en"}))
def test_each_language_has_every_text_with_the_same_values(language):
    def shape(text):
        if isinstance(text, dict):
            return {key: shape(each) for key, each in text.items()}
        return set(re.findall(r"{\w+}", text))

    assert shape(texts_of("statement")[language]) == shape(texts_of("statement")["en"])


def test_one_that_pays_for_another_sees_only_the_sum_and_what_is_not_fixed_is_marked(desk):
    rulebook = desk.revision(
        """
        inputs: {participants: {columns: {agent: {type: text, optional: yes}}}}
        netting: {balance: {through: agent}}"""
    )
    people = f"participant,name,country,agent\nA,{'W' * 60},CH,\nB,Bee,CH,A\nC,Sea,CH,"
    trades = "1,A,MGP,BID,{0},1,100\n2,B,MGP,BID,{0},3,111\n3,C,MGP,OFF,{0},1,433"
    options = {"participants": people, "ledger": "ledger", "as_of": "2012-02-14", "xml": False}
    desk.run(trades.format("2012-01-10"), rulebook, out="run", **options)
    payer, member = " ".join(stated("run", "A")), " ".join(stated("run", "B"))
    assert holds(payer, "433.00 EUR is provisional", "pay through you 333.00", "W" * 60, "(MWh)")
    assert holds(member, "settled through W", "333.00", "Draft: not issued")
    assert not re.search("Bee|111", payer)
    assert not re.search(r"433|100\.00", member)


TODAY = """participant,name,country,dealer,tax_code,street,city,postcode
    A,Alfa,IT,yes,RSSMRA80A01H501U,Via Po 1,Torino,10100"""


def test_interest_that_awaits_its_rate_is_not_called_nothing(desk):
    events = "2027-01-08,,payment_received,A,,10000,"
    result = desk.run(
        "1,A,MI,BID,2026-12-22,100,100", "gme-2026", participants=TODAY, events=events, out="run"
    )
    first = stated(result.folder, "A")[0]
    assert holds(first, "Interest on 10,000.00 EUR, from 29 Dec 2026 to 8 Jan 2027", "RSSMRA80A")
    assert "Nothing is left" not in first


def test_a_correction_after_a_deferred_invoice_belongs_to_its_memo(desk):
    header = "trade_id,participant,market,side,flow_date,flow_interval,flow_minutes,quantity,price"
    trades = "1,A,MI,BID,2026-12-15,21,30,1,50\n2,A,MI,BID,2026-12-22,21,15,{},100"
    given = {"participants": TODAY, "header": header, "ledger": "books.sqlite"}
    desk.run(trades.format(10), "gme-2026", as_of="2026-12-31", out="first", **given)
    result = desk.run(trades.format(9), "gme-2026", as_of="2027-01-04", out="second", **given)
    found = stated(result.folder, "A")

    def page(title):
        return only([each for each in found if each.startswith(title)])

    invoice, memo = page("Invoice 2026-000001"), page("Credit memo")
    assert re.findall(r"Due ?: (\d+ \w+)", invoice) == ["22 December", "29 December"]
    assert re.findall(r"Due ?: (\d+ \w+)", memo) == ["7 January"]
    assert holds(page("Correcting notification"), "-100.00")
    # The 21st half hour is in the 11th hour.
    assert holds(page("Notification of 21 Dec"), "15 Dec 2026 11 21 30 Purchases")


def test_a_name_that_the_fonts_lack_is_respelt_and_warned_of(desk):
    people = "participant,name,country\nA,北京 Power,CN\nB,Жук Ωμέγα,BG"
    trades = "1,A,MGP,BID,2012-01-10,1,1\n2,B,MGP,BID,2012-01-10,1,1"
    desk.run(trades, participants=people, out="run")
    made = settle.statement("run", out="all")
    (warning,) = [each.message for each in made.warnings if "fonts" in each.message]
    assert "name of A" in warning
    assert holds(pages(made.files["A"])[0], "Bei Jing Power")
    assert holds(pages(made.files["B"])[0], "Жук Ωμέγα")
