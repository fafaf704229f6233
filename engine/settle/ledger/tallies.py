"""What limits and totals need of a ledger: what each charge came to, and what to charge again."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import date, timedelta
from decimal import Decimal

from settle.billing.context import periods_holding, trade_period_kinds
from settle.billing.records import Tallies, Tally
from settle.ledger.codec import dumped, period_from_json, period_to_json
from settle.ledger.store import Ledger
from settle.ledger.trades import shortest_period
from settle.rulebook.charging import totals_read
from settle.rulebook.dates.periods import Period
from settle.rulebook.model.totals import TotalRule
from settle.rulebook.rulebook import Rulebook
from settle.rulebook.windows import days_covered


def kept_tallies(rulebook: Rulebook, periods: Collection[Period], ledger: Ledger) -> Tallies:
    """Those of every year that a yearly limit or a total of lines reads for some periods."""
    years: set[int] = set()
    for period in periods:
        era = rulebook.at(period)
        if _counts_lines(rulebook):
            years |= {period.start.year, period.end.year}
        for rule in era.rules.totals.values():
            if not rule.is_of_trades:
                first, last = days_covered(era, rule, period)
                years.update(range(first.year - 1, last.year + 1))
    query = "SELECT period, body FROM tallies WHERE book = :book AND year = :1"
    return {
        (rule, participant, period_from_json(json.loads(period))): Tally(
            Decimal(due), Decimal(charged), applies
        )
        for year in sorted(years)
        for period, body in ledger.rows(query, year)
        for rule, participant, due, charged, applies in json.loads(body)
    }


def _counts_lines(rulebook: Rulebook) -> bool:
    charges = (charge for era in rulebook.eras for charge in era.rules.charges.values())
    return any(charge.is_limited_yearly for charge in charges)


def resting_on(
    rulebook: Rulebook, days: Collection[date], kept_days: Sequence[date]
) -> frozenset[Period]:
    """The periods to charge again, because a total of theirs covers days that a run brings."""
    if not (days and kept_days and any(era.rules.totals for era in rulebook.eras)):
        return frozenset()
    own = {shortest_period(rulebook, day) for day in days}
    latest = max(period.end for period in periods_holding(rulebook, kept_days[-1:]))
    readers = sorted(
        (period, days_covered(era, rule, period), rule.is_of_trades)
        for era in rulebook.eras
        for kind, rule in _totals_by_kind(era)
        for period in _periods(era, kind, kept_days[0], latest)
    )
    found: set[Period] = set()
    for period, (first, last), is_of_trades in readers:
        # Lines change in turn where a period is charged again, but trades do not.
        changed = own if is_of_trades else own | found
        if any(each.start <= last and first <= each.end for each in changed):
            found.add(period)
    return periods_holding(rulebook, (min(p.end, rulebook.at(p).last_day) for p in found))


def _totals_by_kind(era: Rulebook) -> Iterator[tuple[str, TotalRule]]:
    """Each total, with the kinds of period that read it."""
    rules = era.rules
    for charge in rules.charges.values():
        document = rules.documents.get(charge.goes_on)
        for rule in totals_read(era, charge.formulas):
            kinds = [rules.period_of(document)] if document else trade_period_kinds(era)
            yield from ((kind, rule) for kind in kinds)


def _periods(era: Rulebook, kind: str, first: date, last: date) -> Iterator[Period]:
    """Those of an era that end between two days."""
    day = max(first, era.first_day)
    while day <= era.last_day and (period := era.period(kind, day)).end <= last:
        yield period
        day = period.end + timedelta(1)


def keep_tallies(tallies: Tallies, ledger: Ledger) -> None:
    """A period counts in the year of its last day."""
    bodies: dict[Period, list[object]] = defaultdict(list)
    for (rule, participant, period), tally in tallies.items():
        bodies[period].append([rule, participant, *tally])
    rows = [
        (ledger.book, period.end.year, dumped(period_to_json(period)), dumped(body))
        for period, body in bodies.items()
    ]
    ledger.insert("tallies", rows, "REPLACE")
