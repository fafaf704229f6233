"""Invoices on account, for guarantees that are collected before their period is invoiced."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from settle.billing.context import Context
from settle.billing.documents.dating import Dater
from settle.billing.documents.document import TracedDocument, VatLine
from settle.billing.documents.register import Register
from settle.billing.records import Heading, Statement
from settle.core.messages import Percent, say
from settle.core.money import ZERO, total


@dataclass(frozen=True, slots=True)
class Advance:
    """A sum, VAT included, that was collected for a heading before its invoice."""

    heading: Heading
    day: date
    amount: Decimal


def advances_in(
    context: Context, collections: Iterable[tuple[date, Decimal, Sequence[TracedDocument]]]
) -> Iterator[Advance]:
    """Each collection is given with the documents of the position that it went to.

    All of it is invoiced, so the last heading takes what exceeds the purchases.
    """
    advanced: dict[Heading, Decimal] = defaultdict(Decimal)
    for day, amount, documents in collections:
        owed: dict[Heading, Decimal] = {}
        for heading in sorted({document.heading for document in documents}):
            rule = context.rulebook.at(heading.period).rules.documents.get(heading.document)
            own = [document for document in documents if document.heading == heading]
            invoiced = min((each.date for each in own if not each.on_account), default=date.min)
            if rule and rule.on_account and day < invoiced:
                owed[heading] = total(each.payable for each in own) - advanced[heading]
        for number, (heading, left) in enumerate(owed.items(), 1):
            if (share := amount if number == len(owed) else min(amount, left)) > 0:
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
    collected: dict[Heading, Decimal] = defaultdict(Decimal)
    for advance in advances:
        heading = advance.heading
        collected[heading] += advance.amount
        stated = register.stated(heading, "invoice")
        left = collected[heading] - total(document.total for document in stated)
        if left > 0 and heading in by_heading and not register.original(heading, "invoice"):
            _issue(
                context,
                register,
                by_heading[heading],
                replace(advance, amount=left),
                len(stated) + 1,
            )


def _issue(
    context: Context, register: Register, statement: Statement, advance: Advance, count: int
) -> None:
    rules, amount = context.rulebook.at(advance.heading.period).rules, advance.amount
    rule = rules.documents[statement.heading.document]
    main = max(statement.subtotals, key=lambda subtotal: subtotal.taxable)
    taxable = rules.money(amount / (1 + main.rate))
    text = say(
        "A guarantee brings {amount} on {day}, before the invoice. It includes "
        "VAT {code} at {rate}: {taxable} + {vat}",
        amount=amount,
        day=advance.day,
        code=main.vat_code,
        rate=Percent(main.rate),
        taxable=taxable,
        vat=amount - taxable,
    )
    step = rule.step(text, "on_account")
    # It is settled wherever the invoice that it comes before is.
    final = Dater(context, register.earlier).dating(statement.heading, "invoice")
    dating = replace(final, day=advance.day, steps=(step,))
    vat_line = VatLine(main.vat_code, main.rate, ZERO, taxable, amount - taxable)
    register.issue_on_account(statement, dating, vat_line, count)
