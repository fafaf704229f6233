"""The lines that the charges have made so far: batches in SQL, and a few fees in Python."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from settle.billing.context import Context
from settle.billing.lines.query import TradeQuery
from settle.billing.records import Heading, Line, Tally
from settle.core.errors import Problem
from settle.core.steps import Step
from settle.expressions.values import Value, parse_value, written
from settle.rulebook.dates.periods import Period
from settle.rulebook.model.billing import BLANK, Charge


class Label(NamedTuple):
    """Where a line belongs."""

    heading: Heading
    section: str
    rule: str
    vat_code: str
    rate: Decimal


@dataclass(frozen=True, slots=True)
class Alike:
    """Some lines of a batch that have the same label for the same reasons."""

    label: Label
    lines: int
    steps: tuple[Step, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class Batch:
    """The lines of one charge in one era. Each row of `tables` that meets `condition` is one.

    `alias` has a `_case` that indexes `cases`, and a `_period`. `columns` gives the SQL for the
    trade columns that the lines have, and `extras` the SQL and type of what else explains them.
    """

    charge: Charge
    cases: list[Alike]
    tables: str
    condition: str = "true"
    alias: str
    amount: str
    columns: dict[str, str]
    extras: dict[str, tuple[str, str]]
    # Values as large and as fine as any that it shows as a quantity, if not a trade's own.
    quantities: Sequence[Decimal] = ()
    # For naming the trades whose amount cannot be held.
    query: TradeQuery | None = None

    @property
    def source(self) -> str:
        return f"{self.tables} WHERE {self.condition}"


@dataclass(frozen=True, slots=True)
class Fee:
    """The lines that one charge brings to a heading, where they are not single trades."""

    heading: Heading
    rule: str
    lines: tuple[Line, ...]
    steps: tuple[Step, ...]


@dataclass(slots=True)
class Charged:
    """`taken` counts the trades that each row of a table has decided for."""

    context: Context
    batches: list[Batch] = field(default_factory=list)
    fees: list[Fee] = field(default_factory=list)
    tallies: dict[tuple[str, str, Period], Tally] = field(default_factory=dict)
    taken: Counter[str] = field(default_factory=Counter)
    warnings: list[Problem] = field(default_factory=list)

    def count(self, steps: Iterable[Step], trades: int) -> None:
        for rule in {step.rule for step in steps if step.rule.startswith("tables.")}:
            self.taken[rule] += trades

    def warn(self, warnings: Iterable[Problem]) -> None:
        self.warnings += [each for each in warnings if each not in self.warnings]

    def stated(self) -> set[tuple[Heading, str]]:
        """No document is issued for fees of zero alone, or for fees that a cap undoes."""
        stated = {case.label[:2] for batch in self.batches for case in batch.cases}
        for fee in self.fees:
            tally = self.tallies.get((fee.rule, fee.heading.participant, fee.heading.period))
            if tally is None or tally.charged:
                stated |= {self.label(fee, line)[:2] for line in fee.lines if line.amount}
        return stated

    def label(self, fee: Fee, line: Line) -> Label:
        section = section_of(self.context, fee.heading, line.shown)
        return Label(fee.heading, section, fee.rule, line.vat_code, line.rate)

    def sums(self, rule: str) -> dict[Label, Decimal]:
        """What a charge has come to so far, in every era."""
        sums: dict[Label, Decimal] = defaultdict(Decimal)
        for batch in self.batches:
            if batch.charge.name == rule:
                for index, amount in self.context.space.rows(
                    f"SELECT {batch.alias}._case, sum({batch.amount}) FROM {batch.source} "
                    "GROUP BY 1 ORDER BY 1"
                ):
                    sums[batch.cases[index].label] += amount or 0
        for fee in self.fees:
            for line in fee.lines if fee.rule == rule else ():
                sums[self.label(fee, line)] += line.amount
        return sums


def shown_by(charge: Charge) -> dict[str, Value]:
    return {name: None if text == BLANK else text for name, text in charge.shows.items()}


def section_of(context: Context, heading: Heading, shown: Mapping[str, Value]) -> str:
    """Which of a heading's documents takes a line that shows these values."""
    column = context.rulebook.at(heading.period).rules.documents[heading.document].one_for_each
    value = shown.get(column)
    return "" if value is None else written(value)


def in_section(context: Context, label: Label) -> dict[str, Value]:
    """What a line must show to go on the same document as the lines with this label."""
    rules = context.rulebook.at(label.heading.period).rules
    name = rules.documents[label.heading.document].one_for_each
    if not (name and label.section):
        return {}
    return {name: parse_value(label.section, rules.trades.columns[name].kind.base)}
