"""A finished run folder, read back."""

from pathlib import Path
from typing import Any

from settle.core.errors import Code, Location, refusal
from settle.core.files import digest_of
from settle.outputs.folder import MANIFEST, REASONS, read_stored


class StoredRun:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._digests = read_stored(folder, MANIFEST).get("outputs", {})
        self.reasons = read_stored(folder, REASONS)
        self.intact(REASONS)
        self.documents: dict[str, dict[str, Any]] = self.reasons["documents"]

    def intact(self, name: str) -> Path:
        """A file of the run, provided that it is still as the run wrote it."""
        path = self._folder / name
        if not path.is_file() or digest_of(path) != self._digests.get(name):
            message = "This file is missing, or has been changed since the run."
            raise refusal(
                Code.UNREADABLE, message, "Run again into a new folder.", Location(str(path))
            )
        return path

    def has(self, name: str) -> bool:
        return name in self._digests
