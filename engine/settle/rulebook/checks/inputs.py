"""Checks of the declared input files, and of the names that they bring."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import get_args

from settle.core.errors import Code, suggest
from settle.core.messages import say
from settle.core.steps import listed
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
        checker.exists(column, rules.participants.columns, "column of the participants", node.at)
    if "name" not in rules.operator:
        at = rules.place("operator")
        checker.problems.error(Code.MISSING_KEY, "operator needs name.", "Add its name.", at)
    if rules.sample:
        with checker.trying():
            find_file(rules.sample.trades, "rulebooks")
            find_file(rules.sample.participants, "rulebooks")
            for lookup_name, path in rules.sample.lookups.items():
                if checker.exists(lookup_name, rules.lookups, "lookup", path.at):
                    find_file(path, "rulebooks")
    _check_clashes(checker)
    return True


def require_input(checker: Checker, name: InputName, needed_by: Rule) -> bool:
    if name not in checker.rules.inputs and name not in checker.broken:
        message = f"The input {name} is not declared."
        remedy = f"Declare its columns under inputs.{name}."
        checker.problems.error(Code.MISSING_KEY, message, remedy, needed_by.place("inputs"))
    return name in checker.rules.inputs


def require_columns(checker: Checker, file: Input, columns: Mapping[str, ColumnType]) -> None:
    for name, kind in columns.items():
        if name not in file.columns or file.columns[name].type != kind:
            message = f"The {file.name} need a column {name} of type {kind}."
            remedy = "Declare it; 'also' gives the name that it has in your files."
            checker.problems.error(Code.MISSING_KEY, message, remedy, file.place("columns"))


def _check_input(checker: Checker, name: InputName, file: Input) -> None:
    error = checker.problems.error
    _check_file(checker, file)
    if file.key == JOINED_KEY and len(file.key_) > 1:
        for node in filter(None, [file.node.entries["columns"].entries.get(JOINED_KEY)]):
            message = f"{JOINED_KEY} is the name of the column that joins the parts of the key."
            error(Code.NAME_CLASH, message, "Rename it.", node.at)
    require_columns(checker, file, STANDARD_COLUMNS.get(name, {}))
    if name != "trades":
        checker.names(file, "date", file.of_type("date"), "date column")
    for role, kind in _ROLES.get(name, {}).items():
        checker.one_of(file, [role], required=role != "price")
        if role == "key" and len(file.key_) > 1:
            if name == "participants":
                message = "A participant is named by one column."
                remedy = "Keep one. For details that change, the file may have valid_from."
                error(Code.WRONG_TYPE, message, remedy, file.place(role))
        elif role == "key" and not set(file.key_) <= file.columns.keys():
            continue
        elif checker.names(file, role, file.columns, "column"):
            column = file.columns[getattr(file, role)]
            if column.type != kind or (column.optional and role != "price"):
                message = f"{column.name} must be a required column of type {kind}."
                remedy = "Name another column."
                if role == "date" and column.type == "moment":
                    remedy = "Declare it as {type: date, timestamp: start}, or timestamp: end."
                elif role == "key":
                    remedy = "Name another column, or several, as in [meter, day, interval]."
                error(Code.WRONG_TYPE, message, remedy, file.place(role))
    for column in file.columns.values():
        has_country = name == "participants" and bool(file.of_type("country"))
        checker.only_with(column, ["digits"], has_country, "participants that have a country")
    parties = [file.columns[party] for party in file.of_type("participant")]
    if name == "trades" and not (parties and parties[0].required):
        message = "The trades need a required column of type participant."
        error(Code.MISSING_KEY, message, "Declare one.", file.place("columns"))
    for column in parties if name == "participants" else ():
        message = "The participants cannot refer to themselves."
        error(Code.WRONG_TYPE, message, "Use the type text.", column.place())


def _check_file(checker: Checker, file: FileRule) -> None:
    error = checker.problems.error
    for column in file.columns.values():
        _check_column(checker, column)
    for name in file.key_:
        checker.exists(name, file.columns, "column", file.place("key"))
    intervals = [file.columns[name] for name in file.of_type("interval")]
    for column in intervals[1:]:
        message = f"{intervals[0].name} already numbers the intervals of {file.name}."
        error(Code.CONFLICTING_KEYS, message, "Keep one column of type interval.", column.place())
    for column in intervals:
        if not file.day:
            message = f"{column.name} numbers the intervals of a day, but no column is a date."
            error(Code.MISSING_KEY, message, "Declare one.", column.place())
        if column.minutes and column.minutes not in (*_LENGTHS, *file.of_type("minutes")):
            message = f"'{column.minutes}' is not the length of an interval."
            remedy = f"Give {listed(_LENGTHS, 'or')}, or name a column of type minutes."
            error(Code.WRONG_TYPE, message, remedy, column.place("minutes"))
    for column in file.columns.values():
        if column.timestamp and column.name != file.day:
            message = f"Only {file.day}, the date that the rows are for, can be a timestamp."
            error(Code.WRONG_TYPE, message, "Use the type moment.", column.place("timestamp"))
        elif column.timestamp and column.name in file.key_ and not file.timing:
            message = f"{column.name} keeps only the day, so the key would repeat within one."
            remedy = "Add a column such as 'interval: {type: interval, minutes: 5}'."
            error(Code.MISSING_KEY, message, remedy, column.place("timestamp"))


def _check_lookup(checker: Checker, lookup: LookupRule) -> None:
    error, trades = checker.problems.error, checker.rules.trades
    _check_file(checker, lookup)
    if not lookup.key_ or not set(lookup.key_) <= lookup.columns.keys():
        checker.one_of(lookup, ["key"])
        return
    if not re.fullmatch(r"\w[\w-]*", lookup.name) or lookup.name in get_args(InputName):
        remedy = "Use letters, digits and _, and not the name of another input."
        error(Code.NAME_CLASH, f"'{lookup.name}' cannot name a lookup.", remedy, lookup.place())
    if not lookup.gives:
        message = f"{lookup.name} has only its key, so there is nothing to look up."
        error(Code.MISSING_KEY, message, "Declare the other columns.", lookup.place("columns"))
    for name, formula in lookup.match.items():
        if name in lookup.key_ and name not in lookup.plain_key:
            message = f"{name} is matched with the trade's own hour or interval."
            error(Code.CONFLICTING_KEYS, message, "Delete this line.", formula.at)
        else:
            checker.exists(name, lookup.key_, "column of the key", formula.at)
    dates = lookup.of_type("date")
    checker.names(lookup, "latest", set(dates) & set(lookup.key_), "date of the key")
    checker.names(lookup, "valid_until", set(dates) - set(lookup.key_), "date outside the key")
    checker.only_with(lookup, ["valid_until"], bool(lookup.latest), "latest")
    if lookup.latest in lookup.key_ and lookup.latest not in {*lookup.match, *trades.columns}:
        remedy = say("Add 'match: {{{name}: {day}}}'.", name=lookup.latest, day=trades.date)
        cause = say("Nothing says on which day a row of {name} is looked for.", name=lookup.name)
        error(Code.MISSING_KEY, cause, remedy, lookup.place("latest"))
    is_timed = lookup.is_keyed_by_time
    checker.only_with(lookup, ["covers_shorter", "average"], is_timed, "a key with an interval")
    if is_timed and not trades.timing:
        message = f"{lookup.name} goes by the time of day, which the trades do not give."
        remedy = "Give the trades a column of type hour or interval."
        error(Code.MISSING_KEY, message, remedy, lookup.place("key"))
    for column in lookup.gives.values():
        if lookup.average and column.type != "number":
            message = f"{column.name} is not a number, so it has no average."
            error(Code.WRONG_TYPE, message, "Move it to a lookup of its own.", column.place())


def _check_column(checker: Checker, column: Column) -> None:
    checker.only_with(column, ["values", "spellings"], column.type == "choice", "a choice")
    checker.only_with(column, ["decimals", "minimum"], column.type == "number", "a number")
    checker.only_with(column, ["minutes"], column.type == "interval", "an interval")
    checker.only_with(column, ["timestamp"], column.type == "date", "a date")
    if needed := {"choice": "values", "interval": "minutes"}.get(column.type):
        checker.one_of(column, [needed])
    for value in column.spellings:
        checker.exists(value, column.values, "value", column.place("spellings"))
    default, kind = column.default, column.kind
    fits = default in kind.choices if kind.choices else parse_value(default, kind.base) is not None
    if column.type == "minutes":
        fits, kind = default in _LENGTHS, replace(kind, choices=tuple(_LENGTHS))
    if default and not fits:
        message = f"The default {default} does not fit the column."
        remedy = suggest(default, kind.choices, f"Give {kind.base}.")
        checker.problems.error(Code.WRONG_TYPE, message, remedy, column.place("default"))


def _check_layout(checker: Checker, layout: Layout) -> None:
    trades = checker.rules.trades
    for name, node in layout.node.entries["columns"].entries.items():
        checker.exists(name, trades.columns, "column of the trades", node.at)
    for name in layout.translate:
        checker.exists(name, layout.columns, "column of the layout", layout.place("translate"))
    if not (intervals := layout.intervals):
        return
    if not trades.timing:
        message = "Intervals need a column of type hour or interval in the trades."
        checker.problems.error(Code.MISSING_KEY, message, "Declare one.", intervals.place())
    for length in sorted(set(intervals.minutes.values()) - set(MINUTES)):
        message = f"{length} minutes do not divide the hour."
        remedy = f"Give {listed(_LENGTHS, 'or')}."
        checker.problems.error(Code.WRONG_TYPE, message, remedy, intervals.place("minutes"))
    # A twelfth of 0.001 has no end, and nothing is rounded while it is read.
    for length in sorted(each for each in set(intervals.minutes.values()) if each % 3):
        message = f"Power over {length} minutes is not an exact amount of energy."
        remedy = "Read the interval as a column of the trades, and divide in the charge."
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
    taken = dict.fromkeys([*DATES, *PAYMENT, *KEYWORDS, *LINE_COLUMNS], "settle itself")
    for group in groups:
        for name, rule in group.items():
            if not re.fullmatch(r"[^\W\d_]\w*", name):
                message = f"'{name}' cannot be used in a formula."
                remedy = "Use letters, digits and _ only, and start with a letter."
                checker.problems.error(Code.NAME_CLASH, message, remedy, rule.place())
            elif name.lower() in taken:
                message = f"The name {name} is already used by {taken[name.lower()]}."
                checker.problems.error(Code.NAME_CLASH, message, "Rename it.", rule.place())
            taken[name.lower()] = rule.path
        # A trade may share the names that an order brings; a parameter would be hidden by them.
        taken = dict.fromkeys(ORDER if rules.auction else (), "the auction") | taken
    for name in rules.tables.keys() & {*rules.deadlines, *rules.vat_codes, *rules.methods}:
        message = f"The name {name} is also that of a deadline, a VAT code or a method."
        checker.problems.error(Code.NAME_CLASH, message, "Rename it.", rules.tables[name].place())
