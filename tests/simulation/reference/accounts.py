"""What each position obliges its payer and the operator to pay, and what has become of that."""

from collections import Counter

from simulation.reference.arithmetic import split
from simulation.reference.days import DAY, days_from
from simulation.reference.rules import NEVER


class Account:
    """One position, on the day that the model has reached.

    Its obligations are a debt and a credit. One of them is nil, unless its sales are late: those
    are then `paid_apart`, and so are the purchases that they would have been set against.
    """

    def __init__(self, position, billing, orders):
        self.position, self.payer, self.days = position, position.payer, position.settlement
        self.rules, self.who = billing.rules, billing.people[position.payer]
        self.net = position.net + position.brought_forward - position.carried_forward
        # `spare` is the money that its debt and charges have not needed.
        self.paid_apart = self.spare = 0
        self.orders = [o for o in orders if (o.payer, o.settlement) == (self.payer, self.days)]
        self.returned = []
        self.members = Counter()
        for each in position.documents:
            self.members[each.participant] += each.amount

        sold = [each for each in position.documents if each.awaits_invoice]
        self.sales = sum(each.amount for each in sold)
        # One whose sales have only been lowered by a memo has nothing to send.
        self.sellers = {each.participant for each in sold if not each.corrects or each.amount > 0}
        self.invoices = {}
        self.invoice_deadline = max(
            (self.rules.invoice_deadline(d.joins, billing.people[d.participant]) for d in sold),
            default=NEVER,
        )
        self.debt, self.credit = self.obligations = [Debt(self), Credit(self)]

    @property
    def invoiced_on(self):
        has_all = self.sellers and self.sellers <= self.invoices.keys()
        return max(self.invoices.values()) if has_all else NEVER

    @property
    def last_day_to_set_off_sales(self):
        """Where creditors share what comes in, debtors cannot be asked for more once it is due."""
        if not self.position.is_fixed or self.position.carried_forward:
            return NEVER
        if self.days.window and self.debt.due <= self.invoice_deadline:
            return NEVER
        return max(self.invoice_deadline, self.position.fixed_on)

    @property
    def sales_set_off(self):
        return max(self.sales - self.credit.amount, 0) if self.sellers else 0

    def shift(self, document, amount):
        """A set-off changes the sales in it, and a member's own net, as the memo would have."""
        self.members[document.participant] += amount
        if document.awaits_invoice:
            self.sales += amount

    def is_named_by(self, period, day):
        known = [d for d in self.position.documents if d.period == d.joins or d.dated <= day]
        return any(period in (None, each.period, each.joins) for each in known)

    def is_known_on(self, day):
        return any(each.dated <= day for each in self.position.documents)

    def payouts(self, purpose, day):
        """Those that had not been withdrawn by a day."""
        own = [each for each in self.orders if each.purpose == purpose and each.amount > 0]
        return [each for each in own if day < each.withdrawn_on]

    def paid_out(self, purpose, day):
        return sum(each.amount for each in self.payouts(purpose, day) if each.day <= day)

    def spoken_for(self, purpose, day):
        """A payout that has been handed out stands, even against what happened before its day."""
        orders = self.payouts(purpose, day)
        moments = {each.made_on for each in orders if each.made_on > day} | {day}
        return max(
            sum(each.amount for each in orders if each.made_on <= on < each.withdrawn_on)
            for on in moments
        )

    def debits(self, purpose, day):
        own = [each for each in self.orders if each.purpose == purpose and each.amount < 0]
        return [each for each in own if day < each.withdrawn_on]

    def being_debited(self, day, first):
        """What the direct debits that are with the bank on a day will collect, from `first` on."""
        orders = [*self.debits("balance", day), *self.debits("late_charges", day)]
        return -sum(
            each.amount
            for each in orders
            if each.made_on <= day < each.answered_on and each.day >= first
        )

    def _in_hand(self, day):
        """What it has paid beyond its debt, less what it has had beyond what it is owed."""
        credit, debt = self.credit, self.debt
        excess = [
            self.paid_out("balance", day) + credit.withheld["balance"] - credit.amount,
            self.paid_out("compensation", day)
            + credit.withheld["compensation"]
            - credit.compensation,
            self.paid_out("deposit_refund", day) - debt.deposit,
        ]
        return self.spare - sum(max(each, 0) for each in excess)

    def surplus(self, day):
        return max(self._in_hand(day), 0)

    def claim(self, day):
        return max(-self._in_hand(day), 0)

    def looks_overdue(self, day, due_by):
        """As it looks on the day: a payment that is going to come back has not yet."""
        coming_back = [each.amount for each in self.returned if each.day <= day < each.returned_on]
        return max(self.debt.overdue(due_by) - sum(coming_back), 0)

    def owing(self, day):
        return self.looks_overdue(day, NEVER) + self.debt.charges_unpaid + self.claim(day)

    def in_arrears(self, day, due_by):
        """Money pays a debt before a claim, so a claim waits while some of the debt is not due."""
        overdue = self.looks_overdue(day, due_by)
        claim = self.claim(day) if overdue == self.debt.unpaid else 0
        return overdue + self.debt.charges_unpaid + claim


class Obligation:
    """A sum that one side has to pay. Memos have `lowered` it, and some of that is `set_off`."""

    def __init__(self, account, sign, due):
        self.account, self.sign, self.due = account, sign, due
        self.lowered = self.set_off = 0
        # As they were notified: the days of its instalments or retention, and the sum for each.
        self.later = account.rules.parts(account.net, due) if sign * account.net > 0 else {}
        self.first = abs(account.net) - sum(self.later.values())

    def parts(self, whole):
        """A sum, by the days on which it falls due. A correction lowers each part in proportion."""
        if not self.later:
            return {self.due: whole}
        apart = min(self.account.paid_apart, whole)
        parts = split(whole - apart, {self.due: self.first, **self.later})
        parts[self.due] += apart
        return parts

    def due_by(self, day, whole):
        return sum(amount for due, amount in self.parts(whole).items() if due <= day)

    def overlaps(self, start, end, whole):
        """How much of a stretch of its running total falls due on each day."""
        reached = 0
        for due, amount in self.parts(whole).items():
            yield due, max(min(end, reached + amount) - max(start, reached), 0)
            reached += amount

    @property
    def stated(self):
        return max(self.sign * self.account.net, 0) + self.account.paid_apart

    @property
    def amount(self):
        return max(self.stated - self.set_off, 0)

    @property
    def corrected(self):
        """What was truly owed, whether or not the memos could be set off."""
        return max(self.stated - self.lowered, 0)


class Debt(Obligation):
    """What the payer owes. Each receipt is the day on which it is passed on, and its amount."""

    def __init__(self, account):
        days, is_single_buyer = account.days, account.who.role == "single_buyer"
        super().__init__(account, -1, days.single_buyer_due if is_single_buyer else days.due)
        self.receipts = []
        self.interest = self.penalty = self.charges_paid = self.deposit = 0
        self.enforced_on = self.answered_on = None
        self.penalised = 0
        # The funds have stood in for so much of it, and so much of that is not yet recovered.
        self.stood_in = self.covered = 0

    @property
    def paid(self):
        return sum(amount for _, amount in self.receipts)

    @property
    def unpaid(self):
        return max(self.amount - self.paid, 0)

    def overdue(self, day):
        return max(self.due_by(day, self.amount) - self.paid, 0)

    def windows(self):
        """For each part, the last day on which it may be paid late."""
        after = self.account.rules.calendar.after
        return {self.due: self.account.days.window} | {
            due: after(due, self._window) for due in self.later
        }

    @property
    def _window(self):
        return sum(
            map(
                self.account.rules.calendar.is_open,
                days_from(self.due + DAY, self.account.days.window),
            )
        )

    @property
    def charges_unpaid(self):
        return self.interest + self.penalty - self.charges_paid

    @property
    def late_from(self):
        """A direct debit that the operator presents late is not the debtor's delay."""
        debits = [o for o in self.account.orders if o.purpose == "balance" and o.amount < 0]
        return max([self.due, *(each.day for each in debits)])

    @property
    def covered_on(self):
        """The funds pay when the guarantor's answer is passed on, and never before the payout."""
        if not self.answered_on:
            return NEVER
        return max(self.account.rules.later_payout(self.answered_on), self.account.days.payout)

    @property
    def uncovered(self):
        return self.overdue(self.answered_on) - self.covered

    def collected(self, day):
        passed_on = sum(amount for on, amount in self.receipts if on <= day)
        return min(passed_on + self.stood_in, self.amount)


class Credit(Obligation):
    """What the payer is owed. `withheld` is by purpose, and `withheld_for` by defaulter."""

    def __init__(self, account):
        super().__init__(account, 1, account.days.payout)
        self.share = self.compensation = 0
        self.withheld, self.withheld_for = Counter(), Counter()
        if self._counts_from_invoice:
            has_sales = account.invoice_deadline != NEVER
            expected = account.invoice_deadline if has_sales else account.days.due
            self.due = account.rules.calendar.after(expected, 1)

    @property
    def _counts_from_invoice(self):
        return self.account.days.kind == "session" and self.account.who.country != "IT"

    @property
    def sales_due(self):
        """The day on which its sales are paid, which is not known until its invoice is in."""
        account, arrived = self.account, self.account.invoiced_on
        if not account.sellers:
            return self.due
        if arrived == NEVER:
            return NEVER
        if self._counts_from_invoice:
            return account.rules.late_sellers_day(account.days, arrived)
        if arrived > account.invoice_deadline:
            return max(account.rules.late_sellers_day(account.days, arrived), self.due)
        return self.due

    def payable(self, purpose, day):
        if purpose == "compensation":
            return self.compensation
        sales = min(self.amount, max(self.account.sales, 0))
        allowed = self.amount - sales if day >= self.due else 0
        if day >= self.sales_due:
            allowed += sales
        not_yet = sum(self.parts(self.amount)[due] for due in self.later if due > day)
        return min(self.share, allowed, self.amount - not_yet)
