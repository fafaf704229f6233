"""Taking over a book from a ledger of format 1, which kept only documents."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date

from settle.ledger.documents import KeptDocuments
from settle.rulebook.book import Book
from settle.settlement.documents.document import SettlementKey, TracedDocument
from settle.settlement.fixing import closing_day
from settle.settlement.past import Settlement
from settle.settlement.positions import key_for, reference_of, unknown_netting


def inherit(
    book: Book,
    kept: KeptDocuments,
    documents: Sequence[TracedDocument],
    reached: date | None,
    is_complete: Callable[[Sequence[TracedDocument]], bool],
) -> tuple[dict[SettlementKey, Settlement], frozenset[SettlementKey]]:
    """Index its documents. Returns their settlements, and which of those it had fixed."""
    members: dict[SettlementKey, list[TracedDocument]] = defaultdict(list)
    for document in documents:
        if document.netting:
            period, rules = document.settles_in, book.at(document.settles_in).rules
            if document.netting not in rules.netting or period.kind not in rules.periods:
                raise unknown_netting(book, document.netting, period)
            key = key_for(book, document.netting, period)
            members[key].append(replace(document, settlement=key))
    keys = {each.id: key for key, own in members.items() for each in own}
    debts = {
        reference_of(book, key, d.heading.participant): key
        for key, own in members.items()
        for d in own
    }
    kept.index((each, keys.get(each.id) or debts.get(each.late_charge_on)) for each in documents)
    settlements, fixed = {}, set()
    for key, own in members.items():
        since = max((each.since for each in own if each.since), default=None)
        closing = closing_day(book, own[0].netting, own[0].settles_in, since)
        settlements[key] = Settlement(
            key=key,
            period=own[0].settles_in,
            labels=frozenset(),
            due=closing,
            is_fixed=False,
            is_open=True,
        )
        if (reached and closing <= reached) or is_complete(own):
            fixed.add(key)
    return settlements, frozenset(fixed)
