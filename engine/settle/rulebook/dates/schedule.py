"""Resolving a rulebook's deadlines to days, each with the reasons for it."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property, partial

from settle.core import limits
from settle.core.errors import Code, refusal
from settle.core.messages import PeriodName, joined, say
from settle.core.steps import Step
from settle.expressions.evaluate import number
from settle.expressions.prose import called, name_in_words
from settle.rulebook.calculation import Calculation, Definitions
from settle.rulebook.dates.calendars import Calendar
from settle.rulebook.dates.moves import (
    Numbers,
    describe_move,
    make_move,
    months_in_words,
    reason_that_holds,
    worked_out,
)
from settle.rulebook.dates.pauses import Pause
from settle.rulebook.dates.periods import Period, add_months, month_end, period_containing
from settle.rulebook.model.timing import DateTest, DeadlineRule, Joining, Move
from settle.rulebook.model.values import TAX_POINT

PERIOD_END = "period_end"


@dataclass(frozen=True, slots=True)
class TracedDeadline:
    """A deadline of one period. `note` says why it is not on its usual day."""

    period: Period
    name: str
    date: datetime.date
    time: datetime.time | None
    ref: str
    note: str = ""
    steps: tuple[Step, ...] = field(default=(), repr=False, compare=False)

    @property
    def cut_off(self) -> tuple[datetime.date, datetime.time]:
        return self.date, self.time or datetime.time.max

    def record(self) -> "Deadline":
        return Deadline(
            period=self.period.label,
            deadline=self.name,
            date=self.date,
            time=self.time,
            ref=self.ref,
            note=self.note,
        )


class Schedule:
    """The calendars, periods and deadlines of a checked rulebook."""

    def __init__(self, definitions: Definitions) -> None:
        self._definitions = definitions
        self._rules = definitions.rules
        self._calendars: dict[str, Calendar] = {}
        self._resolved: dict[tuple[str, Period, date | None], TracedDeadline] = {}

    def calendar(self, name: str = "") -> Calendar:
        name = name or next(iter(self._rules.calendars))
        if name not in self._calendars:
            rule = self._rules.calendars[name]
            base = self.calendar(rule.based_on) if rule.based_on else None
            self._calendars[name] = Calendar(rule, base, [*map(self.calendar, rule.members)])
        return self._calendars[name]

    def period(self, kind: str, day: date) -> Period:
        return period_containing(self._rules.periods[kind], day)

    def following(self, period: Period) -> Period:
        if self._rules.periods[period.kind].every == "working_day":
            return self.period(period.kind, self.calendar().count(period.end, 1))
        return self.period(period.kind, period.end + timedelta(1))

    def periods_starting(self, kind: str, first: date, last: date) -> Iterator[Period]:
        period = self.period(kind, first)
        while period.start <= last:
            sits = self._rules.periods[kind].every != "working_day"
            if period.start >= first and (sits or self.calendar().is_working(period.start)):
                yield period
            period = self.period(kind, period.end + timedelta(1))

    def event_behind(self, name: str) -> str:
        """The event from which a deadline is counted, if it is counted from one."""
        while name in self._rules.deadlines:
            name = self._rules.deadlines[name].after
        return "" if name == PERIOD_END else name

    def kinds_with(self, name: str) -> tuple[str, ...]:
        """The kinds of period that have a deadline, its own kind first."""
        rule = self._rules.deadlines[name]
        if rule.period:
            return (rule.period, *rule.joined_by)
        if rule.after in self._rules.deadlines:
            return self.kinds_with(rule.after)
        if rule.after:
            return self.kinds_with(rule.expected) if rule.expected else tuple(self._rules.periods)
        return (next(iter(self._rules.periods)), *rule.joined_by)

    def deadlines_of(self, period: Period) -> list[TracedDeadline]:
        """The deadlines that a period has whatever happens, in the order that they fall."""
        found = [
            self.deadline(name, period)
            for name in self._rules.deadlines
            if period.kind in self.kinds_with(name) and not self.event_behind(name)
        ]
        return sorted(found, key=lambda deadline: deadline.cut_off)

    def deadline(self, name: str, period: Period, since: date | None = None) -> TracedDeadline:
        """`since` is the day of the event, for a deadline that is counted from one."""
        usual = self.usual(name, period, since)
        if not (self._pauses and name in self._paydays):
            return usual
        day, steps = self.payday(usual.date)
        note = joined("; ", filter(None, [usual.note, *(step.text for step in steps)]))
        return replace(usual, date=day, note=note, steps=(*usual.steps, *steps))

    def payday(self, day: date) -> tuple[date, tuple[Step, ...]]:
        """That day or, if nothing is paid on it, the next working day on which something is."""
        pause = next((each for each in self._pauses if each.holds(day)), None)
        if pause is None:
            return day, ()
        later = day
        while any(each.holds(later) for each in self._pauses):
            later = self.calendar().count(later, 1)
        text = say("Nothing is paid on {day}, so it moves to {later}", day=day, later=later)
        return later, (pause.rule.step(text),)

    @cached_property
    def _pauses(self) -> list[Pause]:
        return [Pause(rule) for rule in self.calendar().rule.no_payments.values()]

    @cached_property
    def _paydays(self) -> set[str]:
        """The deadlines on which money moves."""
        rules, tables = self._rules, self._definitions.tables
        choices = [method.refund for method in rules.methods.values()]
        for netting in rules.netting.values():
            choices += [netting.late_invoice.paid_on] if netting.late_invoice else []
            for leg in (netting.collect, netting.pay):
                choices += [leg.due, *(part.due for part in leg.parts.values())]
        for procedure in rules.defaults.values():
            choices.append(procedure.later_payout)
            for each in procedure.rounds.values():
                choices += [each.paid_on, each.received_by]
        return {n for c in choices for n in (tables[c].kind.choices if c in tables else [c])}

    def usual(self, name: str, period: Period, since: date | None = None) -> TracedDeadline:
        """As if payments never paused. Other deadlines count from this."""
        if name == PERIOD_END:
            text = say("Period {period} ends on {day}", period=PeriodName(period), day=period.end)
            step = self._rules.periods[period.kind].step(text)
            return TracedDeadline(period, name, period.end, None, step.ref, steps=(step,))
        key = (name, period, since if self.event_behind(name) else None)
        if key not in self._resolved:
            rule = self._rules.deadlines[name]
            joining = rule.joined_by.get(period.kind)
            day, notes, steps = (
                self._joined(rule, joining, period) if joining else self._own(rule, period, since)
            )
            note = joined("; ", notes) if notes else ""
            self._resolved[key] = TracedDeadline(
                period, name, day, rule.at, rule.ref, note, tuple(steps)
            )
        return self._resolved[key]

    def _own(
        self, rule: DeadlineRule, period: Period, since: date | None
    ) -> tuple[date, list[str], list[Step]]:
        if published := self._published(rule, period):
            text = say(
                "{name} is published as {day}", name=deadline_in_words(rule.name), day=published
            )
            return published, [], [rule.step(text, "dates")]
        start, steps = self._start(rule, period, since)
        # No document is dated yet, so a dated value is taken on the period's last day.
        dates = dict.fromkeys([TAX_POINT, PERIOD_END, self._rules.trades.date], period.end)
        working = Calculation(self._definitions, dates, {"period_start": period.start})
        numbers = partial(number, lookup=working)
        origin = deadline_in_words(rule.after) if rule.after else say("the period's end")
        calendar = self.calendar(rule.calendar)
        notes: list[str] = []

        def move(how: Move, lead: str, source: DeadlineRule | DateTest) -> date:
            how = worked_out(how, numbers)
            steps.extend(step for step in working.steps if step not in steps)
            day, skipped = make_move(how, start, calendar)
            when = say("{day} at {time}", day=day, time=rule.at) if rule.at else day
            text = say("{lead} {move}: {day}", lead=lead, move=describe_move(how, origin), day=when)
            steps.append(source.step(text))
            for on, why in skipped:
                steps.append(calendar.rule.step(say("{day} is skipped: {why}", day=on, why=why)))
            return day

        day = move(rule, say("{deadline} is", deadline=deadline_in_words(rule.name)), rule)
        for exemption in rule.unless.values():
            if reason := self._holds(exemption, rule, day, start, numbers):
                notes.append(say("moved: {reason}", reason=reason))
                day = move(exemption.then, say("But {reason}, so it is", reason=reason), exemption)
                break
        postponed = 0
        while rule.postpone and (reasons := self._reasons_to_postpone(rule, day, start, numbers)):
            postponed += 1
            if postponed > limits.POSTPONEMENTS:
                message = say(
                    "{name} of {period} is postponed without end.",
                    name=rule.name,
                    period=PeriodName(period),
                )
                raise refusal(
                    Code.NO_SUCH_DAY, message, say("Loosen 'while'."), rule.place("postpone")
                )
            later = day + timedelta(rule.postpone.days)
            first, *others = (why for _, why in reasons)
            causes = joined(", ", [first, *(say("and {more}", more=why) for why in others)])
            notes.append(say("postponed from {day}: {reasons}", day=day, reasons=causes))
            for test, why in reasons:
                text = say("{why}, so {day} moves to {later}", why=why, day=day, later=later)
                steps.append(test.step(text))
            day = later
        return day, notes, [*steps, *(step for step in working.steps if step not in steps)]

    def _published(self, rule: DeadlineRule, period: Period) -> date | None:
        if not rule.dates:
            return None
        label = self.period(period.kind, period.start).label
        if label not in rule.dates and not rule.has_move:
            message = say(
                "{name} has no published day for {period}.",
                name=rule.name,
                period=PeriodName(label),
            )
            remedy = say("Add it under 'dates', or add a move for the periods that are not listed.")
            raise refusal(Code.NO_SUCH_DAY, message, remedy, rule.place("dates"))
        return rule.dates.get(label)

    def _start(
        self, rule: DeadlineRule, period: Period, since: date | None
    ) -> tuple[date, list[Step]]:
        if rule.after in self._rules.event_kinds and since:
            return since, [
                Step(say("{event} is on {day}", event=deadline_in_words(rule.after), day=since))
            ]
        anchor = rule.expected if rule.after in self._rules.event_kinds else rule.after
        earlier = self.usual(anchor or PERIOD_END, period, since)
        return earlier.date, list(earlier.steps)

    def _holds(
        self, test: DateTest, rule: DeadlineRule, day: date, start: date, numbers: Numbers
    ) -> str | None:
        calendar = self.calendar(test.calendar or rule.calendar)
        return reason_that_holds(test, day, start, calendar, numbers)

    def _reasons_to_postpone(
        self, rule: DeadlineRule, day: date, start: date, numbers: Numbers
    ) -> list[tuple[DateTest, str]]:
        tests = rule.postpone.while_.values() if rule.postpone else ()
        return [
            (test, why) for test in tests if (why := self._holds(test, rule, day, start, numbers))
        ]

    def _joined(
        self, rule: DeadlineRule, joining: Joining, period: Period
    ) -> tuple[date, list[str], list[Step]]:
        last = month_end(add_months(period.end, joining.last_in_month))
        judge = joining.judged_by or rule.name
        host = self.period(self.kinds_with(rule.name)[0], last)
        while (judged := self.usual(judge, host).date) > last:
            host = self.period(host.kind, host.start - timedelta(1))
        month = PeriodName(f"{last:%Y-%m}")
        if judged < last.replace(day=1):
            message = say("{name} never falls in {month}.", name=judge, month=month)
            raise refusal(Code.NO_SUCH_DAY, message, say("Join another month."), joining.place())
        day = self.usual(rule.name, host).date
        text = say(
            "{period} joins the last {name} whose {judge} is {months} on, in {month}: {day}",
            period=PeriodName(period),
            name=deadline_in_words(rule.name),
            judge=deadline_in_words(judge),
            months=months_in_words(joining.last_in_month),
            month=month,
            day=day,
        )
        return day, [], [*self.usual(rule.name, host).steps, joining.step(text)]


def deadline_in_words(name: str) -> str:
    """A deadline, an event, or a table that gives a deadline."""
    return name_in_words(name) if name == PERIOD_END else called("deadlines", name)


@dataclass(frozen=True, slots=True, kw_only=True)
class Deadline:
    """A deadline of one period, as results show it."""

    period: str
    deadline: str
    date: datetime.date
    time: datetime.time | None
    ref: str
    note: str
