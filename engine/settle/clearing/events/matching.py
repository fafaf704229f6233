"""The one place that decides which positions, and which orders, an event concerns."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date

from settle.bank.references import day_of_file
from settle.clearing.journal import Deed, Entry
from settle.clearing.payments.accounts import Account
from settle.clearing.payments.books import Books
from settle.clearing.payments.filing import AccountOrder, FileDesk
from settle.inputs.events import Event


class Matcher:
    def __init__(self, books: Books, desk: FileDesk) -> None:
        self._books = books
        self._desk = desk

    def accounts(self, event: Event, is_wanted: Callable[[Account], object]) -> list[Account]:
        """The accounts that fit all that an event says, the one that falls due first leading.

        Settlements that are over are looked at only if no open one `is_wanted`.
        """
        books = self._books
        if event.period:
            books.open_where(lambda each: event.period in each.labels)
        found = self._fitting(event)
        if event.participant and not (
            event.positions or event.period or any(map(is_wanted, found))
        ):
            books.open_near(event.date)
            found = self._fitting(event)
        return found

    def orders_named(self, event: Event, deed: Deed, exactly: bool) -> list[AccountOrder]:
        """The orders that a lump or a rejection stands for.

        Unless the file must be known `exactly`, one of another id stands for those of its day.
        """
        if not event.positions:
            return self._in_file(event.file, deed, exactly)
        inside = self._in_file(event.file, deed, True) if exactly and event.file else None
        return [
            (account, order)
            for account in self._fitting(event)
            for order in _quoted(event, account.of(deed))
            if inside is None or (account, order) in inside
        ]

    def _in_file(self, file: str, deed: Deed, exactly: bool) -> list[AccountOrder]:
        books, day = self._books, day_of_file(file)
        for reference in books.past.filed_in(file):
            books.account(reference)
        filed = [
            (account, account.entry(filing.about))
            for account in books.accounts()
            for filing in account.of(Deed.FILING)
            if file and file in filing.note.split()
        ]
        if not (filed or exactly):
            # A file that was said not to have been sent has been, after all.
            filed = [
                (account, account.entry(each.about))
                for account in books.accounts()
                for each in account.history
                if each.deed is Deed.FILING and file and file in each.note.split()
            ]
        if filed or day is None or file.startswith("DD") != (deed is Deed.DEBIT_ORDER):
            return [(account, order) for account, order in filed if order.deed is deed]
        return self._desk.recognise(file, deed, day, exactly)

    def _fitting(self, event: Event) -> list[Account]:
        books = self._books
        quoted = [books.account(reference) for reference in event.positions]
        pool = filter(None, quoted) if quoted else books.of(event.participant)
        fitting = [
            account
            for account in pool
            if (not event.participant or account in books.of(event.participant))
            and _fits_period(event, account)
        ]
        return sorted(fitting, key=lambda account: (account.due.cut_off, account.pool.key))


def _quoted(event: Event, orders: Sequence[Entry]) -> Iterator[Entry]:
    return (order for order in orders if order.payments[0].reference in event.orders)


def order_meant(event: Event, orders: Sequence[Entry]) -> Entry | None:
    """Among one position's orders: the one that an event quotes, or else one of its amount."""

    def rank(order: Entry) -> tuple[bool, bool, int]:
        payment = order.payments[0]
        is_equal = event.amount in (None, abs(payment.amount))
        return not is_equal, payment.reference not in event.orders, _apart(payment.date, event.date)

    return min(orders, key=rank, default=None)


def _apart(a: date, b: date) -> int:
    return abs((a - b).days)


def _fits_period(event: Event, account: Account) -> bool:
    position = account.terms.position
    # A document that only a later event or correction brings about cannot have been meant.
    known = [
        each
        for each in position.documents
        if not (each.since or each.is_carried) or each.date <= event.date
    ]
    periods = [
        position.period,
        *(p for each in known for p in (each.heading.period, each.settles_in)),
    ]
    is_known = bool(known or event.positions or not position.documents)
    return is_known and (not event.period or event.period in {each.label for each in periods})
