"""Invoice files from elsewhere against a run, line by line."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import zip_longest
from pathlib import Path

from lxml.etree import _Element

from settle.core.errors import Code, Location, refusal
from settle.core.money import ZERO, plain
from settle.exchange.records import Discrepancy, Reconciliation
from settle.exchange.run_documents import RunDocuments
from settle.exchange.slots import (
    as_number,
    open_document,
    read_slot,
    slot_showing,
    unplaced,
)
from settle.exchange.summaries import SummaryReconciler
from settle.rulebook.templates import Block, Slot, Template

Row = tuple[str, ...]


class Reconciler:
    def __init__(self, folder: Path) -> None:
        self._run = RunDocuments(folder)
        self._summaries = SummaryReconciler(self._run)

    def compare(self, files: Iterable[Path]) -> list[Reconciliation]:
        results = [self._compare(file) for file in files]
        # Of several invoices for one document, the one that is most nearly right stands.
        standing: dict[str, str] = {}
        for each in sorted(results, key=lambda e: (bool(e.discrepancies), abs(e.taxable))):
            if each.document and each.number:
                standing.setdefault(each.document, each.number)
        return [
            self._as_surplus(each, standing[each.document])
            if each.number and standing.get(each.document, each.number) != each.number
            else each
            for each in results
        ]

    def _as_surplus(self, result: Reconciliation, standing: str) -> Reconciliation:
        """A second invoice for one document states all of its amount in excess."""
        stored = self._run.stored[result.document]
        twice = Discrepancy(
            where="header",
            field="number",
            theirs=result.number,
            ours=f"already invoiced as {standing}",
        )
        verdict = self._run.verdict(
            Path(result.file),
            result.document,
            [twice, *result.discrepancies],
            result.taxable - Decimal(stored["taxable"]),
            result.vat - Decimal(stored["vat"]),
        )
        return replace(verdict, number=result.number)

    def _compare(self, file: Path) -> Reconciliation:
        theirs = open_document(file)
        is_own = any(template.root == theirs.tag for template in self._run.templates.values())
        if not is_own and (layout := self._run.other_layouts.get(theirs.tag)):
            return _numbered(self._summaries.compare(file, theirs, layout), theirs, layout)
        results = [self._against(file, theirs, identity) for identity in self._candidates(theirs)]
        # A pro-forma and its invoice say the same, and it is the invoice that counts.
        return min(
            results,
            key=lambda each: (len(each.discrepancies), self._run.is_notification(each.document)),
            default=Reconciliation(file=str(file), status="unmatched"),
        )

    def _candidates(self, theirs: _Element) -> Iterator[str]:
        for name, template in sorted(self._run.templates.items()):
            if template.root != theirs.tag:
                continue
            slot = slot_showing(template, "document.id")
            if slot and (identity := read_slot(theirs, slot)) in self._run.stored:
                yield identity
                return
            stated = {
                slot: text
                for slot in template.header
                if slot.identifies and (text := read_slot(theirs, slot))
            }
            for identity, each in self._run.stored.items():
                if stated and each["template"] == name:
                    ours = self._run.header(identity)
                    if all(read_slot(ours, slot) in (text, "") for slot, text in stated.items()):
                        yield identity

    def _against(self, file: Path, theirs: _Element, identity: str) -> Reconciliation:
        document = self._run.stored[identity]
        template, ours = self._run.template(identity), self._run.whole(identity)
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
        for block in template.repeats:
            found += _repeated(block, theirs, ours)
        taxable, vat = (
            _difference(file, theirs, slot, document[name])
            for name, slot in zip(("taxable", "vat"), sums, strict=False)
        )
        return _numbered(self._run.verdict(file, identity, found, taxable, vat), theirs, template)


def _numbered(result: Reconciliation, theirs: _Element, template: Template) -> Reconciliation:
    slot = slot_showing(template, "document.number")
    number = read_slot(theirs, slot) if slot else ""
    # A draft is no invoice, whatever it is called.
    return replace(result, number="" if number.startswith("DRAFT") else number)


def _difference(file: Path, theirs: _Element, slot: Slot | None, ours: str) -> Decimal:
    if slot is None:
        return ZERO
    stated = as_number(read_slot(theirs, slot))
    if stated is None:
        message = f"{slot.label} '{read_slot(theirs, slot)}' is not a number."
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
    slots, path = block.slots, unplaced(block.path)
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
            yield Discrepancy(where=where, field=slot.label, theirs=stated, ours=expected)
