"""Ordering what is payable and has no order yet, and its money leaving or coming back."""

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from itertools import chain, count

from settle.clearing.commitments import Order
from settle.clearing.entitlements.accounts import (
    PAID_OUT_FOR,
    FollowedOrder,
    OrderState,
    SubAccount,
)
from settle.clearing.entitlements.books import Books
from settle.clearing.entitlements.tranches import Tranche
from settle.clearing.journal import EntryKind, Nominal, Posting
from settle.clearing.terms import TracedPayment
from settle.core.money import ZERO, total
from settle.results import Purpose


def next_reference(account: SubAccount) -> str:
    """A bank wants a new end-to-end id for each further order of one position."""
    used = {each.order.reference for each in (*account.debits, *account.payouts)}
    further = (f"{account.reference}-{number}" for number in count(2))
    return next(each for each in chain([account.reference], further) if each not in used)


def order_payouts(books: Books, account: SubAccount, day: date, until: date) -> None:
    """Order on a `day` what is payable `until` another, less all that has been ordered."""
    if not account.is_fixed:
        return
    terms, reached = account.terms, books.givens.reached
    for purpose in PAID_OUT_FOR:
        for tranche, is_again in _unordered(account, purpose):
            if tranche.day > until:
                break
            # Money that late news sets free is paid today, not back then.
            is_past = is_again or (reached is not None and tranche.day <= reached)
            method, steps = terms.method(terms.netting.pay, tranche.amount)
            order = Order(
                reference=next_reference(account),
                position=account.reference,
                participant=account.participant,
                day=terms.payday(max(tranche.day, day) if is_past else tranche.day),
                time=tranche.at,
                made_on=day,
                amount=tranche.amount,
                method=method.name,
                purpose=purpose,
                reason=tranche.reason,
                is_again=is_again,
                after_withholding=account.withheld[purpose],
                beside=tuple(account.paid_with_no_order),
                steps=(*tranche.steps, *steps),
            )
            account.payouts.append(FollowedOrder(order, OrderState.PLANNED))
            pay_out(books, account, account.payouts[-1])


def _unordered(account: SubAccount, purpose: Purpose) -> list[tuple[Tranche, bool]]:
    """What is payable and has no order, and whether it replaces one that never arrived."""
    payable = account.payable.get(purpose)
    if not payable or payable.total <= account.paid_out[purpose]:
        return []
    start = account.committed(purpose)
    own = (each.order for each in account.payouts if each.order.purpose is purpose)
    replaced = total(each.amount for each in own if each.is_again)
    fresh = start + max(account.freed[purpose] - replaced, ZERO)
    return [
        *((each, True) for each in payable.between(start, fresh)),
        *((each, False) for each in payable.between(fresh, payable.total)),
    ]


def pay_out(books: Books, account: SubAccount, payout: FollowedOrder) -> None:
    """From its day on, the money of an order counts as gone."""
    if payout.has_left:
        return
    order = payout.order
    cash, row = [Posting(Nominal.IN_TRANSIT, -order.amount)], row_of(account, order)
    with books.entry(
        account, order.day, EntryKind.PAYOUT, order.reason, cash, row, order.reference
    ):
        payout.has_left = True
        account.paid_out[order.purpose] += order.amount


def row_of(account: SubAccount, order: Order) -> TracedPayment:
    return account.terms.payment(
        order.day,
        order.amount,
        order.reason,
        at=order.time,
        by=order.method,
        purpose=order.purpose,
        steps=order.steps,
        reference=order.reference,
    )


def owe_again(
    books: Books, account: SubAccount, payout: FollowedOrder, amount: Decimal, day: date, text: str
) -> None:
    """It is not ordered again unasked, as the same account would refuse it again."""
    order, row = payout.order, row_of(account, payout.order)
    back = replace(row.payment, date=day, time=None, amount=-amount, reason=text)
    cash = [Posting(Nominal.IN_TRANSIT, amount)]
    with books.entry(account, day, EntryKind.PAYOUT_RETURN, text, cash, replace(row, payment=back)):
        never_due = min(amount, account.excess(order.purpose))
        account.paid_out[order.purpose] -= never_due
        payout.came_back += amount - never_due
        payout.came_back_on = day


def may_be(payout: FollowedOrder, day: date, amount: Decimal | None) -> bool:
    """Whether money that left on a day can be this order's."""
    return amount == payout.order.amount or payout.order.day <= day + timedelta(3)
