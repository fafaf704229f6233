"""Money that comes in: which debt it pays, what the delay costs, and when it is passed on."""

from simulation.reference.arithmetic import rounded
from simulation.reference.days import DAY
from simulation.reference.facts import Order
from simulation.reference.rules import NEVER, interest

RECEIPTS = ("payment_received", "guarantee_collected", "recovery")


class Debtors:
    """Applies each event to the accounts that it is about."""

    def __init__(self, accounts, funds):
        self.accounts, self.funds = accounts, funds

    def take(self, event):
        accounts = self._named(event)
        if event.kind == "refund_paid":
            self._refund(event)
        if event.kind == "deposit":
            self._deposit(event, accounts)
        if event.kind in ("guarantee_requested", "guarantee_collected"):
            for account in accounts:
                self._enforce(account.debt, event.day)
        if event.returned_on:
            accounts[0].returned.append(event)
        elif event.kind in RECEIPTS and accounts:
            self._receive(event, accounts)
        if event.kind == "guarantee_collected":
            for account in accounts:
                self._await_the_funds(account.debt, event.day)

    def _of(self, name):
        return [each for each in self.accounts if name in (each.payer, *each.members)]

    def _named(self, event):
        """The positions that an event can be about, the one that falls due first leading."""
        day = event.day
        own = self._of(event.participant)
        if event.settlement and not event.period:
            return [each for each in own if each.days == event.settlement]
        own = [each for each in own if each.is_named_by(event.period, day)]
        if event.period or event.kind == "guarantee_requested":
            return own
        known = [each for each in own if each.is_known_on(day)]
        if any(each.owing(day) for each in known):
            return known
        ended = [each for each in own if each.position.documents[0].joins.last < day]
        exact = [each for each in ended if each.debt.unpaid == event.amount]
        started = [each for each in own if each.position.documents[0].joins.first <= day]
        return exact[:1] or known or started[:1]

    def _deposit(self, event, accounts):
        """It makes up any shortfall, and the rest is for the next session."""
        sessions = [each.debt for each in accounts if each.days.kind == "session"]
        short = [each for each in sessions if each.due < event.day and each.unpaid]
        coming = [each for each in sessions if each.due >= event.day]
        debts, left = [*short, *coming[:1]] or sessions[:1], event.amount
        for debt in debts:
            share = left if debt is debts[-1] else min(left, debt.unpaid)
            debt.deposit += share
            left -= share

    def _refund(self, event):
        """What is returned beyond the surplus has left all the same, like a payout."""
        day, left = event.day, event.amount
        own = [each for each in self._of(event.participant) if each.is_named_by(None, day)]
        holders = [each for each in own if each.surplus(day)]
        exact = [each for each in holders if each.surplus(day) == left]
        holders = exact[:1] or holders or [each for each in own if each.is_known_on(day)][-1:]
        for account in holders:
            returned = min(left, account.surplus(day))
            account.spare -= returned
            left -= returned
        if left and holders:
            last = holders[-1]
            last.orders.append(Order(day - DAY, day, last.payer, last.days, "balance", left))

    def _enforce(self, debt, day):
        """Each part bears the penalty once."""
        account = debt.account
        if not (account.days.window and debt.overdue(day)):
            return
        debt.enforced_on = debt.enforced_on or day
        due = debt.due_by(day, debt.corrected)
        if (overdue := due - max(debt.paid, debt.penalised)) > 0:
            debt.penalised = due
            rate, minimum = account.rules.penalty(account.days)
            if account.who.role == "ordinary":
                debt.penalty += max(rounded(overdue * rate), minimum)

    def _await_the_funds(self, debt, day):
        is_waiting = debt.answered_on and not debt.stood_in
        if debt.enforced_on and debt.overdue(day) > debt.covered and not is_waiting:
            debt.answered_on = day

    def _receive(self, event, accounts):
        """An exact amount settles the debt that it matches, and any other the oldest first."""
        day, left = event.day, event.amount
        owing = [each for each in accounts if each.owing(day)]
        exact = [each for each in owing if left in _round_sums(each, day)]
        fixed = [each for each in accounts if each.position.fixed_on <= day]
        accounts = exact[:1] or owing or fixed[-1:] or accounts[-1:]
        if event.for_charges:
            left = self._pay_charges(accounts[0].debt, left, day)
        for account in accounts:
            # The interest that this very payment brings waits, unless nothing else is owed.
            share = left if account is accounts[-1] else min(left, account.owing(day))
            self._pay(account, share, day, event)
            left -= share

    def _pay(self, account, money, day, event=None):
        """The debt first, and then its charges."""
        money = self._pay_debt(account.debt, money, day, event)
        account.spare += self._pay_charges(account.debt, money, day)

    def _pay_debt(self, debt, money, day, event):
        amount = min(money, debt.unpaid)
        if not amount:
            return money
        if debt.account.days.window:
            for due, part in debt.overlaps(debt.paid, debt.paid + amount, debt.corrected):
                debt.interest += interest(part, max(due, debt.late_from), day)
        recovered = max(amount - (debt.unpaid - debt.covered), 0)
        debt.covered -= recovered
        self.funds.recover(day, debt.account.payer, recovered)
        debt.receipts += [(_passed_on(debt, day, event), amount - recovered), (NEVER, recovered)]
        return money - amount

    def _pay_charges(self, debt, money, day):
        amount = min(money, debt.charges_unpaid)
        debt.charges_paid += amount
        if self.funds.have_paid_for(debt):
            self.funds.recover(day, debt.account.payer, amount)
        return money - amount

    def give_back_cover(self, debt, day):
        """What is set off against a debt that the funds have paid goes back to them."""
        if (amount := debt.covered - debt.unpaid) > 0:
            debt.covered -= amount
            debt.stood_in -= amount
            self.funds.recover(day, debt.account.payer, amount)

    def draw_on_deposits(self, day):
        for account in self.accounts:
            debt = account.debt
            if debt.deposit and debt.due <= day and account.position.is_fixed:
                held = max(debt.deposit - account.spoken_for("deposit_refund", day), 0)
                debt.deposit -= held - self._pay_debt(debt, held, day, None)

    def use_surpluses(self, day):
        """Nobody is late while the operator holds money of theirs."""
        for account in self.accounts:
            debt = account.debt
            # Its debt may have changed since it was paid.
            if (beyond := debt.paid - debt.amount) > 0:
                debt.receipts.append((debt.account.days.payout, -beyond))
                account.spare += beyond
            if account.spare:
                spare, account.spare = account.spare, 0
                self._pay(account, spare, day)
        fixed = [each for each in self.accounts if each.position.is_fixed]
        for holder in [each for each in fixed if each.spare]:
            for account in fixed:
                if account.payer == holder.payer:
                    surplus = holder.surplus(day)
                    used = self.pay_with_held_money(account, surplus, day, day, day + DAY)
                    holder.spare -= used

    def pay_with_held_money(self, account, money, day, due_by, debits_from):
        """It does not pay what a direct debit is about to. Returns how much it has taken."""
        taken, debited = 0, account.being_debited(day, debits_from)
        # Each payment brings interest, which is then owed too.
        while (amount := min(money - taken, account.in_arrears(day, due_by) - debited)) > 0:
            for_debt = min(amount, account.looks_overdue(day, due_by))
            self._pay_debt(account.debt, for_debt, day, None)
            account.spare += self._pay_charges(account.debt, amount - for_debt, day)
            taken += amount
        return taken


def _round_sums(account, day):
    """What it might pay exactly: its next part, its whole debt, or all that it owes."""
    debt = account.debt
    next_part = next(filter(None, map(debt.overdue, debt.parts(debt.amount))), 0)
    return next_part, debt.unpaid, account.owing(day)


def _passed_on(debt, day, event):
    """In the first round that it is in time for, and else five working days after it came."""
    days, moment = debt.account.days, (day, bool(event and event.after_cut_off))
    if not days.window:
        return days.payout
    is_excused = debt.due < debt.late_from and day <= debt.late_from
    rounds = [
        paid_on
        for closes, paid_on in ((debt.due, days.payout), (days.window, days.second_payout))
        if (is_excused or moment <= (closes, False)) and day <= paid_on
    ]
    later = max(debt.account.rules.later_payout(day), days.payout)
    if event and event.kind == "guarantee_collected":
        return min([later, *rounds])
    return min(rounds, default=later)
