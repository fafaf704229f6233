"""The causes of a diff in plain sentences, made from its facts in either language."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date

from settle.diffs.records import CalendarMove, Cause, DeadlineMove, Diff, RuleChange, SettingChange
from settle.expressions.values import parse_date
from settle.reports.marks import localised
from settle.reports.wording import Wording

# A value that is longer than this is a formula or a list, and is left to the table of rules.
_SHORT = 24
_SENTENCE = 140


class Sentences:
    def __init__(self, diff: Diff, words: Wording) -> None:
        self._diff, self._words = diff, words
        self._rules: dict[str, list[RuleChange]] = defaultdict(list)
        for change in diff.rules:
            self._rules[change.rule].append(change)

    def of(self, causes: Iterable[Cause]) -> list[str]:
        """Rules of which the same is said share a sentence."""
        said: dict[str, list[str]] = defaultdict(list)
        for cause in causes:
            for sentence, rule in self._said(cause):
                said[sentence].append(rule)
        return [
            sentence.replace("\0", self._words.listed(dict.fromkeys(rules)))
            for sentence, rules in said.items()
        ]

    def _said(self, cause: Cause) -> Iterator[tuple[str, str]]:
        """Sentences with a NUL in place of their rule's name, and that name."""
        if cause.kind != "rule":
            yield self._of_inputs(cause), ""
            return
        changes = [change for rule in cause.rules for change in self._rules[rule]]
        found = [(sentence, c) for c in changes for sentence in self._particular(c)]
        # The rules that only had to change with the first are not worth a sentence.
        is_told = any(change.rule == cause.rule for _, change in found)
        if not (is_told or (found and cause.rule.startswith("inputs."))):
            found[:0] = [(self._general(change), change) for change in self._rules[cause.rule]]
        for sentence, change in found:
            days = {"since": change.since, "until": change.until}
            span = [self._say(key, day=day) for key, day in days.items() if day]
            yield " ".join([sentence, *span]), self._words.label(change.rule)
        if not found:
            yield self._say("changed"), self._words.label(cause.rule)

    def _particular(self, change: RuleChange) -> Iterator[str]:
        words, (section, _, name) = self._words, change.rule.partition(".")
        a, b, lengths = change.value_a, change.value_b, self._words.texts["lengths"]
        if change.change != "changed":
            return
        if section in ("documents", "periods") and a in lengths and b in lengths:
            yield self._say("period", a=lengths[a], b=lengths[b])
        elif a and b and a != b:
            yield self._say("value", a=localised(words, a), b=localised(words, b))
        elif section == "parameters":
            yield from filter(None, map(self._dated, change.settings))
        elif section == "deadlines":
            yield from self._moved(name)
        elif section == "calendars":
            yield from filter(None, map(self._holiday, change.settings))
        elif section in ("tables", "guarantees", "rounding", "charges") and not change.settings[2:]:
            yield from filter(None, (self._setting(section, each) for each in change.settings))

    def _general(self, change: RuleChange) -> str:
        if change.change != "changed":
            return f"{self._say(change.change)} {change.says * (change.change == 'added')}".strip()
        keys = [each.key for each in change.settings]
        if keys in (["where"], ["amount"]):
            return self._say(keys[0])
        if 0 < len(change.b) <= _SENTENCE and "\n" not in change.b:
            return self._say("now", text=change.b)
        return self._say("changed")

    def _dated(self, setting: SettingChange) -> str:
        day = parse_date(setting.key.removeprefix("dated."))
        if not (day and 0 < len(setting.b) <= _SHORT):
            return ""
        return self._say("dated", b=localised(self._words, setting.b), day=day)

    def _moved(self, deadline: str) -> Iterator[str]:
        every: list[DeadlineMove | CalendarMove] = [*self._diff.deadlines, *self._diff.calendar]
        moves = sorted(
            (each.days, each.when_a, each.when_b)
            for each in every
            if each.deadline == deadline and each.days
        )
        if not moves:
            return
        if moves[0][0] < 0 < moves[-1][0]:
            yield self._say("both_ways")
            return
        least, most = sorted(abs(days) for days, _, _ in (moves[0], moves[-1]))
        days = self._words("day_count", count=most)
        days = days if least == most else self._say("span", least=least, most=days)
        sign, a, b = moves[len(moves) // 2]
        old, new = date.fromisoformat(a[:10]), date.fromisoformat(b[:10])
        yield self._say("later" if sign > 0 else "earlier", days=days, a=old, b=new)

    def _holiday(self, setting: SettingChange) -> str:
        key, _, name = setting.key.partition(".")
        if key != "add" or not (day := parse_date(name)) or (setting.a and setting.b):
            return ""
        return self._say("holiday" if setting.b else "no_holiday", day=day, name=setting.b)

    def _setting(self, section: str, setting: SettingChange) -> str:
        words, key, a, b = self._words, setting.key, setting.a, setting.b
        if section == "guarantees" and key == "until":
            a, b = words.label(f"deadlines.{a}"), words.label(f"deadlines.{b}")
            return self._say("released", a=a, b=b)
        if key.startswith("rows."):
            (case_a, _, a), (case_b, _, b) = a.rpartition(", "), b.rpartition(", ")
            row = key.split(".")[1].replace("_", " ")
            if b and not a:
                return self._say("new_case", key=row, b=b)
            return self._say("case", key=row, a=a, b=b) if a and b and case_a == case_b else ""
        if b and not a and key in words.texts["limits"]:
            return self._say("new_setting", key=words.term("limits", key), b=localised(words, b))
        if not (a and b) or max(len(a), len(b)) > _SHORT:
            return ""
        key = words.term("limits", key)
        a, b = (localised(words, each).replace("_", " ") for each in (a, b))
        return self._say("setting", key=key.replace(".", " "), a=a, b=b)

    def _of_inputs(self, cause: Cause) -> str:
        words = self._words
        name = cause.rule.rpartition(".")[2] if cause.kind == "input" else cause.kind
        title = words.texts["input_names"].get(name) or words.label(name)
        for each in self._diff.input_counts:
            counts = {"added": each.added, "removed": each.removed, "changed": each.changed}
            if each.input == name and any(counts.values()):
                told = (
                    f"{words.shown(n)} {words.term('changes', k)}" for k, n in counts.items() if n
                )
                return self._say("input", name=title, counts=words.listed(told))
        if cause.kind == "input":
            return self._say("input", name=title, counts=words.term("changes", "changed"))
        return self._say(cause.kind)

    def _say(self, key: str, /, **values: object) -> str:
        return self._words(f"says.{key}", rule="\0", **values)
