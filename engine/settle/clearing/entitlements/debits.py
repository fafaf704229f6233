"""Ordering direct debits. Each is presented once: what fails is for the debtor to send."""

from datetime import date, timedelta
from decimal import Decimal

from settle.bank.calendar import execution_day, first_debit_day
from settle.clearing.commitments import Order
from settle.clearing.entitlements.accounts import FollowedOrder, OrderState, SubAccount
from settle.clearing.entitlements.payouts import next_reference
from settle.clearing.entitlements.receipts import NET_DEBIT
from settle.clearing.entitlements.tranches import overlap
from settle.core.messages import say
from settle.core.money import ZERO, total
from settle.results import Purpose

LATE_CHARGES = say("Interest and penalty")


def is_debited(account: SubAccount) -> bool:
    return account.is_fixed and account.terms.is_collected_by("sepa_direct_debit")


def order_debts(account: SubAccount, day: date) -> None:
    """Order each obligation that is unpaid, as far as no debit has been presented for it."""
    is_beyond_debits = not account.debits and (account.has_failed or account.enforced_on)
    if is_beyond_debits or not (account.debit and is_debited(account)):
        return
    paid, start = ZERO if account.is_presumed else account.principal_paid, ZERO
    for part, obligation in enumerate(account.debts(account.debit)):
        unpaid = overlap((start, start + obligation.amount), (paid, account.debit))
        start += obligation.amount
        if (amount := unpaid - _presented(account, Purpose.BALANCE, part)) > 0:
            _order(account, day, obligation.due, amount, Purpose.BALANCE, part)


def order_late_charges(account: SubAccount, today: date) -> None:
    amount = account.late_charges - _presented(account, Purpose.LATE_CHARGES, 0)
    if amount > 0 and is_debited(account):
        _order(account, today, first_day_to_debit(account, today), amount, Purpose.LATE_CHARGES, 0)


def first_day_to_debit(account: SubAccount, today: date) -> date:
    day = first_debit_day(today)
    terms = account.terms
    while not terms.rulebook.schedule.calendar().is_working(day) or terms.payday(day) != day:
        day = execution_day(day + timedelta(1))
    return day


def _presented(account: SubAccount, purpose: Purpose, part: int) -> Decimal:
    """What has been presented and has not brought its money, whether or not it still may."""
    return -total(
        each.order.amount
        for each in account.debits
        if (each.order.purpose, each.order.part) == (purpose, part)
        if each.is_awaited or each.state is OrderState.RETURNED
    )


def _order(
    account: SubAccount, made_on: date, day: date, amount: Decimal, purpose: Purpose, part: int
) -> None:
    terms = account.terms
    assert terms.collected_by is not None
    order = Order(
        reference=next_reference(account),
        position=account.reference,
        participant=account.participant,
        day=day,
        made_on=made_on,
        amount=-amount,
        method=terms.collected_by.name,
        purpose=purpose,
        reason=terms.about(NET_DEBIT if purpose is Purpose.BALANCE else LATE_CHARGES),
        part=part,
        is_again=any(each.state is OrderState.NOT_SENT for each in account.debits),
    )
    account.debits.append(FollowedOrder(order, OrderState.PLANNED))
