"""Output that appears whole or not at all, and never takes the place of something else."""

import json
import shutil
from collections.abc import Container, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path
from typing import Any

from settle.core.errors import Code, Location, SettleError, refusal
from settle.core.files import cause_of, digest_of
from settle.core.filesystem import is_stray, patiently
from settle.core.messages import say
from settle.core.scratch import folder_beside

FORMAT = 1
MANIFEST, REASONS = "manifest.json", "reasons.json"
LINES, UNLISTED = "lines.parquet", "unlisted_trades.parquet"


def _cannot_write(path: Path, error: OSError) -> SettleError:
    message = say("Nothing was written: {cause}.", cause=cause_of(error))
    remedy = say("Close any program that has it open, free some space, or choose another place.")
    return refusal(Code.CANNOT_WRITE, message, remedy, Location(str(path)))


class Staging:
    """A folder being filled. It takes its real name only in `publish`."""

    def __init__(self, target: Path, folder: Path) -> None:
        self.target = target
        self.folder = folder
        self._is_repeat = False
        self._awaited: dict[str, Future[Path]] = {}

    def path(self, name: str) -> Path:
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        return path

    def write(self, name: str, content: str | bytes) -> None:
        self.path(name).write_bytes(content.encode() if isinstance(content, str) else content)

    def take_later(self, name: str, file: Future[Path]) -> None:
        """A file that is still being written, elsewhere. It is moved here in `seal`."""
        self._awaited[name] = file

    def seal(self, facts: Mapping[str, object], is_repeat: bool = False) -> None:
        """Write the manifest, and make sure that publishing would destroy nothing.

        The folder of a run that `is_repeat` says less is new, so the first one's may stand for it.
        """
        self._is_repeat = is_repeat
        for name, file in self._awaited.items():
            shutil.move(file.result(), self.path(name))
        manifest = {"format": FORMAT, **facts, "outputs": digests_in(self.folder)}
        self.write(MANIFEST, json.dumps(manifest, ensure_ascii=False, indent=2) + "\n")
        if not (_is_free(self.target) or self._is_there()):
            raise _taken(self.target)

    def publish(self, issued: bool = False) -> None:
        """`issued` says that the ledger has recorded the run, which a failure here cannot undo."""
        try:
            patiently(self._rename)
        except OSError as error:
            is_taken = False
            with suppress(OSError):
                # Another run may have got there first.
                if self._is_there():
                    return
                is_taken = not _is_free(self.target)
            if not issued:
                raise (
                    _taken(self.target) if is_taken else _cannot_write(self.target, error)
                ) from error
            cause = say("it now holds something else") if is_taken else cause_of(error)
            raise refusal(
                Code.CANNOT_WRITE,
                say(
                    "The ledger has recorded this run and what it issued, but its folder could "
                    "not be put in place: {cause}.",
                    cause=cause,
                ),
                say(
                    "Run the same command again, with another --out if need be. That writes the "
                    "folder, and issues nothing twice."
                ),
                Location(str(self.target)),
            ) from error

    def _rename(self) -> None:
        target = self.target.resolve()
        if target.exists() and not _is_free(target):
            raise FileExistsError
        if target.is_dir():
            for stray in filter(is_stray, target.iterdir()):
                stray.unlink()
            # Windows renames nothing onto a folder, even an empty one.
            target.rmdir()
        self.folder.rename(target)

    def _is_there(self) -> bool:
        """Whether the target already holds these very results."""
        if not (self.target / MANIFEST).is_file():
            return False
        mine = json.loads((self.folder / MANIFEST).read_bytes())
        try:
            theirs = json.loads((self.target / MANIFEST).read_bytes())
            if self._is_repeat:
                mine["outputs"] |= {
                    name: digest for name, digest in theirs["outputs"].items() if name in _NEWS
                }
        except (ValueError, LookupError, TypeError, AttributeError):
            return False
        return bool(theirs == mine and mine["outputs"].items() <= digests_in(self.target).items())


@contextmanager
def staged(target: Path) -> Iterator[Staging]:
    try:
        if not _is_free(target) and not (target / MANIFEST).is_file():
            raise _taken(target)
        if target.resolve() == Path.cwd():
            message = say("The results cannot take the place of the current folder.")
            raise refusal(Code.CANNOT_WRITE, message, say("Name a new folder inside it."))
        with folder_beside(target.resolve()) as folder:
            yield Staging(target, folder)
    except OSError as error:
        raise _cannot_write(target, error) from error


def write_file(path: Path, content: bytes, replace: bool = False) -> None:
    """Write a single file whole. Unless asked to, it does not take the place of another."""
    try:
        if path.exists() and not (path.is_file() and (replace or path.read_bytes() == content)):
            message = say("This exists already, and is left as it is.")
            raise refusal(
                Code.CANNOT_WRITE, message, say("Choose another name."), Location(str(path))
            )
        with folder_beside(path.absolute()) as folder:
            (folder / "file").write_bytes(content)
            patiently(lambda: (folder / "file").replace(path))
    except OSError as error:
        raise _cannot_write(path, error) from error


@contextmanager
def new_file(path: Path) -> Iterator[Path]:
    """A place to fill, which takes the name of `path` once it is whole."""
    try:
        if path.exists():
            message = say("This exists already, and is left as it is.")
            raise refusal(
                Code.CANNOT_WRITE, message, say("Choose another name."), Location(str(path))
            )
        with folder_beside(path.absolute()) as folder:
            yield folder / "file"
            patiently(lambda: (folder / "file").replace(path))
    except OSError as error:
        raise _cannot_write(path, error) from error


def first_free(folder: Path) -> Path:
    """`folder`, or the first of folder-2, folder-3 and so on that does not exist."""
    numbered = (folder.with_name(f"{folder.name}-{number}") for number in count(2))
    return folder if not folder.exists() else next(path for path in numbered if not path.exists())


def digests_in(folder: Path, listed: Container[str] = ()) -> dict[str, str]:
    """Of every file but the manifest, and the stray files that are not `listed`."""
    paths = [
        path
        for path in folder.rglob("*")
        if path.is_file()
        and path != folder / MANIFEST
        and (not is_stray(path) or path.relative_to(folder).as_posix() in listed)
    ]
    with ThreadPoolExecutor(4) as threads:
        digests = threads.map(digest_of, paths)
        names = (path.relative_to(folder).as_posix() for path in paths)
        return dict(sorted(zip(names, digests, strict=True)))


def read_stored(folder: Path, name: str) -> dict[str, Any]:
    """A JSON file of a finished run, in a format that this release knows."""
    at = Location(str(folder / name))
    try:
        stored: dict[str, Any] = json.loads((folder / name).read_bytes())
        version = stored["format"]
    except (OSError, ValueError, KeyError, TypeError, RecursionError) as error:
        message = say("This file of a finished run is missing or damaged.")
        raise refusal(
            Code.UNREADABLE, message, say("Name a folder that 'settle run' wrote."), at
        ) from error
    if version != FORMAT:
        message = say(
            "This release reads run folders of format {format}, not {version}.",
            format=FORMAT,
            version=version,
        )
        raise refusal(Code.UNKNOWN_FORMAT, message, say("Upgrade settle."), at)
    return stored


def _is_free(target: Path) -> bool:
    return not target.exists() or (target.is_dir() and all(map(is_stray, target.iterdir())))


# The files that say what is new in a run on a ledger.
_NEWS = ("to_send.csv", "report.html", "report.xlsx")


def _taken(target: Path) -> SettleError:
    if (target / MANIFEST).is_file():
        message = say("This holds a run with other results.")
    else:
        message = say("This is not an empty folder.")
    remedy = say("Name a new folder with --out. settle never overwrites one.")
    return refusal(Code.CANNOT_WRITE, message, remedy, Location(str(target)))
