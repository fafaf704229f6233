"""The funds: what they pay within their yearly caps, and what they get back."""

from collections import defaultdict
from datetime import date
from decimal import Decimal

from settle.clearing.journal import Deed, Drawn, Entry, Nominal, standing_entries, transfer
from settle.clearing.payments.accounts import Account
from settle.clearing.payments.books import Books
from settle.core.money import ZERO, total
from settle.core.steps import Step
from settle.expressions.evaluate import number
from settle.results import FundMovement
from settle.rulebook.facts import Facts, on_day
from settle.rulebook.model.paying import DefaultProcedure, Fund


class Funds:
    def __init__(self, books: Books) -> None:
        self._books = books
        self._entries = list(books.past.fund_entries())
        self._read = 0

    def entries(self) -> list[tuple[Entry, Drawn]]:
        """Every draw and recovery that stands, those of earlier runs included."""
        unread, self._read = self._books.new[self._read :], len(self._books.new)
        self._entries += [each for each in unread if each.deed in (Deed.FUND, Deed.REVERSAL)]
        standing = standing_entries(self._entries)
        return [(each, each.detail) for each in standing if isinstance(each.detail, Drawn)]

    def draw(
        self, fund: Fund, debtor: Account, wanted: Decimal, day: date, reason: str
    ) -> tuple[Decimal, tuple[Step, ...]]:
        """Take as much of `wanted` as the fund's cap for the year allows."""
        left, steps = self._left(fund, debtor, day)
        amount = wanted if left is None else min(wanted, max(left, ZERO))
        if amount:
            requested = debtor.first_day(Deed.ENFORCEMENT) or day
            self._move(fund, debtor, day, amount, amount, reason, day.year, requested.year)
        within = "" if left is None else f", with {left} of its cap for {day.year} left"
        text = f"{fund.name} pays {amount} of the {wanted} needed for {reason}{within}"
        return amount, (*steps, fund.step(text))

    def recover(
        self, procedure: DefaultProcedure, debtor: Account, amount: Decimal, receipt: Entry
    ) -> None:
        """Refund the funds in their order, whichever of this defaulter's debts they paid for."""
        day = receipt.day
        for fund in (procedure.funds[name] for name in procedure.refund):
            outlays: dict[tuple[str, int, int], Decimal] = defaultdict(Decimal)
            for entry, drawn in self.entries():
                if (entry.participant, drawn.rule) == (debtor.participant, fund.path):
                    key = (entry.position, drawn.year, drawn.requested_in)
                    outlays[key] -= entry.amount(Nominal.FUNDS)
            for (position, year, requested_in), outlay in outlays.items():
                debt, share = self._books.account(position), min(amount, outlay)
                if debt and share > 0:
                    amount -= share
                    restores = fund.restored == "always" or day.year <= requested_in
                    too_late = f"{share} is recovered after {requested_in}, too late to restore it"
                    reason, restored = ("recovered", -share) if restores else (too_late, ZERO)
                    self._move(
                        fund, debt, day, -share, restored, reason, year, requested_in, receipt
                    )

    def _left(
        self, fund: Fund, debtor: Account, day: date
    ) -> tuple[Decimal | None, tuple[Step, ...]]:
        if fund.yearly_cap is None:
            return None, ()
        rulebook = debtor.terms.rulebook
        facts = Facts(rulebook, on_day(day))
        used = total(
            drawn.movement.amount
            for _, drawn in self.entries()
            if (drawn.rule, drawn.year) == (fund.path, day.year)
        )
        return rulebook.rules.money(number(fund.yearly_cap, facts)) - used, facts.steps

    def _move(
        self,
        fund: Fund,
        debtor: Account,
        day: date,
        amount: Decimal,
        of_cap: Decimal,
        reason: str,
        year: int,
        requested_in: int,
        about: Entry | None = None,
    ) -> None:
        left, _ = self._left(fund, debtor, min(day, date(year, 12, 31)))
        movement = FundMovement(
            date=day,
            fund=fund.name,
            participant=debtor.participant,
            period=debtor.terms.position.period.label,
            amount=of_cap,
            reason=reason,
            cap_left=None if left is None else left - of_cap,
        )
        self._books.post(
            debtor,
            day,
            Deed.FUND,
            f"{fund.name}: {reason}",
            transfer(amount, Nominal.DEFAULTS_COVERED, Nominal.FUNDS),
            about=about,
            note=fund.name,
            detail=Drawn(movement=movement, rule=fund.path, year=year, requested_in=requested_in),
        )
