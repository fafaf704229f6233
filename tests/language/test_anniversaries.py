"""Fees that are counted from a participant's own date, when that is mended or it leaves."""

from support import where

HEADER = "participant,name,country,admitted_on,valid_from,left_on"
TRADES = "1,A,MGP,BID,2012-02-10,1,1\n2,A,MGP,BID,2014-03-10,1,1"


def fees(run, charge="yearly_fee"):
    return [(each.period, each.taxable) for each in where(run.documents, charge=charge)]


def test_no_fee_falls_after_a_participant_has_left(desk):
    run = desk.run(TRADES, participants=f"{HEADER}\nA,A,CH,2011-02-20,,2013-12-31")
    assert fees(run) == [("2012-02", 10000), ("2013-02", 10000)]


def test_a_later_row_without_the_date_leaves_earlier_fees_alone(desk):
    run = desk.run(TRADES, participants=f"{HEADER}\nA,A,CH,2011-02-20,,\nA,A,CH,,2012-06-01,")
    assert fees(run) == [("2012-02", 10000)]


def test_a_mended_date_bills_nothing_twice(desk):
    def run(admitted, as_of):
        participants = f"{HEADER}\nA,A,CH,{admitted},,"
        trade = "1,A,MGP,BID,2012-02-10,1,1"
        return desk.run(trade, participants=participants, ledger="b.db", as_of=as_of, out=as_of)

    first, second = run("2012-02-05", "2012-04-30"), run("2012-03-07", "2013-04-30")
    known = {each.document for each in first.documents}
    new = [each for each in second.documents if each.document not in known]
    assert fees(first, "access_fee") == [("2012-02-05", 7500)]
    assert [(each.charge, each.period) for each in new] == [("yearly_fee", "2013-03")]
