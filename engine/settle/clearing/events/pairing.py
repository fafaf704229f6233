"""Counting once the money that both a user and the bank tell of."""

from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

from settle.clearing.events.casebook import Casebook
from settle.clearing.events.records import MONEY_IN, MONEY_OUT, Case, Verdict, repeated
from settle.clearing.journal import Deed, Nominal, transfer
from settle.clearing.payments.accounts import Account
from settle.clearing.payments.treasury import Treasury
from settle.inputs.events import Event, Teller
from settle.results import EventStatus
from settle.rulebook.vocabulary import EventKind

# All that a statement can say is that money came or went.
_PLAIN = (EventKind.PAYMENT_RECEIVED, EventKind.PAYMENT_SENT)
_INWARD = (*MONEY_IN, EventKind.PAYOUT_RETURNED)
_OUTWARD = (*MONEY_OUT, EventKind.DEBIT_FAILED)
_NEAR = (-1, 1, -2, 2, -3, 3)


def pair(
    treasury: Treasury,
    casebook: Casebook,
    event: Event,
    accounts: list[Account],
    apply: Callable[[], Verdict],
) -> Verdict:
    """Apply an event, unless the other teller has told of the same sum."""
    twin = _twin(casebook, event, accounts)
    if twin is None:
        return apply()
    if event.booked:
        _confirm(treasury, event, twin, event.amount or Decimal(0))
        casebook.decide(twin.event, replace(twin.verdict, is_paired=True))
        return _repeat(f"it confirms {twin.event.id}, and counts once", event, twin)
    if twin.has_effect and event.kind in (*_PLAIN, EventKind.REFUND_PAID):
        if not twin.event.is_lump:
            casebook.decide(twin.event, replace(twin.verdict, is_paired=True))
        return _repeat(f"the bank has told of it, as {twin.event.id}", event, twin)
    # The user knows what the money is, where the bank did not.
    casebook.undo(twin.event, "Recorded by a user")
    verdict = apply()
    if Case(event, verdict).has_effect:
        cause, treasury.books.event = treasury.books.event, twin.event.id
        _confirm(treasury, twin.event, Case(event, verdict), twin.event.amount or Decimal(0))
        treasury.books.event = cause
        told = repeated(f"it confirms {event.id}, and counts once")
        casebook.decide(twin.event, replace(told, is_paired=True))
        return replace(verdict, is_paired=True)
    return verdict


def _repeat(detail: str, event: Event, twin: Case) -> Verdict:
    if event.date == twin.event.date:
        return replace(repeated(detail), is_paired=True)
    remedy = "If it is a second payment, record that one with a reference of its own."
    return replace(
        repeated(f"{detail}, though that is of {twin.event.date}", remedy), is_paired=True
    )


def _twin(casebook: Casebook, event: Event, accounts: list[Account]) -> Case | None:
    if event.teller is Teller.STATUS_REPORT:
        return None
    references = {account.reference for account in accounts}
    days = [event.date, event.booked.day if event.booked else event.date]
    # Where both name the position, a user may have written down a neighbouring day.
    near = (
        [event.date + timedelta(each) for each in _NEAR]
        if references and event.kind in MONEY_IN
        else []
    )
    for day in dict.fromkeys([*days, *near]):
        for case in casebook.on(day, event.teller):
            is_named = bool(references & set(case.verdict.positions))
            if (is_named or day in days) and _is_twin(event, case, accounts, is_named):
                return case
    return None


def _is_twin(event: Event, case: Case, accounts: list[Account], is_named: bool) -> bool:
    other, verdict = case.event, case.verdict
    row, booking = (other, event) if event.booked else (event, other)
    if verdict.is_paired or not (booking.booked and booking.booked.is_on_account):
        return False
    if (row.kind in _INWARD) != (booking.kind in _INWARD) or row.kind not in (*_INWARD, *_OUTWARD):
        return False
    if event.booked and not accounts:
        return case.has_effect and event.amount == (verdict.amount or other.amount)
    if verdict.status is EventStatus.UNMATCHED and not event.booked:
        return event.amount == other.amount
    # A return and a payout are told apart from their twins by the order that they name.
    is_plain = booking.kind in _PLAIN and row.kind in (*MONEY_IN, *MONEY_OUT)
    if not (is_named and case.has_effect and is_plain) or (
        event.booked and row.kind == EventKind.PAYMENT_SENT
    ):
        return False
    is_same = event.amount in (None, verdict.amount or other.amount)
    return is_same or (other.is_lump and _is_part(case, event, accounts))


def _is_part(lump: Case, event: Event, accounts: list[Account]) -> bool:
    entries = (each for account in accounts for each in account.of(Deed.RECEIPT, Deed.CONFIRMATION))
    return any(
        e.event == lump.event.id and abs(e.amount(Nominal.SUSPENSE)) == event.amount
        for e in entries
    )


def _confirm(treasury: Treasury, booking: Event, told: Case, amount: Decimal) -> None:
    """The money that a user recorded as on its way is now on the account."""
    books = treasury.books
    signed = amount if booking.kind in _INWARD else -amount
    cause = told.event.id
    recorded = [*books.past.caused_by(cause), *(each for each in books.new if each.event == cause)]
    entry = max(recorded, key=lambda each: bool(each.cash), default=None)
    account = books.account(entry.position) if entry else None
    moved = transfer(signed, Nominal.SUSPENSE, Nominal.IN_TRANSIT)
    books.post(account, booking.date, Deed.CONFIRMATION, "Seen on the account", moved, about=entry)
