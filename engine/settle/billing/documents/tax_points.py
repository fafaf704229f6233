"""The tax point of a first document that comes late. It is the day that it really has."""

from collections.abc import Sequence
from datetime import date

from settle.billing.context import Context, TaxPoint
from settle.billing.documents.dating import Dater
from settle.billing.documents.document import Series, TracedDocument
from settle.billing.records import Heading
from settle.core.messages import say
from settle.rulebook.dates.periods import Period


class LateTaxPoints:
    """Finds them for a ledger's run. A memo shares that of the document which it corrects."""

    def __init__(self, context: Context, earlier: Sequence[TracedDocument]) -> None:
        self._context = context
        self._dater = Dater(context, earlier)
        self._first = {
            each.heading: each
            for each in earlier
            if each.netting and not (each.corrects or each.on_account)
        }
        self._known: dict[tuple[object, ...], TaxPoint | None] = {}

    def of(self, heading: Heading) -> TaxPoint | None:
        period, name, _ = heading
        rule = self._context.rulebook.at(period, name).rules.documents[name]
        if not rule.netting or self._context.awaited(name, period):
            return None
        series: Series = "invoice" if rule.invoice else "notification"
        if first := self._first.get(heading):
            key = (period, name, series, first.date, first.settles_in)
        else:
            dating = self._dater.dating(heading, series)
            key = (period, name, series, dating.day, dating.settles_in)
        if key not in self._known:
            self._known[key] = self._real(*key)
        return self._known[key]

    def _real(
        self, period: Period, name: str, series: Series, dated: date, host: Period
    ) -> TaxPoint | None:
        era, usual = self._context.rulebook.at(period, name), self._context.tax_point(name, period)
        rule, day = era.rules.documents[name], None
        netting = era.rules.netting[rule.netting]
        payments = [*era.outcomes(netting.collect.due), *era.outcomes(netting.pay.due)]
        if rule.tax_point == getattr(rule, series):
            day = dated
        elif rule.tax_point in (rule.awaits_invoice, *payments):
            # It follows the settlement that takes the document.
            schedule = self._context.rulebook.at(host).schedule
            is_usual = rule.tax_point in self._context.rulebook.at(host).rules.deadlines
            if host != period and is_usual and host.kind in schedule.kinds_with(rule.tax_point):
                day = max(dated, schedule.deadline(rule.tax_point, host).date)
            elif host != period:
                day = dated
        if not (usual and day and day > usual.date):
            return None
        text = say(
            "It comes late, so its tax point is {day}, and not {usual}", day=day, usual=usual.date
        )
        return TaxPoint(day, (rule.step(text, "tax_point"),))
