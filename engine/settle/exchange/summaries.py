"""An invoice in another layout against a run. Its lines are its own, so its sums are compared."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import cache
from pathlib import Path

from lxml.etree import _Element

from settle.core.errors import Code, Location, refusal
from settle.core.money import ZERO, percent, plain, total
from settle.exchange.records import Discrepancy, Reconciliation
from settle.exchange.run_documents import RunDocuments
from settle.exchange.slots import StatedValues, read_twins, slot_showing
from settle.expressions.values import Value
from settle.rulebook.templates import Template

# The days from a document to an invoice for it, short of those to a neighbouring month's.
_DAYS_AFTER = range(-7, 28)
_VAT_NAMES = {
    f"vat.{n}" for n in ("code", "rate", "text", "quantity", "taxable", "amount", "total")
}


class SummaryReconciler:
    def __init__(self, run: RunDocuments) -> None:
        self._run = run
        self._header = cache(
            lambda identity: (
                StatedValues(run.template(identity), run.header(identity), identity).header
            )
        )

    def compare(self, file: Path, root: _Element, layout: Template) -> Reconciliation:
        number = slot_showing(layout, "document.number")
        if number and len(read_twins(root, number)) > 1:
            message = "This file holds several invoices."
            raise refusal(Code.UNREADABLE, message, "Ask for a file for each.", Location(str(file)))
        theirs = StatedValues(layout, root, file)
        if not theirs.rows("vat"):
            message = "This file has no summary of its VAT."
            raise refusal(Code.UNREADABLE, message, "Ask for a corrected one.", Location(str(file)))
        marked = {name for slot in layout.header if slot.identifies for name in slot.names}
        parties = {name: str(theirs.header[name]) for name in sorted(marked & theirs.header.keys())}
        slot = slot_showing(layout, "document.id")
        for identity in read_twins(root, slot) if slot else ():
            if identity in self._run.stored:
                return self._against(file, theirs, identity, parties)
        results = [
            self._against(file, theirs, identity, parties)
            for identity, each in self._run.stored.items()
            if parties and each["template"] and not any(self._other_parties(identity, parties))
        ]
        return min(
            (each for each in results if self._may_be_meant(theirs, each, results)),
            key=lambda each: (
                bool(each.discrepancies),
                self._run.is_notification(each.document),
                abs(each.taxable),
                abs(self._days_after(theirs, each.document)),
            ),
            default=Reconciliation(file=str(file), status="unmatched"),
        )

    def _may_be_meant(
        self, theirs: StatedValues, result: Reconciliation, rivals: list[Reconciliation]
    ) -> bool:
        """A memo is owed only on a document of the right sort and the right month."""
        stored, ours = self._run.stored, self._run.stored[result.document]
        if not result.discrepancies:
            return self._days_after(theirs, result.document) >= _DAYS_AFTER.start
        is_invoiced = ours["kind"] == "notification" and any(
            (stored[each.document]["kind"], stored[each.document]["charge"])
            == ("invoice", ours["charge"])
            for each in rivals
        )
        is_alike = theirs.kind.endswith("memo") == ours["kind"].endswith("memo")
        return (
            is_alike
            and not is_invoiced
            and self._days_after(theirs, result.document) in _DAYS_AFTER
        )

    def _days_after(self, theirs: StatedValues, identity: str) -> int:
        day, ours = theirs.header.get("document.date"), self._header(identity).get("document.date")
        return (day - ours).days if isinstance(day, date) and isinstance(ours, date) else 0

    def _other_parties(self, identity: str, parties: dict[str, str]) -> Iterator[Discrepancy]:
        """One layout may show a number with its prefix and marks, and another without."""
        for name, theirs in parties.items():
            detail = ".".join(name.split(".")[:2])
            ours = str(self._header(identity).get(detail, ""))
            bare = [re.sub(r"\W", "", text).upper() for text in (theirs, ours)]
            if not (all(bare) and bare[0] in (bare[1], bare[1][2:])):
                yield Discrepancy(
                    where="header", field=detail, theirs=theirs, ours=ours or "missing"
                )

    def _against(
        self, file: Path, theirs: StatedValues, identity: str, parties: dict[str, str]
    ) -> Reconciliation:
        ours = StatedValues(self._run.template(identity), self._run.whole(identity), identity)
        stated, expected = _by_rate(theirs), _by_rate(ours)
        owed = {name: Decimal(self._run.stored[identity][name]) for name in ("taxable", "vat")}
        taxable, vat = (
            amount - total(each for (_, field), each in stated.items() if field == name)
            for name, amount in owed.items()
        )
        if "document.total" in theirs.header:
            stated["header", "total"] = theirs.number(theirs.header, "document.total")
            expected["header", "total"] = total(owed.values())
        found = list(self._other_parties(identity, parties))
        for where, field in sorted(stated.keys() | expected.keys()):
            texts = [plain(side.get((where, field), ZERO), 2) for side in (stated, expected)]
            if texts[0] != texts[1]:
                found.append(Discrepancy(where=where, field=field, theirs=texts[0], ours=texts[1]))
        found += self._other_treatment(theirs, ours)
        return self._run.verdict(file, identity, found, taxable, vat)

    def _other_treatment(self, theirs: StatedValues, ours: StatedValues) -> Iterator[Discrepancy]:
        """Equal sums at 0% may be untaxed on different grounds, which a code's fields state."""
        stated: dict[tuple[str, str], set[str]] = defaultdict(set)
        for row in theirs.rows("vat"):
            for name in row.keys() - _VAT_NAMES:
                stated[_rate_of(theirs, row), name.removeprefix("vat.")].add(str(row[name]))
        for (where, field), texts in sorted(stated.items()):
            codes = [str(r.get("vat.code")) for r in ours.rows("vat") if _rate_of(ours, r) == where]
            expected = {self._run.vat_fields.get(code, {}).get(field, "") for code in codes}
            if expected and all(expected) and texts != expected:
                shown = [", ".join(sorted(each)) for each in (texts, expected)]
                yield Discrepancy(where=where, field=field, theirs=shown[0], ours=shown[1])


def _rate_of(stated: StatedValues, row: dict[str, Value]) -> str:
    return f"vat {percent(stated.number(row, 'vat.rate'))}"


def _by_rate(stated: StatedValues) -> dict[tuple[str, str], Decimal]:
    sums: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
    for row in stated.rows("vat"):
        where = _rate_of(stated, row)
        sums[where, "taxable"] += stated.number(row, "vat.taxable")
        sums[where, "vat"] += stated.number(row, "vat.amount")
    return sums
