"""When a statement's documents are dated, and which settlement takes them."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

from settle.billing.context import Context
from settle.billing.documents.document import Series, TracedDocument
from settle.billing.documents.register import Dating
from settle.billing.records import Heading
from settle.billing.settlements import (
    SettlementKey,
    closing_day,
    is_dated_by_event,
    key_for,
    last_day_to_arrive,
)
from settle.core.messages import PeriodName, RuleName, say
from settle.core.steps import Step
from settle.rulebook.dates.periods import Period


class Dater:
    """Dates the documents of one run, given those that a ledger has `earlier`."""

    def __init__(self, context: Context, earlier: Sequence[TracedDocument]) -> None:
        self._context = context
        self._rulebook = context.rulebook
        self._reached = context.reached
        self._today = context.inputs.as_of and max(
            context.inputs.as_of, context.reached.day or date.min
        )
        self._known: dict[tuple[Period, str, Series, bool], Dating] = {}
        # For a period, the day of the latest document that it has had.
        self._stated: dict[Period, date] = {}
        for document in earlier:
            if document.issued and not (document.tag or document.on_account or document.since):
                period = document.heading.period
                self._stated[period] = max(document.date, self._stated.get(period, date.min))
        self._issued = {(d.heading.period, d.heading.document) for d in earlier if d.since}

    def dating(self, heading: Heading, series: Series) -> Dating:
        key = (heading.period, heading.document, series, heading in self._reached.refused)
        if key not in self._known:
            self._known[key] = self._dating(*key)
        return self._known[key]

    def _dating(self, period: Period, document: str, series: Series, was_refused: bool) -> Dating:
        era = self._rulebook.at(period, document)
        rule = era.rules.documents[document]
        name: str = getattr(rule, series)
        since = self._context.since(name, period, document)
        deadline = era.schedule.deadline(name, period, since)
        dated = {"day": deadline.date, "deadline": RuleName(f"deadlines.{name}")}
        if series == "invoice":
            step = rule.step(say("The invoice is dated {day} ({deadline})", **dated), series)
        else:
            step = rule.step(say("The notification is dated {day} ({deadline})", **dated), series)
        dating = Dating(
            day=deadline.date,
            settles_in=period,
            since=since,
            steps=(*deadline.steps, step),
        )
        is_correction = deadline.date <= self._stated.get(period, date.min)
        is_correction = (is_correction or (period, document) in self._issued) and not was_refused
        if rule.gathered and not rule.netting:
            dating = replace(dating, gathered_in=self._gathering(period, period, document))
        if not rule.netting:
            return (
                replace(dating, day=max(dating.day, self._today or date.min))
                if is_correction
                else dating
            )
        dating = replace(dating, netting=rule.netting)
        if since and not is_dated_by_event(self._rulebook, rule.netting, period):
            # Its event may have come after the period's position was fixed.
            dating = self._moved_on(dating, document, deadline.date)
        if is_correction or self._is_too_late(dating):
            dating = self._after_the_fact(dating, period, document, name)
        if rule.gathered:
            dating = replace(
                dating, gathered_in=self._gathering(period, dating.settles_in, document)
            )
        if series == "notification" and rule.invoice:
            return replace(dating, netting="", settlement=None)
        return replace(dating, settlement=self._key(dating))

    def _gathering(self, period: Period, host: Period, document: str) -> Period:
        """The period of the deferred invoice: the one in which the notification is settled."""
        era = self._rulebook.at(period, document)
        gathered = era.rules.documents[document].gathered
        assert gathered is not None
        is_alike = host.kind == period.kind and self._rulebook.at(host) is era
        invoiced = era.schedule.deadline(gathered.invoice, host if is_alike else period).date
        return era.schedule.period(gathered.period, invoiced)

    def _after_the_fact(self, dating: Dating, period: Period, document: str, name: str) -> Dating:
        """The ledger is past this document's day, so it cannot be slipped in unnoticed."""
        today = self._today or self._reached.day
        if not self._is_closed(dating, today):
            return replace(dating, day=max(dating.day, self._today or date.min))
        if resettled := self._resettled(dating, today):
            return resettled
        if today and is_dated_by_event(self._rulebook, dating.netting, period):
            # It is paid by its own rule, counted from its own date.
            day = max(dating.day, today)
            key = self._key(dating)._replace(supplement=max((day - period.start).days, 1))
            while key in self._reached.fixed:
                key = key._replace(supplement=key.supplement + 1)
            text = say(
                "{period} has been settled, so this is dated {day} and paid apart",
                period=PeriodName(period.label),
                day=day,
            )
            return replace(dating, day=day, since=day, settlement=key, steps=(Step(text),))
        moved = self._moved_on(dating, document, today, is_late=True)
        rules = self._rulebook.at(period, document).rules
        due = rules.deadlines.get(rules.netting[dating.netting].collect.due)
        if today and due and due.after == name:
            # Its payment is counted from its invoice, so it goes with the latest that is invoiced.
            while self._usual_day(name, later := self._next(moved, document)) <= today:
                moved = later
        usual = self._usual_day(name, moved)
        day = max(dating.day, self._today or (dating.day if usual == date.max else usual))
        text = say(
            "{period} is closed, so this is dated {day} and settled with {later}",
            period=PeriodName(period.label),
            day=day,
            later=PeriodName(moved.settles_in.label),
        )
        return replace(moved, day=day, steps=(Step(text),))

    def _resettled(self, dating: Dating, today: date | None) -> Dating | None:
        """In the first netting for its period's corrections that is still open, if any is."""
        period = dating.settles_in
        nettings = self._rulebook.at(period).rules.netting
        while (rule := nettings[dating.netting]).corrections:
            dating = replace(dating, netting=rule.corrections)
            if not self._is_closed(dating, today):
                day = max(dating.day, today or date.min)
                text = say(
                    "{period} is closed, so this is dated {day} and settled under {netting}",
                    period=PeriodName(period.label),
                    day=day,
                    netting=RuleName(f"netting.{dating.netting}"),
                )
                return replace(dating, day=day, steps=(rule.step(text, "corrections"),))
        return None

    def _moved_on(
        self, dating: Dating, document: str, day: date | None, is_late: bool = False
    ) -> Dating:
        """To the first period whose settlement is open on a day."""
        fixed = [key.day for key in self._reached.fixed if key.netting == dating.netting]
        # With no as-of date, the last settlement that is fixed says how late it is.
        passed = max(fixed) if fixed and is_late and not self._today else date.min
        while self._is_closed(dating, day) or self._key(dating).day <= passed:
            dating = self._next(dating, document)
        return dating

    def _next(self, dating: Dating, document: str) -> Dating:
        host = self._rulebook.following(dating.settles_in)
        rules = self._rulebook.at(host).rules
        if (rule := rules.documents.get(document)) and rule.netting:
            kind, netting = rules.period_of(rule), rule.netting
            host = host if kind == host.kind else self._rulebook.period(kind, host.start)
        else:
            is_kept = dating.netting in rules.netting
            netting = dating.netting if is_kept else next(iter(rules.netting))
        return replace(dating, settles_in=host, netting=netting)

    def _usual_day(self, name: str, dating: Dating) -> date:
        """That of such a document in the period that settles it, or never, if it has none."""
        era, host = self._rulebook.at(dating.settles_in), dating.settles_in
        is_usual = name in era.rules.deadlines and host.kind in era.schedule.kinds_with(name)
        return era.schedule.deadline(name, host).date if is_usual else date.max

    def _is_too_late(self, dating: Dating) -> bool:
        """A settlement that the ledger has drafted stays open until it is fixed."""
        day = self._reached.day
        last = last_day_to_arrive(self._rulebook, dating.netting, dating.settles_in, dating.since)
        is_in_time = day is None or day <= last or self._key(dating) in self._reached.unfixed
        return self._is_closed(dating, None if is_in_time else day)

    def _is_closed(self, dating: Dating, day: date | None) -> bool:
        key, reached = self._key(dating), self._reached
        stated = self._stated.get(dating.settles_in)
        if (
            key in reached.inherited
            and stated
            and dating.day > max(stated, reached.day or date.max)
        ):
            # An older release has counted this draft in the position that it fixed.
            return False
        closing = closing_day(self._rulebook, dating.netting, dating.settles_in, dating.since)
        return key in reached.fixed or (day is not None and closing < day)

    def _key(self, dating: Dating) -> SettlementKey:
        return dating.settlement or key_for(self._rulebook, dating.netting, dating.settles_in)
