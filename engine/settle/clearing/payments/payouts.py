"""Paying creditors: each its share of what has come in, as far as its invoice allows."""

from collections import Counter
from collections.abc import Callable
from datetime import date
from decimal import Decimal

from settle.clearing.journal import Deed, Entry, Nominal, transfer
from settle.clearing.payments.accounts import Account, Pool
from settle.clearing.payments.books import Books
from settle.clearing.payments.receipts import SET_OFF, Receipt
from settle.clearing.payments.terms import TracedPayment
from settle.core.money import ZERO, apportion, total
from settle.core.steps import Step
from settle.results import PaymentStatus, Purpose


class Payouts:
    """`suspect` counts, for a position, the returns that this run has yet to come to."""

    def __init__(self, books: Books, collect: Callable[[Account, Receipt], None]) -> None:
        self.suspect: Counter[str] = Counter()
        self._books = books
        self._collect = collect

    def pay_out(self, pool: Pool, day: date) -> None:
        """Release to a settlement's creditors all that is theirs by a day, and pay it."""
        terms = pool.accounts[0].terms
        if not terms.procedure or not self._may_pay(pool):
            return
        steps: dict[Step, None] = {}
        for each in terms.procedure.rounds.values():
            if (payout := terms.deadline(each.paid_on)).date == day:
                steps |= dict.fromkeys(
                    [*payout.steps, each.step(f"Round {each.name} is paid on {day}")]
                )
        for pooled in (each for account in pool.accounts for each in account.pooled):
            steps |= dict.fromkeys(pooled.steps if pooled.passed_on == day else ())
        pot, step = self.pot(pool, day)
        self.share(pool, pot, day, "", (*steps, step))
        for account in pool.creditors:
            self.pay(account, day)

    def pot(self, pool: Pool, day: date) -> tuple[Decimal, Step]:
        """How much creditors should have had in all by a day."""
        terms = pool.accounts[0].terms
        credits = total(account.credit for account in pool.accounts)
        debits = total(account.debit for account in pool.accounts)
        collected = total(self._collected(account, day) for account in pool.accounts)
        pot = terms.rulebook.rules.money(credits * collected / debits) if debits else credits
        assert terms.procedure is not None
        text = (
            f"{collected} of {debits} is in, so creditors are due {pot} of their {credits} so far"
        )
        return pot, terms.procedure.step(text)

    def share(
        self, pool: Pool, pot: Decimal, day: date, source: str, steps: tuple[Step, ...]
    ) -> list[Decimal]:
        """Bring each creditor up to its share of the pot. Returns what each one gains."""
        creditors = pool.creditors
        before = [account.released for account in creditors]
        if pot <= total(before):
            return [ZERO] * len(creditors)
        decimals = creditors[0].terms.rulebook.rules.money.decimals
        shares = apportion(pot, [account.credit for account in creditors], decimals, before)
        for account, share, had in zip(creditors, shares, before, strict=True):
            if share > had:
                reason = "Net credit" if share - had == account.credit else "Share of net credit"
                text = f"Its share of that, by largest remainder, is {share}, and it has had {had}"
                self._release(account, share - had, day, reason + source, (*steps, Step(text)))
        return [share - had for share, had in zip(shares, before, strict=True)]

    def pay(self, account: Account, day: date) -> None:
        """Pay a creditor what has been released to it, as far as its invoice allows."""
        terms = account.terms
        if not self._may_pay(account.pool):
            return
        if not terms.procedure and (unreleased := account.held(Nominal.PAYABLE)):
            splits = [step for entry in account.of(Deed.SPLIT) for step in entry.steps]
            reason = "Net credit" if terms.position.settled > 0 else "Sales in full"
            self._release(account, unreleased, day, reason, tuple(splits))
        if not (account.held(Nominal.RELEASED) or account.held(Nominal.COMPENSATION_DUE)):
            return
        held, arrived = min(account.credit, terms.awaited_total), account.invoice_arrived
        planned, actual = terms.payout(), terms.payout(arrived)
        allowed, steps = account.credit - held if day >= planned.date else ZERO, planned.steps
        if arrived and day >= actual.date:
            allowed, steps = allowed + held, (*_invoice_steps(account), *actual.steps)
        for share, left in list(account.waiting(Nominal.RELEASED)):
            amount = min(left, allowed - account.paid_out)
            if amount > 0 and (amount := amount - self._withhold(account, share, amount, day)):
                row = terms.payment(day, amount, share.text, steps=(*steps, *share.steps))
                self.order(account, row, Nominal.RELEASED)
        for share, left in list(account.waiting(Nominal.COMPENSATION_DUE)):
            reasons = (*steps, *share.steps)
            row = terms.payment(day, left, share.text, purpose=Purpose.COMPENSATION, steps=reasons)
            self.order(account, row, Nominal.COMPENSATION_DUE)

    def set_off_corrections(self, debtor: Account, day: date) -> None:
        """Sales that are corrected down before they were paid are taken back from what is held."""
        memos = [each for each, _ in debtor.terms.awaited if each.corrects and each.total < 0]
        taken = (each.amount(Nominal.SET_OFF) for each in debtor.of(Deed.RECEIPT))
        left = -total(each.total for each in memos) - total(taken)
        headings = {each.heading for each in memos}
        for holder in self._books.of(debtor.participant) if memos else ():
            amount = min(left, debtor.debt, holder.held(Nominal.RELEASED))
            if amount > 0 and any(each.heading in headings for each, _ in holder.terms.awaited):
                left -= amount
                step = Step(f"{amount} is set off against the correction of these sales")
                self._keep_back(holder, amount, day, f"Net credit, {holder.terms.subject}", (step,))
                self._collect(debtor, Receipt(day, None, amount, Nominal.SET_OFF, SET_OFF))

    def order(
        self, account: Account, row: TracedPayment, paid_from: Nominal, about: Entry | None = None
    ) -> Entry:
        """Have the bank pay. From here on the money counts as gone."""
        row = row.under(account.next_reference())
        day, amount = row.payment.date, row.payment.amount
        moved = transfer(amount, paid_from, Nominal.IN_TRANSIT)
        return self._books.post(
            account, day, Deed.PAYOUT, row.payment.reason, moved, about=about, payments=[row]
        )

    def _may_pay(self, pool: Pool) -> bool:
        return pool.is_fixed or not self._books.past.issues

    def _collected(self, account: Account, day: date) -> Decimal:
        if not account.debit:
            return ZERO
        entries = account.of(Deed.COVER)
        if not (account.of(Deed.DOUBT) or self.suspect[account.reference]):
            entries += account.of(Deed.RECEIPT, Deed.RETURN)
        passed = total(e.pooled.amount for e in entries if e.pooled.passed_on <= day)
        return min(max(passed, ZERO), account.debit)

    def _release(
        self, account: Account, amount: Decimal, day: date, reason: str, steps: tuple[Step, ...]
    ) -> None:
        moved = transfer(amount, Nominal.PAYABLE, Nominal.RELEASED)
        text = f"{reason}, {account.terms.subject}"
        self._books.post(account, day, Deed.SHARE, text, moved, steps=steps)

    def _withhold(self, account: Account, share: Entry, amount: Decimal, day: date) -> Decimal:
        """Set a payout against the same participant's debts in default. Returns how much."""
        procedure, left = account.terms.procedure, amount
        if not (procedure and procedure.withhold):
            return ZERO
        for debtor in self._books.of(account.participant):
            if debtor.participant != account.participant or not debtor.terms.procedure:
                continue
            # What a direct debit is about to collect would be paid twice.
            coming = [order.payments[0] for order in debtor.awaiting_debits()]
            ordered = -total(order.amount for order in coming if order.date >= day)
            while left and debtor.owing > ordered and day > debtor.last_chance().date:
                taken = min(left, debtor.owing - ordered)
                left -= taken
                self._collect(debtor, Receipt(day, None, taken, Nominal.SET_OFF, SET_OFF))
        if withheld := amount - left:
            step = procedure.step(f"{withheld} is withheld against its earlier debt", "withhold")
            self._keep_back(account, withheld, day, share.text, (*share.steps, step))
        return withheld

    def _keep_back(
        self, account: Account, amount: Decimal, day: date, text: str, steps: tuple[Step, ...]
    ) -> None:
        status = PaymentStatus.WITHHELD
        row = account.terms.payment(day, amount, text, status=status, by=SET_OFF, steps=steps)
        moved = transfer(amount, Nominal.RELEASED, Nominal.SET_OFF)
        self._books.post(account, day, Deed.WITHHOLDING, text, moved, payments=[row])


def _invoice_steps(account: Account) -> tuple[Step, ...]:
    due, late = account.terms.invoice_deadline, account.terms.netting.late_invoice
    if due and late and (arrived := account.invoice_arrived) and arrived > due.date:
        return (*due.steps, late.step(f"Its invoice was due on {due.date}, and came on {arrived}"))
    return due.steps if due else ()
