"""The events of a run, and what became of each. None is dropped in silence."""

from dataclasses import replace
from datetime import date
from enum import StrEnum

from settle.dates.periods import Period
from settle.errors import Code, Problem
from settle.inputs.events import Event
from settle.results import EventOutcome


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


def names_period(event: Event, period: Period) -> bool:
    # A spreadsheet turns the label of a month into the month's first day.
    return event.period in (period.label, period.start.isoformat())


class Journal:
    def __init__(self, events: list[Event] | None, as_of: date | None) -> None:
        self.is_kept = events is not None
        self.events: list[Event] = []
        self._all = events or []
        self._outcomes: dict[int, tuple[Status, str, str, str]] = {}
        timed = {replace(event, time=None) for event in self._all if event.time}
        seen: set[Event] = set()
        for event in self._all:
            # A statement often repeats, without its time, what a notification has said.
            if event in seen or (event.reference and event in timed):
                self.note(event, Status.REPEATED, "it repeats another event, and counts once")
            elif as_of and event.date > as_of:
                self.note(event, Status.LATER, f"it is after {as_of}")
            elif event.doubt:
                self.note(event, Status.UNMATCHED, event.doubt)
            else:
                self.events.append(event)
            seen.add(event)

    def note(
        self, event: Event, status: Status, detail: str, participant: str = "", period: str = ""
    ) -> None:
        """`participant` and `period` are those that the event turned out to concern."""
        self._outcomes[id(event)] = (status, detail, participant, period)

    def day_of(self, kind: str, period: Period) -> date | None:
        """When something that concerns the whole market happened for a period."""
        for event in self.events:
            if event.kind == kind and (
                names_period(event, period) or (not event.period and event.date > period.end)
            ):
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
