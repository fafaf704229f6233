"""`verify`: whether a folder of results, or a ledger, is still as it was written."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from settle.core.arguments import as_path
from settle.core.errors import Code, Location, refusal
from settle.core.files import PathLike, unreadable
from settle.core.messages import say
from settle.outputs.folder import MANIFEST, digests_in, read_stored


@dataclass(frozen=True, slots=True)
class FileCheck:
    """A file of a folder, or a part of a ledger.

    A file's `status` is intact, changed, missing or extra, and a part's intact or damaged.
    """

    file: str
    status: str
    detail: str = ""


def verify(folder: PathLike) -> tuple[FileCheck, ...]:
    """Compare every file in a folder of results with its manifest, or check a ledger's file."""
    if (path := as_path(folder, "folder")).is_file():
        return tuple(_of_ledger(path))
    listed = read_stored(as_path(folder, "folder"), MANIFEST).get("outputs")
    if not isinstance(listed, dict) or not listed:
        at = Location(str(Path(folder, MANIFEST)))
        raise refusal(Code.UNREADABLE, say("The manifest lists no files."), say("Restore it."), at)
    try:
        found = digests_in(Path(folder), listed)
    except OSError as error:
        raise unreadable(Location(str(error.filename)), error) from error

    def status(name: str) -> str:
        if name not in found or name not in listed:
            return say("extra") if name in found else say("missing")
        return say("intact") if found[name] == listed[name] else say("changed")

    return tuple(FileCheck(name, status(name)) for name in sorted(listed | found))


def _of_ledger(path: Path) -> Iterator[FileCheck]:
    from settle.ledger import soundness
    from settle.ledger.store import DamagedLedgerError, any_ledger

    parts = {
        "integrity": soundness.faults_of_file,
        "numbering": soundness.faults_of_numbering,
        "books": soundness.faults_of_books,
    }
    try:
        with any_ledger(path) as ledger:
            for part, faults_of in parts.items():
                faults = (
                    list(faults_of(ledger)) if ledger.format else [say("This ledger is empty.")]
                )
                yield from (FileCheck(part, say("damaged"), fault) for fault in faults)
                if not faults:
                    yield FileCheck(part, say("intact"))
                elif part == "integrity":
                    return
    except DamagedLedgerError as error:
        yield FileCheck("integrity", say("damaged"), error.problems[0].message)
