"""FatturaPA. `rejections` is a second reading of SdI's checks, made on the files themselves."""

import re
from collections import defaultdict

import pytest
from lxml import etree

import settle
from support import ROOT, D, day, files_in, only, read_csv, refused, shared, where

PEOPLE = """participant,name,country,dealer,purchase_vat,vat_number,street,city,province,postcode,sdi_code,pec,intent_protocol,intent_date
    DEALER,Dealer,IT,yes,standard,IT 99000010589,Via Uno 1,Roma,RM,00100,ABC1234,,,
    FACTORY,Łódź “Città” € & <Figli> {long},IT,,standard,99000020588,Via Due 2,Forlì,,47121,,f@pec.example,,
    EXPORTER,Exporter,IT,,exporter,99000030587,Via Tre 3,Lucca,LU,55100,,,26010509000099999-000001,2026-01-05
    GERMAN,German,DE,,standard,DE990000060,Weg 4,Hamburg,HH,20457,ABC1234,,,
    SWISS,Swiss,CH,,standard,CHE-990.000.088 MWST,Weg 5,Chur,GR,7000,,,,""".format(long="x" * 90)  # noqa: E501
MARCH = """1,DEALER,MI,BID,2026-03-02,10,100
    2,DEALER,PCE,BID,2026-03-10,1,50
    3,FACTORY,MI,BID,2026-03-03,10,100.05
    4,FACTORY,MI,BID,2026-03-04,1,0.07
    5,EXPORTER,MI,BID,2026-03-03,1,77.47
    6,GERMAN,MI,BID,2026-03-03,1,77.48
    7,SWISS,MI,BID,2026-03-03,1,500
    8,DEALER,MI,OFF,2026-03-03,24,100
    9,FACTORY,MTE,BID,2026-03-05,100,90
    10,FACTORY,MTE,BID,2026-03-05,50,90
    11,FACTORY,MTE,BID,2026-03-06,1,80
    12,FACTORY,MTE,BID,2026-03-06,1,81
    13,FACTORY,MI,BID,2026-03-08,10,-5"""
ONE = "1,FACTORY,MI,BID,2026-03-03,10,100"
TYPES = {"invoice": "TD01", "credit_memo": "TD04", "debit_memo": "TD05"}


def run(desk, trades, as_of="2026-05-11", rulebook="gme-2026", **options):
    options = {"participants": PEOPLE, "ledger": "books.sqlite", "as_of": as_of} | options
    return desk.run(trades, rulebook, **options)


def sendable(result):
    """The files to send, by invoice number."""
    roots = {p: etree.parse(p).getroot() for p in result.folder.glob("fatturapa/*.xml")}
    return {root.findtext(".//Numero"): (path, root) for path, root in roots.items()}


def file_for(result, **fields):
    return sendable(result)[only(result.documents, **fields).number][1]


def rejections(root):
    found, bases = [], defaultdict(D)
    lines, summaries = root.findall(".//DettaglioLinee"), root.findall(".//DatiRiepilogo")
    for each in [*lines, *summaries]:
        found += ["natura"] * (
            bool(D(each.findtext("AliquotaIVA"))) == bool(each.findtext("Natura"))
        )
    for line in lines:
        units, price, amount = (
            D(line.findtext(n, "1")) for n in ("Quantita", "PrezzoUnitario", "PrezzoTotale")
        )
        found += ["00423"] * (abs(units * price - amount) > D("0.01"))
        bases[line.findtext("AliquotaIVA"), line.findtext("Natura")] += amount
    for each in summaries:
        rate, base, vat = (
            D(each.findtext(n)) for n in ("AliquotaIVA", "ImponibileImporto", "Imposta")
        )
        found += ["00421"] * (abs(base * rate / 100 - vat) > D("0.01"))
        found += ["00422"] * (bases.pop((str(rate), each.findtext("Natura")), None) != base)
    cited = root.findtext(".//DatiFattureCollegate/Data", "")
    found += ["00418"] * (root.findtext(".//DatiGeneraliDocumento/Data") < cited)
    found += ["00425"] * (not re.search(r"\d", root.findtext(".//Numero")))
    return found + ["00443"] * bool(bases)


def assert_valid(*roots):
    schema = etree.XMLSchema(file=str(shared("einvoice/FatturaPA_v1.2.3.xsd")))
    for root in roots:
        schema.assertValid(root)


def held(result):
    return [each.message for each in where(result.warnings, code="not-issued")]


def test_a_month_and_its_correction_equal_documents_csv(desk):
    first = run(desk, MARCH, out="first")
    corrected = MARCH.replace("10,100.05", "8,100.05").replace("03-02,10,100", "03-02,10,101")
    second = run(desk, corrected, as_of="2026-06-30", out="second")
    assert held(first) == held(second) == []
    names = {}
    for result in (first, second):
        rows = [r for r in read_csv(result.folder / "documents.csv") if r["number"]]
        files = sendable(result)
        assert files.keys() == {row["number"] for row in rows if row["status"] == "issued"}
        for row in (row for row in rows if row["status"] == "issued"):
            path, root = files[row["number"]]
            sign = -1 if row["kind"] == "credit_memo" else 1
            assert re.fullmatch(r"IT06208031002_[0-9A-Z]{5}\.xml", path.name)
            assert names.setdefault(path.name, path.read_bytes()) == path.read_bytes()
            assert rejections(root) == []
            assert root.findtext(".//TipoDocumento") == (
                "TD24" if row["document"].endswith("_deferred") else TYPES[row["kind"]]
            )
            assert root.findtext(".//Data") == row["date"]
            assert [
                sign * sum(map(D, root.xpath(f"//{name}/text()")))
                for name in ("ImponibileImporto", "Imposta", "ImportoTotaleDocumento")
            ] == [D(row[name]) for name in ("taxable", "vat", "total")]
    # Seven invoices, and two memos. 22% of 800.47 is 176.10, where 220.13 was stated on 1,000.57.
    assert len(names) == 9
    credit = file_for(second, kind="credit_memo")
    invoice = only(first.documents, participant="FACTORY", charge="purchases", kind="invoice")
    assert credit.xpath("//DatiRiepilogo/*/text()") == ["22.00", "200.10", "44.03", "I"]
    assert credit.xpath("//DatiFattureCollegate/*/text()") == [invoice.number, "2026-03-31"]
    assert file_for(second, kind="debit_memo").findtext(".//ImportoTotaleDocumento") == "10.00"
    statuses = {r.status for r in settle.reconcile(second.folder, second.folder / "fatturapa")}
    assert statuses == {"agrees"}
    assert_valid(*map(etree.fromstring, names.values()))


def test_what_each_kind_of_buyer_gets(desk):
    result = run(desk, MARCH, out="run")

    def shown(participant, path, charge="purchases"):
        root = file_for(result, participant=participant, charge=charge, kind="invoice")
        return " | ".join(root.xpath(f"({path})/text()"))

    address = "//CodiceDestinatario | //PECDestinatario | //CessionarioCommittente//*[not(*)]"
    assert shown("DEALER", address) == (
        "ABC1234 | IT | 99000010589 | Dealer | Via Uno 1 | 00100 | Roma | RM | IT"
    )
    assert shown("GERMAN", address) == (
        "XXXXXXX | DE | 990000060 | German | Weg 4 | 00000 | Hamburg | DE"
    )
    name = 'Lódz "Città" EUR & <Figli> '.ljust(80, "x")
    assert shown("FACTORY", address) == (
        f"0000000 | f@pec.example | IT | 99000020588 | {name} | Via Due 2 | 47121 | Forlì | IT"
    )
    tax = (
        "//ImportoBollo | //AltriDatiGestionali/* | //DatiRiepilogo/Natura | //RiferimentoNormativo"
    )
    assert [shown(each, tax) for each in ("DEALER", "EXPORTER", "GERMAN", "SWISS")] == [
        "N6.8 | inversione contabile, art. 17 c. 6 lett. d-quater DPR 633/72",
        # 77.47 is not above the threshold of the stamp duty, and 77.48 is.
        "INTENTO | 26010509000099999-000001 | 2026-01-05 | N3.5"
        " | non imponibile, art. 8 c. 1 lett. c DPR 633/72",
        "2.00 | INVCONT | N2.1 | non soggetta, inversione contabile, art. 7-bis DPR 633/72",
        "2.00 | N2.1 | non soggetta, art. 7-bis DPR 633/72",
    ]
    # One day has a single price, and so a quantity. The other has two.
    figures = "//Quantita | //PrezzoUnitario | //PrezzoTotale"
    assert shown("FACTORY", figures, "forward_purchases") == (
        "150.00 | 90.00 | 13500.00 | 161.00 | 161.00"
    )


def test_the_citations_of_2027_and_names_across_years_and_books(desk):
    trades = "\n".join(
        f"{who}{when},{who},MI,BID,{when},1,100"
        for who in ("EXPORTER", "GERMAN")
        for when in ("2026-12-27", "2026-12-28")
    )
    # A declaration that is made in December covers both years.
    given = {"as_of": "2027-01-29", "participants": PEOPLE.replace("2026-01-05", "2026-12-01")}
    result = run(desk, trades, out="run", **given)
    files = sendable(result)
    assert [files[n][1].findtext(".//RiferimentoNormativo") for n in sorted(files)] == [
        "non imponibile, art. 8 c. 1 lett. c DPR 633/72",
        "non soggetta, inversione contabile, art. 7-bis DPR 633/72",
        "non imponibile, art. 45 D.Lgs. 10/2026",
        "non soggetta, inversione contabile, art. 15 D.Lgs. 10/2026",
    ]
    book = desk.revision("book: second", "gme-2026")
    files |= sendable(run(desk, trades, rulebook=book, out="other", **given))
    serials = [int(files[n][0].stem[-5:], 36) for n in sorted(files)]
    assert serials == [year * 10**6 + n for year in (16, 17) for n in (1, 2, 3, 4)]


def test_a_missing_detail_holds_back_only_its_own_invoices_until_it_is_given(desk):
    lacking = PEOPLE.replace("Via Uno 1", "").replace("Via Tre 3", "").replace("DE990000060", "")
    first = run(desk, MARCH, participants=lacking.replace("47121", "4712"), out="first")
    assert [re.sub(r" \(.*", "", message) for message in sorted(held(first))] == [
        "1 document of GERMAN cannot be issued: "
        "the buyer has neither a vat_number nor a tax_code, for check 00417",
        "2 documents of DEALER and EXPORTER cannot be issued: street is missing",
        "3 documents of FACTORY cannot be issued: postcode is not five digits",
    ]
    assert list(sendable(first)) == ["2026-000001"]
    assert only(first.documents, number="2026-000001").participant == "SWISS"
    second = run(desk, MARCH, out="second")
    assert held(second) == []
    assert sorted(sendable(second)) == [f"2026-{n:06}" for n in range(1, 8)]
    assert [(p.participant, p.net) for p in first.positions] == [
        (p.participant, p.net) for p in second.positions
    ]


@pytest.mark.parametrize(
    ("revision", "cause"),
    [
        ("vat_codes: {V1: {rate: 0%}}", "00400"),
        ("vat_codes: {V1: {fields: {natura: N1}}}", "00401"),
        ("rounding: {vat: {decimals: 0}}", "00421"),
        ("operator: {street: removed}", "the operator's street is missing"),
    ],
)
def test_a_rule_that_sdi_would_reject_issues_nothing(desk, revision, cause):
    rulebook = desk.revision(revision, "gme-2026")
    result = run(desk, f"{ONE}.05", rulebook=rulebook, out="run")
    assert cause in only(held(result))
    assert only(result.documents, kind="invoice").status == "draft"
    assert not (result.folder / "fatturapa").exists()


@pytest.mark.parametrize("options", [{"ledger": None}, {"dry_run": True}, {"as_of": "2026-03-30"}])
def test_a_draft_cannot_be_taken_for_a_file_to_send(desk, options):
    ((name, content),) = files_in(run(desk, ONE, out="run", **options).folder / "fatturapa").items()
    root = etree.fromstring(content)
    assert name.startswith("drafts/DRAFT_")
    assert (rejections(root), root.findtext(".//Causale")[:5]) == (["00425"], "BOZZA")
    assert_valid(root)


def test_a_seller_converts_its_notification_and_the_operator_reconciles_it(desk, cli):
    result = run(desk, MARCH, out="run")
    notice = only(result.documents, charge="negative_purchases", kind="invoice")
    arguments = ["--layout", "fatturapa", "--number", "2026/114", "--date", "2026-03-31"]
    done = cli("convert", result.folder / notice.file, *arguments, "--out", "sent")
    assert done.status == 0
    (path,) = (desk.folder / "sent").iterdir()
    assert (path.name[:14], int(path.stem[14:], 36)) == ("IT99000020588_", 16_000_114)
    root = etree.parse(path).getroot()
    assert root.xpath("//IdCodice/text()") == ["99000020588", "99000020588", "06208031002"]
    assert root.xpath("//DatiGeneraliDocumento/*/text()")[:5] == [
        *("TD24", "EUR", "2026-03-31", "2026/114", "61.00")
    ]
    assert rejections(root) == []

    # The seller's own program knows nothing of our id, and states 60 where 50 is owed.
    theirs = path.read_text("utf-8").replace(notice.document, "Marzo")
    desk.write("theirs/same.xml", theirs)
    desk.write("theirs/more.xml", theirs.replace("50.00", "60.00").replace("11.00", "13.20"))
    desk.write("theirs/stranger.xml", theirs.replace("99000020588", "99000040586"))
    april = theirs.replace("50.00", "60.00").replace("2026-03-31", "2026-04-30")
    assert (
        only(settle.reconcile(result.folder, desk.write("april.xml", april))).status == "unmatched"
    )
    found = settle.reconcile(result.folder, ["sent", "theirs"])
    assert [(each.status, each.document) for each in found] == [
        *(("agrees", notice.document), ("differs", notice.document)),
        *(("agrees", notice.document), ("unmatched", "")),
    ]
    total, memo = found.total, only(found.total.memos)
    assert (total.files, total.agree, total.differ, total.unmatched) == (4, 2, 1, 1)
    assert (memo.owed_by, memo.memo, memo.count) == ("participant", "credit_memo", 1)
    assert (memo.taxable, memo.vat) == (-10, D("-2.20"))
    assert_valid(root)


def test_a_sellers_memo_and_what_convert_refuses(desk):
    sales = "1,DEALER,MI,OFF,2026-03-03,24,100\n2,GERMAN,MI,OFF,2026-03-03,1,100"
    first = run(desk, sales, out="first")
    second = run(desk, sales.replace("24,", "20,"), as_of="2026-06-30", out="second")
    memo = second.folder / only(second.documents, kind="credit_memo").file

    def convert(path, **given):
        entries = {"number": "7/B", "date": day("2026-07-01"), "layout": "fatturapa"}
        return settle.convert(path, rulebook=ROOT / "rulebooks/gme-2026.yaml", **entries | given)

    cited = {"corrects": ("3/A", day("2026-03-31"))}
    invoice = convert(memo, **cited, note="Grazie", details={"tax_regime": "RF18"})
    root = etree.fromstring(invoice)
    paths = "//RegimeFiscale | //TipoDocumento | //DatiFattureCollegate/* | //DatiRiepilogo/*"
    assert root.xpath(f"({paths})/text()")[:8] == [
        *("RF18", "TD04", "3/A", "2026-03-31", "0.00", "N6.8", "400.00", "0.00")
    ]
    assert "Grazie" in root.xpath("//Causale/text()")
    assert convert(memo, **cited, number="7/C").name != invoice.name
    foreign = first.folder / only(first.documents, participant="GERMAN", kind="invoice").file
    altered = desk.write("altered.xml", memo.read_bytes().replace(b"-400", b"-500", 1))
    for path, given, cause in [
        (memo, {}, "--corrects"),
        (memo, cited | {"date": day("2026-03-30")}, "00418"),
        (memo, cited | {"number": "BIS"}, "00425"),
        (memo, cited | {"details": {"postcode": "1"}}, "--detail postcode="),
        (memo, cited | {"layout": "fatturaPA"}, "Did you mean fatturapa?"),
        (altered, cited, "not the sums"),
        (foreign, {}, "Italian VAT number"),
        (desk.write(invoice.name, invoice), {}, "not a notification"),
    ]:
        assert cause in str(refused(convert, path, **given))
    assert_valid(root)


def test_a_sellers_invoice_at_the_turn_of_2027_and_what_reconcile_finds(desk):
    sales = "1,DEALER,MI,OFF,2026-12-22,24,100"
    first = run(desk, sales, as_of="2026-12-31", out="first")
    second = run(desk, sales.replace("24,", "20,"), as_of="2027-01-04", out="second")
    monthly, weekly = (
        first.folder / only(first.documents, charge="sales", kind=kind).file
        for kind in ("invoice", "notification")
    )
    memo = second.folder / only(second.documents, kind="credit_memo").file

    def convert(path, number="1", date="2027-01-05", **given):
        return settle.convert(path, number=number, date=day(date), layout="fatturapa", **given)

    # It was paid on 29 December, so both cite the old law, whenever they are dated.
    invoice = convert(monthly)
    for each in (invoice, convert(memo, "2", corrects=("1", day("2027-01-05")))):
        assert etree.fromstring(each).findtext(".//RiferimentoNormativo").endswith("DPR 633/72")
    assert "_deferred" in str(refused(convert, weekly))
    assert "before its period" in str(refused(convert, monthly, date="2026-01-05"))

    other = desk.write("other.xml", invoice.replace(b"N6.8", b"N2.2"))
    found = only(settle.reconcile(first.folder, other))
    wrong = only(found.discrepancies)
    assert (found.memo, wrong.field, wrong.theirs, wrong.ours) == ("", "natura", "N2.2", "N6.8")

    files = [desk.write(f"{n}.xml", convert(monthly, number)) for n, number in enumerate("1134")]
    found = settle.reconcile(first.folder, files)
    assert [each.status for each in found] == ["agrees", "agrees", "differs", "differs"]
    owed = only(found.total.memos)
    assert (owed.memo, owed.count, owed.taxable) == ("credit_memo", 2, -4800)


@pytest.mark.parametrize("as_of", ["2026-03-09", None])
def test_a_seller_cannot_invoice_a_month_that_is_not_over(desk, as_of):
    sale = "1,DEALER,MI,OFF,2026-03-03,24,100"
    result, again = (run(desk, sale, as_of=as_of, out=out) for out in ("run", "again"))
    assert files_in(result.folder / "xml") == files_in(again.folder / "xml")
    month, week = (
        result.folder / only(result.documents, charge="sales", kind=kind).file
        for kind in ("invoice", "notification")
    )
    assert (b"BOZZA" in month.read_bytes(), b"BOZZA" in week.read_bytes()) == (True, False)
    for layout in (None, "fatturapa"):
        error = refused(settle.convert, month, number=12, date="2026-03-31", layout=layout)
        assert "is a draft" in str(error)


def test_held_invoices_keep_their_lines_for_a_run_with_no_trades(desk):
    whole = run(desk, MARCH, ledger="whole.sqlite", out="whole")
    run(desk, MARCH, participants=PEOPLE.replace("Via Due 2", ""))
    later = settle.run(
        "gme-2026",
        trades=[],
        participants=desk.table("mended.csv", PEOPLE),
        ledger="books.sqlite",
        as_of=day("2026-06-30"),
        out="later",
    )
    for charge in ("purchases", "forward_purchases", "fees"):
        bodies = [
            file_for(result, participant="FACTORY", charge=charge, kind="invoice").find(
                ".//DatiBeniServizi"
            )
            for result in (whole, later)
        ]
        assert etree.tostring(bodies[0]) == etree.tostring(bodies[1])


def test_an_invoice_that_lacked_a_detail_stays_in_its_own_cycle(desk):
    run(desk, MARCH, participants=PEOPLE.replace("Via Due 2", ""), as_of="2026-05-12", out="first")
    later = run(desk, MARCH, as_of="2026-05-29", out="later")
    # March's monthly invoices are in the last cycle that is debited in May.
    assert max(str(each.date) for each in later.payments if each.participant == "FACTORY") == (
        "2026-05-26"
    )


def test_interest_penalties_and_an_invoice_on_account(desk):
    trades = f"{ONE}000\n2,DEALER,MI,OFF,2026-03-03,10,100000\n3,FACTORY,MPEG,BID,2026-03-05,100,90"
    events = """2026-03-19,,guarantee_requested,FACTORY,2026-03-02,,
        2026-03-25,,guarantee_collected,FACTORY,2026-03-02,1220000,
        2026-04-20,,guarantee_collected,FACTORY,2026-03,1000.01,"""
    result = run(desk, trades, events=events, out="run")
    assert held(result) == []
    # 1,220,000 for 15 days at 1.6%, with the stamp duty of a sum outside VAT.
    interest = file_for(result, charge="default_interest")
    assert interest.xpath("//ImportoBollo/text() | //DatiRiepilogo/*/text()") == [
        *("2.00", "0.00", "N1", "802.19", "0.00", "esclusa, art. 15 DPR 633/72")
    ]
    files = sendable(result)
    forward = where(result.documents, charge="forward_purchases", kind="invoice")
    totals = [files[each.number][1].findtext(".//ImportoTotaleDocumento") for each in forward]
    assert totals == ["1000.01", "9979.99"]
    assert [rejections(root) for _, root in files.values()] == [[]] * 5
    assert_valid(*(root for _, root in files.values()))
