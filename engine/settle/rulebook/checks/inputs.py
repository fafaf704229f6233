"""Checks of the declared input files, and of the names that they bring."""

import re
from collections.abc import Mapping

from settle.core.errors import Code, suggest
from settle.expressions.syntax import KEYWORDS
from settle.expressions.values import parse_value
from settle.rulebook.checks.names import Checker
from settle.rulebook.model.inputs import Column, ColumnType, Input, InputName, Layout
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
    for column in file.columns.values():
        _check_column(checker, column)
    require_columns(checker, file, STANDARD_COLUMNS.get(name, {}))
    checker.names(file, "key", file.columns, "column")
    for role, kind in _ROLES.get(name, {}).items():
        checker.one_of(file, [role])
        if checker.names(file, role, file.columns, "column"):
            column = file.columns[getattr(file, role)]
            if column.type != kind or (column.optional and role != "price"):
                message = f"{column.name} must be a required column of type {kind}."
                error(Code.WRONG_TYPE, message, "Name another column.", file.place(role))
    parties = [file.columns[party] for party in file.of_type("participant")]
    if name == "trades" and not (parties and parties[0].required):
        message = "The trades need a required column of type participant."
        error(Code.MISSING_KEY, message, "Declare one.", file.place("columns"))
    for column in parties if name == "participants" else ():
        message = "The participants cannot refer to themselves."
        error(Code.WRONG_TYPE, message, "Use the type text.", column.place())


def _check_column(checker: Checker, column: Column) -> None:
    checker.only_with(column, ["values", "spellings"], column.type == "choice", "a choice")
    checker.only_with(column, ["decimals", "minimum"], column.type == "number", "a number")
    if column.type == "choice":
        checker.one_of(column, ["values"])
    for value in column.spellings:
        checker.exists(value, column.values, "value", column.place("spellings"))
    default, kind = column.default, column.kind
    fits = default in kind.choices if kind.choices else parse_value(default, kind.base) is not None
    if default and not fits:
        message = f"The default {default} does not fit the column."
        remedy = suggest(default, kind.choices, f"Give {kind.base}.")
        checker.problems.error(Code.WRONG_TYPE, message, remedy, column.place("default"))


def _check_layout(checker: Checker, layout: Layout) -> None:
    trades = checker.rules.trades
    for name, node in layout.node.entries["columns"].entries.items():
        checker.exists(name, trades.columns, "column of the trades", node.at)
    if layout.intervals and not trades.of_type("hour"):
        message = "Intervals need a column of type hour in the trades."
        checker.problems.error(Code.MISSING_KEY, message, "Declare one.", layout.intervals.place())


def _check_clashes(checker: Checker) -> None:
    rules = checker.rules
    trade_columns = dict(rules.trades.columns)
    if rules.trades.participant == rules.participants.key:
        del trade_columns[rules.trades.participant]
    groups: list[Mapping[str, Rule]] = [
        trade_columns,
        rules.participants.columns,
        rules.parameters,
        rules.tables,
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
