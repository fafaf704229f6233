"""Movements of what the operator pays: that it has left, come back, or was never sent."""

from decimal import Decimal

from settle.clearing.entitlements.accounts import FollowedOrder, OrderState, SubAccount
from settle.clearing.entitlements.books import Books
from settle.clearing.entitlements.failures import doubt
from settle.clearing.entitlements.incoming import Effect
from settle.clearing.entitlements.matching import known_by_then
from settle.clearing.entitlements.payouts import may_be, owe_again, pay_out
from settle.clearing.journal import EntryKind, Nominal, Posting
from settle.clearing.observations.lumps import order_meant
from settle.clearing.observations.records import (
    EventResult,
    Movement,
    applied,
    repeated,
    unmatched,
)
from settle.core.messages import say
from settle.core.money import ZERO, total
from settle.inputs.events import Event
from settle.results import EventStatus, Purpose

Payouts = dict[FollowedOrder, SubAccount]


def _meant(event: Event, payouts: Payouts) -> FollowedOrder | None:
    by_order = {each.order: each for each in payouts}
    order = order_meant(event, by_order)
    return by_order[order] if order else None


def sent(books: Books, movement: Movement, accounts: list[SubAccount]) -> Effect:
    event, ids = movement.event, {report.id for report in movement.reports}
    every = {each: account for account in accounts for each in account.payouts}
    # If its own order has left already, it is not to be taken for another's.
    quoted = {
        e: a for e, a in every.items() if e.order.reference in event.orders and movement.booking
    }
    awaited = {
        each: account
        for each, account in (quoted or every).items()
        if each.is_awaited and ids.isdisjoint(each.order.beside)
        if may_be(each, event.date, event.amount)
    }
    payout = _meant(event, awaited)
    if payout is None:
        return _with_no_order(books, movement, accounts)
    account, ordered = awaited[payout], payout.order.amount
    pay_out(books, account, payout)
    payout.state = OrderState.CONFIRMED
    left, subject = ordered if event.amount is None else event.amount, account.terms.subject
    if left == ordered:
        detail = say("it is a payout for {subject}", subject=subject)
        return Effect(applied(detail, amount=left), [account])
    detail = say(
        "{left} left the account for {subject}, where {ordered} was ordered",
        left=left,
        subject=subject,
        ordered=ordered,
    )
    if left > ordered:
        return _pay_further(books, movement, account, left - ordered, detail)
    text = account.terms.about(say("Payout returned"))
    owe_again(books, account, payout, ordered - left, event.date, text)
    result = applied(detail, say("Ask the bank why. The rest is listed as owed."), left)
    return Effect(result, [account], lambda: payout.came_back)


def _with_no_order(books: Books, movement: Movement, accounts: list[SubAccount]) -> Effect:
    event = movement.event
    if any(each.surplus for each in accounts):
        return refund(books, movement, accounts)
    creditors = known_by_then(event, accounts, lambda each: each.credit or each.payouts)
    if not creditors:
        detail = say("money left the account, but nothing is owed under its reference")
        if movement.booking:
            return doubt(books, event, accounts, detail)
        return Effect(unmatched(detail), accounts[-1:])
    account = next((each for each in creditors if each.unpaid(Purpose.BALANCE)), creditors[-1])
    amount = event.amount
    if amount is None:
        amount = account.payable[Purpose.BALANCE].total - account.committed(Purpose.BALANCE)
    if amount <= 0:
        return Effect(unmatched(say("it has no amount, or nothing is owed")), [account])
    ordered = total(each.order.amount for each in account.payouts if each.has_left)
    detail = say(
        "{amount} left the account for {subject} with no order, which makes {whole} where "
        "{ordered} was ordered",
        amount=amount,
        subject=account.terms.subject,
        whole=ordered + amount,
        ordered=ordered,
    )
    account.paid_with_no_order += [report.id for report in movement.reports]
    return _pay_further(books, movement, account, amount, detail)


def _pay_further(
    books: Books, movement: Movement, account: SubAccount, amount: Decimal, detail: str
) -> Effect:
    """It counts towards what the creditor is still to get, so that it is not ordered again."""
    day, reason = movement.event.date, account.terms.about(say("Paid with no order"))
    row, cash = account.terms.payment(day, amount, reason), [Posting(Nominal.IN_TRANSIT, -amount)]
    with books.entry(account, day, EntryKind.PAYOUT, reason, cash, row):
        account.paid_out[Purpose.BALANCE] += amount
    books.review(account, day)
    remedy = say("Ask the bank why. What was paid in excess is listed as due back.")
    result = EventResult(
        EventStatus.OVERPAID, detail, remedy, amount=movement.event.amount or amount
    )
    return Effect(result, [account], lambda: account.claim)


def refund(books: Books, movement: Movement, accounts: list[SubAccount]) -> Effect:
    """What it returns beyond what was due back has left all the same, and is claimed."""
    event, known = movement.event, known_by_then(movement.event, accounts)
    holders = [each for each in accounts if each.surplus]
    holders = [each for each in holders if each.surplus == event.amount][:1] or holders
    due_back = total(each.surplus for each in holders)
    left = amount = due_back if event.amount is None else event.amount
    if not (amount > 0 and (holders or known)):
        return Effect(unmatched(say("it has no amount, or nothing is owed")), known[-1:])
    holders = holders or known[-1:]
    for account in holders:
        returned = min(left, account.surplus)
        share = left if account is holders[-1] else returned
        left -= share
        reason = account.terms.about(say("Surplus returned"))
        purpose = Purpose.ADVANCE if account.holds_advance else Purpose.BALANCE
        row = account.terms.payment(event.date, share, reason, purpose=purpose)
        cash = [Posting(Nominal.IN_TRANSIT, -share)]
        with books.entry(account, event.date, EntryKind.TRANSFER, reason, cash, row):
            account.paid_in -= returned
            account.paid_out[Purpose.BALANCE] += share - returned
        books.review(account, event.date)
    if amount <= due_back:
        return Effect(applied(say("it returns {amount}", amount=amount), amount=amount), holders)
    detail = say("it returns {amount}, and {due} was due back", amount=amount, due=due_back)
    remedy = say("Check its amount. What was paid in excess is listed as due back.")
    result = EventResult(EventStatus.OVERPAID, detail, remedy, amount=amount)
    return Effect(result, holders, lambda: holders[-1].claim)


def came_back(books: Books, movement: Movement, accounts: list[SubAccount]) -> Effect:
    event = movement.event
    for account in accounts:
        if event.amount and account.claim >= event.amount:
            reason = account.terms.about(say("Excess returned"))
            row = account.terms.payment(
                event.date, -event.amount, reason, by=account.terms.netting.pay
            )
            cash = [Posting(Nominal.IN_TRANSIT, event.amount)]
            with books.entry(account, event.date, EntryKind.TRANSFER, reason, cash, row):
                account.paid_in += event.amount
            detail = say("it returns what was paid in excess")
            return Effect(applied(detail, amount=event.amount), [account])
    payouts = {
        each: account
        for account in accounts
        for each in account.payouts
        if each.is_awaited or each.state is OrderState.CONFIRMED
        if may_be(each, event.date, event.amount)
    }
    payout = _meant(event, payouts)
    if payout is None:
        return Effect(unmatched(say("no payout was ordered that could come back")), accounts[-1:])
    account, order = payouts[payout], payout.order
    pay_out(books, account, payout)
    amount = min(order.amount - payout.came_back, event.amount or order.amount)
    owe_again(
        books, account, payout, amount, event.date, account.terms.about(say("Payout returned"))
    )
    payout.state = OrderState.RETURNED
    detail = say(
        "{amount} of the {ordered} ordered has come back, and is owed again",
        amount=amount,
        ordered=order.amount,
    )
    remedy = say(
        "Check its account, then record not_sent with the reference {id}.", id=order.reference
    )
    afterwards = say("{amount} came back, and has been ordered again", amount=amount)
    return Effect(applied(detail, remedy, amount), [account], lambda: payout.came_back, afterwards)


def not_sent(books: Books, movement: Movement, accounts: list[SubAccount]) -> Effect:
    """The bank never had an order, or will not act on it, so its money is to be ordered again."""
    event = movement.event
    orders = [
        (account, each)
        for account in accounts
        for each in (*account.debits, *account.payouts)
        if each.order.reference == event.reference
    ]
    if not orders:
        return Effect(unmatched(say("no order has its reference")))
    account, followed = orders[0]
    order, undone = followed.order, Effect(applied(say("it undoes its orders")), [account])
    if followed.state is OrderState.NOT_SENT:
        return Effect(repeated(say("its payments have been ordered again already")), [account])
    if followed.state is OrderState.CONFIRMED and not followed.came_back:
        remedy = say("Record what came back, if anything has.")
        return Effect(unmatched(say("the bank has acted on it"), remedy), [account])
    books.review(account, books.day)
    if order.is_debit:
        followed.state = OrderState.NOT_SENT
        return undone

    pay_out(books, account, followed)
    never_left = order.amount if followed.is_awaited else ZERO
    freed, text = never_left or followed.came_back, account.terms.about(say("Payout not sent"))
    if never_left:
        books.rows = [
            row
            for row in books.rows
            if (row.payment.reference, row.payment.reason, row.payment.status)
            != (order.reference, order.reason, "paid")
        ]
    cash, rows = [Posting(Nominal.IN_TRANSIT, never_left)], len(books.rows)
    with books.entry(account, max(event.date, order.day), EntryKind.PAYOUT_RETURN, text, cash):
        account.paid_out[order.purpose] -= freed
        account.freed[order.purpose] += freed
        followed.came_back, followed.state = ZERO, OrderState.NOT_SENT
    if never_left:
        del books.rows[rows:]
    return undone
