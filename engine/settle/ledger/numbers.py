"""The numbers that a ledger has given, and each issue of a document that has one."""

import json
from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from typing import Any

from isal import isal_zlib

from settle.billing.documents.document import TracedDocument
from settle.billing.documents.numbering import Issue, NumberRegister
from settle.billing.records import Line
from settle.core.messages import restored_message, stored_message
from settle.ledger.codec import dumped
from settle.ledger.documents import KeptDocuments
from settle.ledger.store import Ledger

_COLUMNS = "id, number, stem, sequence, year, serial, day, rejection, details"


class KeptNumbers(NumberRegister):
    """Numbers run through all books, as the operator has one register of invoices."""

    def __init__(self, ledger: Ledger, documents: KeptDocuments) -> None:
        super().__init__()
        self._ledger = ledger
        self._documents = documents

    def issues_of(self, reference: str) -> list[Issue]:
        ledger = self._ledger
        identity = ledger.value(
            "SELECT id FROM issues WHERE book = :book AND number = :1", reference
        ) or ledger.value(
            "SELECT id FROM (SELECT book, id, path FROM document_files UNION ALL "
            "SELECT book, id, path FROM reissued_files) "
            "WHERE book = :book AND substr(path, -length(:1) - 1) = '/' || :1",
            reference,
        )
        rows = ledger.rows(
            f"SELECT {_COLUMNS}, lines FROM issues WHERE book = :book AND id = :1 ORDER BY rowid",
            identity,
        )
        kept = [
            _issue(
                *row, lines=_lines_from(lines), files=self._documents.files_after(row[0], row[7])
            )
            for *row, lines in rows
        ]
        return kept + [each for each in self.new if each.document == identity]

    def latest_issues(self, documents: Iterable[str], since: date) -> list[Issue]:
        chosen = "SELECT rowid AS place, * FROM issues WHERE book = :book AND "
        rows = self._ledger.rows(
            f"SELECT {_COLUMNS} FROM ({chosen} day >= :1 UNION "
            f"{chosen} id IN (SELECT value FROM json_each(:2))) ORDER BY place",
            *(str(since), json.dumps(list(documents))),
        )
        latest = {row[0]: _issue(*row) for row in rows}
        return [each for each in latest.values() if each.details]

    def document(self, identity: str) -> TracedDocument:
        return self._documents.named([identity])[0]

    def files(self, document: TracedDocument) -> dict[str, bytes]:
        return self._documents.files(document)

    def add(self, issue: Issue) -> None:
        super().add(issue)
        if issue.rejection:
            self._documents.reissued[issue.document] = dict(issue.files)

    def store(self) -> None:
        ledger = self._ledger
        rows = (
            (
                *(ledger.book, ledger.run, each.document, each.number, each.stem, each.sequence),
                *(each.year, each.serial, str(each.day), each.rejection),
                *(dumped(each.details), _lines_to_json(each)),
            )
            for each in self.new
        )
        ledger.insert("issues", rows)
        files = (
            (ledger.book, each.document, each.rejection, path, isal_zlib.compress(content, 1))
            for each in self.new
            for path, content in each.files.items()
        )
        ledger.insert("reissued_files", files)

    def _last_sequence(self, stem: str) -> int:
        return self._ledger.value("SELECT max(sequence) FROM issues WHERE stem = :1", stem) or 0

    def _last_serial(self, year: int) -> int:
        return self._ledger.value("SELECT max(serial) FROM issues WHERE year = :1", year) or 0


def _issue(*row: Any, **more: Any) -> Issue:
    identity, number, stem, sequence, year, serial, day, rejection, details = row
    return Issue(
        document=identity,
        number=number,
        stem=stem,
        sequence=sequence,
        year=year,
        serial=serial,
        day=date.fromisoformat(day),
        rejection=rejection,
        details=json.loads(details),
        **more,
    )


def _lines_to_json(issue: Issue) -> str:
    def stored(line: Line) -> list[object]:
        shown = {name: stored_message(value) for name, value in line.shown.items()}
        return [line.vat_code, line.rate, line.amount, shown]

    return dumped({source: list(map(stored, lines)) for source, lines in issue.lines.items()})


def _lines_from(text: str) -> dict[str, list[Line]]:
    def line(code: str, rate: str, amount: str, shown: dict[str, object]) -> Line:
        values = {name: restored_message(value) for name, value in shown.items()}
        return Line(code, Decimal(rate), Decimal(amount), values)

    return {source: [line(*each) for each in own] for source, own in json.loads(text).items()}
