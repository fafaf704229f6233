"""Ordering direct debits. Each is presented once: what fails is for the debtor to send."""

from datetime import date, timedelta
from decimal import Decimal

from settle.bank.calendar import execution_day
from settle.clearing.journal import Deed, Entry, Nominal
from settle.clearing.payments.accounts import Account
from settle.clearing.payments.books import Books
from settle.core.money import ZERO, total
from settle.results import PaymentStatus, Purpose


def order_debt(books: Books, account: Account, day: date, on: date | None = None) -> None:
    """Order what a fixed position owes and has no order for. `on` replaces its own day."""
    if not (account.debt and account.pool.is_fixed and _is_debited(account)):
        return
    orders = _orders(account, Purpose.BALANCE)
    if not (orders or on) and account.of(Deed.FAILURE, Deed.ENFORCEMENT):
        return
    first = orders[0].number if orders else 0
    paid_before = total(
        each.amount(Nominal.RECEIVABLE)
        for each in account.of(Deed.RECEIPT, Deed.RETURN)
        if each.number < first
    )
    amount = min(account.debt, account.debit + paid_before + _sum(orders))
    if amount > 0:
        reason = f"Net debit, {account.terms.subject}"
        _order(books, account, day, on or account.due.date, amount, reason, Purpose.BALANCE)


def order_late_charges(books: Books, account: Account, today: date) -> None:
    if not (account.late_charges and _is_debited(account)):
        return
    unpaid = [
        order
        for order in _orders(account, Purpose.LATE_CHARGES)
        for receipts in [account.about(order, Deed.RECEIPT)]
        if not receipts or account.about(receipts[0], Deed.RETURN)
    ]
    if (amount := account.late_charges + _sum(unpaid)) > 0:
        reason = f"Interest and penalty, {account.terms.subject}"
        _order(
            books, account, today, next_day(account, today), amount, reason, Purpose.LATE_CHARGES
        )


def next_day(account: Account, today: date) -> date:
    """The first day for which a debit can still be presented."""
    day = execution_day(today + timedelta(1))
    while not account.terms.rulebook.schedule.calendar().is_working(day):
        day = execution_day(day + timedelta(1))
    return day


def _is_debited(account: Account) -> bool:
    return account.terms.is_collected_by("sepa_direct_debit")


def _orders(account: Account, purpose: Purpose) -> list[Entry]:
    return [each for each in account.of(Deed.DEBIT_ORDER) if each.payments[0].purpose is purpose]


def _sum(orders: list[Entry]) -> Decimal:
    return sum((order.payments[0].amount for order in orders), ZERO)


def _order(
    books: Books,
    account: Account,
    day: date,
    on: date,
    amount: Decimal,
    reason: str,
    purpose: Purpose,
) -> None:
    row = account.terms.payment(on, -amount, reason, status=PaymentStatus.DUE, purpose=purpose)
    books.post(
        account, day, Deed.DEBIT_ORDER, reason, payments=[row.under(account.next_reference())]
    )
