"""A rulebook that is not saved yet, and the files that it may name."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from settle.core import limits
from settle.core.errors import Code, Location, refusal
from settle.core.files import shipped
from settle.core.messages import say
from settle.rulebook.model import Rules
from settle.rulebook.model.rule import File
from settle.rulebook.nodes import Node
from settle.rulebook.shapes import Shape, shape_of

SUFFIXES = ("", ".yaml", ".yml")


@dataclass(frozen=True, slots=True, kw_only=True)
class Draft:
    """Text that stands for the file at `path`, wherever a function takes a rulebook.

    With `within`, no rulebook in that folder may name a file outside it, other than the shipped
    ones and those in `besides`.
    """

    path: Path
    text: str
    within: Path | None = None
    besides: tuple[Path, ...] = ()

    def __fspath__(self) -> str:
        return str(self.path)

    def __str__(self) -> str:
        return str(self.path)

    @property
    def is_shipped(self) -> bool:
        """Whether `path` is among the files that come with settle."""
        return _is_under(self.path, _shipped_folders())


def content_of(draft: Draft) -> bytes:
    content = draft.text.encode(errors="replace")
    if len(content) > limits.RULEBOOK_BYTES:
        message = say(
            "The text is larger than the limit of {limit} bytes.", limit=limits.RULEBOOK_BYTES
        )
        raise refusal(
            Code.LIMIT, message, say("Split it into several files."), Location(str(draft))
        )
    return content


def confine(draft: Draft, path: Path, tree: Node) -> None:
    """Refuse the file at `path` if it names one that is out of the draft's bounds."""
    # A file outside the folder was admitted itself, and no draft can have written it.
    if draft.within is None or (path != draft.path and _is_outside(path, draft.within)):
        return
    bounds = (draft.within, *draft.besides, *_shipped_folders())
    for named, suffixes in _named_files(tree):
        if not named.text:
            continue
        starts = (path.parent, *_shipped_folders())
        places = (start / (named.text + suffix) for start in starts for suffix in suffixes)
        found = filter(os.path.isfile, places)
        # On Windows, merely looking at a network path would reach the network.
        if re.match(r"[\\/]{2}", named.text) or not all(_is_under(each, bounds) for each in found):
            message = say(
                "{text} is outside the folder {within}.", text=named.text, within=str(draft.within)
            )
            remedy = say("Copy it into that folder, or start from a folder that holds both.")
            raise refusal(Code.UNREADABLE, message, remedy, named.at)


def _named_files(tree: Node) -> Iterator[tuple[Node, tuple[str, ...]]]:
    for key in tree.entries.keys() & {"extends", "include", "becomes"}:
        yield from ((named, SUFFIXES) for named in tree.entries[key].items)
    yield from ((named, ("",)) for named in _files(tree, shape_of(Rules)))


def _files(node: Node, shape: Shape | None) -> Iterator[Node]:
    if shape is None:
        return
    if shape.origin is File:
        yield node
    elif shape.origin in (tuple, frozenset):
        for member in node.items:
            yield from _files(member, shape_of(shape.arguments[0]))
    else:
        for key, child in shape.spelled_out(node).entries.items():
            yield from _files(child, shape.child(key))


def _shipped_folders() -> tuple[Path, ...]:
    return shipped("rulebooks"), shipped("xml_templates")


def _is_outside(path: Path, folder: Path) -> bool:
    # A link in the folder does not count: the files that it names are looked for beside the link.
    return not _is_under(path, (folder,)) and not _is_under(path.parent, (folder,))


def _is_under(path: Path, folders: tuple[Path, ...]) -> bool:
    real = Path(os.path.realpath(path))
    return any(real.is_relative_to(os.path.realpath(folder)) for folder in folders)
