"""Invoices in another layout against a run. Their lines are their own, so sums are compared."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from functools import cache
from pathlib import Path
from typing import NamedTuple

from lxml.etree import _Element

from settle.core.errors import Code, Location, refusal
from settle.core.messages import say
from settle.core.money import ZERO, percent, plain, total
from settle.exchange.records import Discrepancy, Reconciliation
from settle.exchange.run_documents import RunDocuments
from settle.exchange.slots import VAT_FIGURES, StatedValues, read_twins, slot_showing
from settle.exchange.soundness import faults_in
from settle.exchange.terms import (
    DAYS_AFTER,
    Judgement,
    judge_date,
    judge_names,
    judge_parties,
    judge_payable,
    judge_terms,
)
from settle.rulebook.templates import Template

_VAT_NAMES = {f"vat.{name}" for name in VAT_FIGURES}


class VatSummary(NamedTuple):
    """What is stated at one rate. Equal sums at 0% may be untaxed on different `grounds`."""

    rate: str
    grounds: dict[str, str]
    taxable: Decimal
    vat: Decimal


@dataclass(frozen=True, slots=True, eq=False)
class ReceivedInvoice:
    """An invoice or memo as its layout reads it. A credit is below zero."""

    file: Path
    root: _Element
    layout: Template
    stated: StatedValues
    summaries: list[VatSummary]
    # What identifies its parties, by detail.
    codes: dict[str, str]
    total: Decimal
    # What is wrong with it, whichever document it is for.
    faults: list[Discrepancy]

    @property
    def number(self) -> str:
        return str(self.stated.header.get("document.number", ""))

    @property
    def is_memo(self) -> bool:
        return self.stated.kind.endswith("memo")

    def cites(self, other: "ReceivedInvoice") -> bool:
        header = self.stated.header
        day = other.stated.header.get("document.date")
        return (
            header.get("document.corrects.number") == other.number
            and header.get("document.corrects.date", day) == day
            and all(
                code == other.codes.get(detail)
                for detail, code in self.codes.items()
                if code and other.codes.get(detail)
            )
        )


def read_invoice(file: Path, root: _Element, layout: Template) -> ReceivedInvoice:
    stated = StatedValues(layout, root, file)
    summaries = _summaries(stated)
    if not summaries:
        message = say("This file has no summary of its VAT.")
        raise refusal(
            Code.UNREADABLE, message, say("Ask for a corrected one."), Location(str(file))
        )
    marked = sorted(name for slot in layout.header if slot.identifies for name in slot.names)
    codes = {".".join(name.split(".")[:2]): str(stated.header.get(name, "")) for name in marked}
    amount = total(each.taxable + each.vat for each in summaries)
    if "document.total" in stated.header:
        amount = stated.number(stated.header, "document.total")
    faults = faults_in(root, layout, stated)
    return ReceivedInvoice(file, root, layout, stated, summaries, codes, amount, faults)


def _summaries(stated: StatedValues) -> list[VatSummary]:
    return [
        VatSummary(
            f"vat {percent(stated.number(row, 'vat.rate'))}",
            {name.removeprefix("vat."): str(row[name]) for name in row.keys() - _VAT_NAMES},
            stated.number(row, "vat.taxable"),
            stated.number(row, "vat.amount"),
        )
        for row in stated.rows("vat")
    ]


class SummaryReconciler:
    """Finds the document that each invoice is for, and holds it and its memos against that."""

    def __init__(self, run: RunDocuments) -> None:
        self._run = run
        self._ours = cache(self._read_summaries)

    def compare(self, invoices: Sequence[ReceivedInvoice]) -> dict[ReceivedInvoice, Reconciliation]:
        results = {each: self._best(each) for each in invoices}
        # A memo that answers none of the run's own corrections mends the invoice that it cites.
        loose = [each for each in invoices if each.is_memo and results[each].status != "agrees"]
        for invoice in (each for each in invoices if not each.is_memo):
            memos = [each for each in loose if each.cites(invoice)]
            memos = [each for each in memos if not self._answers_a_memo(results[each])]
            if memos and results[invoice].document:
                results |= self._together(invoice, memos, results[invoice].document)
        return {each: _with_faults(result, each) for each, result in results.items()}

    def _answers_a_memo(self, result: Reconciliation) -> bool:
        """Whether it states the amounts of a correction of the run's, whatever else is wrong."""
        return bool(result.document) and not result.memo and self._run.corrects(result.document)

    def _together(
        self, invoice: ReceivedInvoice, memos: list[ReceivedInvoice], identity: str
    ) -> dict[ReceivedInvoice, Reconciliation]:
        # Files with one number are copies.
        distinct = {each.number: each for each in memos}
        whole = replace(
            invoice,
            summaries=[row for each in (invoice, *distinct.values()) for row in each.summaries],
        )
        sums = invoice.total + total(each.total for each in distinct.values())
        result = self._best(replace(whole, total=sums))
        if result.status != "agrees":
            result = self._against(whole, identity, sums)
        results = {invoice: replace(result, counted_with=tuple(distinct))}
        for memo in memos:
            found = self._terms(memo, result.document)
            results[memo] = replace(
                self._run.verdict(memo.file, result.document, found.discrepancies, ZERO, ZERO),
                number=memo.number,
                counted_with=(invoice.number,),
                unjudged=tuple(found.unjudged),
            )
        return results

    def _best(self, theirs: ReceivedInvoice) -> Reconciliation:
        if identity := self._named(theirs):
            return self._against(theirs, identity, theirs.total)
        results = [self._against(theirs, each, theirs.total) for each in self._candidates(theirs)]
        unjudged = []
        if cited := theirs.stated.header.get("document.corrects.number"):
            unjudged = [say("invoice {number}, which it cites: give that too", number=cited)]
        return min(
            (each for each in results if self._may_be_meant(theirs, each, results)),
            key=lambda each: self._distance(theirs, each),
            default=Reconciliation(
                file=str(theirs.file),
                status="unmatched",
                number=theirs.number,
                unjudged=tuple(unjudged),
            ),
        )

    def _named(self, theirs: ReceivedInvoice) -> str:
        """The document whose id it gives. A memo may give that of the invoice which it mends."""
        slot = slot_showing(theirs.layout, "document.id")
        for identity in read_twins(theirs.root, slot) if slot else ():
            if identity in self._run.stored:
                is_mending = "document.corrects.number" in theirs.stated.header and theirs.is_memo
                return "" if is_mending and not self._run.corrects(identity) else identity
        return ""

    def _candidates(self, theirs: ReceivedInvoice) -> list[str]:
        """The documents between its parties."""
        if identity := self._named(theirs):
            return [identity]
        return [
            identity
            for identity, each in self._run.stored.items()
            if each["template"] and self._has_parties(theirs, identity)
        ]

    def _has_parties(self, theirs: ReceivedInvoice, identity: str) -> bool:
        """Whether the file names each party by some code of the document's, and by no other."""
        found, known = Judgement(), self._run.details(identity)
        judge_parties(self._run, identity, theirs.codes, found)
        roles = {detail.partition(".")[0] for detail in theirs.codes}
        named = {d.partition(".")[0] for d, code in theirs.codes.items() if code and d in known}
        is_other = any(each.theirs != "missing" for each in found.discrepancies)
        return bool(named) and named == roles and not is_other

    def _may_be_meant(
        self, theirs: ReceivedInvoice, result: Reconciliation, rivals: list[Reconciliation]
    ) -> bool:
        """A memo is owed only on a document of the right sort and the right month."""
        stored, ours = self._run.stored, self._run.stored[result.document]
        days = self._days_after(theirs, result.document)
        is_alike = theirs.is_memo == self._run.corrects(result.document)
        is_invoiced = ours["kind"] == "notification" and any(
            stored[each.document]["kind"] != "notification"
            and stored[each.document]["charge"] == ours["charge"]
            for each in rivals
        )
        if is_invoiced:
            return False
        if all(each.where == "header" for each in result.discrepancies):
            return days >= DAYS_AFTER.start and (is_alike or not result.discrepancies)
        return is_alike and days in DAYS_AFTER

    def _distance(self, theirs: ReceivedInvoice, result: Reconciliation) -> tuple[object, ...]:
        """The same amount counts first, even with its sign turned, and then the same VAT."""
        ours = self._ours(result.document)
        sizes = [abs(total(row.taxable for row in side)) for side in (theirs.summaries, ours)]
        return (
            bool(result.discrepancies),
            sizes[0] != sizes[1],
            {row.rate for row in ours} != {row.rate for row in theirs.summaries},
            self._run.is_notification(result.document),
            abs(result.taxable),
            abs(self._days_after(theirs, result.document)),
            len(result.discrepancies),
        )

    def _days_after(self, theirs: ReceivedInvoice, identity: str) -> int:
        day = theirs.stated.header.get("document.date")
        ours = date.fromisoformat(self._run.stored[identity]["date"])
        return (day - ours).days if isinstance(day, date) else 0

    def _against(self, theirs: ReceivedInvoice, identity: str, amount: Decimal) -> Reconciliation:
        """`amount` is the total that is claimed."""
        stored, found = self._run.stored[identity], self._terms(theirs, identity)
        if amount != Decimal(stored["total"]):
            found.differ("total", plain(amount, 2), plain(Decimal(stored["total"]), 2))
        found.discrepancies += _unequal_summaries(theirs.summaries, self._ours(identity))
        taxable = Decimal(stored["taxable"]) - total(row.taxable for row in theirs.summaries)
        vat = Decimal(stored["vat"]) - total(row.vat for row in theirs.summaries)
        result = self._run.verdict(theirs.file, identity, found.discrepancies, taxable, vat)
        return replace(result, number=theirs.number, unjudged=tuple(found.unjudged))

    def _terms(self, theirs: ReceivedInvoice, identity: str) -> Judgement:
        found, run = Judgement(), self._run
        judge_parties(run, identity, theirs.codes, found)
        judge_date(run, identity, theirs.stated.header.get("document.date"), theirs.is_memo, found)
        judge_names(run, identity, theirs.stated.header, found)
        facts = {**run.details(identity), **run.sums_for(identity, theirs.total)}
        judge_terms(theirs.root, theirs.layout, facts, found)
        judge_payable(theirs.root, theirs.layout, facts, found)
        return found

    def _read_summaries(self, identity: str) -> list[VatSummary]:
        ours = StatedValues(self._run.template(identity), self._run.whole(identity), identity)
        return [
            summary._replace(grounds=self._run.grounds(str(row.get("vat.code"))))
            for summary, row in zip(_summaries(ours), ours.rows("vat"), strict=True)
        ]


def _with_faults(result: Reconciliation, theirs: ReceivedInvoice) -> Reconciliation:
    if not (result.document and theirs.faults):
        return result
    return replace(result, status="differs", discrepancies=(*result.discrepancies, *theirs.faults))


def _unequal_summaries(theirs: list[VatSummary], ours: list[VatSummary]) -> Iterator[Discrepancy]:
    for rate in sorted({row.rate for row in (*theirs, *ours)}):
        stated, expected = ([row for row in side if row.rate == rate] for side in (theirs, ours))
        yield from _unequal_sums(rate, stated, expected)
        for name in sorted({name for row in expected for name in row.grounds} if stated else ()):
            yield from _unequal_grounds(rate, name, stated, expected)


def _unequal_grounds(
    rate: str, name: str, theirs: list[VatSummary], ours: list[VatSummary]
) -> Iterator[Discrepancy]:
    stated, expected = _by_ground(theirs, name), _by_ground(ours, name)
    # A ground that a memo has taken back in full is no longer stated.
    standing = {g for g, rows in stated.items() if g in expected or total(r.taxable for r in rows)}
    if standing != expected.keys():
        shown = [", ".join(sorted(each)) for each in (standing, expected)]
        yield Discrepancy(where=rate, field=name, theirs=shown[0], ours=shown[1])
    elif len(expected) > 1:
        for ground, rows in sorted(expected.items()):
            yield from _unequal_sums(f"{rate} {ground}", stated[ground], rows)


def _by_ground(rows: Iterable[VatSummary], name: str) -> dict[str, list[VatSummary]]:
    grouped = defaultdict(list)
    for row in rows:
        grouped[row.grounds.get(name, say("missing"))].append(row)
    return grouped


def _unequal_sums(
    where: str, theirs: list[VatSummary], ours: list[VatSummary]
) -> Iterator[Discrepancy]:
    for name in ("taxable", "vat"):
        stated, expected = (total(getattr(row, name) for row in side) for side in (theirs, ours))
        if stated != expected:
            texts = plain(stated, 2), plain(expected, 2)
            yield Discrepancy(where=where, field=name, theirs=texts[0], ours=texts[1])
