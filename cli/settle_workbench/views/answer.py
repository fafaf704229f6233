"""The panel that says what the revision does, or else what stands in the way."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from babel import Locale
from nicegui import ui
from nicegui.events import GenericEventArguments

import settle
from settle_workbench.bench import Bench
from settle_workbench.jobs import Jobs
from settle_workbench.restating import Phrasing
from settle_workbench.views.files import CHOICES
from settle_workbench.views.findings import Findings
from settle_workbench.views.parts import (
    Island,
    button,
    choice_box,
    counted,
    place_of,
    set_flag,
    tag,
)
from settle_workbench.views.reasons import Reasons
from settle_workbench.views.rule_list import FILES
from settle_workbench.views.source import own_line

_LANGUAGES = ("en", "it")
_MOST_WARNINGS = 20
_SIGN_OFF = "For sign-off"
_OPTIONS_UNDER_FILES = ("--sheet", "--encoding", "--input", "--trades")


class AnswerPanel:
    def __init__(
        self, bench: Bench, go: Callable[[str], None], go_to_line: Callable[[int], None]
    ) -> None:
        self._bench, self._go, self._go_to_line = bench, go, go_to_line
        self._reasons = Reasons(bench, go)
        self._lists_examples = False
        self._shown: dict[ui.element, object] = {}
        with tag("div", "", "bar"):
            tag("h2", "What it does")
            self._status = tag("span", "", "status", role="status")
            again = "Read the files and run again"
            button("", bench.run_again, "quiet", "refresh", aria_label=again, title=again)
        with tag("div", "", "body"):
            self._obstacles = tag("div", "", "obstacles")
            with tag("div", "", "results") as self._results:
                self._doubts, self._headline, self._examples = tag("div"), tag("div"), tag("div")
                self._tables, self._warnings = tag("div"), tag("div", "", "warnings")
        with Island("div", "bar foot"):
            self._sign_off = tag("span", _SIGN_OFF)
            names = {code: str(Locale(code).get_display_name("en")) for code in _LANGUAGES}
            self._language = choice_box("Language of the download", names, _LANGUAGES[0])
            self._downloads = [
                button(text, partial(self._download, suffix), aria_label=f"Download {text}")
                for text, suffix in (("PDF", "pdf"), ("Workbook", "xlsx"))
            ]

    def follow(self) -> None:
        bench, answer = self._bench, self._bench.answer
        state, self._status.text = self._state()
        self._status.props["data-state"] = state
        is_current, has_figures = state == "current", state in ("current", "causeless")
        set_flag(self._results, "inert", not is_current)
        set_flag(self._results, "data-figures", has_figures)
        for each in self._downloads:
            set_flag(each, "disabled", not is_current)
        if not is_current:
            self._reasons.close()
        if state != "working":
            self._results.visible = has_figures
            self._fill(
                self._obstacles, (state, bench.problems, bench.failure), self._list_obstacles
            )
        set_flag(self._obstacles, "inert", state == "working")
        if answer and has_figures:
            findings = Findings(bench, answer, self._reasons, self._go)
            self._fill(self._headline, answer, partial(self._list_headline, answer.diff, findings))
            self._fill(self._tables, answer, findings.tables)
            self._follow_warnings(answer.diff)
        self._fill(self._examples, bench.examples or "awaited", self._list_examples)

    def _state(self) -> tuple[str, str]:
        bench = self._bench
        if bench.is_checked and bench.faults:
            return "faulty", counted(len(bench.faults), "fault")
        if bench.failure and (bench.is_checked or not bench.question):
            return "failed", "Not worked out"
        if bench.is_current and bench.answer and not bench.answer.has_causes:
            return "causeless", "Finding the causes…"
        if bench.is_current:
            return "current", "Up to date"
        return "working", f"{bench.stage or 'Working'}…"

    def _fill(self, frame: ui.element, key: object, build: Callable[[], None]) -> None:
        if self._shown.get(frame) != key:
            self._shown[frame] = key
            with frame.clear():
                build()

    def _list_headline(self, diff: settle.Diff, findings: Findings) -> None:
        kind = "invented trade" if diff.used_sample else "trade"
        with tag("p", f"Against {diff.a}, on {counted(diff.trades, kind)}. ", "note"):
            if diff.used_sample:
                button("Use your own", partial(self._go, FILES), "link")
        findings.headline()

    def _list_obstacles(self) -> None:
        bench, state = self._bench, self._state()[0]
        given = bench.files.by_role
        if state == "faulty":
            tag("p", "There are no figures until the revision is mended.", "note")
            for problem in bench.faults:
                self._problem(problem)
        elif state == "failed" and given.get("trades") and not given.get("participants"):
            with tag("div", "", "problem doubt"):
                tag("b", "Your trades need a file of participants, who decide the VAT.")
                with tag("div", "", "buttons"):
                    button("Go to Files", partial(self._go, FILES))
                    button("Download one to fill in", self._start_participants)
        elif state == "failed" and bench.failure:
            for problem in bench.failure.problems:
                self._problem(problem)
            if (unlisted := bench.failure.count - len(bench.failure.problems)) > 0:
                tag("p", f"And {unlisted:,} more.", "note")

    def _problem(self, problem: settle.Problem) -> None:
        # Where the engine asks for an option of the command line, the page has a control.
        doubt = next((key for key in CHOICES if f"--{key}" in problem.remedy), None)
        is_mild = problem.warning or doubt
        with tag("div", "", "problem doubt" if is_mild else "problem"):
            if line := own_line(self._bench, problem):
                button(f"Line {line}", partial(self._go_to_line, line), "link")
            else:
                tag("small", place_of(problem))
            tag("b", problem.message)
            if doubt:
                with tag("div", "", "buttons"):
                    for value, words in CHOICES[doubt].items():
                        button(words, partial(self._bench.set_reading, doubt, value))
                return
            tag("span", problem.remedy)
            if any(option in problem.remedy for option in _OPTIONS_UNDER_FILES):
                button("Settle it under Files", partial(self._go, FILES), "link")

    def _follow_warnings(self, diff: settle.Diff) -> None:
        """A doubt about a line of the revision comes before the figures, which rest on it."""
        checked = self._bench.problems if self._bench.is_checked else ()
        every = list(dict.fromkeys([*checked, *diff.warnings]))
        own = [each for each in every if own_line(self._bench, each)]
        others = [each for each in every if each not in own]
        self._fill(self._doubts, own, partial(self._list_warnings, own, has_title=False))
        self._fill(self._warnings, others, partial(self._list_warnings, others, has_title=True))

    def _list_warnings(self, warnings: list[settle.Problem], *, has_title: bool) -> None:
        if warnings and has_title:
            tag("h3", counted(len(warnings), "warning"))
        for warning in warnings[:_MOST_WARNINGS]:
            self._problem(warning)
        if (unlisted := len(warnings) - _MOST_WARNINGS) > 0:
            tag("p", f"And {unlisted:,} more.", "note")

    def _list_examples(self) -> None:
        report = self._bench.examples
        if report is None:
            tag("p", "Running the worked examples…", "examples nil")
        elif isinstance(report, settle.SettleError):
            self._problem(report.problems[0])
        elif others := [each for each in report.examples if each.status != "passed"]:
            title = f"{len(others)} of {counted(len(report.examples), 'worked example')}"
            verdict = "failed" if any(each.status == "failed" for each in others) else "overturned"
            with tag("details", "", "examples", open=self._lists_examples) as listing:
                listing.on("toggle", self._toggled, js_handler="(e) => emit(e.target.open)")
                if report.passed:
                    tag("summary", f"{title} {verdict}, as meant")
                else:
                    tag("summary", f"{title} {verdict}", "loss")
                for each in others:
                    self._example(each)
        elif report.examples:
            tag("p", "Every worked example still holds.", "examples nil")

    def _toggled(self, event: GenericEventArguments) -> None:
        self._lists_examples = bool(event.args)

    def _example(self, result: settle.ExampleResult) -> None:
        with tag("div", "", "example"):
            tag("b", result.example)
            if result.status == "overturned":
                accept = partial(self._bench.edit, partial(_overturning, result.example))
                button("This is meant", accept, "link")
            else:
                tag("small", "meant" if result.status == "accepted" else result.status)
            for finding in result.findings:
                tag("p", finding)

    async def _download(self, suffix: str) -> None:
        bench, answer = self._bench, self._bench.answer
        if answer and bench.is_current:
            language, name = self._language.value, Path(bench.revision.file).stem
            self._sign_off.text = "Preparing it…"
            try:
                content = await bench.settler.call(Jobs.render, answer.question, suffix, language)
            finally:
                self._sign_off.text = _SIGN_OFF
            ui.download.content(content, f"{name}-diff.{suffix}")

    async def _start_participants(self) -> None:
        if question := self._bench.question:
            content = await self._bench.settler.call(Jobs.participants_to_fill, question)
            ui.download.content(content, "participants.csv")


def _overturning(example: str, phrasing: Phrasing) -> Phrasing:
    listed = phrasing.get(("overturns",)) or []
    return phrasing.set(
        ("overturns",), [*([listed] if isinstance(listed, str) else listed), example]
    )
