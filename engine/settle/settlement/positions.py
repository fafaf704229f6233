"""Netting documents into one position for each participant and settlement."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from settle.core.files import fingerprint
from settle.core.money import total
from settle.rulebook.book import Book
from settle.rulebook.dates.periods import Period
from settle.settlement.documents.document import SettlementKey, TracedDocument
from settle.settlement.results import Position


@dataclass(frozen=True, slots=True)
class TracedPosition:
    """`period` names the settlement and gives its deadlines. `reference` goes to the bank."""

    key: SettlementKey
    period: Period
    participant: str
    reference: str
    documents: tuple[TracedDocument, ...]

    @property
    def netting(self) -> str:
        return self.key[1]

    @property
    def receivable(self) -> Decimal:
        return total(
            document.total for document in self.documents if document.owed_by == "operator"
        )

    @property
    def payable(self) -> Decimal:
        return total(
            document.total for document in self.documents if document.owed_by != "operator"
        )

    @property
    def net(self) -> Decimal:
        return self.receivable - self.payable

    @property
    def periods(self) -> list[Period]:
        return sorted({document.heading.period for document in self.documents})

    def record(self) -> Position:
        return Position(
            participant=self.participant,
            period=self.period.label,
            receivable=self.receivable,
            payable=self.payable,
            net=self.net,
            netting=self.netting,
            periods=" ".join(period.label for period in self.periods),
            reference=self.reference,
        )


def settlement_of(book: Book, document: TracedDocument) -> SettlementKey | None:
    """None for a document that is not settled, or not under this rulebook."""
    netting, period = book.rules.netting.get(document.netting), document.settles_in
    if netting is None or period.kind not in book.rules.periods:
        return None
    day = book.schedule.deadline(netting.cycle, period).date if netting.cycle else period.start
    return SettlementKey(day, netting.name)


def reference_of(book: Book, key: SettlementKey, participant: str) -> str:
    """The same in every run, and within what a bank's reference field allows."""
    return f"S{key[0]:%Y%m%d}{fingerprint(book.rules.book, key[1], participant)[:12].upper()}"


def net_documents(book: Book, documents: Iterable[TracedDocument]) -> list[TracedPosition]:
    settlements: dict[SettlementKey, dict[str, list[TracedDocument]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for document in documents:
        if key := settlement_of(book, document):
            settlements[key][document.heading.participant].append(document)
    positions = []
    for key, members in sorted(settlements.items()):
        cycle = book.rules.netting[key[1]].cycle
        own_kind = book.schedule.kinds_with(cycle)[0] if cycle else ""
        # A cycle is named for the first of its own periods that it settles.
        *_, period = min(
            (document.is_carried, document.settles_in.kind != own_kind, document.settles_in)
            for each in members.values()
            for document in each
        )
        positions += [
            TracedPosition(
                key, period, participant, reference_of(book, key, participant), tuple(own)
            )
            for participant, own in sorted(members.items())
        ]
    return positions
