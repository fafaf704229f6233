"""What a bank's files say, before anything is matched."""

from datetime import time

import pytest
from lxml import etree

from settle.bank.reading import read_report
from settle.inputs.unpack import Member
from settle.rulebook.load import load
from support import D, day, only, refused, shared

A, B, FILE = "S20260309AAAAAAAAAAAA", "S20260309BBBBBBBBBBBB", "DD-20260310-0A1B2C3D"
RETURNED = "<RtrInf><Rsn><Cd>AM04</Cd></Rsn></RtrInf>"
ROOTS = {
    "052": ("BkToCstmrAcctRpt", "Rpt"),
    "053": ("BkToCstmrStmt", "Stmt"),
    "054": ("BkToCstmrDbtCdtNtfctn", "Ntfctn"),
}


def nested(path, content):
    for tag in reversed(path.split("/")):
        content = f"<{tag}{' Ccy=' + repr('EUR') if tag == 'Amt' else ''}>{content}</{tag}>"
    return content


def signed(amount):
    return nested("Amt", abs(amount)) + nested("CdtDbtInd", "DBIT" if amount < 0 else "CRDT")


def camt(*content, kind="053"):
    account = nested("Id", "ST-0042") + nested("Acct/Id/IBAN", "DE89 3704 0044 0532 0130 00")
    body = nested("/".join(ROOTS[kind]), account + "".join(content))
    return f'<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.{kind}.001.08">{body}</Document>'


def entry(amount, *details, more="", status="BOOK", booked="<Dt>2026-03-10</Dt>"):
    head = signed(amount) + nested("Sts/Cd", status) + nested("BookgDt", booked)
    return nested("Ntry", head + more + nested("NtryDtls", "".join(details)))


def part(reference, *more):
    return nested("TxDtls", nested("Refs/EndToEndId", reference) + "".join(more))


def balance(kind, amount):
    kind = nested("Tp/CdOrPrtry/Cd", kind)
    return nested("Bal", kind + signed(amount) + nested("Dt/Dt", "2026-03-10"))


def instructed(amount):
    return nested("AmtDtls/InstdAmt/Amt", amount)


def fee(amount, included=None):
    said = "" if included is None else nested("ChrgInclInd", included)
    return nested("Chrgs/Rcrd", nested("Amt", amount) + said)


def coded(family):
    return nested("BkTxCd/Domn/Fmly/SubFmlyCd", family)


def batch(count=2):
    return nested("Btch", nested("PmtInfId", FILE) + nested("NbOfTxs", count))


@pytest.fixture(scope="module")
def rules():
    return load("tr08-d7").rules


@pytest.fixture
def read(desk, rules):
    return lambda text: read_report(Member(desk.write("b.xml", text), "b.xml", "xml", False), rules)


@pytest.fixture
def booking(read):
    return lambda text: only(only(read(camt(text)).statements).bookings)


@pytest.mark.parametrize(
    ("text", "payments", "charges", "is_return"),
    [
        (entry(100, part(A)), [100], 0, False),
        (entry(-100, part(A)), [-100], 0, False),
        (entry(-100, part(A), more="<RvslInd>true</RvslInd>"), [-100], 0, True),
        (entry(-100, part(A, RETURNED)), [-100], 0, True),
        (entry(-100, part(A), more=coded("UPDD")), [-100], 0, True),
        (entry(100, part(A, coded("RRTN"))), [100], 0, True),
        (entry(-103, part(A, instructed(100), nested("Chrgs/Amt", 3), RETURNED)), [-100], 3, True),
        (entry(-103, part(A, nested("Amt", 103), instructed(100), RETURNED)), [-100], 3, True),
        (entry(-103, part(A, fee(3), RETURNED)), [-100], 3, True),
        (entry(-103, part(A, nested("Amt", 100), RETURNED), more=fee(3)), [-100], 3, True),
        (entry(-100, part(A, fee(3, "false"), RETURNED)), [-100], 0, True),
        (entry(-100, part(A, instructed(100), fee(3), RETURNED)), [-100], 0, True),
        (entry(95, part(A, instructed(100), RETURNED)), [100], 5, True),
        (entry(95, part(A, instructed(100), fee(5))), [100], 5, False),
        (entry(95, part(A, fee(5, "true"))), [100], 5, False),
        (entry(100, part(A, fee(5))), [100], 0, False),
        (entry(95, part(A, nested("Amt", 95), instructed(100))), [95], 0, False),
        (entry(400, part(A, instructed(100)), part(B, instructed("300.0"))), [100, 300], 0, False),
        (entry(200, part(A, signed(-100), RETURNED), part(B, signed(300))), [-100, 300], 0, False),
        (
            entry(
                -406,
                part(A, nested("Amt", 103), fee(3)),
                part(B, nested("Amt", 303), instructed(300), fee(3)),
                more=coded("UPDD"),
            ),
            [-100, -300],
            6,
            True,
        ),
    ],
)
def test_payments_are_told_from_returns_and_charges(booking, text, payments, charges, is_return):
    found = booking(text)
    assert [each.amount * (1 if each.is_credit else -1) for each in found.items] == payments
    assert (found.charges, found.is_return, found.doubt) == (charges, is_return, "")


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (entry(100, part(A), status="PDNG"), "it is not booked yet"),
        (entry(100, part(A)).replace("EUR", "CHF"), "it is in CHF"),
        (entry(D("100.001"), part(A)), "it has too many decimals"),
        (
            entry(401, part(A, instructed(100)), part(B, instructed(300))),
            "its 2 payments do not add up to the entry",
        ),
        (entry(400, part(A, nested("Amt", 100))), "its details give another amount"),
        (entry(500, part(A, instructed(1100), RETURNED)), "its details give another amount"),
        (entry(400, nested("Btch/NbOfTxs", 2), part(A)), "it lists 1 of its 2 payments"),
    ],
)
def test_what_is_not_certain_is_in_doubt(booking, text, doubt):
    assert booking(text).doubt == doubt


def test_our_file_is_found_wherever_the_bank_names_it(booking):
    for text in (
        entry(400, batch()),
        entry(400, nested("Btch/MsgId", FILE)),
        entry(400, nested("TxDtls/Refs/PmtInfId", FILE)),
        entry(400, part(FILE)),
        entry(400, more=nested("AddtlNtryInf", f"Batch {FILE[:9]} {FILE[9:].lower()} of 2")),
    ):
        found = booking(text)
        assert (found.file, found.items, found.doubt) == (FILE, (), "")
    listed = booking(entry(400, batch(), part(A), part(B)))
    assert [(each.reference, each.amount) for each in listed.items] == [(A, None), (B, None)]
    assert (listed.file, listed.count, listed.doubt) == (FILE, 2, "")
    assert only(booking(entry(100, batch(1), part(A))).items).amount == 100
    whole = booking(entry(-406, batch(), more=coded("UPDD") + fee(6)))
    assert (whole.is_return, whole.amount + whole.charges, whole.items) == (True, -400, ())
    assert only(booking(entry(7, more=nested("AddtlNtryInf", A))).items).reference == A


def test_a_booking_has_its_value_date_and_a_time_only_from_that_day(booking):
    def dates(booked, value="2026-03-10"):
        found = booking(entry(1, booked=nested("DtTm", booked), more=nested("ValDt/Dt", value)))
        return str(found.date), found.time, str(found.booked_on)

    assert dates("2026-03-10T09:31:00Z") == ("2026-03-10", time(10, 31), "2026-03-10")
    assert dates("2026-03-11T08:00:00") == ("2026-03-10", None, "2026-03-11")
    assert dates("2026-03-10T00:00:00+02:00", "2026-03-10+01:00")[:2] == ("2026-03-10", None)


def test_only_a_reference_that_identifies_a_booking_is_kept(read):
    def kept(tag, *names):
        entries = [entry(n + 1, more=nested(tag, name)) for n, name in enumerate(names)]
        return [each.bank_reference for each in only(read(camt(*entries)).statements).bookings]

    assert kept("AcctSvcrRef", "7", "NONREF", "not provided", "000", "x", "x") == ["7"] + [""] * 5
    rows = ("0001", "ST-0042/3", "DE89370400440532013000", "SAME", "SAME")
    assert kept("NtryRef", "BK7731X", *rows) == ["BK7731X"] + [""] * 5


def test_a_statement_must_lead_from_its_opening_to_its_closing_balance(read):
    entries = entry(100) + entry(-30) + entry(5, status="PDNG")

    def statement(*balances, kind="053"):
        return only(
            read(camt(*(balance(*each) for each in balances), entries, kind=kind)).statements
        )

    good = statement(("PRCD", -20), ("CLAV", 1), ("CLBD", 50))
    assert (good.opening, good.closing) == ((day("2026-03-10"), -20), (day("2026-03-10"), 50))
    assert (good.doubt, good.account, good.is_final) == ("", "DE89370400440532013000", True)
    assert (
        "to 70.00, but its closing balance is 170.00" in statement(("OPBD", 0), ("CLBD", 170)).doubt
    )
    assert statement(("CLBD", 0)).doubt == statement(("ITBD", 1), ("ITBD", 71)).doubt == ""
    assert statement(("OPBD", 0), ("ITBD", 1)).doubt
    assert not statement(("OPBD", 0), ("ITBD", 1), kind="052").doubt


def test_every_document_in_a_file_is_read(read):
    head = '<?xml version="1.0" encoding="UTF-8"?>\n'
    first, second = camt(entry(1), kind="052"), camt(entry(2, part("Società")), kind="054")
    cbi = nested("CBIBdyBkToCstmrStmtReq/CBIDlyStmtReqLogMsg/Stmt", entry(3))
    joined = f"{head}{first}\n\ufeff{head}{second}{cbi}"
    for content in (
        f"<Documents>{first}{second}{cbi}</Documents>",
        joined,
        joined.encode("utf-16"),
        joined.replace("\ufeff", "").encode("cp1252"),
    ):
        found = read(content).statements
        assert [(only(each.bookings).amount, each.is_final) for each in found] == [
            (1, False),
            (2, False),
            (3, True),
        ]
        assert found[1].bookings[0].items[0].reference == "Società"
    assert read(joined).statements[1].at.line == 4
    for content in (
        joined[:-9],
        f"{first}junk",
        f"<a>{first}<Document><b/></Document></a>",
        "<a/>",
    ):
        assert refused(read, content).problems[0].code == "unreadable"
    assert "neither a credit" in str(refused(read, first.replace("CRDT", "")))


def status(group="", batch_status=None, *payments):
    content = nested("GrpHdr/CreDtTm", "2026-03-09T17:00:00")
    content += nested("OrgnlGrpInfAndSts", nested("OrgnlMsgId", FILE) + group)
    if batch_status is not None:
        content += nested("OrgnlPmtInfAndSts", batch_status + "".join(payments))
    return nested("Document/CstmrPmtStsRpt", content)


def said(level, state, reason=""):
    return nested(level, state) + (reason and nested("StsRsnInf/Rsn/Cd", reason))


def one(reference, state, reason=""):
    return nested(
        "TxInfAndSts", nested("OrgnlEndToEndId", reference) + said("TxSts", state, reason)
    )


@pytest.mark.parametrize(
    ("text", "rejected", "warnings"),
    [
        (status(said("GrpSts", "ACCP")), [], 0),
        (status(said("GrpSts", "RJCT", "FF01")), [("", False)], 0),
        (status(said("GrpSts", "RJCT", "DU01")), [("", True)], 0),
        (status(said("GrpSts", "RJCT", "DUPL"), ""), [("", True)], 0),
        (status("", said("PmtInfSts", "RJCT", "DU02")), [("", True)], 0),
        (status(said("GrpSts", "PART"), "", one(A, "RJCT"), one(B, "ACCP")), [(A, False)], 0),
        (
            status("", "", one(A, "RJCT", "AM05"), one(B, "RJCT", "AC04")),
            [(A, True), (B, False)],
            0,
        ),
        (status(said("GrpSts", "RJCT", "DU01"), "", one(A, "")), [(A, True)], 1),
        (
            status(nested("OrgnlNbOfTxs", 1) + said("GrpSts", "RJCT"), "", one(A, "")),
            [(A, False)],
            0,
        ),
        (status(said("GrpSts", "PART")), [], 1),
        (status("", "", one(A, "BLCK")), [], 1),
        (status("", "", one("NOTPROVIDED", "RJCT")), [], 1),
    ],
)
def test_a_rejection_covers_what_its_narrowest_level_names(read, text, rejected, warnings):
    report = read(text)
    assert [(each.reference, each.is_duplicate) for each in report.rejections] == rejected
    assert {(each.file, str(each.date)) for each in report.rejections} <= {(FILE, "2026-03-09")}
    assert len(report.warnings) == warnings


def test_public_samples_give_one_booking_for_each_entry(read):
    paths = sorted(shared("bank").glob("camt*.xml"))
    assert len(paths) == 6
    for path in paths:
        amounts = [
            D(each.findtext("{*}Amt")) * (1 if each.findtext("{*}CdtDbtInd") == "CRDT" else -1)
            for each in etree.parse(path).iter("{*}Ntry")
        ]
        statements = read(path.read_bytes()).statements
        assert [each.amount for found in statements for each in found.bookings] == amounts


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (status(said("GrpSts", "RCVC")), [("", "MATCH")]),
        (status(said("GrpSts", "RVNC")), [("", "NOT_COMPLETED")]),
        (status(said("GrpSts", "RVCM"), ""), [("", "SOME_DIFFER")]),
        (
            status(said("GrpSts", "RVCM"), "", one(A, "RVNM"), one(B, "RCVC")),
            [(A, "NO_MATCH"), (B, "MATCH")],
        ),
        (
            status("", "", one(A, "PDNG", "RVMC"), one(B, "rvna")),
            [(A, "CLOSE_MATCH"), (B, "NOT_POSSIBLE")],
        ),
    ],
)
def test_verifying_a_payee_refuses_nothing(read, text, expected):
    report = read(text)
    assert [(each.reference, each.result.name) for each in report.payee_checks] == expected
    assert {each.file for each in report.payee_checks} == {FILE}
    assert (report.rejections, report.warnings, report.executed) == ((), (), ())
