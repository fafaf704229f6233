"""The form of a rule: that of its keys, but for a few parts that are better as grids."""

from dataclasses import replace
from typing import Any

from settle import say
from settle_workbench.offers import Values
from settle_workbench.restating import Phrasing
from settle_workbench.speech import keys
from settle_workbench.views.boxes import Manner, Stated
from settle_workbench.views.fields import Binding, Form, as_text, bound
from settle_workbench.views.grids import EntryGrid, GridColumn, lacking_a_value
from settle_workbench.views.parts import tag
from settle_workbench.views.settings import Setting, draw, entries, rule_settings
from settle_workbench.views.table_form import table_form
from settle_workbench.yaml_edits import KeyPath, value_at


def setting_at(path: KeyPath) -> Setting:
    """A section, or one of its rules."""
    section = Setting(path[:1], keys().keys[str(path[0])])
    if len(path) == 1:
        return section
    return section.member(path[1]) if section.key.member else section.inner(str(path[1]))


def rule_form(form: Form, path: KeyPath) -> None:
    rule = setting_at(path)
    if path[0] == "parameters":
        _parameter(form, rule)
    elif path[0] == "tables":
        table_form(form, rule)
    elif path[0] == "charges":
        rule_settings(form, rule, drawn_by=_part_of_a_charge)
    else:
        draw(form, rule)


def _parameter(form: Form, rule: Setting) -> None:
    path, plain, dated = rule.path, rule.inner("value"), rule.inner("dated")
    stated = form.shaped_by(lambda v: [n for n in ("dated", "before") if value_at(v, (*path, n))])
    kind = form.shaped_by(lambda values: _kind_of(value_at(values, path)))
    manner = Manner(is_list=kind == "list") if kind in ("list", "text") else plain.manner(form)
    unit = as_text(value_at(form.bench.values, (*path, "unit")))
    label = f"{plain.key.label} ({unit})" if unit else plain.key.label
    with tag("div", "", "fields"):
        size = "wide" if kind == "list" else "half"
        if "dated" not in stated:
            form.labelled(label, bound(plain.path, "inherits", path), manner, size)
        elif "before" in stated:
            before = rule.inner("before")
            form.labelled(before.key.label, bound((*before.path, "value")), manner, size)

    columns = {"value": _dated_column(dated, "value", label, manner)}
    asked = ["add", "remove"] if kind == "list" else []
    if form.shaped_by(lambda values: "until" in str(value_at(values, dated.path))):
        asked.append("until")
    for name in asked:
        cell = dated.member("").inner(name)
        columns[name] = _dated_column(
            dated, name, cell.key.label, replace(cell.manner(form), offers=None)
        )

    def add(phrasing: Phrasing, day: str, cells: list[Stated]) -> Phrasing:
        given = {key: cell for key, cell in zip(columns, cells, strict=True) if cell}
        if not given.keys() - {"until"}:
            raise lacking_a_value()
        return phrasing.add_date(path, day, given)

    def remove(phrasing: Phrasing, day: str) -> Phrasing:
        return phrasing.remove_date(path, day)

    tag("h3", dated.key.label if "dated" in stated else say("Change it from a date"))
    days = GridColumn(say("From"), Manner("date"))
    EntryGrid(dated.path, dated.key.label, days, [*columns.values()], add, remove).draw(form)
    # The type of an inherited parameter is filled in when it is revised, and is no change.
    is_inherited = value_at(form.bench.inherited, path) is not None
    rule_settings(form, rule, ("value", "dated", "before", *(["type"] if is_inherited else [])))


def _dated_column(dated: Setting, name: str, heading: str, manner: Manner) -> GridColumn:
    def binding(day: str) -> Binding:
        is_needed = name == "value" and not manner.is_list
        entry = (*dated.path, day)
        return bound((*entry, name), "needed" if is_needed else "removes", entry)

    return GridColumn(heading, manner, binding)


def _kind_of(parameter: Any) -> str:
    """Whether it holds a list or a text, in which nothing is a date or a number."""
    dated = value_at(parameter, ("dated",))
    holders = [parameter, *(dated.values() if isinstance(dated, dict) else ())]
    if any(isinstance(value_at(each, ("value",)), list) for each in holders):
        return "list"
    stated = as_text(value_at(parameter, ("type",)))
    return stated if stated in ("list", "text") else ""


def _part_of_a_charge(form: Form, setting: Setting) -> None:
    """A band's rate is often a parameter, whose value can be changed beside it."""
    if setting.path[-1] != "bands":
        draw(form, setting)
        return

    def parameter_behind(band: str) -> Binding | None:
        def look(values: Values) -> KeyPath | None:
            name = as_text(value_at(values, (*setting.path, band, "rate")))
            value = ("parameters", name, "value")
            return value if value_at(values, value) is not None else None

        value = form.shaped_by(look)
        return bound(value, "inherits") if value else None

    behind = GridColumn(say("Its value"), Manner("value"), parameter_behind, is_asked=False)
    entries(form, setting, behind)
