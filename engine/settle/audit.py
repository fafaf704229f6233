"""The proof, made before anything is written, that no cent is made or lost on the way."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from decimal import Decimal

from settle.context import Context
from settle.documents.voucher import DEFERRED, Voucher
from settle.errors import Code, refusal
from settle.expressions.sql import identifier
from settle.lines.build import Lines
from settle.payments.cashflow import Cashflow
from settle.payments.terms import Purpose
from settle.positions import Balance, settlement_of


def audit(
    context: Context,
    lines: Lines,
    vouchers: Sequence[Voucher],
    balances: Sequence[Balance],
    cashflow: Cashflow,
) -> None:
    participant = identifier(context.book.rules.trades.participant)
    stored = context.space.rows(
        f"SELECT period, charge, {participant}, sum(amount) FROM {lines.source} GROUP BY ALL"
    )
    listed = {statement.heading for statement in lines.statements}
    _agree(
        "lines and documents",
        ((tuple(key), amount) for *key, amount in stored),
        (
            ((v.heading.period.label, *v.heading[1:]), v.taxable)
            for v in vouchers
            if v.netting and v.heading in listed
        ),
    )
    deferred = {v.heading for v in vouchers if v.tag == DEFERRED}
    gathered = [(v.heading._replace(period=v.gathered_in), v) for v in vouchers if v.gathered_in]
    _agree(
        "notifications and deferred invoices",
        ((heading, voucher.total) for heading, voucher in gathered if heading in deferred),
        ((v.heading, v.total) for v in vouchers if v.tag == DEFERRED),
    )
    settled = {balance.key for balance in balances}
    _agree(
        "documents and positions",
        (
            (v.heading.participant, v.total if v.owed_by == "operator" else -v.total)
            for v in vouchers
            if settlement_of(context.book, v) in settled
        ),
        ((balance.participant, balance.net) for balance in balances),
    )
    paid = [(m.payment.purpose, m.balance.reference, m.payment.amount) for m in cashflow.movements]
    _agree(
        "positions and payments",
        ((balance.reference, balance.net) for balance in balances),
        ((reference, amount) for purpose, reference, amount in paid if purpose == Purpose.BALANCE),
    )
    replayed = {balance.reference for balance in balances if context.journal.is_kept}
    _agree(
        "late charges and payments",
        ((v.late_charge_on, -v.total) for v in vouchers if v.late_charge_on in replayed),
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
