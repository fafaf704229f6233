"""A form for any part of a rulebook, made from the keys that the engine says it has."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from settle import RulebookKey, say
from settle_workbench import offers
from settle_workbench.offers import Values
from settle_workbench.restating import MOVES, VOUCHING, Phrasing
from settle_workbench.speech import said
from settle_workbench.views.boxes import Manner, Stated
from settle_workbench.views.fields import Binding, Form, as_text, bound
from settle_workbench.views.grids import EntryGrid, GridColumn, lacking_a_value
from settle_workbench.views.parts import button, tag
from settle_workbench.yaml_edits import KeyPath, value_at

_REMARKS = ("says", *VOUCHING)
_PROSE = (*_REMARKS, "unit", "text", "number", "default", "country", "region", "folder", "from")
# A rule with more keys than this opens with those that it states, and the usual ones.
_FEW_KEYS, _FEW_COLUMNS, _FEW_ENTRIES = 5, 3, 4
_USUAL = {
    "charges": ("from", "where", "amount", "document"),
    "totals": ("sum", "of", "where", "by", "over"),
    "documents": ("like", "invoice", "tax_point", "netting"),
    "deadlines": ("after", "roll", "at"),
    "calendars": ("yearly", "add"),
    "collect": ("parts",),
    "pay": ("parts",),
    "parts": ("later",),
    "later": ("roll",),
}
# The texts that are days of every year.
_YEARLY = {("yearly", ""), ("no_payments", "from"), ("no_payments", "to")}
_MOVES = {
    "day": say("A day of a month"),
    "working_day": say("A working day of a month"),
    "weekday": say("A day of a week"),
    "days": say("Calendar days on"),
    "working_days": say("Working days on"),
}
# What an empty field means, where the model has no default to show.
_IF_EMPTY = {
    "after": say("The end of the period"),
    "roll": say("Stays"),
    "where": say("Always"),
}
_MOVED_BY = {"day": "month", "working_day": "month", "weekday": "week"}


@dataclass(frozen=True)
class Setting:
    """A key at its place. `holder` is the key that it is under, and `entry` its named rule."""

    path: KeyPath
    key: RulebookKey
    holder: str = ""
    entry: KeyPath = ()

    def inner(self, name: str) -> "Setting":
        holder = self.holder if self.entry == self.path else str(self.path[-1])
        return Setting((*self.path, name), self.key.keys[name], holder, self.entry)

    def member(self, name: str | int) -> "Setting":
        assert self.key.member is not None
        path = (*self.path, name)
        return Setting(path, self.key.member, str(self.path[-1]), path)

    @property
    def kind(self) -> str:
        """The name of the key that a rule is, or is one of."""
        return self.holder if self.entry == self.path else str(self.path[-1])

    @property
    def is_plain(self) -> bool:
        """Whether one field can hold it."""
        key = self.key.member if self.key.holds == "list" else self.key
        return key is not None and key.holds not in ("rule", "entries")

    @property
    def binding(self) -> Binding:
        return bound(self.path, "needed" if self.key.required else "removes", self.entry)

    def manner(self, form: Form) -> Manner:
        key, name = self.key.member or self.key, str(self.path[-1])
        hint = self.key.default or ("" if self.key.required else said(_IF_EMPTY.get(name)))
        manner = Manner(key.holds, self.key.holds == "list", hint, key.choices)
        if key.holds == "choice":
            return replace(manner, hint=key.choices.get(hint, hint))
        if (self.holder, name) in _YEARLY:
            return replace(manner, holds="yearly")
        if key.holds in ("formula", "value"):
            return replace(
                manner, offers=lambda: {**key.choices, **offers.for_formulas(form.bench.values)}
            )
        if key.holds == "text" and name not in _PROSE and self.entry != self.path:
            return replace(manner, offers=lambda: offers.for_names(form.bench.values, self.path))
        return manner


def draw(form: Form, setting: Setting) -> None:
    if setting.is_plain:
        with tag("div", "", "fields"):
            labelled(form, setting)
    elif setting.key.holds == "rule":
        rule_settings(form, setting)
    elif setting.key.holds == "list":
        _listed_rules(form, setting)
    else:
        entries(form, setting)


def labelled(form: Form, setting: Setting) -> None:
    key, name = setting.key, setting.path[-1]
    is_long = name in (*_REMARKS, "text") or (key.holds == "formula" and name not in MOVES)
    size = "wide" if is_long and name not in _MOVED_BY.values() else "half"
    binding = replace(setting.binding, shows_change=name not in _REMARKS)
    if name == "document":
        # A charge that names no document goes on the one of its own name.
        namesake = value_at(form.bench.values, ("documents", setting.path[1]))
        binding = replace(binding, is_needed=namesake is None or binding.is_needed)
    form.labelled(key.label, binding, setting.manner(form), size, key.description)


def rule_settings(
    form: Form,
    rule: Setting,
    without: Collection[str] = (),
    drawn_by: Callable[[Form, Setting], None] = draw,
) -> None:
    """The keys that are stated, needed or usual, and a button that brings the others."""
    is_a_move = set(MOVES) <= rule.key.keys.keys() and not any(
        isinstance(k, int) for k in rule.path
    )
    without = (*without, *MOVES, *_MOVED_BY.values()) if is_a_move else without
    every = sorted((n for n in rule.key.keys if n not in without), key=lambda n: n in _REMARKS)
    shown = form.shaped_by(partial(_shown, form, rule, every))
    settings = [rule.inner(name) for name in shown]
    with tag("div", "", "fields"):
        if is_a_move:
            _move(form, rule)
        for each in settings:
            if each.is_plain and each.path[-1] not in _REMARKS:
                labelled(form, each)
    for each in settings:
        if not each.is_plain:
            with tag("div", "", "group", role="group", aria_label=each.key.label):
                _heading(form, each, each.key.label, each.key.description)
                drawn_by(form, each)
    with tag("div", "", "fields"):
        for each in settings:
            if each.path[-1] in _REMARKS:
                labelled(form, each)
    others = [rule.key.keys[name].label for name in every if name not in shown]
    if others:
        text = say("More settings ({count})", count=len(others))
        button(text, partial(form.reveal, rule.path), "link more", title=", ".join(others))


def _shown(form: Form, rule: Setting, every: list[str], values: Values) -> list[str]:
    if rule.path in form.revealed:
        return every
    is_small = sum(name not in _REMARKS for name in rule.key.keys) <= _FEW_KEYS

    def is_shown(name: str) -> bool:
        setting = rule.inner(name)
        if setting.key.required or form.wants_attention(setting.path):
            return True
        if name in _REMARKS:
            return name == "ref" and len(rule.path) <= 2
        if name in _USUAL.get(rule.kind, ()) or (is_small and setting.is_plain):
            return True
        # What the revision has taken away stays in sight, to be put back.
        return any(value_at(v, setting.path) is not None for v in (values, form.bench.inherited))

    return list(filter(is_shown, every))


def _heading(form: Form, setting: Setting, title: str, description: str = "") -> None:
    is_optional = setting.key.holds == "rule" and not setting.key.required
    with tag("div", "", "heading"):
        with tag("div"):
            tag("h3", title)
            tag("small", description)
        if is_optional and form.shaped_by(lambda v: value_at(v, setting.path) is not None):
            drop = partial(form.bench.edit, lambda phrasing: phrasing.set(setting.path, None))
            button("", drop, "quiet", "close", aria_label=say("Remove {name}", name=title))


def _move(form: Form, rule: Setting) -> None:
    """A move has exactly one of several keys, so it is chosen first."""

    def move_of(values: Values) -> str:
        return next((key for key in MOVES if value_at(values, (*rule.path, key)) is not None), "")

    def change(phrasing: Phrasing, new: Stated) -> Phrasing:
        if not new:
            old = move_of(phrasing.merged(phrasing.text))
            return rule.inner(old).binding.write(phrasing, "") if old else phrasing
        inherited = value_at(form.bench.inherited, (*rule.path, as_text(new)))
        start = inherited or ("monday" if new == "weekday" else "1")
        return phrasing.move_by(rule.path, as_text(new), start)

    kinds = Manner("choice", choices={key: said(text) for key, text in _MOVES.items()})
    form.labelled(say("Falls on"), Binding((*rule.path, "#move"), move_of, change), kinds, "half")
    if move := form.shaped_by(move_of):
        number = rule.inner(move)
        form.labelled(number.key.label, bound(number.path), number.manner(form), "quarter")
        if move in _MOVED_BY:
            later = rule.inner(_MOVED_BY[move])
            form.labelled(later.key.label, later.binding, later.manner(form), "quarter")


def entries(form: Form, setting: Setting, *further: GridColumn) -> None:
    """Small entries are the rows of a grid, and larger ones stand one under another."""
    member = setting.member("")
    own = [name for name in member.key.keys if name not in _REMARKS]
    is_flat = 0 < len(own) <= _FEW_COLUMNS and all(member.inner(name).is_plain for name in own)
    if member.is_plain:
        _plain_rows(setting, form).draw(form)
    elif is_flat:
        _rule_rows(setting, form, own, further).draw(form)
    else:
        _stacked(form, setting)


def _names(setting: Setting) -> GridColumn:
    assert setting.key.names is not None
    if (setting.path[-1], "") in _YEARLY:
        return GridColumn(say("Day"), Manner("yearly", hint=say("e.g. 29 June")))
    manner = Manner(setting.key.names.holds, choices=setting.key.names.choices)
    return GridColumn(say("Date") if manner.holds == "date" else say("Name"), manner)


def _plain_rows(setting: Setting, form: Form) -> EntryGrid:
    def add(phrasing: Phrasing, name: str, cells: list[Stated]) -> Phrasing:
        if not cells[0]:
            raise lacking_a_value()
        return phrasing.set((*setting.path, name), cells[0])

    names = _names(setting)
    heading = say("Name") if names.manner.holds in ("date", "yearly") else say("Value")
    manner = setting.member("#").manner(form)
    column = GridColumn(heading, manner, lambda name: bound((*setting.path, name), "removes"))
    return EntryGrid(setting.path, setting.key.label, names, [column], add)


def _rule_rows(
    setting: Setting, form: Form, own: list[str], further: tuple[GridColumn, ...]
) -> EntryGrid:
    cells = {name: setting.member("").inner(name) for name in own}

    def add(phrasing: Phrasing, name: str, typed: list[Stated]) -> Phrasing:
        stated = {key: value for key, value in zip(own, typed, strict=True) if value}
        if any(cells[key].key.required and key not in stated for key in own):
            raise lacking_a_value()
        return phrasing.set((*setting.path, name), stated)

    def binding(key: str, name: str) -> Binding:
        return setting.member(name).inner(key).binding

    columns = [
        GridColumn(cell.key.label, cell.manner(form), partial(binding, key))
        for key, cell in cells.items()
    ]
    return EntryGrid(setting.path, setting.key.label, _names(setting), [*columns, *further], add)


def _stacked(form: Form, setting: Setting) -> None:
    names = form.keys(setting.path)
    for name in names:
        entry = setting.member(name)
        is_new = value_at(form.bench.inherited, entry.path) is None
        is_open = len(names) <= _FEW_ENTRIES or is_new or (*entry.path, "#open") in form.revealed
        if is_open or form.wants_attention(entry.path):
            with tag("div", "", "group", role="group", aria_label=name):
                _heading(form, entry, name)
                draw(form, entry)
        else:
            button(name, partial(form.reveal, (*entry.path, "#open")), "folded")

    def add(phrasing: Phrasing, name: str, _: list[Stated]) -> Phrasing:
        return phrasing.set((*setting.path, name), {})

    named = replace(_names(setting), manner=Manner(hint=say("The name of a new one")))
    EntryGrid(setting.path, setting.key.label, named, [], add).draw_adder(form)


def _listed_rules(form: Form, setting: Setting) -> None:
    def listed(values: Values) -> list[Any]:
        stated = value_at(values, setting.path)
        return stated if isinstance(stated, list) else list(filter(None, [stated]))

    def add(phrasing: Phrasing) -> Phrasing:
        return phrasing.set(setting.path, [*listed(phrasing.merged(phrasing.text)), {}])

    for index in range(form.shaped_by(lambda values: len(listed(values)))):
        with tag("div", "", "group"):
            _heading(form, setting.member(index), str(index + 1))
            draw(form, setting.member(index))
    label = say("Add to {rows}", rows=setting.key.label)
    button(say("Add"), partial(form.bench.edit, add), aria_label=label)
