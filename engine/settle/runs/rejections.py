"""A document that was rejected is issued again: the same number, date and amounts, in new files."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from datetime import date, timedelta

from settle.billing.context import Context
from settle.billing.documents.document import TracedDocument
from settle.billing.documents.numbering import Issue, NumberRegister
from settle.billing.event_log import DOCUMENT_REJECTED
from settle.billing.layouts.reissuing import Reset, set_again
from settle.billing.layouts.typesetting import Typesetter
from settle.billing.layouts.vetting import in_words
from settle.billing.lines.build import Lines
from settle.billing.records import Line
from settle.billing.unfitting_vat import unfitting_vat_codes
from settle.clearing.observations.records import EventResult, applied, repeated, unmatched
from settle.core.errors import Code, Location, refusal
from settle.core.messages import Listed, PeriodName, joined, say
from settle.inputs.events import Event


@dataclass(frozen=True, slots=True, kw_only=True)
class RejectedDocument:
    """What became of a rejection, and the day by which its document is `due` to be sent again.

    `issue` answers it, unless something stands in the way. It `is_new` if this run has made it.
    """

    event: Event
    result: EventResult
    document: TracedDocument | None = None
    issue: Issue | None = None
    is_new: bool = False
    due: date | None = None


def answer_rejections(
    context: Context, lines: Lines, register: NumberRegister, today: date | None
) -> list[RejectedDocument]:
    events = [each for each in context.events.events if each.kind == DOCUMENT_REJECTED]
    return [_Reissuer(context, lines, register, today or e.date).answer(e) for e in events]


class _Reissuer:
    """Answers rejections as of a day."""

    def __init__(
        self, context: Context, lines: Lines, register: NumberRegister, today: date
    ) -> None:
        self._context = context
        self._lines = lines
        self._register = register
        self._today = today
        self._typesetter = Typesetter(context, lines, (), ())

    def answer(self, event: Event) -> RejectedDocument:
        issues = self._register.issues_of(event.reference.strip())
        if not issues:
            remedy = say("Give its number as the reference, with the ledger that issued it.")
            result = unmatched(say("no issued document has that number"), remedy)
            return RejectedDocument(event=event, result=result)
        latest = issues[-1]
        document = self._register.document(latest.document)
        participant = document.heading.participant
        if event.participant not in ("", participant):
            detail = say(
                "{number} is of {participant}", number=latest.number, participant=participant
            )
            result = unmatched(detail, say("Check the number, or leave the participant out."))
            return RejectedDocument(event=event, result=result)

        due = self._due(document, event.date)
        rejected = RejectedDocument(event=event, result=applied(""), document=document, due=due)
        if own := next((each for each in issues if each.rejection == event.id), None):
            rejected = replace(rejected, issue=own, result=_answered(own, issues, due))
            # Only the last issue is still to be sent.
            rejected = rejected if own is latest else replace(rejected, due=None)
        elif latest.rejection and (event.date < latest.day or latest in self._register.new):
            detail = say("{number} has been issued again since", number=latest.number)
            rejected = replace(rejected, result=repeated(detail), due=None)
        else:
            rejected = self._reissued(rejected, document, issues)
        result = replace(rejected.result, participant=participant)
        if rejected.due or rejected.is_new:
            result = self._with_doubts_of_vat(result, document)
        return replace(rejected, result=result)

    def _with_doubts_of_vat(self, result: EventResult, document: TracedDocument) -> EventResult:
        """It keeps its amounts, though the mended details may be those that decide them."""
        if not (codes := unfitting_vat_codes(self._context, document)):
            return result
        detail = say(
            "{detail}; its VAT ({codes}) does not fit the participant's present details",
            detail=result.detail,
            codes=Listed(codes),
        )
        remedy = say(
            "Run {period} again with its trades, unless that is done, and a memo corrects the VAT.",
            period=PeriodName(document.heading.period.label),
        )
        return replace(
            result, detail=detail, remedy=joined(" ", filter(None, [remedy, result.remedy]))
        )

    def _due(self, document: TracedDocument, rejected_on: date) -> date | None:
        days = [each.resend_within for each in self._typesetter.layouts(document)]
        return rejected_on + timedelta(max(days)) if any(days) else None

    def _reissued(
        self, rejected: RejectedDocument, document: TracedDocument, issues: list[Issue]
    ) -> RejectedDocument:
        first, register = issues[0], self._register
        trial = replace(document, sequence=first.sequence, serial=1)
        day, reset = self._day_of_details(trial, first)
        if reset.objections:
            template, objection = reset.objections[0]
            cause, remedy = in_words(objection, document, template.source)
            detail = say(
                "{number} cannot be issued again: {cause}", number=first.number, cause=cause
            )
            remedy = say("{remedy} The next run then issues it.", remedy=remedy)
            return replace(rejected, result=unmatched(detail, remedy))
        serial = register.next_serial(first.year)
        issue = replace(
            first,
            serial=serial,
            day=self._today,
            rejection=rejected.event.id,
            details=self._typesetter.details_sent(document, day),
            lines={},
            files=self._set(replace(trial, serial=serial), first, day).files,
        )
        self._require_new_names(issue, self._register.files(document), document)
        register.add(issue)
        result = _answered(issue, [*issues, issue], rejected.due)
        return replace(rejected, result=result, issue=issue, is_new=True)

    def _require_new_names(
        self, issue: Issue, before: Collection[str], document: TracedDocument
    ) -> None:
        """Whoever rejects a file has still seen its name."""
        for template in self._typesetter.sent(document):
            for path in issue.files.keys() & before:
                if path.startswith(f"{template.folder}/"):
                    message = say("{file} would be sent under its old name.", file=path)
                    remedy = say("Build the name in settle:file on document.serial.")
                    raise refusal(Code.NAME_CLASH, message, remedy, Location(template.source))

    def _day_of_details(self, document: TracedDocument, first: Issue) -> tuple[date, Reset]:
        """Today, unless today's details are whole but do not hold for the supply, a year ago."""
        present = self._set(document, first, self._today)
        if present.objections and not any(each.role for _, each in present.objections):
            former = self._set(document, first, document.tax_point)
            if not former.objections:
                return document.tax_point, former
        return self._today, present

    def _set(self, document: TracedDocument, first: Issue, day: date) -> Reset:
        cited = [self._register.document(document.corrects)] if document.corrects else []
        typesetter = Typesetter(self._context, self._lines, [document], cited, details_on=day)
        summed = (t for t in typesetter.layouts(document) if t.lines and not t.lines.lists_trades)
        lines = {
            each.source: first.lines.get(each.source) or self._lines_of(document) for each in summed
        }
        return set_again(typesetter, document, lines, self._register.files(document))

    def _lines_of(self, document: TracedDocument) -> list[Line]:
        """An older release did not keep the lines, so the subtotals stand for them."""
        rules = self._typesetter.rulebook(document).rules
        return [
            Line(
                each.vat_code,
                each.rate,
                each.taxable,
                {
                    **dict(zip(rules.subtotals_by, each.group, strict=False)),
                    rules.trades.quantity: each.quantity or None,
                },
            )
            for each in document.subtotals
        ]


def _answered(issue: Issue, issues: list[Issue], due: date | None) -> EventResult:
    file = list(issue.files)[-1] if issue.files else issue.document
    detail = say("{number} is issued again, as {file}", number=issue.number, file=file)
    if due:
        detail = say("{detail}, to be sent by {day}", detail=detail, day=due)
    before = issues[issues.index(issue) - 1]
    if issue.details and issue.details == before.details:
        remedy = say(
            "The participant's details are as they were. If the fault was in them, mend them and "
            "record the rejection again, with a later time."
        )
        return applied(detail, remedy)
    return applied(detail)
