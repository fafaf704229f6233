"""Telling new events from those that are known already, or that correct them.

A run may be given only what is new, or the whole history again, and must count each thing once.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

from settle.clearing.observations.records import STATEMENT, Observation, in_order
from settle.core.errors import Code, Problem
from settle.core.messages import say
from settle.inputs.events import Event, Reporter
from settle.rulebook.vocabulary import EventKind

_DAYS_MISTYPED = timedelta(5)
_MONTH = timedelta(31)


class EarlierObservations:
    """What earlier runs were told. This is the empty ledger; `ledger/` has the real one."""

    def named(self, identity: str) -> Observation | None:
        return None

    def between(self, first: date, last: date) -> Sequence[Observation]:
        return ()

    def from_file(self, digest: str) -> Sequence[Observation]:
        return ()

    def in_role(self, role: str) -> Sequence[Observation]:
        return ()

    def has_read(self, digest: str) -> bool:
        return False


@dataclass(slots=True)
class Intake:
    """What a run's files add to a ledger's observations.

    `changes` are the new ones, and those that they supersede. `given` is every event of the files,
    once, and `twice` the rows that stand in them again. `resembles` gives, for a row that came
    without its file's other rows, an earlier one that it may correct.
    """

    given: dict[str, Event] = field(default_factory=dict)
    twice: list[Event] = field(default_factory=list)
    changes: dict[str, Observation] = field(default_factory=dict)
    resembles: dict[str, Event] = field(default_factory=dict)
    warnings: list[Problem] = field(default_factory=list)

    def add(self, event: Event) -> None:
        self.changes[event.id] = Observation(event)

    def correct(self, old: Event, row: Event) -> None:
        why = say("the row of {day}, {id}, corrects it", day=row.date, id=row.id)
        self.changes[old.id] = Observation(old, why)


def take_in(
    given: Sequence[Event], earlier: EarlierObservations, reached: date | None, as_of: date | None
) -> Intake:
    """`reached` is the ledger's day. A run as of an earlier one repeats an old run."""
    intake = Intake()
    days = [event.date for event in given]
    stored = earlier.between(min(days), max(days)) if days else ()
    known = {each.event.id: each for each in stored}
    files: dict[str, list[Event]] = defaultdict(list)
    for event in sorted(given, key=in_order):
        is_first = intake.given.setdefault(event.id, event) is event
        if event.reporter is Reporter.USER:
            files[event.source].append(event)
        if not is_first and event.kind != STATEMENT:
            intake.twice.append(event)
        elif event.reporter is not Reporter.USER and event.id not in known:
            intake.add(event)
    is_rerun = bool(as_of and reached and as_of < reached)
    for rows in files.values():
        _take_file(rows, known, earlier, intake, is_rerun)
    if reached:
        _note_resemblances(files.values(), known, earlier, intake, reached)
    return intake


def _take_file(
    rows: list[Event],
    known: dict[str, Observation],
    earlier: EarlierObservations,
    intake: Intake,
    is_rerun: bool,
) -> None:
    """A file that shares a row with an earlier one is that file, grown or corrected."""
    shared = _shared(rows, known)
    sources = sorted({each.source for each in shared.values()})
    missing = [
        each.event
        for source in sources
        for each in earlier.from_file(source)
        if not each.superseded
        and each.event.id not in intake.given
        and each.event.id not in intake.changes
    ]
    first_day, is_news = rows[0].date, not earlier.has_read(rows[0].source)
    for row in rows:
        if row.id in shared or intake.given[row.id] is not row:
            continue
        old = _replaced_by(row, missing, first_day)
        # A superseded row returns in a new file, or when its own is put back in place of a later.
        is_put_back = old is not None and not is_rerun
        if row.id in known and not (is_news or is_put_back):
            continue
        if old:
            is_news = True
            missing.remove(old)
            intake.correct(old, row)
        intake.add(replace(row, source=sources[0]) if sources else row)
    if is_news:
        _drop([each for each in missing if each.date > first_day], len(shared), rows[0], intake)


def _shared(rows: list[Event], known: dict[str, Observation]) -> dict[str, Event]:
    found = (known[row.id] for row in rows if row.id in known)
    return {each.event.id: each.event for each in found if not each.superseded}


def _drop(dropped: list[Event], shared: int, first: Event, intake: Intake) -> None:
    """Rows from the midst of a file are gone. Unless most are, someone has deleted them."""
    if len(dropped) <= shared:
        for event in dropped:
            intake.changes[event.id] = Observation(event, say("its file no longer has it"))
        return
    message = say(
        "This file repeats some rows of an earlier one, but not {count} others, such as {id}. "
        "Those still count.",
        count=len(dropped),
        id=dropped[0].id,
    )
    remedy = say("To undo one, add a row 'cancelled' with its id as the reference.")
    at = replace(first.at, line=0)
    intake.warnings.append(Problem(Code.UNSETTLED_EVENT, message, remedy, at, warning=True))


def _replaced_by(row: Event, missing: Iterable[Event], first_day: date) -> Event | None:
    """The row that this one replaces. One from the file's first day may have scrolled off."""

    def may_be_replaced(old: Event) -> bool:
        if old.date > first_day or old.date == row.date:
            return True
        is_redated = row.date == first_day and row.date - old.date <= _DAYS_MISTYPED
        is_other_year = (old.date.month, old.date.day) == (row.date.month, row.date.day)
        return (is_redated or is_other_year) and _is_alike(row, old)

    fitting = [old for old in missing if _differences(row, old) <= 2 and may_be_replaced(old)]
    return min(fitting, key=lambda old: _differences(row, old), default=None)


def _differences(a: Event, b: Event) -> int:
    names = ("date", "time", "kind", "participant", "period", "amount", "reference")
    return sum(getattr(a, name) != getattr(b, name) for name in names)


def _is_alike(a: Event, b: Event) -> bool:
    names = ("kind", "participant", "period", "reference")
    is_same_subject = all(getattr(a, name) == getattr(b, name) for name in names)
    return is_same_subject and (a.moment == b.moment or a.amount == b.amount)


def _note_resemblances(
    files: Iterable[list[Event]],
    known: dict[str, Observation],
    earlier: EarlierObservations,
    intake: Intake,
    reached: date,
) -> None:
    lone = [
        row
        for rows in files
        if not _shared(rows, known)
        for row in rows
        if row.date <= reached and row.id in intake.changes
    ]
    if not lone:
        return
    cancelled = {
        e.reference.strip() for e in intake.given.values() if e.kind == EventKind.CANCELLED
    }
    days = [row.date for row in lone]
    others = defaultdict(list)
    for each in earlier.between(min(days) - _MONTH, max(days) + _MONTH):
        event = each.event
        is_left_out = event.id not in intake.given and event.id not in intake.changes
        if is_left_out and not (each.superseded or each.may_correct):
            others[event.kind, event.participant].append(event)
    for row in lone:
        alike = [
            old
            for old in others[row.kind, row.participant]
            if old.reporter is Reporter.USER
            and _is_alike(row, old)
            and abs(old.date - row.date) <= _MONTH
        ]
        # One that comes with the cancellation of its like says itself which it replaces.
        if alike and cancelled.isdisjoint(old.id for old in alike):
            intake.resembles[row.id] = min(alike, key=lambda old: abs(old.date - row.date))
