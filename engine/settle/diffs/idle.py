"""Why a change does nothing to the trades that it is tried on."""

import re
from collections.abc import Iterator, Sequence
from datetime import date

from settle.diffs.attribution import Stage
from settle.diffs.reach import Reach
from settle.diffs.records import RuleChange
from settle.expressions.values import parse_date
from settle.rulebook.model.billing import Charge

_DAY = re.compile(r"\b\d{4}-\d\d-\d\d\b")


def why_idle(
    stage: Stage, changes: Sequence[RuleChange], days: Sequence[date], has_events: bool
) -> tuple[str, date | None]:
    """One of the reasons that `Cause.idle_because` lists, and its day if it has one."""
    if not (changes and days and stage.books):
        return "", None
    starts = [_start_after(change, days[-1]) for change in changes]
    if all(starts):
        return "later", min(filter(None, starts))
    if all(change.until and change.until < days[0] for change in changes):
        return "earlier", max(change.until for change in changes if change.until)
    reach = Reach()
    used = {path for book in stage.books for path in reach.of_rules(book)}
    on_time = {path for book in stage.books for path in reach.of_rules(book, without="defaults")}
    if used.isdisjoint(stage.paths):
        return "unused", None
    if _is_of_corrections(changes[0], stage):
        return "corrections", None
    on_debts = {("charges", each.name) for each in _charges(stage) if each.is_on_debts}
    if not has_events and (on_time.isdisjoint(stage.paths) or stage.paths[0] in on_debts):
        return "events", None
    return "no_case", None


def _charges(stage: Stage) -> Iterator[Charge]:
    for book in stage.books or ():
        for era in book.eras:
            yield from era.rules.charges.values()


def _is_of_corrections(change: RuleChange, stage: Stage) -> bool:
    if change.rule.startswith("netting."):
        return {each.key for each in change.settings} == {"corrections"}
    sources = {each.from_ for each in _charges(stage) if change.rule == f"charges.{each.name}"}
    return sources == {"corrections"}


def _start_after(change: RuleChange, last: date) -> date | None:
    """The day from which it is in force, or the first that it newly names, if after `last`."""
    if change.since and change.since > last:
        return change.since
    named = {
        parse_date(text)
        for each in change.settings
        if each.b
        for text in _DAY.findall(f"{each.key} {each.b}")
        if text not in each.a
    }
    # A date that only moves a threshold starts nothing.
    moved = any(_DAY.search(each.a) for each in change.settings)
    return None if moved else min((day for day in named if day and day > last), default=None)
