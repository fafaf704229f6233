"""Documents and positions. They depend on the day on which each trade became known."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from simulation.reference.arithmetic import rounded
from simulation.reference.charges import taxable_amounts
from simulation.reference.days import DAY, month_of
from simulation.reference.rules import Period, Settlement, is_owed_by_operator, settlement_of


@dataclass(eq=False)
class Document:
    """A first statement of a charge, or a memo that `corrects` one.

    It is paid with the period that it `joins`, which is its own unless it came too late.
    """

    period: Period
    charge: str
    participant: str
    dated: date
    tax_point: date
    joins: Period
    settlement: Settlement
    taxable: int
    corrects: "Document | None"
    rate: Fraction = Fraction(0)
    vat: int = 0
    vat_is_paid_elsewhere: bool = False

    @property
    def heading(self):
        return self.period, self.charge, self.participant

    @property
    def amount(self):
        total = self.taxable if self.vat_is_paid_elsewhere else self.taxable + self.vat
        return total if is_owed_by_operator(self.charge) else -total

    @property
    def awaits_invoice(self):
        return is_owed_by_operator(self.charge) and self.period.kind != "week"

    @property
    def vat_runs_over(self):
        """A week's VAT runs on through the month of its invoice."""
        span = month_of(self.tax_point) if self.period.kind == "week" else self.period
        return span, self.charge, self.participant, self.rate


@dataclass(eq=False)
class Position:
    """What one payer's documents come to in one settlement."""

    payer: str
    settlement: Settlement
    documents: list
    fixed_on: date
    is_fixed: bool
    brought_forward: int = 0
    carried_forward: int = 0

    @property
    def net(self):
        return sum(each.amount for each in self.documents)


class Billing:
    """The documents that successive runs have stated."""

    def __init__(self, rules):
        self.rules = rules
        self.documents = []
        self.positions = []
        self.today = date.min

    def run(self, today, people, trades):
        """`trades` are all that are known today, as corrected. Drafts are made afresh."""
        self.last_run, self.today, self.people = self.today, today, people
        self.drafted = {each.settlement for each in self.positions}
        self.positions = [each for each in self.positions if each.is_fixed]
        self.fixed = {each.settlement for each in self.positions}
        self.known = {each.period for each in self.documents}
        self.documents = [
            each
            for each in self.documents
            if each.dated <= self.last_run or each.settlement in self.fixed
        ]
        owed = taxable_amounts(self.rules, trades)
        stated = Counter()
        for document in self.documents:
            stated[document.heading] += document.taxable
        for heading in sorted({*owed, *stated}):
            if owed[heading] != stated[heading]:
                self._state(heading, owed[heading] - stated[heading])
        self._net()

    def is_between_documents(self):
        """Whether a settlement has closed, and one of its documents is still to be issued."""
        return any(each.settlement.closes <= self.today < each.dated for each in self.documents)

    def _is_after_the_fact(self, period, usual_day):
        """Whether the ledger had gone past the document's day, or past its balance day."""
        settlement = settlement_of(self.rules, period)
        if settlement in self.fixed or (period in self.known and usual_day <= self.last_run):
            return True
        last_day = settlement.payout if period.kind == "session" else settlement.closes
        return self.last_run > last_day and settlement not in self.drafted

    def _next_open(self, charge, period):
        settlement = settlement_of(self.rules, period)
        if self.today <= settlement.closes and settlement not in self.fixed:
            return period
        return self._next_open(charge, self.rules.period(charge, period.last + DAY))

    def _state(self, heading, taxable):
        period, charge, name = heading
        first = next((each for each in self.documents if each.heading == heading), None)
        dated, joins = self.rules.document_day(charge, period), period
        if self._is_after_the_fact(period, dated):
            dated, joins = max(dated, self.today), self._next_open(charge, period)
        if first:
            tax_point = first.tax_point
        elif period.kind == "month" and is_owed_by_operator(charge):
            # The seller invoices it with the month that it joins.
            tax_point = max(self.rules.tax_point(joins), dated)
        elif period.kind == "month":
            tax_point = max(self.rules.tax_point(period), dated)
        else:
            tax_point = self.rules.tax_point(joins if period.kind == "week" else period)
        settlement = settlement_of(self.rules, joins)
        new = Document(*heading, dated, tax_point, joins, settlement, taxable, first)
        who = self.people[name]
        new.rate = self.rules.vat_rate(charge, who, tax_point)
        if self.rules.split_payment and (who.split_payment, who.country) == ("yes", "IT"):
            new.vat_is_paid_elsewhere = not is_owed_by_operator(charge)
        # It has the VAT of the total so far, less what earlier documents have stated.
        earlier = [each for each in self.documents if each.vat_runs_over == new.vat_runs_over]
        new.vat = rounded((taxable + sum(each.taxable for each in earlier)) * new.rate)
        new.vat -= sum(each.vat for each in earlier)
        self.documents.append(new)

    def _fixing_day(self, settlement):
        """It waits for its last document, but not past the day on which an order is needed."""
        if self.rules.is_debited(settlement):
            return settlement.closes
        last = max(each.dated for each in self.documents if each.settlement == settlement)
        return max(settlement.closes, min(last, settlement.payout))

    def _net(self):
        netted = defaultdict(list)
        for document in self.documents:
            if document.settlement not in self.fixed:
                who = self.people[document.participant]
                payer = (self.rules.groups and who.pays_through) or who.participant
                netted[document.settlement, payer].append(document)
        for (settlement, payer), documents in sorted(netted.items()):
            day = self._fixing_day(settlement)
            position = Position(payer, settlement, documents, day, day <= self.today)
            earlier = [each for each in self.positions if each.payer == payer]
            position.brought_forward = earlier[-1].carried_forward if earlier else 0
            if abs(position.net + position.brought_forward) < self.rules.carry_below:
                position.carried_forward = position.net + position.brought_forward
            self.positions.append(position)
