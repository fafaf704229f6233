"""Lines that an event brings, such as a penalty."""

from collections.abc import Iterator

from settle.billing.context import Context
from settle.billing.lines.charged import Charged, Fee
from settle.billing.lines.fixed_fees import fixed_fee
from settle.billing.lines.selection import Selection
from settle.billing.records import Heading
from settle.core.errors import Code, refusal
from settle.core.messages import RuleName, say
from settle.expressions.evaluate import holds
from settle.inputs.events import Event
from settle.rulebook.dates.periods import Period
from settle.rulebook.model.billing import Charge
from settle.rulebook.rulebook import Rulebook


def event_fees_of(charged: Charged, selection: Selection, charge: Charge) -> Iterator[Fee]:
    context = charged.context
    for event in context.events.events:
        period = period_charged(context, selection.rulebook, charge, event)
        if not (period and context.covers(period.end)):
            continue
        if charge.amount and "amount" in charge.amount.names and event.amount is None:
            message = say("The {event} has no amount.", event=event.kind)
            raise refusal(Code.BAD_VALUE, message, say("Fill it in."), event.at)
        heading = Heading(period, charge.goes_on, event.participant)
        if facts := selection.facts_for(heading, event.record):
            text = say(
                "{name} charges the {event} of {day}",
                name=RuleName(charge.path),
                event=event.kind,
                day=event.date,
            )
            facts.note(charge.step(text))
            yield fixed_fee(selection, charge, heading, facts, event.date)


def periods_charged(context: Context, event: Event) -> list[Period]:
    """The periods in which an event brings a charge, whether or not the run covers them."""
    return [
        period
        for era in context.rulebook.eras
        for charge in era.rules.charges.values()
        if charge.from_ == "events" and (period := period_charged(context, era, charge, event))
    ]


def period_charged(context: Context, era: Rulebook, charge: Charge, event: Event) -> Period | None:
    """The period that an event names or falls in, or else the first not yet invoiced."""
    if not event.participant:
        return None
    rulebook, document = context.rulebook, era.rules.documents[charge.goes_on]
    kind = era.rules.period_of(document)
    named = [period for period in rulebook.labelled(event.period) if period.kind == kind]
    if not named and kind not in rulebook.on(event.date).rules.periods:
        return None
    period = named[0] if named else rulebook.period(kind, event.date)
    while rule := rulebook.at(period).rules.documents.get(charge.goes_on):
        schedule, closing = rulebook.at(period).schedule, rule.invoice or rule.notification
        if period.kind not in schedule.kinds_with(closing):
            return None
        if schedule.event_behind(closing) or schedule.deadline(closing, period).date >= event.date:
            break
        period = rulebook.following(period)
    if rulebook.at(period) is not era:
        return None
    facts = context.facts(event.participant, period, event.date, event.record)
    return period if holds(charge.where, facts) else None
