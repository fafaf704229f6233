"""What every stage of a run works from."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date

from settle.core.errors import Code, refusal
from settle.core.workspace import Workspace
from settle.expressions.values import Value
from settle.rulebook.book import Book
from settle.rulebook.dates.periods import Period
from settle.rulebook.dates.schedule import TracedDeadline
from settle.rulebook.facts import Facts, dates_of
from settle.settlement.bundle import Inputs
from settle.settlement.events.log import EventLog
from settle.settlement.lines.records import Heading, Tallies


@dataclass(frozen=True, slots=True)
class Context:
    """`trades` is the view to settle, and `periods` are those that the run answers for."""

    book: Book
    space: Workspace
    inputs: Inputs
    events: EventLog
    trades: str
    periods: frozenset[Period]
    # What earlier runs charged, for the limits that count through a year.
    tallies: Tallies = field(default_factory=dict)

    def facts(
        self, participant: str, period: Period, day: date, *more: Mapping[str, Value]
    ) -> Facts:
        record = self.inputs.participants.records.get(participant)
        if record is None:
            message = f"The ledger has open business with {participant}, who is not a participant."
            raise refusal(Code.LEDGER, message, "Put it back in the participants file.")
        # What is no single trade, such as a fee, is dated as the period's last one would be.
        dated = {self.book.rules.trades.date: period.end}
        return Facts(self.book, record, dates_of(period, day), dated, *more)

    def since(self, deadline: str, period: Period) -> date | None:
        """The day of the event from which a deadline is counted, if it has happened."""
        event = self.book.schedule.event_behind(deadline)
        return self.events.day_of(event, period, self.periods) if event else None

    def awaited(self, charge: str, period: Period) -> str:
        """The event that must happen before a document can be dated, if it has not."""
        rule, schedule = self.book.rules.documents[charge], self.book.schedule
        for name in filter(None, (rule.tax_point, rule.notification, rule.invoice)):
            event = schedule.event_behind(name)
            if event and self.events.is_kept and not self.since(name, period):
                return event
        return ""

    def tax_point(self, charge: str, period: Period) -> TracedDeadline | None:
        """None while the document awaits an event that dates it."""
        if self.awaited(charge, period):
            return None
        name = self.book.rules.documents[charge].tax_point
        return self.book.schedule.deadline(name, period, self.since(name, period))

    def facts_for(self, heading: Heading, *more: Mapping[str, Value]) -> Facts | None:
        tax_point = self.tax_point(heading.charge, heading.period)
        if tax_point is None:
            return None
        facts = self.facts(heading.participant, heading.period, tax_point.date, *more)
        rule = self.book.rules.documents[heading.charge]
        text = f"The tax point is {tax_point.date} ({tax_point.name})"
        facts.note(*tax_point.steps, rule.step(text, "tax_point"))
        return facts

    def covers(self, day: date) -> bool:
        """Whether a day that no trade fixes, such as an anniversary, belongs to this run."""
        longest = trade_period_kinds(self.book)[-1]
        periods = [period for period in self.periods if period.kind == longest]
        return bool(periods) and min(periods).start <= day <= max(periods).end


def trade_period_kinds(book: Book) -> list[str]:
    """The kinds of period by which trades are charged, shortest first."""
    rules = book.rules
    documents = [rules.documents[c.goes_on] for c in rules.charges.values() if c.from_ == "trades"]
    lengths = ["day", "working_day", "week", "fortnight", "half_month", "month"]
    kinds = dict.fromkeys(map(rules.period_of, documents)) or rules.periods
    return sorted(kinds, key=lambda kind: lengths.index(rules.periods[kind].every))


def periods_holding(book: Book, days: Iterable[date]) -> frozenset[Period]:
    kinds = trade_period_kinds(book)
    return frozenset(book.schedule.period(kind, day) for day in days for kind in kinds)
