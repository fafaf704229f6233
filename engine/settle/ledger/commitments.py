"""The fixed positions, orders and draws that a ledger keeps, by settlement."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace
from datetime import date

from settle.clearing.commitments import Draw, Notice, Order, Working
from settle.ledger.money_codec import from_json, to_json
from settle.ledger.store import Ledger

_OF = "book = :book AND settlement IN (SELECT value FROM json_each(:1))"


class KeptCommitments:
    """Those of one book. A settlement is named by the text of its key."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger

    def _bodies(self, table: str, settlements: Collection[str]) -> list[tuple[str, str]]:
        query = f"SELECT settlement, body FROM {table} WHERE {_OF} ORDER BY +rowid"
        return self._ledger.rows(query, json.dumps(list(settlements)))

    def notices(self, settlements: Collection[str]) -> dict[str, list[Notice]]:
        found = defaultdict(list)
        for settlement, body in self._bodies("notices", settlements):
            found[settlement].append(from_json(Notice, body))
        return found

    def orders(self, settlements: Collection[str]) -> list[Order]:
        rows = self._ledger.rows(
            "SELECT body, (SELECT group_concat(file, ' ') FROM order_files f "
            f"WHERE f.reference = o.reference) FROM orders o WHERE {_OF} ORDER BY +rowid",
            json.dumps(list(settlements)),
        )
        return [
            replace(from_json(Order, body), files=tuple((files or "").split()))
            for body, files in rows
        ]

    def draws(self, settlements: Collection[str]) -> list[Draw]:
        return [from_json(Draw, body) for _, body in self._bodies("draws", settlements)]

    def workings(self, settlements: Collection[str]) -> dict[tuple[str, str], Working]:
        query = f"SELECT position, facts, body FROM workings WHERE {_OF}"
        rows = self._ledger.rows(query, json.dumps(list(settlements)))
        return {(position, facts): from_json(Working, body) for position, facts, body in rows}

    def last_collection(self, participant: str) -> date | None:
        day = self._ledger.value("SELECT max(day) FROM order_files WHERE debtor = :1", participant)
        return date.fromisoformat(day) if day else None

    def add_notices(self, notices: Iterable[tuple[str, Notice]]) -> None:
        book = self._ledger.book
        rows = (
            (book, each.reference, settlement, each.participant, str(each.day), to_json(each))
            for settlement, each in notices
        )
        self._ledger.insert("notices", rows)

    def add_orders(self, orders: Iterable[tuple[str, Order]]) -> None:
        ledger = self._ledger
        rows = (
            (ledger.book, each.reference, settlement, ledger.run, to_json(replace(each, files=())))
            for settlement, each in orders
        )
        ledger.insert("orders", rows)

    def add_files(self, orders: Iterable[Order]) -> None:
        """An order that had to wait for a detail gets its file in a later run."""
        book = self._ledger.book
        rows = (
            (book, each.reference, file, each.participant if each.is_debit else None, str(each.day))
            for each in orders
            for file in each.files
        )
        self._ledger.insert("order_files", rows)

    def add_draws(self, draws: Iterable[tuple[str, Draw]]) -> None:
        book = self._ledger.book
        rows = ((book, key, each.participant, each.year, to_json(each)) for key, each in draws)
        self._ledger.insert("draws", rows)

    def keep_workings(self, workings: Iterable[tuple[str, tuple[str, str], Working]]) -> None:
        book = self._ledger.book
        rows = ((book, settlement, *key, to_json(each)) for settlement, key, each in workings)
        self._ledger.insert("workings", rows, "REPLACE")
