"""The tables of a run's report, with companies and rules by their names."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import cache, cached_property

from settle.billing.documents.document import TracedDocument
from settle.core.messages import joined
from settle.core.money import ZERO, total
from settle.core.steps import Step
from settle.explanations.ordering import working_first
from settle.reports import charts
from settle.reports.marks import localised
from settle.reports.page import Cell, Grid, Section
from settle.reports.series import ByDay, cash_by_day, held_by_day, made_or_due, overdue, settled
from settle.reports.wording import Wording, capitalised
from settle.results import Document, Payment, Position, Run
from settle.rulebook.dates.schedule import Deadline

Rows = Iterable[Sequence[Cell]]


class RunTables:
    """The tables of a run's report, each as a section in the page's language."""

    def __init__(self, run: Run, words: Wording) -> None:
        self._run, self._words = run, words
        self._traced: dict[str, TracedDocument] = {v.id: v for v in run.particulars.documents}
        # Thousands of documents have a few texts between them.
        self._period, self._label = cache(words.period), cache(words.label)
        self._percent, self._columns = cache(words.percent), cache(self._headings)
        self._said = cache(words.shown)

    def name(self, participant: str) -> str:
        return self._run.particulars.names.get(participant, participant)

    @cached_property
    def held(self) -> ByDay:
        return held_by_day(self._run)

    def participants(self, opening: bool) -> Section:
        """With `opening`, each row opens to the participant's payments and documents."""
        run = self._run
        positions: dict[str, list[Position]] = {v.participant: [] for v in run.documents}
        for position in run.positions:
            positions.setdefault(position.participant, []).append(position)
        nets = {code: total(map(settled, own)) for code, own in positions.items()}
        codes = sorted(nets, key=lambda code: (-abs(nets[code]), code))
        rows = []
        for code in codes:
            owes = total(each.payable for each in positions[code])
            owed = total(each.receivable for each in positions[code])
            rows.append((*self._who(code), owes, owed, nets[code] - owed + owes, nets[code]))
        grid = self._grid("participant code payable receivable forward net", rows, 2, 3, 4, 5)
        if opening:
            payments: dict[str, list[Payment]] = defaultdict(list)
            documents: dict[str, list[Section]] = defaultdict(list)
            for payment in run.payments:
                payments[payment.participant].append(payment)
            for document in run.documents:
                documents[document.participant].append(self._document(document))
            inside = [[*self._own_payments(payments[code]), *documents[code]] for code in codes]
            grid = replace(grid, inside=inside)
        return self._section("companies", grid, "companies_note" if opening else "sign_note")

    def _who(self, code: str) -> tuple[str, str]:
        return self.name(code), code * (self.name(code) != code.strip())

    def _own_payments(self, payments: list[Payment]) -> list[Section]:
        rows = [(p.date, p.amount, self._state(p), p.method, p.reference) for p in payments]
        grid = Grid(self._columns("date amount status method reference"), rows)
        return [self._section("payments", grid)] if rows else []

    def _document(self, document: Document) -> Section:
        words, traced = self._words, self._traced.get(document.document)
        kind = f"{capitalised(words.term('kinds', document.kind))} {document.number}".strip()
        subject = self._label(f"documents.{document.charge}")
        title = " · ".join(
            filter(None, [kind, subject, document.section, self._period(document.period)])
        )
        notes = [words.day(document.date), self._status(document.status)]
        if traced is None:
            sums = [(document.taxable, document.vat, document.total)]
            return Section(title, " · ".join(notes), Grid(self._columns("taxable vat gross"), sums))
        notes.insert(0, words.term("owed", traced.owed_by))
        notes += [] if traced.netting else [words.texts["not_counted"]]
        if traced.paid_elsewhere:
            elsewhere = words.money(traced.paid_elsewhere, self._run.currency)
            notes.append(words("of_which_elsewhere", amount=elsewhere))
        rows = [
            (
                f"{line.vat_code} · {self._percent(line.rate)}",
                line.quantity or None,
                line.taxable,
                line.vat,
                line.taxable + line.vat,
            )
            for line in traced.vat_lines
        ]
        grid = Grid(self._columns("vat_code quantity taxable vat gross"), rows)
        paths = f"{document.file} {document.other_files}".split()
        files = [Step(joined(": ", [words.texts["file"], path])) for path in paths]
        return Section(
            title,
            " · ".join(notes),
            grid.summed(words.texts["total"], 2, 3, 4),
            steps=[*working_first(traced.steps), *files],
        )

    def standing(self) -> Section:
        # Late debts and late payouts are kept apart, so that the first add up to the headline.
        owes, awaits = overdue(self._run, -1), overdue(self._run, 1)
        standing = sorted(self._run.standing, key=lambda each: each.participant not in owes)
        rows = (
            (
                self.name(each.participant),
                each.paid - each.presumed,
                each.presumed,
                each.due,
                -owes[each.participant] if each.participant in owes else None,
                awaits.get(each.participant),
                each.withheld,
                self._said(each.next_step),
            )
            for each in (standing if self._run.as_of else ())
        )
        keys = "participant paid presumed due late_debt late_payout withheld next_step"
        grid = self._grid(keys, rows, 1, 2, 3, 4, 5, 6)
        return self._section("standing", grid, "sign_note")

    def cash(self) -> Section:
        days: dict[date, list[Decimal]] = defaultdict(lambda: [ZERO, ZERO])
        for payment in made_or_due(self._run):
            days[payment.date][payment.amount > 0] += abs(payment.amount)
        rows = ((day, *(each or None for each in days[day])) for day in sorted(days))
        grid = self._grid("date collected paid_out", rows, 1, 2)
        chart = self._chart("cash_chart", cash_by_day(self._run))
        return self._section("cash", grid, "cash_note" if self._run.as_of else "", chart)

    def guarantees(self) -> Section:
        rows = (
            (self.name(g.participant), g.peak, g.peak_date, g.days_held, g.shortest, g.longest)
            for g in sorted(self._run.guarantee_peaks, key=lambda each: -each.peak)
        )
        grid = self._grid("participant peak_amount date days_held shortest longest", rows)
        chart = self._chart("guarantees_chart", self.held)
        return self._section("guarantees", grid, "guarantees_note", chart=chart)

    def deadlines(self) -> Section:
        return self._section("deadlines", self._deadlines(self._run.deadlines))

    def next_deadlines(self) -> Section:
        soonest: dict[str, Deadline] = {}
        for each in sorted(self._run.deadlines, key=lambda each: each.date):
            if each.date > (self._run.as_of or date.min):
                soonest.setdefault(each.deadline, replace(each, note=""))
        return self._section("next_deadlines", self._deadlines(soonest.values()))

    def _deadlines(self, deadlines: Iterable[Deadline]) -> Grid:
        rows = (
            (
                each.date,
                each.time,
                self._label(f"deadlines.{each.deadline}"),
                self._period(each.period),
                each.ref,
                self._said(each.note),
            )
            for each in sorted(deadlines, key=lambda each: each.date)
        )
        return self._grid("date time deadline period source note", rows)

    def positions(self) -> Section:
        rows = (
            (
                self.name(each.participant),
                self._period(each.period),
                self._label(f"netting.{each.netting}"),
                each.payable,
                each.receivable,
                each.brought_forward - each.carried_forward,
                settled(each),
                each.reference,
            )
            for each in self._run.positions
        )
        keys = "participant period netting payable receivable forward net reference"
        grid = self._grid(keys, rows, 3, 4, 5, 6)
        return self._section("positions", grid, "sign_note", detail=True)

    def payments(self) -> Section:
        rows = (
            (
                each.date,
                each.time,
                self.name(each.participant),
                each.amount,
                self._state(each),
                each.method,
                self._words.term("purposes", each.purpose),
                self._period(each.period),
                self._said(each.reason) if self._run.as_of else "",
            )
            for each in self._run.payments
        )
        keys = "date time participant amount status method subject period reason"
        return self._section("payments", self._grid(keys, rows, 3), "sign_note", detail=True)

    def orders(self) -> Section:
        rows = (
            (o.date, self.name(o.participant), o.amount, o.method, o.file, self._said(o.cause))
            for o in self._run.orders
        )
        grid = self._grid("date participant amount method file note", rows, 2)
        return self._section("orders", grid, "sign_note", detail=True)

    def pending(self) -> Section:
        rows = (
            (self.name(p.participant), self._period(p.period), p.principal, p.since, p.until)
            for p in self._run.pending
        )
        grid = self._grid("participant period principal since until", rows)
        return self._section("pending", grid, "pending_note")

    def documents(self) -> Section:
        def counted(document: Document) -> Decimal | None:
            traced = self._traced.get(document.document)
            if not (traced and traced.netting):
                return None
            return traced.payable if traced.owed_by == "operator" else -traced.payable

        rows = (
            (
                each.date,
                self.name(each.participant),
                self._period(each.period),
                self._label(f"documents.{each.charge}"),
                self._words.term("kinds", each.kind),
                each.number,
                self._status(each.status),
                each.taxable,
                each.vat,
                counted(each),
            )
            for each in self._run.documents
        )
        keys = "date participant period subject kind number status taxable vat counted"
        return self._section("documents", self._grid(keys, rows, 9), "documents_note", detail=True)

    def funds(self) -> Section:
        rows = (
            (
                f.date,
                self._label(f.fund),
                self.name(f.participant),
                f.amount,
                self._said(f.reason),
                f.cap_left,
            )
            for f in self._run.funds
        )
        grid = self._grid("date fund participant amount reason cap_left", rows, 3)
        return self._section("funds", grid, "funds_note")

    def events(self) -> Section:
        rows = (
            (
                e.date,
                self._label(e.event),
                self.name(e.participant),
                e.amount,
                self._status(e.status),
                self._said(e.detail),
            )
            for e in self._run.events
        )
        grid = self._grid("date event participant amount status note", rows)
        return self._section("events", grid, detail=True)

    def out_of_scope(self) -> Section:
        rows = (
            (each.trades, self._label(f"out_of_scope.{each.rule}"), self._said(each.reason))
            for each in self._run.out_of_scope
        )
        return self._section("out_of_scope", self._grid("trade_count rule reason", rows))

    def assumptions(self) -> Section:
        rows = (
            (
                self._part_of_rule(a.rule),
                localised(self._words, a.value),
                self._said(a.reason),
                a.source,
            )
            for a in self._run.assumptions
        )
        grid = self._grid("rule value reason where", rows)
        return self._section("assumptions", grid, "assumptions_note", detail=True)

    def assumed_values(self) -> Section:
        rows = (
            (self._label(a.rule), localised(self._words, a.value), a.source)
            for a in self._run.assumptions
            if a.value
        )
        grid = self._grid("rule value where", rows)
        return replace(self._section("assumed_values", grid, "assumed_values_note"), whole=True)

    def _part_of_rule(self, path: str) -> str:
        """A part that has no label of its own goes by that of its rule, and its name."""
        rule, name = ".".join(path.split(".")[:2]), path.rpartition(".")[2]
        if path == rule or self._words.labels_of(path) or not self._words.labels_of(rule):
            return self._label(path)
        return f"{self._label(rule)} ({name})"

    def _state(self, payment: Payment) -> str:
        return self._status("presumed" if payment.presumed else payment.status)

    def _status(self, status: str) -> str:
        # A dry run shows the numbers that a real one would issue.
        if status == "issued" and self._run.dry_run:
            return self._words.term("marks", "dry_run").lower()
        return self._words.term("statuses", status)

    def _headings(self, keys: str) -> list[str]:
        headings = self._words.headings(keys, currency=self._run.currency)
        if "quantity" in keys and (unit := self._run.particulars.unit):
            headings[keys.split().index("quantity")] += f" ({unit})"
        return headings

    def _grid(self, keys: str, rows: Rows, *summed: int) -> Grid:
        grid = Grid(self._columns(keys), list(rows))
        return (grid.summed(self._words("total"), *summed) if summed else grid).pruned()

    def _section(
        self, title: str, grid: Grid, note: str = "", chart: str = "", detail: bool = False
    ) -> Section:
        texts = self._words.texts
        return Section(texts[title], note and texts[note], grid, chart, detail)

    def _chart(self, key: str, amounts: ByDay) -> str:
        label = self._words(key, currency=self._run.currency)
        return charts.over_time(self._words, label, {"": amounts}, running=key == "cash_chart")
