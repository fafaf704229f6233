"""Who gains and who loses by a diff, in three measures that are never added together."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from settle.core.money import ZERO, rounded, total
from settle.diffs.records import Cause, Diff, ParticipantChange, Share
from settle.reports.diff_cash import payments_that_come_or_go, sums_uncleared
from settle.reports.page import Card, Link, Ranked, Ranking
from settle.reports.wording import Wording, capitalised

# The order in which groups are told, and whether each gains or loses. VAT is neither.
_GROUPS = {
    **dict.fromkeys(("gain", "paid_sooner", "pays_later"), 1),
    **dict.fromkeys(("lose", "pays_sooner", "paid_later"), -1),
    **dict.fromkeys(("pay_more", "pay_less", "collect_more", "collect_less"), 0),
    **dict.fromkeys(("hold_less", "held_shorter"), 1),
    **dict.fromkeys(("hold_more", "held_longer"), -1),
}
# Rough worths that put measures and causes in order. No figure that is shown depends on them.
_CASH_DAY, _GUARANTEE_DAY, _VAT = Decimal("0.0001"), Decimal("0.00002"), Decimal("0.02")
_UNCLEARED = 30 * _CASH_DAY
# So many whose payments come or go are named in a sentence. The tables name them all.
_NAMED = 3


@dataclass(frozen=True, slots=True)
class Stake:
    """What one participant has in a group: an amount, and the days by which it moves."""

    group: str
    participant: str
    amount: Decimal
    days: int = 0


@dataclass(frozen=True, slots=True)
class Measure:
    """`name` is amounts, vat or timing. One that does not change has no `sentences`."""

    name: str
    weight: Decimal
    sentences: Sequence[str]
    card: Card


@dataclass(frozen=True, slots=True)
class Shift:
    """The part of what one receives, or pays, that moves, and by how many days it is sooner."""

    amount: Decimal = ZERO
    sooner: int = 0


class Measures:
    """The measures of a whole diff, or of the one participant that it is narrowed to."""

    def __init__(self, diff: Diff, words: Wording, only: ParticipantChange | None) -> None:
        self._diff, self._words = diff, words
        self.members = [only] if only else list(diff.participants)
        self._names = {**diff.runs[0].particulars.names, **diff.runs[1].particulars.names}
        self._groups = {each.participant: each.group for each in self.members}
        self.cash = [each for each in diff.cash if self.includes(each.participant)]
        self.uncleared = [each for each in diff.uncleared if self.includes(each.participant)]
        self._shares: dict[str, list[Share]] = defaultdict(list)
        for share in (share for each in self.members for share in each.effects):
            self._shares[share.rule].append(share)
        sums: dict[str, list[Decimal]] = defaultdict(lambda: [ZERO, ZERO])
        for move in diff.payments:
            sums[move.participant][move.amount < 0] += abs(move.amount)
        # For each whose payments move: what it receives, and what it pays.
        self.moving = {
            p.participant: (Shift(own[0], p.paid_sooner or 0), Shift(own[1], p.pays_sooner or 0))
            for p in self.members
            if (own := sums.get(p.participant))
        }

    def name(self, participant: str) -> str:
        return Link.to(self._names.get(participant, participant), participant=participant)

    def includes(self, participant: str) -> bool:
        return participant in self._groups

    def shares_of(self, cause: Cause) -> list[Share]:
        return self._shares[cause.rule]

    def weight_of(self, cause: Cause) -> Decimal:
        """What one gains is not set against what another loses."""
        return total(
            abs(each.taxable)
            + abs(each.vat) * _VAT
            + abs(each.cash_days) * _CASH_DAY
            + abs(each.guarantee_days) * _GUARANTEE_DAY
            + abs(each.uncleared) * _UNCLEARED
            for each in self.shares_of(cause)
        )

    def in_order(self) -> list[Measure]:
        """What matters most comes first."""
        measures = [self._amounts(), self._vat(), self._timing()]
        return sorted(measures, key=lambda each: (not each.sentences, -each.weight))

    def _amounts(self) -> Measure:
        words = self._words
        stakes = _gains((each.participant, each.taxable) for each in self.members)
        if not stakes:
            return self._unchanged("amounts", "amounts")
        card = Card(words("amounts"), self._tally(stakes), "", self._rankings(stakes))
        return Measure("amounts", _sum(stakes), [self._told("amounts_lead", stakes)], card)

    def _vat(self) -> Measure:
        # Of what each owes and what it is owed, the side that changes more names the change.
        owes: dict[str, Decimal] = defaultdict(Decimal)
        owed: dict[str, Decimal] = defaultdict(Decimal)
        for sign, run in zip((-1, 1), self._diff.runs, strict=True):
            for position in run.positions:
                owes[position.participant] += sign * position.payable
                owed[position.participant] += sign * position.receivable

        def group(each: ParticipantChange) -> str:
            if abs(owes[each.participant]) >= abs(owed[each.participant]):
                return "pay_more" if each.vat < 0 else "pay_less"
            return "collect_more" if each.vat > 0 else "collect_less"

        words = self._words
        stakes = [Stake(group(p), p.participant, abs(p.vat)) for p in self.members if p.vat]
        if not stakes:
            return self._unchanged("vat", "vat_title")
        figure = words("vat_tally", participants=self._who(stakes))
        card = Card(words("vat_title"), figure, words("vat_note"), self._rankings(stakes))
        sentences = [self._told("vat_lead", stakes), words("vat_recovered")]
        return Measure("vat", _sum(stakes) * _VAT, [" ".join(sentences)], card)

    def _timing(self) -> Measure:
        diff, words = self._diff, self._words
        moves = [stake for code in self.moving if (stake := self._move(code))]
        holds = self._holds()
        values = _gains(
            (each.participant, (each.timing_value or ZERO) + (each.guarantee_value or ZERO))
            for each in self.members
        )
        worth = total(
            abs(each.cash_days) * _CASH_DAY * (each.participant in self.moving)
            + abs(each.guarantee_days) * _GUARANTEE_DAY
            for each in self.members
        )
        further = list(payments_that_come_or_go(diff, self.cash, words, self._each_by_name))
        uncleared = list(sums_uncleared(diff, self.uncleared, words, self._each_by_name))
        if not (self.moving or holds or values or further or uncleared):
            return self._unchanged("timing", "timing")
        sentences = [self._told("timing_lead", moves)] if moves else []
        sentences += [*self._days_moved(), *further, *uncleared]
        sentences += [self._told("timing_lead", holds, named=moves)] if holds else []
        sentences += [self._told("valued_lead", values)] if values else []
        if values and diff.cost_of_capital is not None and any(c.further for c in self.cash):
            sentences[-1] += " " + words("valued_uncleared" if uncleared else "valued_amounts")
        rates = {"valued_capital": diff.cost_of_capital, "valued_guarantee": diff.guarantee_cost}
        notes = [words(key, rate=words.percent(r)) for key, r in rates.items() if r is not None]
        notes = notes or [words("unvalued")] * any(each.days for each in (*moves, *holds))
        figures = [*self._pace(moves), *self._relief(holds)] or [self._tally(values)]
        otherwise = "days_both" if self.moving or further else "guarantees_days"
        if uncleared and not self.moving:
            otherwise = "uncleared.figure"
        card = Card(
            words("timing"),
            " · ".join(figures) if any(figures) else words(otherwise),
            " ".join(notes),
            [*self._rankings(values or moves), *self._rankings(holds)],
        )
        return Measure("timing", _sum(values) or worth, sentences, card)

    def _days_moved(self) -> Iterator[str]:
        """How much moves in all, and between which two days most does."""
        sums: dict[tuple[date, date], Decimal] = defaultdict(Decimal)
        for move in self._diff.payments:
            if self.includes(move.participant):
                sums[move.date_a, move.date_b] += abs(move.amount)
        if sums:
            a, b = max(sums, key=lambda days: sums[days])
            amount, most = (self._money(each) for each in (total(sums.values()), sums[a, b]))
            key = "moves_once" if len(sums) == 1 else "moves_often"
            yield self._words(key, amount=amount, most=most, a=a, b=b)

    def _each_by_name(self, codes: Sequence[str]) -> str:
        if len(codes) > _NAMED:
            return self._who([Stake("", code, ZERO) for code in codes])
        return self._words.listed(map(self.name, codes))

    def _money(self, amount: Decimal) -> str:
        return self._words.money(amount, self._diff.currency)

    def _move(self, code: str) -> Stake | None:
        """Of what it receives and what it pays, the side whose move matters more to it."""
        receives, pays = self.moving[code]
        if receives.amount * abs(receives.sooner) > pays.amount * abs(pays.sooner):
            shift, verb = receives, "paid"
        else:
            shift, verb = pays, "pays"
        group = f"{verb}_{'sooner' if shift.sooner > 0 else 'later'}"
        return Stake(group, code, shift.amount, abs(shift.sooner)) if shift.sooner else None

    def _holds(self) -> list[Stake]:
        """The changes of peak or, where no peak changes, of how long guarantees are held."""
        changes = [each for each in self._diff.guarantees if self.includes(each.participant)]
        peaks = [
            Stake("hold_less" if change < 0 else "hold_more", each.participant, abs(change))
            for each in changes
            if (change := rounded(each.peak_b - each.peak_a, 0, "half_up"))
        ]
        freed = {each.participant: each.guarantee_days for each in self.members}
        return peaks or [
            Stake("held_shorter" if days > 0 else "held_longer", g.participant, g.peak_b, abs(days))
            for g in changes
            if g.peak_b and (days := int(rounded(freed[g.participant] / g.peak_b, 0, "half_up")))
        ]

    def _pace(self, moves: Sequence[Stake]) -> Iterator[str]:
        ways = {each.group.rpartition("_")[2] for each in moves}
        if ways:
            key = f"days_{ways.pop()}" if len(ways) == 1 else "days_both"
            yield self._words(key, days=self._days(moves))

    def _relief(self, holds: Sequence[Stake]) -> Iterator[str]:
        freed = total(each.amount * _GROUPS[each.group] for each in holds if not each.days)
        if freed:
            amount = f"{self._words.number(abs(freed), 0)} {self._diff.currency}"
            yield self._words("guarantees_less" if freed > 0 else "guarantees_more", amount=amount)

    def _unchanged(self, name: str, title: str) -> Measure:
        return Measure(name, ZERO, [], Card(self._words(title), self._words("no_change")))

    def _tally(self, stakes: Sequence[Stake]) -> str:
        return ", ".join(self._words(f"tally.{g}", count=len(own)) for g, own in _grouped(stakes))

    def _told(self, key: str, stakes: Sequence[Stake], named: Sequence[Stake] = ()) -> str:
        """A group that has the very members of one that is `named` already is called after it."""

        def who(own: Sequence[Stake]) -> str:
            for group, earlier in _grouped(named if own[1:] else ()):
                if {s.participant for s in own} == {s.participant for s in earlier}:
                    return self._words(f"those.{group}", count=len(own))
            return self._who(own)

        clauses = [
            self._words(
                f"groups.{group}",
                count=len(own),
                who=who(own),
                amount=f"{self._figure(group, _sum(own))} {self._diff.currency}",
                days=self._days(own, hedged=True),
            )
            for group, own in _grouped(stakes)
        ]
        return capitalised(self._words(key, groups="; ".join(clauses)))

    def _rankings(self, stakes: Sequence[Stake]) -> list[Ranking]:
        def figure(stake: Stake) -> str:
            if not stake.days:
                return self._figure(stake.group, stake.amount)
            amount = self._words.number(rounded(stake.amount, 0, "half_up"), 0)
            return self._words("amount_days", amount=amount, days=self._days([stake]))

        return [
            Ranking.of(
                self._words,
                self._words(f"rankings.{group}", currency=self._diff.currency),
                [Ranked(self.name(s.participant), figure(s), s.amount, s.days) for s in own],
                _GROUPS[group],
            )
            for group, own in _grouped(stakes)
        ]

    def _figure(self, group: str, amount: Decimal) -> str:
        return self._words.number(amount, 0 if group.startswith("hold") else 2)

    def _who(self, stakes: Sequence[Stake]) -> str:
        if len(stakes) == 1:
            return self.name(stakes[0].participant)
        groups = Counter(self._groups[each.participant] for each in stakes)
        if "" in groups:
            return self._words("participants", count=len(stakes))
        return self._words.listed(self._words(f"{g}s", count=groups[g]) for g in sorted(groups))

    def _days(self, stakes: Sequence[Stake], hedged: bool = False) -> str:
        mean = total(each.amount * each.days for each in stakes) / (_sum(stakes) or 1)
        days = self._words("day_count", count=int(rounded(mean, 0, "half_up")))
        differ = len({each.days for each in stakes}) > 1
        return self._words("about", days=days) if hedged and differ else days


def _gains(changes: Iterable[tuple[str, Decimal]]) -> list[Stake]:
    return [Stake("gain" if gain > 0 else "lose", who, abs(gain)) for who, gain in changes if gain]


def _sum(stakes: Iterable[Stake]) -> Decimal:
    return total(each.amount for each in stakes)


def _grouped(stakes: Sequence[Stake]) -> Iterator[tuple[str, list[Stake]]]:
    """Each group that has members, the one with most at stake first."""
    ranked = sorted(stakes, key=lambda each: -each.amount * (each.days or 1))
    for group in _GROUPS:
        if own := [each for each in ranked if each.group == group]:
            yield group, own
