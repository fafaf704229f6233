"""Invoice files from elsewhere against a run, line by line."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from itertools import zip_longest
from pathlib import Path

from lxml import etree
from lxml.etree import _Element

from settle.core.errors import Code, Location, Problems, refusal
from settle.core.money import ZERO, plain
from settle.exchange.slots import as_number, open_document, read_slot, slot_showing
from settle.outputs.stored import StoredRun
from settle.rulebook.templates import Block, Slot, parse_template

_HEADER_BYTES = 1 << 16

Row = tuple[str, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class Discrepancy:
    where: str
    field: str
    theirs: str
    ours: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Reconciliation:
    """`status` is agrees, differs or unmatched. `taxable` and `vat` are what `memo` must carry:
    the run's figures less the file's. `owed_by` is who must issue it."""

    file: str
    status: str
    document: str = ""
    participant: str = ""
    memo: str = ""
    owed_by: str = ""
    taxable: Decimal = ZERO
    vat: Decimal = ZERO
    discrepancies: tuple[Discrepancy, ...] = ()


class Reconciler:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._run = StoredRun(folder)
        self._documents = {
            key: each
            for key, each in self._run.documents.items()
            if self._run.has(f"xml/{key}.xml")
        }
        if not self._documents:
            message = "This run has no XML documents to compare with."
            raise refusal(Code.USAGE, message, "Run again without --no-xml.", Location(str(folder)))
        self._templates = {
            name: parse_template(
                self._run.intact(f"sources/{name}").read_bytes(), Location(name), Problems()
            )
            for name in {each["template"] for each in self._documents.values()} - {""}
        }
        self._header = cache(self._read_header)

    def compare(self, file: Path) -> Reconciliation:
        theirs = open_document(file)
        results = [self._against(file, theirs, identity) for identity in self._candidates(theirs)]
        # A pro-forma and its invoice say the same, and it is the invoice that counts.
        return min(
            results,
            key=lambda each: (
                len(each.discrepancies),
                self._documents[each.document]["kind"] == "notification",
            ),
            default=Reconciliation(file=str(file), status="unmatched"),
        )

    def _candidates(self, theirs: _Element) -> Iterator[str]:
        for name, template in sorted(self._templates.items()):
            if template.root != theirs.tag:
                continue
            slot = slot_showing(template, "document.id")
            if slot and (identity := read_slot(theirs, slot)) in self._documents:
                yield identity
                return
            stated = {
                slot: text
                for slot in template.header
                if slot.identifies and (text := read_slot(theirs, slot))
            }
            for identity, each in self._documents.items():
                if stated and each["template"] == name:
                    ours = self._header(identity)
                    if all(read_slot(ours, slot) in (text, "") for slot, text in stated.items()):
                        yield identity

    def _read_header(self, identity: str) -> _Element:
        with (self._folder / "xml" / f"{identity}.xml").open("rb") as file:
            parser = etree.XMLParser(recover=True, resolve_entities=False, no_network=True)
            return etree.fromstring(file.read(_HEADER_BYTES), parser)

    def _against(self, file: Path, theirs: _Element, identity: str) -> Reconciliation:
        document = self._documents[identity]
        template, ours = (
            self._templates[document["template"]],
            open_document(self._run.intact(f"xml/{identity}.xml")),
        )
        sums = [
            slot_showing(template, f"document.{name}")
            for name in ("taxable", "vat", "total", "quantity")
        ]
        header = [
            *(
                slot
                for slot in template.header
                if slot.identifies and read_slot(ours, slot) and read_slot(theirs, slot)
            ),
            *filter(None, sums),
        ]
        found = list(_unequal("header", header, _row(theirs, header), _row(ours, header)))
        for block in template.blocks:
            if block.each:
                found += _repeated(block, theirs, ours)
        taxable, vat = (
            _difference(file, theirs, slot, document[name])
            for name, slot in zip(("taxable", "vat"), sums, strict=False)
        )
        memo = (
            ("credit_memo" if (taxable + vat or taxable) < 0 else "debit_memo")
            if taxable or vat
            else ""
        )
        issuer = "participant" if document["owed_by"] == "operator" else "operator"
        return Reconciliation(
            file=str(file),
            status="differs" if found else "agrees",
            document=identity,
            participant=document["participant"],
            memo=memo,
            owed_by=issuer if memo else "",
            taxable=taxable,
            vat=vat,
            discrepancies=tuple(found),
        )


def _difference(file: Path, theirs: _Element, slot: Slot | None, ours: str) -> Decimal:
    if slot is None:
        return ZERO
    stated = as_number(read_slot(theirs, slot))
    if stated is None:
        message = f"{_label(slot)} '{read_slot(theirs, slot)}' is not a number."
        raise refusal(Code.BAD_VALUE, message, "Ask for a corrected file.", Location(str(file)))
    return Decimal(ours) - stated


def _row(element: _Element, slots: list[Slot]) -> Row:
    """The texts in some slots, with numbers written one way."""
    row = []
    for slot in slots:
        text = read_slot(element, slot)
        is_numeric = any(each.style.startswith("0") for each in slot.text.placeholders)
        number = as_number(text) if is_numeric or re.search("[.,]", text) else None
        row.append(text if number is None else plain(number))
    return tuple(row)


def _repeated(block: Block, theirs: _Element, ours: _Element) -> Iterator[Discrepancy]:
    """Rows that are equal cancel out. The rest are paired by what identifies them, in order."""
    slots, path = block.slots, re.sub(r"\[\d+\]$", "", block.path)
    stated, expected = (
        Counter(_row(element, slots) for element in root.findall(path)) for root in (theirs, ours)
    )
    sides: dict[str, tuple[list[Row], list[Row]]] = defaultdict(lambda: ([], []))
    for side, rows in enumerate((stated - expected, expected - stated)):
        for row in rows.elements():
            key = " ".join(text for slot, text in zip(slots, row, strict=True) if slot.identifies)
            sides[f"{block.each} {key}".strip()][side].append(row)
    for where, (their_rows, our_rows) in sides.items():
        for their_row, our_row in zip_longest(their_rows, our_rows, fillvalue=()):
            if their_row and our_row:
                yield from _unequal(where, slots, their_row, our_row)
            else:
                texts = [" ".join(filter(None, row)) or "missing" for row in (their_row, our_row)]
                yield Discrepancy(where=where, field="", theirs=texts[0], ours=texts[1])


def _unequal(where: str, slots: list[Slot], theirs: Row, ours: Row) -> Iterator[Discrepancy]:
    for slot, stated, expected in zip(slots, theirs, ours, strict=True):
        if stated != expected:
            yield Discrepancy(where=where, field=_label(slot), theirs=stated, ours=expected)


def _label(slot: Slot) -> str:
    return slot.attribute or re.split("[/}]", slot.path)[-1]
