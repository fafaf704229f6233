"""Each check of the audit, by breaking what it guards."""

from dataclasses import replace

import pytest

from back_office import WEEK
from settle.bank import pain
from settle.billing.documents import issue
from settle.clearing.events import incoming
from settle.clearing.journal import Nominal, Posting
from settle.clearing.payments import payouts
from settle.clearing.payments.payouts import Payouts
from settle.runs import pipeline
from support import refused

EVENTS = "2016-07-12,,payment_received,A,,150,\n2016-07-20,,guarantee_requested,B,,,"


def after(fault):
    return lambda sound: lambda *arguments: fault(sound(*arguments))


def pay_twice(sound):
    def order(self, account, row, paid_from, about=None):
        doubled = replace(row, payment=replace(row.payment, amount=row.payment.amount * 2))
        return sound(self, account, doubled, paid_from, about)

    return order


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
        (pipeline, "issue_late_charges", after(lambda _: []), "late charges and payments"),
        (
            payouts,
            "transfer",
            after(lambda x: (*x, Posting(Nominal.VAT, x[0].amount))),
            "debits and credits",
        ),
        (
            incoming,
            "Receipt",
            after(lambda x: replace(x, amount=x.amount + 1)),
            "events and receipts",
        ),
        (Payouts, "pot", after(lambda x: (x[0] + 1, x[1])), "has come in for them"),
        (Payouts, "order", pay_twice, "C would be paid"),
        (pain, "PaymentOrder", after(lambda x: replace(x, amount=x.amount + 1)), "no new order"),
    ],
)
def test_a_fault_stops_the_run_before_anything_is_written(
    desk, office, monkeypatch, owner, name, break_, finding
):
    monkeypatch.setattr(owner, name, break_(getattr(owner, name)))
    events = None if name == "order" else EVENTS
    error = refused(office.run, "2016-07-29", WEEK, events=events, folder=True)
    assert (error.problems[0].code, finding in str(error)) == ("unbalanced", True)
    assert not (desk.folder / "run1").exists()
