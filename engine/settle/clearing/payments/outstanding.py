"""What is still open at the end of a run, and what to do about it."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date

from settle.clearing.journal import Deed, Nominal
from settle.clearing.payments.accounts import Account
from settle.clearing.payments.deposits import deposit_method, refund, refund_deadline
from settle.clearing.payments.terms import TracedPayment
from settle.core.money import grouped, total
from settle.results import Payment, PaymentStatus, Purpose, Standing

_DUE, _LATE = PaymentStatus.DUE, PaymentStatus.LATE


@dataclass(frozen=True, slots=True)
class Outstanding:
    """A payment that is not made yet, what to do about it, and from which day."""

    row: TracedPayment
    advice: str
    act_on: date


def planned(account: Account) -> Iterator[Outstanding]:
    """Where everyone is on time, all that is left is to wait for the day."""
    terms, due = account.terms, account.due
    if account.debt:
        reason = f"Net debit, {terms.subject}"
        row = terms.payment(
            due.date, -account.debt, reason, status=_DUE, at=due.time, steps=due.steps
        )
        yield Outstanding(row, f"collect it by {due.date}", due.date)
    if owed := account.held(Nominal.PAYABLE):
        payout, awaited = terms.payout(), terms.invoice_deadline
        steps = (*(awaited.steps if awaited else ()), *payout.steps)
        reason = f"Net credit, {terms.subject}"
        row = terms.payment(payout.date, owed, reason, status=_DUE, at=payout.time, steps=steps)
        yield Outstanding(row, f"pay it on {payout.date}", payout.date)


def still_open(account: Account, today: date) -> Iterator[Outstanding]:
    terms = account.terms

    def owed(
        amount_in: Nominal, since: Deed, what: str, advice: str, purpose: Purpose
    ) -> Iterator[Outstanding]:
        if amount := account.held(amount_in):
            day = max((entry.day for entry in account.of(since)), default=today)
            reason = f"{what}, {terms.subject}"
            # Whichever way it goes, it is a transfer: nothing here is debited.
            by = terms.netting.pay
            row = terms.payment(day, amount, reason, status=_DUE, by=by, purpose=purpose)
            yield Outstanding(row, advice, day)

    if account.debt:
        yield _debt(account, today)
    elif surplus := account.held(Nominal.RECEIVABLE):
        row = terms.payment(
            today, surplus, f"Paid beyond its debt so far, {terms.subject}", status=_DUE
        )
        yield Outstanding(row, "wait until its position is fixed", account.due.date)
    advice = "return the overpayment, and record refund_paid"
    yield from owed(
        Nominal.OVERPAID, Deed.RECEIPT, "Overpayment to return", advice, Purpose.BALANCE
    )
    if account.late_charges:
        yield from _late_charges(account, today)
    if account.credit > account.paid_out:
        yield _credit(account, today)
    advice = "it was paid too much, so ask for it back"
    yield from owed(
        Nominal.PAID_IN_EXCESS, Deed.CONFIRMATION, "Paid in excess", advice, Purpose.BALANCE
    )
    yield from _returned(account)
    if (surplus := account.held(Nominal.DEPOSITS) - account.debt) > 0:
        day = max(refund_deadline(account).date, today)
        yield Outstanding(
            refund(account, surplus, day, _DUE), "return the surplus of the deposit", day
        )


def _debt(account: Account, today: date) -> Outstanding:
    terms, due = account.terms, account.due
    is_late, act_on = today >= due.date, due.date
    reason, advice = f"Net debit, {terms.subject}", f"collect it by {due.date}"
    coming = [o.payments[0] for o in account.awaiting_debits() if o.payments[0].date > today]
    if is_late and deposit_method(account):
        reason, advice = f"{reason}: the deposit falls short", "ask for a further deposit"
    elif is_late and coming and account.interest_from > today:
        advice, act_on = f"it is debited on {account.interest_from}", account.interest_from
    elif is_late:
        advice, act_on = _default_advice(account, today)
    elif account.of(Deed.FAILURE):
        advice = f"its debit has failed, so ask for a transfer by {due.date}"
    steps = (*(step for entry in account.of(Deed.SPLIT) for step in entry.steps), *due.steps)
    status = _LATE if is_late else _DUE
    row = terms.payment(due.date, -account.debt, reason, status=status, at=due.time, steps=steps)
    return Outstanding(row, advice, act_on)


def _default_advice(account: Account, today: date) -> tuple[str, date]:
    if not account.terms.procedure:
        return "send a reminder", today
    if account.of(Deed.COVER):
        return "pursue recovery, as the funds have paid its creditors", today
    if account.of(Deed.GUARANTEE_ANSWER):
        return "the funds will pay its creditors the rest", today
    if account.of(Deed.ENFORCEMENT):
        return "record guarantee_collected when the bank answers, with 0 if it pays nothing", today
    if today < (last := account.last_chance()).date:
        at = f" at {last.time:%H:%M}" if last.time else ""
        return f"it may still pay, with interest, by {last.date}{at}", last.date
    return "request its guarantee", last.date


def _late_charges(account: Account, today: date) -> Iterator[Outstanding]:
    terms, left = account.terms, account.late_charges
    reason, purpose = f"Interest and penalty, {terms.subject}", Purpose.LATE_CHARGES
    for order in (each.payments[0] for each in account.awaiting_debits()):
        if order.purpose is purpose and order.date > today and left >= -order.amount:
            left += order.amount
            row = TracedPayment(order, terms.position, account.due.steps)
            yield Outstanding(row, f"it is debited on {order.date}", order.date)
    if left:
        day = max((entry.day for entry in account.of(Deed.LATE_CHARGE)), default=today)
        row = terms.payment(day, -left, reason, status=_DUE, purpose=purpose)
        yield Outstanding(row, "collect the interest and penalty", day)


def _credit(account: Account, today: date) -> Outstanding:
    terms = account.terms
    payout = terms.payout(account.invoice_arrived)
    reason, advice, act_on = f"Net credit, {terms.subject}", f"pay it on {payout.date}", payout.date
    if (awaited := terms.invoice_deadline) and not account.invoice_arrived:
        reason += ": awaits its invoice"
        advice, act_on = f"obtain its invoice, due on {awaited.date}", awaited.date
    elif payout.date <= today:
        reason += ": awaits what debtors owe"
        coming = account.pool.next_payout(today)
        advice = f"pay a further share on {coming}" if coming else "pay it as debtors pay"
        act_on = coming or date.max
    steps = (*(step for entry in account.of(Deed.SPLIT) for step in entry.steps), *payout.steps)
    status = _DUE if payout.date > today else _LATE
    row = terms.payment(
        payout.date, account.credit - account.paid_out, reason, status=status, steps=steps
    )
    return Outstanding(row, advice, act_on)


def _returned(account: Account) -> Iterator[Outstanding]:
    for entry in account.came_back():
        back = entry.payments[0]
        reason = f"Payout that came back, {account.terms.subject}"
        row = account.terms.payment(
            entry.day, -back.amount, reason, status=_LATE, purpose=back.purpose
        )
        advice = f"check its account, then record not_sent for {back.reference} to pay it again"
        yield Outstanding(row, advice, entry.day)


def standing_of(
    payments: Iterable[Payment], open_: Iterable[Outstanding], held: Iterable[tuple[str, str]]
) -> list[Standing]:
    """`held` says, for a participant, what is kept for it without being due."""
    by_participant: dict[str, list[Payment]] = defaultdict(list)
    for payment in payments:
        by_participant[payment.participant].append(payment)
    steps: dict[str, list[str]] = defaultdict(list)
    for each in sorted(open_, key=lambda each: each.row.payment.date):
        payment = each.row.payment
        text = f"{grouped(abs(payment.amount))} for {payment.period}: {each.advice}"
        steps[payment.participant].append(text)
    for participant, text in held:
        steps[participant].append(text)
    return [
        Standing(
            participant=participant,
            **{
                status: total(payment.amount for payment in own if payment.status == status)
                for status in ("paid", "due", "late")
            },
            # A set-off has two legs, which cancel. What was withheld is the creditor's.
            withheld=total(p.amount for p in own if p.status == "withheld" and p.amount > 0),
            next_step="; ".join(steps[participant]),
        )
        for participant in sorted({*by_participant, *steps})
        for own in [by_participant[participant]]
    ]
