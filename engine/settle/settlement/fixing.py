"""When a settlement stops taking documents, and when its positions become final."""

from collections.abc import Sequence
from datetime import date

from settle.rulebook.book import Book
from settle.rulebook.dates.periods import Period
from settle.settlement.documents.document import TracedDocument


def closing_day(book: Book, netting: str, period: Period, since: date | None = None) -> date:
    """The last day on which a document can join: that of the notice, or else of the payment."""
    era = book.at(period)
    rule = era.rules.netting[netting]
    day = _earliest(era, rule.notified or rule.collect.due, period, since)
    # The bank needs a direct debit the day before.
    is_early = not rule.notified and _is_collected_by(era, netting, "sepa_direct_debit")
    return era.schedule.calendar().count(day, -1) if is_early else day


def last_day_to_arrive(book: Book, netting: str, period: Period, since: date | None) -> date:
    """For a period's own trades. What a deposit pays is already there, so they have longer."""
    era, closing = book.at(period), closing_day(book, netting, period, since)
    if _is_collected_by(era, netting, "deposit"):
        return max(closing, _earliest(era, era.rules.netting[netting].pay.due, period, since))
    return closing


def is_dated_by_event(book: Book, netting: str, period: Period) -> bool:
    era = book.at(period)
    rule = era.rules.netting[netting]
    return bool(era.schedule.event_behind(era.outcomes(rule.notified or rule.collect.due)[0]))


def fixing_day(
    book: Book, netting: str, period: Period, documents: Sequence[TracedDocument]
) -> date:
    """Once it is closed and its documents are dated, but always before an order is needed."""
    era = book.at(period)
    since = max((document.since for document in documents if document.since), default=None)
    closing = closing_day(book, netting, period, since)
    if _is_collected_by(era, netting, "sepa_direct_debit"):
        return closing
    dated = max((document.date for document in documents), default=closing)
    payout = _earliest(era, era.rules.netting[netting].pay.due, period, since)
    return max(closing, min(dated, payout))


def _earliest(era: Book, choice: str, period: Period, since: date | None) -> date:
    schedule, names = era.schedule, era.outcomes(choice)
    # A payout that is counted from an invoice's arrival has no day yet.
    known = [name for name in names if not schedule.event_behind(name)] or names
    return min(schedule.deadline(name, period, since).date for name in known)


def _is_collected_by(era: Book, netting: str, kind: str) -> bool:
    names = era.outcomes(era.rules.netting[netting].collect.method)
    return any(era.rules.methods[name].kind == kind for name in names)
