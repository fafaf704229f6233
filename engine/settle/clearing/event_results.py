"""What a run says of its events. None is dropped in silence, and no status is kept as a fact."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from settle.billing.context import Context
from settle.billing.documents.document import TracedDocument
from settle.billing.lines.event_fees import periods_charged
from settle.clearing.entitlements.accounts import SubAccount
from settle.clearing.entitlements.fold import Fold
from settle.clearing.observations.intake import Intake
from settle.clearing.observations.movements import Happened
from settle.clearing.observations.records import (
    STATEMENT,
    EventResult,
    Movement,
    Observation,
    applied,
    in_order,
    is_billing,
    repeated,
    unmatched,
)
from settle.clearing.past import Past
from settle.core.errors import Code, Problem
from settle.core.messages import PeriodName, say, say_counted
from settle.inputs.events import Event, Reporter
from settle.results import EventStatus
from settle.rulebook.vocabulary import EventKind

Shown = tuple[Event, EventResult]


def results_of(fold: Fold, happened: Happened) -> dict[str, EventResult]:
    """By the event's id, for all but the statements and the events that billing uses."""
    parts: dict[str, list[tuple[EventResult, Sequence[SubAccount]]]] = defaultdict(list)
    kinds: dict[str, Event] = {}
    for movement, effect in fold.effects:
        result = effect.final()
        for report in movement.reports:
            is_first = report is movement.reports[0] or not result.has_effect
            parts[report.id].append(
                (result if is_first else _again(movement, report), effect.accounts)
            )
            kinds[report.id] = report
    results = dict(happened.results)
    for identity, own in parts.items():
        result = _of_parts(kinds[identity], [result for result, _ in own])
        results[identity] = _placed(result, [each for _, accounts in own for each in accounts])
    for identity, accounts in fold.held.items():
        result = results.get(identity) or applied(say("its balances are kept"))
        results[identity] = _placed(result, accounts)
    return results


def _again(movement: Movement, report: Event) -> EventResult:
    first = movement.reports[0]
    detail = say("it confirms {id}, and counts once", id=first.id)
    is_receipt = first.reporter is Reporter.USER and report.kind == EventKind.PAYMENT_RECEIVED
    if is_receipt and report.booked and first.date not in (report.date, report.booked.day):
        detail = say("{detail}, though that is of {day}", detail=detail, day=first.date)
        return repeated(detail, say("If it is a second payment, record that one too."))
    return repeated(detail)


def _of_parts(report: Event, results: Sequence[EventResult]) -> EventResult:
    if not report.is_part:
        return results[0]
    counted = [each for each in results if each.has_effect]
    for result in results:
        if result.remedy:
            return (
                result
                if result.has_effect or not counted
                else applied(result.detail, result.remedy)
            )
    if not counted or (
        report.reporter is Reporter.STATUS_REPORT and report.kind != EventKind.NOT_SENT
    ):
        return results[0]
    count = len(counted)
    if report.kind == EventKind.NOT_SENT:
        return applied(
            say_counted("it undoes {count} order", "it undoes {count} orders", count=count)
        )
    return applied(
        say_counted(
            "it stands for {count} order of its file",
            "it stands for {count} orders of its file",
            count=count,
        )
    )


def _placed(result: EventResult, accounts: Sequence[SubAccount]) -> EventResult:
    owners = {account.participant for account in accounts}
    periods = {account.terms.position.period.label for account in accounts}
    is_understood = result.status is not EventStatus.UNMATCHED
    return replace(
        result,
        participant=owners.pop() if len(owners) == 1 else "",
        period=periods.pop() if len(periods) == 1 and is_understood else "",
        positions=tuple(dict.fromkeys(account.reference for account in accounts)),
    )


def with_billing(
    context: Context,
    past: Past,
    observations: Sequence[Observation],
    results: Mapping[str, EventResult],
    documents: Sequence[TracedDocument],
) -> dict[str, EventResult]:
    """Add what became of the events that date a document or bring a charge."""
    counted, found = {event.id for event in context.events.events}, dict(results)
    for event in (each.event for each in observations):
        result, was = results.get(event.id), past.result_of(event.id)
        if event.kind == STATEMENT:
            found[event.id] = result or applied(say("its balances are kept"))
        elif event.kind == EventKind.CANCELLED and result and _has_dated(past, event):
            remedy = say("An issued document that it has dated stands, and so does its payment.")
            found[event.id] = replace(result, remedy=remedy)
        elif result is None and event.id not in counted:
            later = say("it is after {day}", day=context.inputs.as_of)
            found[event.id] = EventResult(EventStatus.LATER, later)
        elif result is None:
            # The documents that it has dated or charged are issued, and this run may not have them.
            found[event.id] = was if was and was.has_effect else _billed(context, event, documents)
        elif event.id in counted and (charged := _charged(context, past, event)):
            if result.status is EventStatus.UNMATCHED:
                found[event.id] = charged
            elif charged.remedy:
                detail = say("{detail}, but {more}", detail=result.detail, more=charged.detail)
                found[event.id] = replace(result, detail=detail, remedy=charged.remedy)
    return found


def _has_dated(past: Past, cancellation: Event) -> bool:
    target = past.observations.named(cancellation.reference.strip())
    was = target and past.result_of(target.event.id)
    return bool(target and is_billing(target.event) and was and was.period)


def _charged(context: Context, past: Past, event: Event) -> EventResult | None:
    for period in periods_charged(context, event):
        name = PeriodName(period.label)
        if past.issues or context.covers(period.end):
            return applied(say("it is charged in {period}", period=name))
        detail = say("it is charged in {period}, which this run does not cover", period=name)
        return unmatched(detail, say("Give that period's trades too, or keep a ledger."))
    return None


def _billed(context: Context, event: Event, documents: Sequence[TracedDocument]) -> EventResult:
    if charged := _charged(context, Past(), event):
        return charged
    for period in {each.heading.period for each in documents if each.since == event.date}:
        found = context.events.event_for(event.kind, period, context.periods)
        if found and found.id == event.id:
            detail = say("it dates the documents that await it")
            return EventResult(EventStatus.APPLIED, detail, period=period.label)
    return unmatched(say("nothing in this run awaits it"))


def is_open(observation: Observation, result: EventResult) -> bool:
    """Whether a later run may find otherwise with no further event."""
    event = observation.event
    if event.kind == STATEMENT:
        return bool(result.positions)
    names_something = (
        event.participant or event.positions or event.file or event.reporter is Reporter.USER
    )
    may_match = names_something and not (event.doubt or observation.may_correct)
    return result.status is EventStatus.LATER or bool(
        result.status is EventStatus.UNMATCHED and may_match
    )


def events_shown(
    past: Past,
    intake: Intake,
    observations: Sequence[Observation],
    results: Mapping[str, EventResult],
) -> list[Shown]:
    """The events given to this run, and the earlier ones of which it says something else."""
    again, events = past.repeated().events, dict(intake.given)
    for event in (each.event for each in observations):
        if event.id in again or _gist(past.result_of(event.id)) != _gist(results[event.id]):
            events.setdefault(event.id, event)
    shown = [(e, results[e.id]) for e in events.values() if e.kind != STATEMENT]
    detail = say("it repeats another event, and counts once")
    for event in intake.twice:
        is_row = event.reporter is Reporter.USER
        remedy = say("If it is a second one, give it its own time or reference.") if is_row else ""
        shown.append((event, repeated(detail, remedy)))
    return sorted(shown, key=lambda each: (in_order(each[0]), each[1].status == "repeated"))


def _gist(result: EventResult | None) -> object:
    return result and (result.status, bool(result.remedy), set(result.positions))


def warnings_of(shown: Sequence[Shown]) -> Iterator[Problem]:
    for event, result in shown:
        if result.remedy:
            message = say(
                "{kind} of {day} is {status}: {detail}.",
                kind=event.kind,
                day=event.date,
                status=_STATUSES[result.status],
                detail=result.detail,
            )
            at = event.at if event.at.file else None
            yield Problem(Code.UNSETTLED_EVENT, message, result.remedy, at, warning=True)


_STATUSES = {
    EventStatus.APPLIED: say("applied"),
    EventStatus.OVERPAID: say("overpaid"),
    EventStatus.UNMATCHED: say("unmatched"),
    EventStatus.REPEATED: say("repeated"),
    EventStatus.LATER: say("later"),
    EventStatus.WITHDRAWN: say("withdrawn"),
}
