"""What each charge has come to, which a ledger keeps for the limits that count through a year."""

import json
from collections import defaultdict
from collections.abc import Collection
from decimal import Decimal

from settle.billing.records import Tallies, Tally
from settle.ledger.codec import dumped, period_from_json, period_to_json
from settle.ledger.store import Ledger
from settle.rulebook.dates.periods import Period
from settle.rulebook.rulebook import Rulebook


def kept_tallies(rulebook: Rulebook, periods: Collection[Period], ledger: Ledger) -> Tallies:
    """Those of every year that some periods touch."""
    if not any(
        each.is_limited_yearly for era in rulebook.eras for each in era.rules.charges.values()
    ):
        return {}
    years = {day.year for period in periods for day in (period.start, period.end)}
    query = "SELECT period, body FROM tallies WHERE book = :book AND year = :1"
    return {
        (rule, participant, period_from_json(json.loads(period))): Tally(
            Decimal(due), Decimal(charged), applies
        )
        for year in sorted(years)
        for period, body in ledger.rows(query, year)
        for rule, participant, due, charged, applies in json.loads(body)
    }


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
