"""What a run's events mean for billing, and how much of a ledger they bear on."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date

from settle.billing.event_log import DOCUMENT_REJECTED, EventLog
from settle.clearing.observations.intake import Intake, take_in
from settle.clearing.observations.movements import cancellations
from settle.clearing.observations.records import PAYEE_VERIFIED, STATEMENT, in_order
from settle.clearing.observations.statements import Stretch, stretches_to_check
from settle.clearing.past import Past
from settle.inputs.bundle import Inputs
from settle.inputs.events import Event, Reporter
from settle.rulebook.vocabulary import EventKind

# The roles by which a ledger finds the observations that any run may need.
BILLING = "billing"
CANCELLING = "cancelling"
ABOUT_FILES = (EventKind.NOT_SENT, EventKind.CANCELLED, PAYEE_VERIFIED, DOCUMENT_REJECTED)


def today_of(inputs: Inputs, past: Past) -> date | None:
    return max(filter(None, [inputs.as_of, past.reached.day]), default=None)


def intake_of(inputs: Inputs, past: Past) -> Intake:
    return take_in(inputs.events or (), past.observations, past.reached.day, inputs.as_of)


def event_log(inputs: Inputs, past: Past) -> EventLog:
    intake, today = intake_of(inputs, past), today_of(inputs, past)
    kept = [*past.observations.in_role(BILLING), *past.observations.in_role(CANCELLING)]
    observations = {each.event.id: each for each in kept} | intake.changes
    told = [
        each.event
        for each in observations.values()
        if each.event.reporter is Reporter.USER and not each.superseded
    ]
    cancelled = cancellations(told, today)
    events = [
        _as_first_understood(event, past)
        for event in told
        if event.id not in cancelled and today and event.date <= today
    ]
    # To say that a file was not sent is not to start recording what others pay.
    given = inputs.events
    is_about_files = bool(given) and all(each.kind in ABOUT_FILES for each in given or ())
    is_kept = past.is_watched or (given is not None and not (past.issues and is_about_files))
    changed = [each for each in changed_events(intake, past) if each.reporter is Reporter.USER]
    changed += [each for each in past.open_events() if each.reporter is Reporter.USER]
    return EventLog(is_kept, tuple(sorted(events, key=in_order)), tuple(changed))


def _as_first_understood(event: Event, past: Past) -> Event:
    """An event that has dated a period's documents stays that period's."""
    was = past.result_of(event.id) if not (event.period or event.participant) else None
    return replace(event, period=was.period) if was and was.period else event


def changed_events(intake: Intake, past: Past) -> list[Event]:
    """Those that are new or taken back, and those that a cancellation among them names."""
    events = [each.event for each in intake.changes.values()]
    waiting = [each for each in past.open_events() if each.kind == EventKind.CANCELLED]
    for event in [*events, *waiting]:
        while event.kind == EventKind.CANCELLED:
            target = past.observations.named(event.reference.strip())
            if target is None:
                break
            events.append(event := target.event)
    return [*events, *intake.resembles.values()]


@dataclass(frozen=True, slots=True)
class BankStatements:
    """Every statement that is known, if any of them is in question, and those that are."""

    known: Sequence[Event] = ()
    stretches: Sequence[Stretch] = ()


def statements_in_question(
    changed: Iterable[Event], past: Past, today: date | None
) -> BankStatements:
    changed = [*changed, *(each for each in past.open_events() if each.kind == STATEMENT)]
    named = {each.id: each for each in changed if each.kind == STATEMENT}
    days = {each.booked.day for each in changed if each.booked}
    if not (named or days):
        return BankStatements()
    kept = {each.event.id: each.event for each in past.observations.in_role(STATEMENT)}
    known = list((kept | named).values())
    # Bookings do not say which account they are on.
    if len({each.reference for each in known}) > 1 or today is None:
        return BankStatements(known)
    return BankStatements(known, stretches_to_check(known, days, named))
