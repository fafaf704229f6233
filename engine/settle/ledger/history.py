"""What a ledger adds to a run: earlier documents, and the right to issue new ones."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date

from settle.bank.references import batch_of
from settle.core.workspace import Workspace
from settle.inputs.events import Event
from settle.ledger.store import Ledger
from settle.ledger.trades import KeptTrades
from settle.rulebook.book import Book
from settle.rulebook.dates.periods import Period
from settle.settlement.bundle import Inputs
from settle.settlement.context import Context, trade_period_kinds
from settle.settlement.documents.document import DEFERRED, TracedDocument
from settle.settlement.documents.issue import is_recomputed
from settle.settlement.pipeline import Outcome
from settle.settlement.positions import reference_of, settlement_of


class History:
    def __init__(self, book: Book, space: Workspace, inputs: Inputs, ledger: Ledger) -> None:
        self.ledger = ledger
        self.trades = KeptTrades(book, space, inputs, ledger)
        self._book = book
        self._as_of = inputs.as_of
        stored = ledger.documents()
        self.documents = [document for document, _ in stored]
        self._refuse_billing_twice()
        # If this very run was cut short after its commit, its documents must still come out.
        self._own = {document.id for document, run in stored if run == ledger.run}

    def concerning(self, context: Context, new: Sequence[TracedDocument]) -> list[TracedDocument]:
        """The earlier documents that belong in this run's results."""
        book, events = self._book, context.events.events
        quoted = {reference for event in events for reference in event.positions}
        labels = {event.period for event in events}
        named = {v.heading.period for v in self.documents if v.heading.period.label in labels}
        named |= self._periods_meant(events, [*self.documents, *new])

        def is_touched(document: TracedDocument) -> bool:
            period, _, participant = document.heading
            key = settlement_of(book, document)
            if document.id in self._own or (key and reference_of(book, key, participant) in quoted):
                return True
            is_covered = period in context.periods or period in named
            return not document.tag and (is_covered or is_recomputed(context, document.heading))

        touched = [*new, *filter(is_touched, self.documents)]
        ids, keys = {v.id for v in touched}, {settlement_of(book, v) for v in touched} - {None}
        shown = [v for v in self.documents if v.id in ids or settlement_of(book, v) in keys]
        both = [*shown, *new]
        invoiced = {v.heading._replace(period=v.gathered_in) for v in both if v.gathered_in}
        debts = {
            reference_of(book, key, v.heading.participant)
            for v in both
            if (key := settlement_of(book, v))
        }
        ids = {document.id for document in shown}
        return [
            document
            for document in self.documents
            if document.id in ids
            or (document.tag == DEFERRED and document.heading in invoiced)
            or document.late_charge_on in debts
        ]

    def issued(self, new: Sequence[TracedDocument]) -> list[TracedDocument]:
        """The new documents, with those whose time has come numbered and marked as issued."""
        self._refuse_rewriting(new)
        numbers, result = self.ledger.last_numbers(), []
        for document in new:
            if self._is_ripe(document):
                number, year = "", document.date.year
                if document.takes_number:
                    numbers[year] = numbers.get(year, 0) + 1
                    number = f"{year}-{numbers[year]:06}"
                document = replace(document, issued=True, number=number)
            result.append(document)
        return result

    def record(
        self,
        outcome: Outcome,
        xml: Callable[[TracedDocument], bytes | None],
    ) -> None:
        context, new = outcome.context, outcome.new
        for document in new:
            if document.issued:
                self.ledger.record(document, xml(document))
        unfinished: set[Period] = {v.heading.period for v in new if not (v.issued or v.tag)}
        unfinished |= {period for _, period in outcome.lines.awaiting}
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

    def _periods_meant(
        self, events: Sequence[Event], documents: Sequence[TracedDocument]
    ) -> set[Period]:
        """For events that name neither period nor position: what falls due nearest to each.

        Left out of the replay, an earlier settlement would lose its money to a later one.
        """
        due: dict[str, set[tuple[date, Period]]] = defaultdict(set)
        for document in documents:
            if settlement_of(self._book, document):
                name = self._book.outcomes(self._book.rules.netting[document.netting].collect.due)[
                    0
                ]
                day = self._book.schedule.deadline(name, document.settles_in, document.since).date
                for owner in (document.heading.participant, ""):
                    due[owner].add((day, document.heading.period))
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
        for period, charge in sorted({v.heading[:2] for v in self.documents if not v.tag}):
            kind = rules.period_of(rules.documents[charge]) if charge in carriers else None
            is_current = kind and schedule.period(kind, period.start) == period
            if not is_current and any(day in period for day in self.trades.days):
                raise self.ledger.refusal(
                    f"The ledger has issued {charge} for {period.start} to {period.end}, which is "
                    f"no document of {rules.id}. Those trades could be billed twice.",
                    "Settle those days under the old rules, and give the new ones a 'book' "
                    "of their own.",
                )

    def _refuse_rewriting(self, new: Sequence[TracedDocument]) -> None:
        """A correction dated in the ledger's past would change what it has shown as paid."""
        latest, periods = self.ledger.latest_as_of(), {v.heading.period for v in self.documents}
        changes = [v for v in new if v.heading.period in periods and self._is_ripe(v)]
        if changes and self._as_of and latest and self._as_of < latest:
            raise self.ledger.refusal(
                f"The ledger has reached {latest}, so {changes[0].heading.period} cannot be "
                f"changed as of {self._as_of}.",
                f"Give --as-of {latest} or later.",
            )

    def _is_ripe(self, document: TracedDocument) -> bool:
        """Its day has come or, with no as-of date, no trade still to come can belong on it."""
        schedule, period = self._book.schedule, document.heading.period
        if self._as_of:
            return document.date <= self._as_of
        if self.trades.horizon is None:
            return False
        coming = schedule.following(self.trades.horizon)
        rule = self._book.rules.documents[document.heading.charge]
        if document.tag == DEFERRED and rule.gathered:
            coming = schedule.period(self._book.rules.period_of(rule), coming.start)
            return schedule.deadline(rule.gathered.invoice, coming).date > period.end
        return coming.start > period.end
