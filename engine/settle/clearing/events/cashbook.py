"""The operator's account as the books have it, held against the bank's own balances."""

from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from decimal import Decimal
from functools import partial
from itertools import pairwise
from typing import NamedTuple, cast

from settle.clearing.events.casebook import Casebook, booking_cause
from settle.clearing.events.outgoing import unconfirmed
from settle.clearing.events.records import applied
from settle.clearing.events.returns import hold, unpaid_out
from settle.clearing.journal import Deed, Nominal, Posting, transfer
from settle.clearing.payments.agenda import Phase
from settle.clearing.payments.treasury import Treasury
from settle.core.errors import Code, Problem
from settle.core.money import ZERO, grouped, total
from settle.inputs.events import Booked, Event


class Balances(NamedTuple):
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


class Cashbook:
    def __init__(self, treasury: Treasury, casebook: Casebook) -> None:
        self._treasury = treasury
        self._books = treasury.books
        self._casebook = casebook
        # Each statement whose place has changed, with the one before it.
        self._pairs: list[tuple[Event | None, Event]] = []
        self._held: set[str] = set()
        self._accounts: set[str] = set()

    def book(self, bookings: Iterable[Booked]) -> None:
        """Whatever it turns out to be for, a booking is on the account."""
        books = self._books
        for booked in {each.id: each for each in bookings if each.is_on_account}.values():
            postings = (
                Posting(Nominal.BANK, booked.amount),
                Posting(Nominal.BANK_CHARGES, booked.charges),
                Posting(Nominal.SUSPENSE, -booked.amount - booked.charges),
            )
            books.event = booking_cause(booked)
            text = f"Booking {booked.bank_reference}".strip()
            books.post(None, booked.day, Deed.BOOKING, text, postings)
        books.event = ""

    def take_statements(self, new: Sequence[Event]) -> None:
        known = [case.event for case in self._books.past.statements()] if new else []
        fresh = {each.id for each in new}
        for statement in new:
            self._casebook.decide(statement, applied("its balances are kept"))
        self._accounts = {each.reference for each in (*known, *new)}
        for account in sorted(self._accounts):
            own = sorted(
                (each for each in (*known, *new) if each.reference == account), key=balances_of
            )
            if own[0].id in fresh:
                self._open(own[0])
            for before, after in pairwise([None, *own]):
                if after and fresh & {after.id, before and before.id}:
                    self._compare(before, after)

    def warnings(self) -> list[Problem]:
        problems = []
        if len(self._accounts) > 1:
            message = (
                f"The statements are of several accounts: {', '.join(sorted(self._accounts))}."
            )
            remedy = "If only one is the operator's, name it in a revision: operator: {iban: ...}"
            problems.append(Problem(Code.STATEMENT, message, remedy, warning=True))
        for before, after in self._pairs:
            b, a = balances_of(after), before and balances_of(before)
            if a and b.first >= a.last and a.closing != b.opening:
                message = (
                    f"There is a gap between statements: one closes on {a.last} with "
                    f"{grouped(a.closing)}, and the next opens on {b.first} "
                    f"with {grouped(b.opening)}."
                )
                remedy = "Give the statements between them."
            elif excess := self._excess(before, after):
                message = (
                    f"The statement of {b.last} closes with {grouped(b.closing)}, and the "
                    f"bookings that have been given come to {grouped(b.closing + excess)}."
                )
                remedy = "Look for a notification that the statement does not have."
            else:
                continue
            if after.id in self._held:
                remedy += (
                    " Money is missing, so debtors' payments are not paid out until it is found, "
                    f"or until you add a row 'cancelled' with the reference {after.id}."
                )
            problems.append(Problem(Code.STATEMENT, message, remedy, after.at, warning=True))
        return problems

    def _open(self, statement: Event) -> None:
        """The books start from the earliest statement that they have."""
        books, balances = self._books, balances_of(statement)
        cause = f"opening {statement.reference}"
        for entry in self._casebook.entries_of(cause):
            books.reverse(entry, "An earlier statement has come")
        books.event = cause
        moved = transfer(balances.opening, Nominal.BANK, Nominal.OPENING_BALANCE)
        books.post(None, balances.first, Deed.BOOKING, "Opening balance", moved)
        books.event = ""

    def _compare(self, before: Event | None, after: Event) -> None:
        books, case = self._books, self._casebook.get(after.id)
        if not after.record["is_stated"] or (case and not case.stands):
            return
        self._casebook.undo(after, "A further statement has come")
        self._pairs.append((before, after))
        if books.past.issues and books.today:
            day = min(balances_of(after).last, books.today)
            task = partial(self._hold_if_short, before, after)
            self._treasury.agenda.add(day, Phase.DRAW, after.id, task)

    def _excess(self, before: Event | None, after: Event) -> Decimal:
        """How much more the books have than the bank, over the days that a statement adds."""
        books, b = self._books, balances_of(after)
        since, start = (
            (balances_of(before).last, balances_of(before).closing) if before else (None, b.opening)
        )
        first = since + timedelta(1) if since else b.first
        if len(self._accounts) > 1 or first > b.last or not books.today or b.last > books.today:
            return ZERO
        entries = [*books.past.bookings_between(first, b.last), *books.new]
        booked = total(
            entry.amount(Nominal.BANK)
            for entry in entries
            if first <= entry.day <= b.last and not entry.amount(Nominal.OPENING_BALANCE)
        )
        return start + booked - b.closing

    def _hold_if_short(self, before: Event | None, after: Event, day: date) -> None:
        books, excess = self._books, self._excess(before, after)
        if excess <= 0:
            return
        # Payouts that are ordered may be on a statement that is missing.
        books.open_near(day)
        since = balances_of(before).last if before else date.min
        payouts = [order.payments[0] for each in books.accounts() for order in unconfirmed(each)]
        if excess > total(each.amount for each in payouts if since <= each.date <= day):
            books.event = after.id
            if hold(self._treasury, after, unpaid_out(books.accounts())):
                self._held.add(after.id)
            books.event = ""
