"""Choosing what to revise, and saving."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from nicegui import ui

import settle
from settle import say
from settle_workbench.bench import Bench
from settle_workbench.folder import ChangedOnDisk
from settle_workbench.keeping import Revision
from settle_workbench.shelf import refuse_unfinished
from settle_workbench.speech import said
from settle_workbench.views.parts import attempt, button, first_of, tag, text_box


@contextmanager
def dialog(title: str, classes: str = "") -> Iterator[ui.dialog]:
    with ui.context.client.content, ui.dialog(value=True) as window:
        window.props.update({"aria-label": said(title), "transition-duration": 0})
        window.on("hide", window.delete, [])
        with tag("div", "", f"dialog {classes}"):
            with tag("div", "", "heading"):
                tag("h2", title)
                button("", window.close, "quiet", "close", aria_label=say("Close"))
            yield window


def open_dialog(bench: Bench) -> None:
    with dialog(say("Open"), "broad") as window:
        chooser(bench, window.close)


def chooser(bench: Bench, done: Callable[[], object]) -> None:
    def choice(title: str, detail: str, revision: Callable[[], Revision]) -> None:
        def chosen() -> None:
            picked = revision()
            done()
            bench.open(picked)

        with button("", chosen, "choice"):
            tag("b", title)
            tag("span", detail)

    shelf = bench.shelf
    unsaved = [each.file for each in shelf.unsaved()]
    own = bench.folder.rulebooks()
    saved = [file for file in own if file not in unsaved and _is_revision(bench, file)]
    with tag("div", "", "chooser"):
        with tag("div"):
            if unsaved or saved:
                tag("h3", say("Continue"))
            for file in (*unsaved, *saved):
                state = say("Has changes that are not saved") if file in unsaved else say("Saved")
                choice(file, state, partial(shelf.open, file))
            tag("h3", say("Start a revision of"))
            for each in shelf.shipped:
                choice(each.id, each.title, partial(shelf.start, each.id))
            for file in own:
                choice(file, say("Your own rulebook"), partial(shelf.start, file))
        with tag("div"):
            tag("h3", say("Start from a recipe"))
            for recipe in settle.list_recipes():
                choice(recipe.name, recipe.title, partial(shelf.start_from, recipe))


def _is_revision(bench: Bench, file: str) -> bool:
    try:
        return bench.shelf.is_revision(file)
    except settle.SettleError:
        return False


def save(bench: Bench) -> None:
    if not bench.revision.digest:
        save_as(bench)
        return
    try:
        bench.save()
    except ChangedOnDisk as error:
        save_as(bench, first_of(error))


def save_as(bench: Bench, conflict: str = "") -> None:
    def write() -> None:
        try:
            bench.save(name.value)
        except settle.SettleError as error:
            fault.text = first_of(error)
        else:
            window.close()

    def take_theirs() -> None:
        bench.reread()
        window.close()

    refuse_unfinished(bench.revision)
    with dialog(say("Save the revision")) as window:
        fault = tag("p", conflict, "refused", role="alert")
        with tag("div", "", "labelled"):
            tag("span", say("Name of the file"), aria_hidden="true")
            stem = Path(bench.revision.file).stem
            name = text_box(
                say("Name of the file"), Path(bench.shelf.free(stem)).stem if conflict else stem
            )
            name.props("autofocus suffix=.yaml").on("keydown.enter", attempt(write), [])
            name.on("focus", js_handler="(event) => event.target.select?.()")
        tag(
            "p",
            say("It goes in {folder}", folder=(bench.folder.root / bench.revision.file).parent),
            "note",
        )
        with tag("div", "", "buttons"):
            if conflict:
                button(
                    say("Take the version on disk"),
                    take_theirs,
                    title=say("Undo brings yours back"),
                )
            button(say("Save"), write, "primary")
