"""The operator's own steps: whatever a position's entries call for, each on its day.

Every task looks at the books and does only what is still to do. So it makes no difference
whether the entries are this run's or an earlier one's, or how often a task is run.
"""

from datetime import date
from functools import partial

from settle.clearing.journal import Agreed, Deed, Nominal, Unrated, transfer
from settle.clearing.payments.accounts import PRESUMED, Account, Pool
from settle.clearing.payments.agenda import Agenda, Phase
from settle.clearing.payments.books import Books
from settle.clearing.payments.cover import Cover
from settle.clearing.payments.debits import order_debt, order_late_charges
from settle.clearing.payments.deposits import (
    deposit_method,
    free_deposit,
    refund,
    refund_deadline,
)
from settle.clearing.payments.funds import Funds
from settle.clearing.payments.late_charges import LateCharges
from settle.clearing.payments.payouts import Payouts
from settle.clearing.payments.receipts import Receipt, Receipts
from settle.results import PaymentStatus


class Treasury:
    """Where events are kept, only what they record has happened. Otherwise all goes to plan."""

    def __init__(self, books: Books) -> None:
        self.books = books
        # What an older release left is replayed on its own days.
        reached = books.past.reached
        self.agenda = Agenda(None if reached.inherited else reached.day, books.today)
        self.funds = Funds(books)
        self.late_charges = LateCharges(books)
        self.receipts = Receipts(books, self.funds, self.late_charges)
        self.payouts = Payouts(books, self.collect)
        self._cover = Cover(books, self.payouts, self.funds, self.late_charges)
        self.is_watched = books.context.events.is_kept
        books.on_open = self._schedule

    def collect(self, account: Account, receipt: Receipt) -> None:
        self.receipts.collect(account, receipt)
        self.review(account, receipt.day)

    def enforce(self, account: Account, day: date) -> None:
        """A guarantee is called on. The penalty is owed once, on what is overdue then."""
        procedure, books = account.terms.procedure, self.books
        if procedure and account.debt and day >= account.due.date:
            if account.of(Deed.ENFORCEMENT):
                return
            books.post(account, day, Deed.ENFORCEMENT, f"Guarantee called, {account.terms.subject}")
            if rule := procedure.penalty:
                owed = self.late_charges.penalty(rule, account, account.debt, day)
                self.late_charges.invoice(rule, account, owed, day)

    def set_off_after_all(self, account: Account) -> None:
        """The invoice was in time, though that was not known. Nothing has been paid on it yet."""
        is_acted_on = account.of(Deed.RECEIPT, Deed.DEBIT_ORDER, Deed.SHARE, Deed.ENFORCEMENT)
        for split in () if is_acted_on else account.of(Deed.SPLIT):
            self.books.reverse(split, "The invoice was in time")

    def review(self, account: Account, day: date) -> None:
        """Put on the agenda all that an account's entries call for, from a day on."""
        if not self.is_watched:
            return
        terms, pool, add = account.terms, account.pool, self.agenda.add
        if terms.procedure:
            first = min(
                terms.deadline(each.paid_on).date for each in terms.procedure.rounds.values()
            )
            for passed_on in {each.passed_on for each in account.pooled if each.amount}:
                task = partial(self.payouts.pay_out, pool)
                add(max(passed_on, first, day), Phase.PAY_OUT, pool, task)
            if answered := account.first_day(Deed.GUARANTEE_ANSWER):
                payout = terms.deadline(terms.procedure.later_payout, answered)
                task = partial(self._cover.pay_for, account, payout.steps)
                add(max(payout.date, terms.payout().date, day), Phase.COVER, account, task)
        if account.credit > account.paid_out or account.held(Nominal.COMPENSATION_DUE):
            for arrived in {None, account.invoice_arrived}:
                task = partial(self.payouts.pay, account)
                add(max(terms.payout(arrived).date, day), Phase.PAY_OUT, account, task)
        if account.held(Nominal.DEPOSITS) > 0 and deposit_method(account):
            add(max(account.due.date, day), Phase.DRAW, account, partial(self._draw, account))
            last = max(account.due.date, refund_deadline(account).date, day)
            add(last, Phase.REFUND, account, partial(self._refund, account))

    def finish(self) -> None:
        """Do everything up to the end of the last day, and order what can be ordered ahead."""
        books, today = self.books, self.books.today
        self.agenda.run_through(today or date.min)
        for pool in list(books.pools.values()):
            if pool.fixed_on and not pool.is_fixed:
                self.fix(pool, pool.fixed_on)
            if not self.is_watched:
                self.follow_plan(
                    pool, today, not (books.past.issues and books.context.inputs.as_of)
                )
        if today and self.is_watched:
            for account in books.accounts():
                self._rate(account, today)
                order_late_charges(books, account, today)
        self.agenda.run_through(today or date.min)

    def fix(self, pool: Pool, day: date, note: str = "") -> None:
        if pool.is_fixed:
            return
        for account in pool.accounts:
            terms, position = account.terms, account.terms.position
            agreed = Agreed(
                netting=position.netting,
                documents=tuple(document.id for document in position.documents),
                brought_forward=position.brought_forward,
                carried_forward=position.carried_forward,
                due=account.due.date,
                due_time=account.due.time,
                method=terms.collected_by.name if terms.collected_by else "",
                payout=terms.payout().date,
            )
            text, steps = f"Position fixed, {terms.subject}", position.steps
            self.books.post(
                account,
                day,
                Deed.FIXING,
                text,
                account.opening,
                note=note,
                detail=agreed,
                steps=steps,
            )
        for account in pool.accounts:
            self._gather(account, day)
            if len(account.history) > 1:
                self.receipts.square(account, day)
            if (awaited := account.terms.invoice_deadline) and awaited.date < day:
                self._split(account, day)
            self.payouts.set_off_corrections(account, day)
            order_debt(self.books, account, day)
        if self.is_watched and self.books.past.issues:
            self._schedule_payouts(pool, day)

    def follow_plan(self, pool: Pool, today: date | None, ahead: bool) -> None:
        """Debtors pay on their day. Creditors are paid on theirs, or ordered `ahead` of it."""
        for account in pool.accounts if pool.is_fixed else ():
            terms, due = account.terms, account.due
            if account.debt and today and due.date <= today:
                order = next(iter(account.awaiting_debits()), None)
                receipt = Receipt(
                    due.date, due.time, account.debt, Nominal.IN_TRANSIT, PRESUMED, order
                )
                self.receipts.collect(account, receipt)
            if owed := account.held(Nominal.PAYABLE):
                payout, awaited = terms.payout(), terms.invoice_deadline
                if ahead or (today and payout.date <= today):
                    steps = (*(awaited.steps if awaited else ()), *payout.steps)
                    reason = f"Net credit, {terms.subject}"
                    row = terms.payment(payout.date, owed, reason, at=payout.time, steps=steps)
                    self.payouts.order(account, row, Nominal.PAYABLE)

    def _gather(self, account: Account, day: date) -> None:
        """What is invoiced to a member of a group passes to the one who pays for it."""
        for document in account.terms.position.documents:
            if (member := document.heading.participant) != account.participant:
                owed = document.total if document.owed_by == "participant" else -document.total
                text = f"{document.id} is paid through {account.participant}"
                for participant, amount in ((member, -owed), (account.participant, owed)):
                    moved = transfer(amount, Nominal.INVOICED, Nominal.SET_OFF)
                    self.books.post(None, day, Deed.TRANSFER, text, moved, participant=participant)

    def _schedule(self, pool: Pool) -> None:
        if pool.fixed_on and not pool.is_fixed:
            self.agenda.add(pool.fixed_on, Phase.FIX, pool, partial(self.fix, pool))
        if not (self.is_watched and pool.was_open):
            return
        for account in pool.accounts:
            if pool.fixed_on and (awaited := account.terms.invoice_deadline) and account.offset:
                day = max(awaited.date, pool.fixed_on)
                self.agenda.add(day, Phase.DRAW, (account, "split"), partial(self._split, account))
            if self.books.today and not account.terms.position.documents:
                self.receipts.square(account, self.books.today)
            self.receipts.use_advances(account)
        self._schedule_payouts(pool, date.min)

    def _schedule_payouts(self, pool: Pool, day: date) -> None:
        terms = pool.accounts[0].terms
        for each in terms.procedure.rounds.values() if terms.procedure else ():
            paid_on = max(terms.deadline(each.paid_on).date, day)
            self.agenda.add(paid_on, Phase.PAY_OUT, pool, partial(self.payouts.pay_out, pool))
        for account in pool.accounts:
            self.review(account, day)

    def _split(self, account: Account, day: date) -> None:
        """The invoice has missed its deadline, so purchases and sales are each paid in full."""
        terms, arrived = account.terms, account.invoice_arrived
        late, awaited = terms.netting.late_invoice, terms.invoice_deadline
        if not (self.is_watched and late and awaited and account.offset):
            return
        # Where creditors share what comes in, it is too late once the debtors' day has come.
        is_settled = account.is_presumed or bool(
            terms.procedure and account.due.date <= awaited.date
        )
        is_in_time = arrived is not None and arrived <= awaited.date
        if is_settled or is_in_time or account.paid_out or account.of(Deed.SPLIT):
            return
        step = late.step(f"No invoice by {awaited.date}, so {account.offset} is not set off")
        self.books.post(
            account,
            day,
            Deed.SPLIT,
            f"Sales not set off, {terms.subject}",
            transfer(account.offset, Nominal.RECEIVABLE, Nominal.PAYABLE),
            steps=(*awaited.steps, step),
        )
        self.receipts.square(account, day)
        order_debt(self.books, account, day)
        self.review(account, day)

    def _draw(self, account: Account, day: date) -> None:
        method = deposit_method(account)
        if method and (amount := min(account.held(Nominal.DEPOSITS), account.debt)) > 0:
            self.collect(account, Receipt(day, None, amount, Nominal.DEPOSITS, method.name))

    def _refund(self, account: Account, day: date) -> None:
        if surplus := free_deposit(account):
            row = refund(account, surplus, day, PaymentStatus.PAID)
            self.payouts.order(account, row, Nominal.DEPOSITS)

    def _rate(self, account: Account, today: date) -> None:
        """Work out the interest that had to wait for its rate, if that is known now."""
        procedure = account.terms.procedure
        for entry in account.of(Deed.UNRATED_INTEREST):
            owed = entry.detail
            assert isinstance(owed, Unrated)
            if account.about(entry, Deed.CONFIRMATION) or not (procedure and procedure.interest):
                continue
            debtor = self.books.account(owed.debtor) if owed.debtor else account
            if debtor and (charged := self.late_charges.interest(procedure.interest, debtor, owed)):
                self.books.post(account, today, Deed.CONFIRMATION, "Rate known", about=entry)
                if owed.fund:
                    fund = procedure.funds[owed.fund]
                    self._cover.compensate(fund, "interest", debtor, [account], [charged], today)
                else:
                    self.late_charges.invoice(procedure.interest, account, charged, today, entry)
                    self.receipts.square(account, today)
                self.review(account, today)
