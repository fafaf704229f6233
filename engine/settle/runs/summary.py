"""A run's outcome as the public records."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date

from settle import results
from settle.billing.documents.document import TracedDocument
from settle.clearing.event_results import warnings_of
from settle.clearing.orders.filing import OrderFile
from settle.clearing.orders.warnings import filing_warnings
from settle.core.errors import Code, Problem
from settle.core.messages import PeriodName, RuleName, say
from settle.core.money import total
from settle.core.steps import Assumption, Step
from settle.particulars import UNKNOWN, Particulars
from settle.rulebook.rulebook import Rulebook
from settle.runs.notices import notices
from settle.runs.pipeline import Outcome


def summarise(
    outcome: Outcome,
    files: Mapping[str, Iterable[str]] | None = None,
    bank_files: Sequence[OrderFile] = (),
    dry_run: bool = False,
    has_folder: bool = False,
) -> results.Run:
    """`files` are the paths in the run folder of each document that has any."""
    context, cashflow, claims = outcome.context, outcome.cashflow, outcome.lines.claims
    rules, steps = context.rulebook.rules, list(outcome.steps())
    today = outcome.clearing.books.givens.today if outcome.is_kept else None
    would_issue = {each.id for each in outcome.new if dry_run}
    orders = [order for file in bank_files for order in file.orders]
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
            _document(
                document, list((files or {}).get(document.id, ())), document.id in would_issue
            )
            for document in outcome.documents
        ),
        positions=tuple(position.record() for position in outcome.positions),
        payments=tuple(movement.payment for movement in cashflow.movements),
        deadlines=tuple(deadline.record() for deadline in outcome.deadlines),
        guarantees=tuple(outcome.holdings.daily),
        guarantee_peaks=tuple(outcome.holdings.peaks),
        funds=tuple(cashflow.funds),
        events=tuple(result.outcome_of(event) for event, result in outcome.events),
        standing=tuple(cashflow.standing),
        out_of_scope=tuple(
            results.OutOfScope(rule=name, trades=count, reason=reason)
            for (name, reason), count in claims.excluded.items()
        ),
        settings=dict(context.rulebook.settings),
        particulars=particulars_of(outcome),
        assumptions=assumptions_in(context.rulebook, steps),
        dry_run=dry_run,
        orders=tuple(
            sorted(
                [*orders, *outcome.filing.keyed_in, *outcome.filing.left_out],
                key=lambda each: (each.date, each.participant),
            )
        ),
        pending=tuple(cashflow.pending),
        warnings=(
            *context.rulebook.warnings,
            *context.inputs.warnings,
            *(
                Problem(
                    Code.AWAITING_EVENT,
                    say(
                        "{document} of {period} cannot be dated until {event} is recorded.",
                        document=RuleName(f"documents.{charge}"),
                        period=PeriodName(period.label),
                        event=event,
                    ),
                    say("Add that event when it happens."),
                    warning=True,
                )
                for (charge, period), event in sorted(outcome.lines.awaiting.items())
            ),
            *outcome.lines.warnings,
            *notices(context.rulebook, steps),
            *_paid_before_invoiced(outcome),
            *warnings_of(outcome.events),
            *outcome.warnings,
            *(filing_warnings(outcome.filing, today) if has_folder else ()),
        ),
    )


def _paid_before_invoiced(outcome: Outcome) -> Iterator[Problem]:
    found: dict[tuple[str, date, date], date] = {}
    for position in outcome.positions:
        terms = outcome.clearing.books.accounts[position.reference].terms
        is_open = position.key in outcome.unsettled or terms.notice is None
        if not (position.settled and is_open) or terms.is_collected_by("deposit"):
            continue
        paid_on = terms.payout().date if position.settled > 0 else terms.collection.date
        invoiced = [(d, d.date) for d in position.documents if d.series == "invoice"]
        # A seller invoices a correction when it is told of it, and has no deadline for that.
        own = [document for document, _ in terms.awaited if not document.is_carried]
        if own and terms.invoice_deadline:
            invoiced.append((own[0], terms.invoice_deadline.date))
        for document, day in invoiced:
            if day > paid_on:
                found.setdefault((document.heading.period.label, day, position.key.day), paid_on)
    for (period, day, _), paid_on in found.items():
        message = say(
            "Invoices for {period} are dated {day}, but their payment starts on {paid}.",
            period=PeriodName(period),
            day=day,
            paid=paid_on,
        )
        remedy = say(
            "The rulebook's dates are kept. Check that payment before the invoice is meant."
        )
        yield Problem(Code.PAYMENT_ORDER, message, remedy, warning=True)


def assumptions_in(rulebook: Rulebook, steps: Iterable[Step]) -> tuple[Assumption, ...]:
    """The assumptions that some steps rest on, those that set a value first."""
    # A later era may have replaced an assumed value with a known one.
    parameters = [each for era in rulebook.eras for each in era.parameters.values()]
    values = {p.rule.path: p for p in sorted(parameters, key=lambda each: bool(each.rule.assumed))}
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


def _document(document: TracedDocument, files: list[str], is_trial: bool) -> results.Document:
    return results.Document(
        document=document.id,
        kind=results.DocumentKind(document.kind),
        charge=document.heading.document,
        participant=document.heading.participant,
        period=document.heading.period.label,
        date=document.date,
        taxable=document.taxable,
        vat=document.vat,
        total=document.total,
        file=files[0] if files else "",
        number=f"DRAFT-{document.number}"
        if is_trial and document.issued and document.number
        else document.number,
        status=results.DocumentStatus("issued" if document.issued and not is_trial else "draft"),
        issuer="participant"
        if document.series == "invoice" and not document.takes_number
        else "operator",
        vat_codes=" ".join(dict.fromkeys(line.vat_code for line in document.vat_lines)),
        corrects=document.corrects,
        other_files=" ".join(files[1:]),
        section=document.section,
        paid_elsewhere=document.paid_elsewhere,
    )


def particulars_of(outcome: Outcome) -> Particulars:
    rulebook, records = outcome.context.rulebook, outcome.context.inputs.participants.records
    return Particulars(
        names={key: str(record.get("name") or key).strip() for key, record in records.items()},
        labels=rulebook.rules.labels,
        settings={
            name: (value.strip(), rulebook.overridden.get(name, UNKNOWN))
            for name, value in sorted(rulebook.settings.items())
        },
        unit=rulebook.unit(rulebook.rules.trades.quantity),
        documents=(*outcome.earlier, *outcome.new),
    )
