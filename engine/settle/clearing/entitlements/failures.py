"""Debits that fail or come back, and money whose fate is in doubt."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from settle.clearing.entitlements.accounts import OrderState, SubAccount
from settle.clearing.entitlements.books import Books
from settle.clearing.entitlements.incoming import Effect
from settle.clearing.entitlements.matching import fitting
from settle.clearing.journal import EntryKind, Nominal, Posting
from settle.clearing.observations.lumps import order_meant
from settle.clearing.observations.records import STATEMENT, Movement, applied, unmatched
from settle.clearing.observations.returns import Undoing
from settle.core.messages import say
from settle.core.money import ZERO
from settle.inputs.events import Event, Reporter
from settle.results import Purpose
from settle.rulebook.vocabulary import EventKind


def take_back(books: Books, undoings: Sequence[Undoing], day: date) -> Decimal:
    """The money leaves the bank. It never paid anything, so nothing else changes."""
    undone = ZERO
    for undoing in undoings:
        account = books.accounts[undoing.position]
        terms, amount = (
            account.terms,
            min(undoing.amount or account.coming_back, account.coming_back),
        )
        was_debited = undoing.receipt.event.date <= terms.collection.date
        reason = terms.about(say("Debit returned") if was_debited else say("Payment returned"))
        row = terms.payment(day, amount, reason, by=terms.netting.collect)
        cash = [Posting(Nominal.IN_TRANSIT, -amount)]
        with books.entry(account, day, EntryKind.RETURN, reason, cash, row):
            account.coming_back -= amount
        books.review(account, day)
        undone += amount
    return undone


def failure(
    books: Books, movement: Movement, accounts: list[SubAccount], undoings: Sequence[Undoing]
) -> Effect:
    event = movement.event
    debtors = [each for each in accounts if each.debit or each.paid_in or each.coming_back]
    if not (debtors and event.positions):
        detail = say("it is not a debtor; record payout_returned for a payout that failed")
        return Effect(unmatched(detail), accounts[-1:])
    account, subject = debtors[0], debtors[0].terms.subject
    awaited = {each.order: each for each in account.debits if each.is_awaited}
    if not undoings and movement.booking:
        detail = say("nothing was received for {subject} that could come back", subject=subject)
        return doubt(books, event, [account], detail)
    is_known_sum = event.amount in [None, *(-each.order.amount for each in account.debits)]
    is_mistyped = event.reporter is Reporter.USER and not (undoings or awaited or is_known_sum)
    if is_mistyped and account.payments:
        return doubt(books, event, [account], say("no debit of that amount was received"))

    account.has_failed = True
    # A statement that falls short is not explained by a return that the books have too.
    account.doubts = {name: kind for name, kind in account.doubts.items() if kind == STATEMENT}
    books.review(account, event.date)
    if not undoings:
        if order := order_meant(event, awaited):
            awaited[order].state = OrderState.RETURNED
        detail = say("the debit for {subject} brought nothing", subject=subject)
        return Effect(applied(detail), [account])
    undone = take_back(books, undoings, undoings[0].day)
    detail = say("it undoes the {amount} received for {subject}", amount=undone, subject=subject)
    if event.amount in (None, undone):
        return Effect(applied(detail, amount=undone), [account])
    detail = say("{detail}, though {amount} left the account", detail=detail, amount=event.amount)
    return Effect(applied(detail, say("Ask the bank for the rest."), undone), [account])


def doubt(books: Books, event: Event, accounts: Sequence[SubAccount], detail: str) -> Effect:
    """Keep what these debtors paid from their creditors, until the event is understood."""
    doubted = hold(books, event, accounts)
    remedy = say("If it concerns a participant, record it in an events file.")
    if doubted:
        remedy = say(
            "Record debit_failed if it is a return, or else cancel it. Until then that debtor's "
            "money is not paid out."
        )
    return Effect(unmatched(detail, remedy), doubted or accounts[:1])


def hold(books: Books, event: Event, accounts: Sequence[SubAccount]) -> list[SubAccount]:
    doubted = [each for each in accounts if each.collected]
    for account in doubted:
        account.doubts[event.id] = event.kind
        books.review(account, books.day)
    return doubted


def not_understood(books: Books, event: Event, detail: str) -> Effect:
    """What leaves the account unexplained may be a debtor's money going back."""
    leaves = event.booked and event.kind in (EventKind.DEBIT_FAILED, EventKind.PAYMENT_SENT)
    return doubt(books, event, suspects(books, event) if leaves else [], detail)


def suspects(books: Books, event: Event) -> list[SubAccount]:
    """Those whose money may be what has left the account."""
    if event.positions:
        return fitting(books, event)
    if event.kind != EventKind.DEBIT_FAILED:
        return []
    if event.file:
        accounts = books.accounts.values()
        debited = [a for a in accounts if any(event.file in each.order.files for each in a.debits)]
        return debited or not_passed_on(books)
    accounts_ = not_passed_on(books)
    exact = [each for each in accounts_ if event.amount in each.payments]
    # It may be any payment with charges added, or several.
    most = event.amount or ZERO
    return exact or [each for each in accounts_ if any(paid < most for paid in each.payments)]


def not_passed_on(books: Books) -> list[SubAccount]:
    """Those whose settlement has creditors that are still to be paid."""
    return [
        account
        for accounts in books.of_settlement.values()
        if any(each.unpaid(Purpose.BALANCE) for each in accounts)
        for account in accounts
    ]
