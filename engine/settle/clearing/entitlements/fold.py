"""The fold: every movement and every standing rule, day by day, from the first to today.

It reads no ledger and writes none. The same facts give the same result, in whatever order and in
however many runs they were learnt.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from decimal import Decimal

from settle.clearing.entitlements import failures, incoming, outgoing
from settle.clearing.entitlements.accounts import FollowedOrder, SubAccount
from settle.clearing.entitlements.books import Books, Givens
from settle.clearing.entitlements.corrections import Corrections
from settle.clearing.entitlements.cover import cover
from settle.clearing.entitlements.debits import order_debts
from settle.clearing.entitlements.deposits import use_deposit
from settle.clearing.entitlements.incoming import Effect, cash_account
from settle.clearing.entitlements.late_charges import charge_overdue, last_free_days
from settle.clearing.entitlements.matching import fitting
from settle.clearing.entitlements.opening import days_to_review, fix, opened
from settle.clearing.entitlements.payouts import order_payouts, pay_out
from settle.clearing.entitlements.receipts import presume
from settle.clearing.entitlements.set_off import (
    arrears_of,
    default_days,
    set_off_memo,
    split_if_late,
    use_advances,
    use_surpluses,
    withhold,
)
from settle.clearing.entitlements.shares import presumed_later, release, share_out
from settle.clearing.journal import Entry, EntryKind, Nominal, transfer
from settle.clearing.observations.movements import Happened
from settle.clearing.observations.records import INWARD, MONEY_IN, Movement, unmatched
from settle.clearing.observations.returns import Undoing
from settle.clearing.observations.statements import Stretch
from settle.core.messages import say
from settle.core.money import total
from settle.rulebook.model.billing import Charge
from settle.rulebook.vocabulary import EventKind

Handler = Callable[[Books, Movement, list[SubAccount]], Effect]

_BEFORE_PAYOUTS: dict[str, Handler] = {
    EventKind.INVOICE_RECEIVED: incoming.invoice,
    EventKind.DEPOSIT: incoming.deposit,
    EventKind.RECOVERY: incoming.payment,
    EventKind.GUARANTEE_REQUESTED: incoming.request,
    EventKind.GUARANTEE_COLLECTED: incoming.guarantee,
    EventKind.REFUND_PAID: outgoing.refund,
}
_AFTER_PAYOUTS: dict[str, Handler] = {
    EventKind.PAYMENT_SENT: outgoing.sent,
    EventKind.PAYOUT_RETURNED: outgoing.came_back,
    EventKind.NOT_SENT: outgoing.not_sent,
}


@dataclass(slots=True)
class _Day:
    """What is known to happen on one day."""

    overdue: list[tuple[Charge, SubAccount, date]] = field(default_factory=list)
    doubts: list[Movement] = field(default_factory=list)
    before_payouts: list[Movement] = field(default_factory=list)
    shortfalls: list[tuple[Stretch, Decimal]] = field(default_factory=list)
    payouts: list[tuple[SubAccount, FollowedOrder]] = field(default_factory=list)
    after_payouts: list[Movement] = field(default_factory=list)


class Fold:
    """One pass over the days. `effects` are what each movement has done, and `held` the accounts
    that each statement with money missing keeps from being paid out."""

    def __init__(
        self, givens: Givens, happened: Happened, shortfalls: Sequence[tuple[Stretch, Decimal]] = ()
    ) -> None:
        self.books = opened(givens, happened.movements)
        self.effects: list[tuple[Movement, Effect]] = []
        self.held: dict[str, list[SubAccount]] = {}
        self._happened = happened
        self._today = givens.today or date.min
        self._days: dict[date, _Day] = defaultdict(_Day)
        self._corrections = Corrections(self.books)
        self._undoings: dict[int, list[Undoing]] = defaultdict(list)
        for undoing in happened.undoings:
            self._undoings[id(undoing.receipt)].append(undoing)
            self._undoings[id(undoing.failure)].append(undoing)
        self._schedule(shortfalls)

    def run(self, orders_ahead: bool) -> "Fold":
        """With `orders_ahead`, what goes to plan is ordered without waiting for its day."""
        books = self.books
        while days := [day for day in (*self._days, *books.reviews) if day <= self._today]:
            books.day = min(days)
            self._live(books.day, self._days.pop(books.day, _Day()))
        books.day = self._today
        self._doubt_what_comes_back()
        self._review(self._today)
        for accounts in books.of_settlement.values():
            for account in accounts:
                fix(books, account, date.max)
            is_planned = accounts[0].settlement.is_presumed
            if is_planned:
                self._forecast(accounts)
            for account in accounts:
                until = date.max if is_planned and orders_ahead else self._today
                order_payouts(books, account, self._today, until)
        return self

    def _schedule(self, shortfalls: Sequence[tuple[Stretch, Decimal]]) -> None:
        books, today = self.books, self._today
        for account in books.accounts.values():
            for day in days_to_review(account):
                books.review(account, day)
            for rule, due, last in last_free_days(account) if account.settlement.fixed_on else ():
                self._days[last + timedelta(1)].overdue.append((rule, account, due))
            for payout in account.payouts:
                self._days[min(payout.order.day, today)].payouts.append((account, payout))
        for event in self._happened.not_understood:
            if event.booked and event.date <= today:
                self._days[event.date].doubts.append(Movement(event, (event,)))
        for movement in self._happened.movements:
            event, undoings = movement.event, self._undoings.get(id(movement), [])
            day = max([event.date, *(each.day for each in undoings if each.failure is movement)])
            if event.doubt or not (event.participant or fitting(books, event)):
                self._days[day].doubts.append(movement)
            elif event.kind in _AFTER_PAYOUTS:
                self._days[self._once_ordered(movement, day)].after_payouts.append(movement)
            else:
                self._days[day].before_payouts.append(movement)
        for stretch, excess in shortfalls:
            self._days[min(stretch.days[1], today)].shortfalls.append((stretch, excess))

    def _once_ordered(self, movement: Movement, day: date) -> date:
        """A file may be refused before the day of its payouts, which a replay has yet to order."""
        order = self._happened.orders.get(movement.event.reference)
        is_early = order and not order.is_debit and self.books.givens.reached is None
        return min(max(day, order.day), self._today) if order and is_early else day

    def _live(self, day: date, news: _Day) -> None:
        for rule, debtor, due in news.overdue:
            charge_overdue(self.books, rule, debtor, due, day)
            self.books.review(debtor, day)
        for movement in news.before_payouts:
            if movement.event.kind != EventKind.DEBIT_FAILED:
                self._apply(movement)
        for movement in news.doubts:
            self._doubt(movement)
        # A failure comes after the payment that it undoes, and settles the doubts of its day.
        for movement in news.before_payouts:
            if movement.event.kind == EventKind.DEBIT_FAILED:
                self._apply(movement)
        for stretch, excess in news.shortfalls:
            self._hold_if_short(stretch, excess)
        reviewed = self._review(day)
        self._pay_out([each for each in news.payouts if not each[1].order.is_again])
        self._order_as_of_then(reviewed, day)
        for movement in news.after_payouts:
            self._apply(movement)
        # One that replaces another leaves only once that is known not to have.
        self._pay_out([each for each in news.payouts if each[1].order.is_again])
        self._order_as_of_then(self._review(day), day)

    def _pay_out(self, payouts: Sequence[tuple[SubAccount, FollowedOrder]]) -> None:
        for account, payout in payouts:
            pay_out(self.books, account, payout)
            if account.claim:
                self.books.review(account, self.books.day)

    def _review(self, day: date) -> list[SubAccount]:
        """Apply the standing rules to the settlements that something has happened to."""
        books, reviewed = self.books, dict[SubAccount, None]()
        while keys := sorted(books.reviews.pop(day, ())):
            settlements = [books.of_settlement[key] for key in keys]
            accounts = [account for own in settlements for account in own]
            reviewed |= dict.fromkeys(accounts)
            for account in accounts:
                fix(books, account, day)
                self._corrections.attribute(account)
            self._set_off_memos(day, presumed=True)
            for account in accounts:
                if account.is_presumed and account.settlement.fixed_on:
                    presume(books, account, day)
                use_deposit(books, account, day)
                if account.holds_advance:
                    use_advances(books, account, day)
            self._set_off_memos(day, presumed=False)
            for account in accounts:
                split_if_late(books, account, day)
                self._corrections.attribute(account)
            in_arrears = self._in_arrears(accounts, day)
            for participant in in_arrears:
                use_surpluses(books, participant, day)
            for own in settlements:
                self._share(own, day)
            for participant in in_arrears:
                withhold(books, participant, day)
        return list(reviewed)

    def _set_off_memos(self, day: date, presumed: bool) -> None:
        """A debt that goes to plan is paid as corrected, and any other as its money came."""
        for correction in self._corrections:
            terms = correction.host.terms
            if correction.target.is_presumed != presumed:
                continue
            # Once its own position is paid, a memo stays there.
            last = max(correction.day, terms.collection.date, terms.payout().date)
            if correction.day <= day <= last:
                set_off_memo(self.books, correction, day)

    def _in_arrears(self, accounts: Sequence[SubAccount], day: date) -> list[str]:
        """Of those whose documents these accounts settle, the ones with anything overdue."""
        books = self.books
        for account in accounts:
            arrears = books.arrears[account.participant]
            if not arrears_of(account, day):
                arrears.pop(account, None)
            elif account not in arrears:
                arrears[account] = None
                for since in default_days(account) if account.terms.procedure else ():
                    books.review(account, since)
        members = {member for each in accounts for member in each.terms.position.members}
        return sorted(member for member in members if books.arrears[member])

    def _share(self, accounts: list[SubAccount], day: date) -> None:
        if not accounts[0].is_fixed:
            return
        share_out(self.books, accounts, day)
        for account in accounts:
            if account.answered_on:
                cover(self.books, accounts, account, day)
        for account in accounts:
            release(account, day)

    def _order_as_of_then(self, accounts: Sequence[SubAccount], day: date) -> None:
        """With no earlier run, history is taken to have been acted on as it happened."""
        for account in accounts if self.books.givens.reached is None else ():
            order_payouts(self.books, account, day, day)
            if not account.is_presumed:
                order_debts(account, day)

    def _forecast(self, accounts: list[SubAccount]) -> None:
        """What goes to plan is known before its day."""
        days = {each.due for account in accounts if account.credit for each in account.credits()}
        days |= {each.passed_on for a in accounts if a.is_presumed for each in presumed_later(a)}
        for day in sorted(day for day in days if day > self._today):
            share_out(self.books, accounts, day)
            for account in accounts:
                release(account, day)

    def _apply(self, movement: Movement) -> None:
        books, event = self.books, movement.event
        accounts, undoings = fitting(books, event), self._undoings.get(id(movement), [])
        books.event = event.id
        if not accounts:
            effect = Effect(unmatched(say("its participant has no such position")))
        elif event.kind == EventKind.PAYMENT_RECEIVED:
            effect = incoming.payment(books, movement, accounts, undoings)
        elif event.kind == EventKind.DEBIT_FAILED:
            effect = failures.failure(books, movement, accounts, undoings)
        else:
            failures.take_back(books, undoings, books.day)
            effect = (_BEFORE_PAYOUTS | _AFTER_PAYOUTS)[event.kind](books, movement, accounts)
        books.entries += _confirmation(movement, effect)
        books.event = ""
        self.effects.append((movement, effect))

    def _doubt(self, movement: Movement) -> None:
        event = movement.event
        detail = event.doubt or say("no position has its reference")
        effect = failures.not_understood(self.books, event, detail)
        if lump := self._happened.results.get(event.id):
            remedy = effect.result.remedy if effect.accounts else lump.remedy
            effect = replace(effect, result=replace(lump, remedy=remedy))
        self.effects.append((movement, effect))

    def _doubt_what_comes_back(self) -> None:
        """A ledger does not pay out money that it knows to come back after today."""
        for event in self._happened.later if self.books.givens.reached else ():
            if event.kind == EventKind.DEBIT_FAILED and not event.doubt:
                self.held[event.id] = failures.hold(self.books, event, fitting(self.books, event))

    def _hold_if_short(self, stretch: Stretch, excess: Decimal) -> None:
        # Payouts that are ordered may be on a statement that is missing.
        since = stretch.days[0] - timedelta(1) if stretch.before else date.min
        on_their_way = total(
            each.order.amount
            for account in self.books.accounts.values()
            for each in account.payouts
            if each.is_awaited and since <= each.order.day <= self.books.day
        )
        if excess > on_their_way:
            accounts = failures.not_passed_on(self.books)
            self.held[stretch.statement.id] = failures.hold(self.books, stretch.statement, accounts)


def _confirmation(movement: Movement, effect: Effect) -> Iterator[Entry]:
    """The money that the books had as on its way is on the account."""
    booking, amount = movement.booking, effect.result.amount
    is_posted_direct = (
        movement.event.kind in MONEY_IN and cash_account(movement) is Nominal.SUSPENSE
    )
    if booking and booking.booked and amount and not is_posted_direct:
        signed = amount if booking.kind in INWARD else -amount
        account = effect.accounts[0]
        yield Entry(
            day=booking.booked.day,
            kind=EntryKind.CONFIRMATION,
            text=account.terms.about(say("Seen on the account")),
            postings=transfer(signed, Nominal.SUSPENSE, Nominal.IN_TRANSIT),
            participant=account.participant,
            position=account.reference,
            event=booking.id,
        )
