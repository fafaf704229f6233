"""The revision's text, with its faults marked at their lines."""

from contextlib import suppress
from itertools import zip_longest
from typing import Any

from nicegui import ui

import settle
from settle import say
from settle_workbench import yaml_edits
from settle_workbench.bench import Bench
from settle_workbench.placing import line_in
from settle_workbench.restating import Phrasing
from settle_workbench.speech import said
from settle_workbench.views.parts import attempt, button, set_flag, tag


class TextPane:
    """The editor under the form."""

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._is_following = False
        with tag("div", "", "bar"):
            tag("h2", say("The revision's text"))
            tag("span", say("Type here or in the form: each follows the other."))
            self._size = button(say("Larger"), self._resize, "link")
        marks, tips = self._marks()
        self._editor = ui.codemirror(
            bench.revision.text,
            language="YAML",
            theme="githubLight",
            indent="  ",
            line_wrapping=True,
            decorations=marks,
            line_tooltips=tips,
            on_change=attempt(self._typed),
        )

    def follow(self) -> None:
        shown, text = self._editor.value, self._bench.revision.text
        if shown != text:
            self._is_following = True
            self._editor.value = text
            self._is_following = False
            self._editor.reveal_line(_last_changed_line(shown, text))

    def mark(self) -> None:
        if self._bench.is_checked:
            # A pause in typing ends a step of undo.
            self._bench.stop_typing(self)
            # Setting the properties would send the text too, over keys pressed meanwhile.
            marks, tips = self._marks()
            self._editor.run_method("setDecorations", marks)
            self._editor.run_method("setLineTooltips", tips)

    def reveal(self, rule: str) -> None:
        with suppress(settle.SettleError):
            if line := yaml_edits.line_of(self._bench.revision.text, tuple(rule.split(".", 1))):
                self._editor.reveal_line(line)

    def go_to(self, line: int) -> None:
        ui.run_javascript(f"workbench.goToLine({self._editor.id}, {line})")

    def _resize(self) -> None:
        is_large = not self._size.props.get("data-large")
        self._size.text = said(say("Smaller") if is_large else say("Larger"))
        set_flag(self._size, "data-large", is_large)

    def _typed(self) -> None:
        if not self._is_following:
            text = self._editor.value
            self._bench.edit(lambda phrasing: Phrasing(text, phrasing.merged), self)

    def _marks(self) -> tuple[list[dict[str, Any]], dict[int, str]]:
        marks, tips = [], dict[int, str]()
        last = self._bench.revision.text.count("\n") + 1
        for problem in self._bench.problems if self._bench.is_checked else ():
            if line := min(line_in(self._bench.revision.file, problem), last):
                kind = "doubt" if problem.warning else "fault"
                marks.append({"kind": "line", "line": line, "class": f"cm-{kind}"})
                texts = tips.get(line, ""), problem.message, problem.remedy
                tips[line] = " ".join(map(said, texts)).strip()
        return marks, tips


def _last_changed_line(old: str, new: str) -> int:
    lines = new.splitlines()
    pairs = zip_longest(reversed(old.splitlines()), reversed(lines))
    alike = next((count for count, (a, b) in enumerate(pairs) if a != b), 0)
    return max(len(lines) - alike, 1)
