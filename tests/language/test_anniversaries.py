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
