"""Sharing a sum out by volume. Python works out each sum, and SQL divides it among the lines."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta
from decimal import Decimal
from itertools import groupby

from settle.core.errors import Code, Problem, refusal
from settle.core.money import ZERO, plain, total
from settle.core.sql import identifier, literal
from settle.core.steps import Step, counted, listed
from settle.expressions.evaluate import number
from settle.expressions.sql import WIDE, from_units_sql, only_if, units_sql
from settle.expressions.values import Value, written
from settle.rulebook.book import Book
from settle.rulebook.dates.periods import Period
from settle.rulebook.facts import Facts, dates_of
from settle.rulebook.model.billing import TOTAL, Charge
from settle.settlement.lines.charged import (
    Batch,
    Case,
    Charged,
    Fee,
    Label,
    in_section,
    section_of,
    shown_by,
)
from settle.settlement.lines.decisions import lookup_steps
from settle.settlement.lines.fees import volume_query, volume_words
from settle.settlement.lines.hazards import refuse_hazards
from settle.settlement.lines.query import looked_up, names_in
from settle.settlement.lines.records import Heading, Line
from settle.settlement.lines.selection import Selection
from settle.settlement.lines.sql_types import amount_type, type_of

# A period, by its number, and the values of the columns `within` which a sum is shared.
_Key = tuple[int, tuple[Value, ...]]


@dataclass(slots=True)
class _Pot:
    """One sum to share. `number` is its `_pot` among the volumes, if it has any."""

    values: dict[str, Value]
    number: int | None = None
    volume: Decimal = ZERO
    amount: Decimal = ZERO


class Sharing:
    """One charge in one era. A period that revisions cut is shared once, in its last piece."""

    def __init__(
        self, charged: Charged, selections: Sequence[Selection], own: Selection, charge: Charge
    ) -> None:
        self._charged = charged
        self._context = charged.context
        self._selections = selections
        self._own = own
        self._charge = charge
        self._rules = rules = own.book.rules
        self._within = [identifier(name) for name in charge.within]
        self._read = looked_up(rules.lookups, sorted(own.book.leaves(names_in(charge.share))))
        line = rules.rounding.line
        # Cents in each of thousands of intervals would undo what finer lines are for.
        self._rounding = (
            line if charge.within or line.decimals < rules.money.decimals else rules.money
        )
        self._hosts = {
            own.numbers[piece]: own.numbers[period]
            for period in own.periods_of(charge.goes_on)
            for piece in self._pieces(period)
        }
        self._steps: dict[int, dict[Step, None]] = defaultdict(dict)

    def charge(self) -> None:
        if not (self._charge.totals or self._within):
            for period in self._skipped():
                self._warn(f"nobody has volume in {period}")
        if not self._hosts:
            return
        volumes, scale = self._volumes()
        pots = self._pots(volumes)
        for index, keys in groupby(sorted(pots, key=lambda key: key[0]), lambda key: key[0]):
            self._fill(index, {key: pots[key] for key in keys})
        if shared := [pot for pot in pots.values() if pot.amount and pot.volume]:
            self._add_batch(self._divided(volumes, scale, shared), scale, shared)

    def _skipped(self) -> Iterator[Period]:
        """The periods that the run passes over, with no trades at all."""
        book, own = self._own.book, self._own.periods_of(self._charge.goes_on)
        for first, last in self._context.covered:
            day = max(first, book.first_day)
            while day <= min(last, own[-1].start):
                period = book.period(own[-1].kind, day)
                if first <= period.start and period not in self._context.periods:
                    yield period
                day = period.end + timedelta(1)

    def _pieces(self, period: Period) -> list[Period]:
        """The pieces whose sum is shared in this one. There are none while an event is awaited."""
        book, charge = self._own.book, self._charge
        rules = [self._rules.charges[name] for name in (charge.name, *charge.totals)]
        if any(self._context.awaited(each.goes_on, period) for each in rules):
            self._own.tax_point(charge.goes_on, period)
            return []
        if self._rules.trades.date in charge.within:
            return [period]
        pieces = [piece for piece in book.parts(period) if self._sharing_in(book.at(piece), piece)]
        return pieces if period == pieces[-1] else []

    def _sharing_in(self, era: Book, piece: Period) -> bool:
        """Whether an era leaves its piece of a period to be shared with the others."""
        charge = era.rules.charges.get(self._charge.name)
        return bool(
            charge
            and charge.share
            and era.rules.trades.date not in charge.within
            and era.rules.period_of(era.rules.documents[charge.goes_on]) == piece.kind
        )

    def _host_sql(self, period: str) -> str:
        cases = " ".join(f"WHEN {piece} THEN {host}" for piece, host in self._hosts.items())
        return f"(CASE {period} {cases} END)"

    def _volumes(self) -> tuple[str, int]:
        """A table of each participant's `_volume` in each `_pot`, and that column's decimals."""
        parts, scale = [], 0
        for selection in self._selections:
            if not any(selection.has(selection.periods[piece]) for piece in self._hosts):
                continue
            charge = selection.book.rules.charges[self._charge.name]
            query, volume, condition = volume_query(selection, charge)
            read = [query.name(name, charge.goes_on) for name in self._read]
            hazards = only_if(condition, (hazard for each in read for hazard in each.hazards))
            refuse_hazards(query, charge, charge.goes_on, hazards)
            scale = max(scale, query.formula(charge.volume, charge.goes_on).scale or 0)
            columns = [
                f"{self._host_sql(query.period(charge.goes_on))} AS _period",
                *(f"t.{name}" for name in self._within),
                f"t.{identifier(self._rules.trades.participant)} AS _who",
                *(f"{each.sql} AS _read{index}" for index, each in enumerate(read)),
            ]
            parts.append((", ".join(columns), volume, f"{query.source} WHERE {condition}"))
        union = " UNION ALL ".join(
            f"SELECT {columns}, sum({volume})::DECIMAL({WIDE},{scale}) AS _volume FROM {source} "
            "GROUP BY ALL"
            for columns, volume, source in parts
        )
        if len(parts) > 1:
            union = (
                f"SELECT * EXCLUDE (_volume), sum(_volume) AS _volume FROM ({union}) GROUP BY ALL"
            )
        table = self._context.space.name("volumes")
        self._context.space.execute(
            f"CREATE TABLE {table} AS SELECT *, "
            f"dense_rank() OVER (ORDER BY {', '.join(['_period', *self._within])}) AS _pot "
            f"FROM ({union}) WHERE _period IS NOT NULL AND _volume IS NOT NULL"
        )
        return table, scale

    def _pots(self, volumes: str) -> dict[_Key, _Pot]:
        charge, pots = self._charge, dict[_Key, _Pot]()
        read = [f"_read{index}" for index in range(len(self._read))]
        for pot, index, *values, volume in self._context.space.rows(
            f"SELECT {', '.join(['_pot', '_period', *self._within, *read])}, sum(_volume) "
            f"FROM {volumes} GROUP BY ALL ORDER BY ALL"
        ):
            key = (index, tuple(values[: len(charge.within)]))
            if key in pots:
                message = (
                    f"{charge.name} has no one sum to share for {self._in_words(key)}: "
                    f"its trades find different values of {listed(self._read)}."
                )
                remedy = "List the lookup's whole key under 'within'."
                raise refusal(Code.LOOKUP, message, remedy, charge.place("share"))
            known = dict(zip([*charge.within, *self._read], values, strict=True))
            pots[key] = _Pot(known, pot, volume)
        if not charge.within:
            for index in self._hosts.values():
                pots.setdefault((index, ()), _Pot({}))
        for name in charge.totals:
            for key, amount in self._totals(name):
                pot = pots.setdefault(key, _Pot(dict(zip(charge.within, key[1], strict=True))))
                so_far = pot.values.get(name + TOTAL)
                pot.values[name + TOTAL] = amount + (so_far if isinstance(so_far, Decimal) else 0)
        return pots

    def _totals(self, name: str) -> Iterator[tuple[_Key, Decimal]]:
        if not self._within:
            # As the documents state them, so that what is shared is what was invoiced.
            for label, amount in self._charged.sums(name).items():
                period = label.heading.period
                if (piece := self._own.numbers.get(period)) in self._hosts:
                    yield (self._hosts[piece], ()), self._own.book.at(period).rules.money(amount)
            return
        for batch in self._charged.batches:
            if batch.charge.name == name:
                for piece, *values, amount in self._context.space.rows(
                    f"SELECT {batch.alias}._period, {', '.join(f't.{n}' for n in self._within)}, "
                    f"sum({batch.amount}) FROM {batch.source} GROUP BY ALL ORDER BY ALL"
                ):
                    if piece in self._hosts:
                        yield (self._hosts[piece], tuple(values)), amount or ZERO

    def _fill(self, index: int, pots: Mapping[_Key, _Pot]) -> None:
        """Work out the sums of one period."""
        charge, period, steps = self._charge, self._own.periods[index], self._steps[index]
        tax_point = self._own.tax_point(charge.goes_on, period)
        assert charge.share is not None
        assert tax_point is not None
        totals = [name + TOTAL for name in charge.totals]
        known = dates_of(period, tax_point.day) | dict.fromkeys(totals, ZERO)
        known[self._rules.trades.date] = self._context.last_day(period)
        for key, pot in pots.items():
            if self._read and pot.number is None:
                self._warn(f"nobody has volume in {self._in_words(key)}")
                continue
            facts = Facts(self._own.book, known, pot.values)
            pot.amount = self._rounding(number(charge.share, facts))
            steps |= dict.fromkeys(facts.steps)
        if idle := [key for key, pot in pots.items() if pot.amount and not pot.volume]:
            more = f" and {counted(len(idle) - 1, 'more part')}" if len(idle) > 1 else ""
            left = total(pots[key].amount for key in idle)
            self._warn(f"{left} is left, as nobody has volume in {self._in_words(idle[0])}{more}")
        for name in totals:
            sums = [v for pot in pots.values() if isinstance(v := pot.values.get(name), Decimal)]
            steps[charge.step(f"{name} is {plain(total(sums), 2)}", "share")] = None
        shared = [pot for pot in pots.values() if pot.amount and pot.volume]
        apart = f", in {counted(len(shared), 'part')} by {listed([*charge.within])}"
        text = (
            f"{charge.name} shares out {total(pot.amount for pot in shared)} ({charge.share})"
            f"{apart if charge.within else ''}, by {volume_words(self._own, charge).rstrip(',')}, "
            f"which is {plain(total(pot.volume for pot in shared))} in all"
        )
        used = [*names_in(charge.where, charge.volume), *self._read]
        steps |= dict.fromkeys([charge.step(text, "share"), *lookup_steps(self._own, used)])

    def _warn(self, why: str) -> None:
        message = f"{self._charge.name} is not shared out in full: {why}."
        remedy = "Check that no trades are missing. Nobody is charged what is left."
        at = self._charge.place("share")
        self._charged.warnings.append(Problem(Code.NO_VALUE, message, remedy, at, warning=True))

    def _in_words(self, key: _Key) -> str:
        values = (f"{n} {written(v)}" for n, v in zip(self._charge.within, key[1], strict=True))
        return ", ".join([self._own.periods[key[0]].label, *values])

    def _divided(self, volumes: str, scale: int, pots: Sequence[_Pot]) -> str:
        """`money.apportion` in SQL, for volumes of either sign. Returns the table of shares."""
        space, decimals = self._context.space, self._rounding.decimals
        types = {"_pot": "BIGINT", "_units": "HUGEINT", "_whole": "HUGEINT"}
        types |= {"_sum": amount_type(self._context.book), "_all": f"DECIMAL({WIDE},{scale})"}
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

    def _add_batch(self, shares: str, scale: int, pots: Sequence[_Pot]) -> None:
        context, charge, trades = self._context, self._charge, self._rules.trades
        split = self._rules.documents[charge.goes_on].one_for_each
        section, kind = "NULL::VARCHAR", "VARCHAR"
        if split in charge.within:
            section, kind = f"t.{identifier(split)}", context.inputs.trades.types[split]
        cases, rows, sums, largest = list[Case](), [], list[Decimal](), [ZERO]
        for index, who, value, count, volume, amount, most in context.space.rows(
            f"SELECT _period, _who, {section}, count(*), sum(_volume), sum(_amount), "
            f"max(abs(_volume)) FROM {shares} t GROUP BY 1, 2, 3 ORDER BY 1, 2, 3"
        ):
            heading = Heading(self._own.periods[index], charge.goes_on, who)
            facts = self._own.facts_for(heading)
            assert facts is not None
            facts.consult(
                n for n in names_in(charge.where, charge.volume) if not self._own.book.leaves([n])
            )
            lines = f", in {counted(count, 'line')}" if charge.within else ""
            text = (
                f"Its volume of {plain(volume)} takes {plain(amount, self._rules.money.decimals)}"
                f"{lines}, by largest remainder to {self._rounding.decimals} decimals"
            )
            facts.note(*self._steps[index], charge.step(text, "share"))
            where = section_of(context, heading, {split: value} | shown_by(charge))
            label = Label(heading, where, charge.name, *self._own.vat(charge.vat, facts))
            rows.append([len(cases), index, who, value, context.last_day(heading.period)])
            cases.append(Case(label, count, facts.steps))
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
        columns |= {name: f"t.{identifier(name)}" for name in charge.within}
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
                    "share.sum": ("t._sum", amount_type(context.book)),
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
            if amount := (cent if place < spare else ZERO) - rests[label]:
                day = self._context.last_day(label.heading.period)
                shown: dict[str, Value] = {self._rules.trades.date: day, **shown_by(charge)}
                shown |= in_section(self._context, label)
                text = f"A line of {plain(amount)} brings that to whole cents, by largest remainder"
                line = Line(label.vat_code, label.rate, amount, shown)
                yield Fee(label.heading, charge.name, (line,), (charge.step(text, "share"),))
