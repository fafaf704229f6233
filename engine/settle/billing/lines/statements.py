"""Summing the lines into statements, in one pass over them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import accumulate

from settle.billing.context import Context
from settle.billing.records import Heading, Part, Statement, Subtotal, summed
from settle.core.errors import Code, refusal
from settle.core.messages import Quantity, say
from settle.core.money import ZERO
from settle.core.sql import identifier
from settle.core.steps import Step
from settle.expressions.evaluate import number
from settle.rulebook.facts import Facts
from settle.rulebook.model.values import Rounding
from settle.rulebook.rulebook import Rulebook


@dataclass(frozen=True, slots=True)
class Outline:
    """What is known of a statement before its lines are read."""

    heading: Heading
    section: str
    lines: int
    steps: tuple[Step, ...]


class EmptyAmountError(Exception):
    """Some line has no amount."""


def sum_lines(
    context: Context, source: str, outlines: Sequence[Outline]
) -> tuple[list[Statement], dict[tuple[int, str], Decimal]]:
    """The statements, and what each rule comes to in each."""
    rulebook = context.rulebook
    firsts = [0, *accumulate(outline.lines for outline in outlines)]
    by_era = {
        era: _line_limit(era) for era in {rulebook.at(each.heading.period) for each in outlines}
    }
    splits = [by_era[rulebook.at(outline.heading.period)] for outline in outlines]
    limits = [
        min(limit, outline.lines) if limit else outline.lines
        for outline, (limit, _) in zip(outlines, splits, strict=True)
    ]
    part = "0"
    if any(limit < outline.lines for limit, outline in zip(limits, outlines, strict=True)):
        columns = {"statement": "INTEGER", "_first": "BIGINT", "_limit": "BIGINT"}
        starts = context.space.table(columns, zip(range(len(limits)), firsts, limits, strict=False))
        source, part = (
            f"{source} JOIN {starts} USING (statement)",
            "(file_row_number - _first) // _limit",
        )
    groups = "".join(f", {identifier(name)}" for name in rulebook.rules.subtotals_by)
    subtotals: dict[tuple[int, int], list[Subtotal]] = defaultdict(list)
    by_rule: dict[tuple[int, str], Decimal] = defaultdict(Decimal)
    for empty, quantity, taxable, index, place, rule, code, rate, *group in context.space.rows(
        f"SELECT count(*) - count(amount), sum({identifier(rulebook.rules.trades.quantity)}), "
        f"sum(amount), statement, ({part})::INTEGER, rule, vat_code, vat_rate{groups} "
        f"FROM {source} GROUP BY ALL"
    ):
        if empty:
            raise EmptyAmountError
        texts = tuple(value or "" for value in group)
        subtotals[index, place].append(Subtotal(code, rate, texts, quantity or ZERO, taxable))
        by_rule[index, rule] += taxable

    statements, tax_points = [], {}
    for index, outline in enumerate(outlines):
        heading, first, end, limit = (
            outline.heading,
            firsts[index],
            firsts[index + 1],
            limits[index],
        )
        totals = _Totals(rulebook.at(heading.period).rules.money)
        parts = tuple(
            Part(totals.rounded(subtotals[index, place]), range(start, min(start + limit, end)))
            for place, start in enumerate(range(first, end, limit))
        )
        if heading[:2] not in tax_points:
            tax_points[heading[:2]] = context.tax_point(heading.document, heading.period)
        tax_point = tax_points[heading[:2]]
        assert tax_point is not None
        steps = (*outline.steps, *(splits[index][1] if len(parts) > 1 else ()), *totals.steps())
        statements.append(Statement(heading, tax_point.date, parts, steps, section=outline.section))
    return statements, by_rule


class _Totals:
    """Rounds subtotals as they run on, so that each VAT code's sum is rounded only once."""

    def __init__(self, money: Rounding) -> None:
        self._money = money
        self._sums: dict[tuple[str, Decimal], Decimal] = {}

    def rounded(self, subtotals: Iterable[Subtotal]) -> tuple[Subtotal, ...]:
        return tuple(map(self._next, summed(subtotals)))

    def steps(self) -> list[Step]:
        money = self._money
        return [
            money.step(
                say(
                    "The lines under {code} come to {exact}, {rounded}: {stated}",
                    code=code,
                    exact=Quantity(exact),
                    rounded=money.manner,
                    stated=stated,
                )
            )
            for (code, _), exact in self._sums.items()
            if (stated := money(exact)) != exact
        ]

    def _next(self, each: Subtotal) -> Subtotal:
        before = self._sums.get((each.vat_code, each.rate), ZERO)
        after = self._sums[each.vat_code, each.rate] = before + each.taxable
        taxable = self._money(after) - self._money(before)
        return Subtotal(each.vat_code, each.rate, each.group, each.quantity, taxable)


def _line_limit(rulebook: Rulebook) -> tuple[int | None, tuple[Step, ...]]:
    invoicing, facts = rulebook.rules.invoicing, Facts(rulebook)
    if not (invoicing and invoicing.lines_per_document):
        return None, ()
    limit = number(invoicing.lines_per_document, facts)
    if limit < 1 or limit != int(limit):
        message = say("A document cannot hold {limit} lines.", limit=Quantity(limit))
        at = invoicing.lines_per_document.at
        raise refusal(Code.WRONG_TYPE, message, say("Give a whole number from 1."), at)
    text = say("A document holds at most {limit} lines", limit=int(limit))
    return int(limit), (*facts.steps, invoicing.step(text))
