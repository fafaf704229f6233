"""Filling in a template for one document, and finding what the template would not accept."""

import json
import re
import textwrap
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from settle.billing.layouts.contents import Row
from settle.billing.layouts.wording import as_message, worded
from settle.core.messages import say
from settle.core.money import total
from settle.expressions.evaluate import Lookup, evaluate, holds
from settle.expressions.text import Text
from settle.expressions.values import Value, written
from settle.rulebook.templates import (
    CARRIED,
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
# Among what a notification carries: the part of its total that is not paid to its issuer.
PAID_ELSEWHERE = "document.paid_elsewhere"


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
    filler.stretches[-1].append(_carried(template, facts))
    stretches = tuple(encoded(template, "".join(each)) for each in filler.stretches)
    if 0 < template.max_bytes < sum(map(len, stretches)):
        cause = say("the file would be larger than {size} bytes", size=template.max_bytes)
        filler.objections.append(Objection(cause, say("Sum its lines by fewer columns.")))
    return Filled(stretches, filler.name, tuple(dict.fromkeys(filler.objections)))


def path_of(document: str, template: Template, filled: Filled) -> str:
    """Where an issued document's file goes in a run's folder."""
    return f"{template.folder}/{filled.name or f'{document}.xml'}"


def _carried(template: Template, facts: Lookup) -> str:
    """What a seller needs to make its invoice, where the notification's layout has no place."""
    details = {name: facts(f"issuer.{name}") for name in template.carries}
    whole, payable = facts("document.total"), facts("document.payable")
    if isinstance(whole, Decimal) and isinstance(payable, Decimal) and whole != payable:
        details[PAID_ELSEWHERE] = whole - payable
    given = {name: written(value) for name, value in details.items() if value is not None}
    if not given or facts("document.kind") != "notification":
        return ""
    text = json.dumps(given).replace(">", r"\u003e")
    return f"<?{CARRIED} {text}?>\n"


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
    """Walks a template for one document, gathering its markup and what is objected to."""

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
                self.stretches[-1].append(self._markup(piece, lookup))
            elif isinstance(piece, Block):
                self.fill(piece, known)
            elif isinstance(piece, Definition):
                known[piece.name] = self._defined(piece, known)
            elif isinstance(piece, FileName):
                name = re.sub(r"[^\w.-]", "-", fitted(piece.text.fill(lookup), "ascii"))
                self.name = name.strip(".")[-_LONGEST_NAME:]
            elif isinstance(piece, Assertion) and not holds(piece.that, lookup):
                cause = worded(piece.message, lookup)
                self.objections.append(Objection(cause, as_message(piece.remedy)))

    def _defined(self, definition: Definition, known: Row) -> Value:
        def values(rows: list[Row]) -> Iterator[Value]:
            for lookup in (self._lookup(known | row) for row in rows):
                if holds(definition.condition, lookup):
                    value = definition.value
                    yield value.fill(lookup) if isinstance(value, Text) else evaluate(value, lookup)

        if not definition.each:
            value = next(values([{}]), None)
            return _as_code(value) if definition.is_code and isinstance(value, str) else value
        return total(v for v in values(self._rows[definition.each]) if isinstance(v, Decimal))

    def _markup(self, slot: Slot, lookup: Lookup) -> str:
        text, demands = slot.text.fill(lookup), slot.demands
        if demands is None:
            return escaped(text)
        text, is_sound = _held_to(demands, text)
        if not is_sound:
            role, what = _last_detail(slot.text, lookup) or ("", slot.label)
            self.objections.append(Objection(_fault(what, text, demands), role=role, detail=what))
        if demands.runs_on:
            parts = textwrap.wrap(text, demands.length, break_on_hyphens=False)
            return demands.runs_on.join(map(escaped, parts))
        return escaped(text)


@lru_cache(maxsize=4096)
def _held_to(demands: Demands, text: str) -> tuple[str, bool]:
    """The text as it is made to fit, and whether it then does. A party's details come often."""
    text = fitted(text, demands.characters, 0 if demands.runs_on else demands.length)
    if demands.is_code:
        text = _as_code(text)
    return text, _meets(text, demands)


def _as_code(text: str) -> str:
    return "".join(text.split()).upper()


def _meets(text: str, demands: Demands) -> bool:
    if (demands.required and not text) or not re.fullmatch(demands.pattern or ".*", text):
        return False
    return not (text and demands.checksum and _fault_in_code("", text, demands.checksum))


def _fault_in_code(what: str, text: str, checksum: str) -> str:
    """A scheme checks more than its check digit. Empty if it accepts the code."""
    from stdnum.exceptions import InvalidChecksum, InvalidComponent, ValidationError
    from stdnum.util import get_cc_module

    scheme = get_cc_module(*checksum.split("."))
    assert scheme
    try:
        scheme.validate(text)
    except InvalidChecksum:
        return say("{detail} fails its checksum", detail=what)
    except InvalidComponent:
        return say(
            "{detail} has a part that cannot be, such as an office's code or a date", detail=what
        )
    except ValidationError:
        return say("{detail} is not a valid code of its kind", detail=what)
    return ""


def _fault(what: str, text: str, demands: Demands) -> str:
    if not text:
        return say("{detail} is missing", detail=what)
    if re.fullmatch(demands.pattern or ".*", text):
        return _fault_in_code(what, text, demands.checksum)
    form = as_message(demands.form) or say("of the form {pattern}", pattern=demands.pattern)
    return say("{detail} is not {form}", detail=what, form=form)


def _last_detail(text: Text, lookup: Lookup) -> tuple[str, str] | None:
    """The role and column of the last detail that a text reads. Any before it only chose it."""
    read: list[str] = []

    def noting(name: str) -> Value:
        read.append(name)
        return lookup(name)

    text.fill(noting)
    parts = [name.split(".") for name in reversed(read)]
    return next(((p[0], p[1]) for p in parts if p[0] in ("issuer", "recipient") and p[1:]), None)
