import re
from importlib.resources import files

from lxml import etree

import settle
from support import SAMPLES, D, day, only, read_csv, refused

OPERATOR = {
    "operator_iban": "IT55 Z999 9999 9990 0000 0000 001",
    "operator_bic": "SAMPITMMXXX",
    "operator_creditor_id": "IT81ZZZ0000099999999990",
}
IBAN = "DE89370400440532013000"


def messages(folder):
    return [etree.parse(path).getroot() for path in sorted((folder / "sepa").glob("*.xml"))]


def found(element, name):
    return [each.text for each in element.iter(f"{{*}}{name}")]


def test_files_are_valid_and_agree_with_payments_csv(sample_run):
    run, banked = sample_run("tr08-d7"), {}
    for root in messages(run.folder):
        version = root.nsmap[None].rpartition(":")[2]
        etree.XMLSchema(file=str(files("sepaxml") / "schemas" / f"{version}.xsd")).assertValid(root)
        is_debit = version.startswith("pain.008")
        amounts = list(map(D, found(root, "InstdAmt")))
        assert list(map(D, found(root, "CtrlSum"))) == [sum(amounts)] * 2
        assert found(root, "Cd") == (["SEPA", "B2B"] if is_debit else ["URGP"])
        assert all(
            re.fullmatch(r"[A-Za-z0-9/?:().,'+ -]+", text)
            for text in found(root, "Nm") + found(root, "Ustrd")
        )
        (on,) = found(root, "ReqdColltnDt" if is_debit else "Dt")
        for reference, amount in zip(found(root, "EndToEndId"), amounts, strict=True):
            assert banked.setdefault(reference, (on, -amount if is_debit else amount))[0] == on
    rows = read_csv(run.folder / "payments.csv")
    assert len(rows) == len(banked) > 20
    assert banked == {row["reference"]: (row["date"], D(row["amount"])) for row in rows}
    assert banked.keys() <= {position.reference for position in run.positions}


def test_each_payment_is_between_the_operator_and_its_own_participant(sample_run):
    run = sample_run("tr08-d7")
    ibans = {row["participant"]: row["iban"] for row in read_csv(SAMPLES / "tr08-participants.csv")}
    expected = {payment.reference: ibans[payment.participant] for payment in run.payments}
    banked = {}
    for root in messages(run.folder):
        we, they = ("Cdtr", "Dbtr") if found(root, "PmtMtd") == ["DD"] else ("Dbtr", "Cdtr")
        ours = root.findtext(f".//{{*}}PmtInf/{{*}}{we}Acct//{{*}}IBAN")
        assert ours == OPERATOR["operator_iban"].replace(" ", "")
        for payment in root.iter("{*}DrctDbtTxInf", "{*}CdtTrfTxInf"):
            theirs = payment.findtext(f"{{*}}{they}Acct//{{*}}IBAN")
            banked[only(found(payment, "EndToEndId"))] = theirs
    assert banked == expected


def test_a_mandate_test_on_good_friday_moves_to_the_next_open_day(desk):
    people = f"participant,name,country,iban,mandate_id,mandate_date\nA,A,DE,{IBAN},M1,2026-01-01"
    files = {"participants": desk.table("people.csv", people), "out": "test"}
    test = settle.try_mandates("tr08-d7", date="2027-03-26", parameters=OPERATOR, **files)
    assert [str(each.date) for each in test.payments] == ["2027-03-30", "2027-04-02"]
    assert "TARGET is closed" in only(test.warnings).message


def test_a_payment_that_cannot_be_banked_is_named_and_the_rest_go(desk):
    people = f"""participant,name,country,iban,bic,mandate_id,mandate_date,last_collection
        GOOD,x,CH,{IBAN},,M1,2010-01-01,2013-07-12
        LAPSED,x,CH,{IBAN},,M2,2010-01-01,2013-07-11
        NONE,x,CH,{IBAN},,,,
        EARLY,x,CH,{IBAN},,M3,2016-07-13,
        TYPO,x,CH,{IBAN[:-1]}1,,M4,2016-01-01,
        BANK,x,CH,{IBAN},NOPE,M5,2016-01-01,"""
    names = [line.split(",")[0].strip() for line in people.splitlines()[1:]]
    trades = "\n".join(f"{name},{name},MGP,BID,2016-07-05,1,10" for name in names)
    run = desk.run(trades, "tr08-d7", participants=people, parameters=OPERATOR, out="run")
    assert len(run.payments) == 6
    assert found(only(messages(run.folder)), "MndtId") == ["M1"]
    assert {row["participant"]: row["cause"] for row in read_csv("run/sepa/not_included.csv")} == {
        "LAPSED": "its mandate lapsed on 2016-07-11",
        "NONE": "it has no mandate",
        "EARLY": "its mandate is signed only on 2016-07-13",
        "TYPO": f"its IBAN {IBAN[:-1]}1 is not valid",
        "BANK": "its BIC NOPE is not valid",
    }
    assert len(run.warnings) == 5


def test_the_operators_account_is_never_invented_outside_the_sample(desk):
    inputs = {
        "trades": SAMPLES / "tr08-trades.csv",
        "participants": SAMPLES / "tr08-participants.csv",
    }
    run = settle.run("tr08-d7", **inputs, out="run", xml=False)
    assert messages(run.folder) == []
    assert all("operator_iban is not set" in warning.message for warning in run.warnings)
    wrong = OPERATOR | {"operator_creditor_id": "IT00ZZZ0000099999999990"}
    assert "is not valid" in str(
        refused(settle.run, "tr08-d7", **inputs, parameters=wrong, out="other")
    )


def test_the_mandate_test_debits_a_euro_and_refunds_only_what_it_debits(desk):
    people = desk.table(
        "people.csv",
        f"participant,name,country,iban,mandate_id,mandate_date\nA,A,DE,{IBAN},M1,2016-01-01\nB,B,DE,{IBAN},,",
    )
    test = settle.try_mandates(
        "tr08-d7", date=day("2016-05-31"), participants=people, parameters=OPERATOR, out="test"
    )
    assert [(p.participant, str(p.date), p.amount) for p in test.payments] == [
        ("A", "2016-05-31", -1),
        ("A", "2016-06-06", 1),
    ]
    assert [found(root, "InstdAmt") for root in messages(desk.folder / "test")] == [
        ["1.00"],
        ["1.00"],
    ]
    assert only(test.warnings).message.startswith("B:")
