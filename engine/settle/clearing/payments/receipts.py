"""Money from debtors: taking it in, giving it back, and putting a surplus where it belongs."""

from dataclasses import dataclass, replace
from datetime import date, time
from decimal import Decimal

from settle.clearing.journal import Deed, Entry, Nominal, Pooled, Posting, transfer
from settle.clearing.payments.accounts import PRESUMED, Account
from settle.clearing.payments.books import Books
from settle.clearing.payments.funds import Funds
from settle.clearing.payments.late_charges import LateCharges
from settle.clearing.payments.terms import TracedPayment
from settle.core.money import ZERO, total
from settle.core.steps import Step
from settle.results import PaymentStatus, Purpose
from settle.rulebook.model.paying import DefaultProcedure

GUARANTEE, RECOVERY, SET_OFF, ADVANCE = "guarantee", "recovery", "set-off", "advance"


@dataclass(frozen=True, slots=True)
class Receipt:
    """Money for a debt, out of the account `paid_from`.

    `source` names where it came from, unless the debtor paid it. `order` is its direct debit.
    """

    day: date
    at: time | None
    amount: Decimal
    paid_from: Nominal
    source: str = ""
    order: Entry | None = None

    @property
    def moment(self) -> tuple[date, time]:
        return self.day, self.at or time.min


class Receipts:
    def __init__(self, books: Books, funds: Funds, late_charges: LateCharges) -> None:
        self._books = books
        self._funds = funds
        self._late_charges = late_charges

    def collect(self, account: Account, receipt: Receipt) -> Entry:
        """Take money for a debt, then for its late charges. What is left is a surplus."""
        procedure, order = account.terms.procedure, receipt.order
        for_charges = order is not None and order.payments[0].purpose is Purpose.LATE_CHARGES
        earmarked = min(receipt.amount, account.late_charges) if for_charges else ZERO
        principal = min(receipt.amount - earmarked, account.debt)
        interest = self._late_charges.charge_interest(account, principal, receipt.day)
        charges = min(receipt.amount - principal, account.late_charges)
        excess = min(receipt.amount - principal - charges, account.balance(Nominal.PAID_IN_EXCESS))
        surplus = receipt.amount - principal - charges - excess
        # A guarantee that is called before the invoice also secures the months still to come.
        advance = (
            surplus if receipt.source == GUARANTEE and is_on_account(account, receipt.day) else ZERO
        )
        pooled = min(principal, account.uncovered)
        passed_on, steps = (
            _payout_day(procedure, account, receipt) if procedure and pooled else (receipt.day, ())
        )
        parts = {
            Purpose.BALANCE: receipt.amount - charges - advance,
            Purpose.LATE_CHARGES: charges,
            Purpose.ADVANCE: advance,
        }
        payments = [_row(account, receipt, part, use) for use, part in parts.items() if part]
        if receipt.paid_from is Nominal.OVERPAID:
            # That money has its row already, which needs only to be told apart.
            payments = _regrouped(account, receipt.day, -charges)
        entry = self._books.post(
            account,
            receipt.day,
            Deed.RECEIPT,
            f"{(receipt.source or 'payment').capitalize()} received, {account.terms.subject}",
            (
                Posting(receipt.paid_from, receipt.amount),
                Posting(Nominal.RECEIVABLE, -principal),
                Posting(Nominal.LATE_CHARGES, -charges),
                Posting(Nominal.PAID_IN_EXCESS, -excess),
                Posting(Nominal.ADVANCES if advance else Nominal.OVERPAID, -surplus),
            ),
            about=order,
            note=receipt.source,
            payments=payments,
            detail=Pooled(pooled, passed_on, steps, interest[0].number if interest else 0),
        )
        if procedure and account.of(Deed.COVER):
            self._funds.recover(procedure, account, principal - pooled + charges, entry)
        return entry

    def give_back(
        self, account: Account, receipt: Entry, amount: Decimal, day: date, paid_to: Nominal
    ) -> None:
        """A payment has come back, so it is as if that much had never been paid."""
        books, terms = self._books, account.terms
        is_whole = amount == receipt.cash
        surplus = min(amount, max(account.held(Nominal.OVERPAID), ZERO))
        earlier = account.about(receipt, Deed.RETURN)
        charges_left = -total(each.amount(Nominal.LATE_CHARGES) for each in (receipt, *earlier))
        charges = min(amount - surplus, charges_left)
        principal = amount - surplus - charges
        pooled = receipt.pooled
        # Without the funds in between, every cent of a debt counts towards the creditors.
        unpooled = min(principal, pooled.amount) if account.of(Deed.COVER) else principal
        parts = {Purpose.BALANCE: amount - charges, Purpose.LATE_CHARGES: charges}
        was_debited = receipt.about or receipt.day <= account.due.date
        reason = f"{'Debit' if was_debited else 'Payment'} returned, {terms.subject}"
        books.post(
            account,
            day,
            Deed.RETURN,
            reason,
            (
                Posting(Nominal.OVERPAID, surplus),
                Posting(Nominal.LATE_CHARGES, charges),
                Posting(Nominal.RECEIVABLE, principal),
                Posting(paid_to, -amount),
            ),
            about=receipt,
            payments=[
                terms.payment(day, part, reason, by=terms.netting.collect, purpose=use)
                for use, part in parts.items()
                if part
            ],
            detail=Pooled(-unpooled, min(pooled.passed_on, day)),
        )
        for entry, _ in self._funds.entries() if is_whole else ():
            if entry.about == receipt.number:
                books.reverse(entry, "The recovery came back")
        # Interest runs on for what came back, and is invoiced anew when that is paid.
        for entry in account.of(Deed.LATE_CHARGE, Deed.UNRATED_INTEREST) if principal else ():
            if pooled.interest and pooled.interest in (entry.number, entry.about):
                books.reverse(entry, "The payment came back")
        kept = -receipt.amount(Nominal.RECEIVABLE) - principal
        if principal and kept > 0 and not earlier:
            self._late_charges.charge_interest(account, kept, receipt.day)

    def square(self, account: Account, day: date) -> None:
        """After a correction or a reversal, no account may be both owed and overpaid."""
        books, subject = self._books, account.terms.subject
        is_final = account.pool.is_fixed or not account.terms.position.documents
        if is_final and (surplus := account.held(Nominal.RECEIVABLE)) > 0:
            is_advance = any(each.note in (GUARANTEE, ADVANCE) for each in account.of(Deed.RECEIPT))
            to = Nominal.ADVANCES if is_advance else Nominal.OVERPAID
            rows = _regrouped(account, day, -surplus, Purpose.ADVANCE) if is_advance else []
            moved = transfer(surplus, Nominal.RECEIVABLE, to)
            books.post(account, day, Deed.TRANSFER, f"Surplus, {subject}", moved, payments=rows)
        if (surplus := account.held(Nominal.LATE_CHARGES)) > 0:
            moved = transfer(surplus, Nominal.LATE_CHARGES, Nominal.OVERPAID)
            rows = _regrouped(account, day, surplus)
            books.post(account, day, Deed.TRANSFER, f"Surplus, {subject}", moved, payments=rows)
        for nominal, use in ((Nominal.OVERPAID, None), (Nominal.ADVANCES, Purpose.ADVANCE)):
            if (lacking := account.balance(nominal)) > 0:
                # It was refunded or used, and then turned out never to have come.
                moved = transfer(lacking, Nominal.PAID_IN_EXCESS, nominal)
                rows = _regrouped(account, day, -lacking, use) if use else []
                books.post(
                    account, day, Deed.TRANSFER, f"Shortfall, {subject}", moved, payments=rows
                )
        if amount := min(account.owing, account.held(Nominal.OVERPAID)):
            since = max((each.day for each in account.of(Deed.RECEIPT)), default=day)
            self.collect(account, Receipt(since, None, amount, Nominal.OVERPAID, SET_OFF))

    def use_advances(self, account: Account) -> None:
        """Pay a debt out of what a guarantee brought for an earlier month."""
        books = self._books
        for holder in books.of(account.participant):
            amount = min(account.debt, holder.held(Nominal.ADVANCES))
            if amount > 0 and holder is not account and account.terms.procedure:
                since = holder.first_day(Deed.RECEIPT) or account.due.date
                text = f"Advance used for {account.terms.subject}"
                row = holder.terms.payment(since, amount, text, by=ADVANCE, purpose=Purpose.ADVANCE)
                moved = transfer(amount, Nominal.ADVANCES, Nominal.SET_OFF)
                books.post(holder, since, Deed.TRANSFER, text, moved, payments=[row])
                self.collect(account, Receipt(since, None, amount, Nominal.SET_OFF, ADVANCE))


def is_on_account(account: Account, day: date) -> bool:
    """Whether a guarantee that is collected on a day comes before the invoices that it pays."""
    rules, invoiced = account.terms.rulebook.rules.documents, []
    for each in account.terms.position.documents:
        rule = rules.get(each.heading.document)
        if rule and rule.on_account and not each.on_account and not each.is_carried:
            invoiced.append(each.date)
    return day < min(invoiced, default=date.min)


def _row(account: Account, receipt: Receipt, amount: Decimal, purpose: Purpose) -> TracedPayment:
    terms, due = account.terms, account.due
    source = "" if receipt.source == PRESUMED else receipt.source
    # Money that no order brought was sent by the debtor, unless it came on the debit's own day.
    was_sent = terms.is_collected_by("sepa_direct_debit") and not (
        receipt.order or receipt.day == due.date
    )
    what = {Purpose.BALANCE: "Net debit", Purpose.ADVANCE: "Advance"}.get(purpose)
    is_late = purpose is Purpose.BALANCE and receipt.moment > due.cut_off
    return terms.payment(
        receipt.day,
        -amount,
        f"{what or 'Interest and penalty'}, {terms.subject}{', paid late' if is_late else ''}",
        status=PaymentStatus.WITHHELD if source == SET_OFF else PaymentStatus.PAID,
        at=receipt.at,
        by=source or (terms.netting.pay if was_sent else None),
        purpose=purpose,
        steps=due.steps,
    )


def _regrouped(
    account: Account, day: date, amount: Decimal, purpose: Purpose = Purpose.LATE_CHARGES
) -> list[TracedPayment]:
    """Two rows that move no money, and put `amount` under another purpose than the balance."""
    reason = f"Set off within {account.terms.subject}"
    row = account.terms.payment(day, amount, reason, by=SET_OFF, purpose=purpose)
    other = replace(row.payment, amount=-amount, purpose=Purpose.BALANCE)
    return [row, replace(row, payment=other)] if amount else []


def _payout_day(
    procedure: DefaultProcedure, account: Account, receipt: Receipt
) -> tuple[date, tuple[Step, ...]]:
    terms = account.terms
    rounds = [
        (
            terms.deadline(each.paid_on).date,
            terms.deadline(each.received_by) if each.received_by else account.due,
        )
        for each in procedure.rounds.values()
    ]
    is_prompt = account.due.date < account.interest_from >= receipt.day
    days = [
        day
        for day, closes in rounds
        if (is_prompt or receipt.moment <= closes.cut_off) and receipt.day <= day
    ]
    if days and receipt.source != GUARANTEE:
        return min(days), ()
    later = terms.deadline(procedure.later_payout, receipt.day)
    days.append(max(later.date, receipt.day, min(day for day, _ in rounds)))
    return min(days), later.steps if min(days) == later.date else ()
