"""Debits that are drawn from a deposit, and the refund of what is left."""

from datetime import date
from decimal import Decimal
from functools import partial

from settle.core.money import ZERO
from settle.rulebook.dates.schedule import TracedDeadline
from settle.rulebook.model.paying import Method
from settle.settlement.payments.accounts import Account, Phase, Receipt
from settle.settlement.payments.terms import Purpose, TracedPayment
from settle.settlement.payments.treasury import Treasury


def deposit_method(account: Account) -> Method | None:
    method, _ = account.terms.method(account.terms.netting.collect, account.terms.position.payable)
    return method if method.kind == "deposit" else None


def refund_deadline(account: Account) -> TracedDeadline:
    method = deposit_method(account)
    assert method is not None
    return account.terms.deadline(method.refund)


def refund(account: Account, amount: Decimal, day: date, status: str) -> TracedPayment:
    return account.terms.movement(
        day,
        amount,
        status,
        f"Surplus of the deposit, {account.terms.subject}",
        purpose=Purpose.DEPOSIT_REFUND,
        steps=refund_deadline(account).steps,
        ordered=status == "paid",
    )


def review_deposit(treasury: Treasury, account: Account, day: date) -> None:
    """Draw and refund on their days, or at once if those have passed."""
    if account.deposit:
        treasury.agenda.add(
            max(day, account.due.date), Phase.DRAW, partial(_draw, treasury, account)
        )
        last = max(day, account.due.date, refund_deadline(account).date)
        treasury.agenda.add(last, Phase.REFUND, partial(_refund, account))


def _draw(treasury: Treasury, account: Account, day: date) -> None:
    method = deposit_method(account)
    if method and (amount := min(account.deposit, max(account.debt, ZERO))):
        account.deposit -= amount
        treasury.collect(account, Receipt(day, None, amount, method.name))


def _refund(account: Account, day: date) -> None:
    # Sales may yet cease to count against purchases, and then the deposit must cover those too.
    cover = ZERO if account.invoice_arrived or account.is_gross else account.offset
    if (surplus := account.deposit - cover) > 0:
        account.deposit -= surplus
        account.movements.append(refund(account, surplus, day, "paid"))
