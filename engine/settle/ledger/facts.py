"""What a ledger holds of one book, read as a run asks for it."""

import json
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import cached_property

from settle.billing.documents.document import TracedDocument
from settle.billing.reached import Reached
from settle.billing.settlements import SettlementKey
from settle.clearing.journal import Entry
from settle.clearing.observations.records import EventResult
from settle.clearing.past import KeptSettlement, Past, Stated
from settle.inputs.events import Event
from settle.ledger.bookmark import bookmark_of
from settle.ledger.codec import key_text
from settle.ledger.commitments import KeptCommitments
from settle.ledger.documents import KeptDocuments
from settle.ledger.entries import KeptEntries
from settle.ledger.money_codec import from_json
from settle.ledger.numbers import KeptNumbers
from settle.ledger.observations import KeptObservations
from settle.ledger.store import Ledger
from settle.ledger.upgrade import convert_once


class StoredFacts(Past):
    """The past, as a ledger's tables have it."""

    issues = True
    observations: KeptObservations
    numbers: KeptNumbers

    def __init__(self, ledger: Ledger) -> None:
        super().__init__()
        convert_once(ledger)
        self.ledger = ledger
        self.documents = KeptDocuments(ledger)
        self.observations = KeptObservations(ledger)
        self.commitments = KeptCommitments(ledger)
        self.numbers = KeptNumbers(ledger, self.documents)
        self.entries = KeptEntries(ledger)
        bodies = ledger.rows("SELECT body FROM settlements WHERE book = :book")
        stored = (from_json(KeptSettlement, body) for (body,) in bodies)
        self.settlements = {each.key: each for each in sorted(stored, key=lambda each: each.key)}
        day = ledger.value("SELECT max(as_of) FROM runs WHERE book = :book")
        fixed = frozenset(key for key, each in self.settlements.items() if each.is_fixed)
        self.bookmark = bookmark_of(ledger)
        self.is_watched = self.bookmark.is_watched
        self.reached = Reached(
            day and date.fromisoformat(day),
            fixed,
            unfixed=frozenset(self.settlements) - fixed,
            drafted=frozenset(self.bookmark.drafted),
            refused=frozenset(self.bookmark.refused),
        )
        self._documents: dict[SettlementKey, Sequence[TracedDocument]] = {}

    def documents_of(self, key: SettlementKey) -> Sequence[TracedDocument]:
        if key not in self._documents:
            self._documents[key] = self.documents.of(key) if key in self.settlements else ()
        return self._documents[key]

    def carried(self) -> Mapping[tuple[str, str], Decimal]:
        carried: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
        for participant, settlement, amount in self.ledger.rows(
            "SELECT participant, settlement, amount FROM postings p CROSS JOIN entries e "
            "ON e.number = p.entry WHERE account = 'carried' AND book = :book"
        ):
            carried[participant, json.loads(settlement)[1]] -= Decimal(amount)
        return carried

    def result_of(self, event: str) -> EventResult | None:
        return self.observations.result_of(event)

    def open_events(self) -> Sequence[Event]:
        return self._open_events

    @cached_property
    def _open_events(self) -> list[Event]:
        condition = "id IN (SELECT id FROM event_results WHERE book = :book AND is_open)"
        return [each.event for each in self.observations.where(condition)]

    def stated(self, subjects: Collection[SettlementKey | str]) -> Mapping[str, Stated]:
        return self.entries.stated([s if isinstance(s, str) else key_text(s) for s in subjects])

    def entry(self, number: int) -> Entry:
        return self.entries.numbered(number)

    def last_collection(self, participant: str) -> date | None:
        return self.commitments.last_collection(participant)
