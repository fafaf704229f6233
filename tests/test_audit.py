"""Each check of the audit, by breaking what it guards."""

from dataclasses import replace

import pytest

from back_office import WEEK
from settle.bank import pain
from settle.billing.documents import issue
from settle.clearing import clear
from settle.clearing.entitlements import books, incoming, shares
from settle.clearing.entitlements import payouts as ordering
from settle.clearing.journal import Nominal, Posting
from settle.runs import pipeline
from support import refused

EVENTS = "2016-07-12,,payment_received,A,,150,\n2016-07-20,,guarantee_requested,B,,,"


def after(fault):
    return lambda sound: lambda *arguments, **named: fault(sound(*arguments, **named))


def pay_twice(sound):
    def pay_out(books, account, payout):
        sound(books, account, payout)
        payout.order = replace(payout.order, amount=payout.order.amount * 2)

    return pay_out


@pytest.mark.parametrize(
    ("owner", "name", "break_", "finding"),
    [
        (
            pipeline,
            "build_lines",
            after(lambda x: replace(x, statements=x.statements[1:])),
            "lines and documents",
        ),
        (
            issue,
            "_issue_deferred",
            lambda _: lambda *_: None,
            "notifications and deferred invoices",
        ),
        (pipeline, "net_documents", after(lambda _: []), "documents and positions"),
        (
            pipeline,
            "net_documents",
            after(lambda positions: positions[1:]),
            "documents and positions",
        ),
        (
            pipeline,
            "cashflow_of",
            after(lambda x: replace(x, movements=x.movements[1:])),
            "positions and payments",
        ),
        (clear, "invoices_for_delay", after(lambda _: []), "late charges and payments"),
        (
            books,
            "summed",
            after(lambda x: x and (*x, Posting(Nominal.VAT, x[0].amount))),
            "debits and credits",
        ),
        (
            incoming,
            "Receipt",
            after(lambda x: replace(x, amount=x.amount + 1)),
            "events and receipts",
        ),
        (shares, "pot_of", after(lambda x: (x[0] + 1, x[1])), "has come in for them"),
        (ordering, "pay_out", pay_twice, "C would be paid"),
        (pain, "PaymentOrder", after(lambda x: replace(x, amount=x.amount + 1)), "no new order"),
    ],
)
def test_a_fault_stops_the_run_before_anything_is_written(
    desk, office, monkeypatch, owner, name, break_, finding
):
    monkeypatch.setattr(owner, name, break_(getattr(owner, name)))
    events = None if name == "pay_out" else EVENTS
    error = refused(office.run, "2016-07-29", WEEK, events=events, folder=True)
    assert (error.problems[0].code, finding in str(error)) == ("unbalanced", True)
    assert not (desk.folder / "run1").exists()
