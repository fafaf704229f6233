"""Money that pays a debt: what it goes to, and from which day creditors share in it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, time
from decimal import Decimal

from settle.clearing.commitments import Order
from settle.clearing.entitlements.accounts import Collected, SubAccount
from settle.clearing.entitlements.books import SET_OFF, Books
from settle.clearing.entitlements.funds import recover
from settle.clearing.entitlements.late_charges import charge_late_payment
from settle.clearing.journal import PRESUMED, EntryKind, Nominal, Posting
from settle.clearing.terms import TracedPayment
from settle.core.messages import say
from settle.core.money import ZERO, total
from settle.core.steps import Step
from settle.results import PaymentStatus, Purpose

GUARANTEE, RECOVERY, ADVANCE = "guarantee", "recovery", "advance"
NET_DEBIT = say("Net debit")
_RECEIVED = {
    GUARANTEE: say("Guarantee received"),
    RECOVERY: say("Recovery received"),
    SET_OFF: say("Set-off received"),
    ADVANCE: say("Advance received"),
    PRESUMED: say("Payment presumed"),
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Receipt:
    """Money for a debt, out of the account `paid_from`, or else out of the debtor's deposit.

    `source` names where it came from, unless the debtor paid it. `debit` is the order that brought
    it. `coming_back` are further sums that came with it, each with the day of its return.
    Money that the operator holds pays only the part of a debt that was `due_by` a day.
    """

    day: date
    amount: Decimal
    paid_from: Nominal | None
    at: time | None = None
    source: str = ""
    debit: Order | None = None
    due_by: date | None = None
    coming_back: tuple[tuple[Decimal, date], ...] = ()

    @property
    def moment(self) -> tuple[date, time]:
        return self.day, self.at or time.min

    @property
    def gross(self) -> Decimal:
        return self.amount + total(amount for amount, _ in self.coming_back)


def receive(books: Books, account: SubAccount, receipt: Receipt) -> None:
    """It pays the debt, then its interest and penalty. What is left is a surplus."""
    for_charges = ZERO
    if receipt.debit and receipt.debit.purpose is Purpose.LATE_CHARGES:
        for_charges = min(receipt.amount, account.late_charges)
    elif receipt.due_by and (overdue := account.overdue(receipt.due_by)) < account.debt:
        for_charges = min(max(receipt.amount - overdue, ZERO), account.late_charges)
    debt, principal = account.debt, min(receipt.amount - for_charges, account.debt)
    charge_late_payment(books, account, principal, receipt.day)

    charges_paid = account.charges_paid
    text = account.terms.about(_RECEIVED.get(receipt.source) or say("Payment received"))
    against = [Posting(receipt.paid_from, receipt.gross)] if receipt.paid_from else []
    row = _row(account, receipt)
    with books.entry(account, receipt.day, EntryKind.RECEIPT, text, against, row):
        account.paid_in += receipt.amount
        account.paid_for_charges += for_charges
        account.coming_back += receipt.gross - receipt.amount
        if receipt.paid_from is None:
            account.drawn += receipt.amount
        if receipt.source == GUARANTEE and is_on_account(account, receipt.day):
            account.holds_advance = True
    if receipt.amount:
        account.last_paid = receipt.moment
    if principal and not account.debt:
        account.paid_off_on = receipt.day
    recovered = _pass_on(books, account, receipt, debt) + account.charges_paid - charges_paid
    recover(books, account, recovered, receipt.day)
    books.review(account, receipt.day)


@contextmanager
def with_money_in_hand(books: Books, account: SubAccount) -> Iterator[None]:
    """For a block that may raise a debt, which a surplus then pays as of the day that it came."""
    before = account.principal_paid
    yield
    if (paid := account.principal_paid - before) > 0:
        day, at = account.last_paid
        receipt = Receipt(day=day, at=at, amount=paid, paid_from=Nominal.OVERPAID)
        recover(books, account, _pass_on(books, account, receipt, account.debt + paid), books.day)


def _pass_on(books: Books, account: SubAccount, receipt: Receipt, debt: Decimal) -> Decimal:
    """Creditors get what they have not had from the funds. Returns the rest."""
    if not account.terms.procedure or account.is_presumed:
        return ZERO
    principal = debt - account.debt
    for_creditors = min(principal, debt - account.covered)
    day, steps = payout_day(account, receipt)
    if for_creditors:
        account.collected.append(Collected(for_creditors, day, steps))
    # A ledger knows better than to pay out what has come back.
    for amount, returned_on in receipt.coming_back if books.givens.reached is None else ():
        account.collected.append(Collected(amount, day, steps, returned_on))
    books.review(account, day)
    account.covered -= principal - for_creditors
    return principal - for_creditors


def payout_day(account: SubAccount, receipt: Receipt) -> tuple[date, tuple[Step, ...]]:
    """That of the first round that the money is in time for, or else the rule for later money."""
    terms, procedure = account.terms, account.terms.procedure
    assert procedure is not None
    due = terms.collection
    presented_on = account.late_from(0, due.date)
    is_excused = due.date < presented_on and receipt.day <= presented_on
    rounds, in_time = [], []
    for each in procedure.rounds.values():
        rounds.append(terms.deadline(each.paid_on).date)
        closes = terms.deadline(each.received_by) if each.received_by else due
        if (is_excused or receipt.moment <= closes.cut_off) and receipt.day <= rounds[-1]:
            in_time.append(rounds[-1])
    if in_time and receipt.source != GUARANTEE:
        return min(in_time), ()
    later = terms.deadline(procedure.later_payout, receipt.day)
    day = min([max(later.date, receipt.day, min(rounds)), *in_time])
    return day, later.steps if day == later.date else ()


def is_on_account(account: SubAccount, day: date) -> bool:
    """Whether a guarantee that is collected on a day comes before the invoices that it pays."""
    rules, invoiced = account.terms.rulebook.rules.documents, []
    for each in account.terms.position.documents:
        rule = rules.get(each.heading.document)
        if rule and rule.on_account and not each.on_account and not each.is_carried:
            invoiced.append(each.date)
    return day < min(invoiced, default=date.min)


def _row(account: SubAccount, receipt: Receipt) -> TracedPayment:
    terms, paid = account.terms, ZERO
    debts = account.debts(account.debit)
    for obligation in debts:
        paid += obligation.amount
        if paid > account.principal_paid:
            break
    reason = terms.about(NET_DEBIT)
    if receipt.moment > obligation.cut_off:
        reason = say("{reason}, paid late", reason=reason)
    by = terms.netting.collect
    # Money that no order brought was sent by the debtor, unless it came on the debit's own day.
    if terms.is_collected_by("sepa_direct_debit") and not receipt.debit:
        by = by if receipt.day == obligation.due else terms.netting.pay
    return terms.payment(
        receipt.day,
        -receipt.gross,
        reason,
        status=PaymentStatus.WITHHELD if receipt.source == SET_OFF else PaymentStatus.PAID,
        at=receipt.at,
        by=by if receipt.source in ("", PRESUMED) else receipt.source,
        steps=(*terms.collection.steps, *obligation.steps),
    )


def presume(books: Books, account: SubAccount, day: date) -> None:
    """Where no events are kept, each debt is taken to be paid on its day."""
    due = ZERO
    for obligation in account.debts(account.debit):
        due += obligation.amount
        if obligation.due <= day and (amount := due - account.principal_paid) > 0:
            receipt = Receipt(
                day=obligation.due,
                at=obligation.time,
                amount=amount,
                paid_from=Nominal.IN_TRANSIT,
                source=PRESUMED,
            )
            receive(books, account, receipt)
