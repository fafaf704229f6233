"""The sub-accounts as they stand before the first day of a fold."""

from collections.abc import Iterator, Sequence
from datetime import date

from settle.clearing.entitlements.accounts import FollowedOrder, OrderState, SubAccount
from settle.clearing.entitlements.books import Books, Givens
from settle.clearing.entitlements.matching import fitting, is_named
from settle.clearing.entitlements.set_off import split_day
from settle.clearing.entitlements.shares import presumed_later
from settle.clearing.journal import EntryKind, Nominal, transfer
from settle.clearing.observations.records import Movement
from settle.core.messages import say
from settle.inputs.events import Event
from settle.rulebook.vocabulary import EventKind

# A recovery follows a default, so it says nothing against a debt having been paid on time.
_ABOUT_A_DEBT = (
    EventKind.PAYMENT_RECEIVED,
    EventKind.DEBIT_FAILED,
    EventKind.GUARANTEE_REQUESTED,
    EventKind.GUARANTEE_COLLECTED,
)


def opened(givens: Givens, movements: Sequence[Movement]) -> Books:
    accounts = (
        SubAccount(terms, settlement, settlement.is_presumed)
        for settlement in givens.settlements
        for terms in settlement.positions
    )
    books = Books(givens, accounts)
    for order in givens.orders:
        account = books.accounts[order.position]
        own = account.debits if order.is_debit else account.payouts
        own.append(FollowedOrder(order, OrderState.HANDED_OUT))
    for target, memos in givens.memos.items():
        for memo in memos:
            books.tie(books.accounts[memo.host], books.accounts[target])
    if any(each.is_presumed for each in givens.settlements):
        told_of = [a for each in movements for a in _no_longer_presumed(books, each.event)]
        for account in told_of:
            account.is_presumed = False
    return books


def _no_longer_presumed(books: Books, event: Event) -> list[SubAccount]:
    """What was taken as paid gives way to what is recorded."""
    if event.kind not in _ABOUT_A_DEBT or event.doubt:
        return []
    debtors = [each for each in fitting(books, event) if each.debit]
    if is_named(event):
        return debtors
    return [each for each in debtors if each.terms.position.known_on <= event.date][-1:]


def fix(books: Books, account: SubAccount, day: date) -> None:
    """On its settlement's day, a position's documents become one sum to be paid."""
    fixed_on, position = account.settlement.fixed_on, account.terms.position
    if account.is_fixed or fixed_on is None or day < fixed_on:
        return
    carried = position.brought_forward - position.carried_forward
    against = transfer(carried, Nominal.CARRIED, Nominal.INVOICED)
    text = account.terms.about(say("Position fixed"))
    with books.entry(account, fixed_on, EntryKind.FIXING, text, against):
        account.is_fixed = True


def days_to_review(account: SubAccount) -> Iterator[date]:
    """The days on which a standing rule may have something to do, with no news at all."""
    terms, fixed_on = account.terms, account.settlement.fixed_on
    if fixed_on is None:
        return
    yield from (each.due for each in terms.obligations)
    yield from (each.order.day for each in account.debits)
    yield from (fixed_on, terms.collection.date, terms.payout().date)
    if account.is_presumed:
        yield from (each.passed_on for each in presumed_later(account))
        return
    yield from filter(None, [split_day(account)])
    for each in terms.procedure.rounds.values() if terms.procedure else ():
        yield terms.deadline(each.paid_on).date
