"""Events about what the operator pays: that it has left, come back, or was never sent."""

from datetime import date
from decimal import Decimal

from settle.clearing.events.incoming import cash_account, no_longer_presume
from settle.clearing.events.matching import order_meant
from settle.clearing.events.records import Verdict, applied, repeated, unmatched
from settle.clearing.events.returns import HELD, hold
from settle.clearing.journal import Deed, Entry, Nominal, Posting, transfer
from settle.clearing.payments.accounts import Account
from settle.clearing.payments.debits import next_day, order_debt
from settle.clearing.payments.treasury import Treasury
from settle.core.money import total
from settle.inputs.events import Event, Teller
from settle.results import EventStatus, Purpose

_RECOVER = "Ask the bank why. What was paid in excess is listed as due back."


def unconfirmed(account: Account) -> list[Entry]:
    """The payouts that no statement has shown to have left."""
    return [
        order
        for order in account.of(Deed.PAYOUT)
        if not any(each.postings for each in account.about(order, Deed.CONFIRMATION))
        and not account.about(order, Deed.PAYOUT_RETURN)
    ]


def sent(treasury: Treasury, event: Event, accounts: list[Account]) -> Verdict:
    books = treasury.books
    pairs = {order.number: each for each in accounts for order in unconfirmed(each)}
    orders = [account.entry(number) for number, account in pairs.items()]
    if not event.booked:
        orders = [o for o in orders if not pairs[o.number].about(o, Deed.CONFIRMATION)]
    order = order_meant(event, orders)
    if order and event.orders and order.payments[0].reference not in event.orders:
        # Its own order has left already, and this is not to be taken for another's.
        is_own_known = any(
            each.deed is Deed.PAYOUT and each.payments[0].reference in event.orders
            for each in pairs[order.number].history
        )
        order = None if is_own_known else order
    if order is None:
        return _unordered(treasury, event, accounts)
    account, ordered = pairs[order.number], order.payments[0].amount
    left = ordered if event.amount is None else event.amount
    moved = transfer(min(left, ordered) * bool(event.booked), Nominal.IN_TRANSIT, Nominal.SUSPENSE)
    books.post(account, event.date, Deed.CONFIRMATION, order.text, moved, about=order)
    if left == ordered:
        return Verdict(
            EventStatus.APPLIED, f"it is a payout for {account.terms.subject}", amount=left
        )
    detail = f"{left} left the account for {account.terms.subject}, where {ordered} was ordered"
    if left > ordered:
        _pay_further(treasury, event, account, left - ordered)
        return Verdict(EventStatus.OVERPAID, detail, _RECOVER)
    _owe_again(treasury, event.date, account, order, ordered - left, Nominal.IN_TRANSIT)
    return applied(detail, "Ask the bank why. The rest is listed as owed.")


def _unordered(treasury: Treasury, event: Event, accounts: list[Account]) -> Verdict:
    if any(each.held(Nominal.OVERPAID) or each.held(Nominal.ADVANCES) for each in accounts):
        return refund(treasury, event, accounts)
    creditors = [account for account in accounts if account.credit or account.of(Deed.PAYOUT)]
    if not (creditors and event.amount):
        detail = "money left the account, but nothing is owed under its reference"
        if event.booked and hold(treasury, event, accounts):
            return unmatched(
                detail, f"Record debit_failed if it is a return, or else cancel it. {HELD}"
            )
        return unmatched(detail)
    account = creditors[0]
    ordered = total(order.payments[0].amount for order in account.of(Deed.PAYOUT))
    _pay_further(treasury, event, account, event.amount)
    detail = (
        f"{event.amount} left the account for {account.terms.subject} with no order, "
        f"which makes {ordered + event.amount} where {ordered} was ordered"
    )
    return Verdict(EventStatus.OVERPAID, detail, _RECOVER)


def _pay_further(treasury: Treasury, event: Event, account: Account, amount: Decimal) -> None:
    """It counts towards what the creditor is still to get, so that it is not ordered again."""
    postings, left = [Posting(cash_account(event), -amount)], amount
    for nominal in (Nominal.RELEASED, Nominal.PAYABLE):
        postings.append(Posting(nominal, min(left, account.held(nominal))))
        left -= postings[-1].amount
    postings.append(Posting(Nominal.PAID_IN_EXCESS, left))
    reason = f"Paid with no order, {account.terms.subject}"
    row = account.terms.payment(event.date, amount, reason)
    treasury.books.post(account, event.date, Deed.CONFIRMATION, reason, postings, payments=[row])


def refund(treasury: Treasury, event: Event, accounts: list[Account]) -> Verdict:
    held = [
        (account, nominal, purpose)
        for nominal, purpose in (
            (Nominal.OVERPAID, Purpose.BALANCE),
            (Nominal.ADVANCES, Purpose.ADVANCE),
        )
        for account in accounts
        if account.held(nominal) > 0
    ]
    held = [each for each in held if each[0].held(each[1]) == event.amount][:1] or held
    available = total(account.held(nominal) for account, nominal, _ in held)
    left = amount = available if event.amount is None else event.amount
    if not 0 < amount <= available:
        return unmatched(f"it returns {amount}, and {available} is due back", "Check its amount.")
    for account, nominal, purpose in held:
        if share := min(left, account.held(nominal)):
            left -= share
            reason = f"Surplus returned, {account.terms.subject}"
            row = account.terms.payment(event.date, share, reason, purpose=purpose)
            moved = transfer(share, nominal, cash_account(event))
            treasury.books.post(account, event.date, Deed.TRANSFER, reason, moved, payments=[row])
    return Verdict(EventStatus.APPLIED, f"it returns {amount}", amount=amount)


def came_back(treasury: Treasury, event: Event, accounts: list[Account]) -> Verdict:
    books = treasury.books
    for account in accounts:
        if (
            event.booked
            and event.amount
            and account.balance(Nominal.PAID_IN_EXCESS) >= event.amount
        ):
            reason = f"Excess returned, {account.terms.subject}"
            row = account.terms.payment(
                event.date, -event.amount, reason, by=account.terms.netting.pay
            )
            moved = transfer(event.amount, Nominal.SUSPENSE, Nominal.PAID_IN_EXCESS)
            books.post(account, event.date, Deed.TRANSFER, reason, moved, payments=[row])
            return applied("it returns what was paid in excess")
        for told in account.of(Deed.PAYOUT_RETURN):
            order = account.entry(told.about)
            is_same = order_meant(event, account.of(Deed.PAYOUT)) is order and event.amount in (
                None,
                told.cash,
            )
            if is_same and not (
                event.booked
                and (told.amount(Nominal.SUSPENSE) or account.about(told, Deed.CONFIRMATION))
            ):
                moved = transfer(
                    told.cash * bool(event.booked), Nominal.SUSPENSE, Nominal.IN_TRANSIT
                )
                books.post(account, event.date, Deed.CONFIRMATION, told.text, moved, about=told)
                return repeated(f"the return of {told.cash} is known already")
    pairs = {
        order.number: account
        for account in accounts
        for order in account.of(Deed.PAYOUT)
        if not account.about(order, Deed.PAYOUT_RETURN)
    }
    found = order_meant(event, [account.entry(number) for number, account in pairs.items()])
    if found is None:
        return unmatched("no payout was ordered that could come back")
    account, ordered = pairs[found.number], found.payments[0].amount
    amount = min(ordered, ordered if event.amount is None else event.amount)
    _owe_again(treasury, event.date, account, found, amount, cash_account(event))
    reference = found.payments[0].reference
    remedy = f"Check its account, then record not_sent with the reference {reference}."
    return applied(f"{amount} of the {ordered} ordered has come back, and is owed again", remedy)


def _owe_again(
    treasury: Treasury, day: date, account: Account, order: Entry, amount: Decimal, into: Nominal
) -> None:
    """It is not ordered again unasked, as the same account would refuse it again."""
    reason, terms = f"Payout returned, {account.terms.subject}", account.terms
    row = terms.payment(
        day, -amount, reason, by=terms.netting.pay, purpose=order.payments[0].purpose
    ).under(order.payments[0].reference)
    moved = transfer(amount, into, Nominal.RETURNED)
    treasury.books.post(
        account, day, Deed.PAYOUT_RETURN, reason, moved, about=order, payments=[row]
    )


def order_again(treasury: Treasury, event: Event, account: Account, order: Entry) -> bool:
    """The bank never had an order, or will not act on it. Returns whether that can be so."""
    books, today = treasury.books, treasury.books.today or event.date
    if order.deed is Deed.DEBIT_ORDER:
        return _debit_again(treasury, event, account, order)
    returned = [each for each in account.came_back() if each.about == order.number]
    payment = order.payments[0]
    if returned:
        amount, paid_from = returned[0].cash, Nominal.RETURNED
    elif order in unconfirmed(account) and not account.about(order, Deed.CONFIRMATION):
        amount, paid_from = payment.amount, order.postings[0].nominal
        returned = [account.entry(order.about)] if order.about else []
        for entry in (*account.about(order, Deed.FILING), order):
            books.reverse(entry, "Not sent")
    else:
        return False
    row = account.terms.payment(
        max(today, payment.date), amount, payment.reason, purpose=payment.purpose, steps=order.steps
    )
    treasury.payouts.order(account, row, paid_from, next(iter(returned), None))
    return True


def _debit_again(treasury: Treasury, event: Event, account: Account, order: Entry) -> bool:
    books, today = treasury.books, treasury.books.today or event.date
    no_longer_presume(treasury, [account])
    for receipt in account.about(order, Deed.RECEIPT):
        if event.teller is Teller.USER or account.about(receipt, Deed.RETURN):
            return False
        # It was credited under reserve, and the bank now refuses its file.
        treasury.receipts.give_back(account, receipt, receipt.cash, event.date, Nominal.IN_TRANSIT)
    if not books.past.issues:
        if order in account.awaiting_debits():
            books.post(account, event.date, Deed.FAILURE, "File rejected", about=order)
        return True
    for entry in (*account.about(order, Deed.FILING, Deed.FAILURE), order):
        books.reverse(entry, "Not sent")
    order_debt(books, account, today, max(account.due.date, next_day(account, today)))
    return True
