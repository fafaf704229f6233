"""Minimums and caps. The lines stay as they are, and one more makes up the difference."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from settle.billing.context import Context
from settle.billing.lines.charged import Charged, Fee, Label, in_section, section_of, shown_by
from settle.billing.lines.hazards import not_known
from settle.billing.lines.selection import Selection
from settle.billing.records import NO_TALLY, Heading, Line, Tally
from settle.core.errors import Code, Problem
from settle.core.messages import PeriodName, RuleName, say
from settle.core.money import ZERO, apportion, total
from settle.expressions.evaluate import number
from settle.expressions.syntax import Formula
from settle.expressions.values import Value
from settle.rulebook.charging import sources_of
from settle.rulebook.dates.periods import Period
from settle.rulebook.facts import Facts
from settle.rulebook.model.billing import Charge
from settle.rulebook.rulebook import Rulebook


class _Bounds(NamedTuple):
    """The least and the most that a charge may come to. They are false if there is neither."""

    minimum: Decimal | None
    cap: Decimal | None

    def hold(self, amount: Decimal) -> Decimal:
        """The cap wins."""
        amount = amount if self.minimum is None else max(amount, self.minimum)
        return amount if self.cap is None else min(amount, self.cap)

    def __bool__(self) -> bool:
        return self.minimum is not None or self.cap is not None

    @property
    def in_words(self) -> str:
        if self.cap is None:
            return say("at least {minimum}", minimum=self.minimum)
        if self.minimum is None:
            return say("at most {cap}", cap=self.cap)
        return say("at least {minimum} and at most {cap}", minimum=self.minimum, cap=self.cap)


class Limits:
    """Takes the eras in order, because both periods and years run on across them."""

    def __init__(self, charged: Charged) -> None:
        self._charged = charged
        self._context = charged.context
        eras = self._context.rulebook.eras
        self._limited = {c.name for era in eras for c in era.rules.charges.values() if c.is_limited}
        # For the pieces of a period so far: what the lines came to, and what was left of that.
        self._pieces: dict[tuple[str, str, Period], Tally] = {}
        self._labels: dict[tuple[str, str, Period], Mapping[Label, Decimal]] = {}
        # For each year: this run's periods so far, the ledger's other ones, and all it had charged.
        self._so_far: dict[tuple[str, str, int], Tally] = {}
        self._years: dict[tuple[str, str, int], dict[Period, Tally]] = defaultdict(dict)
        self._stored: dict[tuple[str, str, int], Decimal] = defaultdict(Decimal)
        for (rule, participant, period), tally in self._context.tallies.items():
            self._stored[rule, participant, period.end.year] += tally.charged
            if not is_charged_again(self._context, rule, period):
                self._years[rule, participant, period.end.year][period] = tally

    def apply(self, selection: Selection, charge: Charge) -> None:
        if charge.name not in self._limited:
            return
        headings = self._headings(selection, charge)
        withdrawn = set(self._withdrawn(selection, charge)) - headings.keys()
        if not _vat_needs_no_trade(selection.rulebook, charge):
            self._warn_of_unbalanced_years(charge, withdrawn)
            withdrawn.clear()
        headings |= {heading: {} for heading in withdrawn}
        final = {(each.participant, each.period.end.year): each for each in sorted(headings)}
        if charge.is_limited_yearly and charge.from_ == "trades" and headings:
            self._warn_of_unknown_periods(selection, charge, max(headings).period)
        to_come = {p.end.year for p in selection.periods if p.start > selection.rulebook.last_day}
        for heading, sums in sorted(headings.items()):
            if not (facts := selection.facts_for(heading)):
                continue
            period, year = heading.period, heading.period.end.year
            exact = total(sums.values())
            lines = selection.rulebook.rules.money(exact)
            applies = heading not in withdrawn
            due = self._for_period(charge, heading, facts, lines) if applies else ZERO
            is_final = final[heading.participant, year] == heading and year not in to_come
            amount = self._for_year(
                selection, charge, heading, facts, Tally(due, ZERO, applies), is_final
            )
            tally = Tally(due, amount, applies)
            self._charged.tallies[charge.name, heading.participant, period] = tally
            own = (charge.name, heading.participant, year)
            self._so_far[own] = _sum([self._so_far.get(own, NO_TALLY), tally])
            key = (charge.name, heading.participant, self._context.rulebook.whole(period))
            self._labels[key] = sums or self._labels.get(key, {})
            self._make_up(
                selection, charge, heading, facts, amount - exact if amount != lines else ZERO
            )

    def _warn_of_unknown_periods(self, selection: Selection, charge: Charge, last: Period) -> None:
        """A year's limit counts only the periods that are in the run or in its ledger."""
        context, schedule = self._context, selection.rulebook.schedule
        days = context.archive.known_days if context.archive else context.inputs.days
        known = {schedule.period(last.kind, day) for day in days}
        first = max(last.end.replace(month=1, day=1), context.rulebook.eras[0].first_day)
        earlier = schedule.periods_starting(last.kind, first, last.start)
        if unknown := [period for period in earlier if period not in known]:
            self._charged.warn([not_known(charge, unknown)])

    def _headings(
        self, selection: Selection, charge: Charge
    ) -> dict[Heading, dict[Label, Decimal]]:
        """Who is charged in this era, or was in an earlier piece of one of its periods."""
        rulebook, charged = selection.rulebook, self._charged
        found: dict[Heading, dict[Label, Decimal]] = {
            fee.heading: {} for fee in charged.fees if fee.rule == charge.name
        }
        for label, amount in charged.sums(charge.name).items():
            found.setdefault(label.heading, {})[label] = amount
        own = {heading: sums for heading, sums in found.items() if selection.has(heading.period)}
        kind = selection.kind_of(charge.goes_on)
        for period, _, participant in found.keys() - own.keys():
            for piece in rulebook.parts(period):
                if selection.has(piece) and piece.kind == kind:
                    own.setdefault(Heading(piece, charge.goes_on, participant), {})
        return own

    def _withdrawn(self, selection: Selection, charge: Charge) -> Iterator[Heading]:
        """Periods that were charged before, and answer for their year even with no line left."""
        context, kind = self._context, selection.kind_of(charge.goes_on)
        for (rule, participant, period), tally in context.tallies.items():
            if (
                (rule, period.kind) == (charge.name, kind)
                and any(tally)
                and selection.has(period)
                and participant in context.inputs.participants.records
                and is_charged_again(context, rule, period)
                and any(map(any, self._years[rule, participant, period.end.year].values()))
            ):
                yield Heading(period, charge.goes_on, participant)

    def _warn_of_unbalanced_years(self, charge: Charge, withdrawn: Iterable[Heading]) -> None:
        """With no trade left to decide its VAT, a period can have no line that keeps its year."""
        for period, _, participant in sorted(withdrawn) if charge.is_limited_yearly else ():
            message = say(
                "{who} has no {name} left in {period}, so its other periods of "
                "{year} may no longer meet the yearly limit.",
                who=participant,
                name=RuleName(charge.path),
                period=PeriodName(period.label),
                year=str(period.end.year),
            )
            remedy = say("Run the year's other periods again, with all their trades.")
            problem = Problem(Code.LEDGER, message, remedy, charge.place("vat"), warning=True)
            self._charged.warnings.append(problem)

    def _for_period(
        self, charge: Charge, heading: Heading, facts: Facts, lines: Decimal
    ) -> Decimal:
        rulebook, period = self._context.rulebook, heading.period
        key = (charge.name, heading.participant, rulebook.whole(period))
        before = self._pieces.get(key, NO_TALLY)
        later = (
            rulebook.at(p).rules.charges.get(charge.name)
            for p in rulebook.parts(period)
            if p > period
        )
        minimum = None if any(each and each.minimum for each in later) else charge.minimum
        bounds = self._bounds(period, facts, minimum, charge.cap)
        due = lines
        if bounds:
            # A cap that comes into force gives nothing back.
            due = max(bounds.hold(before.due + lines) - before.charged, min(lines, ZERO))
            limit = say(
                "{name} is {bounds} for the period",
                name=RuleName(charge.path),
                bounds=bounds.in_words,
            )
            if key in self._pieces:
                limit = say(
                    "{limit}, after {charged} earlier in it", limit=limit, charged=before.charged
                )
            text = _change(limit, lines, due)
            facts.note(charge.step(text, "cap" if due < lines or not minimum else "minimum"))
        self._pieces[key] = Tally(before.due + lines, before.charged + due)
        return due

    def _for_year(
        self,
        selection: Selection,
        charge: Charge,
        heading: Heading,
        facts: Facts,
        own: Tally,
        is_final: bool,
    ) -> Decimal:
        """What the year comes to within its limits, less what its other periods are charged.

        Periods that an earlier run charged after this one stay as they are. So the run's final
        period answers for the whole year, and no other may take the room that those have used.
        """
        period, year = heading.period, (charge.name, heading.participant, heading.period.end.year)
        due, others, so_far = own.due, self._years[year], self._so_far.get(year, NO_TALLY)
        bounds = self._bounds(period, facts, charge.yearly_minimum, charge.yearly_cap)
        counted = _sum([so_far, *(tally for other, tally in others.items() if other < period)])

        def owed() -> Decimal:
            """A year in which the charge no longer applies owes no minimum."""
            applies = own.applies or counted.applies
            return (bounds.hold(counted.due + due) if applies else ZERO) - counted.charged

        amount = owed() if bounds else due
        latest = max(others, default=period)
        if latest > period and (at_end := self._bounds_at(selection, charge.name, heading, latest)):
            if at_end.cap is not None:
                at_end = at_end._replace(cap=max(at_end.cap, self._stored[year]))
            bounds, counted = at_end, _sum([so_far, *others.values()])
            if is_final:
                amount = owed()
            elif bounds.cap is not None:
                amount = min(amount, bounds.cap - counted.charged)
        if not bounds:
            return due
        was = self._context.tallies.get((charge.name, heading.participant, period), NO_TALLY)
        # A new cap gives nothing back, but what other periods bore beyond their own lines returns.
        amount = max(amount, min(due, was.charged, ZERO, due + counted.due - counted.charged))
        limit = say(
            "{name} is {bounds} in {year}",
            name=RuleName(charge.path),
            bounds=bounds.in_words,
            year=str(period.end.year),
        )
        if not (own.applies or counted.applies):
            limit = say("{limit}, in which it no longer applies", limit=limit)
        if counted.due or counted.charged:
            limit = say(
                "{limit}, whose other periods came to {due} and are charged {charged}",
                limit=limit,
                due=counted.due,
                charged=counted.charged,
            )
        text = _change(limit, due, amount)
        facts.note(charge.step(text, "yearly_cap" if charge.yearly_cap else "yearly_minimum"))
        return amount

    def _bounds(self, period: Period, facts: Facts, *limits: Formula | None) -> _Bounds:
        money = self._context.rulebook.at(period).rules.money
        return _Bounds(*(money(number(each, facts)) if each else None for each in limits))

    def _bounds_at(
        self, selection: Selection, rule: str, heading: Heading, period: Period
    ) -> _Bounds:
        """The yearly limits as they stood for a later period."""
        context, era = self._context, self._context.rulebook.at(period)
        charge = era.rules.charges.get(rule)
        if not (charge and charge.is_limited_yearly):
            return _Bounds(None, None)
        is_same = era.rules.period_of(era.rules.documents[charge.goes_on]) == period.kind
        tax_point = context.tax_point(charge.goes_on, period) if is_same else None
        later = Selection(context, era, selection.digits, {}, selection.totals)
        day, totals = (
            tax_point.date if tax_point else period.end,
            partial(later.totals.value, later, period),
        )
        facts = context.facts(heading.participant, period, day, totals=totals)
        return self._bounds(period, facts, charge.yearly_minimum, charge.yearly_cap)

    def _make_up(
        self, selection: Selection, charge: Charge, heading: Heading, facts: Facts, amount: Decimal
    ) -> None:
        """The difference is taxed as the lines are, in their proportions."""
        context, rulebook = self._context, selection.rulebook
        shown: dict[str, Value] = {rulebook.rules.trades.date: context.last_day(heading.period)}
        shown |= shown_by(charge)
        sums = self._labels[charge.name, heading.participant, rulebook.whole(heading.period)]
        if not any(each.heading == heading for each in sums) and _vat_needs_no_trade(
            rulebook, charge
        ):
            section = section_of(context, heading, shown)
            sums = {Label(heading, section, charge.name, *facts.vat(charge.vat)): ZERO}
        weights = [abs(each) if any(sums.values()) else Decimal(1) for each in sums.values()]
        pieces = apportion(abs(amount), weights, rulebook.rules.rounding.line.decimals)
        lines = tuple(
            Line(
                label.vat_code,
                label.rate,
                piece.copy_sign(amount),
                shown | in_section(context, label._replace(heading=heading)),
            )
            for label, piece in zip(sums, pieces, strict=True)
            if piece
        )
        self._charged.fees.append(Fee(heading, charge.name, lines, facts.steps))


def is_charged_again(context: Context, rule: str, period: Period) -> bool:
    """Whether this run says afresh what a charge comes to in a period that the ledger has."""
    charge = context.rulebook.at(period).rules.charges.get(rule)
    if charge is None or charge.from_ == "trades":
        return period in context.periods
    return context.covers(period.end) and (charge.from_ != "events" or context.events.is_kept)


def _vat_needs_no_trade(rulebook: Rulebook, charge: Charge) -> bool:
    trades, sources = rulebook.rules.trades, sources_of(rulebook, rulebook.vat_leaves(charge.vat))
    timed = (
        name
        for each in rulebook.rules.lookups.values()
        if each.is_keyed_by_time
        for name in each.gives
    )
    own = trades.columns.keys() - rulebook.rules.participants.columns.keys() - {trades.date}
    return sources.isdisjoint([*own, *timed])


def _change(limit: str, before: Decimal, after: Decimal) -> str:
    if before == after:
        return say("{limit}: {amount} stands", limit=limit, amount=before)
    return say("{limit}: {before} becomes {after}", limit=limit, before=before, after=after)


def _sum(tallies: Iterable[Tally]) -> Tally:
    due, charged, applies = zip(NO_TALLY, *tallies, strict=True)
    return Tally(total(due), total(charged), any(applies))
