"""The operator's own funds, which have a yearly cap, and the risk pool, which has none."""

from collections import Counter
from dataclasses import dataclass


@dataclass
class Draw:
    """What a fund has paid for a defaulter, and not yet got back."""

    fund: str
    debt: object
    year: int
    year_of_request: int
    amount: int


class Funds:
    """All draws, and how much of each year's cap they have used."""

    def __init__(self, cap):
        self.cap = cap
        self.used = Counter()
        self.draws = []

    def cap_left(self, day):
        return self.cap - self.used[day.year]

    def drawn(self, fund):
        return sum(each.amount for each in self.draws if each.fund == fund)

    def have_paid_for(self, debt):
        return any(each.debt is debt for each in self.draws)

    def draw(self, day, debt, amount):
        own = min(amount, self.cap_left(day))
        self.used[day.year] += own
        for fund, part in (("own_funds", own), ("risk_pooling", amount - own)):
            if part:
                self.draws.append(Draw(fund, debt, day.year, debt.enforced_on.year, part))

    def recover(self, day, defaulter, amount):
        """The pool comes first, whichever of the defaulter's debts it paid for."""
        own = [each for each in self.draws if each.debt.account.payer == defaulter]
        for draw in sorted(own, key=lambda each: each.fund != "risk_pooling"):
            part = min(amount, draw.amount)
            draw.amount -= part
            amount -= part
            if draw.fund == "own_funds" and day.year == draw.year_of_request:
                self.used[draw.year] -= part
