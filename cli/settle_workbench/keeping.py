"""What outlives a reload or a crash: drafts with their history, and the files that were dropped."""

import json
import secrets
import shutil
import sqlite3
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from settle import say
from settle_workbench.faults import refusal
from settle_workbench.folder import OWN, Folder, upload_name

_UNDO_STEPS = 200


@dataclass
class Revision:
    """A revision being edited. `saved` is its file's text, and `digest` that file's, if any.

    `unfinished` has, for each form, what is typed in its boxes and is not yet in the text.
    """

    file: str
    text: str
    saved: str = ""
    digest: str = ""
    earlier: list[str] = field(default_factory=list)
    later: list[str] = field(default_factory=list)
    unfinished: dict[str, dict[str, str]] = field(default_factory=dict)

    @property
    def is_saved(self) -> bool:
        return bool(self.digest) and not self.has_edits

    @property
    def has_edits(self) -> bool:
        return self.text != self.saved or bool(self.unfinished)

    def leave_unfinished(self, form: str, box: str, text: str) -> None:
        """With no text, the box is finished."""
        boxes = {**self.unfinished.pop(form, {}), box: text}
        if left := {name: typed for name, typed in boxes.items() if typed}:
            self.unfinished[form] = left

    def change(self, text: str, *, continues: bool) -> None:
        """`continues` makes this one step of undo with the change before it."""
        if not continues:
            self.earlier = [*self.earlier[1 - _UNDO_STEPS :], self.text]
        self.text, self.later = text, []

    def undo(self) -> None:
        self._step(self.earlier, self.later)

    def redo(self) -> None:
        self._step(self.later, self.earlier)

    def _step(self, source: list[str], target: list[str]) -> None:
        while source and source[-1] == self.text:
            source.pop()
        if source:
            target.append(self.text)
            self.text = source.pop()


@dataclass
class GivenFiles:
    """The input files by role, and the answers to what they leave ambiguous."""

    by_role: dict[str, list[str]] = field(default_factory=dict)
    reading: dict[str, str] = field(default_factory=dict)


class Keeper:
    """SQLite makes each write whole or absent, and its lock dies with the process."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder
        self._uploads = folder.inside(Path(OWN, "files"))
        self.scratch = folder.inside(Path(OWN, "scratch"))
        try:
            self._uploads.mkdir(parents=True, exist_ok=True)
            self._store = sqlite3.connect(folder.inside(Path(OWN, "drafts.sqlite")), timeout=1)
            self._store.executescript(
                "PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE;"
                "CREATE TABLE IF NOT EXISTS kept (key TEXT PRIMARY KEY, value TEXT); COMMIT"
            )
            shutil.rmtree(self.scratch, ignore_errors=True)
            self.scratch.mkdir(exist_ok=True)
            # Dropped trades are confidential, and the folder may be under version control.
            folder.inside(Path(OWN, ".gitignore")).write_text("*\n", "utf-8")
        except (OSError, sqlite3.Error) as error:
            if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY:
                message = say("A workbench is already open in {folder}.", folder=str(folder.root))
                raise refusal(message, say("Use that one, or stop it with Ctrl+C.")) from error
            message = say(
                "Drafts cannot be kept in {folder}: {cause}.",
                folder=str(folder.root / OWN),
                cause=str(error),
            )
            raise refusal(message, say("Start from a folder that you may write to.")) from error

    def close(self) -> None:
        self._store.close()
        shutil.rmtree(self.scratch, ignore_errors=True)

    def revisions(self) -> list[Revision]:
        """The latest first."""
        rows = self._store.execute(
            "SELECT value FROM kept WHERE key LIKE 'revision %' ORDER BY rowid DESC"
        )
        return [Revision(**json.loads(value)) for (value,) in rows]

    def keep(self, revision: Revision) -> None:
        self._put(f"revision {revision.file}", asdict(revision))

    def forget(self, file: str) -> None:
        with self._store:
            self._store.execute("DELETE FROM kept WHERE key = ?", [f"revision {file}"])

    def files(self) -> GivenFiles:
        """The last session's files, if the workbench may still read them all."""
        row = self._store.execute("SELECT value FROM kept WHERE key = 'files'").fetchone()
        files = GivenFiles(**json.loads(row[0])) if row else GivenFiles()
        paths = [Path(path) for paths in files.by_role.values() for path in paths]
        return files if all(self._folder.holds(p) and p.is_file() for p in paths) else GivenFiles()

    def keep_files(self, files: GivenFiles) -> None:
        self._put("files", asdict(files))

    def language(self) -> str:
        """The one that was last chosen on the page, if any."""
        row = self._store.execute("SELECT value FROM kept WHERE key = 'language'").fetchone()
        return str(json.loads(row[0])) if row else ""

    def keep_language(self, language: str) -> None:
        self._put("language", language)

    def place_for(self, name: str) -> Path:
        """A new path for a dropped file, from the starting folder."""
        place = self._uploads / secrets.token_hex(4)
        place.mkdir(parents=True)
        return place.relative_to(self._folder.root) / upload_name(name)

    def discard(self, path: str) -> None:
        """Delete the copy of a dropped file. Any other file is the user's own."""
        place = (self._folder.root / path).parent
        if place.parent == self._uploads and place.name != "..":
            shutil.rmtree(place, ignore_errors=True)

    def discard_all_but(self, files: GivenFiles) -> None:
        used = {Path(path).resolve().parent for paths in files.by_role.values() for path in paths}
        for place in set(self._uploads.iterdir()) - used:
            shutil.rmtree(place, ignore_errors=True)

    def _put(self, key: str, value: Any) -> None:
        try:
            with self._store:
                self._store.execute("REPLACE INTO kept VALUES (?, ?)", [key, json.dumps(value)])
        except sqlite3.Error as error:
            message = say("The draft cannot be kept on disk: {cause}.", cause=str(error))
            raise refusal(message, say("Free some space, and save before you close.")) from error
