"""The rows that a total is gathered over: trades or lines, of this run and of a ledger."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from settle.billing.lines.charged import Charged
from settle.billing.lines.limits import is_charged_again
from settle.billing.lines.query import names_in
from settle.billing.lines.sql_types import amount_type
from settle.billing.lines.store import LineStore
from settle.core.sql import identifier
from settle.rulebook.dates.calendars import days_from
from settle.rulebook.model.totals import DOCUMENT_NAME, DOCUMENT_SECTION, TotalRule
from settle.rulebook.rulebook import Rulebook
from settle.rulebook.vocabulary import LINE


class Totalled(NamedTuple):
    """A view with the trades' columns, the types of any `more`, and the days that it speaks for."""

    view: str
    more: Mapping[str, str]
    known_days: Collection[date]


def trades_between(charged: Charged, first: date, last: date) -> Totalled:
    context = charged.context
    if context.archive:
        return Totalled(context.archive.view_between(first, last), {}, context.archive.known_days)
    return Totalled(context.trades, {}, context.inputs.days)


def lines_so_far(charged: Charged, era: Rulebook, rule: TotalRule) -> Totalled:
    context, trades = charged.context, era.rules.trades
    charges = (each for other in era.eras for each in other.rules.charges.values())
    names = rule.charges or {each.name for each in charges if each.from_ != "documents"}
    own = replace(
        charged,
        batches=[batch for batch in charged.batches if batch.charge.name in names],
        fees=[fee for fee in charged.fees if fee.rule in names],
    )
    numbers = {key: index for index, key in enumerate(sorted(own.stated()))}
    statements = context.space.table(
        {"statement": "INTEGER", "_first": "DATE", "_last": "DATE"}
        | dict.fromkeys([DOCUMENT_NAME, DOCUMENT_SECTION], "VARCHAR"),
        (
            [index, heading.period.start, heading.period.end, heading.document, section]
            for (heading, section), index in numbers.items()
        ),
    )
    day, section = identifier(trades.date), identifier(DOCUMENT_SECTION)
    # A line for an event may show a day outside the period that charges it.
    view = (
        f"SELECT * REPLACE (least(greatest({day}, _first), _last) AS {day}, "
        f"coalesce({section}, '') AS {section}), 0 AS _file, -1 AS _row "
        f"FROM {LineStore(own, numbers).unsorted} JOIN {statements} USING (statement)"
    )
    known = [day for span in context.covered for day in days_from(*span)]
    if not context.archive:
        known = [*context.inputs.days]
    elif _needs_only_amounts(era, rule):
        view += f" UNION ALL BY NAME FROM {_charged_before(charged, names)}"
        known += context.archive.known_days
    types = {name: kind for name, kind, *_ in context.space.rows(f"DESCRIBE {view}")}
    more = {name: types[name] for name in (*trades.columns, *LINE, DOCUMENT_NAME, DOCUMENT_SECTION)}
    return Totalled(f"({view})", more, known)


def _needs_only_amounts(era: Rulebook, rule: TotalRule) -> bool:
    """Of earlier runs' lines, a ledger keeps what each charge came to for each participant."""
    trades, read = era.rules.trades, era.leaves([*names_in(rule.where), *rule.columns])
    of_a_line = {*trades.columns, *LINE, DOCUMENT_NAME} - {trades.participant}
    return bool(rule.sum and rule.sum.text == "amount") and read.isdisjoint(of_a_line)


def _charged_before(charged: Charged, names: Collection[str]) -> str:
    context, trades = charged.context, charged.context.rulebook.rules.trades
    columns = {trades.participant: "VARCHAR", trades.date: "DATE"}
    columns |= {"amount": amount_type(context.rulebook), "_file": "INTEGER", "_row": "INTEGER"}
    rows = (
        [participant, context.last_day(period), tally.charged, 0, -1]
        for (rule, participant, period), tally in context.tallies.items()
        if rule in names and not is_charged_again(context, rule, period)
    )
    return context.space.table(columns, rows)
