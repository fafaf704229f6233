"""Series of numbers, and documents that are rejected and issued again."""

import sqlite3

import pytest
from lxml import etree

import settle
from support import EVENTS, TRADES, files_in, only, refused, shared, where

PEOPLE = """participant,name,country,street,city,postcode,vat_number,sdi_code,valid_from
    A,Alfa,IT,Via Uno 1,Roma,00100,99000040586,WRONG01,
    B,Beta,IT,Via Due 2,Roma,00100,99000020588,,
    G,Gamma,DE,Weg 3,Hamburg,20457,DE990000060,,"""
MENDED = PEOPLE.replace("99000040586,WRONG01", "99000050585,RIGHT01")
WEEKS = "1,A,MI,BID,2026-03-03,10,100\n2,A,MI,BID,2026-03-10,1,50\n3,B,MI,BID,2026-03-03,1,7"
FORWARD = "1,A,MTE,BID,2026-01-05,10,90\n2,A,MTE,BID,2026-01-06,1,80"


def start(desk, trades=WEEKS, rulebook="gme-2026", as_of="2026-03-31", out="first"):
    return desk.run(trades, rulebook, participants=PEOPLE, ledger="books", as_of=as_of, out=out)


def go_on(desk, as_of, events="", people=MENDED, **options):
    files = [desk.table("events.csv", events, EVENTS)] if events else []
    people = desk.table("people.csv", people)
    return settle.run(ledger="books", participants=people, events=files, as_of=as_of, **options)


def rejected(number="2026-000001", on="2026-04-01"):
    return f"{on},,document_rejected,,,,{number}"


def sent(run, number="2026-000001"):
    path = run.folder / only(run.documents, number=number).other_files
    root = etree.parse(path).getroot()
    etree.XMLSchema(file=str(shared("einvoice/FatturaPA_v1.2.3.xsd"))).assertValid(root)
    return path.name, root


def texts(root, path):
    return " ".join(root.xpath(f"({path})/text()"))


def tasks(as_of):
    today = settle.status("books", as_of=as_of).today
    return [each.task for each in today if "rejected" in each.task]


@pytest.mark.parametrize(
    ("trades", "charge"), [(WEEKS, "purchases"), (FORWARD, "forward_purchases")]
)
def test_a_rejected_invoice_goes_again_with_only_its_parties_changed(desk, trades, charge):
    first = start(desk, trades)
    invoice = only(first.documents, participant="A", charge=charge, kind="invoice")
    again, repeated = (
        go_on(desk, "2026-04-02", rejected(invoice.number), out=out)
        for out in ("again", "repeated")
    )
    (old_name, old), (name, new) = (sent(each, invoice.number) for each in (first, again))
    assert name not in files_in(first.folder / "fatturapa") and name != old_name
    assert etree.tostring(new[1]) == etree.tostring(old[1])
    assert texts(new, "//CodiceDestinatario | //CessionarioCommittente//IdCodice") == (
        "RIGHT01 99000050585"
    )
    own = [etree.parse(each.folder / invoice.file) for each in (first, again)]
    assert texts(own[1], "//TAX_REFERENCE_TO") == "99000050585"
    assert texts(own[0], "//Linea/*") == texts(own[1], "//Linea/*") != ""
    assert only(again.events).status == "applied"
    assert files_in(repeated.folder / "fatturapa") == files_in(again.folder / "fatturapa")
    with sqlite3.connect("books") as ledger:
        query = "SELECT path FROM document_files UNION SELECT path FROM reissued_files"
        kept = {path for (path,) in ledger.execute(query)}
    assert {f"fatturapa/{old_name}", f"fatturapa/{name}"} <= kept
    assert ["2026-04-06" in each for each in tasks("2026-04-06")] == [True]
    assert tasks("2026-04-07") == []


def test_it_takes_no_number_shares_no_name_and_starts_no_keeping_of_events(desk):
    first = start(desk)
    again = go_on(desk, "2026-04-02", rejected(), out="again")
    second = go_on(desk, "2026-04-03", rejected(sent(again)[0], "2026-04-03"), out="second")
    assert "as they were" in only(second.warnings).remedy
    trades = desk.table("april.csv", "9,A,MI,BID,2026-04-07,1,1", TRADES)
    april = go_on(desk, "2026-04-30", trades=trades, out="april")
    names = [sent(each)[0] for each in (first, again, second)]
    names += [sent(first, "2026-000002")[0], sent(april, "2026-000003")[0]]
    assert len(set(names)) == 5
    assert not where(april.payments, status="late")


def test_a_rejection_waits_for_details_that_would_pass(desk):
    start(desk)
    events = f"{rejected()}\n{rejected('2026-000009')}"
    stuck = go_on(desk, "2026-04-02", events, MENDED.replace("RIGHT01", "SHORT"), out="stuck")
    assert [each.status for each in stuck.events] == ["unmatched"] * 2
    assert not (stuck.folder / "fatturapa").exists()
    assert "sdi_code" in only(tasks("2026-04-20"))
    later = MENDED.replace("RIGHT01,", "SHORT,") + (
        "\nA,Alfa,IT,Via Uno 1,Roma,00100,99000050585,RIGHT01,2026-04-03"
    )
    go_on(desk, "2026-04-03", people=later, dry_run=True)
    done = go_on(desk, "2026-04-03", people=later, out="done")
    assert texts(sent(done)[1], "//CodiceDestinatario") == "RIGHT01"


def test_details_that_call_for_other_vat_ask_for_the_period_to_be_run_again(desk):
    trade = "1,G,MI,BID,2026-03-03,50,100"
    start(desk, trade)
    italian = PEOPLE.replace(
        "DE,Weg 3,Hamburg,20457,DE990000060", "IT,Via 3,Roma,00100,99000060584"
    )
    warning = only(go_on(desk, "2026-04-02", rejected(), italian).warnings, code="unsettled-event")
    assert "its VAT (V4) does not fit" in warning.message
    assert "Run 2026-03 again with its trades" in warning.remedy
    trades = desk.table("march.csv", trade, TRADES)
    rerun = go_on(desk, "2026-04-03", people=italian, trades=trades, out="rerun")
    memo = sent(rerun, "2026-000002")[1]
    # 22% of 5,000. What it states outside VAT is -5,000, which bears no stamp duty.
    assert (
        texts(memo, "//TipoDocumento | //ImportoBollo | //ImportoTotaleDocumento") == "TD05 1100.00"
    )


def test_a_mended_detail_that_missed_an_invoice_is_mentioned(desk):
    start(desk)
    moved = f"{PEOPLE}\nB,Beta,IT,Via Nuova 9,Roma,00100,99000020588,,2026-04-01"
    assert go_on(desk, "2026-04-02", people=moved).warnings == ()
    assert only(go_on(desk, "2026-04-02").warnings, code="notice").message == (
        "The present sdi_code and vat_number of A did not reach 2026-000001, issued before."
    )
    go_on(desk, "2026-04-02", rejected())
    assert go_on(desk, "2026-04-03").warnings == ()


def test_a_file_that_is_issued_ahead_of_its_date_says_so(desk):
    run = start(desk, FORWARD.replace("01-06", "01-31"), as_of=None)
    assert any(
        "to SdI before their own dates, the last on 2026-03-09" in w.message for w in run.warnings
    )


def test_each_series_runs_without_gaps_and_no_two_files_share_a_name(desk):
    series = "{energy: {number: E/yyyy/####, documents: [purchases]}, rest: F/yyyy/####}"
    rulebook = desk.revision(f"invoicing: {{series: {series}}}", "gme-2026")
    first = start(desk, f"{WEEKS}\n{FORWARD.replace(',A,', '0,A,')}", rulebook)
    assert sorted(each.number for each in first.documents if each.number) == [
        *("E/2026/0001", "E/2026/0002", "F/2026/0001", "F/2026/0002")
    ]
    assert len(files_in(first.folder / "fatturapa")) == 4
    later = start(
        desk, "8,B,MI,BID,2026-12-08,1,1\n9,B,MI,BID,2027-01-05,1,1", rulebook, "2027-01-29", None
    )
    assert [each.number for each in later.documents if each.number][-2:] == [
        *("E/2026/0003", "E/2027/0001")
    ]


@pytest.mark.parametrize(
    ("series", "cause"),
    [("{a: E/yyyy}", "form of a number"), ("{a: A-###, b: B-###}", "the same documents")],
)
def test_a_series_that_cannot_work_is_refused(desk, series, cause):
    rulebook = desk.revision(f"invoicing: {{series: {series}}}")
    assert cause in str(refused(settle.show, rulebook))


def test_what_is_bought_from_abroad_is_registered_with_italian_vat(desk):
    trades = """1,G,MI,OFF,2026-03-03,10,100.01
        2,G,MI,BID,2026-03-04,10,-5
        3,G,MTE,OFF,2026-01-05,10,90
        4,B,MI,OFF,2026-03-03,1,1"""
    first = start(desk, trades)
    second = start(desk, trades.replace("10,100.01", "9,100.01"), as_of="2026-04-30", out="second")
    paths = "//TipoDocumento | //Data | //CedentePrestatore//IdPaese | //DatiRiepilogo/*"
    assert [
        texts(sent(run, f"AF/2026/00000{number}")[1], paths)
        for number, run in enumerate((first, first, first, second), 1)
    ] == [
        "DE TD19 2026-03-09 22.00 900.00 198.00 I",
        "DE TD17 2026-03-31 22.00 50.00 11.00 I",
        "DE TD19 2026-03-31 22.00 1000.10 220.02 I",
        "DE TD19 2026-04-30 22.00 -100.01 -22.00 I",
    ]
    # Nobody is paid that VAT, and the number is not the seller's to use.
    sales = only(first.documents, number="AF/2026/000003")
    assert (sales.vat, sales.issuer) == (0, "participant")
    assert b"AF/2026" not in b"".join(files_in(second.folder / "xml").values())
    assert [each.number for each in where(first.documents, participant="B")] == ["", ""]
    fees = sent(first, only(first.documents, charge="fees", kind="invoice").number)[1]
    assert "inversione contabile" in texts(fees, "//RiferimentoNormativo")
