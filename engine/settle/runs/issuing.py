"""Numbering what a run issues, and saying when its files can go and what they have missed."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import count

from settle.billing.context import Context
from settle.billing.documents.document import TracedDocument
from settle.billing.documents.numbering import Issue, NumberRegister, numbered
from settle.billing.layouts.typesetting import Typesetter
from settle.billing.lines.build import Lines
from settle.core.errors import Code, Problem
from settle.core.messages import Listed, say, say_counted
from settle.expressions.values import written

# For so long after it is issued, a document may well be on its way or be rejected.
_RECENT = timedelta(14)
_NAMED = 10


def with_numbers(
    context: Context,
    lines: Lines,
    register: NumberRegister,
    documents: Sequence[TracedDocument],
    today: date | None,
) -> list[TracedDocument]:
    """Those that are issued take their numbers, which go into the register."""
    drafts, result = count(1), []
    for document in documents:
        if document.issued:
            document = numbered(context.rulebook, register, document)
        elif document.takes_number:
            document = replace(document, number=f"DRAFT-{next(drafts):06}")
        result.append(document)
    issued = [each for each in result if each.serial]
    typesetter = Typesetter(context, lines, issued, ())
    for each in issued:
        issue = Issue(
            document=each.id,
            number=each.number,
            stem=each.stem,
            sequence=each.sequence,
            year=each.registered_on.year,
            serial=each.serial,
            day=today or each.date,
            details=typesetter.details_sent(each, each.tax_point),
            lines=typesetter.summed_lines(each),
        )
        register.add(issue)
    return result


def too_early_to_send(
    context: Context, lines: Lines, documents: Sequence[TracedDocument], today: date | None
) -> Iterator[Problem]:
    """A run reads no clock, so with no as-of date any day may be still to come."""
    ahead = [each for each in documents if each.serial and each.registered_on > (today or date.min)]
    typesetter = Typesetter(context, lines, ahead, ())
    days: dict[str, list[date]] = {}
    for document in ahead:
        for template in typesetter.sent(document):
            days.setdefault(template.sent_to, []).append(document.registered_on)
    for recipient, own in days.items():
        message = say_counted(
            "{count} file must not go to {recipient} before its own date, {last}.",
            "{count} files must not go to {recipient} before their own dates, the last on {last}.",
            count=len(own),
            recipient=recipient,
            last=max(own),
        )
        remedy = say("Keep each until its date: one that is sent early is rejected.")
        yield Problem(Code.NOTICE, message, remedy, warning=True)


def details_missed(
    context: Context,
    register: NumberRegister,
    shown: Sequence[TracedDocument],
    today: date | None,
) -> Iterator[Problem]:
    """Details that have been mended since a document was issued with them."""
    again = {each.document for each in register.new}
    since = today - _RECENT if today else date.max
    missed: dict[tuple[str, tuple[str, ...]], list[str]] = {}
    for issue in register.latest_issues([each.id for each in shown if each.number], since):
        if issue.document in again:
            continue
        document = register.document(issue.document)
        participant = document.heading.participant
        if participant not in context.inputs.participants.records:
            continue
        # A new row with its own first day is a change, and mends nothing.
        rows = [context.details(participant, day) for day in (document.tax_point, issue.day)]
        changed = [
            tuple(name for name, was in issue.details.items() if written(row.get(name)) != was)
            for row in rows
        ]
        if all(changed):
            missed.setdefault((participant, changed[0]), []).append(issue.number)
    for (participant, columns), numbers in missed.items():
        message = say(
            "The present {details} of {participant} did not reach {numbers}, issued before.",
            details=Listed(columns),
            participant=participant,
            numbers=Listed(numbers[:_NAMED]),
        )
        remedy = say(
            "If one is rejected, record document_rejected with its number, and it is issued again. "
            "For a detail that has only changed since, add a row with valid_from."
        )
        yield Problem(Code.NOTICE, message, remedy, warning=True)
