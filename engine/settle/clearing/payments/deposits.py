"""Debits that are drawn from a deposit, and the refund of what is left."""

from datetime import date
from decimal import Decimal

from settle.clearing.journal import Deed, Nominal
from settle.clearing.payments.accounts import Account
from settle.clearing.payments.terms import TracedPayment
from settle.core.money import ZERO
from settle.results import PaymentStatus, Purpose
from settle.rulebook.dates.schedule import TracedDeadline
from settle.rulebook.model.paying import Method


def deposit_method(account: Account) -> Method | None:
    return account.terms.collected_by if account.terms.is_collected_by("deposit") else None


def refund_deadline(account: Account) -> TracedDeadline:
    method = deposit_method(account)
    assert method is not None
    return account.terms.deadline(method.refund)


def free_deposit(account: Account) -> Decimal:
    """Sales may yet cease to count against purchases, and then the deposit must cover those too."""
    cover = ZERO if account.invoice_arrived or account.of(Deed.SPLIT) else account.offset
    return max(account.held(Nominal.DEPOSITS) - account.debt - cover, ZERO)


def refund(account: Account, amount: Decimal, day: date, status: PaymentStatus) -> TracedPayment:
    return account.terms.payment(
        day,
        amount,
        f"Surplus of the deposit, {account.terms.subject}",
        status=status,
        purpose=Purpose.DEPOSIT_REFUND,
        steps=refund_deadline(account).steps,
    )
