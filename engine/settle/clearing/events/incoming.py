"""Events that bring money or an invoice, and those that call on a guarantee."""

from datetime import timedelta

from settle.clearing.events.matching import order_meant
from settle.clearing.events.records import Verdict, applied, repeated, unmatched
from settle.clearing.journal import Deed, Entry, Nominal, transfer
from settle.clearing.payments.accounts import PRESUMED, Account
from settle.clearing.payments.deposits import deposit_method
from settle.clearing.payments.receipts import GUARANTEE, RECOVERY, Receipt
from settle.clearing.payments.treasury import Treasury
from settle.core.money import ZERO
from settle.core.steps import listed
from settle.inputs.events import Event, Teller
from settle.results import EventStatus
from settle.rulebook.vocabulary import EventKind

_SOURCES: dict[str, str] = {EventKind.GUARANTEE_COLLECTED: GUARANTEE, EventKind.RECOVERY: RECOVERY}
# A payment that a user records so soon after a direct debit of its amount is that debit.
_DEBIT_DAYS = timedelta(3)


def cash_account(event: Event) -> Nominal:
    """Where an event's money is in the books before it is matched."""
    return Nominal.SUSPENSE if event.teller is Teller.BOOKING else Nominal.IN_TRANSIT


def invoice(treasury: Treasury, event: Event, accounts: list[Account]) -> Verdict:
    books = treasury.books
    sellers = [each for each in accounts if each.sellers & {event.participant or each.participant}]
    if not sellers:
        return unmatched("no invoice is awaited from it")
    seller = event.participant or sellers[0].participant
    awaiting = [
        a for a in sellers if all(each.note != seller for each in a.of(Deed.INVOICE_ARRIVAL))
    ]
    if not awaiting:
        remedy = "If it is for another period, name that one."
        return repeated("its invoice had arrived already", remedy)
    if not (named := [each for each in awaiting if _is_invoiced_for(each, event.period)]):
        period = awaiting[0].terms.position.period
        detail = f"its correction of {event.period} is paid with its sales of {period}"
        return applied(detail, f"Record its invoice for {period} too, when that has arrived.")
    # Where all was taken to be on time, a creditor has been paid with no invoice on record.
    account = min(
        named, key=lambda each: 0 < each.credit <= each.paid_out or not each.pool.was_open
    )
    text = f"Invoice received, {account.terms.subject}"
    books.post(account, event.date, Deed.INVOICE_ARRIVAL, text, note=seller)
    due = account.terms.invoice_deadline
    is_late = due is not None and event.date > due.date
    if not is_late and account.invoice_arrived:
        treasury.set_off_after_all(account)
    treasury.review(account, event.date)
    return applied(f"{'late' if is_late else 'in time'} for {account.terms.subject}")


def deposit(treasury: Treasury, event: Event, accounts: list[Account]) -> Verdict:
    """It makes up any shortfall first, and the rest is for the next draw."""
    secured = [account for account in accounts if deposit_method(account)]
    short = [a for a in secured if a.due.date < event.date and a.debt > a.held(Nominal.DEPOSITS)]
    coming = [each for each in secured if each.due.date >= event.date]
    targets = [*short, *coming[:1]] or (secured[:1] if event.period else [])
    if not (targets and event.amount):
        return unmatched("it has no amount" if targets else "no position draws on it")
    left = event.amount
    for account in targets:
        lacking = account.debt - account.held(Nominal.DEPOSITS)
        share = left if account is targets[-1] else min(left, lacking)
        left -= share
        moved = transfer(share, cash_account(event), Nominal.DEPOSITS)
        treasury.books.post(
            account, event.date, Deed.DEPOSIT, f"Deposit, {account.terms.subject}", moved
        )
        treasury.review(account, event.date)
    return applied(f"it secures {listed([each.terms.subject for each in targets])}")


def money(treasury: Treasury, event: Event, accounts: list[Account]) -> Verdict:
    """An exact amount settles the debt that it matches; any other goes to the oldest first."""
    # A recovery follows a default, and the books know of none where all was taken as paid.
    if event.kind != EventKind.RECOVERY and not any(account.owing for account in accounts):
        no_longer_presume(treasury, [each for each in accounts if each.is_presumed][-1:])
    debtors = [account for account in accounts if account.owing] or accounts[-1:]
    exact = [each for each in debtors if event.amount in (each.debt, each.owing, None)]
    debtors = exact[:1] or debtors
    left = event.amount
    if left is None:
        left = debtors[0].debt or debtors[0].owing
    if not left and event.kind != EventKind.GUARANTEE_COLLECTED:
        return unmatched("it has no amount, or nothing is owed")
    last, paid, whole = debtors[-1], [], left
    before = last.held(Nominal.OVERPAID)
    for account in debtors:
        # The last debt takes all that is left, so that a surplus shows as an overpayment.
        if share := left if account is last else min(left, account.owing):
            order = _debit_behind(event, account, share)
            source = _SOURCES.get(event.kind, "")
            receipt = Receipt(event.date, event.time, share, cash_account(event), source, order)
            treasury.collect(account, receipt)
            if event.booked and event.booked.is_batch and _is_refused(account, share):
                text = (
                    f"Refused by the bank, which has yet to take it back, {account.terms.subject}"
                )
                treasury.books.post(account, event.date, Deed.DOUBT, text)
            paid.append(account.terms.subject)
            left -= share
    if (surplus := last.held(Nominal.OVERPAID) - before) > 0:
        detail = f"{surplus} more than is owed for {last.terms.subject}"
        remedy = "Return the surplus, which payments.csv lists as due, and record refund_paid."
        return Verdict(EventStatus.OVERPAID, detail, remedy, amount=whole)
    detail = f"it goes to {' and '.join(paid)}" if paid else "it brings nothing"
    if (kept := last.held(Nominal.ADVANCES)) > ZERO and event.kind == EventKind.GUARANTEE_COLLECTED:
        detail += f", and {kept} is kept for its next debts"
    return Verdict(EventStatus.APPLIED, detail, amount=whole)


def request(treasury: Treasury, event: Event, accounts: list[Account]) -> Verdict:
    if not any(account.debt for account in accounts):
        no_longer_presume(treasury, [each for each in accounts if each.is_presumed][-1:])
    secured = [each for each in accounts if each.terms.procedure and each.debt]
    if not secured:
        return unmatched("it owes nothing that a guarantee secures")
    for account in secured:
        treasury.enforce(account, event.date)
    return applied(f"it concerns {secured[0].terms.subject}")


def guarantee(treasury: Treasury, event: Event, accounts: list[Account]) -> Verdict:
    secured = [account for account in accounts if account.terms.procedure] or accounts
    request(treasury, event, secured)
    called = [account for account in secured if account.of(Deed.ENFORCEMENT) and account.debt]
    verdict = money(treasury, event, secured)
    for account in called:
        text = f"The guarantor has answered, {account.terms.subject}"
        treasury.books.post(account, event.date, Deed.GUARANTEE_ANSWER, text)
        treasury.review(account, event.date)
    return verdict


def no_longer_presume(treasury: Treasury, accounts: list[Account]) -> None:
    """What was taken as paid gives way to what is recorded."""
    cause, treasury.books.event = treasury.books.event, ""
    for account in accounts:
        for receipt in account.of(Deed.RECEIPT):
            if receipt.note == PRESUMED:
                treasury.books.reverse(receipt, "No longer taken for granted")
    treasury.books.event = cause


def _is_invoiced_for(account: Account, label: str) -> bool:
    """The invoice for a correction does not stand for that of the period which it has joined."""
    documents = [document for document, _ in account.terms.awaited]
    own = {each.heading.period.label for each in documents if not each.is_carried}
    return not (label and own) or label in {*own, account.terms.position.period.label}


def _is_refused(account: Account, amount: object) -> bool:
    refused = [account.entry(each.about) for each in account.of(Deed.FAILURE) if each.about]
    return any(-order.payments[0].amount == amount for order in refused)


def _debit_behind(event: Event, account: Account, amount: object) -> Entry | None:
    """The direct debit that has brought a payment, if one has."""
    orders = [
        order
        for order in account.awaiting_debits()
        for payment in order.payments
        if -payment.amount == amount
        and payment.date <= event.date + _DEBIT_DAYS * bool(event.booked)
        if event.booked or event.date <= payment.date + _DEBIT_DAYS
    ]
    return order_meant(event, orders) if event.kind == EventKind.PAYMENT_RECEIVED else None
