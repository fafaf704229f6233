"""Lines for many trades together: a period's volume, or each value of a column."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from settle.billing.lines.charged import Charged, Fee
from settle.billing.lines.decisions import lookup_steps
from settle.billing.lines.fixed_fees import fixed_fee, line_figures
from settle.billing.lines.hazards import excused_by_empty_cells, refuse_hazards
from settle.billing.lines.query import TradeQuery, names_in
from settle.billing.lines.selection import Selection
from settle.billing.lines.uses import Uses
from settle.billing.records import Heading, Line
from settle.billing.words import values_in_words
from settle.core.messages import Quantity, RuleName, say
from settle.core.money import ZERO, total
from settle.core.sql import identifier
from settle.expressions.evaluate import number
from settle.expressions.prose import in_words
from settle.expressions.sql import Operand, constant, only_if
from settle.expressions.values import Value
from settle.rulebook.charging import sources_of, takers_from, trades_in_words
from settle.rulebook.facts import Facts
from settle.rulebook.model.billing import Charge


class Volume(NamedTuple):
    """A query with a charge's volume and its condition, for which no trade lacks an answer."""

    query: TradeQuery
    value: Operand
    condition: Operand


def volume_query(charged: Charged, selection: Selection, charge: Charge) -> Volume:
    query, document = TradeQuery(selection), charge.goes_on
    query.period(document)
    condition = query.condition(charge)
    volume = query.formula(charge.volume, document) if charge.volume else constant(Decimal(1))
    hazards = [*condition.hazards, *only_if(condition.sql, volume.hazards)]
    refuse_hazards(query, charge, document, hazards)
    charged.warn(excused_by_empty_cells(query, charge, condition, volume))
    return Volume(query, volume, condition)


def volume_words(selection: Selection, charge: Charge) -> str:
    charges, volume = selection.rulebook.rules.charges, in_words(charge.volume)
    if not (charge.where or charge.instead_of or takers_from(charges, charge)):
        return say("{volume} over all trades", volume=volume)
    return say(
        "{volume} over the trades {among}", volume=volume, among=trades_in_words(charges, charge)
    )


class VolumeFees:
    """Takes the eras in order, so that bands run on through a period that a revision cuts."""

    def __init__(self, charged: Charged) -> None:
        self._charged = charged
        self._context = charged.context
        self._counted: dict[tuple[object, ...], Decimal] = {}

    def charge(self, selection: Selection, charge: Charge) -> None:
        rulebook, trades = selection.rulebook, selection.rulebook.rules.trades
        query, volume, condition = volume_query(self._charged, selection, charge)
        uses = Uses(query, charge.goes_on, [*condition.hazards, *volume.hazards], charge.apart)
        rates = names_in(charge.rate, *(band.rate for band in charge.bands.values()))
        is_daily = trades.date in sources_of(rulebook, rates)
        keys = [query.period(charge.goes_on)]
        keys += [f"t.{identifier(name)}" for name in (trades.participant, *charge.apart)]
        day = f"t.{identifier(trades.date)}" if is_daily else "NULL::DATE"
        columns = [*keys, day, f"sum({volume.sql})", "count(*)", *uses.aggregates]
        places = ", ".join(str(place + 1) for place in range(len(keys) + 1))
        rows = self._context.space.rows(
            f"SELECT {', '.join(columns)} FROM {query.source} WHERE {condition.sql} "
            f"GROUP BY {places} ORDER BY {places}"
        )
        read = sorted(rulebook.leaves(names_in(charge.where, charge.volume)))
        looked_up, words = list(lookup_steps(selection, read)), volume_words(selection, charge)
        name = RuleName(charge.path)
        for (index, participant, *values), group in groupby(rows, lambda row: row[: len(keys)]):
            heading = Heading(selection.periods[index], charge.goes_on, participant)
            apart = dict(zip(charge.apart, values, strict=True))
            if not (facts := selection.facts_for(heading, apart)):
                continue
            found = [row[len(keys) :] for row in group]
            days = [(day, volume or ZERO) for day, volume, *_ in found]
            if apart:
                which = values_in_words(apart.items())
                facts.note(charge.step(say("{name} for {which}", name=name, which=which)))
            if charge.volume:
                whole = Quantity(total(volume for _, volume in days))
                text = say("{name}: {volume} is {whole}", name=name, volume=words, whole=whole)
                facts.note(charge.step(text), *looked_up)
            varying = [each for _, _, _, *used in found for each in uses.explain(facts, used)]
            fee = self._fee(selection, charge, heading, facts, apart, days)
            steps = dict.fromkeys(
                [*fee.steps[:-1], *(step for step, _ in varying), *fee.steps[-1:]]
            )
            self._charged.fees.append(replace(fee, steps=tuple(steps)))
            self._charged.count(facts.steps, sum(count for _, _, count, *_ in found))
            for step, count in varying:
                self._charged.count([step], count)

    def _fee(
        self,
        selection: Selection,
        charge: Charge,
        heading: Heading,
        facts: Facts,
        apart: dict[str, Value],
        days: Sequence[tuple[date | None, Decimal]],
    ) -> Fee:
        whole = self._context.rulebook.whole(heading.period)
        key = (charge.name, whole, heading.participant, *apart.values())
        if charge.amount:
            if key in self._counted:
                return Fee(heading, charge.name, (), facts.steps)
            self._counted[key] = ZERO
            last = self._context.last_day(heading.period)
            return fixed_fee(selection, charge, heading, facts, last, apart)
        before, lines = self._counted.get(key, ZERO), []
        if before and charge.bands:
            text = say(
                "The bands go on from {volume}, earlier in the period", volume=Quantity(before)
            )
            facts.note(charge.step(text))
        for own, day, volume in _stretches(selection, charge, heading, facts, apart, days):
            for quantity, price in _slices(charge, before, before + volume, facts, own):
                facts.note(*(own.steps if own is not facts else ()))
                amount, shown = line_figures(
                    selection.rulebook, charge, facts, day, quantity, price
                )
                lines.append(Line(*selection.vat(charge.vat, facts), amount, shown | apart))
            before += volume
        self._counted[key] = before
        return Fee(heading, charge.name, tuple(lines), facts.steps)


def _stretches(
    selection: Selection,
    charge: Charge,
    heading: Heading,
    facts: Facts,
    apart: dict[str, Value],
    days: Sequence[tuple[date | None, Decimal]],
) -> list[tuple[Facts, date, Decimal]]:
    """The volume of each run of days that have the same prices, with its facts and its last day."""
    last = selection.context.last_day(heading.period)
    if days[0][0] is None:
        return [(facts, last, days[0][1])]
    rates = [charge.rate] if charge.rate else [band.rate for band in charge.bands.values()]

    def facts_on(day: date | None) -> Facts:
        found = selection.facts_for(heading, apart, {selection.rulebook.rules.trades.date: day})
        assert found is not None
        return found

    def prices(each: tuple[date | None, Decimal]) -> list[Decimal]:
        on_day = facts_on(each[0])
        return [number(rate, on_day) for rate in rates]

    runs = [list(run) for _, run in groupby(days, prices)]
    ends = [*(run[-1][0] or last for run in runs[:-1]), last]
    return [
        (facts_on(run[0][0]), end, total(volume for _, volume in run))
        for run, end in zip(runs, ends, strict=True)
    ]


def _slices(
    charge: Charge, before: Decimal, after: Decimal, facts: Facts, prices: Facts
) -> Iterator[tuple[Decimal, Decimal]]:
    """What falls in each band as the volume goes from `before` to `after`, and its price."""
    if charge.rate:
        yield after - before, number(charge.rate, prices)
        return
    tops = [(number(b.up_to, facts) if b.up_to else None, b) for b in charge.bands.values()]
    floor: Decimal | None = None
    for top, band in sorted(tops, key=lambda each: (each[0] is None, each[0] or ZERO)):
        start, end = (_within(volume, floor, top) for volume in (before, after))
        if start != end:
            text = say(
                "Band {band} takes {start} to {end}",
                band=band.name,
                start=Quantity(start),
                end=Quantity(end),
            )
            facts.note(band.step(text))
            yield end - start, number(band.rate, prices)
        floor = top


def _within(volume: Decimal, floor: Decimal | None, top: Decimal | None) -> Decimal:
    volume = volume if floor is None else max(volume, floor)
    return volume if top is None else min(volume, top)
