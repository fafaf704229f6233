"""Parsing a template: ordinary XML with {placeholders}, and instructions in settle's namespace."""

import re
from dataclasses import replace
from typing import TYPE_CHECKING

from settle.core.errors import Code, Location, Problems, suggest
from settle.core.files import decode, line_of, local_name, parse_xml
from settle.core.messages import say
from settle.expressions.text import parse_text
from settle.rulebook.template_instructions import (
    count_in,
    demands_in,
    formula_in,
    instruction_in,
    is_ascii_based,
    template_fault,
)
from settle.rulebook.templates import (
    REPEATS,
    Block,
    Demands,
    Piece,
    Slot,
    Template,
)

if TYPE_CHECKING:
    from lxml.etree import _Element

_NAMESPACE = "urn:settle:template"
_OURS = f"{{{_NAMESPACE}}}"
_ATTRIBUTES = (
    *("each", "by", "if", "identifies"),
    *("characters", "fit", "runs-on", "code", "max-bytes"),
    *("required", "matches", "form", "checksum"),
)
# A private-use character marks where each piece stands in the serialised template.
_MARK = "\ue000"


def parse_template(
    content: bytes, file: Location, problems: Problems, stylesheet: str = ""
) -> Template:
    """`stylesheet` names a file to take the place of the one that the template cites."""
    from lxml import etree

    root = parse_xml(content, file.file)
    encoding = str(getattr(root.getroottree().docinfo, "encoding", None) or "UTF-8").upper()
    if not is_ascii_based(encoding) or _MARK in etree.tostring(root, encoding=str):
        message = say(
            "Documents cannot be written from this template in {encoding}.", encoding=encoding
        )
        raise template_fault(message, say("Save it as plain UTF-8."), file)
    marker = _Marker(decode(content).splitlines(), file, problems)
    max_bytes = count_in(str(root.attrib.pop(f"{_OURS}max-bytes", "")), marker.place(root))
    marker.mark(root, ".", "", "")
    kept = [prefix for e in root.iter("*") for prefix, uri in e.nsmap.items() if uri != _NAMESPACE]
    etree.cleanup_namespaces(root, keep_ns_prefixes=[prefix for prefix in kept if prefix])
    prologue = [etree.tostring(e, encoding=str) for e in root.itersiblings(preceding=True)][::-1]
    if stylesheet:
        prologue = [each for each in prologue if not each.startswith("<?xml-stylesheet")]
        prologue.append(_citing(stylesheet))
    declaration = f'<?xml version="1.0" encoding="{encoding}"?>'
    markup = "\n".join([declaration, *prologue, etree.tostring(root, encoding=str), ""])
    paths = frozenset(map(_path_to, root.iter("*")))
    return Template(root.tag, encoding, marker.body(markup), max_bytes, paths, source=file.name)


def _citing(stylesheet: str) -> str:
    address = re.sub(r"[^\w.-]", lambda sign: "%" + sign[0].encode().hex("%"), stylesheet)
    kind = "css" if stylesheet.lower().endswith(".css") else "xsl"
    return f'<?xml-stylesheet type="text/{kind}" href="{address}"?>'


class _Marker:
    """Swaps each piece in the tree for a mark, and remembers what it stood for."""

    def __init__(self, lines: list[str], file: Location, problems: Problems) -> None:
        # A block stands for its own start, and None for its end.
        self._pieces: list[Piece | None] = []
        self._lines = lines
        self._file = file
        self._problems = problems

    def place(self, element: "_Element") -> Location:
        line = line_of(element)
        text = "".join(self._lines[line - 1 : line])
        return Location(self._file.file, line, text, self._file.name)

    def body(self, markup: str) -> Block:
        opened: list[tuple[Block, list[Piece]]] = [(Block(), [])]
        for index, part in enumerate(markup.split(_MARK)):
            piece = self._pieces[int(part)] if index % 2 else part
            if isinstance(piece, Block):
                opened.append((piece, []))
            elif piece is None:
                block, pieces = opened.pop()
                opened[-1][1].append(replace(block, pieces=tuple(pieces)))
            elif piece:
                opened[-1][1].append(piece)
        return Block(tuple(opened[0][1]))

    def mark(self, element: "_Element", path: str, inside: str, characters: str) -> None:
        at = self.place(element)
        said = self._instructions_on(element, at)
        characters, demands = said.get("characters", characters), None
        with self._problems.collecting():
            if said.keys() & {"each", "by", "if"}:
                self._enclose(element, self._block(said, path, inside, at), at)
        with self._problems.collecting():
            demands = demands_in(said, characters, _again(element), at)
        if "each" in said:
            path, inside = ".", said["each"]
        slot = Slot(parse_text("", at), path, "", said.get("identifies") == "yes", demands)
        for name, value in list(element.attrib.items()):
            fitted = Demands(characters) if characters else None
            element.set(
                name, self._slot(value, replace(slot, attribute=str(name), demands=fitted), at)
            )
        element.text = self._slot(element.text or "", slot, at)
        if any("{" in (child.tail or "") for child in element):
            message = say("A placeholder stands between elements.")
            self._problems.error(Code.BAD_TEMPLATE, message, say("Put it inside one."), at)
        for child, step in [(child, _step_to(child)) for child in element.iterchildren("*")]:
            if child.tag.startswith(_OURS):
                with self._problems.collecting():
                    self._take_out(child, instruction_in(child, inside, self.place(child)))
            else:
                self.mark(child, f"{path}/{step}", inside, characters)

    def _instructions_on(self, element: "_Element", at: Location) -> dict[str, str]:
        said = {}
        for name in map(str, list(element.attrib)):
            if name.startswith(_OURS):
                said[name.removeprefix(_OURS)] = str(element.attrib.pop(name, ""))
            elif name.endswith("}each"):
                message, remedy = (
                    say("'each' is in the wrong namespace."),
                    say('Write xmlns:settle="{namespace}".', namespace=_NAMESPACE),
                )
                self._problems.error(Code.BAD_TEMPLATE, message, remedy, at)
        for name in sorted(said.keys() - set(_ATTRIBUTES)):
            message = say("There is no settle:{name}.", name=name)
            self._problems.error(Code.BAD_TEMPLATE, message, suggest(name, _ATTRIBUTES), at)
        if "max-bytes" in said:
            message = say("settle:max-bytes is about the whole file.")
            self._problems.error(Code.BAD_TEMPLATE, message, say("Put it on the root."), at)
        return {name: value for name, value in said.items() if value or name == "by"}

    def _slot(self, source: str | bytes, slot: Slot, at: Location) -> str:
        is_held = slot.demands and slot.demands != Demands(slot.demands.characters)
        if not (slot.identifies or is_held or re.search("[{}]", str(source))):
            return str(source)
        with self._problems.collecting():
            return self._mark_for(replace(slot, text=parse_text(str(source), at)))
        return ""

    def _block(self, said: dict[str, str], path: str, inside: str, at: Location) -> Block:
        each = said.get("each", "")
        if each and each not in REPEATS:
            raise template_fault(
                say("A template cannot repeat for each {each}.", each=each),
                suggest(each, REPEATS),
                at,
            )
        has_lines = any(isinstance(p, Block) and p.each == "line" for p in self._pieces)
        if each and (inside or (each == "line" and has_lines)):
            remedy = say("Do not nest repeats, or list the lines twice.")
            raise template_fault(say("This element cannot repeat."), remedy, at)
        if "by" in said and each != "line":
            raise template_fault(
                say("Only lines can be summed."), say('Add settle:each="line".'), at
            )
        by = tuple(re.findall(r"[^\s,]+", said["by"])) if "by" in said else None
        return Block((), each, path, formula_in(said.get("if"), at), by, at)

    def _enclose(self, element: "_Element", block: Block, at: Location) -> None:
        if element.getparent() is None:
            remedy = say("To choose documents, give the template a 'where' in the rulebook.")
            raise template_fault(say("The root cannot repeat, or be left out."), remedy, at)
        # The indentation before the element comes and goes with it.
        holder, side, before = _text_before(element)
        indentation = before[len(before.rstrip()) :]
        setattr(holder, side, before.rstrip() + self._mark_for(block) + indentation)
        element.tail = self._mark_for(None) + (element.tail or "")

    def _take_out(self, element: "_Element", piece: Piece) -> None:
        holder, side, before = _text_before(element)
        setattr(holder, side, before.rstrip() + self._mark_for(piece) + (element.tail or ""))
        next(element.iterancestors()).remove(element)

    def _mark_for(self, piece: Piece | None) -> str:
        self._pieces.append(piece)
        return f"{_MARK}{len(self._pieces) - 1}{_MARK}"


def _again(element: "_Element") -> str:
    """The markup that ends an element and opens another of its name, indented alike."""
    tag = ":".join(filter(None, [element.prefix, local_name(element)]))
    depth = len(list(element.iterancestors()))
    return f"</{tag}>\n{'  ' * depth}<{tag}>"


def _path_to(element: "_Element") -> str:
    """The local names from below the root down to an element."""
    line = [element, *element.iterancestors()][:-1]
    return "/".join(map(local_name, reversed(line)))


def _step_to(element: "_Element") -> str:
    """An element's step in a path. Among twins that may be absent, a place means nothing."""
    twins = list(next(element.iterancestors()).iterchildren(element.tag))
    is_placed = len(twins) > 1 and not any(f"{_OURS}if" in twin.attrib for twin in twins)
    return f"{element.tag}[{twins.index(element) + 1}]" if is_placed else element.tag


def _text_before(element: "_Element") -> tuple["_Element", str, str]:
    previous = element.getprevious()
    holder, side = (
        (next(element.iterancestors()), "text") if previous is None else (previous, "tail")
    )
    return holder, side, getattr(holder, side) or ""
