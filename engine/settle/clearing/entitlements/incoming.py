"""Movements that bring money or an invoice, that call on a guarantee, or that take money back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from settle.clearing.entitlements.accounts import FollowedOrder, OrderState, SubAccount
from settle.clearing.entitlements.books import Books
from settle.clearing.entitlements.cover import cover_deadline
from settle.clearing.entitlements.late_charges import charge_enforcement
from settle.clearing.entitlements.matching import is_named, known_by_then
from settle.clearing.entitlements.receipts import GUARANTEE, RECOVERY, Receipt, receive
from settle.clearing.journal import EntryKind, Nominal, Posting
from settle.clearing.observations.lumps import order_meant
from settle.clearing.observations.records import (
    EventResult,
    Movement,
    applied,
    repeated,
    unmatched,
)
from settle.clearing.observations.returns import Undoing, is_brought_by
from settle.core.messages import Listed, PeriodName, say
from settle.core.money import ZERO
from settle.inputs.events import Event, Reporter
from settle.results import EventStatus, Purpose
from settle.rulebook.vocabulary import EventKind

_SOURCES: dict[str, str] = {EventKind.GUARANTEE_COLLECTED: GUARANTEE, EventKind.RECOVERY: RECOVERY}


@dataclass(frozen=True, slots=True)
class Effect:
    """What a movement does, and to which `accounts`.

    A `result` that asks for something holds only while it `is_open`, and `afterwards` is what is
    said then. So no warning outlives its cause.
    """

    result: EventResult
    accounts: Sequence[SubAccount] = ()
    is_open: Callable[[], object] | None = None
    afterwards: str = ""

    def final(self) -> EventResult:
        if self.is_open is None or self.is_open():
            return self.result
        return applied(self.afterwards or self.result.detail, amount=self.result.amount)


def cash_account(movement: Movement) -> Nominal:
    """Where a receipt is in the books before it is matched."""
    is_only_booked = movement.reports[0].reporter is Reporter.BOOKING
    return Nominal.SUSPENSE if is_only_booked else Nominal.IN_TRANSIT


def invoice(books: Books, movement: Movement, accounts: list[SubAccount]) -> Effect:
    event = movement.event

    def seller(account: SubAccount) -> str:
        return event.participant or account.participant

    sellers = known_by_then(event, accounts, lambda each: seller(each) in each.terms.sellers)
    if not sellers:
        return Effect(unmatched(say("no invoice is awaited from it")))
    awaiting = [each for each in sellers if seller(each) not in each.invoices]
    if not awaiting:
        remedy = say("If it is for another period, name that one.")
        return Effect(repeated(say("its invoice had arrived already"), remedy), sellers[-1:])
    named = [each for each in awaiting if _is_invoiced_for(each, event.period)]
    if not named:
        host = awaiting[0]
        period = PeriodName(host.terms.position.period.label)
        detail = say(
            "its correction of {corrected} is paid with its sales of {period}",
            corrected=PeriodName(event.period),
            period=period,
        )
        remedy = say("Record its invoice for {period} too, when that has arrived.", period=period)
        return Effect(applied(detail, remedy), [host], lambda: host.awaits_invoice)
    # One that has nothing left to be paid for is the least likely to be meant.
    account = min(named, key=lambda each: each.settlement.is_presumed or not each.awaited)
    account.invoices[seller(account)] = event.date
    books.review(account, event.date)
    books.review(account, account.terms.payout(account.invoice_arrived).date)
    due, subject = account.terms.invoice_deadline, account.terms.subject
    if due and event.date > due.date:
        return Effect(applied(say("late for {subject}", subject=subject)), [account])
    return Effect(applied(say("in time for {subject}", subject=subject)), [account])


def _is_invoiced_for(account: SubAccount, label: str) -> bool:
    """The invoice for a correction does not stand for that of the period which it has joined."""
    documents = [document for document, _ in account.terms.awaited]
    own = {each.heading.period.label for each in documents if not each.is_carried}
    return not (label and own) or label in {*own, account.terms.position.period.label}


def deposit(books: Books, movement: Movement, accounts: list[SubAccount]) -> Effect:
    """It makes up any shortfall first, and the rest is for the next draw."""
    event = movement.event

    def shortfall(account: SubAccount) -> Decimal:
        return account.debt - account.unpaid(Purpose.DEPOSIT_REFUND)

    secured = [each for each in accounts if each.terms.is_collected_by("deposit")]
    coming = [each for each in secured if each.terms.collection.date >= event.date]
    short = [each for each in secured if each not in coming and shortfall(each) > 0]
    targets = [*short, *coming[:1]] or (secured[:1] if event.period else [])
    if not targets:
        return Effect(unmatched(say("no position draws on it")))
    if not event.amount:
        return Effect(unmatched(say("it has no amount")))
    left = event.amount
    for account in targets:
        share = left if account is targets[-1] else min(left, shortfall(account))
        left -= share
        text, cash = account.terms.about(say("Deposit")), [Posting(cash_account(movement), share)]
        with books.entry(account, event.date, EntryKind.DEPOSIT, text, cash):
            account.deposited += share
        books.review(account, event.date)
    subjects = Listed(each.terms.subject for each in targets)
    return Effect(applied(say("it secures {what}", what=subjects), amount=event.amount), targets)


def payment(
    books: Books, movement: Movement, accounts: list[SubAccount], undoings: Sequence[Undoing] = ()
) -> Effect:
    """An exact amount settles the debt that it matches; any other goes to the oldest first."""
    event = movement.event
    debtors = [books.accounts[undoings[0].position]] if undoings else _debtors(event, accounts)
    if not debtors:
        return Effect(unmatched(say("its participant had been billed nothing by then")))
    whole = event.amount
    if whole is None:
        first = debtors[0]
        whole = first.overdue(event.date) or _next_part(first) or first.owing
    if not whole and event.kind != EventKind.GUARANTEE_COLLECTED:
        return Effect(unmatched(say("it has no amount, or nothing is owed")), debtors[-1:])

    left, coming_back = _less_returns(whole, undoings)
    last, paid = debtors[-1], []
    surplus_before = last.surplus
    for account in debtors:
        # The last debt takes all that is left, so that a surplus shows as an overpayment.
        share = left if account is last else min(left, account.owing)
        if not (share or coming_back):
            continue
        debit = _debit_behind(event, account, whole if coming_back else share)
        if debit:
            debit.state = OrderState.RETURNED if coming_back else OrderState.CONFIRMED
        receipt = Receipt(
            day=event.date,
            at=event.time,
            amount=share,
            paid_from=cash_account(movement),
            source=_SOURCES.get(event.kind, ""),
            debit=debit.order if debit else None,
            coming_back=coming_back,
        )
        receive(books, account, receipt)
        if share and not receipt.source:
            account.payments.append(share)
        if receipt.source == GUARANTEE:
            account.guarantees.append((event.date, share))
        paid.append(account)
        left -= share
    return _effect_of_payment(paid or [last], last.surplus - surplus_before, whole)


def _next_part(account: SubAccount) -> Decimal:
    """What is unpaid of its first obligation that is not paid in full."""
    days = (each.due for each in account.debts(account.debit))
    return next(filter(None, map(account.overdue, days)), ZERO)


def _less_returns(
    amount: Decimal, undoings: Sequence[Undoing]
) -> tuple[Decimal, tuple[tuple[Decimal, date], ...]]:
    coming_back = []
    for undoing in undoings:
        coming_back.append((min(amount, undoing.amount or amount), undoing.day))
        amount -= coming_back[-1][0]
    return amount, tuple(coming_back)


def _debtors(event: Event, accounts: list[SubAccount]) -> list[SubAccount]:
    def is_exact(account: SubAccount) -> bool:
        sums = (None, _next_part(account), account.debt, account.owing)
        return bool(account.owing) and event.amount in sums

    if event.kind == EventKind.GUARANTEE_COLLECTED:
        known = _secured(event, accounts)
    else:
        known = known_by_then(event, accounts)
    owing = [each for each in known if each.owing]
    debited = [each for each in owing if _debit_behind(event, each, event.amount)]
    exact = debited or [each for each in owing if is_exact(each)]
    if not owing:
        ended = (each for each in accounts if each.terms.position.period.end < event.date)
        exact = [each for each in ended if is_exact(each)]
    # A surplus shows as one only in a position that can no longer grow.
    fixed = [each for each in known if each.is_fixed]
    return exact[:1] or owing or fixed[-1:] or known[-1:]


def _secured(event: Event, accounts: list[SubAccount]) -> list[SubAccount]:
    """A guarantee is for all that has been traded, or what its invoice on account has said."""
    secured = [each for each in accounts if each.terms.procedure] or accounts
    if is_named(event):
        return secured
    started = [each for each in secured if each.terms.position.period.start <= event.date]
    invoiced = [
        each
        for each in secured
        if any(
            d.on_account and d.issued and d.date == event.date
            for d in each.terms.position.documents
        )
    ]
    if invoiced:
        known = (each for each in started if each.terms.position.known_on <= event.date)
        return list(dict.fromkeys([*known, *invoiced]))
    return started if any(each.debt for each in started) else secured[: len(started) + 1]


def _debit_behind(
    event: Event, account: SubAccount, amount: Decimal | None
) -> FollowedOrder | None:
    if event.kind != EventKind.PAYMENT_RECEIVED:
        return None
    awaited = {
        each.order: each
        for each in account.debits
        if each.is_awaited and amount in (None, -each.order.amount)
        if is_brought_by(each.order, event)
    }
    order = order_meant(event, awaited)
    return awaited[order] if order else None


def _effect_of_payment(paid: list[SubAccount], surplus: Decimal, whole: Decimal) -> Effect:
    last = paid[-1]
    detail = say("it goes to {what}", what=Listed(each.terms.subject for each in paid))
    if not whole:
        detail = say("it brings nothing")
    if surplus > 0 and last.holds_advance:
        detail = say("{detail}, and {kept} is kept for its next debts", detail=detail, kept=surplus)
    elif surplus > 0 and last.settlement.fixed_on:
        subject = last.terms.subject
        too_much = say(
            "{surplus} more than is owed for {subject}", surplus=surplus, subject=subject
        )
        remedy = say("Return the surplus, which payments.csv lists as due, and record refund_paid.")
        result = EventResult(EventStatus.OVERPAID, too_much, remedy, amount=whole)
        used = say("{detail}, and its surplus has been returned or used", detail=detail)
        return Effect(result, paid, lambda: last.surplus, used)
    return Effect(applied(detail, amount=whole), paid)


def request(books: Books, movement: Movement, accounts: list[SubAccount]) -> Effect:
    event = movement.event
    known = _secured(event, accounts)
    secured = [each for each in known if each.terms.procedure and each.debt]
    if not secured:
        return Effect(unmatched(say("it owes nothing that a guarantee secures")), known[-1:])
    for account in secured:
        if account.due_by(event.date, account.debit) > account.principal_paid:
            account.enforced_on = account.enforced_on or event.date
            charge_enforcement(books, account, event.date)
            books.review(account, event.date)
    concerned = [each for each in secured if each.enforced_on] or secured[:1]
    return Effect(applied(say("it concerns {what}", what=concerned[0].terms.subject)), concerned)


def guarantee(books: Books, movement: Movement, accounts: list[SubAccount]) -> Effect:
    called = [each for each in request(books, movement, accounts).accounts if each.enforced_on]
    effect = payment(books, movement, accounts)
    for account in called:
        if account.overdue(movement.event.date) > account.covered:
            is_waiting = account.answered_on and not account.stood_in
            account.answered_on = account.answered_on if is_waiting else movement.event.date
        if deadline := cover_deadline(account):
            books.review(account, deadline[0])
    concerned = list(dict.fromkeys([*effect.accounts, *called]))
    return Effect(effect.result, concerned, effect.is_open, effect.afterwards)
