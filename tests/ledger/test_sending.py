"""A run lists what is to be sent, once."""

import pytest

import settle
from back_office import WEEK
from settle.outputs.folder import Staging
from support import read_csv

PAID = "2016-07-12,,payment_received,A,,200,{A}\n2016-07-12,,payment_received,B,,500,{B}"


def listed(run):
    return [(str(e.send_from), e.to, e.kind, e.amount) for e in run.to_send]


def test_a_week_hands_out_each_thing_on_its_day(office):
    monday = office.run("2016-07-11", WEEK, folder=True, xml=True)
    assert listed(monday) == [
        ("2016-07-11", "bank", "direct_debits", -700),
        ("2016-07-11", "A", "notification", -200),
        ("2016-07-11", "B", "notification", -500),
        ("2016-07-11", "C", "notification", 700),
    ]
    rows = read_csv(monday.folder / "to_send.csv")
    assert len(rows) == 4
    assert all((monday.folder / row["file"]).is_file() for row in rows)
    assert "To send now: 1 file of direct debits" in settle.render(monday, "table").decode()

    friday = office.run("2016-07-15", events=PAID, folder=True, xml=True)
    assert listed(friday) == [("2016-07-15", "bank", "transfers", 700)]
    month_end = office.run("2016-07-29", folder=True, xml=True)
    assert [each.kind for each in month_end.to_send] == ["invoice"] * 3
    assert "nothing to settle" not in settle.render(month_end, "table").decode()


def test_a_transfer_to_key_in_is_listed_once(office):
    office.rulebook = "tr08-rev5"
    office.run("2016-07-21", "1,A,MGP,BID,2016-05-10,1,80\n2,B,MGP,OFF,2016-05-10,1,80")
    assert listed(office.run("2016-07-22", folder=True)) == [
        ("2016-07-22", "bank", "keyed_transfer", 80)
    ]
    assert listed(office.run("2016-07-22", folder=True)) == []
    assert listed(office.run("2016-07-25", folder=True)) == []


def test_drafts_what_ifs_and_repeats_list_nothing(office):
    assert office.run("2016-07-11", WEEK, folder=True, dry_run=True).to_send == ()
    assert office.run("2016-07-08", WEEK, folder=True).to_send == ()
    assert len(office.run("2016-07-11", folder=True).to_send) == 4
    again = office.run("2016-07-11", folder=True)
    assert read_csv(again.folder / "to_send.csv") == []
    assert len(again.handed_out) == 4
    office.ledger = None
    what_if = office.run("2016-07-11", WEEK, folder=True)
    assert what_if.orders
    assert not (what_if.folder / "to_send.csv").exists()


def test_what_a_broken_run_issued_is_listed_by_the_next(office, monkeypatch):
    def fail(*_, **__):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Staging, "publish", fail)
        office.run("2016-07-11", WEEK, folder=True)
    assert len(office.run("2016-07-11", folder=True).to_send) == 4


def test_an_electronic_invoice_goes_to_its_hub_and_the_sample_nowhere(desk):
    assert settle.run("gme-2026", ledger="trial", out="sample").to_send == ()
    people = """participant,name,country,vat_number,street,postcode,city
        A,Alfa,IT,99000040586,Via Roma 1,00100,Roma"""
    run = desk.run(
        "1,A,MGP,BID,2026-03-03,1,100",
        "gme-2026",
        participants=people,
        as_of="2026-03-31",
        ledger="ledger",
        out="march",
    )
    sent = [
        (each.to, each.file.partition("/")[0]) for each in run.to_send if each.kind == "invoice"
    ]
    assert sorted(sent) == [("A", "xml"), ("SdI", "fatturapa")]


def test_many_documents_are_not_named_by_a_folder_that_holds_drafts(office):
    office.people = "participant,name,country\n" + "".join(f"P{n},P{n},DE\n" for n in range(7))
    trades = "\n".join(f"{n},P{n},MGP,BID,2016-07-05,1,10" for n in range(7))
    run = office.run("2016-07-11", trades, folder=True, xml=True)
    assert len(list((run.folder / "xml").glob("*_invoice_*"))) == 7
    lines = settle.render(run, "table").decode().splitlines()
    (row,) = (line for line in lines if "Each participant" in line)
    assert row.split()[-3:] == ["7", "notifications", "to_send.csv"]
