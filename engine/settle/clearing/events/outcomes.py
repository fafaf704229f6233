"""What a run says of its events. None is dropped in silence."""

from collections.abc import Sequence

from settle.billing.context import Context
from settle.billing.documents.document import TracedDocument
from settle.billing.lines.event_fees import periods_charged
from settle.clearing.events.casebook import Casebook
from settle.clearing.events.records import (
    STATEMENT,
    Case,
    Verdict,
    applied,
    in_order,
    is_billing,
    unmatched,
)
from settle.clearing.past import Past
from settle.core.errors import Code, Problem
from settle.inputs.events import Event
from settle.results import EventStatus


def judge_billing(
    context: Context, past: Past, casebook: Casebook, documents: Sequence[TracedDocument]
) -> None:
    """Give a verdict on the events that date a document or bring a charge."""
    counted = {event.id for event in context.events.events}
    waiting = [case.event for case in past.open_cases()]
    for event in (*waiting, *context.events.intake.new):
        decided = casebook.decided.get(event.id)
        if is_billing(event) and not decided:
            later = Verdict(EventStatus.LATER, f"it is after {context.inputs.as_of}")
            casebook.decide(
                event, _billed(context, event, documents) if event.id in counted else later
            )
        elif (
            decided
            and decided.verdict.status is EventStatus.UNMATCHED
            and periods_charged(context, event)
        ):
            casebook.decide(event, _billed(context, event, documents))


def _billed(context: Context, event: Event, documents: Sequence[TracedDocument]) -> Verdict:
    for period in periods_charged(context, event):
        if context.covers(period.end):
            return applied(f"it is charged in {period}")
        return unmatched(f"it is charged in {period}, which this run does not cover")
    for period in {each.heading.period for each in documents if each.since == event.date}:
        found = context.events.event_for(event.kind, period, context.periods)
        if found and found.id == event.id:
            return Verdict(
                EventStatus.APPLIED, "it dates the documents that await it", period=period.label
            )
    return unmatched("nothing in this run awaits it")


def cases_shown(context: Context, past: Past, casebook: Casebook) -> list[Case]:
    """The events given to this run, and the earlier ones whose verdict it changes."""
    intake = context.events.intake
    given = {event.id: event for event in intake.new}
    changed = {case.event.id: case for case in past.repeated()[1]}
    for identity, case in casebook.decided.items():
        was = past.case(identity)
        if identity in given or not was or was.verdict != case.verdict:
            changed[identity] = case
    shown = []
    for case in intake.known:
        # An earlier verdict may have changed, but a repeat in this run keeps its own.
        is_repeat = case.verdict.status is EventStatus.REPEATED and not case.verdict.is_paired
        now = None if is_repeat and case.event.id in given else changed.pop(case.event.id, None)
        shown.append(Case(case.event, now.verdict) if now and not is_repeat else case)
    shown += changed.values()
    events = [case for case in shown if case.event.kind != STATEMENT]
    return sorted(
        events, key=lambda case: (in_order(case.event), case.verdict.status == "repeated")
    )


def warnings_of(cases: Sequence[Case]) -> list[Problem]:
    return [
        Problem(
            Code.UNSETTLED_EVENT,
            f"{case.event.kind} of {case.event.date} is {case.verdict.status}: "
            f"{case.verdict.detail}.",
            case.verdict.remedy,
            case.event.at if case.event.at.file else None,
            warning=True,
        )
        for case in cases
        if case.verdict.remedy
    ]
