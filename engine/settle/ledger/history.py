"""What a ledger adds to a run: earlier documents, and the right to issue new ones."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date

from settle.context import Context, trade_period_kinds
from settle.dates.periods import Period
from settle.documents.issue import is_recomputed
from settle.documents.voucher import DEFERRED, Voucher
from settle.inputs.bundle import Inputs
from settle.inputs.events import Event
from settle.ledger.store import Ledger
from settle.ledger.trades import KeptTrades
from settle.payments.matching import batch_of
from settle.positions import reference_of, settlement_of
from settle.rulebook.book import Book
from settle.workspace import Workspace


class History:
    def __init__(self, book: Book, space: Workspace, inputs: Inputs, ledger: Ledger) -> None:
        self.ledger = ledger
        self.trades = KeptTrades(book, space, inputs, ledger)
        self._book = book
        self._as_of = inputs.as_of
        stored = ledger.vouchers()
        self.vouchers = [voucher for voucher, _ in stored]
        self._refuse_billing_twice()
        # If this very run was cut short after its commit, its documents must still come out.
        self._own = {voucher.id for voucher, run in stored if run == ledger.run}

    def concerning(self, context: Context, new: Sequence[Voucher]) -> list[Voucher]:
        """The earlier documents that belong in this run's results."""
        book, events = self._book, context.journal.events
        quoted = {reference for event in events for reference in event.positions}
        labels = {event.period for event in events}
        named = {v.heading.period for v in self.vouchers if v.heading.period.label in labels}
        named |= self._periods_meant(events, [*self.vouchers, *new])

        def is_touched(voucher: Voucher) -> bool:
            period, _, participant = voucher.heading
            key = settlement_of(book, voucher)
            if voucher.id in self._own or (key and reference_of(book, key, participant) in quoted):
                return True
            is_covered = period in context.periods or period in named
            return not voucher.tag and (is_covered or is_recomputed(context, voucher.heading))

        touched = [*new, *filter(is_touched, self.vouchers)]
        ids, keys = {v.id for v in touched}, {settlement_of(book, v) for v in touched} - {None}
        shown = [v for v in self.vouchers if v.id in ids or settlement_of(book, v) in keys]
        both = [*shown, *new]
        invoiced = {v.heading._replace(period=v.gathered_in) for v in both if v.gathered_in}
        debts = {
            reference_of(book, key, v.heading.participant)
            for v in both
            if (key := settlement_of(book, v))
        }
        ids = {voucher.id for voucher in shown}
        return [
            voucher
            for voucher in self.vouchers
            if voucher.id in ids
            or (voucher.tag == DEFERRED and voucher.heading in invoiced)
            or voucher.late_charge_on in debts
        ]

    def issued(self, new: Sequence[Voucher]) -> list[Voucher]:
        """The new documents, with those whose time has come numbered and marked as issued."""
        self._refuse_rewriting(new)
        numbers, result = self.ledger.last_numbers(), []
        for voucher in new:
            if self._is_ripe(voucher):
                number, year = "", voucher.date.year
                if voucher.takes_number:
                    numbers[year] = numbers.get(year, 0) + 1
                    number = f"{year}-{numbers[year]:06}"
                voucher = replace(voucher, issued=True, number=number)
            result.append(voucher)
        return result

    def record(
        self, context: Context, new: Sequence[Voucher], xml: Callable[[Voucher], bytes | None]
    ) -> None:
        for voucher in new:
            if voucher.issued:
                self.ledger.record(voucher, xml(voucher))
        unfinished: set[Period] = {v.heading.period for v in new if not (v.issued or v.tag)}
        unfinished |= {period for _, period in context.awaiting}
        longest = trade_period_kinds(self._book)[-1]
        self.ledger.keep_open(
            {
                period
                if period in context.periods
                else self._book.schedule.period(longest, period.end)
                for period in unfinished
            }
        )
        self.ledger.record_run(context.inputs.files.is_sample, self._as_of)
        self.trades.store()

    def _periods_meant(self, events: Sequence[Event], vouchers: Sequence[Voucher]) -> set[Period]:
        """For events that name neither period nor position: what falls due nearest to each.

        Left out of the replay, an earlier settlement would lose its money to a later one.
        """
        due: dict[str, set[tuple[date, Period]]] = defaultdict(set)
        for voucher in vouchers:
            if settlement_of(self._book, voucher):
                name = self._book.outcomes(self._book.rules.netting[voucher.netting].collect.due)[0]
                day = self._book.schedule.deadline(name, voucher.settles_in, voucher.since).date
                for owner in (voucher.heading.participant, ""):
                    due[owner].add((day, voucher.heading.period))
        meant = set()
        for event in events:
            is_vague = not (event.period or event.positions) and (
                event.participant or batch_of(event)
            )
            if is_vague and (own := due[event.participant]):
                meant.add(min((abs(day - event.date), period) for day, period in own)[1])
        return meant

    def _refuse_billing_twice(self) -> None:
        """A document can be corrected only under its own name and for its own period."""
        rules, schedule = self._book.rules, self._book.schedule
        carriers = {charge.goes_on for charge in rules.charges.values()}
        for period, charge in sorted({v.heading[:2] for v in self.vouchers if not v.tag}):
            kind = rules.period_of(rules.documents[charge]) if charge in carriers else None
            is_current = kind and schedule.period(kind, period.start) == period
            if not is_current and any(day in period for day in self.trades.days):
                raise self.ledger.refusal(
                    f"The ledger has issued {charge} for {period.start} to {period.end}, which is "
                    f"no document of {rules.id}. Those trades could be billed twice.",
                    "Settle those days under the old rules, and give the new ones a 'book' "
                    "of their own.",
                )

    def _refuse_rewriting(self, new: Sequence[Voucher]) -> None:
        """A correction dated in the ledger's past would change what it has shown as paid."""
        latest, periods = self.ledger.latest_as_of(), {v.heading.period for v in self.vouchers}
        changes = [v for v in new if v.heading.period in periods and self._is_ripe(v)]
        if changes and self._as_of and latest and self._as_of < latest:
            raise self.ledger.refusal(
                f"The ledger has reached {latest}, so {changes[0].heading.period} cannot be "
                f"changed as of {self._as_of}.",
                f"Give --as-of {latest} or later.",
            )

    def _is_ripe(self, voucher: Voucher) -> bool:
        """Its day has come or, with no as-of date, no trade still to come can belong on it."""
        schedule, period = self._book.schedule, voucher.heading.period
        if self._as_of:
            return voucher.date <= self._as_of
        if self.trades.horizon is None:
            return False
        coming = schedule.following(self.trades.horizon)
        rule = self._book.rules.documents[voucher.heading.charge]
        if voucher.tag == DEFERRED and rule.gathered:
            coming = schedule.period(self._book.rules.period_of(rule), coming.start)
            return schedule.deadline(rule.gathered.invoice, coming).date > period.end
        return coming.start > period.end
