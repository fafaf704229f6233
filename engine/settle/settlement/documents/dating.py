"""When a statement's documents are dated, and in which period a late difference is paid."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta

from settle.core.steps import Step
from settle.rulebook.dates.periods import Period
from settle.settlement.context import Context
from settle.settlement.documents.document import Series, TracedDocument
from settle.settlement.documents.register import Dating
from settle.settlement.lines.records import Statement


class Dater:
    def __init__(self, context: Context, earlier: Sequence[TracedDocument]) -> None:
        self._context = context
        self._schedule = context.book.schedule
        self._reached: dict[Period, date] = {}
        self._settled: dict[tuple[str, str], Period] = {}
        for document in earlier:
            period, host = document.heading.period, document.settles_in
            if not (document.tag or document.on_account or document.since):
                self._reached[period] = max(document.date, self._reached.get(period, date.min))
            key = (document.netting, host.kind)
            self._settled[key] = max(host, self._settled.get(key, host))

    def dating(self, statement: Statement, series: Series) -> Dating:
        period, charge, _ = statement.heading
        rule = self._context.book.rules.documents[charge]
        name: str = getattr(rule, series)
        since = self._context.since(name, period)
        deadline = self._schedule.deadline(name, period, since)
        steps = (
            *deadline.steps,
            rule.step(f"The {series} is dated {deadline.date} ({name})", series),
        )
        gathered_in = None
        if rule.gathered:
            invoiced = self._schedule.deadline(rule.gathered.invoice, period).date
            gathered_in = self._schedule.period(rule.gathered.period, invoiced)
        is_binding = series == "invoice" or not rule.invoice
        dating = Dating(
            day=deadline.date,
            settles_in=period,
            netting=rule.netting if is_binding else "",
            gathered_in=gathered_in,
            since=since,
            steps=steps,
        )
        if since and not self._schedule.event_behind(self._closing_rule(rule.netting)):
            # Its event may have come after the period's position was fixed.
            dating = replace(
                dating, settles_in=self._first_open(statement, rule.netting, deadline.date)
            )
        if deadline.date > self._reached.get(period, date.min):
            return dating
        return self._after_the_fact(statement, name, dating)

    def _after_the_fact(self, statement: Statement, name: str, dating: Dating) -> Dating:
        """The ledger is past this document's day, so it cannot be slipped in unnoticed."""
        period, as_of = statement.heading.period, self._context.inputs.as_of
        netting = self._context.book.rules.documents[statement.heading.charge].netting
        if self._schedule.event_behind(self._closing_rule(netting)):
            return replace(dating, day=max(dating.day, as_of or date.min))
        host = dating.settles_in
        if as_of:
            host = max(host, self._first_open(statement, netting, as_of))
        elif latest := self._settled.get((netting, period.kind)):
            after = self._closing(statement, netting, latest) + timedelta(1)
            host = max(host, self._first_open(statement, netting, after))
        day = max(dating.day, as_of or self._schedule.deadline(name, host).date)
        step = Step(
            f"{period} has been issued before, so this is dated {day} and settled with {host}"
        )
        return replace(dating, day=day, settles_in=host, steps=(step,))

    def _first_open(self, statement: Statement, netting: str, day: date) -> Period:
        """The statement's period or, if its position is fixed before `day`, the next open one."""
        period = statement.heading.period
        while self._closing(statement, netting, period) < day:
            period = self._schedule.following(period)
        return period

    def _closing_rule(self, netting: str) -> str:
        rule = self._context.book.rules.netting[netting]
        return self._context.book.outcomes(rule.notified or rule.collect.due)[0]

    def _closing(self, statement: Statement, netting: str, period: Period) -> date:
        """The day on which a period's position is fixed."""
        rule = self._context.book.rules.netting[netting]
        facts = self._context.facts(statement.heading.participant, period, statement.tax_point)
        return facts.deadline(rule.notified or rule.collect.due, period).date
