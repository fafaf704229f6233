"""Events that take a debtor's money back, or say that it never came."""

from decimal import Decimal

from settle.clearing.events.incoming import cash_account, no_longer_presume
from settle.clearing.events.matching import order_meant
from settle.clearing.events.records import STATEMENT, Verdict, applied, repeated, unmatched
from settle.clearing.journal import Deed, Entry, Nominal, transfer
from settle.clearing.payments.accounts import Account
from settle.clearing.payments.treasury import Treasury
from settle.core.money import ZERO, total
from settle.inputs.events import Event, Teller
from settle.results import EventStatus

HELD = "Until then that debtor's money is not paid out."


def failure(treasury: Treasury, event: Event, accounts: list[Account]) -> Verdict:
    """A return undoes the payment that it names, whenever that was booked."""
    debtors = [each for each in accounts if each.debit or each.of(Deed.RECEIPT)]
    if not debtors:
        return unmatched("it is not a debtor; record payout_returned for a payout that failed")
    account = min(debtors, key=lambda each: abs(each.due.date - event.date))
    no_longer_presume(treasury, [account])
    verdict = _fail(treasury, event, account)
    if verdict.status != "unmatched":
        # A statement that falls short is not explained by a return that the books have too.
        for doubt in (each for each in account.of(Deed.DOUBT) if each.note != STATEMENT):
            treasury.books.reverse(doubt, "Settled")
    else:
        hold(treasury, event, [account])
    treasury.review(account, event.date)
    return verdict


def hold(treasury: Treasury, event: Event, accounts: list[Account]) -> bool:
    """Keep what these debtors paid from their creditors, until the event is understood."""
    doubted = [account for account in accounts if account.of(Deed.RECEIPT)]
    for account in doubted:
        if all(each.event != treasury.books.event for each in account.of(Deed.DOUBT)):
            text = f"Money in doubt, {account.terms.subject}"
            treasury.books.post(account, event.date, Deed.DOUBT, text, note=event.kind)
    return bool(doubted)


def unpaid_out(accounts: list[Account]) -> list[Account]:
    """Those whose settlement has creditors that are still to be paid."""
    waiting = {each.pool for each in accounts if each.credit > each.paid_out}
    return [account for account in accounts if account.pool in waiting]


def standing_receipts(account: Account) -> list[tuple[Entry, Decimal]]:
    """What the debtor itself has paid, with how much of each has not come back."""
    return [
        (receipt, left)
        for receipt in account.of(Deed.RECEIPT)
        if not receipt.note
        if (left := receipt.cash + total(each.cash for each in account.about(receipt, Deed.RETURN)))
    ]


def _fail(treasury: Treasury, event: Event, account: Account) -> Verdict:
    books, subject, is_booked = treasury.books, account.terms.subject, bool(event.booked)
    orders = account.of(Deed.DEBIT_ORDER)
    named = {each.number for each in orders if each.payments[0].reference in event.orders}
    # A status report or a user may tell of the same return as the statement does.
    for told in account.of(Deed.RETURN):
        order_behind = account.entry(told.about).about
        if named and order_behind and order_behind not in named and event.teller is not Teller.USER:
            continue
        is_other = (
            bool(told.amount(Nominal.SUSPENSE)) != is_booked or event.teller is Teller.STATUS_REPORT
        )
        if (
            is_other
            and event.amount in (None, -told.cash)
            and not account.about(told, Deed.CONFIRMATION)
        ):
            if is_booked or told.amount(Nominal.SUSPENSE):
                moved = transfer(-told.cash * is_booked, Nominal.IN_TRANSIT, Nominal.SUSPENSE)
                books.post(account, event.date, Deed.CONFIRMATION, told.text, moved, about=told)
            return repeated(f"the return of {-told.cash} for {subject} is known already")

    receipts = standing_receipts(account)
    awaiting = account.awaiting_debits()
    if not is_booked:
        # Without a booking to show for it, only a direct debit can come back.
        is_first = not account.of(Deed.FAILURE, Deed.RETURN) and not awaiting
        receipts = [
            (each, left)
            for each, left in receipts
            if (each.about in named if named and event.teller is not Teller.USER else each.about)
            or (is_first and (each.day <= account.due.date or event.amount == left))
        ]
        if any(order.number in named for order in awaiting):
            receipts = []
    exact = [each for each in receipts if event.amount in (None, each[1])]
    if not exact and not is_booked and awaiting:
        receipts = []
    receipts = sorted(exact or receipts, key=lambda e: (e[0].about not in named, not e[0].about))
    if receipts and not (exact or is_booked):
        return unmatched("no debit of that amount was received", f"Correct its amount. {HELD}")
    if not receipts:
        if is_booked:
            return unmatched(f"nothing was received for {subject} that could come back")
        order = order_meant(event, awaiting)
        books.post(account, event.date, Deed.FAILURE, f"Debit failed, {subject}", about=order)
        return applied(f"the debit for {subject} brought nothing")

    undone = ZERO
    for receipt, left in receipts[:1] if exact else receipts:
        if amount := min(left, (event.amount or left) - undone):
            treasury.receipts.give_back(account, receipt, amount, event.date, cash_account(event))
            undone += amount
    treasury.receipts.square(account, event.date)
    detail = f"it undoes the {undone} received for {subject}"
    if event.amount not in (None, undone):
        return applied(
            f"{detail}, though {event.amount} left the account", "Ask the bank for the rest."
        )
    return Verdict(EventStatus.APPLIED, detail, amount=undone)
