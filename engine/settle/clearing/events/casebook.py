"""What has become of each event, and the undoing of one that was wrong."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date

from settle.clearing.events.records import (
    Case,
    Verdict,
    applied,
    is_billing,
    unmatched,
    withdrawal,
)
from settle.clearing.journal import Deed, Entry, standing_entries
from settle.clearing.payments.accounts import Account
from settle.clearing.payments.treasury import Treasury
from settle.inputs.events import Booked, Event, Teller

# What an event set in train and has gone to the bank stands, though the event does not.
_FACTS = (Deed.PAYOUT, Deed.DEBIT_ORDER, Deed.FILING, Deed.SHARE, Deed.REVERSAL)


def booking_cause(booked: Booked) -> str:
    return f"booking {booked.id}"


class Casebook:
    """`decided` has the verdicts of this run, by the event's id.

    `on_reopen` is told of an event that has to be applied anew.
    """

    def __init__(self, treasury: Treasury) -> None:
        self.decided: dict[str, Case] = {}
        self.on_reopen: Callable[[Event], None] = lambda _: None
        self._treasury = treasury
        self._books = treasury.books
        self._by_day: dict[tuple[date, Teller], dict[str, Case]] = defaultdict(dict)
        self._read: set[date] = set()

    def get(self, event: str) -> Case | None:
        return self.decided.get(event) or self._books.past.case(event)

    def on(self, day: date, teller: Teller) -> list[Case]:
        """A day's bookings if `teller` is the user, and else the user's events."""
        if day not in self._read:
            self._read.add(day)
            for case in self._books.past.cases_between(day, day):
                self._by_day[day, case.event.teller].setdefault(case.event.id, case)
        other = Teller.BOOKING if teller is Teller.USER else Teller.USER
        return list(self._by_day[day, other].values())

    def decide(self, event: Event, verdict: Verdict, accounts: Sequence[Account] = ()) -> None:
        if accounts:
            owners = {account.participant for account in accounts}
            periods = {account.terms.position.period.label for account in accounts}
            verdict = replace(
                verdict,
                participant=owners.pop() if len(owners) == 1 else "",
                period=periods.pop() if len(periods) == 1 else "",
                positions=tuple(account.reference for account in accounts),
            )
        self.decided[event.id] = case = Case(event, verdict)
        self._by_day[event.date, event.teller][event.id] = case

    def entries_of(self, cause: str) -> list[Entry]:
        """The entries that an event has caused, and that still stand."""
        books = self._books
        recent = [each for each in books.new if each.event == cause or each.deed is Deed.REVERSAL]
        standing = standing_entries([*books.past.caused_by(cause), *recent])
        return [entry for entry in standing if entry.event == cause]

    def undo(self, event: Event, why: str) -> None:
        books, today = self._books, self._books.today or event.date
        cause, books.event = books.event, ""
        entries = [each for each in self.entries_of(event.id) if each.deed not in _FACTS]
        accounts = [a for each in {e.position: None for e in entries} if (a := books.account(each))]
        numbers = {entry.number for entry in entries}
        # What rests on them goes too, such as the return of a payment that never was.
        resting = [
            each
            for account in accounts
            for each in account.of(Deed.RETURN, Deed.LATE_CHARGE, Deed.CONFIRMATION)
            if each.about in numbers and each.number not in numbers
        ]
        for entry in sorted([*entries, *resting], key=lambda each: -each.number):
            books.reverse(entry, why)
        for other in dict.fromkeys(each.event for each in resting if each.event):
            if case := self.get(other):
                self.decide(case.event, unmatched(f"it rested on {event.id}, which is withdrawn"))
                self.on_reopen(case.event)
        for account in accounts:
            self._treasury.receipts.square(account, today)
            self._treasury.review(account, event.date)
        books.event = cause

    def withdraw(self, case: Case) -> None:
        self.undo(case.event, "Withdrawn")
        booked = case.event.booked
        if booked and not case.verdict.is_cancelled:
            for entry in self.entries_of(booking_cause(booked)):
                self._books.reverse(entry, "Withdrawn")
        self.decide(case.event, case.verdict)

    def cancel(self, event: Event) -> Verdict:
        """A user says that an event is wrong. A booking stays on the account, unmatched."""
        name = event.reference.strip()
        given = (each for each in self._books.context.events.intake.new if each.id == name)
        target = self.get(name) or next((Case(each, applied("")) for each in given), None)
        if target is None:
            return unmatched("no event has that id", "Give an id from events.csv as its reference.")
        verdict = withdrawal(target.verdict, f"it is cancelled on {event.date}")
        self.withdraw(Case(target.event, replace(verdict, is_cancelled=True)))
        has_dated = is_billing(target.event) and target.verdict.period
        remedy = "An issued document that it has dated stands, and so does its payment."
        detail = f"it cancels the {target.event.kind} of {target.event.date}"
        return applied(detail, remedy * bool(has_dated))
