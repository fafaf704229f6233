"""From observations to movements: what is taken back is left out, and each thing counts once."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from settle.clearing.commitments import Order
from settle.clearing.observations.lumps import OrderIndex, names_orders, parts_of
from settle.clearing.observations.pairing import paired, repeated_bookings
from settle.clearing.observations.payees import payee_result
from settle.clearing.observations.records import (
    PAYEE_VERIFIED,
    STATEMENT,
    EventResult,
    Movement,
    Observation,
    applied,
    in_order,
    is_billing,
    repeated,
    unmatched,
    withdrawn,
)
from settle.clearing.observations.returns import Undoing, undoings_among, with_its_debt
from settle.clearing.terms import Terms
from settle.core.messages import say
from settle.inputs.events import Booked, Event, Reporter
from settle.results import EventStatus
from settle.rulebook.vocabulary import EventKind

# The doubt of a status report that refuses a file because the bank has it already.
SECOND_UPLOAD = say("it rejects a second upload, and the first one stands")
OVERRULED = say("another report says that the file has been executed")


@dataclass(slots=True)
class Happened:
    """What a set of observations comes to by a day.

    `results` are those of the events that are no movement, and `later` the events after that day.
    `not_understood` are the lumps among them. `ties` pair events that must be read together.
    """

    orders: Mapping[str, Order]
    movements: list[Movement] = field(default_factory=list)
    undoings: list[Undoing] = field(default_factory=list)
    bookings: dict[str, Booked] = field(default_factory=dict)
    results: dict[str, EventResult] = field(default_factory=dict)
    later: list[Event] = field(default_factory=list)
    not_understood: list[Event] = field(default_factory=list)
    ties: list[tuple[str, str]] = field(default_factory=list)


def cancellations(events: Iterable[Event], today: date | None) -> dict[str, Event]:
    """By the id that each cancels. A cancellation can itself be cancelled."""
    found: dict[str, Event] = {}
    for event in sorted(events, key=in_order, reverse=True):
        is_due = today is not None and event.date <= today
        if event.kind == EventKind.CANCELLED and is_due and event.id not in found:
            found[event.reference.strip()] = event
    return found


def what_happened(
    observations: Sequence[Observation],
    positions: Mapping[str, Terms],
    index: OrderIndex,
    today: date | None,
) -> Happened:
    happened = Happened(index.by_reference)
    events = _standing(observations, today, happened)
    for event in (each for each in events if each.kind == PAYEE_VERIFIED):
        happened.results[event.id] = payee_result(event, index)
    events = [each for each in events if each.kind != PAYEE_VERIFIED]
    of_participant = defaultdict(list)
    for terms in positions.values():
        for member in terms.position.members:
            of_participant[member].append(terms)
    reports = []
    for event in events:
        parts = parts_of(event, index, events) if names_orders(event) else [event]
        if isinstance(parts, EventResult):
            happened.results[event.id] = parts
            happened.not_understood.append(event)
        else:
            reports += [with_its_debt(p, of_participant[p.participant], index) for p in parts]
    members = {reference: terms.position.members for reference, terms in positions.items()}
    for movement in paired(reports, members):
        first, *others = movement.reports
        happened.ties += [(first.id, other.id) for other in others]
        if today and movement.event.date <= today:
            happened.movements.append(movement)
        else:
            happened.later.append(movement.event)
            result = EventResult(EventStatus.LATER, say("it is after {day}", day=today))
            happened.results |= {report.id: result for report in movement.reports}
        # A payment that is booked both in a lump and on its own is on the account once.
        for again in [each.booked for each in movement.reports if each.booked][1:]:
            happened.bookings.pop(again.id, None)
    happened.undoings = undoings_among(happened.movements, positions, index)
    return happened


def _standing(
    observations: Sequence[Observation], today: date | None, happened: Happened
) -> list[Event]:
    """The events that are left once every correction, cancellation and repeat is taken out."""
    results, known = happened.results, {each.event.id: each.event for each in observations}
    told = [each.event for each in observations if not each.superseded]
    repeats = repeated_bookings(told)
    cancelled = cancellations(told, today)
    cancelled |= {repeats[name]: by for name, by in cancelled.items() if name in repeats}
    standing = []
    for observation in sorted(observations, key=lambda each: in_order(each.event)):
        event = observation.event
        if event.booked:
            happened.ties.append((event.id, event.booked.id))
            if event.booked.is_on_account and not (event.id in repeats or observation.superseded):
                happened.bookings[event.booked.id] = event.booked
        if event.id in repeats:
            happened.ties.append((event.id, repeats[event.id]))
        if event.kind == EventKind.CANCELLED:
            happened.ties.append((event.id, event.reference.strip()))
        if result := _set_aside(observation, cancelled.get(event.id), event.id in repeats):
            results[event.id] = result
        elif event.kind == EventKind.CANCELLED:
            results[event.id] = _cancelling(event, known.get(event.reference.strip()), today)
        elif event.kind != STATEMENT and not is_billing(event):
            standing.append(event)
    return standing


def _set_aside(observation: Observation, by: Event | None, is_repeat: bool) -> EventResult | None:
    event = observation.event
    if observation.superseded:
        return withdrawn(observation.superseded, say("If it happened, put its row back."))
    if by:
        return withdrawn(say("it is cancelled on {day}", day=by.date))
    if is_repeat:
        return repeated(say("it repeats another event, and counts once"))
    if observation.may_correct:
        remedy = say(
            "Give it again with a reference of its own. If it is a correction, add a row "
            "'cancelled' too, with the reference {id}.",
            id=observation.may_correct,
        )
        return unmatched(say("it may be a correction of {id}", id=observation.may_correct), remedy)
    if event.reporter is Reporter.STATUS_REPORT and event.doubt == SECOND_UPLOAD:
        return repeated(event.doubt)
    if event.reporter is Reporter.STATUS_REPORT and event.doubt:
        return unmatched(event.doubt, say("Ask the bank whether it has executed the file."))
    return None


def _cancelling(event: Event, target: Event | None, today: date | None) -> EventResult:
    if not today or event.date > today:
        return EventResult(EventStatus.LATER, say("it is after {day}", day=today))
    if target is None:
        remedy = say("Give an id from events.csv as its reference.")
        return unmatched(say("no event has that id"), remedy)
    return applied(say("it cancels the {kind} of {day}", kind=target.kind, day=target.date))
