"""The small pieces that every view is made of."""

import inspect
import traceback
from collections.abc import Awaitable, Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import zip_longest
from pathlib import Path

from nicegui import ui

import settle
from settle import say
from settle_cli.fault_report import reported
from settle_workbench.folder import OWN
from settle_workbench.speech import said


def tag(name: str, text: str = "", classes: str = "", /, **attributes: object) -> ui.label:
    """Every text of the page comes through here or a box, and is put into the language."""
    element = ui.label(said(text)).classes(classes)
    element.tag = name
    for key, value in attributes.items():
        element.props[key.replace("_", "-")] = said(value) if isinstance(value, str) else value
    return element


class Island(ui.element, component="assets/island.js"):
    """A tag whose content the browser redraws without going through the rest of the page."""

    def __init__(self, name: str = "div", classes: str = "", label: str = "") -> None:
        super().__init__()
        self.classes(classes).props.update({"as": name, "aria-label": said(label) or None})


def button(
    text: str, action: Callable[[], object], classes: str = "", icon: str = "", **attributes: object
) -> ui.label:
    element = tag("button", text, classes, type="button", **attributes)
    if icon:
        with element:
            ui.icon(icon)
    return element.on("click", attempt(action), [])


def attempt(action: Callable[[], object]) -> Callable[[], Awaitable[None] | None]:
    """A handler that tells the user of a refusal. The action may delete its own button."""
    client = ui.context.client

    async def finish(rest: Awaitable[object]) -> None:
        with client, refusals_shown():
            await rest

    def handle() -> Awaitable[None] | None:
        with client, refusals_shown():
            # A dialog is awaitable too, and awaiting it would open it again.
            if inspect.iscoroutine(result := action()):
                return finish(result)
        return None

    return handle


@contextmanager
def refusals_shown() -> Iterator[None]:
    close = said(say("Close"))
    try:
        yield
    except settle.SettleError as error:
        ui.notify(first_of(error), type="warning", multi_line=True, close_button=close)
    except Exception:
        fault = reported(traceback.format_exc())
        ui.notify(first_of(fault), type="negative", multi_line=True, close_button=close, timeout=0)


def first_of(error: settle.SettleError) -> str:
    return f"{said(error.problems[0].message)} {said(error.problems[0].remedy)}"


def text_box(label: str, value: str = "", placeholder: str = "") -> ui.input:
    box = ui.input(value=value).props("outlined dense spellcheck=false autocomplete=off")
    box.props.update({"aria-label": said(label), "placeholder": said(placeholder)})
    return box


def choice_box(
    label: str, options: dict[str, str], value: str, *, is_list: bool = False
) -> ui.select:
    texts = {key: said(text) for key, text in options.items()}
    chosen = value if value in texts else None
    box = ui.select(texts, value=[] if is_list else chosen, multiple=is_list)
    box.props("outlined dense options-dense").props["aria-label"] = said(label)
    return box


@contextmanager
def grid(
    headings: Sequence[str], classes: str = "", numeric: Sequence[bool] = ()
) -> Iterator[ui.element]:
    with tag("div", "", "scrolls"), tag("table", "", classes):
        with tag("thead"), tag("tr"):
            for heading, is_numeric in zip_longest(headings, numeric):
                tag("th", heading, "figure" if is_numeric else "", scope="col")
        with tag("tbody") as body:
            yield body


def set_flag(element: ui.element, attribute: str, is_on: bool) -> None:
    if element.props.get(attribute, False) != is_on:
        element.props[attribute] = is_on


def place_of(problem: settle.Problem) -> str:
    if problem.at is None:
        return ""
    file = Path(problem.at.file).name if OWN in problem.at.file else problem.at.file
    return (
        say("{file}, line {line}", file=file, line=str(problem.at.line))
        if problem.at.line
        else file
    )
