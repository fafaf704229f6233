"""A figure opened to its reasons, each of which leads to its rule."""

import re
from collections.abc import Callable, Sequence
from difflib import SequenceMatcher
from functools import partial
from itertools import zip_longest
from typing import Any

from nicegui import ui

import settle
from settle import say
from settle_workbench.bench import Bench
from settle_workbench.jobs import Answer, Jobs
from settle_workbench.speech import called, said
from settle_workbench.views.dialogs import dialog
from settle_workbench.views.parts import button, first_of, tag
from settle_workbench.views.report import Report

_FIGURE = r"\d{4}-\d\d-\d\d|-?[\d,]+\.\d+"
Row = tuple[settle.Explanation | None, settle.Explanation | None, bool]


def side_by_side(old: Sequence[settle.Explanation], new: Sequence[settle.Explanation]) -> list[Row]:
    """Each figure beside its counterpart, if it has one, and whether the two differ."""
    kinds = [[re.sub(_FIGURE, "", _subject(each.subject)) for each in side] for side in (old, new)]
    matcher = SequenceMatcher(None, kinds[0], kinds[1], autojunk=False)
    return [
        (a, b, not (a and b and _subject(a.subject) == _subject(b.subject)))
        for _, start_a, end_a, start_b, end_b in matcher.get_opcodes()
        for a, b in zip_longest(old[start_a:end_a], new[start_b:end_b])
    ]


def _subject(text: str) -> str:
    # A draft's number moves with every other document, and says nothing about this one.
    subject = re.sub(r" DRAFT-\S+", "", text)
    return subject[:1].upper() + subject[1:]


class Reasons:
    """The dialogs that the links of a diff's page lead to."""

    def __init__(self, bench: Bench, go: Callable[[str], None]) -> None:
        self._bench, self._go = bench, go
        self._window: ui.dialog | None = None

    def close(self) -> None:
        if self._window and not self._window.is_deleted:
            self._window.close()
        self._window = None

    async def follow(self, answer: Answer, link: settle.Link) -> None:
        self.close()
        moves = [
            move
            for move in answer.diff.deadlines
            if (f"deadlines.{move.deadline}", move.period_b or move.period_a)
            == (link.rule, link.period)
        ]
        if link.participant:
            await self._of_participant(answer, link)
        elif moves:
            await self._of_deadline(answer, link, moves[0])
        elif rule := self._rule_of(link.rule):
            self._go(rule)

    async def _of_participant(self, answer: Answer, link: settle.Link) -> None:
        with dialog(str(link), "broad") as self._window:
            own, frame = tag("div"), tag("div")
        page = await self._bench.settler.call(Jobs.page_for, answer.question, link.participant)
        if not own.is_deleted:
            with own:
                report = Report(page, partial(self.follow, answer))
                report.sentences()
                report.tables()
            subject = {"participant": link.participant}
            await self._sides(answer, frame, subject, subject)

    async def _of_deadline(
        self, answer: Answer, link: settle.Link, move: settle.DeadlineMove
    ) -> None:
        with dialog(str(link), "broad") as self._window:
            frame = tag("div")
        a, b = ({"deadline": move.deadline, "period": p} for p in (move.period_a, move.period_b))
        await self._sides(answer, frame, a, b)

    async def _sides(
        self, answer: Answer, frame: ui.element, a: dict[str, Any], b: dict[str, Any]
    ) -> None:
        question, titles = (
            answer.question,
            [
                say("Under {rulebook}", rulebook=answer.diff.a),
                say("Under {rulebook}", rulebook=answer.diff.b),
            ],
        )
        with frame:
            tag("p", say("Working it out…"), "note")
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
            tag("summary", _subject(said(explanation.subject)))
            steps = tag("ol")
        if is_open:
            fill()

    def _step(self, step: settle.Step) -> None:
        with tag("li", step.text):
            if step.rule:
                with tag("small"):
                    rule = self._rule_of(step.rule)
                    self._link(step.rule, called(rule or step.rule))
                    tag("span", step.ref)
            if step.assumed:
                tag("small", say("Assumed: {reason}", reason=step.assumed))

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
