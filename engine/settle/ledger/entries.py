"""A ledger's journal, and what it holds under each key."""

import json
from collections.abc import Collection, Iterable
from datetime import date
from decimal import Decimal

from settle.clearing.journal import PRESUMED, Entry, EntryKind, Nominal, Posting
from settle.clearing.past import Stated
from settle.core.messages import restored_message, stored_message
from settle.ledger.codec import dumped
from settle.ledger.store import Ledger


class KeptEntries:
    """Those of one book. Numbers run through all the books of a ledger."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger

    def numbered(self, number: int) -> Entry:
        """Without its postings."""
        ((day, kind, participant, position, event, body),) = self._ledger.rows(
            "SELECT day, deed, participant, position, event, body FROM entries WHERE number = :1",
            number,
        )
        return Entry(
            day=date.fromisoformat(day),
            kind=EntryKind(kind),
            text=text_of(body),
            postings=(),
            participant=participant,
            position=position,
            event=event or "",
        )

    def stated(self, subjects: Collection[str]) -> dict[str, Stated]:
        rows = self._ledger.rows(
            "SELECT subject, key, entry, postings, inherited FROM stated "
            "WHERE book = :book AND subject IN (SELECT value FROM json_each(:1)) ORDER BY entry",
            json.dumps(list(subjects)),
        )
        return {key: _stated(subject, *more) for subject, key, *more in rows}

    def post(self, entries: Iterable[tuple[Entry, str | None]]) -> range:
        """Each with its settlement. Returns their numbers."""
        ledger = self._ledger
        first = (ledger.value("SELECT max(number) FROM entries") or 0) + 1
        numbered = list(enumerate(entries, first))
        rows = (
            (
                *(number, ledger.book, ledger.run, str(entry.day), entry.kind.value),
                *(entry.participant, entry.position, settlement, entry.event or None),
                entry.about or None,
                PRESUMED if entry.is_presumed else entry.document or entry.order,
                dumped({"text": stored_message(entry.text)}),
            )
            for number, (entry, settlement) in numbered
        )
        ledger.insert("entries", rows)
        postings = (
            (number, nominal.value, str(amount))
            for number, (entry, _) in numbered
            for nominal, amount in entry.postings
        )
        ledger.insert("postings", postings)
        return range(first, first + len(numbered))

    def state(self, stated: Iterable[tuple[str, Stated]]) -> None:
        rows = (
            (
                *(self._ledger.book, each.subject, key, each.entry, dumped(each.postings)),
                dumped([sorted(each.causes), each.until]) if each.until else None,
            )
            for key, each in stated
        )
        self._ledger.insert("stated", rows, "REPLACE")


def text_of(body: str) -> str:
    text: str = restored_message(json.loads(body)["text"])
    return text


def _stated(subject: str, entry: int, postings: str, inherited: str | None) -> Stated:
    causes, until = json.loads(inherited) if inherited else ((), None)
    return Stated(
        subject=subject,
        entry=entry,
        postings=tuple(
            Posting(Nominal(name), Decimal(sum_)) for name, sum_ in json.loads(postings)
        ),
        causes=frozenset(causes),
        until=date.fromisoformat(until) if until else None,
    )
