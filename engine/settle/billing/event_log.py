"""The events that date a document or bring a charge, as a run's documents need them."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from settle.inputs.events import Event
from settle.rulebook.dates.periods import Period

# A rulebook that lists this event has the document issued again whose number it gives.
DOCUMENT_REJECTED = "document_rejected"


@dataclass(frozen=True, slots=True)
class EventLog:
    """The users' events that stand. Where none are kept, everything happens on time.

    `changed` are those whose charges a ledger has to look at again.
    """

    is_kept: bool
    events: tuple[Event, ...]
    changed: tuple[Event, ...] = ()

    def day_of(self, kind: str, period: Period, periods: Iterable[Period]) -> date | None:
        event = self.event_for(kind, period, periods)
        return event.date if event else None

    def event_for(self, kind: str, period: Period, periods: Iterable[Period]) -> Event | None:
        """What happened to the whole market for one of the run's periods.

        Events that name no period go to those that have none, oldest first.
        """
        own = [event for event in self.events if event.kind == kind]
        unnamed = [event for event in own if not event.period]
        for each in sorted({period, *(p for p in periods if p.kind == period.kind)}):
            fitting = [e for e in own if e.period == each.label]
            event = next(iter(fitting or [e for e in unnamed if e.date > each.end]), None)
            unnamed = [other for other in unnamed if other is not event]
            if event and each == period:
                return event
        return None
