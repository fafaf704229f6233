"""The deadlines that fall on another day, and the trades that tie two sides' periods together."""

import re
from collections.abc import Iterable, Iterator
from datetime import date, timedelta

from settle.billing.records import Heading
from settle.core.errors import SettleError
from settle.core.workspace import Workspace
from settle.diffs.records import CalendarMove, DeadlineMove, RuleChange
from settle.diffs.sides import Side
from settle.expressions.values import written
from settle.rulebook.dates.periods import Period
from settle.rulebook.dates.schedule import TracedDeadline
from settle.rulebook.rulebook import Rulebook

# Pairs of headings that hold some of the same lines.
Links = set[tuple[Heading, Heading]]

# A yearly holiday may take this long to fall where it moves a deadline.
_YEARS_SEARCHED = 7
# The deadlines of a period lie this far ahead of it at most, in any ordinary rulebook.
_LEAD = timedelta(125)


def links(space: Workspace, a: Side, b: Side) -> Links:
    linked = {(heading, heading) for heading in a.headings & b.headings}
    if a.statements != b.statements:
        x, y = a.trade_lines, b.trade_lines
        pairs = f"SELECT DISTINCT a.statement, b.statement FROM {x} a JOIN {y} b"
        if a.has_several or b.has_several:
            # A further charge on a trade is new money, and not the old line in another place.
            pairs = (
                f"{pairs} USING (trade, rule) UNION SELECT a.statement, b.statement "
                f"FROM (FROM {x} a ANTI JOIN {y} b USING (trade, rule)) a "
                f"JOIN (FROM {y} b ANTI JOIN {x} a USING (trade, rule)) b"
            )
        found = space.rows(f"{pairs} USING (trade)")
        linked.update((a.statements[left], b.statements[right]) for left, right in found)
    return linked


def deadline_moves(a: Side, b: Side, linked: Links) -> Iterator[DeadlineMove]:
    names = list(dict.fromkeys(name for _, name in [*a.deadlines, *b.deadlines]))
    for right, left in sorted(
        {(y.period, x.period) for x, y in linked if x.participant == y.participant}
    ):
        for name in names:
            x, y = a.deadlines.get((left, name)), b.deadlines.get((right, name))
            if _when(x) != _when(y) and ((x and y) or (left == right and left.kind in a.listed)):
                yield DeadlineMove(
                    deadline=name,
                    period_a=left.label,
                    period_b=right.label,
                    when_a=_when(x),
                    when_b=_when(y),
                    days=(y.date - x.date).days if x and y else None,
                )


def moved_in(
    rule: str, a: Rulebook, b: Rulebook, periods: Iterable[Period]
) -> Iterator[CalendarMove]:
    """The deadlines of some periods that both rulebooks have, and put on different days."""
    for period in sorted(periods):
        before, after = _deadlines(a, period), _deadlines(b, period)
        for name, y in after.items():
            if (x := before.get(name)) and _when(x) != _when(y):
                yield CalendarMove(
                    rule=rule,
                    deadline=name,
                    period=period.label,
                    when_a=_when(x),
                    when_b=_when(y),
                    days=(y.date - x.date).days,
                )


def calendar_moves(
    rule: str, a: Rulebook, b: Rulebook, changes: Iterable[RuleChange], year: int
) -> list[CalendarMove]:
    """What moves in the years that the changes name, or else first does from `year` on."""
    named: set[int] = set()
    for change in changes:
        text = " ".join(f"{each.key} {each.a} {each.b}" for each in change.settings)
        named |= set(map(int, re.findall(r"\b([12][0-9]{3})-[0-9]{2}-[0-9]{2}\b", text)))
        year = max(year, change.since.year if change.since else year)
    searches = [sorted(named), *([each] for each in range(year, year + _YEARS_SEARCHED))]
    for years in searches:
        periods = {period for each in years for period in _periods_due_in(b, each)}
        if moves := list(moved_in(rule, a, b, periods)):
            return moves
    return []


def _periods_due_in(rulebook: Rulebook, year: int) -> Iterator[Period]:
    if not date.min.year < year < date.max.year:
        return
    first, last = date(year, 1, 1) - _LEAD, date(year, 12, 31)
    for era in rulebook.eras:
        for kind in (kind for kind, rule in era.rules.periods.items() if rule.listed):
            start, end = max(first, era.first_day), min(last, era.last_day)
            try:
                yield from era.schedule.periods_starting(kind, start, end)
            except SettleError:
                continue  # The calendar does not know this year.


def _deadlines(rulebook: Rulebook, period: Period) -> dict[str, TracedDeadline]:
    era = rulebook.at(period)
    if period.kind not in era.rules.periods:
        return {}
    try:
        return {each.name: each for each in era.schedule.deadlines_of(period)}
    except SettleError:
        return {}  # A deadline that lies beyond the calendar's years has no day to compare.


def _when(deadline: TracedDeadline | None) -> str:
    if deadline is None:
        return ""
    return f"{deadline.date} {written(deadline.time)}" if deadline.time else str(deadline.date)
