"""Invoices on account, for guarantees that are collected before their period is invoiced."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from settle.core.money import ZERO, percent, total
from settle.settlement.context import Context
from settle.settlement.documents.document import TracedDocument, VatLine
from settle.settlement.documents.register import Dating, Register
from settle.settlement.lines.records import Heading, Statement


@dataclass(frozen=True, slots=True)
class Advance:
    """A sum, VAT included, that was collected for a heading before its invoice."""

    heading: Heading
    day: date
    amount: Decimal


def advances_in(
    context: Context, collections: Iterable[tuple[date, Decimal, Sequence[TracedDocument]]]
) -> Iterator[Advance]:
    """Each collection is given with the documents of the position that it went to."""
    advanced: dict[Heading, Decimal] = defaultdict(Decimal)
    for day, amount, documents in collections:
        for heading in sorted({document.heading for document in documents}):
            rule = context.book.rules.documents.get(heading.charge)
            own = [document for document in documents if document.heading == heading]
            invoiced = min((v.date for v in own if not v.on_account), default=date.min)
            if rule and rule.on_account and day < invoiced:
                # What exceeds the purchases is an overpayment, and no supply to invoice.
                share = min(amount, total(document.total for document in own) - advanced[heading])
                if share > 0:
                    advanced[heading] += share
                    amount -= share
                    yield Advance(heading, day, share)


def issue_advances(
    context: Context,
    register: Register,
    statements: Sequence[Statement],
    advances: Iterable[Advance],
) -> None:
    by_heading = {statement.heading: statement for statement in statements}
    counts: Counter[Heading] = Counter()
    for advance in advances:
        heading = advance.heading
        counts[heading] += 1
        is_issued = counts[heading] <= len(register.stated(heading, "invoice"))
        if heading in by_heading and not (is_issued or register.original(heading, "invoice")):
            _issue(context, register, by_heading[heading], advance, counts[heading])


def _issue(
    context: Context, register: Register, statement: Statement, advance: Advance, count: int
) -> None:
    rules, amount = context.book.rules, advance.amount
    rule = rules.documents[statement.heading.charge]
    main = max(statement.subtotals, key=lambda subtotal: subtotal.taxable)
    taxable = rules.rounding.line(amount / (1 + main.rate))
    step = rule.step(
        f"A guarantee brings {amount} on {advance.day}, before the invoice. It includes "
        f"VAT {main.vat_code} at {percent(main.rate)}: {taxable} + {amount - taxable}",
        "on_account",
    )
    dating = Dating(
        day=advance.day, settles_in=statement.heading.period, netting=rule.netting, steps=(step,)
    )
    vat_line = VatLine(main.vat_code, main.rate, ZERO, taxable, amount - taxable)
    register.issue_on_account(statement, dating, vat_line, count)
