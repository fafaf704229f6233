"""Invoice files from elsewhere against a run, line by line."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from decimal import Decimal
from itertools import zip_longest
from pathlib import Path

from lxml.etree import _Element

from settle.core.errors import Code, Location, SettleError, refusal
from settle.core.messages import say
from settle.core.money import ZERO, plain
from settle.exchange.received import ReceivedFile, invoices_in, receive
from settle.exchange.records import Discrepancy, Reconciliation
from settle.exchange.run_documents import RunDocuments
from settle.exchange.slots import (
    StatedValues,
    as_number,
    read_slot,
    slot_showing,
    unplaced,
)
from settle.exchange.summaries import ReceivedInvoice, SummaryReconciler, read_invoice
from settle.exchange.terms import Judgement, judge_date, judge_names, judge_parties, judge_terms
from settle.rulebook.templates import Block, Slot, Template

Row = tuple[str, ...]


class Reconciler:
    """Holds the files of one command against a run, and against each other."""

    def __init__(self, folder: Path) -> None:
        self._run = RunDocuments(folder)

    def compare(self, files: Sequence[Path]) -> list[Reconciliation]:
        # The run's own schemas and stylesheets lie beside its documents.
        files = [f for f in files if f.suffix.lower() == ".xml" or not self._run.wrote(f)]
        read: list[tuple[Reconciliation | ReceivedInvoice, bool]] = []
        for file in files:
            try:
                received = receive(file)
                read += [(each, received.is_signed) for each in self._read(received)]
            except SettleError as error:
                if len(files) == 1:
                    raise
                read.append((_unreadable(file, error), False))
        invoices = [each for each, _ in read if isinstance(each, ReceivedInvoice)]
        summed = SummaryReconciler(self._run).compare(invoices)
        results = []
        for each, is_signed in read:
            result = summed[each] if isinstance(each, ReceivedInvoice) else each
            if is_signed:
                unverified = say("its signature, which is not verified")
                result = replace(result, unjudged=(*result.unjudged, unverified))
            # A draft is no invoice, whatever it is called.
            results.append(replace(result, number="") if _is_draft(result.number) else result)
        memos = {(r.file, r.number) for i, r in summed.items() if i.is_memo and r.counted_with}
        return self._with_surplus(results, memos)

    def _with_surplus(
        self, results: list[Reconciliation], memos: Collection[tuple[str, str]]
    ) -> list[Reconciliation]:
        """Of several invoices for one document, the one that is most nearly right stands."""
        invoices = [e for e in results if e.document and e.number]
        invoices = [e for e in invoices if (e.file, e.number) not in memos]
        standing: dict[str, str] = {}
        for each in sorted(invoices, key=lambda e: (bool(e.discrepancies), abs(e.taxable))):
            standing.setdefault(each.document, each.number)
        surplus = {each for each in invoices if standing[each.document] != each.number}
        return [self._as_surplus(e, standing[e.document]) if e in surplus else e for e in results]

    def _as_surplus(self, result: Reconciliation, standing: str) -> Reconciliation:
        """A second invoice for one document states all of its amount in excess."""
        stored = self._run.stored[result.document]
        taxable = result.taxable - Decimal(stored["taxable"])
        vat = result.vat - Decimal(stored["vat"])
        twice = Discrepancy(
            where="header",
            field="number",
            theirs=result.number,
            ours=say("already invoiced as {number}", number=standing),
        )
        is_taken_back = result.counted_with and not (taxable or vat)
        found = [] if is_taken_back else [twice, *result.discrepancies]
        return replace(
            self._run.verdict(Path(result.file), result.document, found, taxable, vat),
            number=result.number,
            counted_with=result.counted_with,
            unjudged=result.unjudged,
        )

    def _read(self, received: ReceivedFile) -> Sequence[Reconciliation | ReceivedInvoice]:
        """A verdict where the file alone decides it, and else the invoices in it."""
        file, theirs = received.path, received.root
        is_own = any(template.root == theirs.tag for template in self._run.templates.values())
        if not is_own and (layout := self._run.other_layouts.get(theirs.tag)):
            if (identity := self._run.document_in(file)) in self._run.stored:
                return [
                    _numbered(self._run.verdict(file, identity, [], ZERO, ZERO), theirs, layout)
                ]
            return [read_invoice(file, each, layout) for each in invoices_in(theirs, layout)]
        results = [self._against(file, theirs, identity) for identity in self._candidates(theirs)]
        # A pro-forma and its invoice say the same, and it is the invoice that counts.
        best = min(
            results,
            key=lambda each: (len(each.discrepancies), self._run.is_notification(each.document)),
            default=Reconciliation(file=str(file), status="unmatched"),
        )
        return [best]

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
            for name in ("taxable", "vat", "total", "payable", "quantity")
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
        terms = self._terms(file, theirs, identity)
        result = self._run.verdict(file, identity, found + terms.discrepancies, taxable, vat)
        return _numbered(replace(result, unjudged=tuple(terms.unjudged)), theirs, template)

    def _terms(self, file: Path, theirs: _Element, identity: str) -> Judgement:
        run, found, template = self._run, Judgement(), self._run.template(identity)
        stated = StatedValues(template, theirs, file).header
        codes = {name: str(code) for name, code in stated.items() if name.endswith(".vat_number")}
        judge_parties(run, identity, codes, found)
        judge_names(run, identity, stated, found)
        if day := stated.get("document.invoice_date"):
            judge_date(run, identity, day, run.corrects(identity), found)
        judge_terms(theirs, template, {**run.details(identity), **stated}, found)
        return found


def _numbered(result: Reconciliation, theirs: _Element, template: Template) -> Reconciliation:
    slot = slot_showing(template, "document.number")
    return replace(result, number=read_slot(theirs, slot) if slot else "")


def _is_draft(number: str) -> bool:
    return number.startswith("DRAFT")


def _unreadable(file: Path, error: SettleError) -> Reconciliation:
    problem = error.problems[0]
    cause = say("{cause} {remedy}", cause=problem.message, remedy=problem.remedy)
    return Reconciliation(file=str(file), status="unreadable", cause=cause)


def _difference(file: Path, theirs: _Element, slot: Slot | None, ours: str) -> Decimal:
    if slot is None:
        return ZERO
    stated = as_number(read_slot(theirs, slot))
    if stated is None:
        message = say(
            "{label} '{text}' is not a number.", label=slot.label, text=read_slot(theirs, slot)
        )
        raise refusal(
            Code.BAD_VALUE, message, say("Ask for a corrected file."), Location(str(file))
        )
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
                texts = [
                    " ".join(filter(None, row)) or say("missing") for row in (their_row, our_row)
                ]
                yield Discrepancy(where=where, field="", theirs=texts[0], ours=texts[1])


def _unequal(where: str, slots: list[Slot], theirs: Row, ours: Row) -> Iterator[Discrepancy]:
    for slot, stated, expected in zip(slots, theirs, ours, strict=True):
        if stated != expected:
            yield Discrepancy(where=where, field=slot.label, theirs=stated, ours=expected)
