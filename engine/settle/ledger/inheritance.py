"""Taking over a book from a ledger of format 1, which kept only documents."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date

from settle.billing.documents.document import TracedDocument
from settle.billing.settlements import SettlementKey, closing_day, key_for
from settle.clearing.past import KeptSettlement
from settle.clearing.positions import reference_of, unknown_netting
from settle.ledger.documents import KeptDocuments
from settle.rulebook.rulebook import Rulebook


def inherit(
    rulebook: Rulebook,
    kept: KeptDocuments,
    documents: Sequence[TracedDocument],
    reached: date | None,
    is_complete: Callable[[Sequence[TracedDocument]], bool],
) -> tuple[dict[SettlementKey, KeptSettlement], frozenset[SettlementKey]]:
    """Index its documents. Returns their settlements, and which of those it had fixed."""
    members: dict[SettlementKey, list[TracedDocument]] = defaultdict(list)
    for document in documents:
        if document.netting:
            period, rules = document.settles_in, rulebook.at(document.settles_in).rules
            if document.netting not in rules.netting or period.kind not in rules.periods:
                raise unknown_netting(rulebook, document.netting, period)
            key = key_for(rulebook, document.netting, period)
            members[key].append(replace(document, settlement=key))
    keys = {each.id: key for key, own in members.items() for each in own}
    debts = {
        reference_of(rulebook, key, d.heading.participant): key
        for key, own in members.items()
        for d in own
    }
    kept.index((each, keys.get(each.id) or debts.get(each.late_charge_on)) for each in documents)
    settlements, fixed = {}, set()
    for key, own in members.items():
        since = max((each.since for each in own if each.since), default=None)
        closing = closing_day(rulebook, own[0].netting, own[0].settles_in, since)
        settlements[key] = KeptSettlement(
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
