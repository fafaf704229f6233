"""`verify`: whether a folder of results is still as it was written."""

from dataclasses import dataclass
from pathlib import Path

from settle.core.arguments import as_path
from settle.core.errors import Code, Location, refusal
from settle.core.files import PathLike, unreadable
from settle.outputs.folder import MANIFEST, digests_in, read_stored


@dataclass(frozen=True, slots=True)
class FileCheck:
    """`status` is intact, changed, missing or extra."""

    file: str
    status: str


def verify(folder: PathLike) -> tuple[FileCheck, ...]:
    """Compare every file in a folder of results with its manifest."""
    listed = read_stored(as_path(folder, "folder"), MANIFEST).get("outputs")
    if not isinstance(listed, dict) or not listed:
        at = Location(str(Path(folder, MANIFEST)))
        raise refusal(Code.UNREADABLE, "The manifest lists no files.", "Restore it.", at)
    try:
        found = digests_in(Path(folder), listed)
    except OSError as error:
        raise unreadable(Location(str(error.filename)), error) from error

    def status(name: str) -> str:
        if name not in found or name not in listed:
            return "extra" if name in found else "missing"
        return "intact" if found[name] == listed[name] else "changed"

    return tuple(FileCheck(name, status(name)) for name in sorted(listed | found))
