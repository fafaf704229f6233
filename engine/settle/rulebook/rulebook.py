"""A rulebook that is ready to run."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import cached_property

from settle.core.errors import Code, Problem, refusal
from settle.core.messages import say
from settle.core.steps import Step
from settle.expressions.values import Kind
from settle.rulebook.calculation import Definitions
from settle.rulebook.dates.calendars import days_from
from settle.rulebook.dates.periods import Period, first_day_of, rest_of
from settle.rulebook.dates.schedule import Schedule
from settle.rulebook.model import Rules
from settle.rulebook.parameters import Parameter
from settle.rulebook.sources import Source
from settle.rulebook.tables import Table
from settle.rulebook.templates import Template
from settle.rulebook.timeline import Commencement


@dataclass(frozen=True, eq=False)
class Rulebook:
    """The merged rules, with their parameters typed and their tables and templates built.

    Where revisions are in force from a day, there is one for each era, and each knows the
    others. Loading gives the latest.
    """

    rules: Rules = field(repr=False)
    parameters: dict[str, Parameter] = field(repr=False)
    tables: dict[str, Table] = field(repr=False)
    templates: dict[str, Template] = field(repr=False)
    sources: tuple[Source, ...] = field(repr=False)
    settings: Mapping[str, str]
    warnings: tuple[Problem, ...] = ()
    # For each parameter in `settings`, what the rulebook itself says.
    overridden: Mapping[str, str] = field(default_factory=dict)
    start: Commencement = field(default_factory=Commencement)
    last_day: date = date.max
    # Empty where there is only one era.
    succession: list["Rulebook"] = field(default_factory=list, repr=False)
    # The types of its formulas and totals.
    kinds: dict[str, Kind] = field(default_factory=dict, repr=False)

    @cached_property
    def definitions(self) -> Definitions:
        return Definitions(self.rules, self.parameters, self.tables, self.kinds)

    @cached_property
    def schedule(self) -> Schedule:
        return Schedule(self.definitions)

    @property
    def eras(self) -> tuple["Rulebook", ...]:
        """The rules of each span of delivery days, oldest first."""
        return tuple(self.succession) or (self,)

    @property
    def first_day(self) -> date:
        return self.start.day

    @property
    def origin(self) -> str:
        """The id of the rulebook with which this era began."""
        return self.start.origin or self.rules.id

    @property
    def days_in_words(self) -> str:
        return span_in_words(self.first_day, self.last_day)

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        """Why these rules apply, where others do on other days."""
        if not self.succession:
            return ()
        at = self.start.at or self.on(self.last_day + timedelta(self is self.eras[0])).start.at
        text = say(
            "Deliveries {days} are settled under {rulebook}",
            days=self.days_in_words,
            rulebook=self.origin,
        )
        return (Step(text, "in_force_from", at.citation if at else ""),)

    def on(self, day: date) -> "Rulebook":
        """The rules in force for deliveries on a day. Before any are, the oldest."""
        for era in self.succession:
            if day <= era.last_day:
                return era
        return self

    def at(self, period: Period, document: str = "") -> "Rulebook":
        """The rules in force for a period or, if they lack a document, the nearest that have it."""
        own = self.on(period.start)
        if not document or document in own.rules.documents:
            return own
        index = self.eras.index(own)
        nearest = sorted(enumerate(self.eras), key=lambda each: abs(each[0] - index))
        return next((era for _, era in nearest if document in era.rules.documents), own)

    def refuse_earlier(self, day: date) -> None:
        """Raise if no rules are in force yet for deliveries on a day."""
        start = self.eras[0].start
        if day < start.day:
            message = say(
                "{rulebook} holds for deliveries from {first}, not for {day}.",
                rulebook=start.origin,
                first=start.day,
                day=day,
            )
            advice = self.rules.translated(start.otherwise)
            remedy = advice or say("Name under 'extends' the rules for earlier days.")
            raise refusal(Code.OLD_TRADES, message, remedy, start.at)

    def period(self, kind: str, day: date) -> Period:
        """The period that holds a day. None starts before its rules do, but in the oldest era."""
        era = self.on(day)
        whole = era.schedule.period(kind, day)
        is_cut = whole.start < era.first_day and era is not self.eras[0]
        return rest_of(whole, era.first_day) if is_cut else whole

    def days_of(self, period: Period) -> list[date]:
        """The days of delivery that a period covers, which stop where its era does."""
        return days_from(period.start, min(period.end, self.at(period).last_day))

    def whole(self, period: Period) -> Period:
        """The period as it would be had no rules commenced within it."""
        era = self.at(period)
        is_cut = period.start == era.first_day and period.kind in era.rules.periods
        return era.schedule.period(period.kind, period.start) if is_cut else period

    def parts(self, period: Period) -> tuple[Period, ...]:
        """All the parts of the same whole period, in order."""
        whole = self.whole(period)
        found = {
            self.period(whole.kind, max(whole.start, era.first_day))
            for era in self.succession
            if era.first_day <= whole.end and whole.start <= era.last_day
            if whole.kind in era.rules.periods
            if era.schedule.period(whole.kind, whole.start) == whole
        }
        return tuple(sorted({period, *found}))

    def following(self, period: Period) -> Period:
        """The period that takes what comes too late for this one."""
        era = self.at(period)
        day = era.schedule.following(period).start
        if period.end > era.last_day:
            day = era.last_day + timedelta(1)
        kinds = self.on(day).rules.periods
        return self.period(period.kind if period.kind in kinds else next(iter(kinds)), day)

    def labelled(self, label: str) -> list[Period]:
        """The periods, of any kind, that results show under a label."""
        day = first_day_of(label)
        periods = [self.period(kind, day) for kind in self.on(day).rules.periods] if day else []
        return [period for period in periods if period.label == label]

    def periods_starting(self, first: date, last: date) -> Iterator[Period]:
        """The listed periods that start within two days, and in which some rules hold."""
        for era in self.eras:
            since, until = max(first, era.first_day), min(last, era.last_day)
            for kind, rule in era.rules.periods.items():
                if rule.listed and since <= until:
                    if since == era.first_day > era.schedule.period(kind, since).start:
                        yield self.period(kind, since)
                    yield from era.schedule.periods_starting(kind, since, until)

    @property
    def decimals(self) -> int:
        return max(max(e.rules.money.decimals, e.rules.vat_rounding.decimals) for e in self.eras)

    def unit(self, name: str) -> str:
        """What a parameter, or a column of any input, is measured in. Empty if it is not said."""
        files = (*self.rules.inputs.values(), *self.rules.lookups.values())
        inputs = (file.columns.get(name) for file in files)
        rule = self.rules.parameters.get(name) or next(filter(None, inputs), None)
        return rule.unit if rule else ""

    def leaves(self, names: Iterable[str]) -> set[str]:
        """The columns, dates and totals on which some names depend."""
        return self.definitions.leaves(names)

    def vat_names(self, choice: str) -> list[str]:
        """What a VAT code or a table of them reads."""
        rates = [self.rules.vat_codes[code].rate for code in self.outcomes(choice)]
        names = [name for rate in rates for name in rate.names]
        return list(dict.fromkeys([choice, *names] if choice in self.tables else names))

    def vat_leaves(self, choice: str) -> set[str]:
        return self.leaves(self.vat_names(choice))

    def outcomes(self, choice: str) -> tuple[str, ...]:
        """What a key that takes 'a name, or a table that gives one' can come to."""
        return self.tables[choice].kind.choices if choice in self.tables else (choice,)


def span_in_words(first: date, last: date) -> str:
    """Such as 'from 2030-01-01 to 2030-06-30'. Empty for all days."""
    if first == date.min:
        return "" if last == date.max else say("up to {last}", last=last)
    if last == date.max:
        return say("from {first}", first=first)
    return say("from {first} to {last}", first=first, last=last)
