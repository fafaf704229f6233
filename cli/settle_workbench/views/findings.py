"""What a diff found: who gains and loses, and which dates move."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial
from typing import TypeVar

from settle_workbench.bench import Bench
from settle_workbench.jobs import Answer
from settle_workbench.views.parts import button, called, counted, grid, signed, tag, tone
from settle_workbench.views.reasons import Reasons

T = TypeVar("T")
_AT_FIRST = 6
_AT_A_TIME = 100


class Findings:
    def __init__(
        self, bench: Bench, answer: Answer, reasons: Reasons, go: Callable[[str], None]
    ) -> None:
        self._bench, self._answer, self._reasons, self._go = bench, answer, reasons, go
        self._diff = answer.diff

    def headline(self) -> None:
        with tag("div", "", "summary"):
            for sentence in self._answer.summary:
                tag("p", sentence)
        if self._diff.differs:
            self._measures()

    def tables(self) -> None:
        self._amounts()
        self._dates()
        self._guarantees()
        self._payments()
        self._calendar()

    def _measures(self) -> None:
        total, moved = self._diff.total, len(self._diff.payments)
        explain = partial(self._reasons.of_total, self._answer)

        def figure_of(key: str) -> str:
            cancels_out = any(getattr(each, key) for each in self._diff.participants)
            return signed(amount) if (amount := getattr(total, key)) or not cancels_out else "±0"

        with tag("div", "", "measures"):
            for title, figure, shade in (
                ("Before VAT", figure_of("taxable"), tone(total.taxable)),
                ("VAT", figure_of("vat"), tone(total.vat)),
                ("Payments moved", f"{moved:,}" if moved else "–", "" if moved else "nil"),
            ):
                with button("", explain, "measure"):
                    tag("span", title)
                    tag("b", figure, shade)

    def _amounts(self) -> None:
        changes = [each for each in self._diff.participants if each.taxable or each.vat]
        changes.sort(key=lambda each: (-abs(each.taxable), -abs(each.vat)))
        self._section(
            f"Who gains and loses, in {self._diff.currency}",
            ["Participant", ">Before VAT", ">VAT"],
            changes,
            lambda each: self._row(each.participant, each.taxable, each.vat),
        )

    def _dates(self) -> None:
        self._section(
            "Dates that move",
            ["Deadline", "Was", "Becomes", ">Days"],
            self._diff.deadlines,
            lambda move: self._move(
                move.deadline,
                move.period_b or move.period_a,
                (move.when_a, move.when_b, move.days),
                partial(self._reasons.of_deadline, self._answer, move),
            ),
        )

    def _calendar(self) -> None:
        self._section(
            "Dates that move in periods without trades",
            ["Deadline", "Was", "Becomes", ">Days"],
            self._diff.calendar,
            lambda move: self._move(
                move.deadline,
                move.period,
                (move.when_a, move.when_b, move.days),
                partial(self._go, move.rule),
            ),
        )

    def _guarantees(self) -> None:
        peaks = [each for each in self._diff.guarantees if each.peak_a != each.peak_b]
        peaks.sort(key=lambda each: -abs(each.peak_a - each.peak_b))

        def row(participant: str, *amounts: Decimal) -> None:
            self._row(participant)
            for amount in amounts:
                tag("td", f"{amount:,}", "figure")

        self._section(
            f"Guarantees at their peak, in {self._diff.currency}",
            ["Participant", ">Was", ">Becomes"],
            peaks,
            lambda each: row(each.participant, each.peak_a, each.peak_b),
        )

    def _payments(self) -> None:
        def row(participant: str, *cells: str) -> None:
            self._row(participant)
            for cell in cells:
                tag("td", cell, "figure")

        self._section(
            "Payments that move",
            ["Participant", f">{self._diff.currency}", ">Paid on", ">Days"],
            sorted(self._diff.payments, key=lambda each: -abs(each.amount * each.days)),
            lambda e: row(e.participant, signed(e.amount), str(e.date_b), signed(Decimal(e.days))),
        )

    def _row(self, participant: str, *amounts: Decimal) -> None:
        explain = partial(self._reasons.of_participant, self._answer, participant)
        with tag("td"):
            button(self._answer.names.get(participant, participant), explain, "link opens")
        for amount in amounts:
            tag("td", signed(amount), f"figure {tone(amount)}")

    def _move(
        self,
        deadline: str,
        period: str,
        change: tuple[str, str, int | None],
        explain: Callable[[], object],
    ) -> None:
        with tag("td"):
            button(called(self._bench, f"deadlines.{deadline}"), explain, "link opens")
            tag("small", period)
        for when in change[:2]:
            day, _, time = when.partition(" ")
            with tag("td", day or "–", "day"):
                tag("small", time)
        tag("td", signed(Decimal(change[2] or 0)), "figure")

    def _section(
        self, title: str, headings: list[str], records: Sequence[T], row: Callable[[T], None]
    ) -> None:
        def extend(count: int) -> None:
            shown = len(body.default_slot.children)
            with body:
                for record in records[shown : shown + count]:
                    with tag("tr"):
                        row(record)
            left = len(records) - shown - count
            more.text, more.visible = f"Show more ({counted(left, 'other')})", left > 0

        if records:
            tag("h3", title)
            with grid(headings, "found") as body:
                pass
            more = button("", partial(extend, _AT_A_TIME), "link more")
            extend(_AT_FIRST + (len(records) <= _AT_FIRST + 2) * 2)
