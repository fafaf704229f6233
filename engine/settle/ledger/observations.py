"""The observations that a ledger keeps, and what became of each when it was last folded."""

import json
from collections.abc import Iterable, Sequence
from datetime import date

from settle.clearing.observations.intake import EarlierObservations
from settle.clearing.observations.records import EventResult, Observation
from settle.ledger.money_codec import from_json, to_json
from settle.ledger.store import Ledger

_IS_LATEST = (
    "number = (SELECT max(number) FROM observations l WHERE (l.book, l.id) = (o.book, o.id))"
)


class KeptObservations(EarlierObservations):
    """Those of one book. A later row with the same id supersedes an earlier one."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._read: dict[int, Observation] = {}
        self._results: dict[str, EventResult | None] = {}

    def named(self, identity: str) -> Observation | None:
        return next(iter(self.where("id = :1", identity)), None)

    def all_named(self, ids: Iterable[str]) -> list[Observation]:
        return self.where("id IN (SELECT value FROM json_each(:1))", json.dumps(sorted(ids)))

    def between(self, first: date, last: date) -> Sequence[Observation]:
        return self.where("day BETWEEN :1 AND :2", str(first), str(last))

    def from_file(self, digest: str) -> Sequence[Observation]:
        return self.where("source = :1", digest)

    def in_role(self, role: str) -> Sequence[Observation]:
        return self.where("role = :1", role)

    def has_read(self, digest: str) -> bool:
        query = "SELECT 1 FROM event_files WHERE book = :book AND digest = :1"
        return bool(self._ledger.value(query, digest))

    def where(self, condition: str, *values: object) -> list[Observation]:
        rows = self._ledger.rows(
            f"SELECT number, body FROM observations o WHERE book = :book AND {condition} "
            f"AND {_IS_LATEST} ORDER BY +number",
            *values,
        )
        for number, body in rows:
            if number not in self._read:
                self._read[number] = from_json(Observation, body)
        return [self._read[number] for number, _ in rows]

    def result_of(self, identity: str) -> EventResult | None:
        if identity not in self._results:
            query = "SELECT body FROM event_results WHERE book = :book AND id = :1"
            body = self._ledger.value(query, identity)
            self._results[identity] = from_json(EventResult, body) if body else None
        return self._results[identity]

    def add(self, observations: Iterable[tuple[Observation, str]]) -> None:
        """Each with the role by which any run can find it."""
        ledger = self._ledger
        rows = (
            (
                *(None, ledger.book, each.event.id, ledger.run, str(each.event.date)),
                str(each.event.booked.day) if each.event.booked else None,
                *(each.event.source, role, to_json(each)),
            )
            for each, role in observations
        )
        ledger.insert("observations", rows)
