"""Invoices for interest and penalties."""

from collections.abc import Collection, Sequence
from datetime import date

from settle.settlement.context import Context
from settle.settlement.documents.register import Dating, Register
from settle.settlement.lines.records import Statement


def issue_late_charges(
    context: Context, register: Register, statements: Sequence[Statement], replayed: Collection[str]
) -> None:
    """Invoice interest and penalties, and cancel any that the events no longer bring."""
    current = {(statement.heading, statement.tag) for statement in statements}
    lapsed = {
        (v.heading, v.tag): Statement(v.heading, v.tax_point, (), (), v.tag)
        for v in register.earlier
        if v.late_charge_on in replayed and (v.heading, v.tag) not in current
    }
    for statement in [*statements, *lapsed.values()]:
        is_correction = register.original(statement.heading, "invoice", statement.tag)
        day = (
            max(statement.tax_point, context.inputs.as_of or date.min)
            if is_correction
            else statement.tax_point
        )
        register.issue(statement, "invoice", Dating(day=day, settles_in=statement.heading.period))
