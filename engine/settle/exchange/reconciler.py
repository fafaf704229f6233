"""Invoice files from elsewhere against a run, line by line."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import cache
from itertools import zip_longest
from pathlib import Path

from lxml import etree
from lxml.etree import _Element

from settle.core.errors import Code, Location, Problems, refusal
from settle.core.money import ZERO, percent, plain, total
from settle.exchange.records import Discrepancy, Reconciliation
from settle.exchange.slots import (
    StatedValues,
    as_number,
    open_document,
    read_slot,
    read_twins,
    slot_showing,
    unplaced,
)
from settle.outputs.stored import StoredRun
from settle.rulebook.template_parser import parse_template
from settle.rulebook.templates import Block, Slot, Template

_HEADER_BYTES = 1 << 16

Row = tuple[str, ...]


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
        kept = {f"xml_templates/{path.name}" for path in folder.glob("sources/xml_templates/*")}
        used = {each["template"] for each in self._documents.values()} - {""}
        templates = {
            name: parse_template(
                self._run.intact(f"sources/{name}").read_bytes(), Location(name), Problems()
            )
            for name in sorted(used | {name for name in kept if name.lower().endswith(".xml")})
        }
        self._templates = {name: each for name, each in templates.items() if name in used}
        self._others = {each.root: each for name, each in templates.items() if name not in used}
        self._header = cache(self._read_header)
        self._stated = cache(self._read_stated)

    def compare(self, file: Path) -> Reconciliation:
        theirs = open_document(file)
        if theirs.tag in self._others and all(
            t.root != theirs.tag for t in self._templates.values()
        ):
            return self._by_summaries(file, theirs, self._others[theirs.tag])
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
        for block in template.repeats:
            found += _repeated(block, theirs, ours)
        taxable, vat = (
            _difference(file, theirs, slot, document[name])
            for name, slot in zip(("taxable", "vat"), sums, strict=False)
        )
        return self._verdict(file, identity, found, taxable, vat)

    def _by_summaries(self, file: Path, theirs: _Element, layout: Template) -> Reconciliation:
        """A file in another layout has lines of its own making, so its VAT rates are compared."""
        number = slot_showing(layout, "document.number")
        if number and len(read_twins(theirs, number)) > 1:
            message = "This file holds several invoices."
            raise refusal(Code.UNREADABLE, message, "Ask for a file for each.", Location(str(file)))
        stated = StatedValues(layout, theirs, file)
        marked = {name for slot in layout.header if slot.identifies for name in slot.names}
        parties = {name: str(stated.header[name]) for name in sorted(marked & stated.header.keys())}
        slot = slot_showing(layout, "document.id")
        cited = (
            [text for text in read_twins(theirs, slot) if text in self._documents] if slot else []
        )
        candidates = cited[:1] or [
            identity
            for identity, each in self._documents.items()
            if parties and each["template"] and not any(self._other_parties(identity, parties))
        ]
        results = [self._summaries_against(file, stated, each, parties) for each in candidates]
        day = stated.header.get("document.date")

        def distance(result: Reconciliation) -> tuple[object, ...]:
            dated = self._stated(result.document).header.get("document.date")
            days = (
                abs((day - dated).days) if isinstance(day, date) and isinstance(dated, date) else 0
            )
            is_notice = self._documents[result.document]["kind"] == "notification"
            return bool(result.discrepancies), is_notice, days, abs(result.taxable)

        return min(
            results, key=distance, default=Reconciliation(file=str(file), status="unmatched")
        )

    def _read_stated(self, identity: str) -> StatedValues:
        template = self._templates[self._documents[identity]["template"]]
        return StatedValues(template, self._header(identity), identity)

    def _other_parties(self, identity: str, parties: dict[str, str]) -> Iterator[Discrepancy]:
        """One layout may show a number with its prefix and marks, and another without."""
        for name, theirs in parties.items():
            detail = ".".join(name.split(".")[:2])
            ours = str(self._stated(identity).header.get(detail, ""))
            bare = [re.sub(r"\W", "", text).upper() for text in (theirs, ours)]
            if not (all(bare) and bare[0] in (bare[1], bare[1][2:])):
                yield Discrepancy(
                    where="header", field=detail, theirs=theirs, ours=ours or "missing"
                )

    def _summaries_against(
        self, file: Path, theirs: StatedValues, identity: str, parties: dict[str, str]
    ) -> Reconciliation:
        document, path = self._documents[identity], self._run.intact(f"xml/{identity}.xml")
        ours = StatedValues(self._templates[document["template"]], open_document(path), path)
        stated, expected = _by_rate(theirs), _by_rate(ours)
        found = list(self._other_parties(identity, parties))
        for rate, field in sorted(stated.keys() | expected.keys()):
            amounts = [side.get((rate, field), ZERO) for side in (stated, expected)]
            if amounts[0] != amounts[1]:
                texts = [plain(amount, 2) for amount in amounts]
                where = f"vat {percent(rate)}"
                found.append(Discrepancy(where=where, field=field, theirs=texts[0], ours=texts[1]))
        taxable, vat = (
            Decimal(document[name]) - total(v for (_, field), v in stated.items() if field == name)
            for name in ("taxable", "vat")
        )
        return self._verdict(file, identity, found, taxable, vat)

    def _verdict(
        self, file: Path, identity: str, found: list[Discrepancy], taxable: Decimal, vat: Decimal
    ) -> Reconciliation:
        document = self._documents[identity]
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


def _by_rate(stated: StatedValues) -> dict[tuple[Decimal, str], Decimal]:
    sums: dict[tuple[Decimal, str], Decimal] = defaultdict(Decimal)
    for row in stated.rows("vat"):
        rate = stated.number(row, "vat.rate")
        sums[rate, "taxable"] += stated.number(row, "vat.taxable")
        sums[rate, "vat"] += stated.number(row, "vat.amount")
    return sums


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
