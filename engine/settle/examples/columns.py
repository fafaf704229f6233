"""The names in an example, which can be checked without running it."""

import csv
from collections.abc import Iterator
from dataclasses import fields, replace

from settle.auctions.records import OrderResult
from settle.core.errors import Code, Location, Problem, SettleError
from settle.core.messages import say
from settle.inputs.headers import Expected
from settle.results import TABLES, GuaranteePeak
from settle.rulebook.checks.names import among
from settle.rulebook.model.examples import Example
from settle.rulebook.rulebook import Rulebook

_RECORDS: dict[str, type] = {**TABLES, "guarantees": GuaranteePeak, "results": OrderResult}


def rows_in(text: str) -> list[list[str]]:
    rows = csv.reader(text.splitlines(), skipinitialspace=True)
    return [[cell.strip() for cell in row] for row in rows if row]


def faults_of_expectations(example: Example) -> Iterator[Problem]:
    for name, text in example.expect.items():
        at = example.node.entries["expect"].entries[name].at
        known = [each.name for each in fields(_RECORDS[name])]
        header, *rows = rows_in(text) or [[]]
        for column in header:
            if column not in known:
                shown = column or say("without a name")
                message = say("{name} have no column {column}.", name=name, column=shown)
                yield Problem(Code.UNKNOWN_NAME, message, among(column, known), at)
            elif header.count(column) > 1:
                message = say(
                    "{name}: the column {column} is given twice.", name=name, column=column
                )
                yield Problem(Code.DUPLICATE_KEY, message, say("Keep one of the two."), at)
        if not rows:
            message = say("{name}: no row is expected, so nothing is tested.", name=name)
            yield Problem(Code.MISSING_KEY, message, say("Add a row below the header."), at)
        if name == "deadlines" and not {"period", "deadline"} <= set(header):
            message = say("Expected deadlines need the columns period and deadline.")
            yield Problem(Code.MISSING_COLUMN, message, say("Add them."), at)
        for row in rows:
            if len(row) > len(header):
                message = say(
                    "{name}: the row {names} has more cells than the header.",
                    name=name,
                    names=", ".join(row),
                )
                yield Problem(Code.BAD_ROW, message, say("Write numbers like 1250.5."), at)


def warnings_of_example(rulebook: Rulebook, example: Example) -> Iterator[Problem]:
    """None of these stops a run, so none is an error."""
    for each in (*faults_of_expectations(example), *_faults_of_inputs(rulebook, example)):
        message = say("In the example '{name}': {fault}", name=example.name, fault=each.message)
        yield replace(each, message=message, warning=True)


def _faults_of_inputs(rulebook: Rulebook, example: Example) -> Iterator[Problem]:
    rules = rulebook.rules
    parameters = {name for era in rulebook.eras for name in era.parameters}
    for name, node in example.set.items():
        if name not in parameters:
            message = say("There is no parameter called {name}.", name=name)
            yield Problem(Code.UNKNOWN_NAME, message, among(name, parameters), node.at)
    for name, file in rules.inputs.items():
        expected = Expected(file, rules.layouts.values() if name == "trades" else ())
        yield from _faults_of_header(expected, getattr(example, name), example.place(name))
    for name, text in example.inputs.items():
        at = example.node.entries["inputs"].entries[name].at
        if name in rules.lookups:
            yield from _faults_of_header(Expected(rules.lookups[name].as_input, ()), text, at)
        else:
            message = say("There is no lookup called {name}.", name=name)
            yield Problem(Code.UNKNOWN_NAME, message, among(name, rules.lookups), at)


def _faults_of_header(expected: Expected, text: str, at: Location) -> Iterator[Problem]:
    rows = rows_in(text)
    # A single cell is a header with another separator, which only reading can judge.
    if rows and len(rows[0]) > 1:
        try:
            yield from expected.header(rows[0], at).warnings
        except SettleError as error:
            yield from error.problems
