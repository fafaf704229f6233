"""The funds standing in for a defaulter, with interest and penalty for its creditors."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from settle.clearing.journal import Deed, Nominal, Pooled, Unrated, transfer
from settle.clearing.payments.accounts import Account
from settle.clearing.payments.books import Books
from settle.clearing.payments.funds import Funds
from settle.clearing.payments.late_charges import Charged, LateCharges
from settle.clearing.payments.payouts import Payouts
from settle.core.money import ZERO, apportion, total
from settle.core.steps import Step
from settle.rulebook.model.paying import DefaultProcedure, Fund


class Cover:
    def __init__(
        self, books: Books, payouts: Payouts, funds: Funds, late_charges: LateCharges
    ) -> None:
        self._books = books
        self._payouts = payouts
        self._funds = funds
        self._late_charges = late_charges

    def pay_for(self, debtor: Account, steps: tuple[Step, ...], day: date) -> None:
        """The funds pay creditors what they lack because of this debtor."""
        procedure, pool = debtor.terms.procedure, debtor.pool
        lacking = min(debtor.uncovered, debtor.debt)
        if not (procedure and procedure.draw and lacking and debtor.of(Deed.GUARANTEE_ANSWER)):
            return
        without, _ = self._payouts.pot(pool, day)
        text = f"The funds stand in for {lacking}, {debtor.terms.subject}"
        self._books.post(debtor, day, Deed.COVER, text, detail=Pooled(lacking, day))
        pot, step = self._payouts.pot(pool, day)
        # A debit that came back after the payout has left the operator short, not the creditors.
        advanced = max(min(pool.released, pot) - without, ZERO)
        for fund in (procedure.funds[name] for name in procedure.draw):
            advanced -= self._funds.draw(fund, debtor, advanced, day, "the operator's advance")[0]
            if pot > (had := pool.released):
                reason = "the creditors' balances"
                drawn, why = self._funds.draw(fund, debtor, pot - had, day, reason)
                reasons = (*steps, step, *why)
                gains = self._payouts.share(pool, had + drawn, day, f" from {fund.name}", reasons)
                for name in sorted(fund.adds):
                    owed = [
                        self._for_waiting(procedure, fund, name, debtor, creditor, gain, day)
                        for creditor, gain in zip(pool.creditors, gains, strict=True)
                    ]
                    self.compensate(fund, name, debtor, pool.creditors, owed, day)
        for account in pool.creditors:
            self._payouts.pay(account, day)

    def compensate(
        self,
        fund: Fund,
        name: str,
        debtor: Account,
        creditors: Sequence[Account],
        owed: Sequence[Charged],
        day: date,
    ) -> None:
        amounts = [amount for amount, _ in owed]
        drawn, why = self._funds.draw(fund, debtor, total(amounts), day, f"the creditors' {name}")
        shares = apportion(drawn, amounts, debtor.terms.rulebook.rules.money.decimals)
        for creditor, share, (_, steps) in zip(creditors, shares, owed, strict=True):
            if share:
                self._books.post(
                    creditor,
                    day,
                    Deed.SHARE,
                    f"{name.title()} from {fund.name}, {creditor.terms.subject}",
                    transfer(share, Nominal.COMPENSATION, Nominal.COMPENSATION_DUE),
                    steps=(*steps, *why),
                )

    def _for_waiting(
        self,
        procedure: DefaultProcedure,
        fund: Fund,
        name: str,
        debtor: Account,
        creditor: Account,
        gain: Decimal,
        day: date,
    ) -> Charged:
        # A creditor whose own invoice is missing has not been kept waiting.
        if not gain or (creditor.sellers and not creditor.invoice_arrived):
            return ZERO, ()
        if name == "penalty" and procedure.penalty:
            return self._late_charges.penalty(procedure.penalty, debtor, gain, day)
        if name == "interest" and procedure.interest:
            since = creditor.terms.payout(creditor.invoice_arrived).date
            owed = Unrated(
                principal=gain, since=since, until=day, fund=fund.name, debtor=debtor.reference
            )
            if charged := self._late_charges.interest(procedure.interest, debtor, owed):
                return charged
            text = f"Interest on {gain} waits for its rate"
            self._books.post(creditor, day, Deed.UNRATED_INTEREST, text, detail=owed)
        return ZERO, ()
