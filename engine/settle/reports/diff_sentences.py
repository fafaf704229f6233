"""The causes of a diff in plain sentences, made from its facts in either language."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import date
from decimal import Decimal

from settle.core.money import ZERO
from settle.diffs.records import CalendarMove, Cause, DeadlineMove, Diff, RuleChange, SettingChange
from settle.explanations.numbers import with_marks
from settle.expressions.values import parse_date
from settle.reports.diff_rules import has_figures, key_by_key
from settle.reports.marks import localised
from settle.reports.wording import Wording

# A value that is longer than this is a formula or a list, and is left to the table of rules.
_SHORT = 24
# So many participants are named as those whose inputs changed.
_NAMED = 3
# In brief, a cause of more rules than these is told by its chief ones.
_FEW_RULES = 5
_LIST = re.compile(r" in \[([^]]*)\]")


class Sentences:
    """Says what each cause of a diff is."""

    def __init__(self, diff: Diff, words: Wording) -> None:
        self._diff, self._words = diff, words
        self._rules: dict[str, list[RuleChange]] = defaultdict(list)
        for change in diff.rules:
            self._rules[change.rule].append(change)

    def of(self, causes: Iterable[Cause], *, briefly: bool = False) -> list[str]:
        """Rules of which the same is said share a sentence."""
        said: dict[str, list[str]] = defaultdict(list)
        for cause in causes:
            for sentence, rule in self._said(cause, briefly):
                said[sentence].append(rule)
        return [
            sentence.replace("\0", self._words.listed(dict.fromkeys(rules)))
            for sentence, rules in said.items()
        ]

    def idle(self, causes: Iterable[Cause]) -> list[str]:
        """Why the trades reach none of these. Those with the same reason share a sentence."""
        rules: dict[tuple[str, date | None], list[str]] = defaultdict(list)
        for cause in causes:
            rules[cause.idle_because, cause.idle_day].append(self._words.label(cause.rule))
        return [
            self._words(
                f"idle.{reason}",
                rules=self._words.listed(dict.fromkeys(names)),
                day=day,
                span=delivery_days(self._diff, self._words),
            )
            for (reason, day), names in rules.items()
        ]

    def _said(self, cause: Cause, briefly: bool) -> Iterator[tuple[str, str]]:
        """Sentences with a NUL in place of their rule's name, and that name."""
        if cause.kind != "rule":
            yield self._of_inputs(cause), ""
            return
        changes = [change for rule in cause.rules for change in self._rules[rule]]
        found = [(sentence, c) for c in changes for sentence in self._particular(c)]
        told = {change for _, change in found}
        untold = [change for change in changes if change not in told]
        leading = [change for change in untold if change.rule == cause.rule]
        if found and cause.rule.startswith("inputs."):
            leading = []
        # A rule that only had to change with the first is worth a sentence if it sets a figure.
        named = {each.key for change in untold for each in change.uses}
        others = [
            change
            for change in untold
            if change.rule != cause.rule and not _is_named_value(change, named)
            if change.change != "removed" and has_figures(change)
        ]
        found[:0] = [(self._general(change), change) for change in leading]
        if not briefly:
            others += [c for c in changes if c in told and c.rule.startswith("deadlines.")]
        elif len(cause.rules) > _FEW_RULES:
            others = []
        found += [(self._general(change), change) for change in others]
        for sentence, change in found:
            days = {"since": change.since, "until": change.until}
            span = [self._say(key, day=day) for key, day in days.items() if day]
            yield " ".join([sentence, *span]), self._words.label(change.rule)
        if not found:
            key = "start" if cause.rule == "in_force_from" else "changed"
            yield self._say(key), self._words.label(cause.rule)

    def _particular(self, change: RuleChange) -> Iterator[str]:
        words, (section, _, name) = self._words, change.rule.partition(".")
        a, b, lengths = change.value_a, change.value_b, self._words.texts["lengths"]
        if change.change != "changed":
            return
        if section in ("documents", "periods") and a in lengths and b in lengths:
            yield self._say("period", a=lengths[a], b=lengths[b])
        elif a and b and a != b:
            yield self._say("value", a=localised(words, a), b=localised(words, b))
        elif section == "deadlines":
            yield from self._moved(name)
        elif section == "parameters":
            dated = [each for each in change.settings if each.key.startswith("dated.") and each.b]
            yield from self._each_key(change, {each: self._dated(each) for each in dated})
        elif section == "calendars":
            yield from self._each_key(change, {s: self._holiday(s) for s in change.settings})
        elif section in ("tables", "guarantees", "rounding", "charges") and not change.uses:
            yield from self._each_key(
                change, {s: self._setting(section, s) for s in change.settings}
            )

    def _each_key(self, change: RuleChange, said: dict[SettingChange, str]) -> Iterator[str]:
        """The keys that have a sentence of their own, and then the rest together."""
        if any(said.values()):
            yield from filter(None, said.values())
            if rest := tuple(each for each in said if not said[each]):
                yield self._general(replace(change, settings=rest))

    def _general(self, change: RuleChange) -> str:
        keys = [each.key for each in change.settings]
        is_changed = change.change == "changed"
        if is_changed and keys == ["where"] and (covers := self._covers(change.settings[0])):
            return covers
        if details := key_by_key(self._words, change):
            return self._say(f"{change.change}_to", details=details)
        return self._say(change.change)

    def _covers(self, condition: SettingChange) -> str:
        """Where all that differs is one list of values, those that join it and that leave it."""
        a, b = (_LIST.split(each) for each in (condition.a, condition.b))
        if len(a) != 3 or a[::2] != b[::2] or re.search(r"\bnot\b", condition.a):
            return ""
        old, new = ({value.strip() for value in each[1].split(",")} for each in (a, b))
        told = [
            self._say(key, values=self._words.listed(sorted(values)))
            for key, values in {"joins": new - old, "leaves": old - new}.items()
            if values
        ]
        return self._say("covers", what=self._words.listed(told)) if told else ""

    def _dated(self, setting: SettingChange) -> str:
        day = parse_date(setting.key.removeprefix("dated."))
        if not (day and 0 < len(setting.b) <= _SHORT):
            return ""
        return self._say("dated", b=localised(self._words, setting.b), day=day)

    def _moved(self, deadline: str) -> Iterator[str]:
        every: list[DeadlineMove | CalendarMove] = [*self._diff.deadlines, *self._diff.calendar]
        moves = sorted((m for m in every if m.deadline == deadline and m.days), key=_days_of)
        if not moves:
            return
        money: dict[tuple[str, str], Decimal] = defaultdict(Decimal)
        for payment in self._diff.payments:
            money[payment.period_a, payment.period_b] += abs(payment.amount)
        # The example is the move that carries most money, or else the middle one.
        shown = max(
            [moves[len(moves) // 2], *moves],
            key=lambda m: money[m.period_a, m.period_b] if isinstance(m, DeadlineMove) else ZERO,
        )
        old, new = (date.fromisoformat(each[:10]) for each in (shown.when_a, shown.when_b))
        first, last = _days_of(moves[0]), _days_of(moves[-1])
        if first < 0 < last:
            yield self._say("both_ways", a=old, b=new)
            return
        least, most = sorted([abs(first), abs(last)])
        days = self._words("day_count", count=most)
        days = days if least == most else self._say("span", least=least, most=days)
        yield self._say("later" if first > 0 else "earlier", days=days, a=old, b=new)

    def _holiday(self, setting: SettingChange) -> str:
        key, _, name = setting.key.partition(".")
        if key != "add" or not (day := parse_date(name)) or (setting.a and setting.b):
            return ""
        return self._say("holiday" if setting.b else "no_holiday", day=day, name=setting.b)

    def _setting(self, section: str, setting: SettingChange) -> str:
        words, key, a, b = self._words, setting.key, setting.a, setting.b
        if section == "guarantees" and key == "until":
            a, b = (
                f"“{words.label(f'deadlines.{each}')}”" if each else self._say("own_day")
                for each in (a, b)
            )
            return self._say("released", a=a, b=b)
        if key.startswith("rows."):
            (case_a, _, a), (case_b, _, b) = a.rpartition(", "), b.rpartition(", ")
            row = key.split(".")[1].replace("_", " ")
            if b and not a:
                return self._say("new_case", key=row, b=b, cells=case_b)
            return self._say("case", key=row, a=a, b=b) if a and b and case_a == case_b else ""
        if b and not a and key in words.texts["limits"]:
            return self._say("new_setting", key=words.term("limits", key), b=localised(words, b))
        if key == "where" or not (a and b) or max(len(a), len(b)) > _SHORT:
            return ""
        a, b = (localised(words, with_marks(x, f"{section}.")).replace("_", " ") for x in (a, b))
        if band := re.fullmatch(r"bands\.(.+)\.(up_to|rate)", key):
            return self._say(f"band_{band[2]}", key=band[1], a=a, b=b)
        key = words.term("limits", key)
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
                whose = self._whose(name, sum(counts.values()))
                return self._say("input", name=title, counts=words.listed(told) + whose)
        if cause.kind == "input":
            return self._say("input", name=title, counts=words.term("changes", "changed"))
        return self._say(cause.kind)

    def _whose(self, name: str, count: int) -> str:
        """In brackets, the participants whose rows of an input differ, if they are few."""
        rows = [each for each in self._diff.input_changes if each.input == name]
        codes = dict.fromkeys(each.participant for each in rows)
        if len(rows) < count or len(codes) > _NAMED or "" in codes:
            return ""
        old, new = (run.particulars.names for run in self._diff.runs)
        told = self._words.listed(new.get(code) or old.get(code, code) for code in codes)
        if count == 1 and len(rows[0].settings) == 1 and (s := rows[0].settings[0]).a and s.b:
            told += f", {s.key} {s.a} → {s.b}"
        return f" ({told})"

    def _say(self, key: str, /, **values: object) -> str:
        return self._words(f"says.{key}", rule="\0", **values)


def delivery_days(diff: Diff, words: Wording) -> str:
    key = "on_day" if diff.first_day == diff.last_day else "on_days"
    return words(key, first=diff.first_day, last=diff.last_day) if diff.first_day else ""


def _is_named_value(change: RuleChange, names: set[str]) -> bool:
    section, _, name = change.rule.partition(".")
    return name in names and section in ("parameters", "formulas", "totals")


def _days_of(move: DeadlineMove | CalendarMove) -> int:
    return move.days or 0
