"""How much guarantee each participant's purchases hold, day by day."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from settle.core.money import ZERO
from settle.core.sql import identifier, literal
from settle.core.steps import Step
from settle.expressions.sql import column, constant, to_sql
from settle.rulebook.book import Book
from settle.rulebook.dates.calendars import days_from
from settle.rulebook.facts import Facts
from settle.rulebook.model.paying import GuaranteeRule
from settle.settlement.context import Context
from settle.settlement.lines.build import Lines
from settle.settlement.lines.records import Heading, Statement
from settle.settlement.positions import TracedPosition
from settle.settlement.results import Guarantee, GuaranteePeak


@dataclass(frozen=True, slots=True)
class Holdings:
    daily: list[Guarantee]
    peaks: list[GuaranteePeak]
    steps: tuple[Step, ...]


def hold_guarantees(
    context: Context,
    lines: Lines,
    positions: Iterable[TracedPosition],
    delayed: Mapping[str, date | None],
) -> Holdings:
    # An unpaid debt holds its guarantee to the end of the as-of day, and beyond.
    unpaid = (context.inputs.as_of or date.min) + timedelta(1)
    paid_on: dict[Heading, date] = {
        document.heading: delayed[position.reference] or unpaid
        for position in positions
        if position.reference in delayed
        for document in position.documents
        if not document.corrects
    }
    changes: dict[str, dict[date, Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    spans: dict[str, set[int]] = defaultdict(set)
    steps: dict[Step, None] = {}
    eras = dict.fromkeys(context.book.at(each.heading.period) for each in lines.statements)
    for era, rule in ((each, rule) for each in eras for rule in each.rules.guarantees.values()):
        money, vat = era.rules.money, era.rules.vat_rounding
        for index, rate, purchases in _purchases(context, era, lines, rule):
            statement = lines.statements[index]
            if context.book.at(statement.heading.period) is not era:
                continue
            participant = statement.heading.participant
            release = max(
                _release(context, rule, statement, steps), paid_on.get(statement.heading, date.min)
            )
            exact = held = ZERO
            for start, amount in purchases:
                if start < release:
                    # VAT runs on, as on the documents, so that the sum held is the sum owed.
                    exact += amount
                    taxable = money(exact)
                    gross = taxable + vat(taxable * rate)
                    changes[participant][start] += gross - held
                    spans[participant].add((release - start).days)
                    held = gross
            changes[participant][release] -= held
    daily, peaks = [], []
    for participant in sorted(spans):
        if own := _day_by_day(participant, changes[participant]):
            top = max(own, key=lambda each: each.held)
            daily += own
            peaks.append(
                GuaranteePeak(
                    participant=participant,
                    peak=top.held,
                    peak_date=top.date,
                    days_held=len(own),
                    shortest=min(spans[participant]),
                    longest=max(spans[participant]),
                )
            )
    return Holdings(daily, peaks, tuple(steps))


def _purchases(
    context: Context, era: Book, lines: Lines, rule: GuaranteeRule
) -> list[tuple[int, Decimal, list[tuple[date, Decimal]]]]:
    """For each statement and VAT rate, what was bought on each day."""
    trades = context.inputs.trades
    start = to_sql(
        rule.from_.term,
        lambda name: (
            column(identifier(name), trades.types[name])
            if name in trades.types
            else constant(Facts(era)(name))
        ),
    )
    return context.space.rows(
        "SELECT statement, vat_rate, list((start, amount) ORDER BY start) FROM ("
        f"SELECT statement, vat_rate, coalesce({start}, {identifier(trades.input.date)}) AS start, "
        f"sum(amount) AS amount FROM {lines.source} "
        f"WHERE list_contains({literal(rule.charges)}, rule) GROUP BY 1, 2, 3"
        ") GROUP BY ALL ORDER BY 1, 2"
    )


def _release(
    context: Context, rule: GuaranteeRule, statement: Statement, steps: dict[Step, None]
) -> date:
    period, _, participant = statement.heading
    facts = context.facts(participant, period, statement.tax_point)
    day = facts.deadline(rule.until, period).date
    steps |= dict.fromkeys([*facts.steps, rule.step(f"Held from {rule.from_} until {rule.until}")])
    return day


def _day_by_day(participant: str, changes: Mapping[date, Decimal]) -> list[Guarantee]:
    held, daily = ZERO, []
    for day in days_from(min(changes), max(changes)):
        held += changes.get(day, ZERO)
        if held > 0:
            daily.append(Guarantee(participant=participant, date=day, held=held))
    return daily
