"""Opening users' text and XML files safely, and finding the files that ship with settle."""

import codecs
import errno
import hashlib
import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from settle.core.errors import Code, Location, SettleError, refusal
from settle.core.messages import say

if TYPE_CHECKING:
    from lxml.etree import _Element

PathLike: TypeAlias = str | os.PathLike[str]
Paths: TypeAlias = PathLike | Sequence[PathLike]

LEGACY_ENCODING = "cp1252"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def each_path(paths: Paths) -> list[PathLike]:
    return [paths] if isinstance(paths, str | os.PathLike) else list(paths)


def shipped(folder: str) -> Path:
    """A data folder: inside the package in a wheel, beside `engine/` in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / folder if (package / folder).is_dir() else package.parents[1] / folder


def path_from(folder: Path, target: Path) -> str:
    """How a file in `folder` names `target`. No relative path leads to another drive."""
    try:
        return Path(os.path.relpath(target, folder)).as_posix()
    except ValueError:
        return target.absolute().as_posix()


def cause_of(error: OSError) -> str:
    """The usual causes as messages, and any other in the system's own words."""
    usual = {
        errno.ENOENT: say("No such file or directory"),
        errno.EACCES: say("Permission denied"),
        errno.EISDIR: say("Is a directory"),
        errno.ENOSPC: say("No space left on device"),
    }
    return usual.get(error.errno or 0) or error.strerror or str(error)


def unreadable(at: Location, error: OSError) -> SettleError:
    return refusal(
        Code.UNREADABLE,
        say("The file cannot be read: {cause}.", cause=cause_of(error)),
        say("Check the path, and that it names a file that you may open."),
        at,
    )


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(limit + 1)
    except OSError as error:
        raise unreadable(Location(str(path)), error) from error
    if len(content) > limit:
        message = say("The file is larger than the limit of {limit} bytes.", limit=limit)
        raise refusal(Code.LIMIT, message, say("Split it into several files."), Location(str(path)))
    return content


def digest_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a file's first bytes prove, if they prove one."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    even, odd = head[:200:2].count(0), head[1:200:2].count(0)
    if max(even, odd) * 3 > len(head[:200]):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def decode(content: bytes) -> str:
    """The text of a small file, in any of the encodings that Notepad offers."""
    encoding = marked_encoding(content)
    try:
        return content.decode(encoding or "utf-8")
    except UnicodeError:
        return content.decode(encoding or LEGACY_ENCODING, errors="replace")


def parse_xml(content: bytes, file: str) -> "_Element":
    """Parse a whole XML file, resolving no entity and fetching nothing."""
    from lxml import etree

    parser = etree.XMLParser(
        resolve_entities=False, no_network=True, load_dtd=False, remove_comments=True
    )
    try:
        root = etree.fromstring(content.lstrip(b" \t\r\n"), parser)
    except etree.XMLSyntaxError as error:
        raise malformed_xml(error, file) from error
    refuse_doctype(root, file)
    return root


def malformed_xml(error: SyntaxError, file: str) -> SettleError:
    return refusal(
        Code.UNREADABLE,
        say("The XML is not well formed: {cause}.", cause=error.msg),
        say("Mend the file there, or export it again."),
        Location(file, error.lineno or 0),
    )


def refuse_doctype(element: "_Element", file: str) -> None:
    if getattr(element.getroottree().docinfo, "doctype", ""):
        raise refusal(
            Code.UNREADABLE,
            say("The XML has a DOCTYPE, and settle resolves no entities."),
            say("Remove the DOCTYPE, and write the values out in full."),
            Location(file),
        )


def local_name(element: "_Element") -> str:
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else ""


def line_of(element: "_Element") -> int:
    return getattr(element, "sourceline", None) or 0


def fingerprint(*names: str) -> str:
    return hashlib.sha256("\0".join(names).encode()).hexdigest()
