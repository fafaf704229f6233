"""The tables of a diff's page. Each amount is in a table once, so its columns can be summed."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date, time
from decimal import Decimal

from settle.core.money import total
from settle.diffs.records import Cause, Diff, ParticipantChange, RuleChange
from settle.reports import charts
from settle.reports.diff_measures import Measures, Shift
from settle.reports.diff_rules import named_values
from settle.reports.diff_sentences import Sentences
from settle.reports.page import Cell, Grid, Link, Section
from settle.reports.series import ByDay, cash_by_day, held_by_day
from settle.reports.wording import Change, Wording

_BARS = 10
# A table of so many rows is shown at once, and a longer one is folded away.
_FEW = 12


class DiffTables:
    """Makes the tables of a whole diff, or of the one participant that it is narrowed to."""

    def __init__(
        self, diff: Diff, words: Wording, measures: Measures, only: ParticipantChange | None
    ) -> None:
        self._diff, self._words, self._only = diff, words, only
        self._measures, self._name = measures, measures.name

    def of_measure(self, name: str) -> Iterator[Section]:
        members = self._measures.members
        if name == "amounts":
            figures = [(p, p.taxable_a, p.taxable_b, p.taxable) for p in members if p.taxable]
            yield self._changes("amounts", figures)
        elif name == "vat":
            figures = [(p, p.vat_a, p.vat_b, p.vat) for p in members if p.vat]
            yield replace(self._changes("vat_title", figures), chart="")
        else:
            yield from (self._when(), self._uncleared(), self._guarantees())

    def nets(self) -> Section:
        figures = [(p, p.net_a, p.net_b, p.delta) for p in self._measures.members]
        return replace(self._changes("nets", figures), chart="", detail=True)

    def _changes(
        self, title: str, figures: list[tuple[ParticipantChange, Decimal, Decimal, Decimal]]
    ) -> Section:
        figures.sort(key=lambda each: -abs(each[3]))
        rows = (
            (*self._who(p.participant), a, b, Change(change), b - a - change)
            for p, a, b, change in figures
        )
        largest = [(self._name(p.participant), Change(c)) for p, _, _, c in figures[:_BARS]]
        largest.sort(key=lambda each: -each[1])
        grid = self._grid("participant code old new change rounding", rows, 2, 3, 4, 5)
        chart = charts.bars(self._words, self._words(title), largest)
        return Section(self._words(title), self._words("amounts_note"), grid, chart)

    def _when(self) -> Section:
        moving = self._measures.moving
        members = [p for p in self._measures.members if p.participant in moving or p.timing_value]
        rows: list[Sequence[Cell]] = []
        for each in sorted(members, key=lambda each: -abs(each.cash_days)):
            shifts = moving.get(each.participant, [Shift()] * 2)
            cells: list[Cell] = []
            for shift in shifts:
                cells += [shift.amount or None, shift.sooner or None]
            rows.append((self._name(each.participant), *cells, _change(each.timing_value)))
        grid = self._grid(
            "participant receives paid_sooner pays pays_sooner timing_value", rows, 1, 3, 5
        )
        chart = ""
        if moving and not self._only:
            chart = self._chart("cash_chart", map(cash_by_day, self._diff.runs), running=True)
        return Section(self._words("when_title"), self._words("when_note"), grid, chart)

    def _uncleared(self) -> Section:
        words = self._words
        rows = (
            (self._name(u.participant), words.term("reasons", u.reason), u.amount_a, u.amount_b)
            for u in self._measures.uncleared
        )
        grid = self._grid("participant why old new", rows, 2, 3)
        return Section(words("uncleared.title"), words("amounts_note"), grid)

    def _guarantees(self) -> Section:
        values = {each.participant: each.guarantee_value for each in self._measures.members}
        changes = [each for each in self._diff.guarantees if each.participant in values]
        rows = [
            (
                self._name(each.participant),
                each.peak_a,
                each.peak_b,
                Change(each.peak_a - each.peak_b),
                each.hold_a.replace(" to ", "–"),
                each.hold_b.replace(" to ", "–"),
                _change(values[each.participant]),
            )
            for each in sorted(changes, key=lambda each: -abs(each.peak_b - each.peak_a))
        ]
        keys = "participant old_peak new_peak relief old_hold new_hold guarantee_value"
        only = self._only.participant if self._only else None
        held = (held_by_day(run, only) for run in self._diff.runs)
        return Section(
            self._words("guarantees"),
            self._words("guarantees_note"),
            self._grid(keys, rows, 1, 2, 3, 6),
            self._chart("guarantees_chart", held, running=False) if rows else "",
        )

    def causes(self, causes: Sequence[Cause], sentences: Sentences) -> Section:
        rows: list[list[Cell]] = []
        for cause in causes:
            shares = self._measures.shares_of(cause)
            gains = total(each.taxable for each in shares if each.taxable > 0)
            losses = total(each.taxable for each in shares if each.taxable < 0)
            overall = (
                cause.participants or None,
                cause.payments_moved or None,
                _change(cause.timing_value),
                _change(cause.guarantee_value),
            )
            rows.append(
                [
                    Link.to("\n".join(sentences.of([cause])), rule=cause.rule),
                    *map(Change, (gains, losses, gains + losses, total(s.vat for s in shares))),
                    *([None] * len(overall) if self._only else overall),
                ]
            )
        # Gains and losses are shown apart only where a cause's sum would hide them.
        if not any(row[1] and row[2] for row in rows):
            rows = [[row[0], None, None, *row[3:]] for row in rows]
        keys = "what gains losses taxable vat affected moved timing_value guarantee_value"
        grid = self._grid(keys, rows, 1, 2, 3, 4, 7, 8)
        return Section(self._words("causes"), self._words("causes_note"), grid, whole=True)

    def calendar(self) -> Section:
        rows = (
            (self._deadline(m.deadline), self._words.period(m.period), *_moved(m.when_a, m.when_b))
            for m in self._diff.calendar
        )
        grid = self._grid("deadline period old_date old_time new_date new_time days", rows)
        return Section(self._words("calendar"), self._words("calendar_note"), grid)

    def deadlines(self, detail: bool) -> Section:
        period = self._words.period
        rows = (
            (
                self._deadline(each.deadline, each.period_b or each.period_a),
                period(each.period_a),
                period(each.period_b),
                *_moved(each.when_a, each.when_b),
            )
            for each in (() if self._only else self._diff.deadlines)
        )
        grid = self._grid(
            "deadline old_period new_period old_date old_time new_date new_time days", rows
        )
        return Section(self._words("deadlines"), self._words("deadlines_note"), grid, detail=detail)

    def payments(self) -> Section:
        rows = (
            (self._name(each.participant), each.date_a, each.date_b, each.days, each.amount)
            for each in self._diff.payments
            if self._measures.includes(each.participant)
        )
        grid = self._grid("participant old_date new_date days amount", rows, 4)
        title, note = self._words.headings("payments payments_note")
        return Section(title, note, grid, detail=not self._only and len(grid.rows) > _FEW)

    def cash(self, is_news: bool) -> Section:
        rows = (
            (self._name(c.participant), c.date, c.cash_a, c.cash_b, c.moved, c.further)
            for c in self._measures.cash
        )
        grid = self._grid("participant date old new moved_in further_cash", rows, 2, 3, 4, 5)
        title, note = self._words.headings("cash cash_note")
        return Section(title, note, grid, detail=not is_news or len(grid.rows) > _FEW)

    def documents(self) -> Iterator[Section]:
        words = self._words
        counts = (
            (*self._document(each.charge, each.kind), each.count_a, each.count_b, each.change)
            for each in (() if self._only else self._diff.document_counts)
            if each.appear or each.go or each.change
        )
        grid = self._grid("subject kind old_count new_count changed_count", counts)
        yield Section(words("documents"), "", grid, detail=True)
        rows = (
            (
                self._name(each.participant),
                words.period(each.period),
                *self._document(each.charge, each.kind),
                each.total_a,
                each.total_b,
            )
            for each in self._diff.documents
            if self._measures.includes(each.participant)
        )
        grid = self._grid("participant period subject kind old new", rows)
        yield Section(words("each_document"), words("each_document_note"), grid, detail=True)

    def inputs(self) -> Section:
        diff, words = self._diff, self._words
        rows = [
            (
                words.term("input_names", each.input),
                each.key,
                self._name(each.participant),
                words.term("changes", each.change),
                "\n".join(
                    f"{s.key}: " + " → ".join(filter(None, [s.a, s.b])) for s in each.settings
                ),
            )
            for each in diff.input_changes
            if not self._only or each.participant == self._only.participant
        ]
        every = sum(each.added + each.removed + each.changed for each in diff.input_counts)
        is_cut = every > len(diff.input_changes)
        note = words("inputs_note", count=len(diff.input_changes)) if is_cut else ""
        return Section(words("inputs"), note, self._grid("input key participant what detail", rows))

    def rules(self, title: str, changes: Iterable[RuleChange]) -> Section:
        words, said = self._words, self._words.shown

        def side(change: RuleChange, name: str) -> str:
            return "\n".join([said(getattr(change, name)), *named_values(words, change, name)])

        rows = (
            (
                Link.to(words.label(each.rule), rule=each.rule),
                side(each, "a"),
                side(each, "b"),
                f"{each.rule}\n{each.source}",
            )
            for each in changes
        )
        grid = self._grid("rule in_old in_new where", rows)
        return Section(self._words(title), "", grid, detail=True, whole=True)

    def _who(self, code: str) -> tuple[str, str]:
        return self._name(code), code * (self._name(code) != code.strip())

    def _deadline(self, name: str, period: str = "") -> str:
        rule = f"deadlines.{name}"
        return Link.to(self._words.label(rule), rule=rule, period=period)

    def _document(self, charge: str, kind: str) -> tuple[str, str]:
        return self._words.label(f"documents.{charge}"), self._words.term("kinds", kind)

    def _grid(self, keys: str, rows: Iterable[Sequence[Cell]], *summed: int) -> Grid:
        grid = Grid(self._words.headings(keys, currency=self._diff.currency), list(rows))
        return (grid.summed(self._words("total"), *summed) if summed else grid).pruned()

    def _chart(self, key: str, sides: Iterable[ByDay], running: bool) -> str:
        series = dict(zip(self._words.headings("series.a series.b"), sides, strict=True))
        label = self._words(key, currency=self._diff.currency)
        return charts.over_time(self._words, label, series, running)


def _change(amount: Decimal | None) -> Change | None:
    return None if amount is None else Change(amount)


def _moved(before: str, after: str) -> tuple[Cell, ...]:
    """The day and time of each of two deadlines, and the days between them."""
    a, b = (date.fromisoformat(each[:10]) if each else None for each in (before, after))
    x, y = (time.fromisoformat(each[11:]) if each[11:] else None for each in (before, after))
    return a, x, b, y, (b - a).days if a and b else None
