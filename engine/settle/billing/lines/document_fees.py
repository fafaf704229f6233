"""Lines that a document brings upon itself, such as a duty on each invoice."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal

from settle.billing.lines.charged import Charged, Fee, Label, in_section
from settle.billing.lines.fixed_fees import fixed_fee
from settle.billing.lines.query import names_in
from settle.billing.lines.selection import Selection
from settle.billing.records import Heading, Statement
from settle.core.errors import Code, Problem
from settle.core.messages import PeriodName, say
from settle.core.money import ZERO
from settle.expressions.evaluate import holds
from settle.expressions.values import Value
from settle.rulebook.model.billing import Charge
from settle.rulebook.model.totals import DOCUMENT_NAME, DOCUMENT_SECTION


def document_fees(charged: Charged, selection: Selection, charge: Charge) -> Iterator[Fee]:
    context, rulebook = charged.context, selection.rulebook
    is_summed = "amount" in rulebook.leaves(names_in(*charge.formulas))
    amounts = _amounts(charged, selection) if is_summed else {}
    for heading, section in sorted(charged.stated()):
        if not selection.has(heading.period):
            continue
        rule = rulebook.rules.documents[heading.document]
        known: dict[str, Value] = {DOCUMENT_NAME: rule.name, DOCUMENT_SECTION: section}
        known |= {"document.owed_by": rule.owed_by, "amount": amounts.get((heading, section), ZERO)}
        facts = selection.facts_for(heading, known)
        if facts and holds(charge.where, facts):
            facts.note(charge.step(say("{name} is due on this document", name=charge.name)))
            shown = in_section(context, Label(heading, section, charge.name, "", ZERO))
            yield fixed_fee(
                selection, charge, heading, facts, context.last_day(heading.period), shown
            )
            if rule.gathered:
                message = say(
                    "{name} is charged on each notification of {document}, and not once on the "
                    "invoice that gathers them.",
                    name=charge.name,
                    document=rule.name,
                )
                remedy = say("If that is not meant, leave the document out in 'where'.")
                charged.warn(
                    [Problem(Code.CONFLICTING_KEYS, message, remedy, charge.place(), True)]
                )


def _amounts(charged: Charged, selection: Selection) -> dict[tuple[Heading, str], Decimal]:
    """Each document's sum without VAT, as it would be stated with no charge on documents."""
    rules = selection.rulebook.rules
    by_code: dict[Label, Decimal] = defaultdict(Decimal)
    for charge in rules.charges.values():
        if charge.from_ != "documents":
            for label, amount in charged.sums(charge.name).items():
                by_code[label._replace(rule="")] += amount
    amounts: dict[tuple[Heading, str], Decimal] = defaultdict(Decimal)
    for label, amount in by_code.items():
        amounts[label.heading, label.section] += rules.money(amount)
    return amounts


def split_after_charging(charged: Charged, statements: Iterable[Statement]) -> Iterator[Problem]:
    """Documents are split once all their lines are there, so only one part bears such a charge."""
    rulebook = charged.context.rulebook
    split = {statement.heading for statement in statements if len(statement.parts) > 1}
    for fee in (each for each in charged.fees if each.heading in split):
        charge = rulebook.at(fee.heading.period).rules.charges[fee.rule]
        if charge.from_ == "documents":
            message = say(
                "{document} of {who} for {period} is split in parts, and only one bears {name}.",
                document=fee.heading.document,
                who=fee.heading.participant,
                period=PeriodName(fee.heading.period.label),
                name=charge.name,
            )
            remedy = say(
                "If each part must bear it, raise lines_per_document so that there is one."
            )
            yield Problem(Code.CONFLICTING_KEYS, message, remedy, charge.place(), warning=True)
