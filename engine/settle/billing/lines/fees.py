"""Lines that are not one trade each: fees on a period's volume, and fixed amounts."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal
from itertools import groupby

from settle.billing.context import Context
from settle.billing.lines.charged import Charged, Fee, shown_by
from settle.billing.lines.decisions import lookup_steps
from settle.billing.lines.hazards import refuse_hazards
from settle.billing.lines.query import TradeQuery, names_in
from settle.billing.lines.selection import Selection
from settle.billing.records import Heading, Line
from settle.core.money import ZERO, plain, total
from settle.core.sql import identifier
from settle.expressions.evaluate import holds, number
from settle.expressions.sql import only_if
from settle.expressions.values import Value
from settle.rulebook.charging import sources_of, trades_in_words
from settle.rulebook.dates.periods import Period, add_months
from settle.rulebook.facts import Facts
from settle.rulebook.model.billing import Charge
from settle.rulebook.rulebook import Rulebook


def volume_query(selection: Selection, charge: Charge) -> tuple[TradeQuery, str, str]:
    """A query with the SQL for a charge's volume and for its condition, both free of hazards."""
    query, document = TradeQuery(selection), charge.goes_on
    query.period(document)
    condition, volume = query.condition(charge), query.formula(charge.volume, document)
    hazards = [*condition.hazards, *only_if(condition.sql, volume.hazards)]
    refuse_hazards(query, charge, document, hazards)
    return query, volume.sql, condition.sql


def volume_words(selection: Selection, charge: Charge) -> str:
    among = trades_in_words(selection.rulebook.rules.charges, charge)
    trades = "all trades" if among == "of any kind" else f"the trades {among}"
    return f"{charge.volume} over {trades}"


class VolumeFees:
    """Takes the eras in order, so that bands run on through a period that a revision cuts."""

    def __init__(self, charged: Charged) -> None:
        self._charged = charged
        self._context = charged.context
        self._counted: dict[tuple[str, Period, str], Decimal] = {}

    def charge(self, selection: Selection, charge: Charge) -> None:
        rulebook, trades = selection.rulebook, selection.rulebook.rules.trades
        query, volume, condition = volume_query(selection, charge)
        rates = names_in(charge.rate, *(band.rate for band in charge.bands.values()))
        day = (
            f"t.{identifier(trades.date)}" if trades.date in sources_of(rulebook, rates) else "NULL"
        )
        rows = self._context.space.rows(
            f"SELECT {query.period(charge.goes_on)}, t.{identifier(trades.participant)}, "
            f"{day}::DATE, sum({volume}), count(*) FROM {query.source} WHERE {condition} "
            "GROUP BY 1, 2, 3 ORDER BY 1, 2, 3"
        )
        names, words = names_in(charge.where, charge.volume), volume_words(selection, charge)
        looked_up = list(lookup_steps(selection, names))
        # A value that is dated by the trade was read for each trade, and is no one figure here.
        steady = [name for name in names if not rulebook.leaves([name]) & trades.columns.keys()]
        daily = [
            rulebook.parameters[name].rule.step(f"{name} is {rulebook.parameters[name]}")
            for name in names
            if name in rulebook.parameters and name not in steady
        ]
        for (index, participant), group in groupby(rows, lambda row: row[:2]):
            heading = Heading(selection.periods[index], charge.goes_on, participant)
            if not (facts := selection.facts_for(heading)):
                continue
            days = [(day, volume or ZERO, count) for _, _, day, volume, count in group]
            whole = total(volume for _, volume, _ in days)
            facts.note(charge.step(f"{charge.name}: {words} is {plain(whole)}"), *looked_up, *daily)
            facts.consult(steady)
            lines = tuple(self._lines(selection, charge, heading, facts, days))
            self._charged.fees.append(Fee(heading, charge.name, lines, facts.steps))
            self._charged.count(facts.steps, sum(count for _, _, count in days))

    def _lines(
        self,
        selection: Selection,
        charge: Charge,
        heading: Heading,
        facts: Facts,
        days: Sequence[tuple[date | None, Decimal, int]],
    ) -> Iterator[Line]:
        context = self._context
        key = (charge.name, context.rulebook.whole(heading.period), heading.participant)
        before = self._counted.get(key, ZERO)
        if before and charge.bands:
            facts.note(charge.step(f"The bands go on from {plain(before)}, earlier in the period"))
        stretches = _stretches(selection, charge, heading, facts, days)
        for own, day, volume in stretches:
            for quantity, price in _slices(charge, before, before + volume, facts, own):
                facts.note(*(own.steps if own is not facts else ()))
                amount, shown = _figures(selection.rulebook, charge, facts, day, quantity, price)
                yield Line(*selection.vat(charge.vat, facts), amount, shown)
            before += volume
        self._counted[key] = before


def _stretches(
    selection: Selection,
    charge: Charge,
    heading: Heading,
    facts: Facts,
    days: Sequence[tuple[date | None, Decimal, int]],
) -> list[tuple[Facts, date, Decimal]]:
    """The volume of each run of days that have the same prices, with its facts and its last day."""
    last = selection.context.last_day(heading.period)
    if days[0][0] is None:
        return [(facts, last, days[0][1])]
    rates = [charge.rate] if charge.rate else [band.rate for band in charge.bands.values()]

    def facts_on(day: date | None) -> Facts:
        found = selection.facts_for(heading, {selection.rulebook.rules.trades.date: day})
        assert found is not None
        return found

    def prices(each: tuple[date | None, Decimal, int]) -> list[Decimal]:
        on_day = facts_on(each[0])
        return [number(rate, on_day) for rate in rates]

    runs = [list(run) for _, run in groupby(days, prices)]
    ends = [*(run[-1][0] or last for run in runs[:-1]), last]
    return [
        (facts_on(run[0][0]), end, total(volume for _, volume, _ in run))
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
            facts.note(band.step(f"Band {band.name} takes {plain(start)} to {plain(end)}"))
            yield end - start, number(band.rate, prices)
        floor = top


def _within(volume: Decimal, floor: Decimal | None, top: Decimal | None) -> Decimal:
    volume = volume if floor is None else max(volume, floor)
    return volume if top is None else min(volume, top)


def fixed_fees(context: Context, selection: Selection, charge: Charge) -> Iterator[Fee]:
    falls_due = _anniversaries if charge.dated else _every_period
    for participant, period, day, why in falls_due(selection, charge):
        heading = Heading(period, charge.goes_on, participant)
        facts = selection.facts_for(heading)
        if facts and holds(charge.where, facts):
            facts.note(charge.step(f"{charge.name} falls due {why}"))
            yield fixed_fee(context, charge, heading, facts, day)


def _spans(selection: Selection) -> Iterator[tuple[date, date]]:
    """The days of this era whose fixed charges belong to the run."""
    for first, last in selection.context.covered:
        if (first := max(first, selection.rulebook.first_day)) <= min(
            last, selection.rulebook.last_day
        ):
            yield first, min(last, selection.rulebook.last_day)


def _anniversaries(selection: Selection, charge: Charge) -> Iterator[tuple[str, Period, date, str]]:
    rulebook, kind, every = (
        selection.rulebook,
        selection.kind_of(charge.goes_on),
        charge.every_months,
    )
    spans = list(_spans(selection))
    for participant, record in selection.context.inputs.participants.records.items():
        since = record[charge.dated]
        if not isinstance(since, date):
            continue
        for first, last in spans:
            start, end = ((d.year - since.year) * 12 + d.month - since.month for d in (first, last))
            for months in range(max(start, 0) // every * every, end + 1, every) if every else [0]:
                if first <= (day := add_months(since, months)) <= last:
                    why = f"on {day}, from {charge.dated}"
                    yield participant, rulebook.period(kind, day), day, why


def _every_period(selection: Selection, charge: Charge) -> Iterator[tuple[str, Period, date, str]]:
    """A period belongs to the run that covers its last day, and is charged in its first part."""
    context, rulebook, kind = (
        selection.context,
        selection.rulebook,
        selection.kind_of(charge.goes_on),
    )
    for first, last in context.covered:
        day = max(rulebook.schedule.period(kind, first).start, rulebook.first_day)
        while day <= min(last, rulebook.last_day):
            period = rulebook.period(kind, day)
            day = period.end + timedelta(1)
            parts = (
                p for p in rulebook.parts(period) if charge.name in rulebook.at(p).rules.charges
            )
            if first <= period.end <= last and period == next(parts):
                for participant in context.inputs.participants.all_on(period.end):
                    yield participant, period, context.last_day(period), f"every {kind}"


def fixed_fee(context: Context, charge: Charge, heading: Heading, facts: Facts, day: date) -> Fee:
    assert charge.amount is not None
    rulebook, exact = context.rulebook.at(heading.period), number(charge.amount, facts)
    amount, shown = _figures(rulebook, charge, facts, day, None, exact)
    return Fee(heading, charge.name, (Line(*facts.vat(charge.vat), amount, shown),), facts.steps)


def _figures(
    rulebook: Rulebook,
    charge: Charge,
    facts: Facts,
    day: date,
    quantity: Decimal | None,
    price: Decimal,
) -> tuple[Decimal, dict[str, Value]]:
    """A line's amount, and what it shows. With no quantity, the price is that of the whole."""
    trades, rounding = rulebook.rules.trades, rulebook.rules.rounding.line
    shown: dict[str, Value] = {trades.date: day}
    exact, product = price, ""
    if quantity is not None:
        exact, product = quantity * price, f"{plain(quantity)} × {plain(price)} = "
        shown |= {trades.quantity: quantity, trades.price: price}
    amount = rounding(exact)
    facts.note(rounding.step(f"{product}{plain(exact)}, {rounding.manner}, is {amount}"))
    return amount, shown | shown_by(charge)
