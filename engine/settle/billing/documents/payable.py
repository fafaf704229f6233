"""The part of a document that is not paid between the operator and its participant."""

from dataclasses import replace

from settle.billing.context import Context
from settle.billing.documents.document import TracedDocument
from settle.core.messages import say
from settle.expressions.evaluate import holds, number
from settle.expressions.values import Value


def with_payable(context: Context, document: TracedDocument) -> TracedDocument:
    period, name, participant = document.heading
    rules = context.rulebook.at(period, name).rules
    for part in rules.invoicing.paid_elsewhere.values() if rules.invoicing else ():
        own: dict[str, Value] = {
            "document.name": name,
            "document.section": document.section,
            "document.owed_by": document.owed_by,
            "document.taxable": document.taxable,
            "document.vat": document.vat,
            "document.total": document.total,
        }
        facts = context.facts(participant, period, document.tax_point, own, document=name)
        if holds(part.where, facts) and (amount := rules.money(number(part.amount, facts))):
            text = say(
                "{amount} is paid elsewhere, as {name}, which leaves {left} to pay",
                amount=amount,
                name=part.name,
                left=document.payable - amount,
            )
            document = replace(
                document,
                paid_elsewhere=document.paid_elsewhere + amount,
                steps=(*document.steps, *facts.steps, part.step(text)),
            )
    return document
