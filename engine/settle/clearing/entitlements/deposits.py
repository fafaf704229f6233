"""Debits that are drawn from a deposit, and the refund of what is left."""

from datetime import date

from settle.clearing.entitlements.accounts import SubAccount
from settle.clearing.entitlements.books import Books
from settle.clearing.entitlements.receipts import Receipt, receive
from settle.clearing.entitlements.tranches import Tranche
from settle.core.messages import say
from settle.core.money import ZERO
from settle.results import Purpose
from settle.rulebook.dates.schedule import TracedDeadline

DEPOSIT_SURPLUS = say("Surplus of the deposit")


def refund_deadline(account: SubAccount) -> TracedDeadline:
    method = account.terms.collected_by
    assert method is not None
    return account.terms.deadline(method.refund)


def use_deposit(books: Books, account: SubAccount, day: date) -> None:
    method, purpose = account.terms.collected_by, Purpose.DEPOSIT_REFUND
    if not (account.deposited and method):
        return
    if day < account.terms.collection.date:
        books.review(account, account.terms.collection.date)
        return
    held = account.entitled_to(purpose) - account.committed(purpose)
    if (amount := min(held, account.overdue(day))) > 0:
        receive(books, account, Receipt(day=day, amount=amount, paid_from=None, source=method.name))

    refund, payable = refund_deadline(account), account.payable[purpose]
    # Sales may yet cease to count against purchases, and then the deposit must cover those too.
    cover = ZERO if account.invoice_arrived else account.offset
    free = max(account.entitled_to(purpose) - account.debt - cover, ZERO)
    payable.cut_to(free)
    if day < refund.date:
        books.review(account, refund.date)
    elif free > payable.total:
        reason = account.terms.about(DEPOSIT_SURPLUS)
        payable.add(Tranche(free - payable.total, day, reason, refund.steps))
