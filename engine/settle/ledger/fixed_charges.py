"""Finding the charges that no trade brings, and that the ledger has not billed yet."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from settle.billing.documents.document import document_id
from settle.billing.records import Heading
from settle.inputs.bundle import Inputs
from settle.ledger.documents import KeptDocuments
from settle.ledger.store import Ledger
from settle.rulebook.dates.periods import add_months
from settle.rulebook.rulebook import Rulebook


class FixedCharge(NamedTuple):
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
    billed = set(ledger.rows("SELECT rule, participant, day FROM fixed_charges WHERE book = :book"))
    found = []
    for rule, participant, day in _due(rulebook, inputs, first, last):
        if (rule, participant, str(day)) not in billed:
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


def _due(
    rulebook: Rulebook, inputs: Inputs, first: date, last: date
) -> Iterator[tuple[str, str, date]]:
    for era in rulebook.eras:
        since, until = max(first, era.first_day), min(last, era.last_day)
        for charge in era.rules.charges.values():
            if charge.from_ != "participants" or not charge.dated:
                continue
            for participant, record in inputs.participants.records.items():
                if isinstance(start := record[charge.dated], date):
                    months = (until.year - start.year + 1) * 12 if charge.every_months else 1
                    for month in range(0, months, charge.every_months or 1):
                        if since <= (day := add_months(start, month)) <= until:
                            yield charge.name, participant, day
