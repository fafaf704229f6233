"""What everyone owes and is owed: all the facts, gone through day by day from the start."""

from collections import defaultdict

from simulation.reference import creditors, memos
from simulation.reference.accounts import Account
from simulation.reference.days import DAY
from simulation.reference.debtors import Debtors
from simulation.reference.funds import Funds
from simulation.reference.rules import NEVER


class Money:
    """The state at the end of `billing.today`. `orders` are those handed out before."""

    def __init__(self, billing, events, orders):
        self.rules, self.today = billing.rules, billing.today
        self.accounts = [Account(each, billing, orders) for each in billing.positions]
        self.accounts.sort(key=lambda each: (each.debt.due, each.payer))
        self.pools, self.events = defaultdict(list), defaultdict(list)
        for account in sorted(self.accounts, key=lambda each: each.payer):
            self.pools[account.days].append(account)
        for event in events:
            self.events[event.day].append(event)
        self.funds = Funds(self.rules.own_funds_cap)
        self.debtors = Debtors(self.accounts, self.funds)
        self.lowerings, self.memos_of = [], defaultdict(list)
        # For each account and purpose, how much could have been paid out by each day.
        self.entitled = defaultdict(dict)
        self.seen = set()

        day = min(self._days_that_matter(orders))
        while day <= self.today:
            self._live(day)
            day = min(each for each in self._days_that_matter(orders) if each > day)

    def _days_that_matter(self, orders):
        days = {self.today, NEVER, *self.events, *(each.day for each in self.lowerings)}
        days.update(day for each in orders for day in (each.day, each.withdrawn_on))
        days.update(each.answered_on for each in orders)
        for account in self.accounts:
            debt, credit, own = account.debt, account.credit, account.days
            days |= {debt.due, credit.due, credit.sales_due, account.position.fixed_on}
            days |= {account.last_day_to_set_off_sales, debt.covered_on, *debt.later, *credit.later}
            days.update(each.returned_on for each in account.returned)
            days.update(day for day, _ in debt.receipts)
            days.add(own.refund)
            days.update(last + DAY for last in debt.windows().values() if last)
        return days

    def _live(self, day):
        for event in self.events.get(day, ()):
            if event.kind == "invoice_received":
                self._take_invoice(event)
            else:
                self.debtors.take(event)
        self.debtors.draw_on_deposits(day)
        self._set_off_memos(day)
        self._fix_terms(day)
        self.debtors.draw_on_deposits(day)
        self._set_off_memos(day)
        self.debtors.use_surpluses(day)
        for pool in self.pools.values():
            if pool[0].position.is_fixed and pool[0].position.fixed_on <= day:
                self._share(pool, day)
        for account in self.accounts:
            if account.days.window and account.days.window < day and account.position.is_fixed:
                self._withhold(account, day)
        self._note_entitlements(day)

    def _take_invoice(self, event):
        """The invoice for a correction does not stand for that of the period which it joined."""
        seller, awaiting = event.participant, []
        for account in self.accounts:
            if seller in account.sellers - account.invoices.keys():
                sales = [each for each in account.position.documents if each.awaits_invoice]
                own = {each.period for each in sales if each.period == each.joins}
                if account.is_named_by(event.period, event.day) and own <= {event.period}:
                    awaiting.append(account)
        for account in sorted(awaiting, key=lambda each: each.sales <= 0)[:1]:
            account.invoices[seller] = event.day

    def _fix_terms(self, day):
        """Sales with no invoice are not set off. Only then is it known what a memo lowers."""
        for account in self.accounts:
            last_day = account.last_day_to_set_off_sales
            is_late = day == last_day and account.invoiced_on > account.invoice_deadline
            if is_late and account.sales_set_off and not account.paid_out("balance", day):
                self.seen.add("sales paid apart")
                account.paid_apart = account.sales_set_off
            if account.position.is_fixed and (is_late or day == account.position.fixed_on):
                self._read_memos(account)

    def _read_memos(self, account):
        if any(memo.set_off for memo in self.memos_of[account]):
            return
        self.memos_of[account] = memos.lowerings(account, self.accounts)
        self.lowerings = [memo for own in self.memos_of.values() for memo in own]
        self.lowerings.sort(key=lambda memo: memo.day)
        for each in self.accounts:
            for own in each.obligations:
                own.lowered = sum(memo.amount for memo in self.lowerings if memo.target is own)

    def _set_off_memos(self, day):
        """What cannot be set off at once may be later, until the memo's own position is paid."""
        for memo in self.lowerings:
            target, joined = memo.target, memo.joined
            if not memo.day <= day <= max(memo.day, joined.debt.due, joined.credit.due):
                continue
            if target.sign < 0:
                free = target.unpaid - target.account.being_debited(day, day + DAY)
            else:
                free = target.amount - target.account.spoken_for("balance", day)
                free -= target.withheld["balance"]
            if (amount := min(memo.amount - memo.set_off, free)) > 0:
                self.seen.add("debt set off" if target.sign < 0 else "credit set off")
                memos.set_off(memo, amount)
                self.debtors.give_back_cover(target.account.debt, day)

    def _share(self, pool, day):
        creditors.share(pool, day)
        for account in pool:
            debt = account.debt
            if debt.covered_on <= day and debt.uncovered > 0:
                self.seen.add("funds drawn")
                creditors.cover(pool, debt, self.funds, day)

    def _withhold(self, defaulter, day):
        due_by = max(due for due, last in defaulter.debt.windows().items() if last < day)
        if not defaulter.in_arrears(day, due_by):
            return
        name = defaulter.payer
        for account in self.accounts:
            if name not in (account.payer, *account.members):
                continue
            for purpose in ("balance", "compensation"):
                free = creditors.not_yet_ordered(account, purpose, day)
                if name != account.payer:
                    free = min(free, account.members[name] - account.credit.withheld_for[name])
                if taken := self.debtors.pay_with_held_money(defaulter, free, day, due_by, day):
                    account.credit.withheld[purpose] += taken
                    account.credit.withheld_for[name] += taken
                    self.seen.add("withheld" if name == account.payer else "withheld from a group")

    def _note_entitlements(self, day):
        for account in self.accounts:
            credit, deposit = account.credit, account.debt.deposit
            for purpose in ("balance", "compensation"):
                self.entitled[account, purpose][day] = credit.payable(purpose, day)
            if account.days.refund <= day and account.position.is_fixed:
                # Until a seller's invoice is in, its deposit also covers what its sales set off.
                is_open = account.invoiced_on > day and not account.paid_apart
                cover = account.sales_set_off if is_open else 0
                self.entitled[account, "deposit_refund"][day] = deposit - cover
