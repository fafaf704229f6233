"""Interest and penalties on what is paid late."""

from collections import Counter
from datetime import date, timedelta
from decimal import Decimal
from itertools import groupby

from settle.core.money import ZERO, percent, total
from settle.core.steps import Step, counted
from settle.expressions.evaluate import holds, number
from settle.rulebook.dates.calendars import days_from
from settle.rulebook.model.paying import Interest, LateCharge
from settle.settlement.context import Context
from settle.settlement.lines.records import Heading, Line, Part, Statement, Subtotal
from settle.settlement.payments.accounts import Account

Charged = tuple[Decimal, tuple[Step, ...]]


class LateCharges:
    def __init__(self, context: Context) -> None:
        self.statements: list[Statement] = []
        self._rules = context.book.rules
        self._counts: Counter[tuple[str, str, date]] = Counter()

    def interest(
        self, rule: Interest, debtor: Account, amount: Decimal, since: date, day: date
    ) -> Charged:
        """Interest for each day after `since` up to `day`, at the rate of that day."""
        steps: dict[Step, None] = {}
        rates = []
        for each in days_from(since + timedelta(1), day):
            facts = debtor.terms.facts(each)
            if holds(rule.where, facts):
                rates.append(number(rule.rate, facts))
                if rates[-2:-1] != rates[-1:]:
                    steps |= dict.fromkeys(facts.steps)
        rounding = self._rules.rounding.line
        interest = rounding(amount * total(rates) / rule.days_in_year)
        spans = " + ".join(
            f"{percent(r)} × {counted(len(list(run)), 'day')}" for r, run in groupby(rates)
        )
        product = f"{amount} × ({spans}) ÷ {rule.days_in_year}"
        text = f"Interest since {since}: {product}, {rounding.manner}, is {interest}"
        return interest, (*steps, rule.step(text))

    def penalty(self, rule: LateCharge, debtor: Account, amount: Decimal, day: date) -> Charged:
        facts, rounding = debtor.terms.facts(day), self._rules.rounding.line
        if not holds(rule.where, facts):
            return ZERO, ()
        rate = number(rule.rate, facts)
        penalty = rounding(amount * rate)
        text = f"Penalty: {amount} × {percent(rate)}, {rounding.manner}, is {penalty}"
        return penalty, (*facts.steps, rule.step(text))

    def invoice(self, rule: LateCharge, debtor: Account, charged: Charged, day: date) -> None:
        amount, steps = charged
        if not amount:
            return
        facts, position = debtor.terms.facts(day), debtor.terms.position
        code, rate = facts.vat(rule.vat)
        no_group = ("",) * len(self._rules.subtotals_by)
        line = Line(code, rate, amount, {self._rules.trades.date: day})
        part = Part((Subtotal(code, rate, no_group, ZERO, amount),), lines=(line,))
        key = (position.reference, rule.document, day)
        self._counts[key] += 1
        tag = f"{position.reference} {day:%Y%m%d} {self._counts[key]}"
        heading = Heading(position.period, rule.document, position.participant)
        dated = self._rules.documents[rule.document].step(
            f"It is invoiced on {day}, and due at once"
        )
        self.statements.append(Statement(heading, day, (part,), (*steps, *facts.steps, dated), tag))
        debtor.late_charges += amount + self._rules.rounding.vat(amount * rate)
        debtor.charged_on = day
