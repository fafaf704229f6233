"""`convert`: a seller's notification as its own invoice."""

import datetime
from typing import cast

from lxml import etree

from settle.core.errors import Code, Location, refusal
from settle.core.files import PathLike
from settle.exchange.slots import open_document, read_slot, slot_showing
from settle.expressions.values import Value
from settle.rulebook.book import Book
from settle.rulebook.load import load
from settle.rulebook.sources import shipped_ids
from settle.rulebook.templates import Template


def convert(
    notification: PathLike,
    *,
    number: str,
    date: datetime.date,
    note: str | None = None,
    rulebook: PathLike | None = None,
) -> bytes:
    """The invoice's XML. `rulebook` is needed only for a layout that is not shipped."""
    root, at = open_document(notification), Location(str(notification))
    if not number.strip() or not (number + (note or "")).isprintable():
        raise refusal(
            Code.USAGE,
            "The number is empty, or it or the note is not plain text.",
            "Type it again.",
        )
    book, template = _layout(root, rulebook, at)
    for slot in template.header:
        if slot.names == {"document.kind"} and read_slot(root, slot) != slot.text.fill(
            lambda _: "notification"
        ):
            raise refusal(
                Code.BAD_VALUE,
                "This is not a notification.",
                "Give the file that the operator sent.",
                at,
            )
    issuer = slot_showing(template, "issuer.name")
    if issuer and read_slot(root, issuer) == book.rules.operator["name"]:
        message = "This is a pro-forma of the operator's own invoice, which only it can issue."
        raise refusal(Code.BAD_VALUE, message, "Convert the notification of your sales.", at)
    values: dict[str, Value] = {
        "document.kind": "invoice",
        "document.number": number.strip(),
        "document.invoice_date": date,
    }
    if note is not None:
        if not slot_showing(template, "document.note"):
            raise refusal(
                Code.USAGE, "This layout has no place for a note.", "Leave out --note.", at
            )
        values["document.note"] = note
    for slot in template.header:
        element = root.find(slot.path)
        if slot.names and slot.names <= values.keys() and element is not None:
            if slot.attribute:
                element.set(slot.attribute, slot.text.fill(values.__getitem__))
            else:
                element.text = slot.text.fill(values.__getitem__)
    tree = root.getroottree()
    encoding = getattr(tree.docinfo, "encoding", None) or "UTF-8"
    return cast(bytes, etree.tostring(tree, xml_declaration=True, encoding=encoding))


def _layout(root: etree._Element, rulebook: PathLike | None, at: Location) -> tuple[Book, Template]:
    for book in map(load, shipped_ids() if rulebook is None else [rulebook]):
        for template in book.templates.values():
            slots = [slot for slot in template.header if "document.number" in slot.names]
            if template.root == root.tag and slots and root.find(slots[0].path) is not None:
                return book, template
    message = "This is not in a known layout that has a place for an invoice number."
    raise refusal(Code.UNREADABLE, message, "Name the rulebook that wrote it with --rulebook.", at)
