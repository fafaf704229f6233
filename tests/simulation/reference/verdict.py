"""What a run should order, and what the books should then show."""

from collections import Counter

from simulation.reference.days import SEPA, is_good_friday
from simulation.reference.facts import Order


def new_orders(money, last_run):
    return [*_payouts(money, last_run), *_direct_debits(money)]


def _payouts(money, last_run):
    """All that it is entitled to today, each part dated from when it has been so."""
    today = money.today
    for (account, purpose), entitled in money.entitled.items():
        done, by_day = account.spoken_for(purpose, today), Counter()
        withheld = account.credit.withheld[purpose]
        for day in entitled if entitled[today] > done + withheld else ():
            lasting = min(amount for on, amount in entitled.items() if on >= day) - withheld
            if lasting > done:
                by_day[day if day > last_run else today] += lasting - done
                done = lasting
        for day, amount in by_day.items():
            if account.days.kind == "cycle" and is_good_friday(day):
                day = SEPA.after(day, 1)
            day = money.rules.payday(day)
            yield Order(today, day, account.payer, account.days, purpose, amount, withheld)


def _direct_debits(money):
    """Each sum is presented once, whatever becomes of it."""
    today, tomorrow = money.today, money.rules.calendar.after(money.today, 1)
    for account in money.accounts:
        if not (account.position.is_fixed and money.rules.is_debited(account.days)):
            continue
        debt = account.debt
        if debt.enforced_on and not any(each.amount < 0 for each in account.orders):
            unpaid = {"late_charges": debt.charges_unpaid}
        else:
            unpaid = {"balance": debt.unpaid, "late_charges": debt.charges_unpaid}
        for purpose, amount in unpaid.items():
            debits = account.debits(purpose, today)
            amount += sum(each.amount for each in debits if not each.is_collected)
            if amount > 0:
                day = max(debt.due, tomorrow) if purpose == "balance" else tomorrow
                yield Order(today, day, account.payer, account.days, purpose, -amount)


def late_charges(money):
    found = Counter()
    for account in money.accounts:
        found[account.payer, "default_interest"] += account.debt.interest
        found[account.payer, "default_penalty"] += account.debt.penalty
    return found


def open_items(money, new_orders):
    """By participant and kind, once the new orders have been handed out too."""
    found, today = Counter(), money.today
    for account in money.accounts:
        name, debt, credit, position = account.payer, account.debt, account.credit, account.position
        found[name, "late_charges"] -= debt.charges_unpaid
        found[name, "paid_in_excess"] -= account.claim(today)
        found[name, "overpaid" if position.is_fixed else "receivable"] += account.surplus(today)
        found[name, "deposits"] += max(debt.deposit - account.paid_out("deposit_refund", today), 0)
        if not position.is_fixed:
            found[name, "receivable"] += debt.paid
            found[name, "owed"] -= min(account.paid_out("balance", today), credit.amount)
            continue
        found[name, "receivable"] -= debt.unpaid
        found[name, "carried"] += position.carried_forward - position.brought_forward
        for purpose, whole in (("balance", credit.amount), ("compensation", credit.compensation)):
            had = account.paid_out(purpose, today) + credit.withheld[purpose]
            found[name, "owed"] += max(whole - had, 0)
    for order in new_orders:
        kind = "deposits" if order.purpose == "deposit_refund" else "owed"
        found[order.payer, kind] -= max(order.amount, 0)
    return found


def cash(money, new_orders):
    """All that has come in, less all that has been handed out."""
    found = -sum(max(each.amount, 0) for each in new_orders)
    for account in money.accounts:
        debt = account.debt
        found += debt.paid + debt.charges_paid + debt.deposit + account.spare
        found -= account.credit.withheld.total()
        for purpose in ("balance", "compensation", "deposit_refund"):
            found -= account.paid_out(purpose, money.today)
    return found
