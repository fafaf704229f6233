"""A figure opened to its reasons, each of which leads to its rule."""

import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from difflib import SequenceMatcher
from functools import partial
from itertools import zip_longest
from typing import Any

from nicegui import ui

import settle
from settle_workbench.bench import Bench
from settle_workbench.jobs import Answer, Jobs
from settle_workbench.views.dialogs import dialog
from settle_workbench.views.parts import button, called, first_of, grid, signed, tag, tone

_FIGURE = r"\d{4}-\d\d-\d\d|-?[\d,]+\.\d+"
Row = tuple[settle.Explanation | None, settle.Explanation | None, bool]


def side_by_side(old: Sequence[settle.Explanation], new: Sequence[settle.Explanation]) -> list[Row]:
    """Each figure beside its counterpart, if it has one, and whether the two differ."""
    kinds = [[re.sub(_FIGURE, "", _subject(each)) for each in side] for side in (old, new)]
    matcher = SequenceMatcher(None, kinds[0], kinds[1], autojunk=False)
    return [
        (a, b, not (a and b and _subject(a) == _subject(b)))
        for _, start_a, end_a, start_b, end_b in matcher.get_opcodes()
        for a, b in zip_longest(old[start_a:end_a], new[start_b:end_b])
    ]


def _subject(explanation: settle.Explanation) -> str:
    # A draft's number moves with every other document, and says nothing about this one.
    subject = re.sub(r" DRAFT-\S+", "", explanation.subject)
    return subject[:1].upper() + subject[1:]


class Reasons:
    def __init__(self, bench: Bench, go: Callable[[str], None]) -> None:
        self._bench, self._go = bench, go
        self._window: ui.dialog | None = None

    def close(self) -> None:
        if self._window and not self._window.is_deleted:
            self._window.close()
        self._window = None

    def of_total(self, answer: Answer) -> None:
        with dialog("All participants together", "broad") as self._window:
            self._causes(answer, [each for each in answer.diff.causes if each.effect != "none"])

    async def of_participant(self, answer: Answer, participant: str) -> None:
        diff, name = answer.diff, answer.names.get(participant, participant)
        with dialog(name, "broad") as self._window:
            for change in (each for each in diff.participants if each.participant == participant):
                nets = f"{change.net_a:,} under {diff.a}, and {change.net_b:,} under {diff.b}"
                tag("p", f"Its net in {diff.currency} is {nets}. Below zero, it pays.")
                self._causes(answer, change.effects)
            for peak in (each for each in diff.guarantees if each.participant == participant):
                text = f"Its guarantee peaks at {peak.peak_b:,}, where it was {peak.peak_a:,}."
                tag("p", text)
            frame = tag("div")
        await self._sides(answer, frame, {"participant": participant}, {"participant": participant})

    async def of_deadline(self, answer: Answer, move: settle.DeadlineMove) -> None:
        with dialog(called(self._bench, f"deadlines.{move.deadline}"), "broad") as self._window:
            frame = tag("div")
        a, b = ({"deadline": move.deadline, "period": p} for p in (move.period_a, move.period_b))
        await self._sides(answer, frame, a, b)

    def _causes(self, answer: Answer, causes: Sequence[settle.Cause | settle.Share]) -> None:
        currency = answer.diff.currency
        measures = {
            "taxable": "Before VAT",
            "vat": "VAT",
            "rounding": "Rounding",
            "cash_days": f"Cash held, {currency} × days",
            "guarantee_days": f"Guarantee freed, {currency} × days",
        }
        shown = [key for key in measures if any(getattr(each, key) for each in causes)]
        with grid(["Because of", *(f">{measures[key]}" for key in shown)]):
            for cause in causes:
                with tag("tr"):
                    with tag("td"):
                        self._link(cause.rule, called(self._bench, cause.rule))
                    for key in shown:
                        amount: Decimal = getattr(cause, key)
                        tag("td", signed(amount), f"figure {tone(amount)}")

    async def _sides(
        self, answer: Answer, frame: ui.element, a: dict[str, Any], b: dict[str, Any]
    ) -> None:
        question, titles = answer.question, [f"Under {answer.diff.a}", f"Under {answer.diff.b}"]
        with frame:
            tag("p", "Working it out…", "note")
        found, faults = [], []
        for rulebook, subject in ((question.base, a), (question.revision, b)):
            try:
                side = await self._bench.settler.call(Jobs.explain, question, rulebook, subject)
                fault = ""
            except settle.SettleError as error:
                side, fault = (), first_of(error)
            if frame.is_deleted:
                return
            found.append(side)
            faults.append(fault)
        rows = side_by_side(*found)
        with frame.clear().classes("sides"):
            for title, fault in zip(titles, faults, strict=True):
                with tag("div"):
                    tag("h3", title)
                    tag("p", fault, "note")
            for old, new, differs in rows:
                for each in (old, new):
                    if each:
                        self._explanation(each, differs=differs, is_open=len(rows) == 1)
                    else:
                        tag("div", "–", "explanation nil")

    def _explanation(
        self, explanation: settle.Explanation, *, differs: bool, is_open: bool
    ) -> None:
        def fill() -> None:
            # A large participant has thousands of steps, and few are ever opened.
            if not steps.default_slot.children:
                with steps:
                    for step in explanation.steps:
                        self._step(step)

        classes = "explanation differs" if differs else "explanation"
        with tag("details", "", classes, open=is_open).on("toggle", fill, []):
            tag("summary", _subject(explanation))
            steps = tag("ol")
        if is_open:
            fill()

    def _step(self, step: settle.Step) -> None:
        with tag("li", step.text):
            if step.rule:
                with tag("small"):
                    rule = self._rule_of(step.rule)
                    self._link(step.rule, called(self._bench, rule or step.rule))
                    tag("span", step.ref)
            if step.assumed:
                tag("small", f"Assumed: {step.assumed}")

    def _rule_of(self, path: str) -> str | None:
        return next((rule for rule in self._bench.rules if f"{path}.".startswith(f"{rule}.")), None)

    def _link(self, path: str, text: str) -> None:
        if rule := self._rule_of(path):
            button(text, partial(self._leave_for, rule), "link")
        else:
            tag("span", text)

    def _leave_for(self, rule: str) -> None:
        self.close()
        self._go(rule)
