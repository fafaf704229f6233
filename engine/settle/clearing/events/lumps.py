"""Events that stand for orders of the operator's own: a lump, a rejection, a file not sent."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal

from settle.bank.references import day_of_file
from settle.clearing.events.casebook import Casebook
from settle.clearing.events.matching import Matcher
from settle.clearing.events.outgoing import order_again, unconfirmed
from settle.clearing.events.records import Verdict, applied, repeated, unmatched
from settle.clearing.events.returns import HELD, hold, standing_receipts, unpaid_out
from settle.clearing.journal import Deed, Entry, Nominal, transfer
from settle.clearing.payments.accounts import Account
from settle.clearing.payments.filing import AccountOrder, FileDesk
from settle.clearing.payments.treasury import Treasury
from settle.core.money import total
from settle.core.steps import counted
from settle.inputs.events import Event, Teller
from settle.rulebook.vocabulary import EventKind

_OF_DEBITS = (EventKind.PAYMENT_RECEIVED, EventKind.DEBIT_FAILED)


class Lumps:
    def __init__(
        self,
        treasury: Treasury,
        matcher: Matcher,
        desk: FileDesk,
        casebook: Casebook,
        apply: Callable[[Event, list[Account]], Verdict],
    ) -> None:
        self._treasury = treasury
        self._matcher = matcher
        self._desk = desk
        self._casebook = casebook
        self._apply = apply

    def apply(self, event: Event) -> Verdict:
        is_whole_file = event.teller is Teller.STATUS_REPORT and not event.positions
        if event.kind == EventKind.NOT_SENT or is_whole_file:
            return self._not_sent(event)
        if event.teller is Teller.STATUS_REPORT:
            return self._rejected(event)
        return self._lump(event)

    def debtors(self, event: Event) -> list[Account]:
        """Those whose money may be what has left the account."""
        if event.positions:
            return self._matcher.accounts(event, bool)
        if event.file:
            return [a for a, _ in self._matcher.orders_named(event, Deed.DEBIT_ORDER, False)]
        if event.kind != EventKind.DEBIT_FAILED:
            return []
        accounts = unpaid_out(self._treasury.books.accounts())
        paid = {account: [left for _, left in standing_receipts(account)] for account in accounts}
        exact = [account for account in accounts if event.amount in paid[account]]
        # It may be any payment with charges added, or several.
        return exact or [a for a in accounts if any(left < (event.amount or 0) for left in paid[a])]

    def unmatched(self, file: str) -> list[Event]:
        """The lumps of a file that did not add up, and may now that a rejection is known."""
        cases = self._casebook.decided.values()
        return [
            c.event
            for c in cases
            if file and c.event.file == file and c.event.booked and c.is_open and c.verdict.remedy
        ]

    def is_booked_twice(self, event: Event, account: Account) -> bool:
        """Whether another statement has this payment, as part of a lump or on its own."""
        for entry in account.of(Deed.RECEIPT, Deed.RETURN, Deed.CONFIRMATION):
            if self._is_same(event, entry) and not account.about(entry, Deed.BOOKING):
                moved = transfer(entry.amount(Nominal.SUSPENSE), Nominal.SUSPENSE, Nominal.BANK)
                text = "In two statements, and counted once"
                self._treasury.books.post(
                    account, event.date, Deed.BOOKING, text, moved, about=entry
                )
                return True
        return False

    def _is_same(self, event: Event, entry: Entry) -> bool:
        if not (event.booked and event.amount and entry.event):
            return False
        signed = event.amount if event.kind == EventKind.PAYMENT_RECEIVED else -event.amount
        if entry.amount(Nominal.SUSPENSE) != signed:
            return False
        case = self._casebook.get(entry.event)
        other = case.event if case and case.event.kind == event.kind else None
        return bool(
            other
            and other.booked
            and other.booked.statement != event.booked.statement
            and not (other.booked.is_final and event.booked.is_final)
            and (other.date == event.date or other.booked.day == event.booked.day)
            and event.is_part != other.is_lump
        )

    def _lump(self, event: Event) -> Verdict:
        deed = Deed.DEBIT_ORDER if event.kind in _OF_DEBITS else Deed.PAYOUT
        orders = self._matcher.orders_named(event, deed, exactly=event.amount is None)
        if not orders and event.positions and event.kind == EventKind.PAYMENT_RECEIVED:
            # One transfer that pays several positions.
            return self._apply(event, self._matcher.accounts(event, bool))
        readings = [orders, self._desk.bankable(orders)]
        readings += [[each for each in some if _is_expected(event, *each)] for some in readings]
        readings += [[(a, o) for a, o in orders if not a.about(o, Deed.FAILURE)]]
        fitting = [some for some in readings if some and event.amount in (None, _sum(some))]
        if not fitting:
            sums = " or ".join(map(str, dict.fromkeys(_sum(each) for each in readings if each)))
            detail = f"it does not list its payments, and those ordered come to {sums}"
            remedy = (
                "Give the bank's notification of its details, or record them in an events file."
            )
            leaves = event.kind == EventKind.DEBIT_FAILED
            if leaves and hold(self._treasury, event, [account for account, _ in orders]):
                remedy += f" {HELD}"
            if event.kind == EventKind.PAYMENT_SENT:
                self._desk.paid_otherwise.add(day_of_file(event.file) or event.date)
            return unmatched(detail if orders else "no such file has been written", remedy)
        chosen = min(fitting, key=lambda some: sum(not _is_expected(event, *each) for each in some))
        verdicts = []
        for account, order in chosen:
            payment = order.payments[0]
            part = replace(
                event, is_part=True, amount=abs(payment.amount), reference=payment.reference
            )
            verdicts.append(self._apply(part, [account]))
        for verdict in verdicts:
            if verdict.remedy:
                return (
                    verdict
                    if verdict.status != "unmatched"
                    else applied(verdict.detail, verdict.remedy)
                )
        if all(verdict.status == "repeated" for verdict in verdicts):
            return repeated("its payments are known already, and count once")
        noun = "debit" if deed is Deed.DEBIT_ORDER else "payout"
        return applied(f"it stands for {counted(len(chosen), noun)} of its file")

    def _rejected(self, event: Event) -> Verdict:
        for deed, kind in (
            (Deed.DEBIT_ORDER, EventKind.DEBIT_FAILED),
            (Deed.PAYOUT, EventKind.PAYOUT_RETURNED),
        ):
            for account, order in self._matcher.orders_named(event, deed, exactly=True)[:1]:
                if self._came_apart(event, account, order):
                    return applied("the debit brought nothing, and the debtor has sent the money")
                return self._apply(replace(event, kind=kind), [account])
        detail = (
            f"{event.file} is no file that has this order"
            if event.file
            else "no order has its reference"
        )
        return unmatched(detail, "Check that the report is of this ledger's files.")

    def _came_apart(self, event: Event, account: Account, order: Entry) -> bool:
        """Whether what was taken for this debit was booked on its own, beside its file's batch."""
        receipt = next(iter(account.about(order, Deed.RECEIPT)), None)
        case = receipt and self._casebook.get(receipt.event)
        if not (receipt and case and case.event.booked) or case.event.booked.is_batch:
            return False
        same_day = (each.event for each in self._casebook.on(order.payments[0].date, Teller.USER))
        has_batch = any(each.booked and each.file == event.file for each in same_day if event.file)
        if not has_batch or account.about(receipt, Deed.BOOKING):
            return False
        self._treasury.books.post(account, event.date, Deed.FAILURE, "Debit failed", about=order)
        return True

    def _not_sent(self, event: Event) -> Verdict:
        orders = [
            each
            for deed in (Deed.DEBIT_ORDER, Deed.PAYOUT)
            for each in self._matcher.orders_named(event, deed, exactly=True)
        ]
        if not orders:
            if self._treasury.books.past.filed_in(event.file):
                return repeated("its payments have been ordered again already")
            remedy = "Give the name of a file in sepa/, or a reference in orders.csv."
            return unmatched("it names no file or order of this run or ledger", remedy)
        # A bank that has booked a file's payments is refusing a second upload of it.
        is_booked = any(not _is_open(account, order) for account, order in orders)
        if is_booked and event.teller is Teller.STATUS_REPORT and orders[0][1].deed is Deed.PAYOUT:
            return unmatched(
                "a statement shows that the file was executed", "Ask the bank which is right."
            )
        again = sum(order_again(self._treasury, event, account, order) for account, order in orders)
        if not again:
            return unmatched("the bank has acted on it", "Record what came back, if anything has.")
        return applied(f"it undoes {counted(again, 'order')}")


def _sum(orders: list[AccountOrder]) -> Decimal:
    return total(abs(order.payments[0].amount) for _, order in orders)


def _is_open(account: Account, order: Entry) -> bool:
    return order in (
        unconfirmed(account) if order.deed is Deed.PAYOUT else account.awaiting_debits()
    )


def _is_expected(event: Event, account: Account, order: Entry) -> bool:
    """Whether the order is in the state that such an event would find it in."""
    if event.kind == EventKind.DEBIT_FAILED:
        return any(receipt.about == order.number for receipt, _ in standing_receipts(account))
    if event.kind == EventKind.PAYOUT_RETURNED:
        return not account.about(order, Deed.PAYOUT_RETURN)
    return _is_open(account, order) or account.is_presumed
