"""The form for each kind of rule."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from settle_workbench.faults import refusal
from settle_workbench.restating import COMMENTARY, MOVES, Phrasing
from settle_workbench.views.fields import (
    DAY,
    Binding,
    Form,
    GridColumn,
    Values,
    as_text,
    bound,
    members,
)
from settle_workbench.views.parts import called, spoken, tag
from settle_workbench.views.table_form import table_form
from settle_workbench.yaml_edits import KeyPath, value_at

_MOST_SETTINGS = 40
_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_MOVES = {
    "day": ("A day of a month", "Day"),
    "working_day": ("A working day of a month", "Working day"),
    "weekday": ("A day of a week", "Weekday"),
    "days": ("Calendar days on", "Days"),
    "working_days": ("Working days on", "Working days"),
}
_ROLLS = {"": "Stays", "following": "Next working day", "preceding": "Previous working day"}


def rule_form(form: Form, path: KeyPath) -> None:
    """The form of the rule's kind, and then a field for each setting that it leaves out."""
    if not form.keys(path):
        if form.shaped_by(lambda values: isinstance(value_at(values, path), str)):
            form.labelled("Value", bound(path))
        return
    special = _SPECIAL.get(path[0]) if len(path) == 2 else None
    shown = special(form, path) if special else ()
    settings = form.shaped_by(lambda values: list(_settings(value_at(values, path), (), shown)))
    if len(settings) > _MOST_SETTINGS:
        tag("p", "This rule is too large for a form. Change it in the text below.", "note")
        return
    with tag("div", "", "fields"):
        for keys, is_list, is_long in settings:
            label, binding = spoken(": ".join(keys)), bound((*path, *keys), is_list=is_list)
            form.labelled(label, binding, size="wide" if is_long else "")
        if special:
            source = replace(bound((*path, "ref"), "inherits"), shows_change=False)
            form.labelled("Paragraph or source", source, "Where this comes from", size="wide")


def _settings(
    rule: Any, keys: KeyPath, shown: tuple[str, ...]
) -> Iterator[tuple[KeyPath, bool, bool]]:
    for key, value in rule.items() if isinstance(rule, dict) else ():
        if key in (*shown, *COMMENTARY, "like"):
            continue
        if isinstance(value, dict):
            yield from _settings(value, (*keys, key), ())
        elif isinstance(value, str) or all(isinstance(m, str) and "," not in m for m in value):
            is_long = bool(keys) or key in ("where", "amount", "text", "from")
            yield (*keys, key), isinstance(value, list), is_long


def _parameter(form: Form, path: KeyPath) -> tuple[str, ...]:
    dated, before, plain = (*path, "dated"), (*path, "before"), (*path, "value")
    is_list = form.shaped_by(lambda values: _holds_lists(value_at(values, path)))
    keys = form.keys(path)

    def add(phrasing: Phrasing, day: str, cells: list[str]) -> Phrasing:
        given = {key: cell for key, cell in zip(asked, cells, strict=True) if cell}
        if not given.keys() - {"until"}:
            raise refusal("The new date needs a value.", "Fill it in beside the date.")
        entry = {k: members(v) if is_list and k != "until" else v for k, v in given.items()}
        return phrasing.add_date(path, day, entry)

    def remove(phrasing: Phrasing, day: str) -> Phrasing:
        return phrasing.remove_date(path, day)

    def column(key: str, heading: str, hint: str = "") -> GridColumn:
        def binding(day: str) -> Binding:
            if key == "value" and not is_list:
                return bound((*dated, day, key))
            return bound((*dated, day, key), "removes", is_list=key != "until")

        return GridColumn(heading, binding, hint)

    unit = as_text(value_at(form.bench.values, (*path, "unit")))
    label, size = f"Value ({unit})" if unit else "Value", "wide" if is_list else ""
    with tag("div", "", "fields"):
        if "dated" not in keys:
            is_new = value_at(form.bench.inherited, path) is None
            value = bound(plain, "needed" if is_new else "inherits", is_list=is_list)
            form.labelled(label, value, size=size)
        elif "before" in keys:
            earliest = bound((*before, "value"), is_list=is_list)
            form.labelled("Before the first date", earliest, size=size)
    columns = {"value": column("value", label)}
    if is_list:
        columns |= {"add": column("add", "Joins"), "remove": column("remove", "Leaves")}
    if form.shaped_by(lambda values: "until" in str(value_at(values, dated))):
        columns["until"] = column("until", "Known until")
    asked = list(columns)
    tag("h3", "Values by date" if "dated" in keys else "Change it from a date")
    form.rows(dated, "date", ("From", DAY), [*columns.values()], add, remove, order=sorted)
    return "value", "dated", "before", "type"


def _holds_lists(parameter: Any) -> bool:
    dated = value_at(parameter, ("dated",))
    holders = [parameter, *(dated.values() if isinstance(dated, dict) else ())]
    is_declared = value_at(parameter, ("type",)) == "list"
    return is_declared or any(isinstance(value_at(each, ("value",)), list) for each in holders)


def _deadline(form: Form, path: KeyPath) -> tuple[str, ...]:
    def move_of(values: Values) -> str:
        return next((key for key in MOVES if value_at(values, (*path, key)) is not None), "")

    def change_move(phrasing: Phrasing, new: str) -> Phrasing:
        inherited = value_at(form.bench.inherited, (*path, new))
        return phrasing.move_by(path, new, inherited or ("monday" if new == "weekday" else "1"))

    move = form.shaped_by(move_of)
    starts = {"": "The end of the period"}
    others = (name for name in form.keys(path[:1]) if name != path[1])
    starts |= {name: called(form.bench, f"deadlines.{name}") for name in others}
    with tag("div", "", "fields"):
        kinds = {key: words[0] for key, words in _MOVES.items()}
        form.labelled("Falls on", Binding(move_of, change_move), options=kinds, size="half")
        if move:
            weekdays = {day: day.title() for day in _WEEKDAYS} if move == "weekday" else None
            form.labelled(_MOVES[move][1], bound((*path, move)), options=weekdays, size="quarter")
        if move in ("day", "working_day", "weekday"):
            unit = "week" if move == "weekday" else "month"
            later = bound((*path, unit), "removes")
            form.labelled(f"{unit.title()}s later", later, "0", size="quarter")
        form.labelled("Counted from", bound((*path, "after"), "removes"), options=starts)
        form.labelled("On a day off", bound((*path, "roll"), "removes"), options=_ROLLS)
        form.labelled("Cut-off time", bound((*path, "at"), "removes"), "HH:MM")
    return *MOVES, "month", "week", "after", "roll", "at"


def _calendar(form: Form, path: KeyPath) -> tuple[str, ...]:
    def holidays(key: str, title: str, noun: str, first: tuple[str, str], *second: str) -> None:
        def add(phrasing: Phrasing, name: str, cells: list[str]) -> Phrasing:
            return phrasing.set((*path, key, name), cells[0] or "Holiday")

        tag("h3", title)
        column = GridColumn(second[0], lambda name: bound((*path, key, name)), second[1])
        form.rows((*path, key), noun, first, [column], add)

    holidays("yearly", "Holidays every year", "yearly holiday", ("Day", "e.g. 29 June"), "Name", "")
    holidays("add", "Holidays on one date", "holiday", ("Date", DAY), "Name", "")
    easter = "Days from Easter Sunday", "e.g. -2"
    holidays("easter", "Holidays that follow Easter", "Easter holiday", ("Name", ""), *easter)
    with tag("div", "", "fields"):
        weekend = bound((*path, "weekend"), "inherits", is_list=True)
        form.labelled("Weekend", weekend, "saturday, sunday", size="half")
        worked = bound((*path, "remove"), "removes", is_list=True)
        form.labelled("Days that are worked after all", worked, f"{DAY}, …", size="half")
    return "yearly", "add", "easter", "weekend", "remove"


def _charge(form: Form, path: KeyPath) -> tuple[str, ...]:
    bands = (*path, "bands")
    if not form.keys(bands):
        return ()

    def parameter_behind(band: str) -> Binding | None:
        def look(values: Values) -> KeyPath | None:
            value = ("parameters", as_text(value_at(values, (*bands, band, "rate"))), "value")
            return value if value_at(values, value) is not None else None

        value = form.shaped_by(look)
        return bound(value, "inherits") if value else None

    def add(phrasing: Phrasing, name: str, cells: list[str]) -> Phrasing:
        stated = {key: cell for key, cell in zip(("up_to", "rate"), cells, strict=True) if cell}
        return phrasing.set((*bands, name), {**stated, "rate": cells[1]})

    columns = [
        GridColumn("Up to", lambda band: bound((*bands, band, "up_to"), "removes")),
        GridColumn("Rate", lambda band: bound((*bands, band, "rate"))),
        GridColumn("Its value", parameter_behind, is_asked=False),
    ]
    form.rows(bands, "band", ("Band", "Name"), columns, add)
    return ("bands",)


_SPECIAL: dict[str, Callable[[Form, KeyPath], tuple[str, ...]]] = {
    "parameters": _parameter,
    "deadlines": _deadline,
    "calendars": _calendar,
    "charges": _charge,
    "tables": table_form,
}
