"""Sellers' electronic invoices against a run: terms, memos, lots, signatures and bad files."""

import base64
import re

import pytest
from asn1crypto import cms

import settle
from support import D, Desk, only, refused

ACCOUNT, OTHER = "IT71Z9999999999000000000101", "IT44Z9999999999000000000102"
PEOPLE = f"""participant,name,country,street,city,postcode,vat_number,tax_code,iban
    S,Sola,IT,Via Uno 1,Roma,00100,99000050585,,{ACCOUNT}
    G1,Prima,IT,Via Due 2,Roma,00100,99000010589,99000020588,
    G2,Seconda,IT,Via Tre 3,Roma,00100,99000010589,99000030587,"""
# S sells energy for 400 and 600 in two weeks, and does a service for 500 at 22%.
TRADES = """1,S,MI,OFF,2026-03-03,4,100
    2,S,MI,OFF,2026-03-10,6,100
    3,S,MI,BID,2026-03-11,10,-50
    4,G1,MI,OFF,2026-03-10,20,100
    5,G2,MI,OFF,2026-03-10,20,100"""


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("received")
    given = {"participants": PEOPLE, "as_of": "2026-03-31", "ledger": folder / "books.sqlite"}
    return Desk(folder).run(TRADES, "gme-2026", out=folder / "run", **given)


@pytest.fixture(scope="module")
def invoices(run):
    """By participant and document, as a program would write them that knows no id of ours."""
    texts = {}
    for each in run.documents:
        if each.kind == "invoice":
            entries = {"number": "7", "date": "2026-03-31", "layout": "fatturapa"}
            content = settle.convert(run.folder / each.file, rulebook="gme-2026", **entries)
            texts[each.participant, each.charge] = content.decode().replace(each.document, "Marzo")
    return texts


@pytest.fixture
def check(desk, run):
    def reconciled(*contents):
        for place, content in enumerate(contents):
            desk.write(f"in/{place}.xml", content)
        return settle.reconcile(run.folder, "in")

    return reconciled


def payment(amount, iban):
    details = f"<ImportoPagamento>{amount}</ImportoPagamento><IBAN>{iban}</IBAN>"
    body = f"<DatiPagamento><DettaglioPagamento>{details}</DettaglioPagamento></DatiPagamento>"
    return "</DatiBeniServizi>", f"</DatiBeniServizi>{body}"


def memo(invoice, amount, number="8", cites="7"):
    cited = f"<DatiFattureCollegate><IdDocumento>{cites}</IdDocumento></DatiFattureCollegate>"
    text = invoice.replace("TD24", "TD04").replace(">7</Numero>", f">{number}</Numero>")
    return text.replace("1000.00", amount).replace("</DatiGenerali>", f"{cited}</DatiGenerali>")


def signed(content):
    inside = {"content_type": "data", "content": content}
    data = {"version": "v1", "digest_algorithms": [], "signer_infos": []}
    whole = {"content_type": "signed_data", "content": data | {"encap_content_info": inside}}
    return cms.ContentInfo(whole).dump()


@pytest.mark.parametrize(
    ("change", "fields", "unjudged"),
    [
        (("", ""), [], ()),
        (payment("610.00", ACCOUNT), [], ()),
        (payment("500.00", OTHER), ["ImportoPagamento", "IBAN"], ()),
        ((">I</Esig", ">S</Esig"), ["EsigibilitaIVA"], ()),
        ((">EUR<", ">USD<"), ["Divisa"], ()),
        (("TD24", "TD02"), ["TipoDocumento"], ()),
        (("2026-03-31", "2027-03-31"), ["date"], ()),
        (
            (
                "</Numero>",
                "</Numero><DatiRitenuta><ImportoRitenuta>20</ImportoRitenuta></DatiRitenuta>",
            ),
            ["ImportoRitenuta"],
            (),
        ),
        (("RF01", "RF17"), [], ("RegimeFiscale RF17",)),
        (("</Numero>", "</Numero><Art73>SI</Art73>"), [], ("Art73",)),
    ],
)
def test_all_that_bears_on_payment_or_tax_must_agree(check, invoices, change, fields, unjudged):
    result = only(check(invoices["S", "negative_purchases"].replace(*change)))
    assert result.status == ("differs" if fields else "agrees")
    assert [each.field for each in result.discrepancies] == fields
    assert (result.unjudged, result.memo) == (unjudged, "")


@pytest.mark.parametrize(
    ("old", "new", "found"),
    [
        (r"IT(</IdPaese>\s*<IdCodice>06208)", r"DE\1", "CessionarioCommittente/IdPaese DE"),
        (r"(?s)(<CedentePrestatore>.*?)IT<", r"\1FR<", "CedentePrestatore/IdPaese FR"),
        ("N6.8", "N2.2", "00444"),
        ("<AliquotaIVA>0.00", "<AliquotaIVA>22.00", "00443"),
        ("<PrezzoTotale>1000.00", "<PrezzoTotale>1001.01", "00422"),
        (">7</Numero>", ">ABC</Numero>", "00425"),
        ("<Numero>7</Numero>", "", "Numero missing"),
    ],
)
def test_an_invoice_with_right_sums_can_still_be_wrong(check, invoices, old, new, found):
    result = only(check(re.sub(old, new, invoices["S", "sales"], count=1)))
    assert (result.status, result.memo) == ("differs", "")
    assert any(found in f"{d.field} {d.theirs} {d.ours}" for d in result.discrepancies)


@pytest.mark.parametrize(("name", "doubts"), [("Altra Spa", 1), ("S.O.L.A.", 0)])
def test_another_name_is_not_judged(check, invoices, name, doubts):
    result = only(check(invoices["S", "sales"].replace(">Sola<", f">{name}<")))
    assert [name in each for each in result.unjudged] == [True] * doubts


@pytest.mark.parametrize(
    ("part", "said", "unsaid", "field"),
    [
        ("document.vat", "<EsigibilitaIVA>S<", (">S</Esig", ">I</Esig"), "EsigibilitaIVA"),
        # 4% of 500 is withheld from 610.
        (
            "document.taxable * 4%",
            ">590.00<",
            ("(?s)<DatiPagamento>.*</DatiPagamento>", ""),
            "payable",
        ),
    ],
)
def test_an_invoice_must_say_what_is_paid_elsewhere(desk, part, said, unsaid, field):
    rules = (
        f"id: own\nextends: gme-2026\ninvoicing: {{paid_elsewhere: {{part: {{amount: {part}}}}}}}"
    )
    given = {"participants": PEOPLE, "as_of": "2026-03-31", "ledger": "books", "out": "run"}
    run = desk.run("3,S,MI,BID,2026-03-11,10,-50", desk.write("own.yaml", rules), **given)
    entries = {"number": "7", "date": "2026-03-31", "layout": "fatturapa", "rulebook": "gme-2026"}
    notice = run.folder / only(run.documents, kind="invoice").file
    text = settle.convert(notice, **entries).decode()
    assert said in text
    desk.write("in/right.xml", text)
    desk.write("in/wrong.xml", re.sub(*unsaid, text))
    right, wrong = settle.reconcile(run.folder, "in")
    assert (right.status, right.unjudged) == ("agrees", ())
    assert (only(wrong.discrepancies).field, wrong.memo) == (field, "")


def test_an_untaxed_sum_must_give_its_ground(check, invoices):
    result = only(check(invoices["S", "sales"].replace("<Natura>N6.8</Natura>", "")))
    summary, line = result.discrepancies
    assert (summary.theirs, summary.ours) == ("missing", "N6.8")
    assert "00400" in line.theirs


@pytest.mark.parametrize(("amount", "owed"), [("-1000.00", 2000), ("600.00", 400)])
def test_a_wrong_amount_is_held_against_the_months_own_kind(check, invoices, amount, owed):
    result = only(check(invoices["S", "sales"].replace("1000.00", amount)))
    assert re.fullmatch("2026-03_sales_invoice.*", result.document)
    assert (result.memo, result.taxable, result.vat) == ("debit_memo", owed, 0)


def test_members_of_a_vat_group_are_told_apart_by_their_own_codes(check, invoices):
    first, second = invoices["G1", "sales"], invoices["G2", "sales"]
    results = check(second, first, re.sub("<CodiceFiscale>.*", "", first))
    assert [(each.participant, each.status) for each in results[:2]] == [
        ("G2", "agrees"),
        ("G1", "agrees"),
    ]
    assert only(results[2].discrepancies).field == "issuer.tax_code"


@pytest.mark.parametrize(("credited", "owed"), [("100.00", 0), ("30.00", -70), ("150.00", 50)])
def test_a_sellers_credit_note_counts_with_its_invoice(check, invoices, credited, owed):
    right = invoices["S", "sales"]
    note = memo(right, credited)
    results = check(right.replace("1000.00", "1100.00"), note, signed(note.encode()))
    assert [each.counted_with for each in results] == [("8",), ("7",), ("7",)]
    assert results[0].status == ("differs" if owed else "agrees")
    assert sum(each.taxable for each in results.total.memos) == D(owed)


def test_a_second_invoice_can_be_taken_back_and_a_stray_memo_cannot_count(check, invoices):
    right = invoices["S", "sales"]
    again = right.replace(">7</Numero>", ">9</Numero>")
    results = check(right, again, memo(right, "1000.00", "10", "9"), memo(right, "5.00", "11", "3"))
    assert [each.status for each in results] == ["agrees", "agrees", "agrees", "unmatched"]
    assert results.total.memos == ()


def test_each_invoice_of_a_lot_has_its_verdict(check, invoices):
    body = re.search("(?s)<FatturaElettronicaBody>.*Body>", invoices["S", "negative_purchases"])[0]
    lot = invoices["S", "sales"].replace(
        "</p:", body.replace(">7</Numero>", ">8</Numero>") + "</p:"
    )
    results = check(lot)
    assert [(each.number, each.status) for each in results] == [("7", "agrees"), ("8", "agrees")]
    assert b"Of 2 invoices, 2 agree" in settle.render(results, "table")


def test_signed_files_are_read_and_a_bad_one_stops_nothing(desk, cli, run, check, invoices):
    envelope = signed(invoices["S", "sales"].encode())
    forms = [envelope, base64.encodebytes(envelope), signed(envelope)]
    desk.write("in/more/scan.pdf", b"%PDF-1.4")
    results = check(*forms, envelope[:-40], "<a>", "")
    assert [each.status for each in results] == ["agrees"] * 3 + ["unreadable"] * 4
    assert all("not verified" in only(each.unjudged) for each in results[:3])
    done = cli("reconcile", run.folder, "in")
    assert (done.status, "scan.pdf was not read" in done.out) == (1, True)
    assert "damaged" in str(refused(settle.reconcile, run.folder, "in/3.xml"))
    assert "4 non sono stati letti" in settle.render(results, "table", language="it").decode()
