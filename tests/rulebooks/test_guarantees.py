from datetime import date, timedelta

from support import D, only, where

DAYS = [date(2016, 1, 1) + timedelta(n) for n in range(366)]


def days_held(desk, rulebook):
    """One participant for each delivery day of 2016, each with one purchase."""
    trades = "\n".join(f"{on},{on},MGP,BID,{on},1,10" for on in DAYS)
    participants = "participant,name,country\n" + "\n".join(f"{on},x,CH" for on in DAYS)
    run = desk.run(trades, rulebook, participants=participants)
    return run, {
        date.fromisoformat(peak.participant): peak.days_held for peak in run.guarantee_peaks
    }


def test_weekly_settlement_holds_6_to_12_days_unless_postponed(desk):
    run, held = days_held(desk, "tr08-d7")
    moved = {each.period for each in where(run.deadlines, deadline="balance") if each.note}
    usual = [days for on, days in held.items() if str(on - timedelta(on.weekday())) not in moved]
    assert (min(usual), max(usual)) == (6, 12)
    assert (min(held.values()), max(held.values())) == (6, 26)


def test_monthly_settlement_holds_51_to_84_days(desk):
    _, held = days_held(desk, "tr08-rev5")
    assert (min(held.values()), max(held.values())) == (51, 84)


def test_the_amount_rises_with_each_purchase_and_includes_vat(desk):
    run = desk.run(
        """1,IT,MGP,BID,2016-07-04,10,10,
        2,IT,MGP,BID,2016-07-06,10,20,2016-07-05
        3,IT,MGP,OFF,2016-07-06,10,99,""",
        "tr08-d7",
        header="trade_id,participant,market,side,flow_date,quantity,price,trade_date",
    )
    assert {each.date.day: each.held for each in run.guarantees} == {
        **dict.fromkeys((3, 4), D(121)),
        **dict.fromkeys(range(5, 15), D(363)),
    }
    peak = only(run.guarantee_peaks)
    assert (peak.peak, peak.peak_date.day, peak.days_held) == (363, 5, 12)
