"""The folder that the workbench was started in: all that it reads and writes goes through here."""

import codecs
import hashlib
import os
import re
import secrets
import shutil
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import settle
from settle import say
from settle_workbench.faults import refusal

OWN = ".settle-workbench"
RULEBOOK_BYTES = 1_000_000
_SUFFIXES = (".yaml", ".yml")
_LISTED_FILES = 100
_LISTED_FOLDERS = 500
_RESERVED = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\.|$)")


class ChangedOnDisk(settle.SettleError):
    """Saving would overwrite something that the user has not seen here."""


@dataclass(frozen=True)
class Folder:
    """`named` are the rulebooks that the command line gave, which may be anywhere."""

    root: Path
    named: tuple[Path, ...] = ()

    def holds(self, path: Path) -> bool:
        return Path(os.path.realpath(self.root / path)).is_relative_to(self.root)

    def inside(self, name: str | Path) -> Path:
        if not self.holds(Path(name)):
            remedy = say("Copy it into that folder, or start from a folder that holds it.")
            raise refusal(
                say("{name} is outside the folder {folder}.", name=name, folder=self.root), remedy
            )
        return self.root / name

    def draft(self, file: str, text: str) -> settle.Draft:
        # The path stays relative, as messages and reports quote it.
        return settle.Draft(path=Path(file), text=text, within=self.root, besides=self.named)

    def rulebooks(self, mentioning: str = "") -> list[str]:
        """The user's rulebooks, and any other file whose name is in `mentioning`."""
        found = []
        for folder, below, files in islice(os.walk(self.root), _LISTED_FOLDERS):
            here = Path(folder).relative_to(self.root)
            below[:] = sorted(n for n in below if n[0] != "." and len(here.parts) < 2)
            wanted = (name for name in files if name.endswith(_SUFFIXES) or name in mentioning)
            found += [here / name for name in sorted(wanted)]
        names = (path.as_posix() for path in found if self.holds(path))
        return [name for name in names if not self.draft(name, "").is_shipped][:_LISTED_FILES]

    def read(self, file: str) -> tuple[str, str]:
        """A rulebook's text, and the digest by which to tell later that it has changed."""
        content = self._content(file)
        if content is None:
            raise refusal(say("There is no file {file}.", file=file), say("Choose another."))
        text = content.decode(_encoding(content), errors="replace")
        return re.sub(r"\r\n?", "\n", text), _digest(content)

    def differs(self, file: str, digest: str) -> bool:
        """Whether the file is gone, or holds anything but what had `digest`."""
        try:
            return self.read(file)[1] != digest
        except settle.SettleError:
            return True

    def save(self, file: str, text: str, digest: str) -> str:
        """Write `file`, unless it holds anything but what had `digest`. Gives the new digest."""
        path = Path(os.path.realpath(self.inside(file)))
        if self.draft(file, text).is_shipped:
            message = say("{file} would be among the rulebooks that come with settle.", file=file)
            raise refusal(message, say("Start the workbench in a folder of your own."))
        old = self._content(file)
        if old is not None and _digest(old) != digest:
            changed = say("{file} has changed on disk since it was opened.", file=file)
            cause = changed if digest else say("{file} already exists.", file=file)
            fault = refusal(cause, say("Save your version under another name."))
            raise ChangedOnDisk(*fault.problems)
        if old is not None and not os.access(path, os.W_OK):
            raise refusal(
                say("{file} is read-only.", file=file), say("Save your version under another name.")
            )
        content = _encoded_like(old or b"", text)
        spare = path.with_name(f".{secrets.token_hex(6)}.saving")
        try:
            with spare.open("xb") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
            if old is None:
                path.touch(exist_ok=False)
            shutil.copymode(path, spare)
            spare.replace(path)
        except OSError as error:
            spare.unlink(missing_ok=True)
            message = say("{file} cannot be written: {cause}.", file=file, cause=error.strerror)
            raise refusal(
                message, say("Close it in other programs, or choose another name.")
            ) from error
        return _digest(content)

    def _content(self, file: str) -> bytes | None:
        path = self.inside(file)
        if not path.exists():
            return None
        try:
            with path.open("rb") as stream:
                content = stream.read(RULEBOOK_BYTES + 1)
        except OSError as error:
            raise refusal(
                say("{file} cannot be read: {cause}.", file=file, cause=error.strerror),
                say("Choose another."),
            ) from error
        if len(content) > RULEBOOK_BYTES:
            message = say(
                "{file} is larger than the limit of {limit} bytes.", file=file, limit=RULEBOOK_BYTES
            )
            raise refusal(message, say("Split it into several files."))
        return content


def revision_file(name: str) -> str:
    """The file for a name that the user typed, which must be good on Windows too."""
    stem = re.sub(r"(?i)\.ya?ml$", "", name.strip())
    if not re.fullmatch(r"\w([\w .%+-]{0,78}[\w%])?", stem) or _RESERVED.match(stem):
        remedy = say("Use up to 80 letters, digits, spaces and hyphens, with no folder.")
        raise refusal(say("'{name}' cannot be the name of a revision.", name=name), remedy)
    return f"{stem}.yaml"


def upload_name(name: str) -> str:
    tame = re.sub(r"[^\w .,'()+-]", "_", re.split(r"[\\/]", name)[-1])[-80:].strip(" .")
    return f"_{tame}" if not tame or _RESERVED.match(tame) else tame


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _encoding(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    try:
        content.decode()
    except UnicodeError:
        return "cp1252"
    return "utf-8-sig" if content.startswith(codecs.BOM_UTF8) else "utf-8"


def _encoded_like(old: bytes, text: str) -> bytes:
    """With the line ends and the encoding that the user's editor gave the file."""
    encoding = _encoding(old)
    if "\r\n" in old.decode(encoding, errors="replace"):
        text = text.replace("\n", "\r\n")
    try:
        return text.encode(encoding)
    except UnicodeError:
        return text.encode(errors="replace")
