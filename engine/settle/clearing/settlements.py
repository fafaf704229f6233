"""The settlements that a run clears: the terms of each position, and what memos do to them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from settle.billing.documents.document import TracedDocument
from settle.billing.settlements import SettlementKey
from settle.clearing.terms import Terms


@dataclass(frozen=True, slots=True)
class Settlement:
    """The positions that are netted and paid together, by participant.

    `fixed_on` is None while it may still change. It `is_presumed` to go to plan if no events were
    kept when it fell due.
    """

    key: SettlementKey
    positions: tuple[Terms, ...]
    fixed_on: date | None
    is_presumed: bool
    # The day of the first event, if that showed that events were kept by then after all.
    watched_since: date | None = None

    @property
    def due(self) -> date:
        return min(each.collection.date for each in self.positions)


@dataclass(frozen=True, slots=True)
class Memo:
    """A `document` that joined the position `host`, and corrects one of an earlier position."""

    host: str
    document: TracedDocument
    corrected: TracedDocument


def owed_to_participant(document: TracedDocument) -> Decimal:
    return document.payable if document.owed_by == "operator" else -document.payable


def memos_among(settlements: Sequence[Settlement]) -> dict[str, list[Memo]]:
    """By the reference of the position that they correct."""
    positions = [terms.position for each in settlements for terms in each.positions]
    holding = {d.id: (each, d) for each in positions for d in each.documents}
    memos: dict[str, list[Memo]] = defaultdict(list)
    for host in positions:
        for document in host.documents:
            target, corrected = holding.get(document.corrects, (host, document))
            if target is not host:
                memos[target.reference].append(Memo(host.reference, document, corrected))
    return dict(memos)
