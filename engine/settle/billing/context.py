"""What every stage of a run works from. Whatever takes a period uses that period's own rules."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import NamedTuple, Protocol

from settle.billing.anniversaries import BilledDays
from settle.billing.event_log import EventLog
from settle.billing.lookups import FactsOfRun, LookupRows, TotalOf
from settle.billing.reached import Reached
from settle.billing.records import Heading, Tallies
from settle.core.errors import Code, refusal
from settle.core.messages import RuleName, say
from settle.core.steps import Step
from settle.core.workspace import Workspace
from settle.expressions.values import Value
from settle.inputs.bundle import Inputs
from settle.rulebook.dates.periods import Period
from settle.rulebook.dates.schedule import TracedDeadline
from settle.rulebook.facts import Facts, dates_of
from settle.rulebook.model.timing import LENGTHS
from settle.rulebook.rulebook import Rulebook


class TaxPoint(NamedTuple):
    """The day on which VAT falls due, and why it is that day."""

    day: date
    steps: tuple[Step, ...]


class Archive(Protocol):
    """The trades that a ledger keeps, for totals that reach beyond the run's periods."""

    @property
    def known_days(self) -> Collection[date]: ...

    def view_between(self, first: date, last: date) -> str: ...


@dataclass(frozen=True)
class Context:
    """`trades` is the view to settle, and `periods` are those that the run answers for."""

    rulebook: Rulebook
    space: Workspace
    inputs: Inputs
    events: EventLog
    trades: str
    periods: frozenset[Period]
    # What earlier runs charged, for the limits that count through a year.
    tallies: Tallies = field(default_factory=dict)
    # The first and last days of what a ledger wants charged, if not just that of `periods`.
    spans: tuple[tuple[date, date], ...] = ()
    reached: Reached = field(default_factory=Reached)
    # Periods that are settled only to finish them, so what they have issued is not corrected.
    resumed: frozenset[Period] = frozenset()
    # For a first document that comes after its day, the tax point that it really has.
    late_tax_point: Callable[[Heading], TaxPoint | None] = field(default=lambda _: None)
    # Those whom a ledger has known, for what is over but is folded again.
    former: Mapping[str, dict[str, Value]] = field(default_factory=dict)
    archive: Archive | None = None
    billed: BilledDays = field(default_factory=dict)

    def details(self, participant: str, day: date) -> dict[str, Value]:
        if participant not in self.inputs.participants.records:
            if record := self.former.get(participant):
                return record
            message = say(
                "The ledger has open business with {who}, who is not a participant.",
                who=participant,
            )
            raise refusal(Code.LEDGER, message, say("Put it back in the participants file."))
        return self.inputs.participants.on(participant, day)

    def facts(
        self,
        participant: str,
        period: Period,
        day: date,
        *more: Mapping[str, Value],
        document: str = "",
        totals: TotalOf | None = None,
    ) -> Facts:
        """`day` is the tax point. Name the `document` if the period's own rules may lack it."""
        participants, record = self.inputs.participants, self.details(participant, day)
        # What is no single trade, such as a fee, is dated as the period's last one would be.
        dated = {self.rulebook.rules.trades.date: self.last_day(period)}
        era = self.rulebook.at(period, document)
        values: list[Mapping[str, Value]] = [record, dates_of(period, day), dated, *more]
        facts = (
            FactsOfRun(era, self._lookup_rows, totals, *values)
            if era.rules.lookups or era.rules.totals
            else Facts(era, *values)
        )
        if participants.changing and participant in participants.records:
            facts.note(*participants.step(participant, day))
        return facts

    @cached_property
    def _lookup_rows(self) -> LookupRows:
        return LookupRows(self.space, self.inputs.lookups)

    def last_day(self, period: Period) -> date:
        """Its end, unless a revision cuts it short."""
        return min(period.end, self.rulebook.at(period).last_day)

    def since(self, deadline: str, period: Period, document: str = "") -> date | None:
        """The day of the event from which a deadline is counted, if it has happened."""
        event = self.rulebook.at(period, document).schedule.event_behind(deadline)
        return self.events.day_of(event, period, self.periods) if event else None

    def awaited(self, document: str, period: Period) -> str:
        """The event that must happen before a document can be dated, if it has not."""
        era = self.rulebook.at(period, document)
        rule = era.rules.documents[document]
        for name in filter(None, (rule.tax_point, rule.notification, rule.invoice)):
            event = era.schedule.event_behind(name)
            if event and self.events.is_kept and not self.since(name, period, document):
                return event
        return ""

    def tax_point(self, document: str, period: Period) -> TracedDeadline | None:
        """None while the document awaits an event that dates it."""
        if self.awaited(document, period):
            return None
        era = self.rulebook.at(period, document)
        name = era.rules.documents[document].tax_point
        return era.schedule.deadline(name, period, self.since(name, period, document))

    def traced_tax_point(self, document: str, period: Period) -> TaxPoint | None:
        deadline = self.tax_point(document, period)
        if deadline is None:
            return None
        rule = self.rulebook.at(period, document).rules.documents[document]
        text = say(
            "The tax point is {day} ({deadline})",
            day=deadline.date,
            deadline=RuleName(f"deadlines.{deadline.name}"),
        )
        step = rule.step(text, "tax_point")
        return TaxPoint(deadline.date, (*deadline.steps, step))

    def facts_on(
        self,
        heading: Heading,
        tax_point: TaxPoint,
        *more: Mapping[str, Value],
        totals: TotalOf | None = None,
    ) -> Facts:
        period, document, participant = heading
        tax_point = self.late_tax_point(heading) or tax_point
        facts = self.facts(
            participant, period, tax_point.day, *more, document=document, totals=totals
        )
        facts.note(*tax_point.steps)
        return facts

    def facts_for(self, heading: Heading, *more: Mapping[str, Value]) -> Facts | None:
        tax_point = self.traced_tax_point(heading.document, heading.period)
        return tax_point and self.facts_on(heading, tax_point, *more)

    @cached_property
    def covered(self) -> tuple[tuple[date, date], ...]:
        """The spans of days whose fixed charges belong to this run, in order and apart."""
        longest = {era: trade_period_kinds(era)[-1] for era in self.rulebook.eras}
        own = [p for p in self.periods if p.kind == longest[self.rulebook.at(p)]]
        spans = self.spans or ([(min(own).start, self.last_day(max(own)))] if own else [])
        merged: list[tuple[date, date]] = []
        for first, last in sorted(spans):
            if merged and first <= merged[-1][1]:
                merged[-1] = (merged[-1][0], max(last, merged[-1][1]))
            else:
                merged.append((first, last))
        return tuple(merged)

    def covers(self, day: date) -> bool:
        """Whether a day that no trade fixes, such as an anniversary, belongs to this run."""
        return any(first <= day <= last for first, last in self.covered)


def trade_period_kinds(rulebook: Rulebook) -> list[str]:
    """The kinds of period by which one era charges trades, shortest first."""
    rules = rulebook.rules
    documents = [rules.documents[c.goes_on] for c in rules.charges.values() if c.from_ == "trades"]
    kinds = dict.fromkeys(map(rules.period_of, documents)) or rules.periods
    return sorted(kinds, key=lambda kind: LENGTHS.index(rules.periods[kind].every))


def periods_holding(rulebook: Rulebook, days: Iterable[date]) -> frozenset[Period]:
    """A period that a revision cuts comes with all its parts, as bands and limits span them."""
    kinds = {era: trade_period_kinds(era) for era in rulebook.eras}
    periods = {rulebook.period(kind, day) for day in days for kind in kinds[rulebook.on(day)]}
    parts = (part for period in periods for part in rulebook.parts(period))
    return frozenset(part for part in parts if part.kind in kinds[rulebook.at(part)])
