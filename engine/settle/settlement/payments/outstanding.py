"""What is still open when a replay stops, and what to do about it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date

from settle.core.money import ZERO, grouped, total
from settle.settlement.payments.accounts import Account
from settle.settlement.payments.deposits import deposit_method, refund, refund_deadline
from settle.settlement.payments.terms import Purpose, TracedPayment
from settle.settlement.results import Payment, Standing

# A payment that is not made yet, and what to do about it.
Open = tuple[TracedPayment, str]


def still_open(account: Account, as_of: date) -> Iterator[Open]:
    terms = account.terms
    if account.debt > 0:
        yield _debt(account, as_of)
    elif account.debt < 0:
        day, reason = account.last_receipt or as_of, f"Overpayment to return, {terms.subject}"
        yield terms.movement(day, -account.debt, "due", reason), "return the overpayment"
    if account.late_charges:
        day, reason = account.charged_on or as_of, f"Interest and penalty, {terms.subject}"
        owed = -account.late_charges
        movement = terms.movement(day, owed, "due", reason, purpose=Purpose.LATE_CHARGES)
        yield movement, "collect the interest and penalty"
    if account.credit > account.paid_out:
        yield _credit(account, as_of)
    if (surplus := account.deposit - max(account.debt, ZERO)) > 0:
        day = max(refund_deadline(account).date, as_of)
        yield refund(account, surplus, day, "due"), "return the surplus of the deposit"


def _debt(account: Account, as_of: date) -> Open:
    terms, due = account.terms, account.due
    is_late = as_of >= due.date
    reason = f"Net debit, {terms.subject}"
    advice = f"collect it by {due.date}"
    if is_late and deposit_method(account):
        reason, advice = f"{reason}: the deposit falls short", "ask for a further deposit"
    elif is_late:
        advice = _default_advice(account, as_of)
    status = "late" if is_late else "due"
    movement = terms.movement(
        due.date, -account.debt, status, reason, at=due.time, steps=due.steps, ordered=not is_late
    )
    return movement, advice


def _default_advice(account: Account, as_of: date) -> str:
    if not account.terms.procedure:
        return "send a reminder"
    if account.covered_on:
        return "pursue recovery, as the funds have paid its creditors"
    if account.guarantee_collected:
        return "the funds will pay its creditors the rest"
    if account.enforced_on:
        return "record guarantee_collected when the bank answers, with 0 if it pays nothing"
    if as_of < (last := account.last_chance()).date:
        at = f" at {last.time:%H:%M}" if last.time else ""
        return f"it may still pay, with interest, by {last.date}{at}"
    return "request its guarantee"


def _credit(account: Account, as_of: date) -> Open:
    terms = account.terms
    payout = terms.payout(account.invoice_arrived)
    reason, advice = f"Net credit, {terms.subject}", f"pay it on {payout.date}"
    invoice_due = None if account.invoice_arrived else account.invoice_due
    if invoice_due and (account.waiting or payout.date > as_of):
        reason += ": awaits its invoice"
        advice = f"obtain its invoice, due on {invoice_due.date}"
    elif payout.date <= as_of:
        reason += ": awaits what debtors owe"
        coming = [day for amount, day in account.pool.collected if amount > 0 and day > as_of]
        advice = f"pay a further share on {min(coming)}" if coming else "pay it as debtors pay"
    status = "due" if payout.date > as_of else "late"
    amount = account.credit - account.paid_out
    return terms.movement(payout.date, amount, status, reason, steps=payout.steps), advice


def standing_of(payments: Iterable[Payment], advice: Iterable[Open]) -> list[Standing]:
    by_participant: dict[str, list[Payment]] = defaultdict(list)
    for payment in payments:
        by_participant[payment.participant].append(payment)
    steps: dict[str, list[str]] = defaultdict(list)
    for movement, text in sorted(advice, key=lambda each: each[0].payment.date):
        payment = movement.payment
        steps[payment.participant].append(
            f"{grouped(abs(payment.amount))} for {payment.period}: {text}"
        )
    return [
        Standing(
            participant=participant,
            **{
                status: total(payment.amount for payment in own if payment.status == status)
                for status in ("paid", "due", "late", "withheld")
            },
            next_step="; ".join(steps[participant]),
        )
        for participant, own in sorted(by_participant.items())
    ]
