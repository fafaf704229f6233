"""The panel that says what the revision does, or else what stands in the way."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from nicegui import ui
from nicegui.events import GenericEventArguments

import settle
from settle import say, say_counted
from settle_workbench.bench import Bench
from settle_workbench.jobs import Answer, Jobs
from settle_workbench.placing import line_in
from settle_workbench.restating import Phrasing
from settle_workbench.speech import called, said
from settle_workbench.views.columns import match
from settle_workbench.views.files import CHOICES
from settle_workbench.views.parts import Island, button, place_of, set_flag, tag
from settle_workbench.views.reasons import Reasons
from settle_workbench.views.report import Report
from settle_workbench.views.rule_list import FILES, REVISION, every_rule
from settle_workbench.yaml_edits import KeyPath

_MOST_WARNINGS = 20
_SIGN_OFF = say("For sign-off")
_OPTIONS_UNDER_FILES = ("--sheet", "--encoding", "--input", "--trades")
_OF_COLUMNS = (settle.Code.MISSING_COLUMN, settle.Code.IGNORED_COLUMN)
_VERDICTS = {"accepted": say("meant"), "failed": say("failed")}


class AnswerPanel:
    """The right of the page."""

    def __init__(
        self, bench: Bench, go: Callable[[str], None], go_to_line: Callable[[int], None]
    ) -> None:
        self._bench, self._go, self._go_to_line = bench, go, go_to_line
        self._reasons = Reasons(bench, go)
        self._lists_examples = False
        self._shown: dict[ui.element, object] = {}
        with tag("div", "", "bar"):
            tag("h2", say("What it does"))
            self._status = tag("span", "", "status", role="status")
            again = say("Read the files and run again")
            button("", bench.run_again, "quiet", "refresh", aria_label=again, title=again)
        with tag("div", "", "body"):
            self._unfinished, self._obstacles = tag("div"), tag("div", "", "obstacles")
            with tag("div", "", "results") as self._results:
                self._doubts, self._headline, self._examples = tag("div"), tag("div"), tag("div")
                self._tables, self._warnings = tag("div"), tag("div", "", "warnings")
        with Island("div", "bar foot"):
            self._sign_off = tag("span", _SIGN_OFF)
            self._downloads = [
                button(
                    text,
                    partial(self._download, suffix),
                    aria_label=say("Download {format}", format=text),
                )
                for text, suffix in (("PDF", "pdf"), (say("Workbook"), "xlsx"))
            ]

    def follow_unfinished(self) -> None:
        forms = list(self._bench.revision.unfinished)
        self._fill(self._unfinished, forms, partial(self._list_unfinished, forms))

    def follow(self) -> None:
        bench, answer = self._bench, self._bench.answer
        state, status = self._state()
        self._status.text = said(status)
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
            report = Report(answer.page, partial(self._reasons.follow, answer))
            self._fill(self._headline, answer, partial(self._list_headline, answer, report))
            self._fill(self._tables, answer, report.contents)
            self._follow_warnings(answer.diff)
        self._fill(self._examples, bench.examples or "awaited", self._list_examples)

    def _state(self) -> tuple[str, str]:
        bench = self._bench
        if bench.is_checked and bench.faults:
            return "faulty", say_counted("{count} fault", "{count} faults", count=len(bench.faults))
        if bench.failure and (bench.is_checked or not bench.question):
            return "failed", say("Not worked out")
        if bench.is_current and bench.answer and not bench.answer.has_causes:
            return "causeless", say("Finding the causes…")
        if bench.is_current:
            return "current", say("Up to date")
        return "working", said(bench.stage or say("Working")) + "…"

    def _fill(self, frame: ui.element, key: object, build: Callable[[], None]) -> None:
        if self._shown.get(frame) != key:
            self._shown[frame] = key
            with frame.clear():
                build()

    def _list_unfinished(self, forms: list[str]) -> None:
        for form in forms:
            with tag("div", "", "problem doubt unfinished"):
                name = say("This revision") if form == REVISION else called(form)
                button(name, partial(self._go, form), "link")
                tag("b", say("What you typed there is not in the revision yet."))
                button(say("Discard it"), partial(self._bench.discard_unfinished, form), "link")

    def _list_headline(self, answer: Answer, report: Report) -> None:
        diff, switch = answer.diff, self._bench.try_as_if_in_force
        with tag("p", "", "note"):
            tag("span", _against(diff))
            if diff.used_sample:
                button(say("Use your own"), partial(self._go, FILES), "link after")
        if diff.as_if_in_force:
            with tag("div", "", "problem doubt"):
                tag("span", answer.page.words("mark_in_force", b=diff.b))
                button(say("Go back to the real dates"), partial(switch, False), "link")
        # The page offers an option of the command line, for which there is a button here.
        offer = answer.page.words("try_in_force")
        # Until the causes are told apart, the page would name one rule for them all.
        report.sentences(without=[offer, *(() if answer.has_causes else answer.page.points)])
        if offer in answer.page.lead:
            button(say("Try it as if it were in force"), partial(switch, True), "primary")
        report.cards()

    def _list_obstacles(self) -> None:
        bench, state = self._bench, self._state()[0]
        given = bench.files.by_role
        if state == "faulty":
            tag("p", say("There are no figures until the revision is mended."), "note")
            for problem in bench.faults:
                self._problem(problem)
        elif state == "failed" and given.get("trades") and not given.get("participants"):
            with tag("div", "", "problem doubt"):
                tag("b", say("Your trades need a file of participants, who decide the VAT."))
                with tag("div", "", "buttons"):
                    button(say("Go to Files"), partial(self._go, FILES))
                    button(say("Download one to fill in"), self._start_participants)
        elif state == "failed" and bench.failure:
            for problem in bench.failure.problems:
                self._problem(problem)
            if (unlisted := bench.failure.count - len(bench.failure.problems)) > 0:
                tag("p", say("And {count} more.", count=unlisted), "note")

    def _problem(self, problem: settle.Problem) -> None:
        # Where the engine asks for an option of the command line, the page has a control.
        doubt = next((key for key in CHOICES if f"--{key}" in problem.remedy), None)
        file = self._file_to_match(problem)
        with tag("div", "", "problem doubt" if problem.warning or doubt or file else "problem"):
            self._place(problem)
            tag("b", problem.message)
            if doubt:
                with tag("div", "", "buttons"):
                    for value, words in CHOICES[doubt].items():
                        button(words, partial(self._bench.set_reading, doubt, value))
            elif file:
                button(say("Match columns"), partial(match, self._bench, *file), "link")
            elif problem.code == settle.Code.UNUSED_PARAMETER:
                # Here it is more likely new than misspelt.
                tag("span", say("Use it in the formula of a rule, or remove it."))
            else:
                tag("span", problem.remedy)
                if any(option in problem.remedy for option in _OPTIONS_UNDER_FILES):
                    button(say("Settle it under Files"), partial(self._go, FILES), "link")

    def _place(self, problem: settle.Problem) -> None:
        if not (line := line_in(self._bench.revision.file, problem)):
            tag("small", place_of(problem))
            return
        paths = (
            each.path for each in self._bench.placed if each.problem.message == problem.message
        )
        with tag("div", "", "links"):
            if rule := next(filter(None, map(self._rule_at, paths)), None):
                button(called(rule), partial(self._go, rule), "link")
            button(say("Line {line}", line=str(line)), partial(self._go_to_line, line), "link")

    def _rule_at(self, path: KeyPath) -> str | None:
        names = (".".join(map(str, path[:length])) for length in (2, 1))
        return next((name for name in names if name in every_rule(self._bench)), None)

    def _file_to_match(self, problem: settle.Problem) -> tuple[str, str] | None:
        if problem.at and (problem.code in _OF_COLUMNS or "--columns" in problem.remedy):
            place = Path(problem.at.file).as_posix()
            for role, paths in self._bench.files.by_role.items():
                for path in paths:
                    if place.startswith(Path(path).as_posix()):
                        return role, path
        return None

    def _follow_warnings(self, diff: settle.Diff) -> None:
        """A doubt about a line of the revision comes before the figures, which rest on it."""
        checked = self._bench.problems if self._bench.is_checked else ()
        every = list(dict.fromkeys([*checked, *diff.warnings]))
        own = [each for each in every if line_in(self._bench.revision.file, each)]
        others = [each for each in every if each not in own]
        self._fill(self._doubts, own, partial(self._list_warnings, own, has_title=False))
        self._fill(self._warnings, others, partial(self._list_warnings, others, has_title=True))

    def _list_warnings(self, warnings: list[settle.Problem], *, has_title: bool) -> None:
        if warnings and has_title:
            tag("h3", say_counted("{count} warning", "{count} warnings", count=len(warnings)))
        for warning in warnings[:_MOST_WARNINGS]:
            self._problem(warning)
        if (unlisted := len(warnings) - _MOST_WARNINGS) > 0:
            tag("p", say("And {count} more.", count=unlisted), "note")

    def _list_examples(self) -> None:
        report = self._bench.examples
        if report is None:
            tag("p", say("Running the worked examples…"), "examples nil")
        elif isinstance(report, settle.SettleError):
            self._problem(report.problems[0])
        elif others := [each for each in report.examples if each.status != "passed"]:
            with tag("details", "", "examples", open=self._lists_examples) as listing:
                listing.on("toggle", self._toggled, js_handler="(e) => emit(e.target.open)")
                tag("summary", _verdict(report, others), "" if report.passed else "loss")
                for each in others:
                    self._example(each)
        elif report.examples:
            tag("p", say("Every worked example still holds."), "examples nil")

    def _toggled(self, event: GenericEventArguments) -> None:
        self._lists_examples = bool(event.args)

    def _example(self, result: settle.ExampleResult) -> None:
        with tag("div", "", "example"):
            tag("b", result.example)
            if result.status == "overturned":
                accept = partial(self._bench.edit, partial(_overturning, result.example))
                button(say("This is meant"), accept, "link")
            else:
                tag("small", _VERDICTS.get(result.status, result.status))
            for finding in result.findings:
                tag("p", finding)

    async def _download(self, suffix: str) -> None:
        bench, answer = self._bench, self._bench.answer
        if answer and bench.is_current:
            name = Path(bench.revision.file).stem
            self._sign_off.text = said(say("Preparing it…"))
            try:
                content = await bench.settler.call(Jobs.render, answer.question, suffix)
            finally:
                self._sign_off.text = said(_SIGN_OFF)
            ui.download.content(content, f"{name}-diff.{suffix}")

    async def _start_participants(self) -> None:
        if question := self._bench.question:
            content = await self._bench.settler.call(Jobs.participants_to_fill, question)
            ui.download.content(content, "participants.csv")


def _against(diff: settle.Diff) -> str:
    count = diff.trades
    trades = say_counted("{count} trade", "{count} trades", count=count)
    if diff.used_sample:
        trades = say_counted("{count} invented trade", "{count} invented trades", count=count)
    return say("Against {rulebook}, on {trades}.", rulebook=diff.a, trades=trades)


def _verdict(report: settle.ExampleReport, others: list[settle.ExampleResult]) -> str:
    some = say("{some} of {every}", some=len(others), every=len(report.examples))
    if any(each.status == "failed" for each in others):
        return say("Worked examples that fail: {some}", some=some)
    if report.passed:
        return say("Worked examples overturned, as meant: {some}", some=some)
    return say("Worked examples overturned: {some}", some=some)


def _overturning(example: str, phrasing: Phrasing) -> Phrasing:
    listed = phrasing.get(("overturns",)) or []
    return phrasing.set(
        ("overturns",), [*([listed] if isinstance(listed, str) else listed), example]
    )
