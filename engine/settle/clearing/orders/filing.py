"""Handing orders out: in a bank file, or as a list to key in. None is handed out twice."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property

from settle.bank.calendar import execution_day, first_debit_day
from settle.bank.mandates import BankAccount, obstacles_to, operator_account, participant_account
from settle.bank.references import released_file_id
from settle.clearing.commitments import Order
from settle.clearing.entitlements.accounts import FollowedOrder, OrderState, SubAccount
from settle.clearing.entitlements.books import Books
from settle.clearing.entitlements.debits import first_day_to_debit, order_debts, order_late_charges
from settle.clearing.past import Past
from settle.core.messages import joined, say
from settle.results import BankOrder
from settle.rulebook.model.paying import Method

AccountOrder = tuple[SubAccount, FollowedOrder]
# Where nothing confirms payments, one that no file could take is by then paid by other means.
PATIENCE = timedelta(35)
KEYED_IN = say("it is keyed in at the bank")


@dataclass(frozen=True, slots=True)
class OrderFile:
    """A bank file, and the orders in it."""

    id: str
    name: str
    content: bytes
    orders: tuple[BankOrder, ...]


@dataclass(frozen=True, slots=True)
class Filing:
    """What a run hands out, and what is `left_out` of the file that it belongs in.

    The debits that are `put_off` could not reach the bank in time for their own day.
    """

    files: tuple[OrderFile, ...] = ()
    keyed_in: tuple[BankOrder, ...] = ()
    left_out: tuple[BankOrder, ...] = ()
    put_off: tuple[BankOrder, ...] = ()


def method_for_files(account: SubAccount, order: Order) -> Method | None:
    method = account.terms.rulebook.rules.methods.get(order.method)
    return method if method and method.kind.startswith("sepa") else None


def record_of(order: Order, day: date | None = None, file: str = "", cause: str = "") -> BankOrder:
    return BankOrder(
        date=day or order.day,
        participant=order.participant,
        amount=order.amount,
        method=order.method,
        reference=order.reference,
        file=file,
        cause=cause,
    )


class FileDesk:
    """Puts the orders of a fold into files. The bank has `paid_otherwise` a file of these days."""

    def __init__(self, books: Books, past: Past, paid_otherwise: Iterable[date] = ()) -> None:
        self._books = books
        self._past = past
        self._context = books.givens.context
        self._today = books.givens.today
        self._paid_otherwise = set(paid_otherwise)
        self._debited: dict[str, date] = {}

    @cached_property
    def _operator(self) -> BankAccount | None:
        era = next((era for era in reversed(self._context.rulebook.eras) if era.rules.sepa), None)
        return operator_account(era, era.rules.sepa) if era and era.rules.sepa else None

    @property
    def has_account(self) -> bool:
        return bool(self._operator and self._operator.iban)

    def plan_debits(self) -> None:
        """A debit that has not gone to the bank follows what has happened since."""
        today, is_kept = self._today, self._context.events.is_kept
        for accounts in self._books.of_settlement.values():
            has_news = any(each.paid_in or each.coming_back or each.has_failed for each in accounts)
            # A new ledger may be told of a collection that was made without it.
            was_presented = has_news or not self._past.issues
            for account in accounts:
                for debit in [e for e in account.debits if e.state is OrderState.PLANNED]:
                    if today and debit.order.day <= today and was_presented:
                        debit.state = OrderState.HANDED_OUT
                    else:
                        account.debits.remove(debit)
                order_debts(account, today or date.min)
                if today and is_kept:
                    order_late_charges(account, today)

    def unfiled(self, account: SubAccount) -> list[FollowedOrder]:
        """Its orders that are for a bank file, and that nothing shows the bank to have."""
        debits = (each for each in account.debits if each.state is OrderState.PLANNED)
        payouts = (each for each in account.payouts if each.is_awaited and not each.order.files)
        return [
            each
            for each in (*debits, *payouts)
            if method_for_files(account, each.order) and not self._is_given_up(account, each)
        ]

    def _is_given_up(self, account: SubAccount, followed: FollowedOrder) -> bool:
        reached, order = self._past.reached.day, followed.order
        if not (reached and self._today) or (self._context.events.is_kept and self.has_account):
            return False
        is_new_debit = order.is_debit and account.terms.notice is None
        is_new = is_new_debit or (followed.state is OrderState.PLANNED and not order.is_debit)
        return not is_new and order.day + PATIENCE < self._today

    def hand_out(self) -> Filing:
        accounts = list(self._books.accounts.values())
        batches: dict[tuple[date, str], list[AccountOrder]] = defaultdict(list)
        left_out, put_off = [], []
        unfiled = [(account, each) for account in accounts for each in self.unfiled(account)]
        for account, followed in sorted(unfiled, key=_in_order):
            order, day = followed.order, self._day_for(account, followed)
            if day is None:
                continue
            if cause := self._obstacle(account, order, day):
                left_out.append(record_of(order, cause=cause))
                continue
            if order.is_debit:
                if day > execution_day(order.day) and not order.is_again:
                    put_off.append(record_of(order, day))
                if order.is_again or not account.is_presumed:
                    followed.order = replace(order, day=day)
                self._debited[account.participant] = day
            batches[execution_day(day), order.method].append((account, followed))
        parts = [(part, day) for (day, _), batch in batches.items() for part in _in_files(batch)]
        files = [self._file(orders, day) for orders, day in parts]
        for file, (orders, _) in zip(files, parts, strict=True):
            for _, followed in orders:
                followed.order = replace(followed.order, files=(file.id,))
        again = self._past.repeated().orders
        keyed_in = [
            record_of(each.order, cause=KEYED_IN)
            for account in accounts
            for each in account.payouts
            if each.state is OrderState.PLANNED
            or (each.is_awaited and each.order.reference in again)
            if not method_for_files(account, each.order)
        ]
        return Filing(tuple(files), tuple(keyed_in), tuple(left_out), tuple(put_off))

    def _day_for(self, account: SubAccount, followed: FollowedOrder) -> date | None:
        """One that had to wait goes as soon as it can. None if it is too late for a what-if."""
        order, today = followed.order, self._today
        if today is None:
            return order.day
        is_too_near = today <= order.day and execution_day(order.day) < first_debit_day(today)
        if order.is_debit and is_too_near and self._past.issues:
            return first_day_to_debit(account, today)
        if order.day > today:
            return order.day
        if not order.is_debit:
            return (
                order.day if followed.state is OrderState.PLANNED else account.terms.payday(today)
            )
        if account.is_presumed and not order.is_again:
            if account.terms.notice is None:
                return order.day
            return first_day_to_debit(account, today)
        return first_day_to_debit(account, today) if self._past.issues else None

    def _obstacle(self, account: SubAccount, order: Order, day: date) -> str:
        if cause := self._lacking(account, order, execution_day(day)):
            return cause
        if order.is_debit:
            return ""
        days = {execution_day(account.terms.payout().date), execution_day(order.day)}
        if days & self._paid_otherwise:
            return say("the bank has paid a file of that day, which is not understood")
        if account.terms.notice and account.terms.notice.may_be_paid and not order.is_again:
            return say(
                "the older release may have paid it: record payment_sent if so, and else not_sent"
            )
        return ""

    def likely_files(self) -> dict[str, list[Order]]:
        """The files that orders in none would be in, had another run or release written them."""
        batches: dict[tuple[date, str], list[AccountOrder]] = defaultdict(list)
        for account in self._books.accounts.values():
            for each in (*account.debits, *account.payouts):
                if not each.order.files and method_for_files(account, each.order):
                    batches[each.order.day, each.order.method].append((account, each))
        files = {}
        for (day, method), batch in batches.items():
            batch.sort(key=_in_order)
            possible = [
                (a, e) for a, e in batch if not self._lacking(a, e.order, day, lenient=True)
            ]
            for some in filter(None, (batch, possible)):
                orders = [each.order for _, each in some]
                listing = [(each.reference, abs(each.amount)) for each in orders]
                files[released_file_id(method, orders[0].is_debit, day, listing)] = orders
            for part in _in_files(possible) if possible and self.has_account else ():
                files[self._file(part, execution_day(day)).id] = [e.order for _, e in part]
        return files

    def _holder(self, account: SubAccount, day: date) -> BankAccount:
        return participant_account(self._context.details(account.participant, day))

    def _lacking(self, account: SubAccount, order: Order, day: date, lenient: bool = False) -> str:
        """Why no file can hold it. If `lenient`, the operator's own details are taken as known."""
        operator, holder = self._operator, self._holder(account, day)
        assert operator is not None
        if lenient and not operator.iban:
            operator = replace(operator, iban=holder.iban, creditor_id=holder.iban)

        rulebook, method = account.terms.rulebook, method_for_files(account, order)

        def causes(last: date | None) -> list[str]:
            return obstacles_to(rulebook, operator, holder, order.amount, day, last, method)

        debited = self._debited.get(account.participant)
        found = causes(debited)
        if found and order.is_debit and (last := self._past.last_collection(account.participant)):
            found = causes(max(last, debited or last))
        return joined("; ", found)

    def _file(self, orders: Sequence[AccountOrder], day: date) -> OrderFile:
        from settle.bank.pain import PaymentOrder, order_file

        orders = sorted(orders, key=_in_order)
        first, followed = orders[0]
        method = method_for_files(first, followed.order)
        assert method is not None and self._operator is not None
        instructions = [
            PaymentOrder(
                self._holder(account, day), abs(order.amount), order.reference, order.reason
            )
            for account, order in ((account, each.order) for account, each in orders)
        ]
        # A run reads no clock, so a file is dated the working day before it is executed.
        created = first.terms.rulebook.schedule.calendar().count(day, -1)
        file = order_file(method, self._operator, day, created, instructions)
        records = tuple(record_of(each.order, day, f"sepa/{file.name}") for _, each in orders)
        return OrderFile(file.id, file.name, file.content, records)


def _in_files(batch: list[AccountOrder]) -> list[list[AccountOrder]]:
    """The orders of one day and method, as the files that its format asks for."""
    from settle.bank.pain import goes_alone

    account, followed = batch[0]
    method = method_for_files(account, followed.order)
    return [[each] for each in batch] if method and goes_alone(method) else [batch]


def _in_order(pair: AccountOrder) -> tuple[object, ...]:
    account, followed = pair
    reference = followed.order.reference
    return (
        followed.order.day,
        account.participant,
        account.settlement.key,
        len(reference),
        reference,
    )
