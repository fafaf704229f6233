"""Applying events to the books, each at its place among the operator's own steps."""

from collections import defaultdict
from collections.abc import Callable
from datetime import date
from functools import partial

from settle.bank.references import day_of_file
from settle.clearing.events import incoming, outgoing, returns
from settle.clearing.events.casebook import Casebook
from settle.clearing.events.cashbook import Cashbook
from settle.clearing.events.lumps import Lumps
from settle.clearing.events.matching import Matcher
from settle.clearing.events.pairing import pair
from settle.clearing.events.records import (
    DUPLICATE,
    MONEY_IN,
    OVERRULED,
    STATEMENT,
    Case,
    Verdict,
    is_billing,
    repeated,
    unmatched,
    withdrawal,
)
from settle.clearing.payments.accounts import Account, Pool
from settle.clearing.payments.agenda import Phase
from settle.clearing.payments.filing import FileDesk
from settle.clearing.payments.treasury import Treasury
from settle.core.errors import Code, Problem
from settle.core.money import total
from settle.core.steps import counted
from settle.inputs.events import Event, Teller
from settle.results import EventStatus
from settle.rulebook.vocabulary import EventKind

Handler = Callable[[Treasury, Event, list[Account]], Verdict]

# For each kind of event: what applies it, and which accounts it is most likely meant for.
_HANDLERS: dict[str, tuple[Handler, Callable[[Account], object]]] = {
    EventKind.INVOICE_RECEIVED: (incoming.invoice, lambda a: a.sellers and not a.invoice_arrived),
    EventKind.DEPOSIT: (incoming.deposit, lambda a: True),
    EventKind.PAYMENT_RECEIVED: (incoming.money, lambda a: a.owing),
    EventKind.RECOVERY: (incoming.money, lambda a: a.owing),
    EventKind.GUARANTEE_REQUESTED: (incoming.request, lambda a: a.debt),
    EventKind.GUARANTEE_COLLECTED: (incoming.guarantee, lambda a: a.debt),
    EventKind.DEBIT_FAILED: (returns.failure, lambda a: False),
    EventKind.PAYMENT_SENT: (outgoing.sent, lambda a: False),
    EventKind.PAYOUT_RETURNED: (outgoing.came_back, lambda a: False),
    EventKind.REFUND_PAID: (outgoing.refund, lambda a: True),
}
_AFTER_PAYOUTS = (EventKind.PAYMENT_SENT, EventKind.PAYOUT_RETURNED, EventKind.NOT_SENT)


class Replay:
    def __init__(self, treasury: Treasury, desk: FileDesk) -> None:
        self.casebook = Casebook(treasury)
        self.cashbook = Cashbook(treasury, self.casebook)
        self.warnings: list[Problem] = []
        self._treasury = treasury
        self._books = treasury.books
        self._intake = treasury.books.context.events.intake
        self._given = {event.id for event in self._intake.new}
        self._matcher = Matcher(treasury.books, desk)
        self._lumps = Lumps(treasury, self._matcher, desk, self.casebook, self._apply_to)
        self.casebook.on_reopen = self._schedule

    def schedule(self) -> None:
        """Undo what has been withdrawn, and put every event that is still to count on its day."""
        intake, past = self._intake, self._books.past
        for case in intake.withdrawn:
            self.casebook.withdraw(case)
        withdrawn = {case.event.id for case in intake.withdrawn}
        waiting = [case for case in past.open_cases() if case.event.id not in withdrawn]
        self.cashbook.book(event.booked for event in intake.new if event.booked)
        self.cashbook.take_statements([event for event in intake.new if event.kind == STATEMENT])
        events = [*(case.event for case in waiting), *intake.new]
        events = [each for each in events if each.kind != STATEMENT and not is_billing(each)]
        if events and self._treasury.is_watched and not past.is_watched:
            self._start_watching(min(event.date for event in events))
        retried = {c.event.id for c in waiting if c.verdict.status is EventStatus.UNMATCHED}
        for event in events:
            self._schedule(event, event.id in retried)

    def _schedule(self, event: Event, is_retry: bool = False) -> None:
        books, suspects = self._books, self._suspects(event)
        self._treasury.payouts.suspect.update(suspects)
        if not books.today or event.date > books.today:
            self.casebook.decide(event, Verdict(EventStatus.LATER, f"it is after {books.today}"))
            return
        day, phase = event.date, Phase.EVENTS
        if event.kind == EventKind.CANCELLED:
            day = date.min
        elif event.kind in _AFTER_PAYOUTS:
            # A file may be rejected before the day of its payouts.
            day, phase = max(day, min(day_of_file(event.file) or day, books.today)), Phase.CONFIRM
        task = partial(self._apply, event, is_retry, suspects)
        self._treasury.agenda.add(day, phase, event.id, task)

    def _suspects(self, event: Event) -> list[str]:
        """A ledger does not pay out money that it knows to come back later in the run, or after."""
        if event.kind != EventKind.DEBIT_FAILED or event.doubt or not self._books.past.reached.day:
            return []
        accounts = self._matcher.accounts(event, lambda _: True)
        nearest = min(accounts, key=lambda a: abs(a.due.date - event.date), default=None)
        suspects = [a.reference for a in accounts if a is nearest or event.positions]
        return suspects or list(self._books.past.filed_in(event.file))

    def _apply(self, event: Event, is_retry: bool, suspects: list[str], _: date) -> None:
        books = self._books
        self._treasury.payouts.suspect.subtract(suspects)
        known = self.casebook.get(event.id)
        is_given_anew = event.id in self._given and event.id not in self.casebook.decided
        if known and not is_given_anew and (not known.stands or known.verdict.is_paired):
            return
        books.event, first = event.id, len(books.new)
        verdict = self._verdict(event, is_retry)
        books.event = ""
        references = dict.fromkeys(
            each.position for each in books.new[first:] if each.position and each.event
        )
        accounts = [account for each in references if (account := books.account(each))]
        self.casebook.decide(
            event,
            verdict,
            accounts or self._matcher.accounts(event, bool)[:1] * bool(event.positions),
        )
        for account in filter(None, map(books.account, suspects)):
            self._treasury.review(account, event.date)
        if event.teller is Teller.STATUS_REPORT and verdict.status is EventStatus.APPLIED:
            for lump in self._lumps.unmatched(event.file):
                self._schedule(lump)

    def _verdict(self, event: Event, is_retry: bool) -> Verdict:
        if event.doubt == DUPLICATE:
            return repeated(DUPLICATE)
        if event.doubt == OVERRULED:
            return unmatched(OVERRULED, "Ask the bank whether it has executed the file.")
        if event.doubt:
            return self._doubtful(event, event.doubt)
        if event.kind == EventKind.CANCELLED:
            return self.casebook.cancel(event)
        if (
            event.kind == EventKind.NOT_SENT
            or event.is_lump
            or event.teller is Teller.STATUS_REPORT
        ):
            return self._lumps.apply(event)
        accounts = self._matcher.accounts(event, _HANDLERS[event.kind][1])
        if (
            is_retry
            and event.kind == EventKind.PAYMENT_RECEIVED
            and not (event.period or event.positions)
        ):
            # Money that found no debt does not pay for deliveries that came after it.
            accounts = [each for each in accounts if each.terms.position.period.start <= event.date]
        alike = self._intake.resembles.get(event.id)
        if alike and (verdict := self._resembling(event, alike, accounts)):
            return verdict
        return self._apply_to(event, accounts)

    def _apply_to(self, event: Event, accounts: list[Account]) -> Verdict:
        if len(accounts) == 1 and self._lumps.is_booked_twice(event, accounts[0]):
            return repeated("a lump in another statement has it, so it counts once")

        def apply() -> Verdict:
            if accounts:
                return _HANDLERS[event.kind][0](self._treasury, event, accounts)
            if event.participant:
                return unmatched("its participant has no such position")
            return self._doubtful(event, "no position has its reference")

        return pair(self._treasury, self.casebook, event, accounts, apply)

    def _doubtful(self, event: Event, doubt: str) -> Verdict:
        remedy = "If it concerns a participant, record it in an events file."
        leaves = event.kind in (EventKind.DEBIT_FAILED, EventKind.PAYMENT_SENT)
        if (
            event.booked
            and leaves
            and returns.hold(self._treasury, event, self._lumps.debtors(event))
        ):
            remedy = f"Record debit_failed if it is a return, or else cancel it. {returns.HELD}"
        return unmatched(doubt, remedy)

    def _resembling(self, event: Event, alike: Case, accounts: list[Account]) -> Verdict | None:
        """A lone row like one that the ledger has: a correction, unless both can be true."""
        owed = total(each.debt for each in accounts if each.due.date <= event.date or event.period)
        owed += total(
            each.late_charges
            for each in accounts
            if event.amount and event.amount != alike.event.amount
        )
        old = alike.event
        is_for_debt = event.kind in MONEY_IN and event.kind != EventKind.DEPOSIT
        if is_for_debt and (not owed or (event.amount or 0) > owed):
            why = f"the row of {event.date}, {event.id}, corrects it"
            verdict = withdrawal(alike.verdict, why, "If both happened, give both rows.")
            self.casebook.withdraw(Case(old, verdict))
            accounts[:] = self._matcher.accounts(event, _HANDLERS[event.kind][1])
            return None
        if event.kind in MONEY_IN and old.moment == event.moment:
            remedy = (
                "Give it again with a reference of its own. If it is a correction, add a row "
                f"'cancelled' too, with the reference {old.id}."
            )
            detail = f"it may be a correction of {old.id}, for {old.amount}"
            return Verdict(EventStatus.UNMATCHED, detail, remedy, is_held=True)
        return None

    def _start_watching(self, first: date) -> None:
        """From the day of a ledger's first event, what is not recorded has not happened."""
        books = self._books
        books.open_where(lambda each: each.due >= first)
        self._presume_before(first)
        presumed = [a for a in books.accounts() if a.is_presumed and a.due.date >= first]
        incoming.no_longer_presume(self._treasury, presumed)
        if presumed and not books.past.reached.inherited:
            message = (
                f"The ledger keeps events from {first} on, so it no longer takes "
                f"{counted(len(presumed), 'debit')} as paid."
            )
            remedy = "Record what came in for them, if these events do not."
            self.warnings.append(Problem(Code.LEDGER, message, remedy, warning=True))

    def _presume_before(self, first: date) -> None:
        """What was paid out ahead, with no day said to have come, went to plan until then.

        The first events may well be about the latest debts, so those stay open.
        """
        earlier: dict[str, list[Pool]] = defaultdict(list)
        for pool in sorted(self._books.pools.values(), key=lambda pool: pool.key):
            if pool.accounts[0].due.date <= first:
                earlier[pool.key.netting].append(pool)
        pools = [pool for own in earlier.values() for pool in own[:-1] if pool.released]
        if debts := sum(bool(account.debt) for pool in pools for account in pool.accounts):
            for pool in pools:
                self._treasury.follow_plan(pool, first, ahead=False)
            message = (
                f"The ledger keeps events from {first} on. It takes {counted(debts, 'debit')} "
                "of earlier settlements as paid on time."
            )
            remedy = "For one that was not, record what happened and name its period."
            self.warnings.append(Problem(Code.LEDGER, message, remedy, warning=True))
