"""The operator's account as the bookings have it, held against the bank's own balances."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal
from itertools import groupby, pairwise
from typing import NamedTuple, cast

from settle.clearing.journal import Entry, EntryKind, Nominal, Posting, summed, transfer
from settle.core.errors import Code, Problem
from settle.core.messages import Amount, Listed, say
from settle.core.money import ZERO, total
from settle.inputs.events import Booked, Event


class Balances(NamedTuple):
    """A statement's days and balances, in the order that sorts statements."""

    last: date
    first: date
    sequence: Decimal
    opening: Decimal
    closing: Decimal


def balances_of(statement: Event) -> Balances:
    record = statement.record
    first, last = (cast(date, record[name]) for name in ("from", "to"))
    names = ("sequence", "opening", "closing")
    return Balances(last, first, *(cast(Decimal, record[name] or ZERO) for name in names))


@dataclass(frozen=True, slots=True)
class Stretch:
    """The days that a `statement` adds to the one `before` it."""

    statement: Event
    before: Balances | None

    @property
    def days(self) -> tuple[date, date]:
        own = balances_of(self.statement)
        return (self.before.last + timedelta(1) if self.before else own.first), own.last

    def excess(self, bookings: Iterable[Booked]) -> Decimal:
        """How much more the bookings come to than the bank says there is."""
        own, (first, last) = balances_of(self.statement), self.days
        if first > last:
            return ZERO
        start = self.before.closing if self.before else own.opening
        booked = total(each.amount for each in bookings if first <= each.day <= last)
        return start + booked - own.closing

    def warning(self, excess: Decimal, is_holding: bool) -> Problem | None:
        own, before = balances_of(self.statement), self.before
        if before and own.first >= before.last and before.closing != own.opening:
            message = say(
                "There is a gap between statements: one closes on {last} with {closing}, and the "
                "next opens on {first} with {opening}.",
                last=before.last,
                closing=Amount(before.closing),
                first=own.first,
                opening=Amount(own.opening),
            )
            remedy = say("Give the statements between them.")
        elif excess:
            message = say(
                "The statement of {last} closes with {closing}, and the bookings that have been "
                "given come to {booked}.",
                last=own.last,
                closing=Amount(own.closing),
                booked=Amount(own.closing + excess),
            )
            remedy = say("Look for a notification that the statement does not have.")
        else:
            return None
        if is_holding:
            remedy = say(
                "{remedy} Money is missing, so debtors' payments are not paid out until it is "
                "found, or until you add a row 'cancelled' with the reference {id}.",
                remedy=remedy,
                id=self.statement.id,
            )
        return Problem(Code.STATEMENT, message, remedy, self.statement.at, warning=True)


def _by_account(statements: Iterable[Event]) -> Iterator[list[Event]]:
    ordered = sorted(statements, key=lambda each: (each.reference, balances_of(each)))
    return (list(own) for _, own in groupby(ordered, lambda each: each.reference))


def stretches_to_check(
    statements: Sequence[Event], changed: Collection[date], named: Collection[str]
) -> list[Stretch]:
    """Those of the `named` statements and of the next ones, and those with a `changed` day."""
    found = []
    for own in _by_account(statements):
        for before, statement in pairwise([None, *own]):
            assert statement is not None
            stretch = Stretch(statement, balances_of(before) if before else None)
            first, last = stretch.days
            is_named = statement.id in named or (before is not None and before.id in named)
            is_changed = any(first <= day <= last for day in changed)
            if statement.record["is_stated"] and (is_named or is_changed):
                found.append(stretch)
    return found


def several_accounts(statements: Iterable[Event]) -> Problem | None:
    accounts = sorted({each.reference for each in statements})
    if len(accounts) < 2:
        return None
    message = say("The statements are of several accounts: {accounts}.", accounts=Listed(accounts))
    remedy = say("If only one is the operator's, name it in a revision: operator: {{iban: ...}}")
    return Problem(Code.STATEMENT, message, remedy, warning=True)


def opening_entries(statements: Sequence[Event]) -> Iterator[Entry]:
    """The books start from the earliest statement of each account."""
    for own in _by_account(statements):
        first = balances_of(own[0])
        postings = transfer(first.opening, Nominal.BANK, Nominal.OPENING_BALANCE)
        text = say("Opening balance")
        yield Entry(day=first.first, kind=EntryKind.BOOKING, text=text, postings=postings)


def booking_entry(booked: Booked) -> Entry:
    """Whatever it turns out to be for, a booking is on the account."""
    postings = [
        Posting(Nominal.BANK, booked.amount),
        Posting(Nominal.BANK_CHARGES, booked.charges),
        Posting(Nominal.SUSPENSE, -booked.amount - booked.charges),
    ]
    return Entry(
        day=booked.day,
        kind=EntryKind.BOOKING,
        text=say("Booking {reference}", reference=booked.bank_reference or booked.id),
        postings=summed(postings),
        event=booked.id,
    )
