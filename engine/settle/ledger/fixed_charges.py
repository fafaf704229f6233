"""Finding the charges that no trade brings, and that the ledger has not billed yet."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from settle.billing.anniversaries import BilledDays, anniversaries
from settle.billing.documents.document import document_id
from settle.billing.records import Heading
from settle.inputs.bundle import Inputs
from settle.ledger.documents import KeptDocuments
from settle.ledger.store import Ledger
from settle.rulebook.rulebook import Rulebook


class FixedCharge(NamedTuple):
    """A charge that falls due on a day, with no trade behind it."""

    rule: str
    day: date
    heading: Heading


def unbilled(
    rulebook: Rulebook,
    inputs: Inputs,
    ledger: Ledger,
    documents: KeptDocuments,
    first: date,
    last: date,
) -> list[FixedCharge]:
    """Those that fall due on a participant's own day, such as an anniversary, between two days."""
    billed, found = billed_days(ledger), []
    for rule, participant, day in _due(rulebook, inputs, billed, first, last):
        if day not in billed.get((rule, participant), ()):
            rules = rulebook.on(day).rules
            name = rules.charges[rule].goes_on
            period = rulebook.period(rules.period_of(rules.documents[name]), day)
            found.append(FixedCharge(rule, day, Heading(period, name, participant)))
    # A ledger of format 1 has only their invoices to show for them.
    ids = {document_id(each.heading, "invoice"): each for each in found}
    old = [ids[each.id] for each in documents.named(ids) if not ledger.value(_IS_NEW, each.id)]
    note_billed(ledger, old)
    return [each for each in found if each not in old]


_IS_NEW = "SELECT body ->> 'section' IS NOT NULL FROM documents WHERE book = :book AND id = :1"


def note_billed(ledger: Ledger, charges: list[FixedCharge]) -> None:
    rows = ((ledger.book, each.rule, each.heading.participant, str(each.day)) for each in charges)
    ledger.insert("fixed_charges", rows)


def billed_days(ledger: Ledger) -> BilledDays:
    days: dict[tuple[str, str], set[date]] = {}
    query = "SELECT rule, participant, day FROM fixed_charges WHERE book = :book"
    for rule, participant, day in ledger.rows(query):
        days.setdefault((rule, participant), set()).add(date.fromisoformat(day))
    return days


def _due(
    rulebook: Rulebook, inputs: Inputs, billed: BilledDays, first: date, last: date
) -> Iterator[tuple[str, str, date]]:
    for era in rulebook.eras:
        span = max(first, era.first_day), min(last, era.last_day)
        for charge in era.rules.charges.values():
            if charge.from_ == "participants" and charge.dated:
                for participant, day in anniversaries(charge, inputs.participants, billed, *span):
                    yield charge.name, participant, day
