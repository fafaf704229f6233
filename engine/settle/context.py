"""What every stage of a run works from."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date

from settle.dates.periods import Period
from settle.dates.schedule import Deadline
from settle.errors import Code, refusal
from settle.expressions.values import Value
from settle.inputs.bundle import Inputs
from settle.inputs.journal import Journal
from settle.lines.records import Heading
from settle.rulebook.book import Book
from settle.rulebook.facts import Facts, dates_of
from settle.workspace import Workspace


@dataclass(frozen=True, slots=True)
class Context:
    """`trades` is the view to settle, and `periods` are those that the run answers for."""

    book: Book
    space: Workspace
    inputs: Inputs
    journal: Journal
    trades: str
    periods: frozenset[Period]
    # Documents that cannot be dated yet, and the event that each awaits.
    awaiting: dict[tuple[str, Period], str] = field(default_factory=dict)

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
        return self.journal.day_of(event, period, self.periods) if event else None

    def tax_point(self, charge: str, period: Period) -> Deadline | None:
        """None while the document awaits an event that dates it."""
        rule, schedule = self.book.rules.documents[charge], self.book.schedule
        for name in filter(None, (rule.tax_point, rule.notification, rule.invoice)):
            if (
                self.journal.is_kept
                and schedule.event_behind(name)
                and not self.since(name, period)
            ):
                self.awaiting[charge, period] = schedule.event_behind(name)
                return None
        return schedule.deadline(rule.tax_point, period, self.since(rule.tax_point, period))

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
