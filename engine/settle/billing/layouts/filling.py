"""Filling in a template for one document, and finding what the template would not accept."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from settle.billing.layouts.contents import Row
from settle.core.money import total
from settle.expressions.evaluate import Lookup, evaluate, holds
from settle.expressions.text import Text
from settle.expressions.values import Value
from settle.rulebook.templates import (
    Assertion,
    Block,
    Definition,
    Demands,
    FileName,
    Slot,
    Template,
)

ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "&#13;"}
_TO_ESCAPE = re.compile(f"[{''.join(ESCAPES)}]")
_LONGEST_NAME = 200


@dataclass(frozen=True, slots=True)
class Objection:
    """Why a template refuses a document. If a party's detail is at fault, `role` says whose."""

    cause: str
    remedy: str = ""
    role: str = ""
    detail: str = ""


@dataclass(frozen=True, slots=True)
class Filled:
    """A file in one stretch or, where trades are to be listed, in the two around them."""

    stretches: tuple[bytes, ...]
    name: str
    objections: tuple[Objection, ...]


def fill(template: Template, facts: Lookup, rows: Mapping[str, list[Row]]) -> Filled:
    filler = _Filler(facts, rows)
    filler.fill(template.body, {})
    stretches = tuple(encoded(template, "".join(each)) for each in filler.stretches)
    if 0 < template.max_bytes < sum(map(len, stretches)):
        cause = f"the file would be larger than {template.max_bytes:,} bytes"
        filler.objections.append(Objection(cause, "Sum its lines by fewer columns."))
    return Filled(stretches, filler.name, tuple(dict.fromkeys(filler.objections)))


def escaped(text: str) -> str:
    return _TO_ESCAPE.sub(lambda found: ESCAPES[found[0]], text)


def encoded(template: Template, text: str) -> bytes:
    return text.encode(template.encoding, "xmlcharrefreplace")


def fitted(text: str, characters: str, length: int = 0) -> str:
    """The text on one line, in the nearest letters of a character set, and cut to a length."""
    if characters and not text.isascii():
        text = "".join(_nearest(each, characters) for each in unicodedata.normalize("NFC", text))
    if not text.isprintable():
        text = "".join(each if each.isprintable() else " " for each in text)
    return " ".join(text.split())[: length or None].rstrip()


def _nearest(character: str, characters: str) -> str:
    from text_unidecode import unidecode

    if character.encode(characters, "ignore"):
        return character
    return str(unidecode(character)).replace("[?]", "?")


class _Filler:
    def __init__(self, facts: Lookup, rows: Mapping[str, list[Row]]) -> None:
        self.stretches: list[list[str]] = [[]]
        self.name = ""
        self.objections: list[Objection] = []
        self._facts = facts
        self._rows = rows

    def fill(self, block: Block, outer: Row) -> None:
        if block.lists_trades:
            self.stretches.append([])
        for row in self._rows[block.each] if block.each else [{}]:
            known = outer | row
            lookup = self._lookup(known)
            if holds(block.condition, lookup):
                self._pieces(block, known, lookup)

    def _lookup(self, known: Row) -> Lookup:
        facts = self._facts
        return lambda name: known[name] if name in known else facts(name)

    def _pieces(self, block: Block, known: Row, lookup: Lookup) -> None:
        for piece in block.pieces:
            if isinstance(piece, str):
                self.stretches[-1].append(piece)
            elif isinstance(piece, Slot):
                text = piece.text.fill(lookup)
                if piece.demands:
                    text = self._as_demanded(text, piece, piece.demands, lookup)
                self.stretches[-1].append(escaped(text))
            elif isinstance(piece, Block):
                self.fill(piece, known)
            elif isinstance(piece, Definition):
                known[piece.name] = self._defined(piece, known)
            elif isinstance(piece, FileName):
                name = re.sub(r"[^\w.-]", "-", fitted(piece.text.fill(lookup), "ascii"))
                self.name = name.strip(".")[-_LONGEST_NAME:]
            elif isinstance(piece, Assertion) and not holds(piece.that, lookup):
                cause = piece.message.fill(lookup).removesuffix(".")
                self.objections.append(Objection(cause, piece.remedy))

    def _defined(self, definition: Definition, known: Row) -> Value:
        def values(rows: list[Row]) -> Iterator[Value]:
            for lookup in (self._lookup(known | row) for row in rows):
                if holds(definition.condition, lookup):
                    value = definition.value
                    yield value.fill(lookup) if isinstance(value, Text) else evaluate(value, lookup)

        if not definition.each:
            return next(values([{}]), None)
        return total(v for v in values(self._rows[definition.each]) if isinstance(v, Decimal))

    def _as_demanded(self, text: str, slot: Slot, demands: Demands, lookup: Lookup) -> str:
        text = fitted(text, demands.characters, demands.length)
        if (text or not demands.required) and re.fullmatch(demands.pattern or ".*", text):
            return text
        role, what = _last_detail(slot.text, lookup) or ("", slot.label)
        form = demands.form or f"of the form {demands.pattern}"
        cause = f"{what} is not {form}" if text else f"{what} is missing"
        self.objections.append(Objection(cause, role=role, detail=what))
        return text


def _last_detail(text: Text, lookup: Lookup) -> tuple[str, str] | None:
    """The role and column of the last detail that a text reads. Any before it only chose it."""
    read: list[str] = []

    def noting(name: str) -> Value:
        read.append(name)
        return lookup(name)

    text.fill(noting)
    parts = [name.split(".") for name in reversed(read)]
    return next(((p[0], p[1]) for p in parts if p[0] in ("issuer", "recipient") and p[1:]), None)
