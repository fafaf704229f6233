"""Dividing sums among participants by largest remainder, in SQL, and making lines of the shares."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby

from settle.billing.lines.charged import (
    Alike,
    Batch,
    Charged,
    Fee,
    Label,
    in_section,
    section_of,
    shown_by,
)
from settle.billing.lines.selection import Selection
from settle.billing.lines.sql_types import amount_type, type_of
from settle.billing.records import Heading, Line
from settle.core.messages import Amount, Quantity, say, say_counted
from settle.core.money import ZERO, total
from settle.core.sql import identifier, literal
from settle.core.steps import Step
from settle.expressions.sql import WIDE, from_units_sql, units_sql
from settle.expressions.values import Value
from settle.rulebook.model.billing import Charge


@dataclass(slots=True)
class Pot:
    """One sum to share. `number` is its `_pot` among the volumes, if it has any."""

    values: dict[str, Value]
    number: int | None = None
    volume: Decimal = ZERO
    amount: Decimal = ZERO


class Division:
    """The lines of one charge in one era."""

    def __init__(self, charged: Charged, own: Selection, charge: Charge) -> None:
        self._charged = charged
        self._context = charged.context
        self._own = own
        self._charge = charge
        self._rules = rules = own.rulebook.rules
        self._within = [identifier(name) for name in charge.apart]
        line = rules.rounding.line
        # Cents in each of thousands of intervals would undo what finer lines are for.
        self.rounding = (
            line if charge.apart or line.decimals < rules.money.decimals else rules.money
        )

    def add_lines(
        self, volumes: str, scale: int, pots: Sequence[Pot], steps: Mapping[int, Iterable[Step]]
    ) -> None:
        """`volumes` is a table with `scale` decimals. `steps` explain each period's sums."""
        self._add_batch(self._divided(volumes, scale, pots), scale, pots, steps)

    def _divided(self, volumes: str, scale: int, pots: Sequence[Pot]) -> str:
        """`money.apportion` in SQL, for volumes of either sign. Returns the table of shares."""
        space, decimals = self._context.space, self.rounding.decimals
        types = {"_pot": "BIGINT", "_units": "HUGEINT", "_whole": "HUGEINT"}
        types |= {"_sum": amount_type(self._context.rulebook), "_all": f"DECIMAL({WIDE},{scale})"}
        sums = space.table(
            types,
            (
                [
                    pot.number,
                    int(abs(pot.amount).scaleb(decimals)),
                    int(abs(pot.volume).scaleb(scale)),
                    pot.amount,
                    pot.volume,
                ]
                for pot in pots
            ),
        )
        table = space.name("shares")
        units = "sign(_sum) * (_floor + (_place <= _spare)::INT)"
        if self._charge.remainder == "kept":
            units = "sign(_sum) * (_product // _whole)"
        space.execute(
            f"""CREATE TABLE {table} AS
            WITH exact AS (
                SELECT *, _units * sign(_all) * {units_sql("_volume", scale)} AS _product,
                    (_product % _whole + _whole) % _whole AS _rest,
                    (_product - _rest) // _whole AS _floor
                FROM {volumes} JOIN {sums} USING (_pot) WHERE _volume <> 0
            ), ranked AS (
                SELECT *, _units - sum(_floor) OVER (PARTITION BY _pot) AS _spare,
                    row_number() OVER (PARTITION BY _pot ORDER BY _rest DESC, _who) AS _place
                FROM exact
            )
            SELECT {", ".join(["_period", "_who", *self._within])}, _volume, _sum, _all,
                {from_units_sql(units, decimals)}::{types["_sum"]} AS _amount
            FROM ranked WHERE {units} <> 0"""
        )
        return table

    def _add_batch(
        self, shares: str, scale: int, pots: Sequence[Pot], steps: Mapping[int, Iterable[Step]]
    ) -> None:
        context, charge, trades = self._context, self._charge, self._rules.trades
        split = self._rules.documents[charge.goes_on].one_for_each
        section, kind = "NULL::VARCHAR", "VARCHAR"
        if split in charge.apart:
            section, kind = f"t.{identifier(split)}", context.inputs.trades.types[split]
        cases, rows, sums, largest = list[Alike](), [], list[Decimal](), [ZERO]
        for index, who, value, count, volume, amount, most in context.space.rows(
            f"SELECT _period, _who, {section}, count(*), sum(_volume), sum(_amount), "
            f"max(abs(_volume)) FROM {shares} t GROUP BY 1, 2, 3 ORDER BY 1, 2, 3"
        ):
            heading = Heading(self._own.periods[index], charge.goes_on, who)
            facts = self._own.facts_for(heading)
            assert facts is not None
            share: object = Amount(amount)
            if charge.apart:
                share = say_counted(
                    "{amount}, in {count} line",
                    "{amount}, in {count} lines",
                    count=count,
                    amount=Amount(amount),
                )
            text = say(
                "Its volume of {volume} takes {share}, by largest remainder to {decimals} decimals",
                volume=Quantity(volume),
                share=share,
                decimals=self.rounding.decimals,
            )
            if charge.remainder == "kept":
                text = say(
                    "Its volume of {volume} takes {amount}, rounded down. The rest is kept",
                    volume=Quantity(volume),
                    amount=amount,
                )
            facts.note(*steps[index], charge.step(text, "share"))
            where = section_of(context, heading, {split: value} | shown_by(charge))
            label = Label(heading, where, charge.name, *self._own.vat(charge.vat, facts))
            rows.append([len(cases), index, who, value, context.last_day(heading.period)])
            cases.append(Alike(label, count, facts.steps))
            sums.append(amount)
            largest.append(most)
        types = {"_case": "INTEGER", "_period": "INTEGER"}
        types |= {"_who": context.inputs.trades.types[trades.participant]}
        table = context.space.table(types | {"_section": kind, "_day": "DATE"}, rows)
        same = "a._period = t._period AND a._who = t._who"
        same += f" AND a._section IS NOT DISTINCT FROM {section}"
        columns = {
            trades.date: "a._day",
            trades.participant: "t._who",
            trades.quantity: "t._volume",
        }
        columns |= {name: f"t.{identifier(name)}" for name in charge.apart}
        columns |= {name: literal(value) for name, value in shown_by(charge).items()}
        self._charged.batches.append(
            Batch(
                charge=charge,
                cases=cases,
                tables=f"{shares} t JOIN {table} a ON {same}",
                alias="a",
                amount="t._amount",
                columns=columns,
                extras={
                    "share.sum": ("t._sum", amount_type(context.rulebook)),
                    "share.volume": ("t._all", type_of([pot.volume for pot in pots])),
                },
                quantities=[*largest, Decimal(1).scaleb(-scale)],
            )
        )
        for _, own in groupby(zip(cases, sums, strict=True), lambda e: e[0].label.heading.period):
            self._charged.fees += self._to_cents({case.label: amount for case, amount in own})

    def _to_cents(self, sums: Mapping[Label, Decimal]) -> Iterator[Fee]:
        """Where lines are finer than cents, the period's shares too go by largest remainder."""
        money, charge = self._rules.money, self._charge
        cent = Decimal(1).scaleb(-money.decimals)
        rests = {label: (amount % cent + cent) % cent for label, amount in sums.items()}
        whole = total(sums.values())
        spare = int((money(whole) - whole + total(rests.values())) / cent)
        for place, label in enumerate(sorted(rests, key=lambda label: -rests[label])):
            amount = (cent if place < spare else ZERO) - rests[label]
            if charge.remainder == "kept":
                amount = -(sums[label] % cent)
            if amount:
                day = self._context.last_day(label.heading.period)
                shown: dict[str, Value] = {self._rules.trades.date: day, **shown_by(charge)}
                shown |= in_section(self._context, label)
                text = say(
                    "A line of {amount} brings that to whole cents, by largest remainder",
                    amount=Quantity(amount),
                )
                if charge.remainder == "kept":
                    text = say("A line of {amount} brings that down to whole cents", amount=amount)
                line = Line(label.vat_code, label.rate, amount, shown)
                yield Fee(label.heading, charge.name, (line,), (charge.step(text, "share"),))
