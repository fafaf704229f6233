"""Each creditor's share of what has come in, and what the funds add to it."""

from collections import Counter
from fractions import Fraction

from simulation.reference.arithmetic import rounded, share_out
from simulation.reference.days import DAY
from simulation.reference.rules import interest


def pot(pool, day):
    credits = sum(each.credit.amount for each in pool)
    debits = sum(each.debt.amount for each in pool)
    if not pool[0].days.window:
        return credits
    if day < pool[0].days.payout:
        return 0
    if not debits:
        return credits
    return rounded(Fraction(credits * sum(each.debt.collected(day) for each in pool), debits))


def share(pool, day):
    credits = {each: each.credit.amount for each in pool if each.credit.amount}
    had = {each: min(_had_before(each, day), credits[each]) for each in credits}
    shares = share_out(pot(pool, day), credits, had)
    for each in pool:
        each.credit.share = shares.get(each, 0)


def _had_before(account, day):
    paid = sum(each.amount for each in account.payouts("balance", day) if each.day <= day - DAY)
    return paid + account.credit.withheld["balance"]


def cover(pool, debt, funds, day):
    """The funds pay the pot with the defaulter's debt, less the pot without it."""
    lacking = debt.uncovered
    without, before = pot(pool, day), {each: each.credit.share for each in pool}
    debt.stood_in += lacking
    debt.covered += lacking
    funds.draw(day, debt, pot(pool, day) - without)
    share(pool, day)
    # One whose own invoice is missing has not been kept waiting.
    kept_waiting = [each.credit for each in pool if each.sellers <= each.invoices.keys()]
    _compensate({each: before[each.account] for each in kept_waiting}, debt, funds, day)


def _compensate(had, debt, funds, day):
    """Own funds add interest and then penalty, as far as their cap reaches."""
    account = debt.account
    rate = account.rules.penalty(account.days)[0] if account.who.role == "ordinary" else 0
    interests, penalties = Counter(), Counter()
    for credit, before in had.items():
        for due, amount in credit.overlaps(
            before, min(credit.share, credit.corrected), credit.amount
        ):
            # A retention that is not due yet has kept nobody waiting.
            if due <= day:
                interests[credit] += interest(amount, max(due, credit.sales_due), day)
                penalties[credit] += rounded(amount * rate)
    for owed in (interests, penalties):
        total = min(sum(owed.values()), funds.cap_left(day))
        funds.draw(day, debt, total)
        for credit, amount in share_out(total, owed, Counter()).items():
            credit.compensation += amount


def not_yet_ordered(account, purpose, day):
    """What may be withheld. A later payout came after what its run withheld, and not instead."""
    payable, withheld = account.credit.payable(purpose, day), account.credit.withheld[purpose]
    if payable <= withheld:
        return 0
    payouts = account.payouts(purpose, day)
    withheld_then = max((each.after_withholding for each in payouts), default=0)
    gone = sum(each.amount for each in payouts if each.day < day)
    most = max(payable - account.spoken_for(purpose, day), min(withheld_then, payable - gone))
    return most - withheld
