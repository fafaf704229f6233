"""The funds standing in for a defaulter, with interest and penalty for its creditors."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from settle.core.money import ZERO, apportion, total
from settle.core.steps import Step
from settle.rulebook.model.paying import DefaultProcedure, Fund
from settle.settlement.payments.accounts import Account, Entitlement
from settle.settlement.payments.funds import Funds
from settle.settlement.payments.late_charges import Charged, LateCharges
from settle.settlement.payments.payouts import Payouts
from settle.settlement.payments.terms import Purpose


class Cover:
    def __init__(
        self, payouts: Payouts, funds: Funds, late_charges: LateCharges, decimals: int
    ) -> None:
        self._payouts = payouts
        self._funds = funds
        self._late_charges = late_charges
        self._decimals = decimals

    def pay_for(
        self, procedure: DefaultProcedure, debtor: Account, steps: tuple[Step, ...], day: date
    ) -> None:
        """The funds pay creditors what they lack because of this debtor."""
        if debtor.covered_on or debtor.debt <= 0 or not procedure.draw:
            return
        pool = debtor.pool
        debtor.covered_on = day
        without, _ = self._payouts.pot(pool, day)
        pool.collected.append((debtor.debt, day))
        pot, step = self._payouts.pot(pool, day)
        # A debit that came back after the payout has left the operator short, not the creditors.
        advanced = max(min(pool.released, pot) - without, ZERO)
        for fund in (procedure.funds[name] for name in procedure.draw):
            advanced -= self._funds.draw(fund, debtor, advanced, day, "the operator's advance")[0]
            if pot > (had := pool.released):
                reason = "the creditors' balances"
                drawn, why = self._funds.draw(fund, debtor, pot - had, day, reason)
                reasons = (*steps, step, *why)
                gains = self._payouts.share(pool, had + drawn, f" from {fund.name}", reasons)
                self._compensate(procedure, fund, debtor, gains, day)
        for account in pool.creditors:
            self._payouts.pay(account, day)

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
            drawn, why = self._funds.draw(
                fund, debtor, total(amounts), day, f"the creditors' {name}"
            )
            shares = apportion(drawn, amounts, self._decimals)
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
            return self._late_charges.interest(procedure.interest, debtor, gain, since, day)
        if name == "penalty" and procedure.penalty:
            return self._late_charges.penalty(procedure.penalty, debtor, gain, day)
        return ZERO, ()
