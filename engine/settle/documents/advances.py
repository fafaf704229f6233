"""Invoices on account, for guarantees that are collected before their period is invoiced."""

from collections.abc import Sequence
from decimal import Decimal

from settle.context import Context
from settle.documents.register import Dating, Register
from settle.documents.voucher import VatLine
from settle.inputs.events import Event
from settle.inputs.journal import names_period
from settle.lines.records import Heading, Statement
from settle.money import ZERO, percent
from settle.rulebook.vocabulary import Happening


def issue_advances(context: Context, register: Register, statements: Sequence[Statement]) -> None:
    counts: dict[Heading, int] = {}
    for event in context.journal.events:
        if event.kind != Happening.GUARANTEE_COLLECTED or not event.amount:
            continue
        statement = _secured(context, event, statements)
        if statement is None or register.original(statement.heading, "invoice"):
            continue
        heading = statement.heading
        count = counts[heading] = counts.get(heading, 0) + 1
        if count > len(register.stated(heading, "invoice")):
            _issue(context, register, statement, event, event.amount, count)


def _secured(context: Context, event: Event, statements: Sequence[Statement]) -> Statement | None:
    """The oldest purchases that an event can concern, if they are not yet invoiced."""
    for statement in statements:
        period, charge, participant = statement.heading
        rule = context.book.rules.documents[charge]
        is_named = names_period(event, period) if event.period else period.start <= event.date
        if rule.on_account and participant == event.participant and is_named:
            invoiced = context.book.schedule.deadline(rule.invoice, period).date
            return statement if event.date < invoiced else None
    return None


def _issue(
    context: Context,
    register: Register,
    statement: Statement,
    event: Event,
    amount: Decimal,
    count: int,
) -> None:
    rules = context.book.rules
    rule = rules.documents[statement.heading.charge]
    main = max(statement.subtotals, key=lambda subtotal: subtotal.taxable)
    taxable = rules.rounding.line(amount / (1 + main.rate))
    step = rule.step(
        f"A guarantee of {amount} is collected on {event.date}, before the invoice. It includes "
        f"VAT {main.vat_code} at {percent(main.rate)}: {taxable} + {amount - taxable}",
        "on_account",
    )
    dating = Dating(
        day=event.date, settles_in=statement.heading.period, netting=rule.netting, steps=(step,)
    )
    vat_line = VatLine(main.vat_code, main.rate, ZERO, taxable, amount - taxable)
    register.issue_on_account(statement, dating, vat_line, count)
