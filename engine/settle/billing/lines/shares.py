"""Sharing a sum out by volume: which sums there are, and who has how much volume in each."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import timedelta
from decimal import Decimal
from itertools import groupby

from settle.billing.lines.charged import (
    Charged,
)
from settle.billing.lines.decisions import lookup_steps
from settle.billing.lines.division import Division, Pot
from settle.billing.lines.fees import volume_query, volume_words
from settle.billing.lines.hazards import refuse_hazards
from settle.billing.lines.query import looked_up, names_in
from settle.billing.lines.selection import Selection
from settle.billing.lines.uses import definition_step
from settle.billing.words import values_in_words
from settle.core.errors import Code, Problem, refusal
from settle.core.messages import (
    Amount,
    Listed,
    Message,
    PeriodName,
    Quantity,
    RuleName,
    joined,
    say,
    say_counted,
)
from settle.core.money import ZERO, total
from settle.core.sql import identifier
from settle.core.steps import Step
from settle.expressions.evaluate import number
from settle.expressions.prose import in_words, name_in_words
from settle.expressions.sql import WIDE, only_if
from settle.expressions.values import Value
from settle.rulebook.dates.periods import Period
from settle.rulebook.facts import Facts, dates_of
from settle.rulebook.model.billing import TOTAL, Charge
from settle.rulebook.rulebook import Rulebook

# A period, by its number, and the values of the columns `within` which a sum is shared.
_Key = tuple[int, tuple[Value, ...]]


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
        self._rules = rules = own.rulebook.rules
        self._within = [identifier(name) for name in charge.apart]
        self._read = looked_up(rules.lookups, sorted(own.rulebook.leaves(names_in(charge.share))))
        self._division = Division(charged, own, charge)
        self._hosts = {
            own.numbers[piece]: own.numbers[period]
            for period in own.periods_of(charge.goes_on)
            for piece in self._pieces(period)
        }
        self._steps: dict[int, dict[Step, None]] = defaultdict(dict)

    def charge(self) -> None:
        if not (self._charge.totals or self._within):
            for period in self._skipped():
                self._warn(say("nobody has volume in {part}", part=PeriodName(period.label)))
        if not self._hosts:
            return
        volumes, scale = self._volumes()
        pots = self._pots(volumes)
        for index, keys in groupby(sorted(pots, key=lambda key: key[0]), lambda key: key[0]):
            self._fill(index, {key: pots[key] for key in keys})
        if shared := [pot for pot in pots.values() if pot.amount and pot.volume]:
            self._division.add_lines(volumes, scale, shared, self._steps)

    def _skipped(self) -> Iterator[Period]:
        """The periods that the run passes over, with no trades at all."""
        rulebook, own = self._own.rulebook, self._own.periods_of(self._charge.goes_on)
        for first, last in self._context.covered:
            day = max(first, rulebook.first_day)
            while day <= min(last, own[-1].start):
                period = rulebook.period(own[-1].kind, day)
                if first <= period.start and period not in self._context.periods:
                    yield period
                day = period.end + timedelta(1)

    def _pieces(self, period: Period) -> list[Period]:
        """The pieces whose sum is shared in this one. There are none while an event is awaited."""
        rulebook, charge = self._own.rulebook, self._charge
        rules = [self._rules.charges[name] for name in (charge.name, *charge.totals)]
        if any(self._context.awaited(each.goes_on, period) for each in rules):
            self._own.tax_point(charge.goes_on, period)
            return []
        if self._rules.trades.date in charge.apart:
            return [period]
        pieces = [
            piece for piece in rulebook.parts(period) if self._sharing_in(rulebook.at(piece), piece)
        ]
        return pieces if period == pieces[-1] else []

    def _sharing_in(self, era: Rulebook, piece: Period) -> bool:
        """Whether an era leaves its piece of a period to be shared with the others."""
        charge = era.rules.charges.get(self._charge.name)
        return bool(
            charge
            and charge.share
            and era.rules.trades.date not in charge.apart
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
            charge = selection.rulebook.rules.charges[self._charge.name]
            query, value, test = volume_query(self._charged, selection, charge)
            volume, condition = value.sql, test.sql
            read = [query.name(name, charge.goes_on) for name in self._read]
            hazards = only_if(condition, (hazard for each in read for hazard in each.hazards))
            refuse_hazards(query, charge, charge.goes_on, hazards)
            scale = max(scale, value.scale or 0)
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

    def _pots(self, volumes: str) -> dict[_Key, Pot]:
        charge, pots = self._charge, dict[_Key, Pot]()
        read = [f"_read{index}" for index in range(len(self._read))]
        mixed: list[_Key] = []
        for pot, index, *values, volume, is_mixed in self._context.space.rows(
            f"SELECT {', '.join(['_pot', '_period', *self._within, *read])}, sum(_volume), "
            f"min(_volume) < 0 AND max(_volume) > 0 FROM {volumes} GROUP BY ALL ORDER BY ALL"
        ):
            key = (index, tuple(values[: len(charge.apart)]))
            if key in pots:
                message = say(
                    "{name} has no one sum to share for {part}: "
                    "its trades find different values of {names}.",
                    name=RuleName(charge.path),
                    part=self._in_words(key),
                    names=Listed(self._read),
                )
                remedy = say("List the lookup's whole key under 'within'.")
                raise refusal(Code.LOOKUP, message, remedy, charge.place("share"))
            known = dict(zip([*charge.apart, *self._read], values, strict=True))
            pots[key] = Pot(known, pot, volume)
            if is_mixed and volume:
                mixed.append(key)
        if mixed:
            self._warn_of_signs(mixed[0])
        if not charge.apart:
            for index in self._hosts.values():
                pots.setdefault((index, ()), Pot({}))
        for name in charge.totals:
            for key, amount in self._totals(name):
                pot = pots.setdefault(key, Pot(dict(zip(charge.apart, key[1], strict=True))))
                so_far = pot.values.get(name + TOTAL)
                pot.values[name + TOTAL] = amount + (so_far if isinstance(so_far, Decimal) else 0)
        return pots

    def _totals(self, name: str) -> Iterator[tuple[_Key, Decimal]]:
        if not self._within:
            # As the documents state them, so that what is shared is what was invoiced.
            for label, amount in self._charged.sums(name).items():
                period = label.heading.period
                if (piece := self._own.numbers.get(period)) in self._hosts:
                    yield (
                        (self._hosts[piece], ()),
                        self._own.rulebook.at(period).rules.money(amount),
                    )
            return
        for batch in self._charged.batches:
            if batch.charge.name == name:
                for piece, *values, amount in self._context.space.rows(
                    f"SELECT {batch.alias}._period, {', '.join(f't.{n}' for n in self._within)}, "
                    f"sum({batch.amount}) FROM {batch.source} GROUP BY ALL ORDER BY ALL"
                ):
                    if piece in self._hosts:
                        yield (self._hosts[piece], tuple(values)), amount or ZERO

    def _fill(self, index: int, pots: Mapping[_Key, Pot]) -> None:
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
                self._warn(say("nobody has volume in {part}", part=self._in_words(key)))
                continue
            facts = self._facts(period, known | pot.values)
            pot.amount = self._division.rounding(number(charge.share, facts))
            steps |= dict.fromkeys(facts.steps)
        if idle := [key for key, pot in pots.items() if pot.amount and not pot.volume]:
            self._warn(self._left_over(idle, total(pots[key].amount for key in idle)))
        for name in totals:
            sums = [v for pot in pots.values() if isinstance(v := pot.values.get(name), Decimal)]
            text = say("{name} is {value}", name=name_in_words(name), value=Amount(total(sums)))
            steps[charge.step(text, "share")] = None
        text = self._sharing([pot for pot in pots.values() if pot.amount and pot.volume])
        rulebook, names = self._own.rulebook, names_in(charge.where, charge.volume)
        used = sorted(rulebook.leaves([*names, *self._read]))
        for name in sorted(rulebook.definitions.behind(names)):
            if name not in used or name in self._rules.totals:
                steps[definition_step(rulebook, name)] = None
        steps |= dict.fromkeys([charge.step(text, "share"), *lookup_steps(self._own, used)])

    def _sharing(self, shared: Sequence[Pot]) -> Message:
        charge = self._charge
        what = say(
            "{amount} ({formula})",
            amount=total(pot.amount for pot in shared),
            formula=in_words(charge.share),
        )
        if charge.apart:
            what = say_counted(
                "{what}, in {count} part by {columns}",
                "{what}, in {count} parts by {columns}",
                count=len(shared),
                what=what,
                columns=Listed(map(name_in_words, charge.apart)),
            )
        return say(
            "{name} shares out {what}, by {volume}, which is {whole} in all",
            name=RuleName(charge.path),
            what=what,
            volume=volume_words(self._own, charge),
            whole=Quantity(total(pot.volume for pot in shared)),
        )

    def _left_over(self, idle: Sequence[_Key], left: Decimal) -> str:
        part = self._in_words(idle[0])
        if more := len(idle) - 1:
            part = say_counted(
                "{first} and {count} more part",
                "{first} and {count} more parts",
                count=more,
                first=part,
            )
        return say("{amount} is left, as nobody has volume in {part}", amount=left, part=part)

    def _facts(self, period: Period, known: Mapping[str, Value]) -> Facts:
        own, rulebook = self._own, self._own.rulebook
        names = sorted(rulebook.leaves(names_in(self._charge.share)) & self._rules.totals.keys())
        bare = Facts(rulebook, known)
        facts = Facts(rulebook, known, {n: own.totals.value(own, period, n, bare) for n in names})
        facts.note(*bare.steps)
        return facts

    def _warn_of_signs(self, key: _Key) -> None:
        message = say(
            "{name} is shared by volumes of both signs in {part}, so a share may be far larger "
            "than the sum.",
            name=RuleName(self._charge.path),
            part=self._in_words(key),
        )
        remedy = say("Share by abs( ) of the volume, or keep one sign with 'where'.")
        at = self._charge.place("volume")
        self._charged.warn([Problem(Code.BAD_VALUE, message, remedy, at, warning=True)])

    def _warn(self, why: str) -> None:
        message = say(
            "{name} is not shared out in full: {why}.", name=RuleName(self._charge.path), why=why
        )
        remedy = say("Check that no trades are missing. Nobody is charged what is left.")
        at = self._charge.place("share")
        self._charged.warnings.append(Problem(Code.NO_VALUE, message, remedy, at, warning=True))

    def _in_words(self, key: _Key) -> str:
        period = PeriodName(self._own.periods[key[0]].label)
        values = values_in_words(zip(self._charge.apart, key[1], strict=True))
        return joined(", ", filter(None, [period, values]))
