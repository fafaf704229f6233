"""Putting orders into bank files. An order is in one file, ever, or it is listed as in none."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property

from settle.bank.calendar import execution_day
from settle.bank.mandates import BankAccount, obstacles_to, operator_account, participant_account
from settle.bank.references import released_file_id
from settle.clearing.journal import Deed, Entry
from settle.clearing.payments.accounts import Account
from settle.clearing.payments.books import Books
from settle.clearing.payments.debits import next_day, order_debt, order_late_charges
from settle.core.errors import Code, Problem
from settle.core.money import grouped
from settle.core.steps import counted, listed
from settle.results import BankOrder, Purpose
from settle.rulebook.model.paying import Method

AccountOrder = tuple[Account, Entry]
# Where nothing confirms payments, one that no file could take is by then paid by other means.
PATIENCE = timedelta(35)
_NAMED = 5
_INHERITED = "the older release may have paid it: record payment_sent if so, and else not_sent"


@dataclass(frozen=True, slots=True)
class OrderFile:
    id: str
    name: str
    content: bytes
    orders: tuple[BankOrder, ...]


@dataclass(frozen=True, slots=True)
class Filing:
    files: tuple[OrderFile, ...] = ()
    left_out: tuple[BankOrder, ...] = ()

    def warnings(self, today: date | None) -> list[Problem]:
        causes: dict[str, list[BankOrder]] = defaultdict(list)
        for order in self.left_out:
            causes[order.cause].append(order)
        remedy = (
            "Complete the details and run again, or pay by other means and record that. "
            "See sepa/not_included.csv."
        )
        warnings = [
            Problem(
                Code.NOT_BANKED, f"{_in_words(own)} in no bank file: {cause}.", remedy, None, True
            )
            for cause, own in causes.items()
        ]
        if late := [each.name for each in self.files if today and each.orders[0].date < today]:
            count = counted(len(late), "bank file")
            message = f"{count}, from {late[0]} on, should have gone before {today}."
            remedy = "Unless they have been paid by other means, send them at once."
            warnings.append(Problem(Code.NOTICE, message, remedy, warning=True))
        return warnings


def _in_words(orders: Sequence[BankOrder]) -> str:
    if len(orders) == 1:
        return f"{orders[0].participant}: {grouped(orders[0].amount)} on {orders[0].date} is"
    names = sorted({order.participant for order in orders})
    if len(names) > _NAMED + 1:
        names[_NAMED:] = [f"{len(names) - _NAMED} others"]
    return f"{counted(len(orders), 'payment')} of {listed(names)} are"


class FileDesk:
    def __init__(self, books: Books) -> None:
        # The days for which the bank has paid a file that is not understood.
        self.paid_otherwise: set[date] = set()
        self._books = books
        self._rulebook = books.context.rulebook
        self._debited: dict[str, date] = {}

    @cached_property
    def _operator(self) -> BankAccount | None:
        era = next((era for era in reversed(self._rulebook.eras) if era.rules.sepa), None)
        return operator_account(era, era.rules.sepa) if era and era.rules.sepa else None

    @property
    def has_account(self) -> bool:
        return bool(self._operator and self._operator.iban)

    def waiting(self, account: Account) -> list[Entry]:
        """Its orders that are for a bank file, and that nothing shows the bank to have."""
        books = self._books
        debits = account.of(Deed.DEBIT_ORDER) if account.is_presumed else account.awaiting_debits()
        answers = (Deed.FILING, Deed.CONFIRMATION, Deed.PAYOUT_RETURN)
        is_patient = not (books.context.events.is_kept and self.has_account)
        return [
            order
            for order in (
                *(debits if account.owing or account.is_presumed else ()),
                *account.of(Deed.PAYOUT),
            )
            if _method(account, order) and not account.about(order, *answers)
            if books.is_new(order)
            or not (is_patient and books.today and order.payments[0].date + PATIENCE < books.today)
        ]

    def recognise(self, file: str, deed: Deed, day: date, exactly: bool) -> list[AccountOrder]:
        """The orders of a file that these books did not write, as when there is no ledger."""
        of_day = [
            (account, order)
            for account in self._books.accounts()
            for order in account.of(deed)
            if _method(account, order) and not account.about(order, Deed.FILING)
            if day in (order.payments[0].date, execution_day(order.payments[0].date))
        ]
        for orders in _batches(of_day).values():
            possible = self.bankable(orders)
            known = [(self._released_id(each), each) for each in (possible, orders) if each]
            known += (
                [(self._file(possible, execution_day(day)).id, possible)]
                if possible and self.has_account
                else []
            )
            for inside in (each for identity, each in known if identity == file):
                self._mark(inside, file, "Found at the bank")
                return inside
        return [] if exactly else of_day

    def bankable(self, orders: Iterable[AccountOrder]) -> list[AccountOrder]:
        """Those that a file can have held, were it written with the operator's details."""
        return [each for each in orders if not self._cause(*each, each[1].payments[0].date, True)]

    def take_as_sent(self, orders: Iterable[AccountOrder]) -> int:
        """For what an older release ordered, under the ids that it may have given its files."""
        unfiled = [(a, o) for a, o in orders if _method(a, o) and not a.about(o, Deed.FILING)]
        for batch in _batches(unfiled).values():
            ids = dict.fromkeys(
                self._released_id(each) for each in (self.bankable(batch), batch) if each
            )
            self._mark(batch, " ".join(ids), "Taken as sent")
        return len(unfiled)

    def file_orders(self) -> Filing:
        books, today = self._books, self._books.today
        if today and books.context.events.is_kept:
            for account in books.accounts():
                self._bring_up_to_date(account, today)
        batches: dict[tuple[date, str], list[AccountOrder]] = defaultdict(list)
        left_out = []
        waiting = [
            (account, order) for account in books.accounts() for order in self.waiting(account)
        ]
        for account, order in sorted(waiting, key=_in_order):
            payment = order.payments[0]
            is_overdue = payment.amount < 0 and today is not None and payment.date <= today
            if is_overdue and books.context.events.is_kept and not books.past.issues:
                continue
            # One that had to wait for a detail goes as soon as it can.
            day = payment.date if books.is_new(order) or not today else max(payment.date, today)
            if cause := self._cause(account, order, execution_day(day)):
                left_out.append(replace(_record(order, payment.date), cause=cause))
            elif payment.amount > 0 and self.paid_otherwise and self._is_paid_otherwise(account):
                cause = "the bank has paid a file of that day, which is not understood"
                left_out.append(replace(_record(order, payment.date), cause=cause))
            elif payment.amount > 0 and account.may_be_paid_already and not order.event:
                left_out.append(replace(_record(order, payment.date), cause=_INHERITED))
            elif is_overdue and books.context.events.is_kept:
                left_out.append(replace(_record(order, payment.date), cause="its day has passed"))
            else:
                batches[execution_day(day), payment.method].append((account, order))
                if payment.amount < 0:
                    self._debited[account.participant] = day
        files = [self._file(orders, day) for (day, _), orders in batches.items()]
        for file, orders in zip(files, batches.values(), strict=True):
            self._mark(orders, file.id, "Put in a bank file")
        return Filing(tuple(files), tuple(left_out))

    def _bring_up_to_date(self, account: Account, today: date) -> None:
        """A debit that has not gone to the bank can still follow what has happened since."""
        books = self._books
        for order in self.waiting(account):
            payment = order.payments[0]
            if order.deed is not Deed.DEBIT_ORDER or account.is_presumed:
                continue
            is_overdue, is_balance = payment.date <= today, payment.purpose is Purpose.BALANCE
            if is_overdue and not books.past.issues:
                continue
            has_news = (each.of(Deed.RECEIPT, Deed.FAILURE) for each in account.pool.accounts)
            if is_overdue and not books.past.reached.day and any(has_news):
                # A new ledger is told of a collection that was made without it.
                self._mark([(account, order)], "", "Taken as sent")
                continue
            on = next_day(account, today) if is_overdue else payment.date
            is_movable = is_overdue and not (
                self._cause(account, order, on) or account.of(Deed.ENFORCEMENT)
            )
            owed = account.debt if is_balance else account.late_charges
            if is_movable or owed < -payment.amount:
                books.reverse(order, "Not presented")
                if is_balance:
                    order_debt(books, account, today, on if is_movable else payment.date)
                else:
                    order_late_charges(books, account, today)

    def _is_paid_otherwise(self, account: Account) -> bool:
        days = (execution_day(order.payments[0].date) for order in account.of(Deed.PAYOUT))
        return not self.paid_otherwise.isdisjoint(
            [execution_day(account.terms.payout().date), *days]
        )

    def _holder(self, account: Account, day: date) -> BankAccount:
        return participant_account(self._books.context.details(account.participant, day))

    def _cause(self, account: Account, order: Entry, day: date, is_lenient: bool = False) -> str:
        era, payment = account.terms.rulebook, order.payments[0]
        operator = self._operator
        assert operator is not None
        holder = self._holder(account, day)
        if is_lenient and not operator.iban:
            operator = replace(operator, iban=holder.iban, creditor_id=holder.iban)

        def causes(last: date | None) -> list[str]:
            return obstacles_to(era, operator, holder, payment.amount, day, last)

        found = causes(self._debited.get(account.participant))
        if (
            found
            and payment.amount < 0
            and (last := self._books.past.last_collection(account.participant))
        ):
            found = causes(max(last, self._debited.get(account.participant, last)))
        return "; ".join(found)

    def _file(self, orders: Sequence[AccountOrder], day: date) -> OrderFile:
        from settle.bank.pain import PaymentOrder, order_file

        orders = sorted(orders, key=_in_order)
        method, era = _method(*orders[0]), orders[0][0].terms.rulebook
        assert method is not None and self._operator is not None
        instructions = [
            PaymentOrder(
                self._holder(account, day), abs(payment.amount), payment.reference, payment.reason
            )
            for account, order in orders
            for payment in order.payments
        ]
        # A run reads no clock, so a file is dated the working day before it is executed.
        created = era.schedule.calendar().count(day, -1)
        file = order_file(method, self._operator, day, created, instructions)
        records = tuple(
            replace(_record(order, day), file=f"sepa/{file.name}") for _, order in orders
        )
        return OrderFile(file.id, file.name, file.content, records)

    def _released_id(self, orders: Sequence[AccountOrder]) -> str:
        payments = [order.payments[0] for _, order in sorted(orders, key=_in_order)]
        listing = [(payment.reference, abs(payment.amount)) for payment in payments]
        first = payments[0]
        return released_file_id(first.method, first.amount < 0, first.date, listing)

    def _mark(self, orders: Iterable[AccountOrder], file: str, text: str) -> None:
        books = self._books
        cause, books.event = books.event, ""
        for account, order in orders:
            books.post(account, order.payments[0].date, Deed.FILING, text, about=order, note=file)
        books.event = cause


def _method(account: Account, order: Entry) -> Method | None:
    method = account.terms.rulebook.rules.methods.get(order.payments[0].method)
    return method if method and method.kind.startswith("sepa") else None


def _batches(orders: Iterable[AccountOrder]) -> dict[tuple[date, str], list[AccountOrder]]:
    batches = defaultdict(list)
    for account, order in orders:
        batches[order.payments[0].date, order.payments[0].method].append((account, order))
    return batches


def _in_order(pair: AccountOrder) -> tuple[object, ...]:
    account, order = pair
    return order.payments[0].date, account.participant, account.pool.key, order.number


def _record(order: Entry, day: date) -> BankOrder:
    payment = order.payments[0]
    return BankOrder(
        date=day,
        participant=payment.participant,
        amount=payment.amount,
        method=payment.method,
        reference=payment.reference,
    )
