"""Which settlement takes a period, until when it takes documents, and when it is fixed."""

from datetime import date
from typing import NamedTuple

from settle.rulebook.dates.periods import Period
from settle.rulebook.model.paying import Netting
from settle.rulebook.rulebook import Rulebook


class SettlementKey(NamedTuple):
    """A netting, and the day that names one of its settlements.

    A settlement that is dated by its invoice takes each later memo in a `supplement`.
    """

    day: date
    netting: str
    supplement: int = 0


def key_for(rulebook: Rulebook, netting: str, period: Period) -> SettlementKey:
    """The settlement in which a netting settles a period."""
    era = rulebook.at(period)
    rule = era.rules.netting[netting]
    if rule.net_with or any(each.net_with == netting for each in era.rules.netting.values()):
        due = era.schedule.usual(era.outcomes(rule.collect.due)[0], period)
        return SettlementKey(due.date, rule.net_with or netting)
    if rule.cycle:
        return SettlementKey(era.schedule.usual(rule.cycle, period).date, netting)
    first = next(
        part for part in rulebook.parts(period) if _is_paid_alike(rulebook, rule, period, part)
    )
    # An earlier era's cycle may fall on the first day of this period.
    is_taken = any(
        (other := each.rules.netting.get(netting)) and other.cycle
        for each in rulebook.eras[: rulebook.eras.index(era)]
    )
    return SettlementKey(first.start, netting, -is_taken)


def _is_paid_alike(rulebook: Rulebook, rule: Netting, period: Period, part: Period) -> bool:
    """Two pieces of a period, cut by a revision, make one position if they are paid alike."""
    if part == period:
        return True

    def days(piece: Period) -> list[object]:
        era = rulebook.at(piece)
        names = [name for leg in (rule.collect, rule.pay) for name in era.outcomes(leg.due)]
        return [era.schedule.deadline(name, piece).cut_off for name in names]

    return rulebook.at(part).rules.netting.get(rule.name) == rule and days(part) == days(period)


def closing_day(
    rulebook: Rulebook, netting: str, period: Period, since: date | None = None
) -> date:
    """The last day on which a document can join: that of the notice, or else of the payment."""
    era = rulebook.at(period)
    rule = era.rules.netting[netting]
    day = _earliest(era, rule.notified or rule.collect.due, period, since)
    # The bank needs a direct debit the day before.
    is_early = not rule.notified and _is_collected_by(era, netting, "sepa_direct_debit")
    return era.schedule.calendar().count(day, -1) if is_early else day


def last_day_to_arrive(
    rulebook: Rulebook, netting: str, period: Period, since: date | None
) -> date:
    """For a period's own trades. What a deposit pays is already there, so they have longer."""
    era, closing = rulebook.at(period), closing_day(rulebook, netting, period, since)
    if _is_collected_by(era, netting, "deposit"):
        return max(closing, _earliest(era, era.rules.netting[netting].pay.due, period, since))
    return closing


def is_dated_by_event(rulebook: Rulebook, netting: str, period: Period) -> bool:
    era = rulebook.at(period)
    rule = era.rules.netting[netting]
    return bool(era.schedule.event_behind(era.outcomes(rule.notified or rule.collect.due)[0]))


def fixing_day(
    rulebook: Rulebook, netting: str, period: Period, since: date | None, dated: date
) -> date:
    """Once it is closed and its last document is `dated`, but always before an order is needed."""
    era = rulebook.at(period)
    closing = closing_day(rulebook, netting, period, since)
    if _is_collected_by(era, netting, "sepa_direct_debit"):
        return closing
    payout = _earliest(era, era.rules.netting[netting].pay.due, period, since)
    return max(closing, min(dated, payout))


def _earliest(era: Rulebook, choice: str, period: Period, since: date | None) -> date:
    schedule, names = era.schedule, era.outcomes(choice)
    # A payout that is counted from an invoice's arrival has no day yet.
    known = [name for name in names if not schedule.event_behind(name)] or names
    return min(schedule.deadline(name, period, since).date for name in known)


def _is_collected_by(era: Rulebook, netting: str, kind: str) -> bool:
    names = era.outcomes(era.rules.netting[netting].collect.method)
    return any(era.rules.methods[name].kind == kind for name in names)
