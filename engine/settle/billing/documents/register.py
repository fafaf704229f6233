"""Issuing documents. Each one states what is owed, less what earlier ones have stated.

That one rule gives split documents, weekly notifications, invoices net of an advance, and
memos, and it keeps the VAT of any such run of documents equal to rate × total, rounded once.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from itertools import groupby

from settle.billing.documents.document import Series, TracedDocument, VatLine, document_id
from settle.billing.records import Heading, Line, Part, Statement, Subtotal, summed
from settle.billing.settlements import SettlementKey
from settle.core.files import fingerprint
from settle.core.messages import Listed, Percent, Quantity, say, say_counted
from settle.core.money import ZERO, total
from settle.core.steps import Step
from settle.expressions.prose import name_in_words
from settle.expressions.values import Value
from settle.rulebook.dates.periods import Period
from settle.rulebook.model import Rules
from settle.rulebook.model.values import Rounding
from settle.rulebook.rulebook import Rulebook


@dataclass(frozen=True, slots=True, kw_only=True)
class Dating:
    """When a document is dated, and where it is settled."""

    day: date
    settles_in: Period
    netting: str = ""
    gathered_in: Period | None = None
    since: date | None = None
    settlement: SettlementKey | None = None
    steps: tuple[Step, ...] = ()
    # The rules under which it is issued, if not those of its own period.
    era: Rulebook | None = None


class Register:
    """The documents that earlier runs have issued, and the `new` ones that this run adds."""

    def __init__(self, rulebook: Rulebook, earlier: Sequence[TracedDocument]) -> None:
        self.earlier = earlier
        self.new: list[TracedDocument] = []
        self._rulebook = rulebook
        self._rules = rulebook.rules
        self._stated: dict[tuple[object, ...], list[TracedDocument]] = defaultdict(list)
        self._running: dict[tuple[object, ...], tuple[Decimal, Decimal]] = {}
        for document in earlier:
            self._enter(document)

    def stated(
        self, heading: Heading, series: Series, tag: str = "", section: str = ""
    ) -> list[TracedDocument]:
        return self._stated.get((heading, series, tag, section), [])

    def original(
        self, heading: Heading, series: Series, tag: str = "", section: str = ""
    ) -> TracedDocument | None:
        stated = self.stated(heading, series, tag, section)
        return next((document for document in stated if not document.on_account), None)

    def issue(self, statement: Statement, series: Series, dating: Dating) -> None:
        """Issue the statement, or if that has been done, a correction for the difference."""
        key = (statement.heading, series, statement.tag, statement.section)
        stated = self.stated(*key)
        undoing = [-subtotal for document in stated for subtotal in document.subtotals]
        if original := self.original(*key):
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
        rule = self._rules_for(statement, dating).documents[statement.heading.document]
        advance = stated[-1] if stated else None
        for number, part in enumerate(parts, 1):
            document = self._drafted(statement, series, dating, part, (number, len(parts)))
            if series == "invoice" and document.total < 0:
                if advance:
                    document = replace(document, corrects=advance.id, note=_correcting(advance))
                if advance or rule.if_negative == "credit_memo" or not rule.netting:
                    step = rule.step(say("A total below zero is a credit memo"), "if_negative")
                    document = replace(
                        document,
                        id=_identity(statement, "credit_memo", _part(number, len(parts))),
                        kind="credit_memo",
                        steps=(*document.steps, step),
                    )
            self._add(document)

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

    def single_line(
        self,
        heading: Heading,
        tag: str,
        day: date,
        vat: tuple[str, Decimal],
        amount: Decimal,
        steps: tuple[Step, ...],
    ) -> Statement:
        """For a charge that is invoiced by itself. `vat` is its code and its rate."""
        line = Line(*vat, amount, {self._rules.trades.date: day})
        subtotal = Subtotal(*vat, self.no_group, ZERO, amount)
        return Statement(heading, day, (Part((subtotal,), lines=(line,)),), steps, tag)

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
        stated = self.stated(statement.heading, original.series, statement.tag, statement.section)
        now, before = (
            total(s.taxable for s in statement.subtotals),
            total(v.taxable for v in stated),
        )
        step = Step(
            say(
                "The lines now come to {now}, and {before} has been stated: this is the difference",
                now=now,
                before=before,
            )
        )
        dating = replace(dating, gathered_in=original.gathered_in, steps=(*dating.steps, step))
        document = self._drafted(statement, original.series, dating, Part(difference, lines=lines))
        kind: str = original.series
        if original.series == "invoice":
            kind = "credit_memo" if document.total < 0 else "debit_memo"
        count = 1 + sum(bool(each.corrects) for each in stated)
        identity = _identity(statement, kind, f"correction {count}")
        note = _correcting(original)
        self._add(replace(document, id=identity, kind=kind, corrects=original.id, note=note))

    def _rules_for(self, statement: Statement, dating: Dating) -> Rules:
        period, name, _ = statement.heading
        return (dating.era or self._rulebook.at(period, name)).rules

    def _drafted(
        self,
        statement: Statement,
        series: Series,
        dating: Dating,
        part: Part,
        place: tuple[int, int] = (1, 1),
    ) -> TracedDocument:
        rules = self._rules_for(statement, dating)
        rule, run = rules.documents[statement.heading.document], _vat_run(statement, series, dating)
        taxed = [
            self._vat(rules.vat_rounding, run, code, rate, list(subtotals))
            for (code, rate), subtotals in groupby(part.subtotals, lambda s: (s.vat_code, s.rate))
        ]
        added = Step(_sum_in_words(part))
        steps = [*statement.steps, added, *(step for _, step in taxed), *dating.steps]
        if statement.section:
            text = say(
                "This is the document for {column} {value}",
                column=name_in_words(rule.one_for_each),
                value=statement.section,
            )
            steps.append(rule.step(text, "one_for_each"))
        if rule.self_billed and series == "invoice":
            steps.append(
                rule.step(say("The operator issues it for the participant"), "self_billed")
            )
        return TracedDocument(
            id=_identity(statement, series, _part(*place)),
            heading=statement.heading,
            tag=statement.tag,
            section=statement.section,
            series=series,
            kind=series,
            owed_by=rule.owed_by,
            self_billed=rule.self_billed,
            date=dating.day,
            tax_point=statement.tax_point,
            subtotals=part.subtotals,
            vat_lines=tuple(line for line, _ in taxed),
            netting=dating.netting,
            settles_in=dating.settles_in,
            settlement=dating.settlement,
            gathered_in=dating.gathered_in,
            since=dating.since,
            part=place[0],
            parts=place[1],
            steps=tuple(steps),
            rows=part.rows,
            lines=part.lines,
        )

    def _vat(
        self,
        rounding: Rounding,
        run: tuple[object, ...],
        code: str,
        rate: Decimal,
        subtotals: Sequence[Subtotal],
    ) -> tuple[VatLine, Step]:
        taxable = total(each.taxable for each in subtotals)
        before, charged = self._running.get((run, code, rate), (ZERO, ZERO))
        exact = (before + taxable) * rate
        vat = rounding(exact) - charged
        working = {
            "code": code,
            "taxable": taxable,
            "rate": Percent(rate),
            "exact": Quantity(exact),
            "rounded": rounding.manner,
            "vat": vat,
        }
        if before or charged:
            text = say(
                "VAT {code}: ({before} stated before + {taxable}) × {rate} = {exact}, {rounded}, "
                "less {charged} stated before, is {vat}",
                before=before,
                charged=charged,
                **working,
            )
        else:
            text = say("VAT {code}: {taxable} × {rate} = {exact}, {rounded}, is {vat}", **working)
        quantity = total(each.quantity for each in subtotals)
        return VatLine(code, rate, quantity, taxable, vat), rounding.step(text)

    def _add(self, document: TracedDocument) -> None:
        self.new.append(document)
        self._enter(document)

    def _enter(self, document: TracedDocument) -> None:
        self._stated[document.heading, document.series, document.tag, document.section].append(
            document
        )
        run = _vat_run(document, document.series, document)
        for line in document.vat_lines:
            key = (run, line.vat_code, line.rate)
            taxable, vat = self._running.get(key, (ZERO, ZERO))
            self._running[key] = (taxable + line.taxable, vat + line.vat)


def _sum_in_words(part: Part) -> str:
    sums = Listed(
        say(
            "{heading} {amount}",
            heading=" ".join(filter(None, [*each.group, each.vat_code])),
            amount=each.taxable,
        )
        for each in part.subtotals
    )
    count = len(part.rows) + len(part.lines)
    return say_counted(
        "Sum of {count} line: {sums}", "Sum of {count} lines: {sums}", count=count, sums=sums
    )


def _vat_run(
    lines: Statement | TracedDocument, series: Series, dating: Dating | TracedDocument
) -> tuple[object, ...]:
    """The documents over which VAT is rounded once."""
    period, name, participant = lines.heading
    return dating.gathered_in or period, name, participant, series, lines.tag, lines.section


def _identity(statement: Statement, kind: str, suffix: str) -> str:
    section = statement.section
    # Values that differ only in case or punctuation would share a file name.
    named = (section[:20], fingerprint(section)[:8]) if section else ()
    return document_id(statement.heading, kind, statement.tag, *named, suffix)


def _part(number: int, count: int) -> str:
    return f"part{number}" if count > 1 else ""


def _correcting(document: TracedDocument) -> str:
    number = document.number if document.takes_number else ""
    return f"Corrects {number or document.id} of {document.date}"
