"""Invoices for interest and penalties."""

from collections.abc import Sequence
from datetime import date

from settle.billing.context import Context
from settle.billing.documents.document import TracedDocument
from settle.billing.documents.register import Dating, Register
from settle.billing.records import Heading, Line, Part, Statement, Subtotal
from settle.clearing.journal import Billed, Entry
from settle.clearing.positions import TracedPosition
from settle.core.money import ZERO


def issue_late_charges(
    context: Context,
    earlier: Sequence[TracedDocument],
    charged: Sequence[tuple[TracedPosition, Entry, bool]],
    today: date | None,
) -> list[TracedDocument]:
    """Invoice what has been charged, and credit what has been reversed since it was invoiced.

    Each entry comes with its position, and whether it still stands.
    """
    register = Register(context.rulebook, earlier)
    statements: dict[tuple[Heading, str], Statement] = {}
    for position, entry, stands in sorted(charged, key=lambda each: each[2]):
        billed = entry.detail
        assert isinstance(billed, Billed)
        heading = Heading(position.period, billed.document, position.participant)
        code, rate, amount = billed.vat_code, billed.rate, billed.amount
        line = Line(code, rate, amount, {context.rulebook.rules.trades.date: billed.date})
        part = Part((Subtotal(code, rate, register.no_group, ZERO, amount),), lines=(line,))
        parts, steps = ((part,), entry.steps) if stands else ((), ())
        statements[heading, billed.tag] = Statement(heading, billed.date, parts, steps, billed.tag)
    for (heading, tag), statement in statements.items():
        is_correction = register.original(heading, "invoice", tag) is not None
        day = max(statement.tax_point, today) if is_correction and today else statement.tax_point
        register.issue(statement, "invoice", Dating(day=day, settles_in=heading.period))
    return register.new
