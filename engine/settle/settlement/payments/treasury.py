"""Taking money from debtors during a replay, and setting in train what follows from it.

Nothing here looks ahead, and nothing recorded is changed, so that a later as-of date only
ever adds to what an earlier one showed as paid.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import partial

from settle.core.money import ZERO
from settle.core.steps import Step
from settle.rulebook.model.paying import DefaultProcedure
from settle.settlement.context import Context
from settle.settlement.documents.document import SettlementKey
from settle.settlement.payments.accounts import Account, Agenda, Entitlement, Phase, Pool, Receipt
from settle.settlement.payments.cover import Cover
from settle.settlement.payments.funds import Funds
from settle.settlement.payments.late_charges import LateCharges
from settle.settlement.payments.payouts import Payouts
from settle.settlement.payments.terms import Purpose, Terms
from settle.settlement.positions import TracedPosition

GUARANTEE, SET_OFF = "guarantee", "set-off"


class Treasury:
    def __init__(self, context: Context, positions: Iterable[TracedPosition]) -> None:
        self.agenda = Agenda()
        self.funds = Funds(context)
        self.late_charges = LateCharges(context)
        self.accounts: dict[str, list[Account]] = defaultdict(list)
        rounding = context.book.rules.rounding.line
        self.payouts = Payouts(self.agenda, rounding, self._withhold)
        self._cover = Cover(self.payouts, self.funds, self.late_charges, rounding.decimals)
        pools: dict[SettlementKey, Pool] = defaultdict(Pool)
        for position in positions:
            terms, pool, net = Terms(context, position), pools[position.key], position.net
            account = Account(
                terms,
                pool,
                terms.collection(),
                terms.invoice_deadline(),
                max(-net, ZERO),
                max(net, ZERO),
            )
            pool.accounts.append(account)
            self.accounts[position.participant].append(account)
        for pool in pools.values():
            self.payouts.open(pool)

    def collect(self, account: Account, receipt: Receipt) -> None:
        """Take money for a debt, then for its late charges. What is left is an overpayment."""
        procedure = account.terms.procedure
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
            passed_on, steps = self._payout_day(procedure, account, receipt)
            account.pool.collected.append((principal, passed_on))
            self.agenda.add(
                passed_on, Phase.PAY_OUT, partial(self.payouts.pay_out, account.pool, steps)
            )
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
            task = partial(self._cover.pay_for, procedure, account, payout.steps)
            self.agenda.add(max(payout.date, account.terms.payout().date), Phase.COVER, task)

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
        self, procedure: DefaultProcedure, account: Account, receipt: Receipt
    ) -> tuple[date, tuple[Step, ...]]:
        terms = account.terms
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
