"""XML that is really a table: one element for each row, one child for each column."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from lxml import etree

from settle.core.errors import Location
from settle.core.files import malformed_xml, refuse_doctype
from settle.core.messages import say
from settle.core.workspace import Workspace
from settle.inputs.headers import Expected, fold
from settle.inputs.progress import ReadingProgress
from settle.inputs.raw import RawTable, Spool
from settle.inputs.unpack import Member

# Small enough for a block's elements to be used while they are still in the processor's cache.
_BLOCK = 1 << 16
_OPTIONS: dict[str, Any] = {
    "resolve_entities": False,
    "no_network": True,
    "remove_comments": True,
    "remove_pis": True,
    "remove_blank_text": True,
}


class _Places(dict[str, int]):
    """The place in a row of each tag that has been met, or -1 for one that is not read."""

    def __init__(self, names: list[str]) -> None:
        self._names = names

    def __missing__(self, tag: str) -> int:
        name = fold(tag.rpartition("}")[2])
        self[tag] = self._names.index(name) if name in self._names else -1
        return self[tag]


def load_xml(member: Member, expected: Expected, space: Workspace) -> RawTable:
    # A record leaves out its empty fields, so the columns are known only at the end.
    names = sorted(expected.names)
    places, blank = _Places(names), [""] * len(names)

    def rows() -> Iterator[tuple[int, list[str]]]:
        for record in _records(member, space):
            cells = blank.copy()
            for field in record:
                if (place := places[field.tag]) >= 0:
                    cells[place] = field.text or ""
            yield record.sourceline or 0, cells

    spool = Spool(space, rows(), len(names), member.shown)
    seen = set(places.values())
    header = expected.header(
        [name if place in seen else "" for place, name in enumerate(names)], Location(member.shown)
    )
    return RawTable(spool.load(header), replace(header, warnings=()), spool.origin, True)


def _records(member: Member, space: Workspace) -> Iterator[Any]:
    """The root's children. The parser reports only the root, as an event for each field is slow."""
    progress = ReadingProgress(
        space, say("Reading {file}", file=member.shown), member.path.stat().st_size
    )
    try:
        with member.path.open("rb") as file:
            _, first = next(etree.iterparse(file, events=("start",), **_OPTIONS))
            refuse_doctype(first, member.shown)
            file.seek(0)
            parser: Any = etree.XMLPullParser(("start",), tag=first.tag, **_OPTIONS)
            root = None
            while block := file.read(_BLOCK):
                parser.feed(block)
                progress.reach(file.tell())
                for _, element in parser.read_events():
                    root = element if root is None else root
                if root is not None:
                    # The last child may still be open.
                    yield from root[:-1]
                    del root[:-1]
            yield from parser.close()
    except etree.XMLSyntaxError as error:
        raise malformed_xml(error, member.shown) from error
