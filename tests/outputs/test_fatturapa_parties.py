"""What FatturaPA says of a party, what it puts right, and what it holds back."""

import pytest
from lxml import etree

import settle
from support import only, refused, shared, where

BUYER = {
    "participant": "P",
    "name": "Prova",
    "country": "IT",
    "street": "Via Uno 1",
    "city": "Roma",
    "postcode": "00100",
    "vat_number": "99000010589",
}
EXPORTER = {"purchase_vat": "exporter", "intent_protocol": "26010509000099999-000001"}
HEADER = "trade_id,participant,market,side,flow_date,quantity,price,unit_type"


def run(desk, side="BID", unit="", rulebook="gme-2026", **details):
    row = BUYER | details
    people = f"{','.join(row)}\n{','.join(row.values())}"
    trade = f"1,P,MI,{side},2026-03-03,10,100,{unit}"
    options = {"ledger": "books.sqlite", "as_of": "2026-03-31", "out": "run", "header": HEADER}
    return desk.run(trade, rulebook, participants=people, **options)


def shown(content, path):
    root = etree.fromstring(content)
    etree.XMLSchema(file=str(shared("einvoice/FatturaPA_v1.2.3.xsd"))).assertValid(root)
    return " ".join(root.xpath(f"({path})/text()"))


def sent(result):
    return only(result.folder.glob("fatturapa/*.xml")).read_bytes()


@pytest.mark.parametrize(
    ("details", "expected"),
    [
        (
            {"sdi_code": "abc 1234", "province": "rm", "tax_code": "rssmra80a01h501u"},
            "ABC1234 IT 99000010589 RSSMRA80A01H501U RM",
        ),
        ({"sdi_code": "0"}, "0000000 IT 99000010589"),
        ({"country": "US", "vat_number": ""}, "XXXXXXX US 99999999999"),
        ({"country": "US", "vat_number": "", "tax_code": "12-345"}, "XXXXXXX US 12-345"),
        ({"country": "SM", "vat_number": "SM00912"}, "2R4GTO8 SM 00912"),
        ({"country": "MC", "vat_number": "FR53000004605"}, "XXXXXXX FR 53000004605"),
    ],
)
def test_how_a_buyer_is_addressed(desk, details, expected):
    buyer = "//CessionarioCommittente"
    paths = f"//CodiceDestinatario | {buyer}//IdFiscaleIVA/* | {buyer}//CodiceFiscale"
    assert shown(sent(run(desk, **details)), f"{paths} | {buyer}//Provincia") == expected


@pytest.mark.parametrize(
    ("details", "cause"),
    [
        ({"vat_number": "99000010580"}, "vat_number fails its checksum"),
        ({"tax_code": "RSSMRA80A01H501X"}, "tax_code fails its checksum"),
        # Its check digit is right, and there is no office 890.
        ({"vat_number": "12345678903"}, "such as an office's code"),
        ({"vat_number": "DE990000060"}, "taxed as Italian, but its vat_number is of DE"),
        ({"sdi_code": "xxxxxxx"}, "00313"),
        ({"sdi_code": "UF1234"}, "00427"),
        ({"vat_number": "06208031002"}, "00471"),
        (EXPORTER | {"intent_date": "2025-11-30"}, "not for 2026"),
        (EXPORTER | {"intent_date": "2025-12-10", "intent_year": "2025"}, "not for 2026"),
        (EXPORTER | {"intent_date": "2026-04-01"}, "dated after the supply"),
        # The week is paid on 10 March, though it is invoiced on the 31st.
        (EXPORTER | {"intent_date": "2026-03-11"}, "dated after the supply"),
    ],
)
def test_what_would_be_rejected_takes_no_number(desk, details, cause):
    result = run(desk, **details)
    assert cause in only(result.warnings, code="not-issued").message
    assert only(result.documents, kind="invoice").status == "draft"


@pytest.mark.parametrize(
    "declared",
    [{"intent_date": "2025-12-01"}, {"intent_date": "2025-11-20", "intent_year": "2026"}],
)
def test_a_declaration_may_be_made_ahead_of_its_year(desk, declared):
    assert shown(sent(run(desk, **EXPORTER | declared)), "//DatiRiepilogo/Natura") == "N3.5"


@pytest.mark.parametrize(("country", "is_reversed"), [("DE", True), ("CH", False)])
def test_only_an_eu_business_is_told_to_reverse_the_charge_on_a_service(desk, country, is_reversed):
    people = f"participant,name,country\nP,Prova,{country}"
    result = desk.run("1,P,MTE,BID,2026-03-03,100,1", "gme-2026", participants=people, out="run")
    content = (
        result.folder / only(result.documents, charge="fees", kind="invoice").file
    ).read_bytes()
    assert b"art. 7-ter" in content
    assert (b"inversione contabile" in content) == is_reversed


def test_monaco_is_taxed_as_france(desk):
    result = run(desk, country="MC", vat_number="FR53000004605", taxable="no")
    assert only(result.documents, kind="invoice").vat == 220


@pytest.mark.parametrize(
    ("unit", "dealer", "warns"), [("CONS", "no", True), ("CONS", "yes", False), ("", "no", False)]
)
def test_a_business_abroad_that_withdraws_energy_is_warned_of(desk, unit, dealer, warns):
    result = run(desk, unit=unit, country="DE", vat_number="DE990000060", dealer=dealer)
    assert any("7-bis c. 3" in each.message for each in result.warnings) == warns
    assert only(result.documents, kind="invoice").vat == 0


def test_a_sellers_tax_code_and_long_note_reach_its_invoice(desk):
    result = run(desk, "OFF", tax_code="99000020588")
    notice = result.folder / only(where(result.documents, kind="invoice")).file
    note = "parola " * 40 + "ordine 4711"
    entries = {"number": "7", "date": "2026-03-31", "layout": "fatturapa", "rulebook": "gme-2026"}
    invoice = settle.convert(notice, note=note, **entries)
    assert invoice.name.startswith("IT99000020588_")
    codes = "//IdTrasmittente/IdCodice | //CedentePrestatore//IdCodice | //CodiceFiscale"
    assert shown(invoice, codes) == "99000020588 99000010589 99000020588"
    assert note in shown(invoice, "//Causale")
    person = settle.convert(notice, details={"tax_code": "rssmra80a01h501u"}, **entries)
    assert person.name.startswith("ITRSSMRA80A01H501U_")
    wrong = refused(settle.convert, notice, details={"tax_code": "99000020580"}, **entries)
    assert "your tax_code fails its checksum" in str(wrong)
