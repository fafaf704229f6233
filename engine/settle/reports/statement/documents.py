"""The pages of one invoice, memo or notification."""

from collections.abc import Iterator, Mapping
from datetime import date, time
from decimal import Decimal
from typing import Any

from settle.core.money import total
from settle.outputs.dossiers import Dossier, StatedDocument
from settle.outputs.stored_lines import ListedLine, Listing
from settle.reports.page import Grid
from settle.reports.statement.phrases import document_name, grid, party, subject_of
from settle.reports.wording import Labels, Wording, capitalised


class DocumentPages:
    """Words the pages of a participant's documents."""

    def __init__(
        self, words: Wording, labels: Labels, facts: Mapping[str, Any], dossier: Dossier
    ) -> None:
        self._words = words
        self._labels = labels
        self._facts = facts
        self._dossier = dossier
        # A notification and its invoice have the same lines, which the later one lists.
        self._lister = {id(each.listing): each for each in dossier.documents.values()}

    def of(self, document: StatedDocument) -> dict[str, Any]:
        words, traced = self._words, document.traced
        own = self._dossier.details_on(document.facts.get("tax_point", traced["date"]))
        parties = [party(words, self._facts["operator"]), party(words, own)]
        parties = parties[::-1] if traced["owed_by"] == "operator" else parties
        lists = document.listing and self._lister[id(document.listing)] is document
        lines = self._lines(document.listing) if document.listing and lists else None
        return {
            "title": capitalised(document_name(words, document)),
            "subject": subject_of(words, document),
            "total": words.number(Decimal(traced["total"])),
            "draft": words("draft_document") if document.is_draft else "",
            "parties": list(zip(words.headings("seller buyer"), parties, strict=True)),
            "terms": list(self._terms(document)),
            "notes": list(self._notes(document)),
            "vat": self._vat(document),
            "lines": lines or self._subtotals(document),
            "remark": self._remark(document),
        }

    def _terms(self, document: StatedDocument) -> Iterator[tuple[str, str]]:
        words, dossier = self._words, self._dossier
        purpose = "late_charges" if document.traced["late_charge_on"] else "balance"
        for reference in document.settled_in:
            if reference in dossier.payers:
                yield words("settled_on"), words("through", payer=dossier.payers[reference])
                continue
            own = [p for p in dossier.payments if (p.position, p.purpose) == (reference, purpose)]
            due = self._facts["due"].get(reference) if purpose == "balance" else None
            open_ = [(each.date, each.time) for each in own if each.is_open]
            if due:
                open_ = [(date.fromisoformat(due[0]), due[1] and time.fromisoformat(due[1]))]
            if not (own or due):
                yield words("settled_on"), words("no_payment", reference=reference)
                continue
            day, clock = open_[0] if open_ else (own[-1].date, None)
            when = ", ".join(filter(None, [words.day(day, "long"), words.shown(clock)]))
            text = "in_net" if purpose == "balance" else "with_reference"
            yield (
                words("due" if open_ else "settled_on"),
                words(text, day=when, reference=reference),
            )

    def _notes(self, document: StatedDocument) -> Iterator[str]:
        words, traced, known = self._words, document.traced, self._dossier.documents
        if traced["kind"] == "notification":
            yield words("not_an_invoice")
        elif document.is_own_invoice:
            yield words("own_invoice")
        elif traced.get("self_billed"):
            yield words("self_billed", operator=self._facts["operator"]["name"])
        if document.facts.get("on_account"):
            yield words("on_account")
        if document.corrects in known:
            yield words("corrects", document=document_name(words, known[document.corrects]))
        elif document.corrects:
            yield words("corrects_earlier")
        elif "gathers" in document.facts:
            gathered = [known[name] for name in document.facts["gathers"]]
            # A ledger's run may show only some of them.
            is_all = total(Decimal(e.traced["total"]) for e in gathered) == Decimal(traced["total"])
            names = "; ".join(subject_of(words, each) for each in gathered)
            yield words("gathers" if gathered and is_all else "gathers_earlier", documents=names)
        if "payable" in traced:
            payable = words.money(Decimal(traced["payable"]), self._facts["currency"])
            yield words("only_payable", amount=payable)
        if traced["late_charge_on"]:
            yield words("late_charge", reference=traced["late_charge_on"])

    def _remark(self, document: StatedDocument) -> str:
        words, listing = self._words, document.listing
        if listing is None:
            is_summary = "gathers" in document.facts or document.facts.get("on_account")
            is_whole = is_summary or document.corrects or document.traced["late_charge_on"]
            return "" if is_whole else words("lines_elsewhere")
        if (lister := self._lister[id(listing)]) is not document:
            return words("same_lines", document=document_name(words, lister))
        return words("summed", count=listing.count) if listing.is_summed else ""

    def _vat(self, document: StatedDocument) -> Grid:
        words, currency = self._words, self._facts["currency"]
        columns = [(words("vat_code"), "short"), (words("vat_wording"), "text")]
        columns += [
            (heading, "number")
            for heading in words.headings("rate taxable vat gross", currency=currency)
        ]
        rows = [
            [
                code,
                wording,
                words.percent(rate),
                *map(words.shown, (taxable, vat, None if vat is None else taxable + vat)),
            ]
            for code, rate, wording, taxable, vat in document.vat
        ]
        sums = (words.number(Decimal(document.traced[n])) for n in ("taxable", "vat", "total"))
        return grid(columns, rows, ["", words("total"), "", *sums])

    def _measured(self, name: str) -> tuple[str, str]:
        unit = self._facts["units"][name]
        return self._words(name) + (f" ({unit})" if unit else ""), "number"

    def _ending(self) -> list[tuple[str, str]]:
        amount = self._words("amount", currency=self._facts["currency"])
        return [(self._words("vat_code"), "short"), (amount, "number")]

    def _subtotals(self, document: StatedDocument) -> Grid | None:
        words = self._words
        label = words.label(f"documents.{document.traced['charge']}")
        rows = [
            [
                " · ".join(filter(None, [label, *group])),
                words.number(Decimal(quantity), 3) if Decimal(quantity) else "",
                code,
                words.number(Decimal(taxable)),
            ]
            for group, code, quantity, taxable in document.facts.get("subtotals", ())
        ]
        columns = [(words("description"), "text"), self._measured("quantity"), *self._ending()]
        return grid(columns, rows) if rows else None

    def _lines(self, listing: Listing) -> Grid:
        words, kinds = self._words, list(self._facts["timing"].values())
        columns = [(words("day"), "short"), *((words(f"timing.{k}"), "number") for k in kinds)]
        columns += [(words("description"), "text"), *map(self._measured, ("quantity", "price"))]
        rows = [
            [
                words.day(line.day) if isinstance(line.day, date) else "",
                *_timing(line, kinds),
                self._description(line, listing.is_summed),
                "" if line.quantity is None else words.number(Decimal(line.quantity), 3),
                "" if line.price is None else words.number(Decimal(line.price)),
                line.vat_code,
                words.number(line.amount),
            ]
            for line in listing.lines
        ]
        # A unit goes under its heading, which leaves the room to the description.
        return grid([(n.replace(" (", "\n("), kind) for n, kind in columns + self._ending()], rows)

    def _description(self, line: ListedLine, is_summed: bool) -> str:
        counted = is_summed and self._words("lines", count=line.lines)
        rule = f"charges.{line.rule}"
        # A charge may show its own name, in one of its languages, in place of a group.
        own = (self._labels.get(rule) or self._labels.get(line.rule, {})).values()
        groups = [each for each in line.groups if each not in own]
        names = [self._words.label(rule), *groups, line.key, counted]
        return " · ".join(map(str, filter(None, names)))


def _timing(line: ListedLine, kinds: list[str]) -> list[str]:
    """An interval of an hour says no more than its hour does."""
    stated = dict(zip(kinds, line.timing, strict=False))
    if not stated.get("interval") or (stated.get("hour") and stated.get("minutes") == "60"):
        stated = {"hour": stated.get("hour")}
    return [str(stated.get(kind) or "") for kind in kinds]
