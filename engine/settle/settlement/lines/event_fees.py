"""Lines that an event brings, such as a penalty."""

from collections.abc import Iterator
from datetime import date

from settle.core.errors import Code, refusal
from settle.expressions.evaluate import holds
from settle.inputs.events import Event
from settle.rulebook.dates.periods import Period
from settle.rulebook.model.billing import Charge
from settle.settlement.context import Context
from settle.settlement.events.log import Status
from settle.settlement.lines.fees import Fee, fixed_fee
from settle.settlement.lines.records import Heading
from settle.settlement.lines.selection import Selection


def event_fees_of(context: Context, selection: Selection, charge: Charge) -> Iterator[Fee]:
    for event in context.events.events:
        if not event.participant:
            continue
        period = _period_for(context, charge, event)
        if not holds(
            charge.where, context.facts(event.participant, period, event.date, event.record)
        ):
            continue
        if not context.covers(period.end):
            detail = f"it is charged in {period}, which this run does not cover"
            context.events.note(event, Status.UNMATCHED, detail)
            continue
        if charge.amount and "amount" in charge.amount.names and event.amount is None:
            raise refusal(
                Code.BAD_VALUE, f"The {event.kind} has no amount.", "Fill it in.", event.at
            )
        heading = Heading(period, charge.goes_on, event.participant)
        if facts := selection.facts_for(heading, event.record):
            context.events.note(event, Status.APPLIED, f"it is charged in {period}")
            facts.note(charge.step(f"{charge.name} charges the {event.kind} of {event.date}"))
            yield fixed_fee(context, charge, heading, facts, event.date)


def _period_for(context: Context, charge: Charge, event: Event) -> Period:
    """The period that an event names or falls in, or else the first not yet invoiced."""
    rules, schedule = context.book.rules, context.book.schedule
    document = rules.documents[charge.goes_on]
    kind = rules.period_of(document)
    try:
        named = date.fromisoformat((event.period + "-01")[:10])
    except ValueError:
        named = event.date
    period = schedule.period(kind, named)
    if event.period and event.period != period.label:
        period = schedule.period(kind, event.date)
    closing = document.invoice or document.notification
    while (
        not schedule.event_behind(closing) and schedule.deadline(closing, period).date < event.date
    ):
        period = schedule.following(period)
    return period
