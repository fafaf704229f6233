"""A run's outcome as the public records."""

from collections.abc import Iterable

from settle import results
from settle.documents.voucher import Voucher
from settle.errors import Code, Problem
from settle.money import total
from settle.pipeline import Outcome
from settle.reasons import Step
from settle.rulebook.book import Book


def summarise(outcome: Outcome, with_xml: Iterable[str] = ()) -> results.Run:
    """`with_xml` are the ids of the documents that have a file."""
    context, cashflow, claims = outcome.context, outcome.cashflow, outcome.lines.claims
    rules, files = context.book.rules, set(with_xml)
    settled = [voucher for balance in outcome.balances for voucher in balance.vouchers]
    bought = [voucher for voucher in settled if voucher.owed_by == "participant"]
    sold = [voucher for voucher in settled if voucher.owed_by == "operator"]
    return results.Run(
        rulebook=rules.id,
        title=rules.title,
        currency=rules.currency,
        trades=claims.trades,
        used_sample=context.inputs.files.is_sample,
        as_of=context.inputs.as_of,
        totals=results.Totals(
            owed_to_operator=total(voucher.taxable for voucher in bought),
            vat_to_operator=total(voucher.vat for voucher in bought),
            owed_by_operator=total(voucher.taxable for voucher in sold),
            vat_by_operator=total(voucher.vat for voucher in sold),
        ),
        documents=tuple(_document(voucher, voucher.id in files) for voucher in outcome.vouchers),
        positions=tuple(balance.position() for balance in outcome.balances),
        payments=tuple(movement.payment for movement in cashflow.movements),
        deadlines=tuple(deadline.record() for deadline in outcome.deadlines),
        guarantees=tuple(outcome.holdings.daily),
        guarantee_peaks=tuple(outcome.holdings.peaks),
        funds=tuple(cashflow.funds),
        events=tuple(record for _, record in context.journal.outcomes()),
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
                for (charge, period), event in sorted(context.awaiting.items())
            ),
            *context.journal.warnings(),
        ),
    )


def assumptions_in(book: Book, steps: Iterable[Step]) -> tuple[results.Assumption, ...]:
    """The assumptions that some steps rest on, those that set a value first."""
    values = {parameter.rule.path: parameter for parameter in book.parameters.values()}
    found: dict[str, Step] = {}
    for step in steps:
        if step.assumed:
            found.setdefault(step.rule.partition(".rows.")[0], step)
    return tuple(
        results.Assumption(
            rule=path,
            value=str(values[path]) if path in values else "",
            reason=found[path].assumed,
            source=found[path].source,
        )
        for path in sorted(found, key=lambda path: (path not in values, path))
    )


def _document(voucher: Voucher, has_file: bool) -> results.Document:
    return results.Document(
        document=voucher.id,
        kind=voucher.kind,
        charge=voucher.heading.charge,
        participant=voucher.heading.participant,
        period=voucher.heading.period.label,
        date=voucher.date,
        taxable=voucher.taxable,
        vat=voucher.vat,
        total=voucher.total,
        file=voucher.file if has_file else "",
        number=voucher.number,
        status="issued" if voucher.issued else "draft",
        issuer="participant"
        if voucher.series == "invoice" and not voucher.takes_number
        else "operator",
        vat_codes=" ".join(dict.fromkeys(line.vat_code for line in voucher.vat_lines)),
        corrects=voucher.corrects,
    )
