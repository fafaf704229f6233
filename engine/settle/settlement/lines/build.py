"""Applying the charges, and summing the lines into statements."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import accumulate
from pathlib import Path

import duckdb

from settle.core.errors import Code, Problem, refusal
from settle.core.money import ZERO
from settle.core.sql import identifier, literal
from settle.core.steps import Step
from settle.expressions.evaluate import number
from settle.rulebook.dates.periods import Period
from settle.rulebook.facts import Facts
from settle.settlement.context import Context
from settle.settlement.lines.claims import Claims, check_claims
from settle.settlement.lines.decisions import decide
from settle.settlement.lines.event_fees import event_fees_of
from settle.settlement.lines.fees import fees_of
from settle.settlement.lines.records import Heading, Part, Statement, Subtotal, Tallies
from settle.settlement.lines.selection import Selection
from settle.settlement.lines.store import LineStore, too_large

_OVERFLOW = (duckdb.OutOfRangeException, duckdb.ConversionException, duckdb.BinderException)


@dataclass(frozen=True, slots=True)
class Lines:
    """A line's `statement` column indexes `statements`.

    `reasons` holds the steps for each statement, rule and VAT code.
    """

    file: Path
    statements: list[Statement]
    reasons: dict[tuple[int, str, str], tuple[Step, ...]]
    claims: Claims
    # Documents that cannot be dated yet, and the event that each awaits.
    awaiting: dict[tuple[str, Period], str]
    tallies: Tallies = field(default_factory=dict)
    warnings: tuple[Problem, ...] = ()

    @property
    def source(self) -> str:
        return lines_source(self.file)


def lines_source(file: Path) -> str:
    return f"read_parquet({literal(str(file))}, hive_partitioning = false)"


def build_lines(context: Context) -> Lines:
    try:
        return _build(context, wide=False)
    except _OVERFLOW:
        pass
    try:
        return _build(context, wide=True)
    except _OVERFLOW as error:
        raise too_large() from error


def _build(context: Context, wide: bool) -> Lines:
    selection, charges = Selection(context, wide), context.book.rules.charges.values()
    claims = check_claims(context, selection)
    decided = [decide(context, selection, charge) for charge in charges if charge.per_trade]
    fees = [
        fee
        for c in charges
        if not c.per_trade
        for fee in (event_fees_of if c.from_ == "events" else fees_of)(context, selection, c)
    ]
    # A document that would hold only fees of zero is not issued.
    headings = sorted(
        {decision.heading for each in decided for decision in each.decisions}
        | {fee.heading for fee in fees if any(line.amount for line in fee.lines)}
    )
    numbers = {heading: index for index, heading in enumerate(headings)}
    fees = [fee for fee in fees if fee.heading in numbers]

    file, store = (
        context.space.file(".parquet"),
        LineStore(context, selection, headings, decided, fees),
    )
    try:
        store.write(file)
    except _OVERFLOW as error:
        if not wide:
            raise
        raise store.refusal() from error
    if context.space.value(f"SELECT count(*) - count(amount) FROM {lines_source(file)}"):
        raise store.refusal()

    reasons: dict[tuple[int, str, str], dict[Step, None]] = defaultdict(dict)
    rounding = context.book.rules.rounding.line
    rounded = rounding.step(f"Each line is {rounding.manner}")
    for each in decided:
        for d in each.decisions:
            reasons[numbers[d.heading], each.charge.name, d.vat_code] |= dict.fromkeys(
                [*d.steps, rounded]
            )
    for fee in fees:
        for line in fee.lines:
            reasons[numbers[fee.heading], fee.rule, line.vat_code] |= dict.fromkeys(fee.steps)
    steps = {key: tuple(found) for key, found in reasons.items()}
    return Lines(
        file, _statements(context, file, headings, steps), steps, claims, selection.awaiting
    )


def _statements(
    context: Context,
    file: Path,
    headings: list[Heading],
    reasons: dict[tuple[int, str, str], tuple[Step, ...]],
) -> list[Statement]:
    space, rules, source = context.space, context.book.rules, lines_source(file)
    counts = [
        n
        for (n,) in space.rows(
            f"SELECT count(*) FROM {source} GROUP BY statement ORDER BY statement"
        )
    ]
    firsts = [0, *accumulate(counts)]
    limit, splitting = _line_limit(context, firsts[-1] + 1)
    starts = space.table({"statement": "INTEGER", "_first": "BIGINT"}, enumerate(firsts))
    groups = "".join(f", {identifier(name)}" for name in rules.subtotals_by)
    subtotals: dict[tuple[int, int], list[Subtotal]] = defaultdict(list)
    for index, part, quantity, taxable, code, rate, *group in space.rows(
        f"SELECT statement, (file_row_number - _first) // {limit}, "
        f"sum({identifier(rules.trades.quantity)}), sum(amount), vat_code, vat_rate{groups} "
        f"FROM {source} JOIN {starts} USING (statement) GROUP BY ALL"
    ):
        texts = tuple(value or "" for value in group)
        subtotals[index, part].append(Subtotal(code, rate, texts, quantity or ZERO, taxable))
    steps: dict[int, dict[Step, None]] = defaultdict(dict)
    for (index, _, _), found in reasons.items():
        steps[index] |= dict.fromkeys(found)

    statements = []
    for index, heading in enumerate(headings):
        first, end = firsts[index], firsts[index + 1]
        parts = tuple(
            Part(tuple(sorted(subtotals[index, part])), range(start, min(start + limit, end)))
            for part, start in enumerate(range(first, end, limit))
        )
        tax_point = context.tax_point(heading.charge, heading.period)
        assert tax_point is not None
        reasoning = (*steps[index], *(splitting if len(parts) > 1 else ()))
        statements.append(Statement(heading, tax_point.date, parts, reasoning))
    return statements


def _line_limit(context: Context, unlimited: int) -> tuple[int, tuple[Step, ...]]:
    invoicing, facts = context.book.rules.invoicing, Facts(context.book)
    if not (invoicing and invoicing.lines_per_document):
        return unlimited, ()
    limit = number(invoicing.lines_per_document, facts)
    if limit < 1 or limit != int(limit):
        message = f"A document cannot hold {limit} lines."
        at = invoicing.lines_per_document.at
        raise refusal(Code.WRONG_TYPE, message, "Give a whole number from 1.", at)
    return int(limit), (*facts.steps, invoicing.step(f"A document holds at most {limit} lines"))
