"""Putting a diff together from its two ends and the steps between them."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal

from settle.core.messages import say
from settle.core.money import ZERO, total
from settle.core.workspace import Workspace
from settle.diffs import cash, effects, measures, moves
from settle.diffs.attribution import Stage
from settle.diffs.changes import Changes
from settle.diffs.enablers import with_enablers
from settle.diffs.ends import Ends
from settle.diffs.idle import why_idle
from settle.diffs.measures import Rates, added, interest
from settle.diffs.reach import Reach
from settle.diffs.records import (
    CalendarMove,
    Cause,
    Diff,
    ParticipantChange,
    PaymentMove,
    Share,
)
from settle.diffs.sides import Side

# A change in these sections is meant to change amounts, so no cent of it is mere rounding.
_PRICING = ("parameters", "tables", "vat_codes", "lookups")
_DATING = ("calendars", "periods", "deadlines")

# For what no stage explains: from a participant to the name and kind of its cause.
Blame = Callable[[str], tuple[str, str]]


def compare(
    space: Workspace,
    ends: Ends,
    stages: Sequence[Stage],
    changes: Changes,
    rates: Rates,
    blame: Blame | None = None,
) -> Diff:
    space.announce(say("Comparing the results"))
    return _Comparison(space, ends, changes, rates).diff(stages, blame)


class _Comparison:
    """A diff in the making: its causes so far, and each participant's share in them."""

    def __init__(self, space: Workspace, ends: Ends, changes: Changes, rates: Rates) -> None:
        self._space = space
        self._ends = ends
        self._changes = changes
        self._rates = rates
        self._horizon = max(side.last_payment for side in ends.sides)
        self._causes: list[Cause] = []
        self._calendar: list[CalendarMove] = []
        self._shares: dict[str, list[Share]] = defaultdict(list)
        self._links: dict[tuple[Side, Side], moves.Links] = {}

    def diff(self, stages: Sequence[Stage], blame: Blame | None) -> Diff:
        (a, b), runs = self._ends.sides, self._ends.runs
        for stage in stages:
            self._add_stage(stage)
        self._causes = with_enablers(self._causes, self._changes)
        if blame:
            self._add_remainder(stages, blame)
        payments = tuple(self._moved(a, b))
        changed_cash = cash.cash_changes(a, b, payments)
        deadlines = tuple(moves.deadline_moves(a, b, self._linked(a, b)))
        counts, documents = effects.document_changes(*runs)
        participants, overall = self._participants(payments)
        effect = {rule: cause.effect for cause in self._causes for rule in cause.rules}
        order = [path for stage in stages for path in stage.paths] or list(self._changes)
        warnings = [*runs[0].warnings, *runs[1].warnings, *self._rates.warnings]
        return Diff(
            a=self._ends.labels[0],
            b=self._ends.labels[1],
            differs=bool(self._causes or self._changes or changed_cash or deadlines or documents),
            currency=runs[0].currency,
            trades=runs[0].trades,
            out_of_scope_a=sum(each.trades for each in runs[0].out_of_scope),
            out_of_scope_b=sum(each.trades for each in runs[1].out_of_scope),
            used_sample=runs[0].used_sample or runs[1].used_sample,
            rules=tuple(
                replace(change, effect=effect.get(change.rule, ""))
                for path in order
                for change in self._changes[path]
            ),
            total=overall,
            causes=tuple(self._causes),
            participants=tuple(participants),
            deadlines=deadlines,
            payments=payments,
            document_counts=tuple(counts),
            documents=tuple(documents),
            guarantees=tuple(effects.guarantee_changes(*runs)),
            runs=runs,
            warnings=tuple(dict.fromkeys(warnings)),
            cost_of_capital=self._rates.cost_of_capital,
            guarantee_cost=self._rates.guarantee_cost,
            calendar=tuple(self._calendar),
            cash=tuple(changed_cash),
            uncleared=tuple(cash.uncleared_changes(a, b)),
            first_day=min(self._ends.days, default=None),
            last_day=max(self._ends.days, default=None),
            files=self._ends.files_read(),
            revision=self._ends.rulebooks[1],
        )

    def _linked(self, a: Side, b: Side) -> moves.Links:
        if (a, b) not in self._links:
            self._links[a, b] = moves.links(self._space, a, b)
        return self._links[a, b]

    def _moved(self, a: Side, b: Side) -> list[PaymentMove]:
        return [] if a is b else cash.payment_moves(a, b, self._linked(a, b))

    def _add_stage(self, stage: Stage) -> None:
        found = measures.shares(
            stage.name, stage.before, stage.after, self._horizon, self._slack(stage)
        )
        moved = self._moved(stage.before, stage.after)
        rules = tuple(".".join(path) for path in stage.paths) or (stage.name,)
        self._add_cause(rules, stage.kind, found, moved, lambda: self._other_effect(stage))
        if self._causes[-1].effect in ("none", "calendar"):
            changes = [change for path in stage.paths for change in self._changes[path]]
            has_events = any(run.events for run in self._ends.runs)
            reason, day = why_idle(stage, changes, self._ends.days, has_events)
            self._causes[-1] = replace(self._causes[-1], idle_because=reason, idle_day=day)

    def _add_remainder(self, stages: Sequence[Stage], blame: Blame) -> None:
        """What the ends differ by, beyond what the stages have explained."""
        whole = measures.shares("", *self._ends.sides, self._horizon, None)
        explained = (
            measures.shares("", stages[0].before, stages[-1].after, self._horizon, None)
            if stages
            else {}
        )
        blamed: dict[tuple[str, str], dict[str, Share]] = defaultdict(dict)
        for name in sorted(whole | explained):
            cause, nothing = blame(name), Share(rule="", delta=ZERO)
            rest = measures.less(cause[0], whole.get(name, nothing), explained.get(name, nothing))
            if measures.does_anything(rest):
                blamed[cause][name] = rest
        moved = [] if stages else self._moved(*self._ends.sides)
        for (name, kind), found in sorted(blamed.items()):
            own = [move for move in moved if move.participant in found]
            self._add_cause((name,), kind, found, own, lambda: "timing")

    def _slack(self, stage: Stage) -> Decimal | None:
        sections = {
            path[0] if path[0] not in _PRICING else "charges"
            for path in stage.paths
            if path[0] not in _PRICING or self._changes[path][0].change == "changed"
        }
        if "rounding" in sections:
            return None
        is_repriced = "charges" in sections or not stage.paths
        return ZERO if is_repriced else Decimal(1).scaleb(-self._ends.decimals)

    def _add_cause(
        self,
        rules: tuple[str, ...],
        kind: str,
        found: Mapping[str, Share],
        moved: Sequence[PaymentMove],
        other_effect: Callable[[], str],
    ) -> None:
        own, rates = list(found.values()), self._rates
        before = {name: self._values(self._shares[name]) for name in found}
        for name, share in found.items():
            self._shares[name].append(share)
        # Each takes what it adds to the participants' rounded values, so that causes sum too.
        timing, guarantee = (
            total(self._values(self._shares[name])[i] - before[name][i] for name in found)
            for i in (0, 1)
        )
        seen = {
            "amounts": any(each.taxable for each in own),
            "vat": any(each.vat for each in own),
            "timing": bool(moved)
            or any((each.cash_days or each.uncleared) and not each.delta for each in own),
            "guarantees": any(each.guarantee_days and not each.rounding for each in own),
        }
        effect = next((name for name in seen if seen[name]), None) or other_effect()
        if effect == "none" and own:
            effect = "rounding" if any(each.rounding for each in own) else "timing"
        sums = added(rules[0], own)
        self._causes.append(
            Cause(
                rule=rules[0],
                rules=rules,
                delta=sums.delta,
                payments_moved=len(moved),
                kind=kind,
                effect=effect,
                taxable=sums.taxable,
                vat=sums.vat,
                rounding=sums.rounding,
                cash_days=sums.cash_days,
                guarantee_days=sums.guarantee_days,
                uncleared=sums.uncleared,
                timing_value=None if rates.cost_of_capital is None else timing,
                guarantee_value=None if rates.guarantee_cost is None else guarantee,
                gainers=sum(each.taxable + each.vat > 0 for each in own),
                losers=sum(each.taxable + each.vat < 0 for each in own),
                days_from=min((move.days for move in moved), default=None),
                days_to=max((move.days for move in moved), default=None),
                participants=sum(bool(each.taxable or each.vat) for each in own),
                cash_days_moved=total(abs(each.cash_days) for each in own),
                guarantee_days_moved=total(abs(each.guarantee_days) for each in own),
            )
        )

    def _values(self, shares: Sequence[Share]) -> tuple[Decimal, Decimal]:
        rates, decimals = self._rates, self._ends.decimals
        cash, held = total(s.cash_days for s in shares), total(s.guarantee_days for s in shares)
        return (
            interest(cash, rates.cost_of_capital or ZERO, decimals),
            interest(held, rates.guarantee_cost or ZERO, decimals),
        )

    def _other_effect(self, stage: Stage) -> str:
        """For a step that moves no money."""
        periods = {period for period, _ in stage.after.deadlines}
        if stage.books and any(moves.moved_in(stage.name, *stage.books, periods)):
            return "deadlines"
        if stage.before.forms != stage.after.forms:
            return "documents"
        if not stage.books:
            return "none"
        changes = [change for path in stage.paths for change in self._changes[path]]
        shown = Reach().of_forms(stage.books[1])
        if any(path in shown for path in stage.paths) or any(
            each.key.partition(".")[0] in ("fields", "template", "text", "shows")
            for change in changes
            if change.change == "changed"
            for each in change.settings
        ):
            return "documents"
        # A deadline that is counted from an event is on no calendar.
        eras = stage.books[1].eras
        if periods and any(
            path[0] in _DATING
            and self._changes[path][0].change == "changed"
            and not (path[0] == "deadlines" and all(e.schedule.event_behind(path[1]) for e in eras))
            for path in stage.paths
        ):
            year = min(periods).start.year
            if found := moves.calendar_moves(stage.name, *stage.books, changes, year):
                self._calendar += found
                return "calendar"
        return "none"

    def _participants(
        self, payments: tuple[PaymentMove, ...]
    ) -> tuple[list[ParticipantChange], ParticipantChange]:
        a, b = self._ends.sides
        paid, pays = (measures.days_sooner(payments, sign) for sign in (1, -1))
        touched = [name for name, shares in self._shares.items() if shares]
        everyone = sorted({*a.amounts, *b.amounts, *touched, *(m.participant for m in payments)})
        values = {name: self._values(self._shares[name]) for name in everyone}
        groups = self._ends.groups()

        def change(label: str, members: list[str], shares: list[Share]) -> ParticipantChange:
            x, y = ([side.of(name) for name in members] for side in (a, b))
            sums = added("", shares)
            timing, guarantee = (total(values[name][i] for name in members) for i in (0, 1))
            return ParticipantChange(
                participant=label,
                net_a=total(each.net for each in x),
                net_b=total(each.net for each in y),
                delta=total(each.net for each in y) - total(each.net for each in x),
                taxable_a=total(each.taxable for each in x),
                taxable_b=total(each.taxable for each in y),
                vat_a=total(each.vat for each in x),
                vat_b=total(each.vat for each in y),
                causes=tuple(share for share in shares if share.delta),
                timing_value=None if self._rates.cost_of_capital is None else timing,
                guarantee_value=None if self._rates.guarantee_cost is None else guarantee,
                taxable=sums.taxable,
                vat=sums.vat,
                rounding=sums.rounding,
                cash_days=sums.cash_days,
                guarantee_days=sums.guarantee_days,
                effects=tuple(shares),
                paid_sooner=paid.get(label),
                pays_sooner=pays.get(label),
                group=groups.get(label, ""),
            )

        sums = [
            Share(rule=cause.rule, **{name: getattr(cause, name) for name in measures.MEASURES})
            for cause in self._causes
        ]
        return (
            [change(name, [name], self._shares[name]) for name in everyone],
            change("", everyone, list(filter(measures.does_anything, sums))),
        )
