"""What a ledger adds to a run: what is left to settle, and the right to issue documents."""

import json
from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date, timedelta

from settle.billing.context import Context, periods_holding, trade_period_kinds
from settle.billing.documents.document import DEFERRED, TracedDocument
from settle.billing.documents.issue import is_recomputed
from settle.billing.event_log import EventLog
from settle.billing.lines.event_fees import periods_charged
from settle.billing.settlements import key_for
from settle.clearing.past import Recalled, Repeated, RunNews
from settle.core.messages import say
from settle.core.workspace import Workspace
from settle.inputs.bundle import Inputs
from settle.ledger.bookmark import RunDetails
from settle.ledger.codec import period_from_json
from settle.ledger.documents import distinct
from settle.ledger.facts import StoredFacts
from settle.ledger.fixed_charges import FixedCharge, billed_days, unbilled
from settle.ledger.inheritance import inherit
from settle.ledger.lookups import with_kept_lookups
from settle.ledger.money_codec import from_json
from settle.ledger.recall import Recall
from settle.ledger.sources import FormerParticipants
from settle.ledger.store import Ledger
from settle.ledger.tallies import kept_tallies, resting_on
from settle.ledger.trade_changes import TradeChanges
from settle.ledger.trades import KeptTrades, shortest_period, trade_days
from settle.rulebook.dates.calendars import days_from
from settle.rulebook.dates.periods import Period
from settle.rulebook.rulebook import Rulebook

Span = tuple[date, date]


class History(StoredFacts):
    """A ledger as one run sees it.

    `own_runs` are this run, if it was made before, and those whose folder never appeared.
    """

    trades: KeptTrades
    trade_changes: TradeChanges

    def __init__(
        self, rulebook: Rulebook, inputs: Inputs, ledger: Ledger, has_folder: bool
    ) -> None:
        super().__init__(ledger)
        self.warnings += ledger.warnings
        self.covered = self.bookmark.covered
        self.fixed_charges: list[FixedCharge] = []
        self._rulebook = rulebook
        self._as_of = inputs.as_of
        self._kept_days = sorted(trade_days(ledger))
        self._latest = max(self._kept_days, default=None)
        self.inherited_documents = self.documents.unindexed()
        if self.inherited_documents:
            undated = ledger.value("SELECT 1 FROM runs WHERE book = :book AND as_of IS NULL")
            self.settlements, fixed = inherit(
                rulebook,
                self.documents,
                self.inherited_documents,
                self.reached.day,
                lambda own: bool(undated) and self.is_complete(own),
            )
            self.reached = replace(self.reached, fixed=fixed, inherited=fixed)
        self._latest = max([*self._kept_days, *inputs.days], default=None)
        rows = ledger.rows(
            "SELECT run, has_folder, r.body FROM run_details r LEFT JOIN deliveries d USING (run) "
            "WHERE book = :book AND (run = :run OR by_run = :run OR (by_run IS NULL AND :1))",
            has_folder,
        )
        self.own_runs = [run for run, _, _ in rows]
        self._details = {
            run: from_json(RunDetails, body) for run, had, body in rows if had or run == ledger.run
        }
        self._own_documents = {name for each in self._details.values() for name in each.documents}

    @property
    def is_backdated(self) -> bool:
        return bool(self._as_of and self.reached.day and self._as_of < self.reached.day)

    def context(
        self, rulebook: Rulebook, space: Workspace, inputs: Inputs, events: EventLog
    ) -> Context:
        inputs = with_kept_lookups(rulebook, space, inputs, self.ledger)
        bare = Context(rulebook, space, inputs, events, inputs.trades.view, frozenset())
        rows = self.ledger.rows("SELECT period FROM open_periods WHERE book = :book")
        spans = [*self._unbilled_spans(inputs), *self._event_spans(bare)]
        days = (day for span in spans for day in days_from(*span))
        charged = periods_holding(rulebook, days if _shares_documents(rulebook) else ())
        charged |= resting_on(rulebook, inputs.days, self._kept_days)
        wanted = {*charged, *(period_from_json(json.loads(text)) for (text,) in rows)}
        if before := self._details.get(self.ledger.run):
            wanted, spans = (
                {*wanted, *before.periods},
                [*spans, *((s[0], s[1]) for s in before.spans)],
            )
        self.trades = KeptTrades(rulebook, space, inputs, self.ledger, wanted)
        self.warnings += self.trades.warnings
        self.trade_changes = TradeChanges(space, inputs, self.ledger, self.trades.replaced)
        periods, asked_for = self.trades.periods, self.trades.own_periods | charged
        spans += [
            (p.start, bare.last_day(p)) for p in periods if p.kind == _longest(rulebook, p.start)
        ]
        context = replace(
            bare,
            trades=self.trades.view,
            periods=periods,
            spans=tuple(sorted(set(spans))),
            tallies=kept_tallies(rulebook, periods, self.ledger),
            archive=self.trades,
            billed=billed_days(self.ledger),
            reached=self.reached,
            former=FormerParticipants(self.ledger),
            # A ledger of format 1 did not say what it had left as a draft.
            resumed=frozenset() if self.inherited_documents else periods - asked_for,
        )
        self._refuse_billing_twice()
        return context

    def earlier(self, context: Context) -> Sequence[TracedDocument]:
        own = self._recomputable(context)
        starts = {each.start for each in self.bookmark.gathering}
        starts |= {each.gathered_in.start for each in own if each.gathered_in}
        starts |= {each.heading.period.start for each in own if each.tag == DEFERRED}
        for period in context.periods:
            era = context.rulebook.at(period)
            for rule in era.rules.documents.values():
                if rule.gathered and era.rules.period_of(rule) == period.kind:
                    day = era.schedule.deadline(rule.gathered.invoice, period).date
                    starts.add(era.schedule.period(rule.gathered.period, day).start)
        gathered = [each for start in sorted(starts) for each in self.documents.gathered_in(start)]
        # A ledger of format 1 did not say which deferred invoices it had yet to issue.
        inherited = self.documents.named(each.id for each in self.inherited_documents)
        return distinct([*inherited, *gathered, *own, *self.held()])

    def shown(self, context: Context) -> Sequence[TracedDocument]:
        touched = [
            each
            for each in self._recomputable(context)
            if not each.tag
            and (each.heading.period in context.periods or is_recomputed(context, each.heading))
        ]
        return [*touched, *self.documents.named(sorted(self._own_documents))]

    def held(self) -> Sequence[TracedDocument]:
        return self.documents.named(self.bookmark.held)

    def repeated(self) -> Repeated:
        details = self._details.values()
        return Repeated(
            {key for each in details for key in each.settlements},
            {event for each in details for event in each.events},
            {order for each in details for order in each.orders},
        )

    def recall(self, news: RunNews) -> Recalled:
        return Recall(self, news).gathered()

    def had_defaults(self) -> bool:
        return any(document.late_charge_on for document in self.inherited_documents)

    def numbered(
        self, documents: Sequence[TracedDocument], refused: Collection[str]
    ) -> list[TracedDocument]:
        return [
            replace(each, issued=True) if self._is_ripe(each) and each.id not in refused else each
            for each in documents
        ]

    def is_complete(self, documents: Sequence[TracedDocument]) -> bool:
        coming, key = self._coming(), documents[0].settlement
        if coming is None or any(each.settles_in.end >= coming.start for each in documents):
            return False
        rules = self._rulebook.at(coming).rules
        joining = [
            rule.netting
            for rule in rules.documents.values()
            if rule.netting and rules.period_of(rule) == coming.kind
        ]
        keys = [key_for(self._rulebook, netting, coming) for netting in dict.fromkeys(joining)]
        return key is not None and all(
            each.day > key.day for each in keys if each.netting == key.netting
        )

    def _coming(self) -> Period | None:
        """The first period that no run has brought trades for."""
        if self._latest is None:
            return None
        following = self._rulebook.following(shortest_period(self._rulebook, self._latest))
        return shortest_period(self._rulebook, following.start)

    def _is_ripe(self, document: TracedDocument) -> bool:
        """Its day has come or, with no as-of date, no trade still to come can belong on it."""
        if document.date <= max(self._as_of or date.min, self.reached.day or date.min):
            return True
        coming, period = self._coming(), document.heading.period
        if self._as_of or coming is None:
            return False
        era = self._rulebook.at(coming)
        rule = era.rules.documents.get(document.heading.document)
        if document.tag == DEFERRED and rule and rule.gathered:
            coming = self._rulebook.period(era.rules.period_of(rule), coming.start)
            return era.schedule.deadline(rule.gathered.invoice, coming).date > period.end
        return coming.start > min(period.end, self._rulebook.at(period).last_day)

    def _recomputable(self, context: Context) -> list[TracedDocument]:
        found = [
            document
            for period in sorted(context.periods)
            for document in self.documents.covering(period.start, period.end, period.kind)
        ]
        for first, last in context.covered:
            for kind in sorted(_kinds_with_fixed_charges(self._rulebook)):
                found += self.documents.covering(first, last, kind)
        return distinct(found)

    def _unbilled_spans(self, inputs: Inputs) -> list[Span]:
        """No fixed charge is lost for want of trades, from the ledger's first period to today."""
        rulebook, days = self._rulebook, [*self._kept_days[:1], *self._kept_days[-1:], *inputs.days]
        if not days:
            return []
        first = rulebook.period(_longest(rulebook, min(days)), min(days)).start
        last = max(
            rulebook.period(_longest(rulebook, max(days)), max(days)).end, self._as_of or date.min
        )
        self.fixed_charges = unbilled(rulebook, inputs, self.ledger, self.documents, first, last)
        spans = {
            (each.heading.period.start, each.heading.period.end) for each in self.fixed_charges
        }
        since = self.covered + timedelta(1) if self.covered else first
        charges = (charge for era in rulebook.eras for charge in era.rules.charges.values())
        if since <= last and any(
            each.from_ == "participants" and not each.dated for each in charges
        ):
            last = rulebook.period(_longest(rulebook, last), last).end
            spans.add((since, last))
        self.covered = max(last, self.covered or last)
        return sorted(spans)

    def _event_spans(self, context: Context) -> list[Span]:
        periods = {p for event in context.events.changed for p in periods_charged(context, event)}
        return [(period.start, period.end) for period in sorted(periods)]

    def _refuse_billing_twice(self) -> None:
        """A document can be corrected only under its own name and for its own period."""
        days = sorted(self.trades.days)
        rows = self.ledger.rows(
            "SELECT DISTINCT first, last, kind, charge FROM document_index WHERE book = :book "
            "AND last BETWEEN :1 AND date(:2, '+1 year') AND first <= :2 AND charge != ''",
            *map(str, (days[0], days[-1]) if days else ("", "")),
        )
        for first, last, kind, charge in rows:
            start, end = date.fromisoformat(first), date.fromisoformat(last)
            era = self._rulebook.on(start)
            rules, rule = era.rules, era.rules.documents.get(charge)
            is_current = (
                rule is not None
                and any(each.goes_on == charge for each in rules.charges.values())
                and rules.period_of(rule) == kind
                and self._rulebook.period(kind, start).start == start
                and self._rulebook.period(kind, start).end == end
            )
            if not is_current and any(start <= day <= end for day in days):
                raise self.ledger.refusal(
                    say(
                        "The ledger has issued {charge} for {start} to {end}, which is no "
                        "document of {rulebook}. Those trades could be billed twice.",
                        charge=charge,
                        start=start,
                        end=end,
                        rulebook=rules.id,
                    ),
                    say(
                        "Give the revision an 'in_force_from' day after those, or "
                        "a 'book' of its own."
                    ),
                )


def _longest(rulebook: Rulebook, day: date) -> str:
    return trade_period_kinds(rulebook.on(day))[-1]


def _kinds_with_fixed_charges(rulebook: Rulebook) -> set[str]:
    return {
        era.rules.period_of(era.rules.documents[charge.goes_on])
        for era in rulebook.eras
        for charge in era.rules.charges.values()
        if charge.from_ in ("participants", "events")
    }


def _shares_documents(rulebook: Rulebook) -> bool:
    """Whether a fixed charge goes on a document that trades go on too."""
    for era in rulebook.eras:
        charges = era.rules.charges.values()
        traded = {charge.goes_on for charge in charges if charge.from_ == "trades"}
        if any(charge.goes_on in traded for charge in charges if charge.from_ != "trades"):
            return True
    return False
