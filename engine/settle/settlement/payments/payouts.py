"""Paying creditors: each its share of what has come in, as far as its invoice allows."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from functools import partial

from settle.core.money import ZERO, apportion, total
from settle.core.steps import Step
from settle.rulebook.model.values import Rounding
from settle.settlement.payments.accounts import Account, Agenda, Entitlement, Phase, Pool
from settle.settlement.payments.terms import Purpose

# Given a payout, keeps back what its participant owes elsewhere, and returns how much.
Withhold = Callable[[Account, Entitlement, Decimal, date], Decimal]


class Payouts:
    def __init__(self, agenda: Agenda, rounding: Rounding, withhold: Withhold) -> None:
        self._agenda = agenda
        self._rounding = rounding
        self._withhold = withhold

    def open(self, pool: Pool) -> None:
        terms = pool.accounts[0].terms
        for each in terms.procedure.rounds.values() if terms.procedure else ():
            payout = terms.deadline(each.paid_on)
            steps = (*payout.steps, each.step(f"Round {each.name} is paid on {payout.date}"))
            self._agenda.add(payout.date, Phase.PAY_OUT, partial(self.pay_out, pool, steps))
        for account in pool.creditors:
            if not terms.procedure:
                self.release(account, account.credit, "Net credit", ())
            self._agenda.add(account.terms.payout().date, Phase.PAY_OUT, partial(self.pay, account))

    def release(
        self, account: Account, amount: Decimal, reason: str, steps: tuple[Step, ...]
    ) -> None:
        account.released += amount
        account.waiting.append(Entitlement(amount, f"{reason}, {account.terms.subject}", steps))

    def pay(self, account: Account, day: date) -> None:
        """Pay a creditor what has been released to it, as far as its invoice allows."""
        terms = account.terms
        held = min(account.credit, max(terms.awaited_total, ZERO))
        planned, actual = terms.payout(), terms.payout(account.invoice_arrived)
        allowed = account.credit - held if day >= planned.date else ZERO
        steps = planned.steps
        if account.invoice_arrived and day >= actual.date:
            allowed, steps = allowed + held, (*self._invoice_steps(account), *actual.steps)
        for each in account.waiting:
            amount = each.amount
            if each.purpose is Purpose.BALANCE:
                amount = min(amount, allowed - account.paid_out)
                account.paid_out += amount
            each.amount -= amount
            if amount := amount - self._withhold(account, each, amount, day):
                reasons = (*steps, *each.steps)
                account.movements.append(
                    terms.movement(
                        day,
                        amount,
                        "paid",
                        each.reason,
                        purpose=each.purpose,
                        steps=reasons,
                        ordered=True,
                    )
                )
        account.waiting = [each for each in account.waiting if each.amount]

    def _invoice_steps(self, account: Account) -> tuple[Step, ...]:
        due, late, arrived = (
            account.invoice_due,
            account.terms.netting.late_invoice,
            account.invoice_arrived,
        )
        if due and late and arrived and arrived > due.date:
            return (
                *due.steps,
                late.step(f"Its invoice was due on {due.date}, and came on {arrived}"),
            )
        return due.steps if due else ()

    def pot(self, pool: Pool, day: date) -> tuple[Decimal, Step]:
        """How much creditors should have had in all by a day."""
        credits, debits = total(account.credit for account in pool.creditors), pool.debits
        collected = total(amount for amount, passed_on in pool.collected if passed_on <= day)
        pot = self._rounding(credits * collected / debits) if debits else credits
        procedure = pool.accounts[0].terms.procedure
        assert procedure is not None
        text = (
            f"{collected} of {debits} is in, so creditors are due {pot} of their {credits} so far"
        )
        return pot, procedure.step(text)

    def pay_out(self, pool: Pool, steps: tuple[Step, ...], day: date) -> None:
        pot, step = self.pot(pool, day)
        self.share(pool, pot, "", (*steps, step))
        for account in pool.creditors:
            if account.waiting:
                self.pay(account, day)

    def share(
        self, pool: Pool, pot: Decimal, source: str, steps: tuple[Step, ...]
    ) -> list[Decimal]:
        """Bring each creditor up to its share of the pot. Returns what each one gains."""
        creditors = pool.creditors
        before = [account.released for account in creditors]
        if pot <= total(before):
            return [ZERO] * len(creditors)
        shares = apportion(pot, [a.credit for a in creditors], self._rounding.decimals, before)
        for account, share, had in zip(creditors, shares, before, strict=True):
            if share > had:
                reason = "Net credit" if share - had == account.credit else "Share of net credit"
                text = f"Its share of that, by largest remainder, is {share}, and it has had {had}"
                self.release(account, share - had, reason + source, (*steps, Step(text)))
        return [share - had for share, had in zip(shares, before, strict=True)]
