"""Whether an issued document's VAT is still what its participant's details would give."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta

from settle.billing.context import Context
from settle.billing.documents.document import DEFERRED, TracedDocument
from settle.core.errors import SettleError


def unfitting_vat_codes(context: Context, document: TracedDocument) -> list[str]:
    """The codes on it that none of its charges could give now. A memo may take back any."""
    stated = {
        line.vat_code for line in document.vat_lines if line.taxable > 0 or not document.corrects
    }
    possible = {code for day in _tax_points(document) for code in _codes_on(context, document, day)}
    return sorted(stated - possible) if possible else []


def _tax_points(document: TracedDocument) -> list[date]:
    """What an invoice gathers was taxed on days of its own."""
    first = document.heading.period.start if document.tag == DEFERRED else document.tax_point
    earlier = (first + timedelta(days) for days in range((document.tax_point - first).days))
    return [*earlier, document.tax_point]


def _codes_on(context: Context, document: TracedDocument, day: date) -> Iterator[str]:
    period, name, participant = document.heading
    era = context.rulebook.at(period, name)
    rules = era.rules
    of_lookups = (column for lookup in rules.lookups.values() for column in lookup.gives)
    of_trades = {*rules.trades.columns, *rules.totals, *of_lookups} - {rules.trades.participant}
    for choice in {each.vat for each in rules.charges.values() if each.goes_on == name}:
        # Where the trades decide too, they are not at hand, so any outcome is possible.
        codes = era.outcomes(choice)
        if of_trades.isdisjoint(era.vat_leaves(choice)):
            with suppress(SettleError):
                codes = (context.facts(participant, period, day, document=name).choose(choice),)
        yield from codes
