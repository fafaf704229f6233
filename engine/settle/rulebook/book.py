"""A rulebook that is ready to run."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property

from settle.core.errors import Problem
from settle.rulebook.dates.periods import Period
from settle.rulebook.dates.schedule import Schedule
from settle.rulebook.model import Rules
from settle.rulebook.parameters import Parameter
from settle.rulebook.sources import Source
from settle.rulebook.tables import Table
from settle.rulebook.templates import Template


@dataclass(frozen=True, eq=False)
class Book:
    """The merged rules, with their parameters typed and their tables and templates built."""

    rules: Rules = field(repr=False)
    parameters: dict[str, Parameter] = field(repr=False)
    tables: dict[str, Table] = field(repr=False)
    templates: dict[str, Template] = field(repr=False)
    sources: tuple[Source, ...] = field(repr=False)
    settings: Mapping[str, str]
    warnings: tuple[Problem, ...] = ()

    @cached_property
    def schedule(self) -> Schedule:
        return Schedule(self.rules)

    def at(self, period: Period) -> "Book":
        """The rules in force for a period."""
        return self

    def on(self, day: date) -> "Book":
        """The rules in force for deliveries on a day."""
        return self

    def following(self, period: Period) -> Period:
        """The period that takes what comes too late for this one."""
        return self.at(period).schedule.following(period)

    @property
    def decimals(self) -> int:
        return self.rules.rounding.decimals

    def leaves(self, names: Iterable[str]) -> set[str]:
        """The columns and dates on which some names depend, through tables and parameters."""
        leaves: set[str] = set()
        seen: set[str] = set()
        pending = list(names)
        while pending:
            name = pending.pop()
            if name in seen:
                continue
            seen.add(name)
            if name in self.tables:
                pending += [used for when in self.tables[name].rule.when for used in when.names]
            elif name in self.parameters:
                pending += filter(None, [self.parameters[name].looked_up_on])
            else:
                leaves.add(name)
        return leaves

    def vat_leaves(self, choice: str) -> set[str]:
        """The same, for a VAT code or a table of them."""
        rates = [self.rules.vat_codes[code].rate for code in self.outcomes(choice)]
        names = [name for rate in rates for name in rate.names]
        return self.leaves([*names, choice] if choice in self.tables else names)

    def outcomes(self, choice: str) -> tuple[str, ...]:
        """What a key that takes 'a name, or a table that gives one' can come to."""
        return self.tables[choice].kind.choices if choice in self.tables else (choice,)
