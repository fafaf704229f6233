"""The small pieces that every view is made of."""

import inspect
import traceback
from collections.abc import Awaitable, Callable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path

from nicegui import ui

import settle
from settle_cli.fault_report import reported
from settle_workbench.bench import Bench
from settle_workbench.folder import OWN
from settle_workbench.yaml_edits import value_at


def tag(name: str, text: str = "", classes: str = "", /, **attributes: object) -> ui.label:
    element = ui.label(text).classes(classes)
    element.tag = name
    element.props.update({key.replace("_", "-"): value for key, value in attributes.items()})
    return element


class Island(ui.element, component="assets/island.js"):
    """A tag whose content the browser redraws without going through the rest of the page."""

    def __init__(self, name: str = "div", classes: str = "", label: str = "") -> None:
        super().__init__()
        self.classes(classes).props.update({"as": name, "aria-label": label or None})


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
            if inspect.isawaitable(result := action()):
                return finish(result)
        return None

    return handle


@contextmanager
def refusals_shown() -> Iterator[None]:
    try:
        yield
    except settle.SettleError as error:
        ui.notify(first_of(error), type="warning", multi_line=True, close_button="Close")
    except Exception:
        fault = reported(traceback.format_exc())
        ui.notify(
            first_of(fault), type="negative", multi_line=True, close_button="Close", timeout=0
        )


def first_of(error: settle.SettleError) -> str:
    return f"{error.problems[0].message} {error.problems[0].remedy}"


def text_box(label: str, value: str = "", placeholder: str = "") -> ui.input:
    box = ui.input(value=value).props("outlined dense spellcheck=false autocomplete=off")
    box.props.update({"aria-label": label, "placeholder": placeholder})
    return box


def choice_box(label: str, options: dict[str, str], value: str) -> ui.select:
    box = ui.select(options, value=value).props("outlined dense options-dense")
    box.props["aria-label"] = label
    return box


@contextmanager
def grid(headings: Sequence[str], classes: str = "") -> Iterator[ui.element]:
    """A table. A heading that starts with > is over figures."""
    with tag("div", "", "scrolls"), tag("table", "", classes):
        with tag("thead"), tag("tr"):
            for each in headings:
                tag("th", each.lstrip(">"), "figure" if each[:1] == ">" else "", scope="col")
        with tag("tbody") as body:
            yield body


def set_flag(element: ui.element, attribute: str, is_on: bool) -> None:
    if element.props.get(attribute, False) != is_on:
        element.props[attribute] = is_on


def spoken(name: str) -> str:
    words = " ".join("VAT" if word == "vat" else word for word in name.split("_"))
    return words[:1].upper() + words[1:]


def called(bench: Bench, rule: str) -> str:
    """A rule's name in words, from its path."""
    name = rule.split(".", 1)[-1]
    labels = (value_at(bench.values, ("labels", key, "en")) for key in (rule, name))
    words = next((each for each in labels if each and isinstance(each, str)), spoken(name))
    return words[:1].upper() + words[1:]


def signed(amount: Decimal) -> str:
    return f"{amount:+,}".replace("-", "−") if amount else "–"


def tone(amount: Decimal) -> str:
    return "gain" if amount > 0 else "loss" if amount < 0 else "nil"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def place_of(problem: settle.Problem) -> str:
    if problem.at is None:
        return ""
    file = Path(problem.at.file).name if OWN in problem.at.file else problem.at.file
    return f"{file}, line {problem.at.line}" if problem.at.line else file
