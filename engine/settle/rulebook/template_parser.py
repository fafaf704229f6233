"""Parsing a template: ordinary XML with {placeholders}, and instructions in settle's namespace."""

import re
from dataclasses import replace
from typing import TYPE_CHECKING

from settle.core.errors import Code, Location, Problems, SettleError, refusal, suggest
from settle.core.files import decode, line_of, local_name, parse_xml
from settle.expressions.syntax import KEYWORDS, Formula, parse
from settle.expressions.text import parse_text
from settle.rulebook.templates import (
    REPEATS,
    Assertion,
    Block,
    Definition,
    Demands,
    FileName,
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
    *("characters", "fit", "required", "matches", "form", "max-bytes"),
)
# The instructions that are elements: the attributes that each needs, and those that it may have.
_INSTRUCTIONS = {
    "let": (["name"], ["value", "if"]),
    "sum": (["name", "each", "value"], ["if"]),
    "assert": (["that"], ["remedy"]),
    "file": ([], []),
}
# A private-use character marks where each piece stands in the serialised template.
_MARK = "\ue000"


def parse_template(
    content: bytes, file: Location, problems: Problems, stylesheet: str = ""
) -> Template:
    """`stylesheet` names a file to take the place of the one that the template cites."""
    from lxml import etree

    root = parse_xml(content, file.file)
    encoding = str(getattr(root.getroottree().docinfo, "encoding", None) or "UTF-8").upper()
    if not _is_ascii_based(encoding) or _MARK in etree.tostring(root, encoding=str):
        message = f"Documents cannot be written from this template in {encoding}."
        raise _fault(message, "Save it as plain UTF-8.", file)
    marker = _Marker(decode(content).splitlines(), file, problems)
    max_bytes = _count(str(root.attrib.pop(f"{_OURS}max-bytes", "")), marker.place(root))
    marker.mark(root, ".", "", "")
    kept = [prefix for e in root.iter("*") for prefix, uri in e.nsmap.items() if uri != _NAMESPACE]
    etree.cleanup_namespaces(root, keep_ns_prefixes=[prefix for prefix in kept if prefix])
    prologue = [etree.tostring(e, encoding=str) for e in root.itersiblings(preceding=True)][::-1]
    if stylesheet:
        prologue = [each for each in prologue if not each.startswith("<?xml-stylesheet")]
        prologue.append(_citing(stylesheet))
    declaration = f'<?xml version="1.0" encoding="{encoding}"?>'
    markup = "\n".join([declaration, *prologue, etree.tostring(root, encoding=str), ""])
    return Template(root.tag, encoding, marker.body(markup), max_bytes, source=file.name)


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
            demands = _demands(said, characters, at)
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
            message = "A placeholder stands between elements."
            self._problems.error(Code.BAD_TEMPLATE, message, "Put it inside one.", at)
        for child, step in [(child, _step_to(child)) for child in element.iterchildren("*")]:
            if child.tag.startswith(_OURS):
                with self._problems.collecting():
                    self._take_out(child, _instruction(child, inside, self.place(child)))
            else:
                self.mark(child, f"{path}/{step}", inside, characters)

    def _instructions_on(self, element: "_Element", at: Location) -> dict[str, str]:
        said = {}
        for name in map(str, list(element.attrib)):
            if name.startswith(_OURS):
                said[name.removeprefix(_OURS)] = str(element.attrib.pop(name, ""))
            elif name.endswith("}each"):
                message, remedy = (
                    "'each' is in the wrong namespace.",
                    f'Write xmlns:settle="{_NAMESPACE}".',
                )
                self._problems.error(Code.BAD_TEMPLATE, message, remedy, at)
        for name in sorted(said.keys() - set(_ATTRIBUTES)):
            message = f"There is no settle:{name}."
            self._problems.error(Code.BAD_TEMPLATE, message, suggest(name, _ATTRIBUTES), at)
        if "max-bytes" in said:
            message = "settle:max-bytes is about the whole file."
            self._problems.error(Code.BAD_TEMPLATE, message, "Put it on the root.", at)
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
            raise _fault(f"A template cannot repeat for each {each}.", suggest(each, REPEATS), at)
        has_lines = any(isinstance(p, Block) and p.each == "line" for p in self._pieces)
        if each and (inside or (each == "line" and has_lines)):
            remedy = "Do not nest repeats, or list the lines twice."
            raise _fault("This element cannot repeat.", remedy, at)
        if "by" in said and each != "line":
            raise _fault("Only lines can be summed.", 'Add settle:each="line".', at)
        by = tuple(re.findall(r"[^\s,]+", said["by"])) if "by" in said else None
        return Block((), each, path, _formula(said.get("if"), at), by, at)

    def _enclose(self, element: "_Element", block: Block, at: Location) -> None:
        if element.getparent() is None:
            remedy = "To choose documents, give the template a 'where' in the rulebook."
            raise _fault("The root cannot repeat, or be left out.", remedy, at)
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


def _instruction(element: "_Element", inside: str, at: Location) -> Piece:
    kind, said = local_name(element), {str(k): str(v) for k, v in element.attrib.items()}
    if kind not in _INSTRUCTIONS:
        raise _fault(f"There is no settle:{kind}.", suggest(kind, _INSTRUCTIONS), at)
    needed, optional = _INSTRUCTIONS[kind]
    for name in sorted(said.keys() - {*needed, *optional}):
        remedy = suggest(name, [*needed, *optional]) if needed else "Delete it."
        raise _fault(f"settle:{kind} has no attribute {name}.", remedy, at)
    for name in sorted(set(needed) - said.keys()):
        raise _fault(f"settle:{kind} needs the attribute {name}.", "Add it.", at)
    text = parse_text(" ".join((element.text or "").split()), at)
    if len(element) or bool(text.pieces) == ("value" in said):
        wanted = (
            "a value, or else a text" if kind == "let" else "a value" if kind == "sum" else "a text"
        )
        raise _fault(
            f"settle:{kind} holds {wanted}, and nothing more.", "See docs/templates.md.", at
        )
    if kind == "assert":
        return Assertion(parse(said["that"], at), text, " ".join(said.get("remedy", "").split()))
    if kind == "file":
        if inside:
            raise _fault("A file has one name.", "Put settle:file outside what repeats.", at)
        return FileName(text)
    name, each = said["name"], said.get("each", "")
    if not name.isidentifier() or name in KEYWORDS:
        raise _fault(f"'{name}' cannot be a name.", "Use letters, digits and underscores.", at)
    if kind == "sum" and each not in REPEATS:
        raise _fault(f"A template cannot sum over each {each}.", suggest(each, REPEATS), at)
    value = _formula(said.get("value"), at) or text
    return Definition(name, value, each, _formula(said.get("if"), at), at)


def _demands(said: dict[str, str], characters: str, at: Location) -> Demands | None:
    if "characters" in said and not _is_ascii_based(characters):
        message = f"{characters} is not a character set that text can be fitted to."
        raise _fault(message, "Write ASCII, or a name such as ISO-8859-1.", at)
    if said.get("required", "yes") not in ("yes", "no"):
        raise _fault(f"'{said['required']}' is not yes or no.", "Write yes or no.", at)
    try:
        pattern = re.compile(said.get("matches", "")).pattern
    except (re.error, OverflowError) as error:
        message = f"settle:matches is no regular expression: {error}."
        raise _fault(message, "Write one like [0-9]{5}.", at) from error
    length, required = _count(said.get("fit", ""), at), said.get("required") == "yes"
    demands = Demands(characters, length, required, pattern, said.get("form", ""))
    return None if demands == Demands() else demands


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


def _formula(text: str | None, at: Location) -> Formula | None:
    return None if text is None else parse(text, at)


def _count(text: str, at: Location) -> int:
    if text and not re.fullmatch("[1-9][0-9]{0,11}", text):
        raise _fault(f"'{text}' is not a count.", "Write a whole number from 1.", at)
    return int(text or 0)


def _is_ascii_based(encoding: str) -> bool:
    try:
        return "<".encode(encoding) == b"<"
    except (LookupError, ValueError):
        return False


def _fault(message: str, remedy: str, at: Location) -> SettleError:
    return refusal(Code.BAD_TEMPLATE, message, remedy, at)
