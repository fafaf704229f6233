"""Holding a bank statement's balances against those of the one before and the one after."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple, cast

from settle.core.errors import Code, Problem
from settle.core.money import grouped
from settle.inputs.events import Event


class Balances(NamedTuple):
    last: date
    first: date
    sequence: Decimal
    opening: Decimal
    closing: Decimal


def span_of(statement: Event) -> Balances:
    record = statement.record
    first, last = (cast(date, record[name]) for name in ("from", "to"))
    figures = (
        cast(Decimal, record[name] or Decimal(0)) for name in ("sequence", "opening", "closing")
    )
    return Balances(last, first, *figures)


def gaps(known: Iterable[Event], new: Iterable[Event]) -> list[Problem]:
    """Each statement must open with the balance that the one before it closed with."""
    fresh = {statement.id: statement for statement in new}
    statements = {statement.id: statement for statement in known} | fresh
    problems = []
    ordered = sorted(statements.values(), key=lambda each: (each.reference, span_of(each)))
    for before, after in pairwise(ordered):
        a, b = span_of(before), span_of(after)
        is_stated = before.record["is_stated"] or after.record["is_stated"]
        if before.reference != after.reference or not fresh.keys() & {before.id, after.id}:
            continue
        if is_stated and b.first >= a.last and a.closing != b.opening:
            message = (
                f"There is a gap between statements: one closes on {a.last} with "
                f"{grouped(a.closing)}, and the next opens on {b.first} with {grouped(b.opening)}."
            )
            remedy = "Give the statements between them. Until then their bookings are not known."
            at = fresh.get(after.id, before).at
            problems.append(Problem(Code.STATEMENT, message, remedy, at, warning=True))
    return problems
