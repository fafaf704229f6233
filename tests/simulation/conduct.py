"""What participants do, and how the office comes to hear of it."""

from dataclasses import dataclass, field, replace
from datetime import date

from simulation.reference.days import DAY
from simulation.reference.facts import Event


@dataclass(eq=False)
class Row:
    """A row of the events file, from the day that it is `known_on` until it is found wrong."""

    event: Event
    known_on: date
    wrong_from: date = date.max
    reference: str = ""
    is_given: bool = False
    is_withdrawn: bool = False


@dataclass
class Conduct:
    """Debtors pay on time, late, in part, too much or never, and sellers invoice likewise.

    `trouble` is how often, in percent. Where a `bank` reports, it also books what comes in.
    """

    chance: object
    rules: object
    trouble: int
    bank: object
    references: dict
    rows: list = field(default_factory=list)
    busy_until: dict = field(default_factory=dict)
    days_taken: set = field(default_factory=set)
    answered: set = field(default_factory=set)
    today: date = date.min

    def is_troubled(self, share=1):
        return self.chance.randrange(100) < self.trouble * share

    def send_invoices(self, billing):
        for document in billing.documents:
            key = (document.period, document.participant, document.joins)
            is_lowering = document.corrects and document.amount < 0
            if not document.awaits_invoice or is_lowering or key in self.answered:
                continue
            self.answered.add(key)
            day = self.rules.invoice_deadline(document.joins, billing.people[document.participant])
            day -= self.chance.choice([0, 1]) * DAY
            if self.is_troubled(0.4):
                day += self.chance.choice([2, 5, 20, 45, 900]) * DAY
            if document.period != document.joins:
                day = max(day, document.dated)
            # Two rows that are the same count once.
            day = self._free_day((document.participant, document.period), day)
            self._tell(Event(day, "invoice_received", document.participant, period=document.period))

    def make_deposits(self, billing):
        for position in billing.positions:
            days, key = position.settlement, (position.payer, position.settlement)
            bought = -sum(each.amount for each in position.documents if not each.awaits_invoice)
            if days.kind != "session" or bought <= 0 or key in self.answered:
                continue
            self.answered.add(key)
            percent = self.chance.choice([60, 95] if self.is_troubled() else [100, 130])
            amount, period = bought * percent // 100, position.documents[0].joins
            is_own = all(each.period == each.joins for each in position.documents)
            day = days.due - DAY if is_own else days.due
            self._tell(Event(day, "deposit", position.payer, amount, days, period))

    def meet(self, debt):
        """Decide what becomes of a debt, unless something is still to come of it."""
        key, days = (debt.account.payer, debt.account.days), debt.account.days
        is_new = key not in self.busy_until
        if not is_new and (self.busy_until[key] >= self.today or self.chance.random() < 0.6):
            return
        self.busy_until[key] = max(debt.due, self.today) + 7 * DAY
        presented = [each.day for each in debt.account.debits("balance", self.today)]
        has_been_debited = not is_new and max(presented, default=date.max) < self.today
        if days.kind == "session" or (self.rules.is_debited(days) and not has_been_debited):
            return
        if is_new and debt.due >= self.today and not self.is_troubled():
            early = self.chance.choice([0, 0, 1]) * DAY
            for due, amount in debt.overlaps(debt.paid, debt.amount, debt.amount):
                if due > debt.due and self.is_troubled():
                    self.default(debt, due, amount)
                elif amount:
                    self._bring("payment_received", debt, due - early, amount)
        else:
            charges = self.chance.choice([0, debt.charges_unpaid])
            self.default(debt, max(debt.due, self.today), debt.unpaid + charges)

    def default(self, debt, day, left):
        """It pays late, in part or not at all, and its guarantee and a court bring the rest."""
        choice = self.chance.choice
        for delay in (choice([0, 0, 1, 3]), choice([5, 7, 8, 12])):
            if amount := left * choice([0, 0, 0, 0, 40, 40, 100, 110]) // 100:
                self._bring("payment_received", debt, day + delay * DAY, amount)
                left = max(left - amount, 0)
        if not (left and debt.account.days.window) or self.chance.random() < 0.25:
            return
        if self.chance.random() < 0.7:
            self._bring("guarantee_requested", debt, day + choice([9, 13]) * DAY, 0)
        amount = left * choice([0, 30, 30, 100]) // 100
        self._bring("guarantee_collected", debt, day + choice([15, 18]) * DAY, amount)
        if amount := (left - amount) * choice([0, 0, 25, 100, 102]) // 100:
            self._bring("recovery", debt, day + choice([21, 30, 50]) * DAY, amount)

    def refund(self, name, amount):
        day = self._free_day(name, self.today + DAY)
        self.rows.append(Row(Event(day, "refund_paid", name, amount), day))

    def _bring(self, kind, debt, day, amount):
        key = (debt.account.payer, debt.account.days)
        day = self._free_day(debt.account.payer, max(day, self.today + DAY))
        self.busy_until[key] = max(self.busy_until.get(key, day), day + 7 * DAY)
        event = Event(day, kind, debt.account.payer, amount, debt.account.days)
        if debt.account.days.kind == "month" and kind == "payment_received":
            event = replace(event, after_cut_off=self.is_troubled(0.5))
        if self.bank and kind == "payment_received" and self.chance.random() < 0.6:
            self.bank.expect(day, debt.account.payer, amount, self.references[key])
            return
        if self.bank and amount and not event.after_cut_off:
            self.bank.expect(day, debt.account.payer, amount)
        naming = self.chance.choice(["reference", "period", "nothing"])
        if kind == "guarantee_collected" and naming == "nothing":
            # It might be taken for a month that is not invoiced yet, which the model leaves out.
            naming = "reference"
        if naming == "reference":
            self._tell(event, self.references[key])
        elif naming == "period":
            self._tell(replace(event, period=debt.account.position.documents[0].joins))
        else:
            self._tell(replace(event, settlement=None))

    def _free_day(self, name, day):
        """Nothing says which of one payer's events of one day came first, so it has only one."""
        while (name, day) in self.days_taken:
            day += DAY
        self.days_taken.add((name, day))
        return day

    def _tell(self, event, reference=""):
        """At once or late, and sometimes wrongly at first."""
        known_on = event.day
        if self.is_troubled(0.5):
            known_on += self.chance.choice([3, 10, 30]) * DAY
        if event.amount and event.kind != "deposit" and self.is_troubled(0.4):
            day = self._free_day(event.participant, event.day)
            amount = event.amount * self.chance.choice([50, 100, 150]) // 100
            known_on = day + self.chance.choice([5, 15, 30]) * DAY
            self.rows.append(Row(replace(event, day=day, amount=amount), day, known_on, reference))
        self.rows.append(Row(event, known_on, reference=reference))
