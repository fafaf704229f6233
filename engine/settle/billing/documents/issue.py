"""Which documents a run's statements call for."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from settle.billing.context import Context
from settle.billing.documents.dating import Dater
from settle.billing.documents.document import DEFERRED, Series, TracedDocument
from settle.billing.documents.register import Dating, Register
from settle.billing.records import Heading, Part, Statement, summed
from settle.core.errors import Code, SettleError, refusal
from settle.core.messages import PeriodName, say
from settle.core.steps import Step
from settle.rulebook.dates.schedule import TracedDeadline
from settle.rulebook.rulebook import Rulebook

_SERIES: tuple[Series, ...] = ("notification", "invoice")


def issue_statements(context: Context, register: Register, statements: Sequence[Statement]) -> None:
    dater = Dater(context, register.earlier)
    for statement in [*statements, *_withdrawn(context, register, statements)]:
        period, name, _ = statement.heading
        if late := context.late_tax_point(statement.heading):
            statement = replace(statement, tax_point=late.day)
        rule = context.rulebook.at(period, name).rules.documents[name]
        for series in _SERIES:
            is_issued = register.original(statement.heading, series, section=statement.section)
            if getattr(rule, series) and not (is_issued and is_resumed(context, statement.heading)):
                register.issue(statement, series, dater.dating(statement.heading, series))
    _issue_deferred(context, register)


def is_resumed(context: Context, heading: Heading) -> bool:
    """Whether its trades are here only because something else of their period is unfinished."""
    charges = context.rulebook.at(heading.period).rules.charges.values()
    is_finished = heading.period in context.resumed and heading not in context.reached.drafted
    return is_finished and any(
        each.goes_on == heading.document and each.from_ == "trades" for each in charges
    )


def is_recomputed(context: Context, heading: Heading) -> bool:
    """Whether this run has all that is needed to say what a heading comes to."""
    rules = context.rulebook.at(heading.period).rules
    sources = {c.from_ for c in rules.charges.values() if c.goes_on == heading.document}
    if not context.events.is_kept:
        sources.discard("events")
    if not sources:
        return False
    period = heading.period
    is_covered = period in context.periods if "trades" in sources else context.covers(period.end)
    is_current = period.kind == rules.period_of(rules.documents[heading.document])
    return is_covered and is_current and context.tax_point(heading.document, period) is not None


def _withdrawn(
    context: Context, register: Register, statements: Sequence[Statement]
) -> list[Statement]:
    """Empty statements for what was issued before and has no lines now."""
    current = {(statement.heading, statement.section) for statement in statements}
    gone = {(v.heading, v.section): v for v in register.earlier if not v.tag}
    step = Step(say("No line is left under this heading"))
    return [
        Statement(heading, gone[heading, section].tax_point, (), (step,), section=section)
        for heading, section in sorted(gone.keys() - current)
        if is_recomputed(context, heading) and not _needs_events(context, gone[heading, section])
        if not _needs_details(context, heading)
    ]


def _needs_details(context: Context, heading: Heading) -> bool:
    """Whether it may have charged a participant for being one, and that one is not in the file."""
    charges = context.rulebook.at(heading.period).rules.charges.values()
    is_for_members = any(
        c.goes_on == heading.document and c.from_ == "participants" for c in charges
    )
    return is_for_members and heading.participant not in context.inputs.participants.records


def _needs_events(context: Context, document: TracedDocument) -> bool:
    """Whether it charged an event, and this run has no events to say if that still holds."""
    charges = context.rulebook.at(document.heading.period).rules.charges.values()
    paths = {charge.path for charge in charges if charge.from_ == "events"}
    return not context.events.is_kept and any(step.rule in paths for step in document.steps)


def _issue_deferred(context: Context, register: Register) -> None:
    gathered: dict[tuple[Heading, str], list[TracedDocument]] = defaultdict(list)
    for document in sorted(
        [*register.earlier, *register.new], key=lambda v: (v.heading, v.date, v.part)
    ):
        if document.gathered_in:
            heading = document.heading._replace(period=document.gathered_in)
            gathered[heading, document.section].append(document)
    for (heading, section), notifications in sorted(gathered.items()):
        first = notifications[0].heading.period
        era = context.rulebook.at(first, heading.document)
        rule = era.rules.documents.get(heading.document)
        if not (rule and rule.gathered):
            if rule and not register.original(heading, "invoice", DEFERRED, section):
                raise _not_gathered(era, heading)
            continue
        deadline = era.schedule.deadline(rule.gathered.invoice, first)
        if deadline.date not in heading.period:
            # That period came late, and is invoiced with the one that settles it.
            deadline = era.schedule.deadline(rule.gathered.invoice, notifications[0].settles_in)
        # A correction that came after the invoice's day is a memo, however late that is issued.
        in_time = [v for v in notifications if not v.corrects or v.date <= deadline.date]
        is_first = not register.original(heading, "invoice", DEFERRED, section)
        if is_first and 0 < len(in_time) < len(notifications):
            _gather(register, era, heading, deadline, in_time)
        _gather(register, era, heading, deadline, notifications)


def _gather(
    register: Register,
    era: Rulebook,
    heading: Heading,
    deadline: TracedDeadline,
    notifications: Sequence[TracedDocument],
) -> None:
    rule = era.rules.documents[heading.document].gathered
    assert rule is not None
    pairs = [(document, subtotal) for document in notifications for subtotal in document.subtotals]
    lines = tuple(register.summary_line(s, v.heading.period.start, v.id) for v, s in pairs)
    steps = tuple(
        rule.step(
            say("It gathers {id}: {taxable} + {vat} VAT", id=v.id, taxable=v.taxable, vat=v.vat)
        )
        for v in notifications
    )
    part = Part(summed(subtotal for _, subtotal in pairs), lines=lines)
    section = notifications[0].section
    statement = Statement(heading, deadline.date, (part,), steps, DEFERRED, section)
    day = max(deadline.date, *(document.date for document in notifications))
    dating = Dating(day=day, settles_in=heading.period, steps=deadline.steps, era=era)
    register.issue(statement, "invoice", dating)


def _not_gathered(era: Rulebook, heading: Heading) -> SettleError:
    message = say(
        "The ledger has yet to invoice the notifications of {period}, which {rulebook} does not "
        "gather. It is not the rulebook that issued them.",
        period=PeriodName(heading.period.label),
        rulebook=era.rules.id,
    )
    remedy = say("Leave --rulebook out, or give the revision an 'in_force_from' day.")
    return refusal(Code.LEDGER, message, remedy)
