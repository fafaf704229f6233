"""The rulebook and the participants of each run, kept whole so that the next one needs neither."""

import hashlib
import json
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field
from datetime import date
from operator import attrgetter
from typing import Any, cast

from settle.core.workspace import Workspace
from settle.inputs.bundle import Inputs
from settle.inputs.participants import Details
from settle.inputs.reader import Record
from settle.inputs.reading import Reading
from settle.inputs.unpack import Form, InputFile, Member
from settle.ledger.codec import dumped
from settle.ledger.money_codec import from_json, to_json
from settle.ledger.store import Ledger
from settle.rulebook.load import from_copies
from settle.rulebook.rulebook import Rulebook


@dataclass(frozen=True, slots=True)
class KeptFile:
    """A file by its name, and the digest under which the ledger has its bytes."""

    name: str
    digest: str
    form: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class RunSources:
    """What one run was given besides its trades and events.

    `reading` and the `matches` of columns are for its participants.
    """

    rulebook: str
    files: tuple[KeptFile, ...]
    settings: dict[str, str] = field(default_factory=dict)
    participants: KeptFile
    members: tuple[KeptFile, ...]
    reading: dict[str, str] = field(default_factory=dict)
    matches: dict[str, str] = field(default_factory=dict)

    def has_rules_of(self, rulebook: Rulebook) -> bool:
        digests = [source.digest for source in rulebook.sources]
        return [
            file.digest for file in self.files
        ] == digests and self.settings == rulebook.settings


@dataclass(frozen=True, slots=True)
class _Row:
    """One row of a participant's details, and the first day on which it holds."""

    since: date
    record: Record


def latest_sources(ledger: Ledger) -> RunSources | None:
    """Those of the book's last run, or with no book named, of the ledger's."""
    query = "SELECT body FROM run_sources WHERE :book IN ('', book) ORDER BY rowid DESC LIMIT 1"
    body = ledger.value(query)
    return from_json(RunSources, body) if body else None


def kept_content(ledger: Ledger, file: KeptFile) -> bytes:
    packed = ledger.value("SELECT content FROM kept_files WHERE digest = :1", file.digest)
    return zlib.decompress(packed)


def kept_rulebook(
    ledger: Ledger, sources: RunSources, space: Workspace, settings: Mapping[str, str]
) -> Rulebook:
    folder = space.file()
    for file in sources.files:
        path = folder / file.name
        if path.resolve().is_relative_to(folder.resolve()):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(kept_content(ledger, file))
    names = [file.name for file in sources.files]
    return from_copies(folder, names, {**sources.settings, **settings})


def kept_participants(ledger: Ledger, sources: RunSources, space: Workspace) -> InputFile:
    members = []
    for file in sources.members:
        path = space.file()
        path.write_bytes(kept_content(ledger, file))
        members.append(Member(path, file.name, _FORMS[file.form], len(sources.members) > 1))
    matches = {"participants": sources.matches}
    reading = Reading(**cast(dict[str, Any], sources.reading), columns=matches)
    return InputFile(
        sources.participants.name, sources.participants.digest, tuple(members), reading
    )


_FORMS: dict[str, Form] = {
    "text": "text",
    "xml": "xml",
    "workbook": "workbook",
    "parquet": "parquet",
}


def keep_sources(ledger: Ledger, rulebook: Rulebook, inputs: Inputs, reading: Reading) -> None:
    def kept(name: str, content: bytes, form: str = "") -> KeptFile:
        file = KeptFile(name, hashlib.sha256(content).hexdigest(), form)
        if not ledger.value("SELECT 1 FROM kept_files WHERE digest = :1", file.digest):
            ledger.insert("kept_files", [(file.digest, zlib.compress(content))])
        return file

    given, sample = inputs.files.participants, rulebook.rules.sample
    invented = sample.parameters if sample and inputs.files.is_sample else {}
    own = given.reading or reading
    sources = RunSources(
        rulebook=rulebook.rules.id,
        files=tuple(kept(source.name, source.content) for source in rulebook.sources),
        settings={name: node.text for name, node in invented.items()} | dict(rulebook.settings),
        participants=KeptFile(given.name, given.digest),
        members=tuple(
            kept(given.name, each.path.read_bytes(), each.form) for each in given.members
        ),
        reading={name: value for name, value in asdict(own).items() if isinstance(value, str)},
        matches=dict(own.matches.get("participants", {})),
    )
    before = latest_sources(ledger)
    if sources != before or not ledger.value("SELECT 1 FROM run_sources WHERE run = :run"):
        ledger.insert("run_sources", [(ledger.run, ledger.book, to_json(sources))])
    read_from = attrgetter("participants", "files", "matches")
    if not before or read_from(before) != read_from(sources):
        rows = (
            (ledger.book, name, dumped([to_json(_Row(row.since, row.record)) for row in details]))
            for name, details in inputs.participants.details.items()
        )
        ledger.insert("participants", rows, "REPLACE")


def kept_details(ledger: Ledger, participant: str) -> list[Details]:
    query = "SELECT body FROM participants WHERE book = :book AND participant = :1"
    rows = (from_json(_Row, each) for each in json.loads(ledger.value(query, participant) or "[]"))
    return [Details(row.since, row.record, (0, 0), frozenset()) for row in rows]


class FormerParticipants(Mapping[str, Record]):
    """Everyone that a book has known, as they were last given."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger

    def __getitem__(self, participant: str) -> Record:
        if rows := kept_details(self._ledger, participant):
            return rows[-1].record
        raise KeyError(participant)

    def __iter__(self) -> Iterator[str]:
        rows = self._ledger.rows("SELECT participant FROM participants WHERE book = :book")
        return (name for (name,) in rows)

    def __len__(self) -> int:
        return sum(1 for _ in self)
