"""XML that is really a table: one element for each row, one child for each column."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from lxml import etree

from settle.core.errors import Location
from settle.core.files import line_of, malformed_xml, refuse_doctype
from settle.core.workspace import Workspace
from settle.inputs.headers import Expected, Header, fold
from settle.inputs.raw import RawTable, spool
from settle.inputs.unpack import Member


def load_xml(member: Member, expected: Expected, space: Workspace) -> RawTable:
    # A record leaves out its empty fields, so the columns are known only at the end.
    names, seen = sorted(expected.names), set[str]()
    everything = Header(len(names), {name: i for i, name in enumerate(names)}, {}, {}, None, ())

    def rows() -> Iterator[tuple[int, list[str]]]:
        for line, record in _records(member):
            seen.update(record)
            yield line, [record.get(name, "") for name in names]

    table, origin, _ = spool(space, rows(), everything, member.shown)
    header = expected.header(
        [name if name in seen else "" for name in names], Location(member.shown)
    )
    return RawTable(table, replace(header, warnings=()), origin, True)


def _records(member: Member) -> Iterator[tuple[int, dict[str, str]]]:
    folded = cache(lambda tag: fold(tag.rpartition("}")[2]))
    root = None
    try:
        with member.path.open("rb") as file:
            for _, element in etree.iterparse(
                file, resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True
            ):
                if root is None:
                    refuse_doctype(element, member.shown)
                    root = element.getroottree().getroot()
                if element.getparent() is root:
                    yield line_of(element), {folded(e.tag): e.text or "" for e in element}
                    element.clear()
                    del root[: root.index(element)]
    except etree.XMLSyntaxError as error:
        raise malformed_xml(error, member.shown) from error
