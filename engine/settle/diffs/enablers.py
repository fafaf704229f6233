"""A change that does nothing until a later one uses it, as a new column, belongs to that one."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from settle.diffs.changes import Changes
from settle.diffs.records import Cause, RuleChange


def with_enablers(causes: Sequence[Cause], changes: Changes) -> list[Cause]:
    by_rule = {".".join(path): own for path, own in changes.items()}

    def changes_of(cause: Cause) -> Iterator[RuleChange]:
        return (change for rule in cause.rules for change in by_rule.get(rule, ()))

    later: list[Cause] = []
    for cause in reversed(causes):
        is_idle = cause.effect == "none" and cause.idle_day is None
        given = _names_given(changes_of(cause)) if is_idle else set()
        for index, user in enumerate(later):
            if user.effect != "none" and given & _names_taken_up(changes_of(user)):
                later[index] = replace(user, rules=(*user.rules, *cause.rules))
                break
        else:
            later.insert(0, cause)
    return later


def _names_given(changes: Iterable[RuleChange]) -> set[str]:
    """Other rules know an input or a lookup by its columns."""
    names: set[str] = set()
    for change in changes:
        section, _, name = change.rule.partition(".")
        if section in ("inputs", "lookups"):
            keys = (each.key.split(".") for each in change.settings)
            names.update(key[1] for key in keys if key[1:])
        else:
            names.add(name)
    return names


def _names_taken_up(changes: Iterable[RuleChange]) -> set[str]:
    names: set[str] = set()
    for change in changes:
        for each in (*change.settings, *change.uses):
            names |= set(re.findall(r"\w+", each.b)) - set(re.findall(r"\w+", each.a))
    return names
