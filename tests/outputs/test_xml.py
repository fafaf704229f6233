import pytest
from lxml import etree

from support import ROOT, SHIPPED, TRADES, D, only, where

PARTY = "TAX_REFERENCE OP_NAME SDC_CODE STREET CITY PROVINCE ZIPCODE COUNTRY".split()
HEADER = [
    *"ABP_ID ACCOUNT_NUMBER DOCUMENT_DATE DOCUMENT_TYPE TRX_TYPE PERIOD".split(),
    *(f"{name}_FROM" for name in [*PARTY, "LEGAL_NOTES", "PHONE", "FAX", "EMAIL"]),
    *"DOCUMENT_OBJECT TAX_INFO PAYMENT_INFO INVOICE_NOTE1 INVOICE_NOTE_1".split(),
    *(f"{name}_TO" for name in PARTY),
    *(f"{name}_TO_2" for name in PARTY[3:]),
    *"AMOUNT TAX_AMOUNT TOTAL_AMOUNT QUANTITY INVOICE_NUMBER INVOICE_DATE INVOICE_DUE_DATE".split(),
]
GMEINFO = """
    participant,name,country,vat_number,street,city,province,postcode,account_number,customer_code
    IDGMEINFO,GMEINFO,IT,99999999999,Via GMEINFO,Città GMEIFO,RM,CAP,0140605,99"""
WORKED = """3,IDGMEINFO,MGP,{0},2004-04-15,20,5,3,CONS,UC_GMEINFO_3,30910002216310
    1,IDGMEINFO,MGP,{0},2004-04-03,50,10,10,CONS,UC_GMEINFO_1,30910002216308
    2,IDGMEINFO,MI,{0},2004-04-09,100,10,2,PROD,UP_GMEINFO_2,30910002216309"""
DETAILED = f"{TRADES},flow_hour,unit_type,unit_code,supply_code"


def tree(run, **fields):
    return etree.parse(run.folder / only(run.documents, **fields).file)


def texts(root, path):
    return [[child.text or "" for child in element] for element in root.findall(path)]


def number(text):
    return D(text.replace(",", "."))


def test_the_invoice_of_paragraph_10_1_field_for_field(desk):
    run = desk.run(
        WORKED.format("BID"), "tr08-vat20", header=DETAILED, participants=GMEINFO, out="run"
    )
    root = tree(run, kind="invoice").getroot()
    assert [
        child.tag for child in root
    ] == "DOCUMENT DOCUMENT_ID HeaderFattura Summary1 Summary2 Summary2 ElencoLinee".split()
    assert root.findtext("DOCUMENT") == "F"
    header = {child.tag: child.text or "" for child in root.find("HeaderFattura")}
    assert list(header) == HEADER
    expected = {
        "ACCOUNT_NUMBER": "0140605",
        "DOCUMENT_TYPE": "ME",
        "TRX_TYPE": "BID",
        "PERIOD": "042004",
        "TAX_REFERENCE_FROM": "06208031002",
        "OP_NAME_FROM": "Gestore del Mercato Elettrico S.P.A.",
        "SDC_CODE_FROM": "IDGME",
        "CITY_FROM": "Roma",
        "ZIPCODE_FROM": "00197",
        "COUNTRY_FROM": "ITA",
        "PHONE_FROM": "06/80124067",
        "TAX_INFO": "vendita imponibile 20%",
        "INVOICE_NOTE_1": "99",
        "TAX_REFERENCE_TO": "99999999999",
        "OP_NAME_TO": "GMEINFO",
        "SDC_CODE_TO": "IDGMEINFO",
        "STREET_TO": "Via GMEINFO",
        "CITY_TO": "Città GMEIFO",
        "ZIPCODE_TO": "CAP",
        "COUNTRY_TO": "ITA",
        "AMOUNT": "1600",
        "TAX_AMOUNT": "320",
        "TOTAL_AMOUNT": "1920",
        "QUANTITY": "170",
        # The 6th working day of June 2004, with 2 June skipped.
        "INVOICE_NUMBER": "DRAFT-000001",
        "INVOICE_DATE": "20040609",
    }
    assert {name: header[name] for name in expected} == expected
    assert texts(root, "Summary1") == [["1600", "V1", "320", "1920", "20,00", "170"]]
    assert texts(root, "Summary2") == [["V1", "MGP", "600", "70"], ["V1", "MI", "1000", "100"]]
    assert [" ".join(line) for line in texts(root, "ElencoLinee/Linea")] == [
        "CONS UC_GMEINFO_1 MGP 30910002216308 20,00 20040403 10 MWH 50 10 500",
        "PROD UP_GMEINFO_2 MI 30910002216309 20,00 20040409 2 MWH 100 10 1000",
        "CONS UC_GMEINFO_3 MGP 30910002216310 20,00 20040415 3 MWH 20 5 100",
    ]


def test_the_notification_of_paragraph_11_1(desk):
    run = desk.run(WORKED.format("OFF"), header=DETAILED, participants=GMEINFO, out="run")
    root = tree(run).getroot()
    names = (
        "TRX_TYPE OP_NAME_FROM SDC_CODE_TO TAX_INFO TOTAL_AMOUNT INVOICE_NUMBER INVOICE_DATE"
    ).split()
    assert root.findtext("DOCUMENT") == "C"
    assert [root.findtext(f"HeaderFattura/{name}") for name in names] == [
        *("OFF", "GMEINFO", "IDGME", "operazione imponibile 10%", "1760", "", "")
    ]


def test_forward_lines_show_their_matching_date(desk):
    trades = "1,A,MTE,BID,2012-03-05,1,1,2012-02-20\n2,A,MGP,BID,2012-03-06,1,1,2012-03-05"
    run = desk.run(trades, header=f"{TRADES},trade_date", out="run")
    assert tree(run, charge="purchases", kind="invoice").xpath("//FLOW_DATE/text()") == [
        "20120220",
        "20120306",
    ]


def test_certificates_have_their_own_layout_and_keep_every_character(desk):
    people = "participant,name,country\nW,Łódź & Città €,IT"
    run = desk.run(
        "1,W,MCV,BID,2012-03-14,11,1,Żółć",
        "tr04-vat20",
        header=f"{TRADES},unit_code",
        participants=people,
        out="run",
    )
    content = (run.folder / only(run.documents, charge="purchases").file).read_bytes()
    assert content.startswith(
        b'<?xml version="1.0" encoding="ISO-8859-1"?>\n'
        b'<?xml-stylesheet type="text/xsl" href="FatturaNew.xslt"?>'
    )
    assert b"Citt\xe0" in content
    root = etree.fromstring(content)
    assert [child.tag for child in root.find("HeaderFattura")] == HEADER
    assert (root.findtext(".//OP_NAME_TO"), root.findtext(".//DOCUMENT_DATE")) == (
        "Łódź & Città €",
        "20120314",
    )
    assert texts(root, "Summary1") == [["11", "V1", "20,00", "2,2", "13,2", "11"]]
    assert (
        texts(root, "ElencoLinee/Linea")[0][1:]
        == "Żółć MCV 1 20,00 20120314 none none 11,000 1 11".split()
    )


@pytest.mark.parametrize("rulebook", SHIPPED)
def test_every_document_is_valid_and_adds_up(sample_run, rulebook):
    run = sample_run(rulebook)
    (layout,) = run.folder.glob("xml/tr*.xsd")
    schema = etree.XMLSchema(file=str(layout))
    for document in run.documents:
        root = etree.parse(run.folder / document.file)
        schema.assertValid(root)
        for path in (
            "//LINE_AMOUNT",
            "//Summary1/AMOUNT",
            "//Summary2/AMOUNT",
            "//HeaderFattura/AMOUNT",
        ):
            assert sum(map(number, root.xpath(f"{path}/text()"))) == document.taxable


def test_the_schemas_tell_the_two_layouts_apart(sample_run):
    run = sample_run("tr04-rev4")
    schema = etree.XMLSchema(file=str(ROOT / "xml_templates/tr08.xsd"))
    assert not schema.validate(etree.parse(run.folder / run.documents[0].file))


def test_the_stylesheet_shows_a_readable_invoice(desk):
    run = desk.run("1,IT,MGP,BID,2012-03-05,1000,1234.5", out="run")
    page = etree.XSLT(etree.parse(run.folder / "xml/FatturaNew.xslt"))(tree(run, kind="invoice"))
    words = " ".join(page.xpath("//body//text()"))
    for expected in (
        "Invoice DRAFT-000001",
        "Italiana",
        "09/05/2012",
        "1.234.500,00",
        "1.493.745,00",
    ):
        assert expected in words


def test_another_stylesheet_changes_only_the_line_that_cites_it(desk):
    revised = desk.revision("templates: {fattura: {stylesheet: fattura.css}}")
    trade = "1,IT,MGP,BID,2012-03-05,1,1"
    runs = [desk.run(trade, out="as-shipped"), desk.run(trade, revised, out="revised")]
    before, after = ((run.folder / run.documents[0].file).read_bytes() for run in runs)
    assert (
        after == before.replace(b'xsl" href="FatturaNew.xslt', b'css" href="fattura.css') != before
    )
    assert (runs[1].folder / "xml/fattura.css").is_file()


def test_a_split_changes_neither_vat_nor_totals_nor_lines(desk):
    trades = "\n".join(f"{n},IT,MGP,BID,2012-03-05,1,0.07" for n in range(7))
    run = desk.run(trades, parameters={"lines_per_document": "3"}, out="run")
    parts = where(run.documents, kind="invoice")
    # 21% of 0.21, 0.42 and 0.49 is 0.0441, 0.0882 and 0.1029. Part by part, a cent would be lost.
    assert [(part.taxable, part.vat) for part in parts] == [
        (D("0.21"), D("0.04")),
        (D("0.21"), D("0.05")),
        (D("0.07"), D("0.01")),
    ]
    listed = [etree.parse(run.folder / part.file).xpath("//SUPPLY_CODE/text()") for part in parts]
    assert listed == [["0", "1", "2"], ["3", "4", "5"], ["6"]]
    assert only(run.positions).net == D("-0.59")
