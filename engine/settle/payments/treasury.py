"""Moving money during a replay: taking it from debtors, and passing it on to creditors.

Nothing here looks ahead, and nothing recorded is changed, so that a later as-of date only
ever adds to what an earlier one showed as paid.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import partial

from settle.lines.context import Context
from settle.money import ZERO, apportion, total
from settle.payments.accounts import Account, Agenda, Entitlement, Pool, Receipt, Stage
from settle.payments.funds import Funds
from settle.payments.late_charges import Charged, LateCharges
from settle.payments.terms import Purpose, Terms
from settle.positions import Balance, SettlementKey
from settle.reasons import Step
from settle.rulebook.model.paying import DefaultProcedure, Fund

GUARANTEE, SET_OFF = "guarantee", "set-off"


class Treasury:
    def __init__(self, context: Context, balances: Iterable[Balance]) -> None:
        self.agenda = Agenda()
        self.funds = Funds(context)
        self.late_charges = LateCharges(context)
        self.accounts: dict[str, list[Account]] = defaultdict(list)
        self._rounding = context.book.rules.rounding.line
        pools: dict[SettlementKey, Pool] = defaultdict(Pool)
        for balance in balances:
            terms, pool, net = Terms(context, balance), pools[balance.key], balance.net
            account = Account(
                terms,
                pool,
                terms.collection(),
                terms.invoice_deadline(),
                max(-net, ZERO),
                max(net, ZERO),
            )
            pool.accounts.append(account)
            self.accounts[balance.participant].append(account)
        for pool in pools.values():
            self._open(pool)

    def collect(self, account: Account, receipt: Receipt) -> None:
        """Take money for a debt, then for its late charges. What is left is an overpayment."""
        terms, procedure = account.terms, account.terms.procedure
        principal = min(receipt.amount, max(account.debt, ZERO))
        if procedure and procedure.interest and principal and receipt.day > account.due.date:
            rule = procedure.interest
            owed = self.late_charges.interest(
                rule, account, principal, account.due.date, receipt.day
            )
            self.late_charges.invoice(rule, account, owed, receipt.day)
        charges = min(receipt.amount - principal, account.late_charges)
        account.debt -= receipt.amount - charges
        account.late_charges -= charges
        account.last_receipt = receipt.day
        if principal and account.debt <= 0:
            account.cleared_on = receipt.day
        self._record(account, receipt, receipt.amount - charges, Purpose.BALANCE)
        self._record(account, receipt, charges, Purpose.LATE_CHARGES)

        passed_on = receipt.day
        if procedure and account.covered_on:
            self.funds.recover(procedure, account, principal + charges, receipt.day)
        elif procedure and principal:
            passed_on, steps = self._payout_day(terms, procedure, account, receipt)
            account.pool.collected.append((principal, passed_on))
            self.agenda.add(passed_on, Stage.PAY_OUT, partial(self._pay_out, account.pool, steps))
        if not receipt.source and receipt.day <= account.due.date:
            account.revocable.append((receipt.amount, passed_on))

    def revoke(self, account: Account, index: int, day: date) -> None:
        """A debit that was credited under reserve has come back."""
        amount, passed_on = account.revocable.pop(index)
        owed = max(account.debt, ZERO)
        account.debt += amount
        account.cleared_on = None if account.debt > 0 else account.cleared_on
        account.pool.collected.append((owed - max(account.debt, ZERO), passed_on))
        reason, leg = f"Debit returned, {account.terms.subject}", account.terms.netting.collect
        account.movements.append(account.terms.movement(day, amount, "paid", reason, by=leg))

    def enforce(self, account: Account, day: date) -> None:
        """A guarantee is called on. The penalty is owed once, on what is overdue then."""
        procedure = account.terms.procedure
        if procedure and not account.enforced_on and day >= account.due.date and account.debt > 0:
            account.enforced_on = day
            if rule := procedure.penalty:
                owed = self.late_charges.penalty(rule, account, account.debt, day)
                self.late_charges.invoice(rule, account, owed, day)

    def cover_after_guarantee(self, account: Account, day: date) -> None:
        if (procedure := account.terms.procedure) and account.enforced_on:
            account.guarantee_collected = True
            payout = account.terms.deadline(procedure.later_payout, day)
            task = partial(self._cover, procedure, account, payout.steps)
            self.agenda.add(max(payout.date, account.terms.payout().date), Stage.COVER, task)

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

    def _open(self, pool: Pool) -> None:
        terms = pool.accounts[0].terms
        for each in terms.procedure.rounds.values() if terms.procedure else ():
            payout = terms.deadline(each.paid_on)
            steps = (*payout.steps, each.step(f"Round {each.name} is paid on {payout.date}"))
            self.agenda.add(payout.date, Stage.PAY_OUT, partial(self._pay_out, pool, steps))
        for account in pool.creditors:
            if not terms.procedure:
                self.release(account, account.credit, "Net credit", ())
            self.agenda.add(account.terms.payout().date, Stage.PAY_OUT, partial(self.pay, account))

    def _record(
        self, account: Account, receipt: Receipt, amount: Decimal, purpose: Purpose
    ) -> None:
        if not amount:
            return
        terms, due = account.terms, account.due
        is_direct_debit = terms.method(terms.netting.collect, amount)[0].kind == "sepa_direct_debit"
        # Only the money of the due day can have come by direct debit; the rest is sent.
        was_sent = is_direct_debit and receipt.day != due.date
        what = "Net debit" if purpose is Purpose.BALANCE else "Interest and penalty"
        is_late = purpose is Purpose.BALANCE and receipt.moment > due.cut_off
        account.movements.append(
            terms.movement(
                receipt.day,
                -amount,
                receipt.status,
                f"{what}, {terms.subject}{', paid late' if is_late else ''}",
                at=receipt.at,
                by=receipt.source or (terms.netting.pay if was_sent else None),
                purpose=purpose,
                steps=due.steps,
            )
        )

    def _payout_day(
        self, terms: Terms, procedure: DefaultProcedure, account: Account, receipt: Receipt
    ) -> tuple[date, tuple[Step, ...]]:
        rounds = [
            (
                terms.deadline(each.paid_on).date,
                terms.deadline(each.received_by) if each.received_by else account.due,
            )
            for each in procedure.rounds.values()
        ]
        days = [
            day for day, closes in rounds if receipt.moment <= closes.cut_off and receipt.day <= day
        ]
        later = terms.deadline(procedure.later_payout, receipt.day)
        if receipt.source == GUARANTEE or not days:
            days.append(max(later.date, receipt.day, min(day for day, _ in rounds)))
        return min(days), later.steps if min(days) == later.date else ()

    def _pot(self, pool: Pool, day: date) -> tuple[Decimal, Step]:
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

    def _pay_out(self, pool: Pool, steps: tuple[Step, ...], day: date) -> None:
        pot, step = self._pot(pool, day)
        self._share(pool, pot, "", (*steps, step))
        for account in pool.creditors:
            if account.waiting:
                self.pay(account, day)

    def _share(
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

    def _cover(
        self, procedure: DefaultProcedure, debtor: Account, steps: tuple[Step, ...], day: date
    ) -> None:
        """The funds pay creditors what they lack because of this debtor."""
        if debtor.covered_on or debtor.debt <= 0 or not procedure.draw:
            return
        pool = debtor.pool
        debtor.covered_on = day
        pool.collected.append((debtor.debt, day))
        pot, step = self._pot(pool, day)
        for fund in (procedure.funds[name] for name in procedure.draw):
            had = total(account.released for account in pool.creditors)
            if pot > had:
                drawn, why = self.funds.draw(
                    fund, debtor, pot - had, day, "the creditors' balances"
                )
                gains = self._share(pool, had + drawn, f" from {fund.name}", (*steps, step, *why))
                self._compensate(procedure, fund, debtor, gains, day)
        for account in pool.creditors:
            self.pay(account, day)

    def _compensate(
        self,
        procedure: DefaultProcedure,
        fund: Fund,
        debtor: Account,
        gains: Sequence[Decimal],
        day: date,
    ) -> None:
        creditors = debtor.pool.creditors
        for name in sorted(fund.adds):
            owed = [
                self._for_waiting(procedure, name, debtor, creditor, gain, day)
                for creditor, gain in zip(creditors, gains, strict=True)
            ]
            amounts = [amount for amount, _ in owed]
            drawn, why = self.funds.draw(
                fund, debtor, total(amounts), day, f"the creditors' {name}"
            )
            shares = apportion(drawn, amounts, self._rounding.decimals)
            for creditor, share, (_, steps) in zip(creditors, shares, owed, strict=True):
                if share:
                    reason = f"{name.title()} from {fund.name}, {creditor.terms.subject}"
                    creditor.waiting.append(
                        Entitlement(share, reason, (*steps, *why), Purpose.COMPENSATION)
                    )

    def _for_waiting(
        self,
        procedure: DefaultProcedure,
        name: str,
        debtor: Account,
        creditor: Account,
        gain: Decimal,
        day: date,
    ) -> Charged:
        # A creditor whose own invoice is missing has not been kept waiting.
        if not gain or (creditor.invoice_due and not creditor.invoice_arrived):
            return ZERO, ()
        if name == "interest" and procedure.interest:
            since = creditor.terms.payout(creditor.invoice_arrived).date
            return self.late_charges.interest(procedure.interest, debtor, gain, since, day)
        if name == "penalty" and procedure.penalty:
            return self.late_charges.penalty(procedure.penalty, debtor, gain, day)
        return ZERO, ()

    def _withhold(
        self, account: Account, entitlement: Entitlement, amount: Decimal, day: date
    ) -> Decimal:
        """Set a payout against the same participant's debts in default. Returns how much."""
        procedure, left = account.terms.procedure, amount
        if not (procedure and procedure.withhold and entitlement.purpose is Purpose.BALANCE):
            return ZERO
        for debtor in self.accounts[account.participant]:
            while (
                left and debtor.owing and debtor.terms.procedure and day > debtor.last_chance().date
            ):
                taken = min(left, debtor.owing)
                left -= taken
                self.collect(debtor, Receipt(day, None, taken, SET_OFF, "withheld"))
        if withheld := amount - left:
            step = procedure.step(f"{withheld} is withheld against its earlier debt", "withhold")
            held = account.terms.movement(day, withheld, "withheld", entitlement.reason, by=SET_OFF)
            account.movements.append(replace(held, steps=(*entitlement.steps, step)))
        return withheld
