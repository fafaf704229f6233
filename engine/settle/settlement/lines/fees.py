"""Lines that are not one trade each: fees on a period's volume, and fixed amounts."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from settle.core.money import ZERO, plain
from settle.core.sql import identifier
from settle.core.steps import Step
from settle.expressions.evaluate import holds, number
from settle.expressions.values import Value
from settle.rulebook.dates.periods import add_months
from settle.rulebook.facts import Facts
from settle.rulebook.model.billing import Charge
from settle.settlement.context import Context
from settle.settlement.lines.records import Heading, Line
from settle.settlement.lines.selection import Selection


@dataclass(frozen=True, slots=True)
class Fee:
    heading: Heading
    rule: str
    lines: tuple[Line, ...]
    steps: tuple[Step, ...]


def fees_of(context: Context, selection: Selection, charge: Charge) -> Iterator[Fee]:
    """For a charge on trades or on participants."""
    charged = _on_volume if charge.from_ == "trades" else _on_participants
    return charged(context, selection, charge)


def _on_volume(context: Context, selection: Selection, charge: Charge) -> Iterator[Fee]:
    trades = context.book.rules.trades
    volumes = context.space.rows(
        f"SELECT d._period, t.{identifier(trades.participant)}::VARCHAR, "
        f"coalesce(sum({selection.sql(charge.volume)}), 0) "
        f"FROM {selection.charged(charge)} GROUP BY ALL ORDER BY ALL"
    )
    for index, participant, volume in volumes:
        heading = Heading(selection.periods[index], charge.goes_on, participant)
        if not (facts := selection.facts_for(heading)):
            continue
        among = f"the trades where {charge.where}" if charge.where else "all trades"
        facts.note(charge.step(f"{charge.name}: {charge.volume} over {among} is {plain(volume)}"))
        facts.consult(name for each in (charge.where, charge.volume) if each for name in each.names)
        lines = [
            _line(context, charge, facts, quantity * price, heading.period.end, quantity, price)
            for quantity, price in _slices(charge, volume, facts)
        ]
        yield Fee(heading, charge.name, tuple(lines), facts.steps)


def _slices(charge: Charge, volume: Decimal, facts: Facts) -> Iterator[tuple[Decimal, Decimal]]:
    """The volume that falls in each band, and its price."""
    if charge.rate:
        yield volume, number(charge.rate, facts)
        return
    tops = [(number(b.up_to, facts) if b.up_to else None, b) for b in charge.bands.values()]
    floor = ZERO
    for top, band in sorted(tops, key=lambda each: (each[0] is None, each[0] or ZERO)):
        reached = volume if top is None else min(volume, top)
        if reached != floor:
            facts.note(band.step(f"Band {band.name} takes {plain(floor)} to {plain(reached)}"))
            yield reached - floor, number(band.rate, facts)
        floor = reached


def _on_participants(context: Context, selection: Selection, charge: Charge) -> Iterator[Fee]:
    rules, schedule = context.book.rules, context.book.schedule
    kind = rules.period_of(rules.documents[charge.goes_on])
    last = max((period.end for period in context.periods), default=date.min)
    for participant, record in context.inputs.participants.records.items():
        first = record[charge.dated]
        if not isinstance(first, date):
            continue
        span = (last.year - first.year + 1) * 12 if charge.every_months else 1
        for day in (
            add_months(first, months) for months in range(0, span, charge.every_months or 1)
        ):
            heading = Heading(schedule.period(kind, day), charge.goes_on, participant)
            facts = selection.facts_for(heading) if context.covers(day) else None
            if facts and holds(charge.where, facts):
                facts.note(charge.step(f"{charge.name} falls due on {day}, from {charge.dated}"))
                yield fixed_fee(context, charge, heading, facts, day)


def fixed_fee(context: Context, charge: Charge, heading: Heading, facts: Facts, day: date) -> Fee:
    assert charge.amount is not None
    line = _line(context, charge, facts, number(charge.amount, facts), day)
    return Fee(heading, charge.name, (line,), facts.steps)


def _line(
    context: Context,
    charge: Charge,
    facts: Facts,
    exact: Decimal,
    day: date,
    quantity: Decimal | None = None,
    price: Decimal | None = None,
) -> Line:
    trades, rounding = context.book.rules.trades, context.book.rules.rounding.line
    amount = rounding(exact)
    product = "" if quantity is None or price is None else f"{plain(quantity)} × {plain(price)} = "
    facts.note(rounding.step(f"{product}{plain(exact)}, {rounding.manner}, is {amount}"))
    shown: dict[str, Value] = {trades.date: day, trades.quantity: quantity, trades.price: price}
    return Line(*facts.vat(charge.vat), amount, shown | charge.shows)
