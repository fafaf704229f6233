"""The rules that differ between two rulebooks, by what they mean and not how they are written."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date, timedelta

from settle.core.messages import joined
from settle.diffs.records import RuleChange, SettingChange
from settle.rulebook.eras import aligned
from settle.rulebook.model.billing import Charge, DocumentRule
from settle.rulebook.model.rule import COMMENTARY, Rule
from settle.rulebook.model.templates import TemplateRule
from settle.rulebook.model.timing import DeadlineRule, PeriodRule
from settle.rulebook.model.values import ParameterRule, TableRule, VatCode
from settle.rulebook.nodes import Node
from settle.rulebook.rulebook import Rulebook
from settle.rulebook.words.outline import RulePath, outline
from settle.rulebook.words.sentences import describe, spelled_out

# Each rule that differs, with one change for each span of days in which it does so alike.
Changes = dict[RulePath, list[RuleChange]]
# Besides parameters, these stand for a value in a formula.
_NAMED_VALUES = ("formulas", "totals")


def changed_rules(a: Rulebook, b: Rulebook) -> Changes:
    changes: Changes = {}
    for index, (first, last, old, new) in enumerate(aligned(a, b)):
        until = None if last == date.max else last
        for path, change in _changed(old, new):
            own = changes.setdefault(path, [])
            if own and own[-1].until == first - timedelta(1) and _gist(own[-1]) == _gist(change):
                own[-1] = replace(own[-1], until=until)
            else:
                own.append(replace(change, since=first if index else None, until=until))
    return changes


def _gist(change: RuleChange) -> tuple[str, ...]:
    return change.change, change.a, change.b


def _changed(a: Rulebook, b: Rulebook) -> Iterator[tuple[RulePath, RuleChange]]:
    before, after = outline(a.rules), outline(b.rules)
    for path in {**after, **before}:
        old, new = before.get(path), after.get(path)
        if meaning(a, old) == meaning(b, new):
            continue
        said = describe(a, old) if old else [], describe(b, new) if new else []
        if sorted(said[0]) == sorted(said[1]):
            said = spelled_out(old), spelled_out(new)
        rule, values = new or old, (_value(a, old), _value(b, new))
        x, y = _settings(a, path, old), _settings(b, path, new)
        settings = tuple(
            SettingChange(key=key, a=x.get(key, ""), b=y.get(key, ""))
            for key in {**y, **x}
            if x.get(key) != y.get(key)
        )
        change = RuleChange(
            rule=".".join(path),
            change="changed" if old and new else "added" if new else "removed",
            a=joined("\n", (line for line in said[0] if line not in said[1])),
            b=joined("\n", (line for line in said[1] if line not in said[0])),
            source=(rule.place() if isinstance(rule, Rule) else b.rules.place(path[0])).citation,
            says=rule.says if isinstance(rule, Rule) else "",
            ref=rule.ref if isinstance(rule, Rule) else "",
            settings=settings,
            uses=tuple(_uses(a, b, settings)),
            value_a=values[0] if values[0] != values[1] else "",
            value_b=values[1] if values[0] != values[1] else "",
        )
        yield path, change


def _uses(a: Rulebook, b: Rulebook, settings: Iterable[SettingChange]) -> Iterator[SettingChange]:
    texts = [(each.a, each.b) for each in settings]
    old, new = (_named_values(book, [each[i] for each in texts]) for i, book in enumerate((a, b)))
    for name in {**new, **old}:
        yield SettingChange(key=name, a=old.get(name, ""), b=new.get(name, ""))


def _named_values(rulebook: Rulebook, texts: Iterable[str]) -> dict[str, str]:
    """What each name in some texts stands for, and so on for the names in that."""
    found: dict[str, str] = {}
    names = re.findall(r"\w+", " ".join(texts))
    for name in names:
        if name not in found and (value := _stands_for(rulebook, name)):
            found[name] = value
            names += re.findall(r"\w+", value)
    return found


def _stands_for(rulebook: Rulebook, name: str) -> str:
    if parameter := rulebook.parameters.get(name):
        return "; ".join(parameter.history(parameter.rule.unit))
    for section in _NAMED_VALUES:
        if node := rule_node(rulebook.rules.node, (section, name)):
            settings = list(_flattened(node))
            told = ", ".join(f"{key} {value}" for key, value in settings)
            return settings[0][1] if len(settings) == 1 else told
    return ""


def _value(rulebook: Rulebook, rule: object) -> str:
    match rule:
        case ParameterRule():
            parameter = rulebook.parameters[rule.name]
            return "" if parameter.looked_up_on else parameter.history(rule.unit)[0]
        case VatCode():
            named = rulebook.rules.parameters.get(rule.rate.text)
            return (_value(rulebook, named) if named else "") or rule.rate.text
        case PeriodRule():
            return rule.every
        case DocumentRule():
            return rulebook.rules.periods[rulebook.rules.period_of(rule)].every
    return ""


def _settings(rulebook: Rulebook, path: RulePath, rule: object) -> dict[str, str]:
    node = rule_node(rulebook.rules.node, path)
    found = dict(_flattened(node)) if node else {}
    if isinstance(rule, ParameterRule):
        # Merging writes in the type that a value shows.
        found.pop("type", None)
    if isinstance(rule, DocumentRule):
        found["period"] = rulebook.rules.period_of(rule)
    return found


def _flattened(node: Node, key: str = "") -> Iterator[tuple[str, str]]:
    """Each value under a node that does something, by its dotted key."""
    if not isinstance(node.value, dict):
        yield key or "value", ", ".join(map(_in_a_word, node.items))
        return
    for name, inner in node.value.items():
        if name not in COMMENTARY:
            is_implied = key and name in ("value", "cells")
            yield from _flattened(inner, key if is_implied else f"{key}.{name}".lstrip("."))


def _in_a_word(node: Node) -> str:
    if isinstance(node.value, dict):
        return " ".join(f"{key} {value}" for key, value in _flattened(node))
    return node.value if isinstance(node.value, str) else " or ".join(map(_in_a_word, node.value))


def rule_node(tree: Node, path: RulePath) -> Node | None:
    node = tree.entries.get(path[0])
    return node.entries.get(path[1]) if node and len(path) > 1 else node


def meaning(rulebook: Rulebook, rule: object) -> object:
    """Something that is equal for two rules that do the same."""
    match rule:
        case ParameterRule():
            return rulebook.parameters[rule.name]
        case TemplateRule():
            return rulebook.templates[rule.name]
        case DeadlineRule():
            return (
                replace(rule, period=""),
                rulebook.schedule.kinds_with(rule.name)[0] if not rule.after else rule.period,
                list(rule.unless.values()),
            )
        case Charge():
            return replace(rule, document=rule.goes_on)
        case DocumentRule():
            return replace(rule, period=rulebook.rules.period_of(rule))
        case TableRule():
            # Rows may be renamed or reordered. A bound that names a parameter is that name.
            return rule.when, {
                (row.result, *(cell.text if cell.parameters else cell for cell in row.cells))
                for row in rulebook.tables[rule.name].rows
            }
    return rule
