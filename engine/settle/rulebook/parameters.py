"""Typed parameters, and the value that each has on a day."""

import re
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from decimal import Decimal

from settle.core.errors import Code, Problems, refusal
from settle.core.messages import joined, say
from settle.core.steps import Step
from settle.expressions.prose import in_words, name_in_words
from settle.expressions.syntax import Formula
from settle.expressions.values import YES_NO, Base, Kind, Value, parse_date, parse_value, written
from settle.rulebook.decode import formula_in, typed
from settle.rulebook.model.values import DatedValue, ParameterRule
from settle.rulebook.nodes import Node

_KINDS = {
    "number": Kind(Base.NUMBER),
    "rate": Kind(Base.NUMBER, rate=True),
    "text": Kind(Base.TEXT),
    "date": Kind(Base.DATE),
    "yes_no": Kind(Base.YES_NO),
    "list": Kind(Base.LIST),
}


@dataclass(frozen=True, slots=True)
class Span:
    """A value or a formula, and the days on which it holds."""

    first: date
    last: date
    value: Value | Formula
    rule: ParameterRule | DatedValue = field(compare=False)


@dataclass(frozen=True, slots=True)
class Parameter:
    """A named value with its type, and what it is on each span of days."""

    rule: ParameterRule = field(compare=False)
    kind: Kind
    spans: tuple[Span, ...]
    # Empty for a plain value, which needs no date.
    looked_up_on: str

    @property
    def plain(self) -> Value:
        """The value, if it is the same on every day."""
        value = self.spans[0].value
        return None if self.looked_up_on or isinstance(value, Formula) else value

    @property
    def formulas(self) -> list[Formula]:
        return [span.value for span in self.spans if isinstance(span.value, Formula)]

    def span_on(self, day: date) -> Span:
        for span in self.spans:
            if span.first <= day <= span.last:
                return span
        message = say("{name} has no value on {day}.", name=self.rule.name, day=day)
        remedy = say("Add a dated value that covers that day.")
        raise refusal(Code.DATED_HOLE, message, remedy, self.rule.place())

    def step(self, span: Span, day: date, value: Value = None) -> Step:
        """`value` is what a formula has come to."""
        text = name_in_words(self.rule.name)
        if self.kind.base is not Base.LIST:
            shown = self.written(span.value, self.rule.unit)
            if isinstance(span.value, Formula) and value is not None:
                shown = joined(" = ", [shown, self.written(value, self.rule.unit)])
            text = say("{subject} is {value}", subject=text, value=shown)
        if self.looked_up_on:
            days = say("in force since {day}", day=span.first)
            if span.first == date.min:
                days = say("in force until {day}", day=span.last)
            text = say(
                "{value}, as it stands on {day} ({date}), {in_force}",
                value=text,
                day=day,
                date=name_in_words(self.looked_up_on),
                in_force=days,
            )
        source = span.rule.place("value").citation
        ref, assumed = span.rule.ref or self.rule.ref, span.rule.assumed or self.rule.assumed
        return Step(text, self.rule.path, source, ref, assumed)

    def written(self, value: Value | Formula, unit: str = "") -> str:
        has_unit = value is not None and not isinstance(value, Formula)
        return measured(in_words(value, self.kind.rate), unit if has_unit else "")

    def history(self, unit: str = "") -> list[str]:
        """Its value, or each of its values with its days."""
        if not self.looked_up_on:
            return [self.written(self.spans[0].value, unit)]
        return [
            self._change(*pair, unit) for pair in zip([None, *self.spans], self.spans, strict=False)
        ]

    def __str__(self) -> str:
        """With no unit, as programs read this in the column of an assumption's value."""
        return joined("; ", self.history())

    def _change(self, before: Span | None, span: Span, unit: str) -> str:
        words = self.written(span.value, unit)
        if before and isinstance(before.value, frozenset) and isinstance(span.value, frozenset):
            added, dropped = span.value - before.value, before.value - span.value
            changes = [say("adds {members}", members=in_words(added))] if added else []
            changes += [say("drops {members}", members=in_words(dropped))] if dropped else []
            words = joined("", changes)
            if added and dropped:
                words = say("{one} and {other}", one=changes[0], other=changes[1])
        if span.first != date.min:
            words = say("{value} from {day}", value=words, day=span.first)
        if span.first == date.min or (span is self.spans[-1] and span.last != date.max):
            words = say("{value} until {day}", value=words, day=span.last)
        return words


def measured(figure: str, unit: str) -> str:
    return joined(" ", [figure, unit]) if unit else figure


def inferred_type(parameter: Node) -> str | None:
    """The type that a parameter's values show."""
    holders = [parameter, *parameter.entries.get("dated", parameter.holding({})).entries.values()]
    holders += filter(None, [parameter.entries.get("before")])
    values = [holder.entries["value"] for holder in holders if "value" in holder.entries]
    if not values:
        return None
    # A formula shows no type, so a plain value among the dated ones goes first.
    values.sort(key=lambda value: not re.fullmatch(r"[-+0-9.,%\s]+", value.text))
    if isinstance(values[0].value, list):
        return "list"
    if any(re.fullmatch(r"[-+0-9.,\s]+%", value.text) for value in values):
        return "rate"
    if parse_date(values[0].text):
        return "date"
    # A mistyped number, such as 0,04, should be refused as one and not kept as text.
    if re.fullmatch(r"[-+]?[0-9.,_\s]+", values[0].text):
        return "number"
    return "yes_no" if values[0].text.lower() in YES_NO else "text"


def stated_value(parameter: Node) -> str:
    """What a parameter's lines say of its value, in short."""
    if "dated" in parameter.entries:
        return say("its dated values")
    value = parameter.entries.get("value", parameter.holding(""))
    return value.text or ", ".join(item.text for item in value.items)


def build_parameter(rule: ParameterRule, problems: Problems) -> Parameter:
    kind = _KINDS[rule.type or inferred_type(rule.node) or "text"]
    if rule.value and rule.dated:
        message = say("{name} has both a value and dated values.", name=rule.name)
        remedy = say(
            "Keep one of the two. The value for days before the first date goes in 'before'."
        )
        raise refusal(Code.CONFLICTING_KEYS, message, remedy, rule.place("dated"))
    if not rule.dated:
        stated = rule.value or (rule.before.value if rule.before else None)
        value = _typed(stated, kind) if stated else None
        return _parameter(rule, kind, [Span(date.min, date.max, value, rule)], "")
    spans: list[Span] = []
    entries = ({date.min: rule.before} if rule.before else {}) | rule.dated
    starts = sorted(entries)
    for first, following in zip(starts, [*starts[1:], None], strict=True):
        entry = entries[first]
        last = following - timedelta(1) if following else date.max
        _check_end(entry, first, last, entries[following] if following else entry, problems)
        with problems.collecting():
            value = _dated_value(entry, kind, spans[-1].value if spans else frozenset())
            spans.append(Span(first, entry.until or last, value, entry))
    # If every value was at fault, the rules that use it are still checked, against an empty one.
    spans = spans or [Span(date.min, date.max, None, rule)]
    return _parameter(rule, kind, spans, rule.looked_up_on)


def _parameter(rule: ParameterRule, kind: Kind, spans: list[Span], looked_up_on: str) -> Parameter:
    members = {each for span in spans if isinstance(span.value, frozenset) for each in span.value}
    return Parameter(
        rule, replace(kind, choices=tuple(sorted(members))), tuple(spans), looked_up_on
    )


def _check_end(
    entry: DatedValue, first: date, last: date, following: DatedValue, problems: Problems
) -> None:
    if entry.until is None or entry.until == last:
        return
    at = entry.place("until")
    if not first <= entry.until <= last:
        clash = say("after the next one has started")
        if entry.until < first:
            clash = say("before it starts")
        message = say(
            "The value from {first} ends on {last}, {clash}.",
            first=first,
            last=entry.until,
            clash=clash,
        )
        problems.error(Code.DATED_OVERLAP, message, say("Correct 'until', or leave it out."), at)
    elif last != date.max:
        message = say(
            "There is no value from {first} to {last}.", first=entry.until + timedelta(1), last=last
        )
        problems.error(
            Code.DATED_HOLE, message, say("Add a value for those days."), following.place()
        )


def _dated_value(entry: DatedValue, kind: Kind, before: Value | Formula) -> Value | Formula:
    if entry.value:
        return _typed(entry.value, kind)
    if kind.base is Base.LIST and isinstance(before, frozenset):
        return (before | entry.add) - entry.remove
    remedy = say("Give it one; only a list can use 'add' and 'remove'.")
    raise refusal(
        Code.MISSING_KEY, say("{name} has no value.", name=entry.name), remedy, entry.place()
    )


def _typed(node: Node, kind: Kind) -> Value | Formula:
    if kind.base is Base.LIST:
        return frozenset(item.text for item in node.items if item.text)
    if not isinstance(node.value, str):
        message = say("This is a list, where {base} is needed.", base=kind.base.words)
        raise refusal(Code.WRONG_TYPE, message, say("Give a single value."), node.at)
    if parse_value(node.text, kind.base) is None and (formula := formula_in(node)):
        return formula
    value: Value = typed(node.text, kind.base, node.at)
    if isinstance(value, Decimal) and kind.rate != node.text.endswith("%"):
        if kind.rate:
            meant = written(value * 100 if 0 < value < 1 else value)
            message = say("{text} is a rate, but has no percent sign.", text=node.text)
            raise refusal(
                Code.MISSING_PERCENT,
                message,
                say("Write {meant}% if you mean that.", meant=meant),
                node.at,
            )
        message = say("{text} is a rate, where a plain number is needed.", text=node.text)
        raise refusal(Code.WRONG_TYPE, message, say("Remove the percent sign."), node.at)
    return None if value == "" else value
