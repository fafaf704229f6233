"""The payments of settlements that were fixed by a release which kept no record of payments."""

from collections.abc import Iterator
from datetime import date

from settle.clearing.journal import Deed
from settle.clearing.payments.accounts import UNCERTAIN
from settle.clearing.payments.filing import FileDesk
from settle.clearing.payments.treasury import Treasury
from settle.core.errors import Code, Problem
from settle.core.steps import counted


class Takeover:
    """Events from that release's time tell what it paid. With none, it paid all, and ahead."""

    def __init__(self, treasury: Treasury, desk: FileDesk) -> None:
        books = treasury.books
        self._treasury, self._desk, self._past = treasury, desk, books.past
        self._pools = [p for key, p in books.pools.items() if key in books.past.reached.inherited]
        self._reached = books.past.reached.day or date.min
        self._sent = 0
        events = books.context.events
        first = min((each.date for each in events.intake.new if events.is_kept), default=date.max)
        is_history = first <= self._reached or books.past.had_defaults()
        self._replayed = [p for p in self._pools if is_history and p.accounts[0].due.date >= first]

    def begin(self) -> None:
        for pool in self._pools:
            if pool not in self._replayed:
                self._treasury.fix(pool, pool.fixed_on or pool.key.day)
                self._treasury.follow_plan(pool, self._past.reached.day, ahead=True)
            elif not self._past.had_defaults():
                # Nothing shows that it knew these events. If it did not, it has paid in full.
                self._treasury.fix(pool, pool.fixed_on or pool.key.day, UNCERTAIN)
        self._take_as_sent(date.max)

    def finish(self) -> None:
        self._take_as_sent(self._reached)

    def warnings(self) -> Iterator[Problem]:
        if self._pools:
            message = (
                f"The older ledger did not know what was sent to the bank. It had fixed "
                f"{counted(len(self._pools), 'settlement')}, whose payments "
                f"({counted(self._sent, 'order')}) are taken as sent."
            )
            remedy = "For one that was not, add a row not_sent with its file's name or reference."
            yield Problem(Code.LEDGER, message, remedy, warning=True)
        if self._past.had_defaults() and not self._replayed:
            message = (
                "The older ledger has invoiced interest or a penalty, and this run has no events "
                "from that time. Every debt is taken as paid, and the funds as unused."
            )
            remedy = (
                "Put the copy that ends in .format-1 back in the ledger's place, and run again "
                "with the whole history of events."
            )
            yield Problem(Code.LEDGER, message, remedy, warning=True)

    def _take_as_sent(self, until: date) -> None:
        self._sent += self._desk.take_as_sent(
            (account, order)
            for pool in self._pools
            for account in pool.accounts
            for order in account.of(Deed.DEBIT_ORDER, Deed.PAYOUT)
            if order.day <= until and not order.event
        )
