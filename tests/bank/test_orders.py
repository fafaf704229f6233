"""Which payments can go in a bank file, and what the file then says."""

from dataclasses import replace

import pytest
from lxml import etree

from settle.bank.calendar import execution_day, first_debit_day, last_day_to_present
from settle.bank.mandates import obstacles_to, operator_account, participant_account
from settle.bank.pain import PaymentOrder, order_file
from settle.bank.references import released_file_id
from settle.rulebook.load import load
from support import D, day, only, refused, shared

OURS, THEIRS = "IT55Z9999999999000000000001", "DE89370400440532013000"
SWISS, BRITISH = "CH9300762011623852957", "GB29NWBK60161331926819"
TURKISH, ALBANIAN = "TR330006100519786457841326", "AL47212110090000000235698741"
ON = day("2026-03-10")


@pytest.fixture(scope="module")
def book():
    creditor = "it81 zzz/0000099999999990"
    return load("tr08-d7", {"operator_iban": OURS, "operator_creditor_id": creditor})


@pytest.fixture(scope="module")
def operator(book):
    return operator_account(book, book.rules.sepa)


def account(**details):
    record = {"name": "Müller & Söhne", "iban": THEIRS, "bic": None, "country": "DE"}
    mandate = {"mandate_id": "M/1", "mandate_date": day("2016-01-01"), "last_collection": ON}
    return participant_account(record | mandate | details)


def file_of(book, operator, kind, *accounts, **options):
    method = next(each for each in book.rules.methods.values() if each.kind == kind)
    orders = [PaymentOrder(each, D(n + 1), f"R{n}", "Week 10") for n, each in enumerate(accounts)]
    return order_file(method, operator, options.pop("on", ON), ON, orders, **options)


def values(root, path):
    return [each.text for each in root.iterfind(".//{*}" + path.replace("/", "/{*}"))]


@pytest.mark.parametrize(
    ("kind", "we", "they"),
    [("sepa_direct_debit", "Cdtr", "Dbtr"), ("sepa_credit_transfer", "Dbtr", "Cdtr")],
)
def test_money_moves_between_the_operator_and_each_participant(book, operator, kind, we, they):
    swiss = account(iban=SWISS, bic="UBSW CH ZH", city="Zürich", country="CH", postcode="8001")
    pasted = account(iban="IBAN: de89–3704\u00a00044\u200b0532 0130 00", street="No town 1")
    root = etree.fromstring(file_of(book, operator, kind, pasted, swiss).content)
    assert values(root, f"{we}Acct/Id/IBAN") == [OURS]
    assert values(root, f"{they}Acct/Id/IBAN") == [THEIRS, SWISS]
    assert values(root, "InstdAmt") == ["1.00", "2.00"]
    assert values(root, f"{they}/Nm") == ["Muller + Sohne"] * 2
    assert values(root, f"{they}Agt/FinInstnId/BICFI") == ["UBSWCHZH"]
    assert values(root, f"{they}/PstlAdr/*") == ["8001", "Zurich", "CH"]
    assert values(root, f"{we}/PstlAdr/TwnNm") == ["Roma"]
    if we == "Cdtr":
        assert values(root, "PrvtId/Othr/Id") == ["IT81ZZZ0000099999999990"]


def test_the_id_changes_with_anything_in_the_file_and_with_nothing_else(book, operator):
    def identity(payer=operator, attempt="", **details):
        file = file_of(book, payer, "sepa_direct_debit", account(**details), attempt=attempt)
        root = etree.fromstring(file.content)
        assert values(root, "MsgId") == values(root, "PmtInfId") == [file.id]
        assert file.name == f"pain.008-{file.id}.xml"
        return file.id

    changed = [{"iban": SWISS}, {"mandate_id": "M2"}, {"name": "X"}, {"city": "Ulm"}]
    ids = [identity(), identity(attempt="2"), identity(replace(operator, iban=THEIRS))]
    ids += [identity(**each) for each in changed]
    assert len(set(ids)) == 7
    assert identity() == ids[0]
    assert {(each[:12], len(each)) for each in ids} == {("DD-20260310-", 20)}


def test_the_ids_that_the_first_release_wrote_are_still_known(book):
    orders = [("S20260309019A58F90231", D("12100.00")), ("S20260309A65F349578BB", D("5000.00"))]
    name = only(book.rules.methods.values(), kind="sepa_direct_debit").name
    assert released_file_id(name, True, ON, orders) == "DD-20260310-130448AE"


@pytest.mark.parametrize(
    ("details", "on", "obstacle"),
    [
        ({}, "2026-03-10", None),
        ({"iban": SWISS}, "2017-06-23", None),
        ({"iban": SWISS}, "2017-06-26", "needs its BIC, and its city and country"),
        ({"iban": SWISS, "city": "Chur"}, "2026-03-10", "needs its BIC"),
        ({"iban": SWISS, "bic": "UBSWCHZH"}, "2026-03-10", "needs its city and country"),
        ({"iban": SWISS, "bic": "UBSWCHZH", "city": "Chur"}, "2026-03-10", None),
        ({"country": "CH"}, "2026-03-10", None),
        ({"iban": BRITISH}, "2020-12-31", None),
        ({"iban": BRITISH, "city": "Hull"}, "2021-01-04", "needs its BIC"),
        ({"iban": BRITISH, "bic": "RBOSJESH"}, "2019-01-04", "needs its city and country"),
        ({"iban": TURKISH}, "2026-03-10", "in TR, which is outside SEPA"),
        ({"iban": ALBANIAN}, "2025-10-03", "in AL, which is outside SEPA"),
        ({"iban": ALBANIAN, "bic": "NCBAALTX", "city": "Vlorë"}, "2025-10-06", None),
        ({"iban": THEIRS[:-1] + "\u0660"}, "2026-03-10", "is not valid"),
    ],
)
def test_what_a_bank_needs_depends_on_the_accounts_country_and_the_day(
    book, operator, details, on, obstacle
):
    for amount in (D(1), D(-1)):
        found = obstacles_to(book, operator, account(**details), amount, day(on))
        assert only(found).endswith(obstacle) if obstacle else not found


def test_a_mandate_matters_only_to_a_debit(book, operator):
    def found(amount=-1, used=None, **details):
        return obstacles_to(book, operator, account(**details), D(amount), ON, used)

    for name in ("/7", "7/", "20//26", "M_1", "M" * 36):
        assert found(mandate_id=name) == ["SEPA does not allow its mandate id"]
        assert found(1, mandate_id=name) == []
    assert found(last_collection=None) == ["its mandate lapsed on 2019-01-01"]
    assert found(last_collection=None, used=day("2023-03-10")) == []
    assert found(last_collection=None, used=day("2023-03-09"))
    assert found(10**9) == ["it is more than SEPA allows"]


def test_nothing_is_executed_while_target_is_closed(book, operator):
    for wanted, open_on in {
        "2026-04-02": "2026-04-02",
        "2026-04-03": "2026-04-07",
        "2026-05-01": "2026-05-04",
        "2026-06-02": "2026-06-02",
        "2025-12-25": "2025-12-29",
        "2027-01-01": "2027-01-04",
    }.items():
        assert execution_day(day(wanted)) == day(open_on)
    closed = day("2026-04-03")
    assert refused(file_of, book, operator, "sepa_direct_debit", account(), on=closed)


@pytest.mark.parametrize(
    ("on", "amount", "cause"),
    [
        ("2026-05-04", 1, "outside SEPA"),
        ("2026-05-05", 1, ""),
        ("2026-05-05", -1, "no direct debits"),
    ],
)
def test_serbia_takes_transfers_from_its_day_and_no_debits(book, operator, on, amount, cause):
    serbian = account(iban="RS35260005601001611379", bic="SAMPRS22", city="Niš", country="RS")
    found = obstacles_to(book, operator, serbian, D(amount), day(on))
    assert [cause in each for each in found] == ([True] if cause else [])


@pytest.mark.parametrize(
    ("today", "first", "presented_by"),
    [
        ("2026-03-09", "2026-03-10", "2026-03-09"),
        ("2026-03-13", "2026-03-16", "2026-03-13"),
        # What is sent on a Saturday is at the bank on Monday.
        ("2026-03-14", "2026-03-17", "2026-03-16"),
        ("2026-04-02", "2026-04-07", "2026-04-02"),
    ],
)
def test_a_debit_reaches_the_bank_a_business_day_ahead(today, first, presented_by):
    assert first_debit_day(day(today)) == day(first)
    assert last_day_to_present(day(first)) == day(presented_by)


@pytest.mark.parametrize(
    ("urgent", "codes", "count"), [(True, ["TRA", "URGP"], 1), (False, ["TRF", "SEPA"], 2)]
)
def test_a_transfer_in_cbis_format(book, operator, urgent, codes, count):
    method = replace(book.rules.methods["SCT urgent"], format="cbi", urgent=urgent)
    swiss = account(iban=SWISS, bic="UBSWCHZH", city="Zürich", country="CH")
    orders = [PaymentOrder(each, D("10.5"), "R1", "Week 10") for each in (swiss, account())]
    file = order_file(method, replace(operator, cuc="SAMPLE01"), ON, ON, orders[:count])
    root = etree.fromstring(file.content)
    assert values(root, "PmtMtd") + values(root, "SvcLvl/Cd") == codes
    assert values(root, "InitgPty/Id/OrgId/Othr/*") == ["SAMPLE01", "CBI"]
    assert (values(root, "MmbId"), values(root, "MsgId")) == (["99999"], [file.id])
    assert values(root, "CtrlSum") == [str(D("10.50") * count)]
    etree.XMLSchema(file=str(shared("bank/CBIPaymentRequest.00.04.01.xsd"))).assertValid(root)
