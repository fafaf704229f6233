"""Thousands of seeded histories of late, partial and missing payments, guarantees and recoveries.

Each market is settled and corrected through a ledger once, and its balances are then replayed
under many histories. A few histories also go through the public API from end to end.
"""

import random
from collections import Counter, defaultdict
from dataclasses import replace
from datetime import time, timedelta
from pathlib import Path

import pytest

from settle.core.workspace import workspace
from settle.inputs.events import Event
from settle.inputs.reading import Reading
from settle.ledger.history import History
from settle.ledger.store import open_ledger
from settle.rulebook.load import load
from settle.settlement.bundle import open_files, read_inputs
from settle.settlement.events.log import EventLog
from settle.settlement.payments.cashflow import settle_positions
from settle.settlement.pipeline import settle_inputs
from support import D, where

CAP = D(40_000)
MARKETS, HISTORIES = 10, 200
PEOPLE = ["IT", "A", "B", "C", "AU"]
# Settlements on both sides of a new year, so that there are two caps.
DAYS = {
    "tr08-rev5": ["2012-09-10", "2012-10-10", "2012-11-10"],
    "tr08-d7": ["2016-11-29", "2016-12-13", "2017-01-10"],
}
RECEIPTS = ("payment_received", "guarantee_collected", "recovery")


def invent_trades(chance, rulebook):
    """The trades as first reported, and as corrected."""
    rows = [
        [f"{who}{on}", who, "MGP", chance.choice(["BID", "OFF"]), on, chance.randint(1, 999)]
        for on in DAYS[rulebook]
        for who in PEOPLE
    ]
    wrong = chance.sample(rows, 4)
    corrected = [[*row[:-1], chance.randint(1, 999)] if row in wrong else row for row in rows]
    return [
        "\n".join(",".join(map(str, row)) + ",97.13" for row in each) for each in (rows, corrected)
    ]


def invent_events(chance, planned):
    events = []

    def add(kind, payment, days, share=None):
        amount = None if share is None else (abs(payment.amount) * share / 100).quantize(D("0.01"))
        at = time(chance.choice([9, 10, 11]), chance.choice([0, 30, 31]))
        on = payment.date + timedelta(days)
        events.append(
            Event(
                date=on,
                time=at,
                kind=kind,
                participant=payment.participant,
                period=payment.period,
                amount=amount,
            )
        )

    for payment in planned:
        if chance.random() < 0.9:
            add("invoice_received", payment, chance.choice([-20, -20, -20, 3, 40]))
        if payment.amount > 0:
            continue
        if chance.random() < 0.35:
            add("payment_received", payment, -1, 100)
            continue
        for _ in range(chance.randint(0, 2)):
            add(
                "payment_received",
                payment,
                chance.choice([0, 0, 2, 7, 20]),
                chance.choice([7, 33, 50, 120]),
            )
        if chance.random() < 0.2:
            add("debit_failed", payment, chance.choice([1, 2, 9]))
        if chance.random() < 0.7:
            add("guarantee_requested", payment, 8)
            add(
                "guarantee_collected",
                payment,
                chance.choice([-30, 2, 10, 25]),
                chance.choice([0, 20, 60, 110]),
            )
        if chance.random() < 0.5:
            add("recovery", payment, chance.choice([45, 200]), chance.choice([10, 80]))
    return sorted(events, key=lambda event: event.moment)


def check_history(positions, payments, funds, outcomes, charged):
    """What must hold of any history. Each sum is taken here, from the rows that a user sees."""
    for position in positions:
        own = where(payments, participant=position.participant, period=position.period)
        assert sum(p.amount for p in where(own, purpose="balance")) == position.net
        paid_out = [p for p in own if p.amount > 0 and p.status != "due" and "credit" in p.reason]
        assert sum(p.amount for p in paid_out) <= max(position.net, 0)
        # No more than a year's interest at 2.5%, and the 1% penalty.
        assert sum(p.amount for p in where(own, purpose="compensation")) <= max(
            position.net, 0
        ) * D("0.035")
    assert sum(p.amount for p in where(payments, purpose="late_charges")) == -charged
    assert sum(p.amount for p in where(payments, status="withheld")) == 0

    received = sum(
        e.amount for e in outcomes if e.event in RECEIPTS and e.status in ("applied", "overpaid")
    )
    assert -sum(p.amount for p in where(payments, status="paid") if p.amount < 0) == received
    from_funds = sum(
        p.amount
        for p in payments
        if " from own_funds" in p.reason or " from risk_pooling" in p.reason
    )
    assert from_funds <= sum(each.amount for each in funds if each.amount > 0)

    used, outlay, drawn_in = defaultdict(D), defaultdict(D), {}
    for each in funds:
        debt = (each.fund, each.participant, each.period)
        outlay[debt] += each.amount
        year = drawn_in.setdefault(debt, each.date.year)
        used[each.fund, year] += each.amount
        assert outlay[debt] >= 0
        assert used["own_funds", year] <= CAP


def history_of(payments, until):
    return Counter(p for p in payments if p.status in ("paid", "withheld") and p.date <= until)


@pytest.mark.parametrize("seed", range(MARKETS))
def test_replayed_histories(desk, seed):
    chance, rulebook = random.Random(seed), list(DAYS)[seed % 2]
    first, corrected = invent_trades(chance, rulebook)
    desk.run(first, rulebook, ledger="ledger")
    book, given = load(rulebook, {"own_funds_cap": str(CAP)}), desk.inputs(corrected)
    with (
        workspace() as space,
        open_ledger(Path("ledger"), book.rules.book, "again", False) as ledger,
    ):
        inputs = read_inputs(
            book,
            space,
            open_files(book, space, [given["trades"]], given["participants"], []),
            None,
            Reading(),
        )
        outcome = settle_inputs(book, space, inputs, History(book, space, inputs, ledger))
    assert any(document.corrects for document in outcome.documents)
    planned = [movement.payment for movement in outcome.cashflow.movements]
    positions, seen = [balance.record() for balance in outcome.positions], Counter()

    def replay(events, as_of):
        journal = EventLog(events, as_of)
        context = replace(outcome.context, events=journal, inputs=replace(inputs, as_of=as_of))
        cash = settle_positions(context, outcome.positions)
        payments = [movement.payment for movement in cash.movements]
        charged = sum(subtotal.taxable for each in cash.late_charges for subtotal in each.subtotals)
        check_history(
            positions, payments, cash.funds, [each for _, each in journal.outcomes()], charged
        )
        seen.update(
            [
                *(each.fund for each in cash.funds),
                *(p.status for p in payments),
                *(p.purpose for p in payments),
            ]
        )
        return payments

    for _ in range(HISTORIES):
        events = invent_events(chance, planned)
        earlier = planned[0].date + timedelta(chance.randint(0, 100))
        before, after = (
            replay(events, as_of)
            for as_of in (earlier, earlier + timedelta(chance.randint(1, 250)))
        )
        assert history_of(before, earlier) == history_of(after, earlier)
    assert {"own_funds", "risk_pooling", "withheld", "late", "compensation"} <= seen.keys()


@pytest.mark.parametrize("seed", range(6))
def test_histories_from_end_to_end(desk, seed):
    chance, rulebook = random.Random(100 + seed), list(DAYS)[seed % 2]
    first, corrected = invent_trades(chance, rulebook)
    planned = desk.run(first, rulebook).payments
    events = "\n".join(
        (
            f"{e.date},{e.time},{e.kind},{e.participant},{e.period},"
            f"{'' if e.amount is None else e.amount},"
        )
        for e in invent_events(chance, planned)
    )
    last = planned[-1].date
    runs = []
    for trades, as_of in (
        (first, planned[0].date),
        (first, last),
        (corrected, last + timedelta(5)),
        (corrected, last + timedelta(300)),
    ):
        run = desk.run(
            trades,
            rulebook,
            events=events,
            as_of=str(as_of),
            ledger="ledger",
            parameters={"own_funds_cap": str(CAP)},
        )
        check_history(
            run.positions,
            run.payments,
            run.funds,
            run.events,
            sum(d.total for d in where(run.documents, vat_codes="W0")),
        )
        assert all(
            history_of(each.payments, each.as_of) == history_of(run.payments, each.as_of)
            for each in runs
        )
        runs.append(run)
    final = sum(position.net for position in desk.run(corrected, rulebook).positions)
    assert sum(position.net for position in runs[-1].positions) == final
