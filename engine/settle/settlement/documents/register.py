"""Issuing documents. Each one states what is owed, less what earlier ones have stated.

That one rule gives split documents, weekly notifications, invoices net of an advance, and
memos, and it keeps the VAT of any such run of documents equal to rate × total, rounded once.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import groupby

from settle.core.money import ZERO, percent, plain, total
from settle.core.steps import Step, counted, listed
from settle.expressions.values import Value
from settle.rulebook.dates.periods import Period
from settle.rulebook.model import Rules
from settle.settlement.documents.document import Series, TracedDocument, VatLine, document_id
from settle.settlement.lines.records import Heading, Line, Part, Statement, Subtotal, summed


@dataclass(frozen=True, slots=True, kw_only=True)
class Dating:
    """When a document is dated, and where it is settled."""

    day: date
    settles_in: Period
    netting: str = ""
    gathered_in: Period | None = None
    since: date | None = None
    steps: tuple[Step, ...] = ()


class Register:
    def __init__(self, rules: Rules, earlier: Sequence[TracedDocument]) -> None:
        self.earlier = earlier
        self.new: list[TracedDocument] = []
        self._rules = rules
        self._stated: dict[tuple[Heading, Series, str], list[TracedDocument]] = defaultdict(list)
        self._running: dict[tuple[object, ...], tuple[Decimal, Decimal]] = {}
        for document in earlier:
            self._enter(document)

    def stated(self, heading: Heading, series: Series, tag: str = "") -> list[TracedDocument]:
        return self._stated.get((heading, series, tag), [])

    def original(self, heading: Heading, series: Series, tag: str = "") -> TracedDocument | None:
        return next((v for v in self.stated(heading, series, tag) if not v.on_account), None)

    def issue(self, statement: Statement, series: Series, dating: Dating) -> None:
        """Issue the statement, or if that has been done, a correction for the difference."""
        stated = self.stated(statement.heading, series, statement.tag)
        undoing = [-subtotal for document in stated for subtotal in document.subtotals]
        if original := self.original(statement.heading, series, statement.tag):
            difference = tuple(s for s in summed([*statement.subtotals, *undoing]) if s.taxable)
            if difference:
                self._correct(statement, original, difference, dating)
            return
        parts = list(statement.parts)
        if stated:
            last = parts.pop() if parts else Part(())
            advances = [self.summary_line(-s, v.date, v.id) for v in stated for s in v.subtotals]
            parts.append(
                Part(summed([*last.subtotals, *undoing]), last.rows, (*last.lines, *advances))
            )
        for number, part in enumerate(parts, 1):
            document = self._drafted(statement, series, dating, part)
            suffix = f"part{number}" if len(parts) > 1 else ""
            identity = document_id(statement.heading, series, statement.tag, suffix)
            self._add(replace(document, id=identity, part=number, parts=len(parts)))

    def issue_on_account(
        self, statement: Statement, dating: Dating, vat_line: VatLine, count: int
    ) -> None:
        """An invoice for a sum that already includes its VAT."""
        subtotal = Subtotal(vat_line.vat_code, vat_line.rate, self.no_group, ZERO, vat_line.taxable)
        part = Part((subtotal,), lines=(self.summary_line(subtotal, dating.day),))
        document = self._drafted(replace(statement, steps=()), "invoice", dating, part)
        identity = document_id(statement.heading, "invoice", f"on account {count}")
        note = "Invoice on account"
        self._add(
            replace(
                document,
                id=identity,
                vat_lines=(vat_line,),
                on_account=True,
                note=note,
                steps=dating.steps,
            )
        )

    @property
    def no_group(self) -> tuple[str, ...]:
        return ("",) * len(self._rules.subtotals_by)

    def summary_line(self, subtotal: Subtotal, day: date, source: str | None = None) -> Line:
        """A line that stands for a subtotal. `source` is the document that it comes from."""
        trades = self._rules.trades
        shown: dict[str, Value] = dict(zip(self._rules.subtotals_by, subtotal.group, strict=False))
        shown |= {trades.key: source, trades.date: day, trades.quantity: subtotal.quantity or None}
        return Line(subtotal.vat_code, subtotal.rate, subtotal.taxable, shown)

    def _correct(
        self,
        statement: Statement,
        original: TracedDocument,
        difference: tuple[Subtotal, ...],
        dating: Dating,
    ) -> None:
        lines = tuple(self.summary_line(each, statement.heading.period.end) for each in difference)
        stated = self.stated(statement.heading, original.series, statement.tag)
        now, before = (
            total(s.taxable for s in statement.subtotals),
            total(v.taxable for v in stated),
        )
        step = Step(
            f"The lines now come to {now}, and {before} has been stated: this is the difference"
        )
        dating = replace(dating, gathered_in=original.gathered_in, steps=(*dating.steps, step))
        document = self._drafted(statement, original.series, dating, Part(difference, lines=lines))
        kind: str = original.series
        if original.series == "invoice":
            kind = "credit_memo" if document.total < 0 else "debit_memo"
        count = 1 + sum(bool(each.corrects) for each in stated)
        identity = document_id(statement.heading, kind, statement.tag, f"correction {count}")
        note = f"Corrects {original.number or original.id} of {original.date}"
        self._add(replace(document, id=identity, kind=kind, corrects=original.id, note=note))

    def _drafted(
        self, statement: Statement, series: Series, dating: Dating, part: Part
    ) -> TracedDocument:
        document = TracedDocument(
            id="",
            heading=statement.heading,
            tag=statement.tag,
            series=series,
            kind=series,
            owed_by=self._rules.documents[statement.heading.charge].owed_by,
            date=dating.day,
            tax_point=statement.tax_point,
            subtotals=part.subtotals,
            vat_lines=(),
            netting=dating.netting,
            settles_in=dating.settles_in,
            gathered_in=dating.gathered_in,
            since=dating.since,
            rows=part.rows,
            lines=part.lines,
        )
        taxed = [
            self._vat(document, code, rate, list(subtotals))
            for (code, rate), subtotals in groupby(part.subtotals, lambda s: (s.vat_code, s.rate))
        ]
        sums = [
            " ".join(filter(None, [*s.group, s.vat_code, str(s.taxable)])) for s in part.subtotals
        ]
        added = Step(f"Sum of {counted(len(part.rows) + len(part.lines), 'line')}: {listed(sums)}")
        steps = (*statement.steps, added, *(step for _, step in taxed), *dating.steps)
        return replace(document, vat_lines=tuple(line for line, _ in taxed), steps=steps)

    def _vat(
        self, document: TracedDocument, code: str, rate: Decimal, subtotals: Iterable[Subtotal]
    ) -> tuple[VatLine, Step]:
        subtotals, rounding = list(subtotals), self._rules.rounding.vat
        taxable = total(each.taxable for each in subtotals)
        before, charged = self._running.get(_vat_run(document, code, rate), (ZERO, ZERO))
        exact = (before + taxable) * rate
        vat = rounding(exact) - charged
        base = f"({before} stated before + {taxable})" if before else str(taxable)
        less = f"less {charged} stated before, " if before or charged else ""
        product = f"{base} × {percent(rate)} = {plain(exact)}"
        text = f"VAT {code}: {product}, {rounding.manner}, {less}is {vat}"
        quantity = total(each.quantity for each in subtotals)
        return VatLine(code, rate, quantity, taxable, vat), rounding.step(text)

    def _add(self, document: TracedDocument) -> None:
        self.new.append(document)
        self._enter(document)

    def _enter(self, document: TracedDocument) -> None:
        self._stated[document.heading, document.series, document.tag].append(document)
        for line in document.vat_lines:
            key = _vat_run(document, line.vat_code, line.rate)
            taxable, vat = self._running.get(key, (ZERO, ZERO))
            self._running[key] = (taxable + line.taxable, vat + line.vat)


def _vat_run(document: TracedDocument, code: str, rate: Decimal) -> tuple[object, ...]:
    """The documents over which VAT is rounded once."""
    period, charge, participant = document.heading
    return (
        document.gathered_in or period,
        charge,
        participant,
        document.series,
        document.tag,
        code,
        rate,
    )
