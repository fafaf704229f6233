"""The page of one tab: rules on the left, the form over the text, and the answer on the right."""

import json
from functools import partial
from pathlib import Path

from babel import Locale
from nicegui import ui

from settle import say
from settle_workbench.bench import Bench, News
from settle_workbench.notation import Notation
from settle_workbench.speech import LANGUAGES, said, words
from settle_workbench.views import dialogs
from settle_workbench.views.answer import AnswerPanel
from settle_workbench.views.fields import as_text
from settle_workbench.views.files import FilesView
from settle_workbench.views.parts import Island, attempt, button, choice_box, set_flag, tag
from settle_workbench.views.rule import RevisionView, RuleView
from settle_workbench.views.rule_list import FILES, REVISION, RuleList
from settle_workbench.views.source import TextPane

ASSETS = Path(__file__).with_name("assets")
_TITLE = say("settle workbench")
# What the browser says by itself.
_TEXTS = {
    "text": say("The revision's text"),
    "unsent": say("It could not be sent. It may be too large, or a folder."),
    "missed": say("Open Files on the left, and drop it on its place there."),
    "copying": say("Copying…"),
    "away": say(
        "The connection is lost. If the workbench has stopped, start it again and open the new "
        "address. Your draft is kept."
    ),
}


def build_page(bench: Bench) -> None:
    ui.add_head_html(
        '<link rel="stylesheet" href="/assets/workbench.css">'
        '<script defer src="/assets/offers.js"></script>'
        '<script defer src="/assets/workbench.js"></script>'
    )
    ui.colors(primary="#1f6fb2")
    root = tag("div", "", "workbench")
    page: _Page | None = None

    def hear(news: News) -> None:
        nonlocal page
        if news is News.REVISION:
            texts = {name: said(text) for name, text in _TEXTS.items()}
            root.props["data-texts"] = json.dumps({**texts, "language": words().language})
            with root.clear():
                page = _Page(bench) if bench.is_open else None
                if page is None:
                    _welcome(bench)
        elif page:
            page.hear(news)

    hear(News.REVISION)
    bench.listeners.append(hear)
    ui.context.client.on_delete(lambda: bench.listeners.remove(hear))


def _welcome(bench: Bench) -> None:
    with tag("div", "", "welcome"):
        with tag("div", "", "heading"):
            tag("h1", _TITLE)
            _languages(bench)
        tag("p", say("Change a rule, and see who gains, who loses and which dates move."), "note")
        dialogs.chooser(bench, lambda: None)


def _languages(bench: Bench) -> None:
    names = {code: str(Locale(code).display_name).capitalize() for code in LANGUAGES}
    box = choice_box(say("Language"), names, words().language)
    box.on_value_change(attempt(lambda: bench.speak(box.value)))


class _Page:
    """The views of an open revision, and the news that each has to hear."""

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._view: RuleView | RevisionView | FilesView
        self._header()
        with Island("nav", label=say("Rules")):
            self._rules = RuleList(bench, self._go)
        with tag("div", "", "middle"):
            with Island("section", "editor", say("Form")):
                note = say("This form waits until the fault in the revision's text is mended.")
                self._unreadable = tag("p", note, "refused")
                self._frame = tag("div")
            with Island("section", "source", say("Text")):
                self._source = TextPane(bench)
        with Island("aside", label=say("What it does")):
            self._answer = AnswerPanel(bench, self._go, self._source.go_to)
        self._show(bench.selected)
        for news in (News.TEXT, News.RULES, News.ANSWER):
            self.hear(news)

    def _header(self) -> None:
        bench = self._bench
        with Island("header"):
            tag("h1", _TITLE)
            with tag("div", "", "document"):
                self._file = tag("b")
                self._base = tag("span")
                self._saved = tag("span", "", "saved", role="status")
            _languages(bench)
            button(
                say("Open"),
                partial(dialogs.open_dialog, bench),
                title=say("A rulebook or a recipe"),
            )
            self._undo = button(say("Undo"), bench.undo, title="Ctrl+Z", data_key="z")
            self._redo = button(say("Redo"), bench.redo, title="Ctrl+Y", data_key="y")
            button(say("Save as"), partial(dialogs.save_as, bench))
            button(
                say("Save"), partial(dialogs.save, bench), "primary", title="Ctrl+S", data_key="s"
            )

    def hear(self, news: News) -> None:
        bench, revision = self._bench, self._bench.revision
        if news is News.TEXT:
            self._source.follow()
            self._file.text = revision.file
            state = say("Saved") if revision.is_saved else say("Draft, not saved")
            self._saved.text = said(say("Changed on disk") if bench.is_overtaken else state)
            self._answer.follow_unfinished()
            set_flag(self._saved, "data-saved", revision.is_saved and not bench.is_overtaken)
            set_flag(self._saved, "data-overtaken", bench.is_overtaken)
            set_flag(self._undo, "disabled", not revision.earlier)
            set_flag(self._redo, "disabled", not revision.later)
        elif news is News.RULES:
            self._base.text = said(self._revises()) if bench.base else ""
            self._rules.follow()
            self._source.mark()
            self._view.follow()
            self._hold_forms()
        elif news is News.FORM:
            self._show(bench.selected)
        elif news is News.FILES:
            if isinstance(self._view, FilesView):
                self._view.follow()
        else:
            self._answer.follow()
            if news is News.DETAILS and isinstance(self._view, RuleView):
                self._view.retally()

    def _revises(self) -> str:
        base, day = self._bench.base, as_text(self._bench.values.get("in_force_from"))
        if not day:
            return say("revises {rulebook}", rulebook=base)
        return say("revises {rulebook} from {day}", rulebook=base, day=Notation("date").shown(day))

    def _hold_forms(self) -> None:
        is_held = not self._bench.is_readable and isinstance(self._view, RuleView)
        self._unreadable.visible = is_held
        set_flag(self._frame, "inert", is_held)

    def _go(self, selected: str) -> None:
        self._bench.selected, self._bench.typist = selected, None
        self._show(selected)
        self._source.reveal(selected)
        ui.run_javascript("workbench.enterForm()")

    def _show(self, selected: str) -> None:
        self._rules.select(selected)
        with self._frame.clear():
            if selected == FILES:
                self._view = FilesView(self._bench)
            elif selected == REVISION:
                self._view = RevisionView(self._bench, self._go)
            else:
                self._view = RuleView(self._bench, selected, self._go)
        self._hold_forms()
