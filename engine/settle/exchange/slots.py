"""Reading a document by its template."""

import json
import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import datetime
from decimal import Decimal
from pathlib import Path

from lxml import etree
from lxml.etree import _Element

from settle.core import limits
from settle.core.errors import Code, Location, refusal
from settle.core.files import PathLike, parse_xml, read_bytes
from settle.core.messages import say
from settle.expressions.evaluate import evaluate
from settle.expressions.syntax import Formula, Name
from settle.expressions.text import Placeholder
from settle.expressions.values import Value
from settle.rulebook.templates import CARRIED, Definition, Slot, Template
from settle.rulebook.vocabulary import DOCUMENT_KINDS

_KIND = "document.kind"
# What a summary shows of a VAT code besides its grounds, which the rulebook gives as fields.
VAT_FIGURES = ("code", "rate", "text", "quantity", "taxable", "amount", "total")


def open_document(file: PathLike) -> _Element:
    return parse_xml(read_bytes(Path(file), limits.WHOLE_XML_BYTES), str(file))


def read_slot(element: _Element, slot: Slot) -> str:
    found = element.find(slot.path)
    return "" if found is None else _text(found, slot)


def read_twins(element: _Element, slot: Slot) -> list[str]:
    """The text of the slot's element and of all that share its name, in whichever order."""
    return [_text(found, slot) for found in element.findall(unplaced(slot.path))]


def unplaced(path: str) -> str:
    return re.sub(r"\[\d+\]$", "", path)


def _text(element: _Element, slot: Slot) -> str:
    return " ".join(
        ((element.get(slot.attribute) if slot.attribute else element.text) or "").split()
    )


def slot_showing(template: Template, name: str) -> Slot | None:
    """The place in the header that holds one value and nothing else."""
    for slot in template.header:
        if (placeholder := alone_in(slot)) and placeholder.formula.text == name:
            return slot
    return None


def alone_in(slot: Slot) -> Placeholder | None:
    (piece, *rest) = slot.text.pieces or ("",)
    return piece if isinstance(piece, Placeholder) and not rest else None


def as_number(text: str) -> Decimal | None:
    """A lone comma or point is the decimal mark. With both, the last one is."""
    if "," in text and "." in text:
        text = text.replace("," if text.rfind(",") < text.rfind(".") else ".", "")
    text = text.replace(",", ".")
    return Decimal(text) if re.fullmatch(r"[+-]?[0-9]{1,20}(\.[0-9]{1,20})?", text) else None


class StatedValues:
    """What a file states, under the template's names.

    A value can be read back where a place shows it alone, or shows a multiple of it: a rate as
    a percentage, or a credit with its sign turned.
    """

    def __init__(self, template: Template, root: _Element, file: PathLike) -> None:
        self._template = template
        self._root = root
        self._at = Location(str(file))
        self._definitions = {
            piece.name: piece.value
            for piece in template.body.walk()
            if isinstance(piece, Definition) and isinstance(piece.value, Formula)
            if not (piece.each or piece.condition)
        }
        # A kind that the template never writes, such as another sort of invoice, is an invoice.
        self.kind = next(filter(self.may_be, ("invoice", *DOCUMENT_KINDS)), "invoice")
        self.header = self._values(root, template.header)

    @property
    def carried(self) -> dict[str, str]:
        """The issuer's details, and any lesser sum to pay, that came with it outside its layout."""
        for each in self._root.itersiblings(etree.ProcessingInstruction):
            # One that has been garbled carries nothing.
            with suppress(ValueError, AttributeError):
                if getattr(each, "target", "") == CARRIED:
                    return {name: str(text) for name, text in json.loads(each.text or "").items()}
        return {}

    def may_be(self, kind: str) -> bool:
        return all(
            read_slot(self._root, slot) == slot.text.fill(lambda _: kind)
            for slot in self._template.header
            if slot.names == {_KIND} and self._root.find(slot.path) is not None
        )

    def says(self, name: str) -> bool:
        """Whether a place shows the text that only a yes for this name gives it."""
        return any(
            slot.text.fill(lambda _: False)
            != read_slot(self._root, slot)
            == slot.text.fill(lambda _: True)
            for slot in self._template.header
            if slot.names == {name}
        )

    def rows(self, each: str) -> list[dict[str, Value]]:
        block = next((block for block in self._template.repeats if block.each == each), None)
        elements = self._root.findall(unplaced(block.path)) if block else []
        return [self._values(element, block.slots) for element in elements if block]

    def number(self, values: dict[str, Value], name: str) -> Decimal:
        value = values.get(name)
        found = as_number(value) if isinstance(value, str) else value
        if not isinstance(found, Decimal):
            slots = [s for b in [self._template.body, *self._template.repeats] for s in b.slots]
            label = next((slot.label for slot in slots if name in slot.names), name)
            message = say("{label} is missing.", label=label)
            if value:
                message = say("{label} '{text}' is not a number.", label=label, text=value)
            raise refusal(Code.BAD_VALUE, message, say("Ask for a corrected file."), self._at)
        return found

    def _values(self, element: _Element, slots: Iterable[Slot]) -> dict[str, Value]:
        values: dict[str, Value] = {}
        for slot in slots:
            if (placeholder := alone_in(slot)) and (text := read_slot(element, slot)):
                formula, number = placeholder.formula, as_number(text)
                if isinstance(formula.term, Name) and formula.text not in self._definitions:
                    values.setdefault(formula.text, _parsed(placeholder, text))
                elif placeholder.style.startswith("0") and (multiple := self._multiple(formula)):
                    name, factor = multiple
                    values.setdefault(name, text if number is None else number / factor)
        return values

    def _multiple(self, formula: Formula) -> tuple[str, Decimal] | None:
        """The name of which a formula is a multiple, and the factor."""
        unknown: set[str] = set()

        def at(value: int) -> Value:
            def lookup(name: str) -> Value:
                if name in self._definitions:
                    return evaluate(self._definitions[name], lookup)
                unknown.update({name} - {_KIND})
                return self.kind if name == _KIND else Decimal(value)

            return evaluate(formula, lookup)

        # A formula on dates or texts fails on these numbers, and is no multiple.
        with suppress(TypeError, RecursionError):
            factor = at(1)
            if (
                len(unknown) == 1
                and isinstance(factor, Decimal)
                and factor
                and at(-3) == -3 * factor
            ):
                return unknown.pop(), factor
        return None


def _parsed(placeholder: Placeholder, text: str) -> Value:
    if placeholder.style.startswith("0"):
        return text if (number := as_number(text)) is None else number
    with suppress(ValueError):
        if "yyyy" in placeholder.style:
            return datetime.strptime(text, placeholder.date_format).date()
    return text
