"""The settlements that a run clears: the terms of each position, and what memos do to them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from settle.billing.documents.document import TracedDocument
from settle.billing.settlements import SettlementKey
from settle.clearing.terms import Terms
from settle.core.money import total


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

    @property
    def due(self) -> date:
        return min(each.collection.date for each in self.positions)


@dataclass(frozen=True, slots=True)
class Correction:
    """What the memos of a day, which joined the position `host`, do to an earlier `target`.

    An `amount` above zero lowers the target's debt, and one below zero lowers its credit.
    """

    day: date
    host: str
    target: str
    amount: Decimal


def owed_to_participant(document: TracedDocument) -> Decimal:
    return document.total if document.owed_by == "operator" else -document.total


def corrections_among(settlements: Sequence[Settlement]) -> list[Correction]:
    positions = [terms.position for each in settlements for terms in each.positions]
    holding = {document.id: each for each in positions for document in each.documents}
    memos: dict[str, dict[tuple[date, str], list[TracedDocument]]] = defaultdict(dict)
    signs = {}
    for host in positions:
        for memo in host.documents:
            corrected = holding.get(memo.corrects)
            if corrected and corrected is not host:
                memos[corrected.reference].setdefault((memo.date, host.reference), []).append(memo)
                signs[corrected.reference] = 1 if corrected.settled > 0 else -1
    found = [
        correction
        for target, by_day in memos.items()
        for correction in _attributed(target, signs[target], sorted(by_day.items()))
        if correction.amount and correction.host != correction.target
    ]
    return sorted(found, key=lambda each: (each.day, each.host, each.target))


def _attributed(
    target: str, sign: int, memos: Iterable[tuple[tuple[date, str], list[TracedDocument]]]
) -> Iterator[Correction]:
    """A memo that lowers a position first cancels those that raised it, the latest first."""
    raised: list[tuple[str, Decimal]] = []
    for (day, host), documents in memos:
        growth = sign * total(map(owed_to_participant, documents))
        if growth > 0:
            raised.append((host, growth))
        while growth < 0 and raised:
            earlier_host, raised_by = raised.pop()
            cancelled = min(raised_by, -growth)
            yield Correction(day, host, earlier_host, -sign * cancelled)
            growth += cancelled
            if cancelled < raised_by:
                raised.append((earlier_host, raised_by - cancelled))
        yield Correction(day, host, target, sign * growth)
