"""Documents that come from, or go to, somebody else: reading them by their template."""

import re
from decimal import Decimal
from pathlib import Path

from lxml.etree import _Element

from settle.core import limits
from settle.core.files import PathLike, parse_xml, read_bytes
from settle.expressions.text import Placeholder
from settle.rulebook.templates import Slot, Template


def open_document(file: PathLike) -> _Element:
    return parse_xml(read_bytes(Path(file), limits.WHOLE_XML_BYTES), str(file))


def read_slot(element: _Element, slot: Slot) -> str:
    found = element.find(slot.path)
    if found is None:
        return ""
    return " ".join(((found.get(slot.attribute) if slot.attribute else found.text) or "").split())


def slot_showing(template: Template, name: str) -> Slot | None:
    """The place in the header that holds one value and nothing else."""
    for slot in template.header:
        (piece, *rest) = slot.text.pieces or ("",)
        if isinstance(piece, Placeholder) and not rest and piece.formula.text == name:
            return slot
    return None


def as_number(text: str) -> Decimal | None:
    """A lone comma or point is the decimal mark. With both, the last one is."""
    if "," in text and "." in text:
        text = text.replace("," if text.rfind(",") < text.rfind(".") else ".", "")
    text = text.replace(",", ".")
    return Decimal(text) if re.fullmatch(r"[+-]?[0-9]{1,20}(\.[0-9]{1,20})?", text) else None
