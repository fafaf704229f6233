"""The proof, made before anything is written, that no cent is made or lost on the way."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from decimal import Decimal

from settle.core.errors import Code, refusal
from settle.core.sql import identifier
from settle.settlement.context import Context
from settle.settlement.documents.document import DEFERRED, TracedDocument
from settle.settlement.lines.build import Lines
from settle.settlement.payments.cashflow import Cashflow
from settle.settlement.payments.terms import Purpose
from settle.settlement.positions import TracedPosition, settlement_of


def audit(
    context: Context,
    lines: Lines,
    documents: Sequence[TracedDocument],
    positions: Sequence[TracedPosition],
    cashflow: Cashflow,
) -> None:
    participant = identifier(context.book.rules.trades.participant)
    stored = context.space.rows(
        f"SELECT period, charge, {participant}, sum(amount) FROM {lines.source} "
        f"GROUP BY period, charge, {participant}, statement, vat_code, vat_rate"
    )
    listed = {statement.heading for statement in lines.statements}
    _agree(
        "lines and documents",
        ((tuple(key), context.book.rules.money(amount)) for *key, amount in stored),
        (
            ((v.heading.period.label, *v.heading[1:]), v.taxable)
            for v in documents
            if v.netting and v.heading in listed
        ),
    )
    deferred = {v.heading for v in documents if v.tag == DEFERRED}
    gathered = [(v.heading._replace(period=v.gathered_in), v) for v in documents if v.gathered_in]
    _agree(
        "notifications and deferred invoices",
        ((heading, document.total) for heading, document in gathered if heading in deferred),
        ((v.heading, v.total) for v in documents if v.tag == DEFERRED),
    )
    settled = {position.key for position in positions}
    _agree(
        "documents and positions",
        (
            (v.heading.participant, v.total if v.owed_by == "operator" else -v.total)
            for v in documents
            if settlement_of(context.book, v) in settled
        ),
        ((position.participant, position.net) for position in positions),
    )
    paid = [(m.payment.purpose, m.position.reference, m.payment.amount) for m in cashflow.movements]
    _agree(
        "positions and payments",
        ((position.reference, position.net) for position in positions),
        ((reference, amount) for purpose, reference, amount in paid if purpose == Purpose.BALANCE),
    )
    replayed = {position.reference for position in positions if context.events.is_kept}
    _agree(
        "late charges and payments",
        ((v.late_charge_on, -v.total) for v in documents if v.late_charge_on in replayed),
        ((debt, amount) for purpose, debt, amount in paid if purpose == Purpose.LATE_CHARGES),
    )


def _agree(
    what: str, left: Iterable[tuple[Hashable, Decimal]], right: Iterable[tuple[Hashable, Decimal]]
) -> None:
    differences: dict[Hashable, Decimal] = defaultdict(Decimal)
    for sign, side in ((1, left), (-1, right)):
        for key, amount in side:
            differences[key] += sign * amount
    for key, difference in differences.items():
        if difference:
            message = f"The {what} differ by {difference} for {key}, so nothing is written."
            remedy = "This is a fault in settle. Report it, with the rulebook and the inputs."
            raise refusal(Code.UNBALANCED, message, remedy)
