"""A run's outcome as the public records."""

from collections.abc import Iterable

from settle.core.errors import Code, Problem
from settle.core.money import total
from settle.core.steps import Assumption, Step
from settle.rulebook.book import Book
from settle.settlement import results
from settle.settlement.documents.document import TracedDocument
from settle.settlement.particulars import particulars_of
from settle.settlement.pipeline import Outcome


def summarise(outcome: Outcome, with_xml: Iterable[str] = ()) -> results.Run:
    """`with_xml` are the ids of the documents that have a file."""
    context, cashflow, claims = outcome.context, outcome.cashflow, outcome.lines.claims
    rules, files = context.book.rules, set(with_xml)
    settled = [document for position in outcome.positions for document in position.documents]
    bought = [document for document in settled if document.owed_by == "participant"]
    sold = [document for document in settled if document.owed_by == "operator"]
    return results.Run(
        rulebook=rules.id,
        title=rules.title,
        currency=rules.currency,
        trades=claims.trades,
        used_sample=context.inputs.files.is_sample,
        as_of=context.inputs.as_of,
        totals=results.Totals(
            owed_to_operator=total(document.taxable for document in bought),
            vat_to_operator=total(document.vat for document in bought),
            owed_by_operator=total(document.taxable for document in sold),
            vat_by_operator=total(document.vat for document in sold),
        ),
        documents=tuple(
            _document(document, document.id in files) for document in outcome.documents
        ),
        positions=tuple(position.record() for position in outcome.positions),
        payments=tuple(movement.payment for movement in cashflow.movements),
        deadlines=tuple(deadline.record() for deadline in outcome.deadlines),
        guarantees=tuple(outcome.holdings.daily),
        guarantee_peaks=tuple(outcome.holdings.peaks),
        funds=tuple(cashflow.funds),
        events=tuple(record for _, record in context.events.outcomes()),
        standing=tuple(cashflow.standing),
        out_of_scope=tuple(
            results.OutOfScope(
                rule=rule.name,
                trades=claims.unlisted[rule.path],
                reason=rule.says or str(rule.where),
            )
            for rule in rules.out_of_scope.values()
            if rule.path in claims.unlisted
        ),
        settings=dict(context.book.settings),
        particulars=particulars_of(outcome),
        assumptions=assumptions_in(context.book, outcome.steps()),
        warnings=(
            *context.book.warnings,
            *context.inputs.warnings,
            *(
                Problem(
                    Code.AWAITING_EVENT,
                    f"{charge} of {period} cannot be dated until {event} is recorded.",
                    "Add that event when it happens.",
                    warning=True,
                )
                for (charge, period), event in sorted(outcome.lines.awaiting.items())
            ),
            *context.events.warnings(),
        ),
    )


def assumptions_in(book: Book, steps: Iterable[Step]) -> tuple[Assumption, ...]:
    """The assumptions that some steps rest on, those that set a value first."""
    values = {parameter.rule.path: parameter for parameter in book.parameters.values()}
    found: dict[str, Step] = {}
    for step in steps:
        if step.assumed:
            found.setdefault(step.rule.partition(".rows.")[0], step)
    return tuple(
        Assumption(
            rule=path,
            value=str(values[path]) if path in values else "",
            reason=found[path].assumed,
            source=found[path].source,
        )
        for path in sorted(found, key=lambda path: (path not in values, path))
    )


def _document(document: TracedDocument, has_file: bool) -> results.Document:
    return results.Document(
        document=document.id,
        kind=document.kind,
        charge=document.heading.charge,
        participant=document.heading.participant,
        period=document.heading.period.label,
        date=document.date,
        taxable=document.taxable,
        vat=document.vat,
        total=document.total,
        file=document.file if has_file else "",
        number=document.number,
        status="issued" if document.issued else "draft",
        issuer="participant"
        if document.series == "invoice" and not document.takes_number
        else "operator",
        vat_codes=" ".join(dict.fromkeys(line.vat_code for line in document.vat_lines)),
        corrects=document.corrects,
    )
