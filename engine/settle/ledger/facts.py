"""A ledger's entries and events, read as a run asks for them."""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal

from settle.billing.documents.document import TracedDocument
from settle.billing.reached import Reached
from settle.billing.settlements import SettlementKey
from settle.clearing.events.records import STATEMENT, Case
from settle.clearing.journal import Entry
from settle.clearing.past import Past, Settlement
from settle.ledger.bookmark import bookmark_of
from settle.ledger.documents import KeptDocuments, key_text
from settle.ledger.money_codec import from_json
from settle.ledger.store import Ledger

BILLING = "billing"
_REVERSED = "SELECT 1 FROM entries r WHERE r.deed = 'reversal' AND r.about = e.number"


class StoredFacts(Past):
    issues = True

    def __init__(self, ledger: Ledger) -> None:
        super().__init__()
        self.ledger = ledger
        self.documents = KeptDocuments(ledger)
        bodies = ledger.rows("SELECT body FROM settlements WHERE book = :book")
        stored = (from_json(Settlement, body) for (body,) in bodies)
        self.settlements = {each.key: each for each in sorted(stored, key=lambda each: each.key)}
        self._has_events = bool(ledger.value("SELECT 1 FROM event_files WHERE book = :book"))
        self.last_entry = ledger.value("SELECT max(number) FROM entries") or 0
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
        self._entries: dict[int, Entry] = {}
        self._cases: dict[int, Case] = {}

    def documents_of(self, key: SettlementKey) -> Sequence[TracedDocument]:
        return self.documents.of(key) if key in self.settlements else ()

    def entries_of(self, key: SettlementKey) -> Sequence[Entry]:
        return self._select_entries("settlement = :1", key_text(key))

    def caused_by(self, event: str) -> Sequence[Entry]:
        return self._select_entries(f"event = :1 AND NOT EXISTS ({_REVERSED})", event)

    def bookings_between(self, first: date, last: date) -> Sequence[Entry]:
        deeds = "deed IN ('booking', 'reversal')"
        return self._select_entries(f"{deeds} AND day BETWEEN :1 AND :2", str(first), str(last))

    def fund_entries(self) -> Sequence[Entry]:
        return self._select_entries(f"deed = 'fund' AND NOT EXISTS ({_REVERSED})")

    def carried(self) -> Mapping[tuple[str, str], Decimal]:
        carried: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
        for participant, settlement, amount in self.ledger.rows(
            "SELECT participant, settlement, amount FROM postings p CROSS JOIN entries e "
            "ON e.number = p.entry WHERE account = 'carried' AND book = :book"
        ):
            carried[participant, json.loads(settlement)[1]] -= Decimal(amount)
        return carried

    def last_collection(self, participant: str) -> date | None:
        day = self.ledger.value(
            "SELECT day FROM entries e WHERE deed = 'filing' AND participant = :1 "
            f"AND note NOT LIKE 'CT-%' AND NOT EXISTS ({_REVERSED}) ORDER BY day DESC LIMIT 1",
            participant,
        )
        return date.fromisoformat(day) if day else None

    def filed_in(self, file: str) -> Sequence[str]:
        positions: list[str] = json.loads(
            self.ledger.value("SELECT positions FROM bank_files WHERE id = :1", file) or "[]"
        )
        return positions

    def case(self, event: str) -> Case | None:
        return next(iter(self.select_cases("id = :1", event)), None) if self._has_events else None

    def cases_between(self, first: date, last: date) -> Sequence[Case]:
        return self.select_cases("day BETWEEN :1 AND :2", str(first), str(last))

    def cases_from(self, source: str) -> Sequence[Case]:
        return self.select_cases("source = :1", source)

    def open_cases(self) -> Sequence[Case]:
        return self.select_cases("id IN (SELECT id FROM open_events WHERE book = :book)")

    def billing_cases(self) -> Sequence[Case]:
        return self.select_cases("role = :1", BILLING)

    def statements(self) -> Sequence[Case]:
        return self.select_cases("role = :1", STATEMENT)

    def has_read(self, digest: str) -> bool:
        query = "SELECT 1 FROM event_files WHERE book = :book AND digest = :1"
        return bool(self.ledger.value(query, digest))

    def select_cases(self, condition: str, *values: object) -> list[Case]:
        """Each with its latest verdict."""
        rows = self.ledger.rows(
            f"SELECT number, body FROM events e WHERE book = :book AND {condition} AND number = "
            "(SELECT max(number) FROM events l WHERE (l.book, l.id) = (e.book, e.id)) "
            "ORDER BY +number",
            *values,
        )
        for number, body in rows:
            if number not in self._cases:
                self._cases[number] = from_json(Case, body)
        return [self._cases[number] for number, _ in rows]

    def _select_entries(self, condition: str, *values: object) -> list[Entry]:
        query = f"SELECT number, body FROM entries e WHERE book = :book AND {condition}"
        rows = self.ledger.rows(f"{query} ORDER BY +number", *values)
        for number, body in rows:
            if number not in self._entries:
                self._entries[number] = from_json(Entry, body)
        return [self._entries[number] for number, _ in rows]
