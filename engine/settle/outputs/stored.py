"""A finished run folder, read back."""

import csv
from functools import cached_property
from pathlib import Path
from typing import Any

from settle.core.errors import Code, Location, refusal
from settle.core.files import digest_of
from settle.core.messages import restored_message, say
from settle.outputs.folder import MANIFEST, REASONS, read_stored
from settle.particulars import UNKNOWN, Particulars

PARTICULARS = "particulars.json"


class StoredRun:
    """The files of a run folder, each checked against the manifest when it is read."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._manifest = read_stored(folder, MANIFEST)
        self._digests = self._manifest.get("outputs", {})
        self.reasons = read_stored(folder, REASONS)
        self.intact(REASONS)
        self.documents: dict[str, dict[str, Any]] = self.reasons["documents"]

    def intact(self, name: str) -> Path:
        """A file of the run, provided that it is still as the run wrote it."""
        path = self._folder / name
        if not path.is_file() or digest_of(path) != self._digests.get(name):
            message = say("This file is missing, or has been changed since the run.")
            raise refusal(
                Code.UNREADABLE, message, say("Run again into a new folder."), Location(str(path))
            )
        return path

    def said(self, text: str) -> str:
        """The message whose English a file of the run holds. An older folder has only that."""
        stored = self.reasons.get("messages", {}).get(text)
        return restored_message(stored) if stored else text

    def has(self, name: str) -> bool:
        return name in self._digests

    def document_in(self, file: str) -> str | None:
        """The id of the document that a file of this name holds in another layout."""
        if not self.has("documents.csv"):
            return None
        with self.intact("documents.csv").open(encoding="utf-8", newline="") as table:
            for row in csv.DictReader(table):
                if file in (Path(path).name for path in row.get("other_files", "").split()):
                    return row["document"]
        return None

    @property
    def particulars(self) -> Particulars:
        stored = self._particulars
        return Particulars(
            names=stored.get("names", {}),
            labels=stored.get("labels", {}),
            settings={name: (value, was) for name, (value, was) in stored["settings"].items()},
            unit=stored.get("unit", ""),
        )

    @property
    def caveats(self) -> list[str]:
        """Why its figures are not official: any of sample, what_if, set, dry_run and draft."""
        return list(self._particulars["caveats"])

    @cached_property
    def _particulars(self) -> dict[str, Any]:
        if self.has(PARTICULARS):
            self.intact(PARTICULARS)
            return read_stored(self._folder, PARTICULARS)
        # An older folder has only what its manifest says.
        settings = self._manifest.get("rulebook", {}).get("set", {})
        issued = self._manifest.get("options", {}).get("ledger", True)
        return {
            "settings": {name: (value, UNKNOWN) for name, value in settings.items()},
            "caveats": ["set" if issued else "what_if"] * bool(settings) + ["draft"] * (not issued),
        }
