"""Getting at the plain files inside what a user gives: gzip, zip, or the file itself."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, Literal

from settle.core import limits
from settle.core.errors import Code, Location, refusal
from settle.core.files import PathLike, digest_of, marked_encoding, unreadable
from settle.core.messages import say
from settle.core.workspace import Workspace
from settle.inputs.reading import Reading
from settle.inputs.sources import TableSource, TableSources, as_path, each_source, is_frame

Form = Literal["text", "xml", "workbook", "parquet"]

_DEEPEST_NESTING = 3
_DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, RuntimeError)


@dataclass(frozen=True, slots=True)
class Member:
    """A plain file in the workspace. `shown` is what messages call it."""

    path: Path
    shown: str
    form: Form
    archived: bool


@dataclass(frozen=True, slots=True)
class InputFile:
    """A file as the user gave it. One that a ledger has kept has its own way of `reading`."""

    name: str
    digest: str
    members: tuple[Member, ...]
    reading: Reading | None = None


def open_inputs(given: TableSources | None, space: Workspace, role: str) -> list[InputFile]:
    sources = each_source(given)
    return [
        open_input(source, space, role, number if len(sources) > 1 else 0)
        for number, source in enumerate(sources, 1)
    ]


def open_input(
    given: TableSource, space: Workspace, role: str = "input", number: int = 0
) -> InputFile:
    """A frame has no name of its own, so it is called after its role and its number in a list."""
    if not is_frame(given):
        return _open_file(as_path(given, role), space)
    from settle.inputs.frames import copy_frame

    name = f"{role} frame {number}" if number else f"{role} frame"
    path, digest = copy_frame(given, space, name)
    return InputFile(name, digest, (Member(path, name, "parquet", False),))


def _open_file(given: PathLike, space: Workspace) -> InputFile:
    path, local = Path(given), space.file()
    try:
        source = path.open("rb")
    except OSError as error:
        raise unreadable(Location(str(given)), error) from error
    # DuckDB would take * or [ in a user's path for a pattern, so it only ever sees ours.
    with source:
        if not (path.is_file() and _linked(local, path.resolve())):
            _copy(source, local, str(given), limits.UNPACKED_BYTES)
    room = max(local.stat().st_size * limits.PACKING_RATIO, limits.FREELY_UNPACKED_BYTES)
    unpacker = _Unpacker(space, min(room, limits.UNPACKED_BYTES))
    try:
        members = tuple(unpacker.members(local, str(given), False, 0))
    except _DAMAGE as error:
        message = say("The archive is damaged, cut short or locked: {cause}.", cause=str(error))
        remedy = say("Download or export it again.")
        raise refusal(Code.UNREADABLE, message, remedy, Location(str(given))) from error
    return InputFile(path.name, digest_of(local), members)


def _linked(link: Path, target: Path) -> bool:
    try:
        link.symlink_to(target)
    except OSError:
        return False
    return True


def _copy(source: IO[bytes] | io.BufferedIOBase, target: Path, shown: str, room: int) -> int:
    with target.open("wb") as file:
        while block := source.read(1 << 20):
            room -= file.write(block)
            _check_room(room, shown)
    return room


def _check_room(room: int, shown: str) -> None:
    if room < 0:
        raise refusal(
            Code.LIMIT,
            say(
                "The file unpacks to more than {ratio} times its size, or more than {limit} bytes.",
                ratio=limits.PACKING_RATIO,
                limit=limits.UNPACKED_BYTES,
            ),
            say("If it is genuine, unpack it yourself and give the files inside."),
            Location(shown),
        )


class _Unpacker:
    """Opens archives within archives, up to the room that it is given."""

    def __init__(self, space: Workspace, room: int) -> None:
        self._space = space
        self._room = room
        self._count = 0

    def members(self, path: Path, shown: str, archived: bool, depth: int) -> Iterator[Member]:
        self._count += 1
        if depth > _DEEPEST_NESTING or self._count > limits.ARCHIVE_MEMBERS:
            message = say("The archive nests too deep, or holds too many files.")
            raise refusal(Code.LIMIT, message, say("Unpack it yourself."), Location(shown))
        with path.open("rb") as file:
            head = file.read(1024)
        if head.startswith(b"\x1f\x8b"):
            with gzip.open(path) as packed:
                inner = self._unpacked(packed, shown)
            yield from self.members(inner, shown, archived, depth + 1)
        elif head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            yield from self._zip(path, shown, archived, depth)
        else:
            yield Member(path, shown, _form(head), archived)

    def _zip(self, path: Path, shown: str, archived: bool, depth: int) -> Iterator[Member]:
        with zipfile.ZipFile(path) as archive:
            size = sum(entry.file_size for entry in archive.infolist())
            _check_room(self._room - size, shown)
            if {"[Content_Types].xml", "content.xml"} & set(archive.namelist()):
                if size > limits.WORKBOOK_BYTES:
                    message = say(
                        "The workbook unpacks to more than {limit} bytes.",
                        limit=limits.WORKBOOK_BYTES,
                    )
                    raise refusal(Code.LIMIT, message, say("Save it as CSV."), Location(shown))
                yield Member(path, shown, "workbook", archived)
                return
            for name in sorted(archive.namelist()):
                parts = PurePosixPath(name).parts
                if parts and not (name.endswith("/") or parts[-1][0] == "." or "__MACOSX" in parts):
                    with archive.open(name) as packed:
                        inner = self._unpacked(packed, shown)
                    yield from self.members(inner, f"{shown}/{name}", True, depth + 1)

    def _unpacked(self, packed: IO[bytes] | io.BufferedIOBase, shown: str) -> Path:
        path = self._space.file()
        self._room = _copy(packed, path, shown, self._room)
        return path


def _form(head: bytes) -> Form:
    if head.startswith(b"PAR1"):
        return "parquet"
    if head.startswith(b"\xd0\xcf\x11\xe0"):
        return "workbook"
    text = head.decode(marked_encoding(head) or "latin-1", errors="replace")
    return "xml" if text.lstrip().startswith("<") else "text"
