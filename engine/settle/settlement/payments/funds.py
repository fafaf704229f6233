"""The books of the funds: what they pay within their yearly caps, and what they get back."""

from collections import defaultdict
from datetime import date
from decimal import Decimal

from settle.core.money import ZERO
from settle.core.steps import Step
from settle.expressions.evaluate import number
from settle.rulebook.facts import Facts, on_day
from settle.rulebook.model.paying import DefaultProcedure, Fund
from settle.settlement.context import Context
from settle.settlement.payments.accounts import Account
from settle.settlement.results import FundMovement


class Funds:
    def __init__(self, context: Context) -> None:
        self.movements: list[FundMovement] = []
        self._book = context.book
        self._used: dict[tuple[str, int], Decimal] = defaultdict(Decimal)

    def draw(
        self, fund: Fund, debtor: Account, wanted: Decimal, day: date, reason: str
    ) -> tuple[Decimal, tuple[Step, ...]]:
        """Take as much of `wanted` as the fund's cap for the year allows."""
        left, steps = self._left(fund, day)
        amount = wanted if left is None else min(wanted, max(left, ZERO))
        if amount:
            self._move(fund, debtor, amount, day, day, reason)
        within = "" if left is None else f", with {left} of its cap for {day.year} left"
        text = f"{fund.name} pays {amount} of the {wanted} needed for {reason}{within}"
        return amount, (*steps, fund.step(text))

    def recover(
        self, procedure: DefaultProcedure, debtor: Account, amount: Decimal, day: date
    ) -> None:
        drawn_on, requested_on = debtor.covered_on or day, debtor.enforced_on or day
        for fund in (procedure.funds[name] for name in procedure.refund):
            share = min(amount, debtor.outlays.get(fund.name, ZERO))
            amount -= share
            if share and (fund.restored == "always" or day.year <= requested_on.year):
                self._move(fund, debtor, -share, day, drawn_on, "recovered")
            elif share:
                reason = f"{share} is recovered after {requested_on.year}, too late to restore it"
                self._move(fund, debtor, ZERO, day, drawn_on, reason)
                debtor.outlays[fund.name] -= share

    def _left(self, fund: Fund, day: date) -> tuple[Decimal | None, tuple[Step, ...]]:
        if fund.yearly_cap is None:
            return None, ()
        facts = Facts(self._book, on_day(day))
        cap = self._book.rules.rounding.line(number(fund.yearly_cap, facts))
        return cap - self._used[fund.path, day.year], facts.steps

    def _move(
        self, fund: Fund, debtor: Account, amount: Decimal, day: date, drawn_on: date, reason: str
    ) -> None:
        self._used[fund.path, drawn_on.year] += amount
        debtor.outlays[fund.name] = debtor.outlays.get(fund.name, ZERO) + amount
        self.movements.append(
            FundMovement(
                date=day,
                fund=fund.name,
                participant=debtor.participant,
                period=debtor.terms.position.period.label,
                amount=amount,
                reason=reason,
                cap_left=self._left(fund, drawn_on)[0],
            )
        )
