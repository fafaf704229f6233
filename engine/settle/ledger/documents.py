"""The documents in a ledger, and their files."""

import json
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date
from pathlib import Path

from isal import isal_zlib

from settle.billing.documents.document import DEFERRED, TracedDocument
from settle.billing.settlements import SettlementKey
from settle.core.messages import say
from settle.ledger.codec import document_from_json, document_to_json, key_from_json, key_text
from settle.ledger.store import Ledger

_BODIES = """SELECT i.id, coalesce(d.body, h.body), d.id IS NOT NULL, i.settlement
    FROM document_index i
    LEFT JOIN documents d ON (d.book, d.id) = (i.book, i.id)
    LEFT JOIN held_documents h ON (h.book, h.id) = (i.book, i.id)
    WHERE i.book = :book AND """

# For each document, where its files have been written, by their names in a run folder.
Files = Mapping[str, Mapping[str, Path]]


class KeptDocuments:
    """The documents of one book. Each is read once, and only when it is asked for."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._read: dict[str, TracedDocument] = {}
        # The files of those that this run issues again.
        self.reissued: dict[str, dict[str, bytes]] = {}

    def covering(self, first: date, last: date, kind: str = "") -> list[TracedDocument]:
        """Those of the periods that overlap two days. No period is longer than a year."""
        return self._where(
            "i.last BETWEEN :1 AND date(:2, '+1 year') AND i.first <= :2 AND :3 IN ('', i.kind)",
            *(str(first), str(last), kind),
        )

    def gathered_in(self, start: date) -> list[TracedDocument]:
        return self._where("i.gathered = :1", str(start))

    def of(self, key: SettlementKey) -> list[TracedDocument]:
        return self._where("i.settlement = :1", key_text(key))

    def named(self, ids: Iterable[str]) -> list[TracedDocument]:
        return self._where("i.id IN (SELECT value FROM json_each(:1))", json.dumps(list(ids)))

    def unindexed(self) -> list[TracedDocument]:
        """Those that a ledger of format 1 issued, until the first run of their book."""
        if self._ledger.value("SELECT 1 FROM bookmarks WHERE book = :book"):
            return []
        rows = self._ledger.rows("SELECT body FROM documents WHERE book = :book ORDER BY rowid")
        return [document_from_json(body) for (body,) in rows]

    def index(self, documents: Iterable[tuple[TracedDocument, SettlementKey | None]]) -> None:
        """Each with the settlement that nets it, or whose debt it charges interest on."""
        rows = [
            (
                self._ledger.book,
                document.id,
                str(period.start),
                str(period.end),
                period.kind,
                "" if document.tag else document.heading.document,
                gathered and str(gathered.start),
                key and key_text(key),
            )
            for document, key in documents
            for period in [document.heading.period]
            for gathered in [period if document.tag == DEFERRED else document.gathered_in]
        ]
        self._ledger.insert("document_index", rows, "IGNORE")

    def hold(self, documents: Iterable[TracedDocument]) -> None:
        rows = (
            (self._ledger.book, each.id, document_to_json(replace(each, number="")))
            for each in documents
        )
        self._ledger.insert("held_documents", rows, "IGNORE")

    def issue(self, documents: Sequence[TracedDocument], files: Files) -> None:
        with ThreadPoolExecutor(2) as threads:
            packed = threads.map(_packed, (files.get(each.id, {}) for each in documents))
            for document, own in zip(documents, packed, strict=True):
                self._issue(document, own)

    def _issue(self, document: TracedDocument, packed: dict[str, bytes]) -> None:
        ledger = self._ledger
        year, serial = (
            (document.registered_on.year, document.serial) if document.serial else (None, None)
        )
        body, own = document_to_json(document), packed.pop(document.file, None)
        ledger.rows(
            "INSERT INTO documents VALUES (:book, :1, :2, :3, :run, :4, :5)",
            *(document.id, year, serial, body, own),
        )
        for path, content in packed.items():
            if other := ledger.value("SELECT id FROM document_files WHERE path = :1", path):
                message = say(
                    "{document} would be written as {path}, which {other} has had.",
                    document=document.id,
                    path=path,
                    other=other,
                )
                raise ledger.refusal(
                    message, say("Give the template a file name with document.serial in it.")
                )
            ledger.rows(
                "INSERT INTO document_files VALUES (:book, :1, :2, :3)", document.id, path, content
            )

    def files(self, document: TracedDocument) -> dict[str, bytes]:
        """As it was last issued. Those that were rejected are kept, and never handed out again."""
        if document.id in self.reissued:
            return self.reissued[document.id]
        last = "SELECT rejection FROM issues WHERE book = :book AND id = :1 ORDER BY rowid DESC"
        if rejection := self._ledger.value(last, document.id):
            return self.files_after(document.id, rejection)
        own = "SELECT :2, xml FROM documents WHERE book = :book AND id = :1 AND xml IS NOT NULL"
        others = "SELECT path, content FROM document_files WHERE book = :book AND id = :1"
        rows = self._ledger.rows(f"{own} UNION ALL {others}", document.id, document.file)
        return {path: isal_zlib.decompress(packed) for path, packed in rows}

    def files_after(self, identity: str, rejection: str) -> dict[str, bytes]:
        """Those with which a document answered a rejection."""
        rows = self._ledger.rows(
            "SELECT path, content FROM reissued_files "
            "WHERE book = :book AND id = :1 AND rejection = :2 ORDER BY rowid",
            *(identity, rejection),
        )
        return {path: isal_zlib.decompress(packed) for path, packed in rows}

    def _where(self, condition: str, *values: object) -> list[TracedDocument]:
        rows = self._ledger.rows(f"{_BODIES}{condition} ORDER BY +i.rowid", *values)
        for identity, body, is_issued, key in rows:
            if identity not in self._read:
                document = document_from_json(body, bool(is_issued))
                if document.netting and not document.settlement:
                    document = replace(document, settlement=key and key_from_json(json.loads(key)))
                self._read[identity] = document
        return [self._read[identity] for identity, *_ in rows]


def _packed(files: Mapping[str, Path]) -> dict[str, bytes]:
    """In zlib's format. A month's XML is a gigabyte, which zlib itself takes seconds over."""
    return {name: isal_zlib.compress(path.read_bytes(), 1) for name, path in files.items()}


def distinct(documents: Sequence[TracedDocument]) -> list[TracedDocument]:
    return list({document.id: document for document in documents}.values())
