"""XML templates: ordinary XML with {placeholders}, and `settle:each` on what repeats."""

import codecs
import re
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from settle.core.errors import Code, Location, Problems, refusal, suggest
from settle.core.files import decode, line_of, parse_xml
from settle.expressions.text import Text, parse_text

if TYPE_CHECKING:
    from lxml.etree import _Element

REPEATS = ("vat", "subtotal", "line")
_NAMESPACE = "urn:settle:template"
_EACH, _IDENTIFIES = f"{{{_NAMESPACE}}}each", f"{{{_NAMESPACE}}}identifies"
# Private-use characters mark where slots and repeats stand in the serialised template.
_SLOT, _REPEAT = "\ue000", "\ue001"


@dataclass(frozen=True, slots=True)
class Slot:
    """Text to fill in. `path` leads to it from the root, or from the element that repeats."""

    text: Text
    path: str
    attribute: str
    identifies: bool

    @property
    def names(self) -> set[str]:
        return {name for each in self.text.placeholders for name in each.formula.names}


@dataclass(frozen=True, slots=True)
class Block:
    """A stretch of markup and slots, written once or, if `each` is set, once for each."""

    each: str
    path: str
    pieces: tuple[str | Slot, ...]

    @property
    def slots(self) -> list[Slot]:
        return [piece for piece in self.pieces if isinstance(piece, Slot)]


@dataclass(frozen=True, slots=True)
class Template:
    root: str
    encoding: str
    blocks: tuple[Block, ...]
    # The files that go beside the XML, by name.
    beside: dict[str, bytes] = field(default_factory=dict, compare=False)
    source: str = field(default="", compare=False)

    @property
    def header(self) -> list[Slot]:
        return [slot for block in self.blocks if not block.each for slot in block.slots]


def parse_template(content: bytes, file: Location, problems: Problems) -> Template:
    from lxml import etree

    root = parse_xml(content, file.file)
    encoding = str(getattr(root.getroottree().docinfo, "encoding", None) or "UTF-8").upper()
    try:
        is_ascii_based = codecs.encode("<", encoding) == b"<"
    except LookupError:
        is_ascii_based = False
    if not is_ascii_based or re.search(f"[{_SLOT}{_REPEAT}]", etree.tostring(root, encoding=str)):
        message = f"Documents cannot be written from this template in {encoding}."
        raise refusal(Code.BAD_TEMPLATE, message, "Save it as plain UTF-8.", file)
    marker = _Marker(decode(content).splitlines(), file, problems)
    marker.mark(root, ".", "")
    kept = [prefix for e in root.iter("*") for prefix, uri in e.nsmap.items() if uri != _NAMESPACE]
    etree.cleanup_namespaces(root, keep_ns_prefixes=[prefix for prefix in kept if prefix])
    prologue = [etree.tostring(e, encoding=str) for e in root.itersiblings(preceding=True)][::-1]
    declaration = f'<?xml version="1.0" encoding="{encoding}"?>'
    markup = "\n".join([declaration, *prologue, etree.tostring(root, encoding=str), ""])
    blocks = []
    for index, stretch in enumerate(markup.split(_REPEAT)):
        each, path = marker.repeats[index // 2] if index % 2 else ("", ".")
        parts = enumerate(stretch.split(_SLOT))
        blocks.append(
            Block(each, path, tuple(marker.slots[int(p)] if i % 2 else p for i, p in parts))
        )
    return Template(root.tag, encoding, tuple(blocks), source=file.name)


class _Marker:
    """Swaps each slot and repeat in the tree for a marker, and remembers what it stood for."""

    def __init__(self, lines: list[str], file: Location, problems: Problems) -> None:
        self.slots: list[Slot] = []
        self.repeats: list[tuple[str, str]] = []
        self._lines = lines
        self._file = file
        self._problems = problems

    def mark(self, element: "_Element", path: str, inside: str) -> None:
        line = line_of(element)
        text = "".join(self._lines[line - 1 : line])
        at = Location(self._file.file, line, text, self._file.name)
        if each := element.attrib.pop(_EACH, ""):
            with self._problems.collecting():
                self._repeat(element, str(each), path, inside, at)
            path, inside = ".", str(each)
        if any(str(name).endswith("}each") for name in element.attrib):
            remedy = f'Write xmlns:settle="{_NAMESPACE}".'
            self._problems.error(Code.BAD_TEMPLATE, "'each' is in the wrong namespace.", remedy, at)
        identifies = element.attrib.pop(_IDENTIFIES, "") == "yes"
        for name, value in list(element.attrib.items()):
            element.set(name, self._slot(str(value), path, str(name), identifies, at))
        element.text = self._slot(element.text or "", path, "", identifies, at)
        if any("{" in (child.tail or "") for child in element):
            message = "A placeholder stands between elements."
            self._problems.error(Code.BAD_TEMPLATE, message, "Put it inside one.", at)
        for child in element.iterchildren("*"):
            twins = list(element.iterchildren(child.tag))
            nth = f"[{twins.index(child) + 1}]" if len(twins) > 1 else ""
            self.mark(child, f"{path}/{child.tag}{nth}", inside)

    def _slot(self, source: str, path: str, attribute: str, identifies: bool, at: Location) -> str:
        if not identifies and not re.search("[{}]", source):
            return source
        with self._problems.collecting():
            self.slots.append(Slot(parse_text(source, at), path, attribute, identifies))
            return f"{_SLOT}{len(self.slots) - 1}{_SLOT}"
        return ""

    def _repeat(self, element: "_Element", each: str, path: str, inside: str, at: Location) -> None:
        parent, previous = element.getparent(), element.getprevious()
        if each not in REPEATS:
            message = f"A template cannot repeat for each {each}."
            raise refusal(Code.BAD_TEMPLATE, message, suggest(each, REPEATS), at)
        if inside or parent is None or (each == "line" and "line" in dict(self.repeats)):
            message = "This element cannot repeat."
            remedy = "Do not repeat the root, nest repeats or list the lines twice."
            raise refusal(Code.BAD_TEMPLATE, message, remedy, at)
        # The indentation before the element repeats with it.
        holder, side = (parent, "text") if previous is None else (previous, "tail")
        before = getattr(holder, side) or ""
        setattr(holder, side, before.rstrip() + _REPEAT + before[len(before.rstrip()) :])
        element.tail = _REPEAT + (element.tail or "")
        self.repeats.append((each, path))
