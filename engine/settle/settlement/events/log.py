"""The events of a run, and what became of each. None is dropped in silence."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from enum import StrEnum

from settle.core.errors import Code, Problem
from settle.inputs.events import Event
from settle.rulebook.dates.periods import Period
from settle.settlement.results import EventOutcome


class Status(StrEnum):
    APPLIED = "applied"
    OVERPAID = "overpaid"
    UNMATCHED = "unmatched"
    REPEATED = "repeated"
    LATER = "later"


_REMEDIES = {
    Status.OVERPAID: "Return the surplus, which payments.csv lists as due.",
    Status.UNMATCHED: "Check its participant, period and reference.",
    Status.REPEATED: "If it is a second one, give it its own time or reference.",
}


def _repeats(events: Sequence[Event]) -> set[int]:
    """The ids of the events that only say again what another has said.

    In an events file, that is an equal row. A bank lists no payment twice in one file, but a
    statement repeats its notifications, often in other words and without their time.
    """
    repeats, rows = set(), set[Event]()
    counted: dict[tuple[object, ...], list[tuple[Event, set[str]]]] = defaultdict(list)
    for event in sorted(events, key=lambda each: each.time is None):
        alike = counted[
            event.date, event.kind, event.amount, event.doubt, event.positions or event.reference
        ]
        for other, files in alike if event.positions or not event.record else ():
            if event.time in (None, other.time) and event.at.file not in files:
                files.add(event.at.file)
                repeats.add(id(event))
                break
        else:
            alike.append((event, {event.at.file}))
        if event.record and event in rows:
            repeats.add(id(event))
        rows.add(event)
    return repeats


class EventLog:
    def __init__(self, events: list[Event] | None, as_of: date | None) -> None:
        self.is_kept = events is not None
        self.events: list[Event] = []
        self._all = events or []
        self._outcomes: dict[int, tuple[Status, str, str, str]] = {}
        repeats = _repeats(self._all)
        for event in self._all:
            if id(event) in repeats:
                self.note(event, Status.REPEATED, "it repeats another event, and counts once")
            elif as_of and event.date > as_of:
                self.note(event, Status.LATER, f"it is after {as_of}")
            elif event.doubt:
                self.note(event, Status.UNMATCHED, event.doubt)
            else:
                self.events.append(event)

    def note(
        self, event: Event, status: Status, detail: str, participant: str = "", period: str = ""
    ) -> None:
        """`participant` and `period` are those that the event turned out to concern."""
        self._outcomes[id(event)] = (status, detail, participant, period)

    def day_of(self, kind: str, period: Period, periods: Iterable[Period]) -> date | None:
        """When something that concerns the whole market happened for one of the run's periods.

        Events that name no period go to those that have none, oldest first.
        """
        own = [event for event in self.events if event.kind == kind]
        unnamed = [event for event in own if not event.period]
        for each in sorted({period, *(p for p in periods if p.kind == period.kind)}):
            fitting = [e for e in own if e.period == each.label]
            event = next(iter(fitting or [e for e in unnamed if e.date > each.end]), None)
            unnamed = [other for other in unnamed if other is not event]
            if event and each == period:
                self.note(event, Status.APPLIED, "it dates the documents that await it")
                return event.date
        return None

    def outcomes(self) -> list[tuple[Event, EventOutcome]]:
        unclaimed = (Status.UNMATCHED, "nothing in this run awaits it", "", "")
        return [
            (
                event,
                EventOutcome(
                    date=event.date,
                    time=event.time,
                    event=str(event.kind),
                    participant=event.participant or participant,
                    period=event.period or period,
                    amount=event.amount,
                    reference=event.reference,
                    status=status.value,
                    detail=detail,
                ),
            )
            for event in self._all
            for status, detail, participant, period in [self._outcomes.get(id(event), unclaimed)]
        ]

    def warnings(self) -> list[Problem]:
        return [
            Problem(
                Code.UNSETTLED_EVENT,
                f"{outcome.event} of {outcome.date} is {outcome.status}: {outcome.detail}.",
                _REMEDIES[Status(outcome.status)],
                event.at,
                warning=True,
            )
            for event, outcome in self.outcomes()
            if outcome.status in _REMEDIES
        ]
