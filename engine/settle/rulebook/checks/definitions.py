"""Typing the parameters, formulas, tables and totals, each after those that it uses."""

from collections import Counter
from dataclasses import replace

from settle.core.errors import Code
from settle.core.messages import say
from settle.expressions.syntax import Formula, Name, parts_of, read_on_other_days
from settle.expressions.values import Base, Kind
from settle.rulebook.checks.charges import grouping_columns, looked_up_kinds
from settle.rulebook.checks.names import Checker, Scope
from settle.rulebook.checks.order import in_order_of_use
from settle.rulebook.checks.tables import check_table
from settle.rulebook.model.rule import Rule
from settle.rulebook.model.totals import EVERYONE, MEASURES, PARTICIPANT, TotalRule
from settle.rulebook.tables import formulas_in
from settle.rulebook.vocabulary import (
    DATE,
    DATES,
    DOCUMENT_SUMS,
    LINE,
    NUMBER,
    PAYMENT,
    names_brought,
)


def check_definitions(checker: Checker) -> None:
    rules, parameters = checker.rules, checker.rulebook.parameters
    formulas = {name: each.formulas for name, each in parameters.items() if each.formulas}
    formulas |= {name: formulas_in(rule) for name, rule in rules.tables.items()}
    formulas |= {name: [rule.value] for name, rule in rules.formulas.items()}
    formulas |= {name: rule.formulas for name, rule in rules.totals.items()}
    sections: dict[str, Rule] = {
        **rules.parameters,
        **rules.tables,
        **rules.formulas,
        **rules.totals,
    }
    uses = {name: _needed_first(checker, each) for name, each in formulas.items()}
    checker.used.update(used for each in formulas.values() for f in each for used in f.names)
    scope = _widest(checker)
    for name in in_order_of_use(checker, {name: sections[name] for name in formulas}, uses):
        errors = len(checker.problems.errors)
        if checker.broken.isdisjoint(uses[name]):
            with checker.trying():
                _check(checker, name, scope)
        is_typed = name in checker.rulebook.tables or name in checker.rulebook.kinds
        if not is_typed and (name not in parameters or len(checker.problems.errors) > errors):
            checker.broken.add(name)


def _needed_first(checker: Checker, formulas: list[Formula]) -> list[str]:
    """A parameter may read itself on another day, as its type is known beforehand."""
    parts = (part for each in formulas for part in parts_of(each.term))
    names = Counter(part.name for part in parts if isinstance(part, Name))
    shifted = (name for each in formulas for name in read_on_other_days(each))
    return list(names - Counter(name for name in shifted if name in checker.rules.parameters))


def _widest(checker: Checker) -> Scope:
    """All that a definition may name. Each rule that uses it must then know those names."""
    rules = checker.rules
    brought = {n: kind for each in names_brought(rules).values() for n, kind in each.items()}
    own = checker.of_participant(rules.trades.kinds, looked_up_kinds(checker), PAYMENT)
    return Scope({**brought, **DOCUMENT_SUMS, **LINE, **own.known}, totals=True)


def _check(checker: Checker, name: str, scope: Scope) -> None:
    rules, rulebook = checker.rules, checker.rulebook
    if name in rules.tables:
        check_table(checker, rules.tables[name], scope)
    elif name in rules.formulas:
        rulebook.kinds[name] = checker.kind(rules.formulas[name].value, scope)
    elif name in rules.totals:
        _check_total(checker, rules.totals[name])
    else:
        parameter = rulebook.parameters[name]
        for formula in parameter.formulas:
            checker.formula(formula, Kind(parameter.kind.base), scope)


def _check_total(checker: Checker, rule: TotalRule) -> None:
    rules, errors = checker.rules, len(checker.problems.errors)
    checker.one_of(rule, MEASURES)
    checker.only_with(rule, ["rounding"], bool(rule.mean), "mean")
    for name in rule.charges:
        checker.exists(name, rules.charges, say("charge"), rule.place("of"))
    columns = [PARTICIPANT, *grouping_columns(checker), *rules.participants.columns]
    for name in rule.by if rule.by != (EVERYONE,) else ():
        checker.exists(
            name, [*columns, rules.trades.participant], say("column to go by"), rule.place("by")
        )
    for formula in (rule.since, rule.until):
        checker.formula(formula, DATE, Scope({**DATES, rules.trades.date: DATE}))
    own = looked_up_kinds(checker) if rule.is_of_trades else LINE
    scope = replace(checker.of_participant(rules.trades.kinds, own), totals=True)
    checker.condition(rule.where, scope)
    if len(checker.problems.errors) > errors:
        return
    kind = checker.kind(rule.formula, scope)
    if rule.count or rule.distinct:
        kind = NUMBER
    elif kind.base is not Base.DATE or rule.sum or rule.mean:
        checker.number(rule.formula, scope)
    if rule.count and checker.kind(rule.count, scope).base is Base.YES_NO:
        message = say("count would count those for which this is no, too.")
        remedy = say("Put the condition under 'where', and count a column such as the id.")
        checker.problems.error(Code.WRONG_TYPE, message, remedy, rule.place("count"))
    can_be_empty = rule.measure in ("least", "greatest", "mean")
    checker.rulebook.kinds[rule.name] = Kind(kind.base, optional=can_be_empty, rate=kind.rate)
