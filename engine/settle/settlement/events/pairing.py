"""Counting once the money that both a user and the bank tell of."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal

from settle.inputs.events import Event, Teller
from settle.rulebook.vocabulary import Happening
from settle.settlement.events.casebook import Casebook
from settle.settlement.events.records import MONEY_IN, MONEY_OUT, Case, Verdict, repeated
from settle.settlement.journal import Deed, Nominal, transfer
from settle.settlement.payments.accounts import Account
from settle.settlement.payments.treasury import Treasury
from settle.settlement.results import EventStatus

# All that a statement can say is that money came or went.
_PLAIN = (Happening.PAYMENT_RECEIVED, Happening.PAYMENT_SENT)


def pair(
    treasury: Treasury,
    casebook: Casebook,
    event: Event,
    accounts: list[Account],
    apply: Callable[[], Verdict],
) -> Verdict:
    """Apply an event, unless the other teller has told of the same sum on the same day."""
    twin = _twin(casebook, event, accounts)
    if twin is None:
        return apply()
    if event.booked:
        _confirm(treasury, event, twin, event.amount or Decimal(0))
        casebook.decide(twin.event, replace(twin.verdict, is_paired=True))
        return replace(repeated(f"it confirms {twin.event.id}, and counts once"), is_paired=True)
    if twin.has_effect and event.kind in (*_PLAIN, Happening.REFUND_PAID):
        if not twin.event.is_lump:
            casebook.decide(twin.event, replace(twin.verdict, is_paired=True))
        return replace(repeated(f"the bank has told of it, as {twin.event.id}"), is_paired=True)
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


def _twin(casebook: Casebook, event: Event, accounts: list[Account]) -> Case | None:
    kinds = next((each for each in (MONEY_IN, MONEY_OUT) if event.kind in each), None)
    if kinds is None or event.teller is Teller.STATUS_REPORT:
        return None
    references = {account.reference for account in accounts}
    days = dict.fromkeys([event.date, event.booked.day if event.booked else event.date])
    for case in (case for day in days for case in casebook.on(day, event.teller)):
        other, verdict = case.event, case.verdict
        if other.kind not in kinds or other.doubt or verdict.is_paired:
            continue
        is_same = event.amount in (None, verdict.amount or other.amount)
        if event.booked:
            # A payout's own order tells whether it has left.
            if other.kind == Happening.PAYMENT_SENT and references:
                continue
            if (
                case.has_effect
                and is_same
                and (not references or references & set(verdict.positions))
            ):
                return case
        elif case.has_effect and references & set(verdict.positions):
            if is_same or (other.is_lump and _is_part(case, event, accounts)):
                return case
        elif verdict.status is EventStatus.UNMATCHED and event.amount == other.amount:
            return case
    return None


def _is_part(lump: Case, event: Event, accounts: list[Account]) -> bool:
    entries = (each for account in accounts for each in account.of(Deed.RECEIPT, Deed.CONFIRMATION))
    return any(
        e.event == lump.event.id and abs(e.amount(Nominal.SUSPENSE)) == event.amount
        for e in entries
    )


def _confirm(treasury: Treasury, booking: Event, told: Case, amount: Decimal) -> None:
    """The money that a user recorded as on its way is now on the account."""
    books = treasury.books
    signed = amount if booking.kind in MONEY_IN else -amount
    cause = told.event.id
    recorded = [*books.past.caused_by(cause), *(each for each in books.new if each.event == cause)]
    entry = max(recorded, key=lambda each: bool(each.cash), default=None)
    account = books.account(entry.position) if entry else None
    moved = transfer(signed, Nominal.SUSPENSE, Nominal.IN_TRANSIT)
    books.post(account, booking.date, Deed.CONFIRMATION, "Seen on the account", moved, about=entry)
