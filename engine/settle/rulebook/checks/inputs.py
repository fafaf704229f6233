"""Checks of the declared input files, and of the names that they bring."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import get_args

from settle.core.errors import Code, suggest
from settle.core.messages import either, say
from settle.expressions.syntax import KEYWORDS
from settle.expressions.values import parse_value
from settle.rulebook.checks.names import Checker
from settle.rulebook.model.inputs import (
    JOINED_KEY,
    MINUTES,
    Column,
    ColumnType,
    FileRule,
    Input,
    InputName,
    Layout,
    LookupRule,
)
from settle.rulebook.model.rule import Rule
from settle.rulebook.sources import find_file
from settle.rulebook.vocabulary import (
    BANK_COLUMNS,
    DATES,
    LINE_COLUMNS,
    ORDER,
    PAYMENT,
    STANDARD_COLUMNS,
)

_ROLES: dict[InputName, dict[str, ColumnType]] = {
    "trades": {"key": "text", "date": "date", "quantity": "number", "price": "number"},
    "participants": {"key": "text"},
}
_LENGTHS = list(map(str, MINUTES))


def check_inputs(checker: Checker) -> bool:
    """Whether the inputs are sound enough for the other checks, which all rest on them."""
    rules, errors = checker.rules, len(checker.problems.errors)
    for name in _ROLES:
        require_input(checker, name, rules)
    for name, file in rules.inputs.items():
        _check_input(checker, name, file)
    declared = rules.node.entries["inputs"].entries
    if len(checker.problems.errors) > errors or len(rules.inputs) < len(declared):
        return False
    for lookup in rules.lookups.values():
        _check_lookup(checker, lookup)
    if len(checker.problems.errors) > errors:
        return False
    if rules.sepa:
        require_columns(checker, rules.participants, BANK_COLUMNS)
    for layout in rules.layouts.values():
        _check_layout(checker, layout)
    for column, node in rules.node.entries["operator"].entries.items():
        checker.exists(
            column, rules.participants.columns, say("column of the participants"), node.at
        )
    if "name" not in rules.operator:
        at = rules.place("operator")
        checker.problems.error(
            Code.MISSING_KEY, say("operator needs name."), say("Add its name."), at
        )
    if rules.sample:
        with checker.trying():
            find_file(rules.sample.trades, "rulebooks")
            find_file(rules.sample.participants, "rulebooks")
            for lookup_name, path in rules.sample.lookups.items():
                if checker.exists(lookup_name, rules.lookups, say("lookup"), path.at):
                    find_file(path, "rulebooks")
    _check_clashes(checker)
    return True


def require_input(checker: Checker, name: InputName, needed_by: Rule) -> bool:
    if name not in checker.rules.inputs and name not in checker.broken:
        message = say("The input {name} is not declared.", name=name)
        remedy = say("Declare its columns under inputs.{name}.", name=name)
        checker.problems.error(Code.MISSING_KEY, message, remedy, needed_by.place("inputs"))
    return name in checker.rules.inputs


def require_columns(checker: Checker, file: Input, columns: Mapping[str, ColumnType]) -> None:
    for name, kind in columns.items():
        if name not in file.columns or file.columns[name].type != kind:
            message = say(
                "The {file} need a column {name} of type {kind}.",
                file=file.name,
                name=name,
                kind=kind,
            )
            remedy = say("Declare it; 'also' gives the name that it has in your files.")
            checker.problems.error(Code.MISSING_KEY, message, remedy, file.place("columns"))


def _check_input(checker: Checker, name: InputName, file: Input) -> None:
    error = checker.problems.error
    _check_file(checker, file)
    if file.key == JOINED_KEY and len(file.key_) > 1:
        for node in filter(None, [file.node.entries["columns"].entries.get(JOINED_KEY)]):
            message = say(
                "{joined_key} is the name of the column that joins the parts of the key.",
                joined_key=JOINED_KEY,
            )
            error(Code.NAME_CLASH, message, say("Rename it."), node.at)
    require_columns(checker, file, STANDARD_COLUMNS.get(name, {}))
    if name != "trades":
        checker.names(file, "date", file.of_type("date"), say("date column"))
    for role, kind in _ROLES.get(name, {}).items():
        checker.one_of(file, [role], required=role != "price")
        if role == "key" and len(file.key_) > 1:
            if name == "participants":
                message = say("A participant is named by one column.")
                remedy = say("Keep one. For details that change, the file may have valid_from.")
                error(Code.WRONG_TYPE, message, remedy, file.place(role))
        elif role == "key" and not set(file.key_) <= file.columns.keys():
            continue
        elif checker.names(file, role, file.columns, say("column")):
            column = file.columns[getattr(file, role)]
            if column.type != kind or (column.optional and role != "price"):
                message = say(
                    "{name} must be a required column of type {kind}.", name=column.name, kind=kind
                )
                remedy = say("Name another column.")
                if role == "date" and column.type == "moment":
                    remedy = say(
                        "Declare it as {{type: date, timestamp: start}}, or timestamp: end."
                    )
                elif role == "key":
                    remedy = say("Name another column, or several, as in [meter, day, interval].")
                error(Code.WRONG_TYPE, message, remedy, file.place(role))
    for column in file.columns.values():
        has_country = name == "participants" and bool(file.of_type("country"))
        checker.only_with(column, ["digits"], has_country, say("participants that have a country"))
    parties = [file.columns[party] for party in file.of_type("participant")]
    if name == "trades" and not (parties and parties[0].required):
        message = say("The trades need a required column of type participant.")
        error(Code.MISSING_KEY, message, say("Declare one."), file.place("columns"))
    for column in parties if name == "participants" else ():
        message = say("The participants cannot refer to themselves.")
        error(Code.WRONG_TYPE, message, say("Use the type text."), column.place())


def _check_file(checker: Checker, file: FileRule) -> None:
    error = checker.problems.error
    for column in file.columns.values():
        _check_column(checker, column)
    for name in file.key_:
        checker.exists(name, file.columns, say("column"), file.place("key"))
    intervals = [file.columns[name] for name in file.of_type("interval")]
    for column in intervals[1:]:
        message = say(
            "{interval} already numbers the intervals of {name}.",
            interval=intervals[0].name,
            name=file.name,
        )
        error(
            Code.CONFLICTING_KEYS, message, say("Keep one column of type interval."), column.place()
        )
    for column in intervals:
        if not file.day:
            message = say(
                "{name} numbers the intervals of a day, but no column is a date.", name=column.name
            )
            error(Code.MISSING_KEY, message, say("Declare one."), column.place())
        if column.minutes and column.minutes not in (*_LENGTHS, *file.of_type("minutes")):
            message = say("'{minutes}' is not the length of an interval.", minutes=column.minutes)
            remedy = say(
                "Give {lengths}, or name a column of type minutes.", lengths=either(_LENGTHS)
            )
            error(Code.WRONG_TYPE, message, remedy, column.place("minutes"))
    for column in file.columns.values():
        if column.timestamp and column.name != file.day:
            message = say(
                "Only {day}, the date that the rows are for, can be a timestamp.", day=file.day
            )
            error(Code.WRONG_TYPE, message, say("Use the type moment."), column.place("timestamp"))
        elif column.timestamp and column.name in file.key_ and not file.timing:
            message = say(
                "{name} keeps only the day, so the key would repeat within one.", name=column.name
            )
            remedy = say("Add a column such as 'interval: {{type: interval, minutes: 5}}'.")
            error(Code.MISSING_KEY, message, remedy, column.place("timestamp"))


def _check_lookup(checker: Checker, lookup: LookupRule) -> None:
    error, trades = checker.problems.error, checker.rules.trades
    _check_file(checker, lookup)
    if not lookup.key_ or not set(lookup.key_) <= lookup.columns.keys():
        checker.one_of(lookup, ["key"])
        return
    if not re.fullmatch(r"\w[\w-]*", lookup.name) or lookup.name in get_args(InputName):
        remedy = say("Use letters, digits and _, and not the name of another input.")
        error(
            Code.NAME_CLASH,
            say("'{name}' cannot name a lookup.", name=lookup.name),
            remedy,
            lookup.place(),
        )
    if not lookup.gives:
        message = say("{name} has only its key, so there is nothing to look up.", name=lookup.name)
        error(Code.MISSING_KEY, message, say("Declare the other columns."), lookup.place("columns"))
    for name, formula in lookup.match.items():
        if name in lookup.key_ and name not in lookup.plain_key:
            message = say("{name} is matched with the trade's own hour or interval.", name=name)
            error(Code.CONFLICTING_KEYS, message, say("Delete this line."), formula.at)
        else:
            checker.exists(name, lookup.key_, say("column of the key"), formula.at)
    dates = lookup.of_type("date")
    checker.names(lookup, "latest", set(dates) & set(lookup.key_), say("date of the key"))
    checker.names(lookup, "valid_until", set(dates) - set(lookup.key_), say("date outside the key"))
    checker.only_with(lookup, ["valid_until"], bool(lookup.latest), "latest")
    if lookup.latest in lookup.key_ and lookup.latest not in {*lookup.match, *trades.columns}:
        remedy = say("Add 'match: {{{name}: {day}}}'.", name=lookup.latest, day=trades.date)
        cause = say("Nothing says on which day a row of {name} is looked for.", name=lookup.name)
        error(Code.MISSING_KEY, cause, remedy, lookup.place("latest"))
    is_timed = lookup.is_keyed_by_time
    checker.only_with(
        lookup, ["covers_shorter", "average"], is_timed, say("a key with an interval")
    )
    if is_timed and not trades.timing:
        message = say(
            "{name} goes by the time of day, which the trades do not give.", name=lookup.name
        )
        remedy = say("Give the trades a column of type hour or interval.")
        error(Code.MISSING_KEY, message, remedy, lookup.place("key"))
    for column in lookup.gives.values():
        if lookup.average and column.type != "number":
            message = say("{name} is not a number, so it has no average.", name=column.name)
            error(Code.WRONG_TYPE, message, say("Move it to a lookup of its own."), column.place())


def _check_column(checker: Checker, column: Column) -> None:
    checker.only_with(column, ["values", "spellings"], column.type == "choice", say("a choice"))
    checker.only_with(column, ["decimals", "minimum"], column.type == "number", say("a number"))
    checker.only_with(column, ["minutes"], column.type == "interval", say("an interval"))
    checker.only_with(column, ["timestamp"], column.type == "date", say("a date"))
    if needed := {"choice": "values", "interval": "minutes"}.get(column.type):
        checker.one_of(column, [needed])
    for value in column.spellings:
        checker.exists(value, column.values, say("value"), column.place("spellings"))
    default, kind = column.default, column.kind
    fits = default in kind.choices if kind.choices else parse_value(default, kind.base) is not None
    if column.type == "minutes":
        fits, kind = default in _LENGTHS, replace(kind, choices=tuple(_LENGTHS))
    if default and not fits:
        message = say("The default {default} does not fit the column.", default=default)
        remedy = suggest(default, kind.choices, say("Give {what}.", what=kind.base.words))
        checker.problems.error(Code.WRONG_TYPE, message, remedy, column.place("default"))


def _check_layout(checker: Checker, layout: Layout) -> None:
    trades = checker.rules.trades
    for name, node in layout.node.entries["columns"].entries.items():
        checker.exists(name, trades.columns, say("column of the trades"), node.at)
    for name in layout.translate:
        checker.exists(name, layout.columns, say("column of the layout"), layout.place("translate"))
    if not (intervals := layout.intervals):
        return
    if not trades.timing:
        message = say("Intervals need a column of type hour or interval in the trades.")
        checker.problems.error(Code.MISSING_KEY, message, say("Declare one."), intervals.place())
    for length in sorted(set(intervals.minutes.values()) - set(MINUTES)):
        message = say("{length} minutes do not divide the hour.", length=length)
        remedy = say("Give {what}.", what=either(_LENGTHS))
        checker.problems.error(Code.WRONG_TYPE, message, remedy, intervals.place("minutes"))
    # A twelfth of 0.001 has no end, and nothing is rounded while it is read.
    for length in sorted(each for each in set(intervals.minutes.values()) if each % 3):
        message = say(
            "Power over {length} minutes is not an exact amount of energy.", length=length
        )
        remedy = say("Read the interval as a column of the trades, and divide in the charge.")
        checker.problems.error(Code.WRONG_TYPE, message, remedy, intervals.place("minutes"))


def _check_clashes(checker: Checker) -> None:
    rules = checker.rules
    trade_columns = dict(rules.trades.columns)
    if rules.trades.participant == rules.participants.key:
        del trade_columns[rules.trades.participant]
    groups: list[Mapping[str, Rule]] = [
        trade_columns,
        rules.participants.columns,
        *(lookup.gives for lookup in rules.lookups.values()),
        rules.parameters,
        rules.tables,
        rules.formulas,
        rules.totals,
    ]
    taken: dict[str, str] = dict.fromkeys(
        [*DATES, *PAYMENT, *KEYWORDS, *LINE_COLUMNS], say("settle itself")
    )
    for group in groups:
        for name, rule in group.items():
            if not re.fullmatch(r"[^\W\d_]\w*", name):
                message = say("'{name}' cannot be used in a formula.", name=name)
                remedy = say("Use letters, digits and _ only, and start with a letter.")
                checker.problems.error(Code.NAME_CLASH, message, remedy, rule.place())
            elif name.lower() in taken:
                message = say(
                    "The name {name} is already used by {other}.",
                    name=name,
                    other=taken[name.lower()],
                )
                checker.problems.error(Code.NAME_CLASH, message, say("Rename it."), rule.place())
            taken[name.lower()] = rule.path
        # A trade may share the names that an order brings; a parameter would be hidden by them.
        taken = dict.fromkeys(ORDER if rules.auction else (), say("the auction")) | taken
    for name in rules.tables.keys() & {*rules.deadlines, *rules.vat_codes, *rules.methods}:
        message = say(
            "The name {name} is also that of a deadline, a VAT code or a method.", name=name
        )
        checker.problems.error(
            Code.NAME_CLASH, message, say("Rename it."), rules.tables[name].place()
        )
