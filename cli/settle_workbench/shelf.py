"""Which revision is open: starting one, coming back to one, and saving it."""

import os
from itertools import count
from pathlib import Path

import settle
from settle import say
from settle_workbench import yaml_edits
from settle_workbench.faults import refusal
from settle_workbench.folder import Folder, revision_file
from settle_workbench.keeping import Keeper, Revision
from settle_workbench.speech import said

_SUFFIXES = ("", ".yaml", ".yml")


def refuse_unfinished(revision: Revision) -> None:
    if revision.unfinished:
        message = say("Something that you typed is not in the revision yet.")
        raise refusal(message, say("Finish it or discard it. It is listed on the right."))


class Shelf:
    """The rulebooks and drafts that can be opened, and the way from a draft to its file."""

    def __init__(self, folder: Folder, keeper: Keeper) -> None:
        self.shipped = settle.list_rulebooks()
        self._ids = {each.id for each in self.shipped}
        self._folder = folder
        self._keeper = keeper

    def is_shipped(self, name: str) -> bool:
        return name in self._ids

    def unsaved(self) -> list[Revision]:
        return [each for each in self._keeper.revisions() if each.has_edits]

    def first(self, rulebook: str | None) -> Revision | None:
        """What to show at the start: the work that was left, unless `rulebook` asks for other."""
        if rulebook is None:
            last = next(iter(self._keeper.revisions()), None)
            is_there = last and (last.has_edits or (self._folder.root / last.file).is_file())
            return self.open(last.file) if last and is_there else None
        base = self.find(rulebook, Path())
        if not self.is_shipped(base):
            if not Path(base).is_file():
                # The engine's refusal suggests the name that was meant.
                settle.check(rulebook)
            if self._folder.holds(Path(base)):
                base = Path(os.path.relpath(base)).as_posix()
            if self.is_revision(base):
                return self.open(base)
        left = (each for each in self.unsaved() if self._is_of(each, base))
        return next(left, None) or self.start(base)

    def is_revision(self, file: str) -> bool:
        """Whether the file is one that the workbench may edit."""
        if not self._folder.holds(Path(file)) or self._folder.draft(file, "").is_shipped:
            return False
        text, _ = self._folder.read(file)
        return any(line.startswith("extends:") for line in text.splitlines())

    def start(self, base: str) -> Revision:
        file = self.free(said(say("my-revision")))
        text = "format: 1\n"
        for key, value in (("id", Path(file).stem), ("extends", base)):
            text = yaml_edits.assign(text, (key,), value)
        return Revision(file, text, saved=text)

    def start_from(self, recipe: settle.Recipe) -> Revision:
        return Revision(self.free(recipe.name), recipe.text, saved=recipe.text)

    def open(self, file: str) -> Revision:
        kept = next((each for each in self._keeper.revisions() if each.file == file), None)
        return kept if kept and kept.has_edits else self.reread(kept or Revision(file, ""))

    def reread(self, revision: Revision) -> Revision:
        """Take the text on disk. Undo leads back to what was here."""
        text, revision.digest = self._folder.read(revision.file)
        if revision.text and text != revision.text:
            revision.change(text, continues=False)
        revision.text = revision.saved = text
        return revision

    def save(self, revision: Revision, name: str | None) -> None:
        """Write the revision to its file, or under `name` beside it."""
        refuse_unfinished(revision)
        file, text = revision.file, revision.text
        if name is not None:
            file = Path(file).with_name(revision_file(name)).as_posix()
            if self.is_shipped(Path(file).stem):
                message = say(
                    "{name} is the name of a rulebook that comes with settle.", name=Path(file).stem
                )
                raise refusal(message, say("Choose another."))
        if file != revision.file and any(each.file == file for each in self.unsaved()):
            raise refusal(
                say("An unsaved draft is called {file}.", file=file), say("Choose another name.")
            )
        if file != revision.file and not self._faults(file, text):
            is_default = yaml_edits.read(text).get("id") == Path(revision.file).stem
            text = yaml_edits.assign(text, ("id",), Path(file).stem) if is_default else text
        if faults := self._faults(file, text):
            remedy = say("Mend it, and save again. Your draft is kept meanwhile.")
            raise refusal(say("The revision has a fault: {fault}", fault=faults[0].message), remedy)
        digest = self._folder.save(file, text, revision.digest if file == revision.file else "")
        left = revision.file
        if text != revision.text:
            revision.change(text, continues=False)
        revision.file, revision.saved, revision.digest = file, text, digest
        self._keeper.forget(left)
        self._keeper.keep(revision)

    def find(self, name: str, folder: Path) -> str:
        """What `extends: name` means in `folder`, as a shipped id or a path."""
        paths = (folder / (name + suffix) for suffix in _SUFFIXES)
        return next((path.as_posix() for path in paths if os.path.isfile(path)), name)  # noqa: PTH113

    def base_of(self, revision: Revision, extends: str) -> str:
        own = Path(revision.file)
        found = self.find(extends, own.parent)
        return extends if Path(found) == own else found

    def _is_of(self, revision: Revision, base: str) -> bool:
        lines = (line.partition("#")[0].partition(":") for line in revision.text.splitlines())
        names = (value.strip(" \"'") for key, _, value in lines if key == "extends")
        return any(self.base_of(revision, name) == base for name in names)

    def _faults(self, file: str, text: str) -> list[settle.Problem]:
        return [each for each in settle.check(self._folder.draft(file, text)) if not each.warning]

    def free(self, stem: str) -> str:
        drafts = {each.file for each in self.unsaved()}
        names = (f"{stem}{f'-{number}' if number > 1 else ''}.yaml" for number in count(1))
        return next(name for name in names if name not in drafts and not os.path.lexists(name))
