import pytest
from lxml import etree

import settle
from support import D, day, payments_of, shared

TRADES = "1,A,MGP,BID,2016-07-05,1,100\n2,B,MGP,BID,2016-07-05,1,300\n3,C,MGP,OFF,2016-07-05,1,400"


def statement(*entries, version="053.001.02"):
    body, item = (
        ("BkToCstmrStmt", "Stmt") if version < "054" else ("BkToCstmrDbtCdtNtfctn", "Ntfctn")
    )
    return (
        f'<Document xmlns="urn:iso:std:iso:20022:tech:xsd:camt.{version}"><{body}>'
        f"<{item}>{''.join(entries)}</{item}></{body}></Document>"
    )


def entry(amount, details, booked="<Dt>2016-07-12</Dt>", side="CRDT", more="<Sts>BOOK</Sts>"):
    return (
        f'<Ntry><Amt Ccy="EUR">{amount}</Amt>'
        f"<CdtDbtInd>{side}</CdtDbtInd>{more}<BookgDt>{booked}</BookgDt>"
        f"<NtryDtls>{details}</NtryDtls></Ntry>"
    )


def payment(reference, amount=None):
    stated = f'<AmtDtls><TxAmt><Amt Ccy="EUR">{amount}</Amt></TxAmt></AmtDtls>' if amount else ""
    return f"<TxDtls><Refs><EndToEndId>{reference}</EndToEndId></Refs>{stated}</TxDtls>"


def status_report(content):
    return (
        '<Document xmlns="urn:iso:std:iso:20022:tech:xsd:pain.002.001.10"><CstmrPmtStsRpt>'
        f"<GrpHdr><CreDtTm>2016-07-13T09:00:00</CreDtTm></GrpHdr>{content}</CstmrPmtStsRpt></Document>"
    )


@pytest.fixture
def replay(desk):
    def run(*files, rulebook="tr08-d7", as_of="2016-07-15"):
        references = {
            position.participant: position.reference
            for position in desk.run(TRADES, rulebook).positions
        }
        events = [
            desk.write(f"bank{n}.xml", text.format(**references)) for n, text in enumerate(files)
        ]
        return settle.run(rulebook, **desk.inputs(TRADES, as_of=as_of) | {"events": events})

    return run


BATCH = statement(entry(400, payment("{A}", 100) + payment("{B}", 300)))


def test_a_batched_entry_is_split_and_matched_by_reference(replay):
    run = replay(BATCH)
    assert [(e.participant, e.amount, e.status) for e in run.events] == [
        ("A", 100, "applied"),
        ("B", 300, "applied"),
    ]
    assert payments_of(run, "C") == [("2016-07-15", 400, "paid")]


def test_an_entry_that_names_only_our_file_stands_for_all_its_debits(replay):
    batch = "<Btch><PmtInfId>DD-20160712-0A1B2C3D</PmtInfId></Btch>"
    assert payments_of(replay(statement(entry(400, batch))), "C", status="paid") == [
        ("2016-07-15", 400, "paid")
    ]
    assert replay(statement(entry(399, batch))).events[0].status == "unmatched"


@pytest.mark.parametrize(
    ("failure", "left"),
    [
        (
            statement(
                entry(
                    100,
                    payment("{A}"),
                    "<Dt>2016-07-14</Dt>",
                    "DBIT",
                    "<RvslInd>true</RvslInd><Sts>BOOK</Sts>",
                )
            ),
            300,
        ),
        (
            status_report(
                "<OrgnlPmtInfAndSts><TxInfAndSts><OrgnlEndToEndId>{A}</OrgnlEndToEndId><TxSts>RJCT</TxSts></TxInfAndSts>"
                "<TxInfAndSts><OrgnlEndToEndId>{B}</OrgnlEndToEndId><TxSts>ACCP</TxSts></TxInfAndSts></OrgnlPmtInfAndSts>"
            ),
            300,
        ),
    ],
    ids=["reversal", "rejection"],
)
def test_a_debit_that_fails_is_not_passed_on(replay, failure, left):
    run = replay(BATCH, failure)
    assert sum(amount for _, amount, _ in payments_of(run, "C", status="paid")) == left
    assert payments_of(run, "A", status="late") == [("2016-07-12", -100, "late")]


def test_a_notification_and_its_statement_count_once_and_in_local_time(replay):
    remittance = "<TxDtls><RmtInf><Ustrd>Saldo {A} luglio</Ustrd></RmtInf></TxDtls>"
    notified = statement(
        entry(
            100, remittance, "<DtTm>2016-09-21T08:31:00Z</DtTm>", more="<Sts><Cd>BOOK</Cd></Sts>"
        ),
        version="054.001.08",
    )
    run = replay(
        notified,
        statement(entry(100, remittance, "<Dt>2016-09-21</Dt>")),
        rulebook="tr08-rev5",
        as_of="2016-09-21",
    )
    assert sorted(each.status for each in run.events) == ["applied", "repeated"]
    (paid,) = [each for each in run.payments if each.status == "paid"]
    assert (str(paid.time), paid.reason.endswith("paid late")) == ("10:31:00", True)


def test_what_cannot_be_trusted_is_listed(replay):
    run = replay(
        statement(
            entry(100, payment("{A}"), more="<Sts>PDNG</Sts>"),
            entry(300, payment("{B}")).replace("EUR", "CHF"),
            entry(401, payment("{A}", 100) + payment("{B}", 300)),
            entry(500, payment("rent")),
        )
    )
    assert [(each.status, each.detail) for each in run.events] == [
        ("unmatched", "it is not booked yet"),
        ("unmatched", "it is in CHF"),
        ("unmatched", "its 2 payments do not add up to the entry"),
        ("unmatched", "no position has its reference"),
    ]


@pytest.mark.parametrize(
    "name",
    [
        "053.v2.minimal",
        "053.v2.multi.statement",
        "053.v2.with-party-ids",
        "053.v8",
        "054.v2",
        "054.v8",
    ],
)
def test_public_samples_give_one_event_for_each_entry(desk, name):
    """Their batches do not add up to their entries, so each must stay whole."""
    path = shared(f"bank/camt{name}.xml")
    entries = [
        (
            D(each.findtext("{*}Amt")),
            each.findtext("{*}CdtDbtInd") == "CRDT",
            day((each.findall("{*}ValDt") or each.findall("{*}BookgDt"))[0][0].text[:10]),
        )
        for each in etree.parse(path).iter("{*}Ntry")
    ]
    run = settle.run("tr08-d7", **desk.inputs(TRADES, as_of="2016-07-15") | {"events": path})
    assert sorted((e.amount, e.event == "payment_received", e.date) for e in run.events) == sorted(
        entries
    )
    assert {each.status for each in run.events} == {"unmatched"}


def test_one_payment_in_other_words_counts_once_but_two_in_one_file_are_two(replay):
    worded = payment("{A}").replace("</Refs>", "</Refs><RmtInf><Ustrd>Thanks</Ustrd></RmtInf>")
    timed = entry(100, payment("{A}"), "<DtTm>2016-07-12T09:00:00</DtTm>")
    run = replay(statement(timed), statement(entry(100, worded)))
    assert sorted(each.status for each in run.events) == ["applied", "repeated"]
    assert [each.status for each in replay(statement(timed, timed)).events] == [
        "applied",
        "overpaid",
    ]


def test_a_file_that_is_given_twice_is_read_once_with_a_warning(replay):
    run = replay(BATCH, BATCH)
    assert (len(run.events), [warning.code for warning in run.warnings]) == (2, ["read-as"])


def test_our_file_stands_only_for_the_debits_that_were_in_it(desk):
    people = """participant,name,country,iban,mandate_id,mandate_date
        A,A,CH,,,
        B,B,CH,DE89370400440532013000,M1,2016-01-01
        C,C,CH,,,"""
    credit = statement(entry(300, "<Btch><PmtInfId>DD-20160712-0A1B2C3D</PmtInfId></Btch>"))
    files = desk.inputs(TRADES, participants=people) | {"events": desk.write("bank.xml", credit)}
    run = settle.run("tr08-d7", **files)
    assert [(each.participant, each.status) for each in run.payments[:2]] == [
        ("A", "late"),
        ("B", "paid"),
    ]
