"""Telling new events from those that are known already, repeated, or corrected.

A run may be given only what is new, or the whole history again, and must count each thing once.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date, time, timedelta

from settle.billing.event_log import EventLog
from settle.clearing.events.records import STATEMENT, Case, Intake, in_order, repeated
from settle.clearing.past import Past
from settle.core.errors import Code, Problem
from settle.inputs.events import Booked, Event, Teller
from settle.results import EventStatus
from settle.rulebook.vocabulary import EventKind

# How far apart a notification and a statement may date one booking.
_DRIFT = timedelta(5)
_MONTH = timedelta(31)
_ABOUT_FILES = (EventKind.NOT_SENT, EventKind.CANCELLED)
_TWICE = "If it is a second one, give it its own time or reference."


def event_log(given: Sequence[Event] | None, past: Past, as_of: date | None) -> EventLog:
    is_rerun = bool(as_of and past.reached.day and as_of < past.reached.day)
    intake = _take_in(given or (), past, is_rerun)
    today = max(filter(None, [as_of, past.reached.day]), default=date.min)
    gone = {case.event.id for case in intake.withdrawn}
    gone |= {event.reference.strip() for event in intake.new if event.kind == EventKind.CANCELLED}
    # What an earlier run found an event to be for, it is for.
    kept = [
        replace(case.event, period=case.verdict.period or case.event.period)
        for case in past.billing_cases()
        if case.stands
    ]
    events = [
        event
        for event in (*kept, *intake.new)
        if event.id not in gone and event.date <= today and not event.doubt
    ]
    # To say that a file was not sent is not to start recording what others pay.
    is_about_files = bool(given) and all(each.kind in _ABOUT_FILES for each in given or ())
    is_kept = past.is_watched or (given is not None and not (past.issues and is_about_files))
    return EventLog(is_kept, tuple(sorted(events, key=in_order)), intake)


def _take_in(given: Sequence[Event], past: Past, is_rerun: bool) -> Intake:
    intake = Intake()
    days = [event.date for event in given]
    stored = past.cases_between(min(days) - _DRIFT, max(days) + _DRIFT) if days else ()
    known = {case.event.id: case for case in stored}
    _rows([event for event in given if event.teller is Teller.USER], known, past, intake, is_rerun)
    _bookings(
        [event for event in given if event.booked], known, past.reached.day or date.min, intake
    )
    seen: set[str] = set()
    for event in given:
        if event.teller is not Teller.USER and not event.booked and event.id not in seen:
            seen.add(event.id)
            if event.id not in known:
                intake.new.append(event)
            elif event.kind != STATEMENT:
                intake.known.append(Case(event, known[event.id].verdict))
    intake.new.sort(key=in_order)
    return intake


def _rows(
    rows: list[Event], known: dict[str, Case], past: Past, intake: Intake, is_rerun: bool
) -> None:
    firsts: dict[str, Event] = {}
    files: dict[str, list[Event]] = defaultdict(list)
    for row in rows:
        files[row.source].append(row)
        if firsts.setdefault(row.id, row) is not row:
            verdict = repeated("it repeats another event, and counts once", _TWICE)
            intake.known.append(Case(row, verdict))
    gone: set[str] = set()
    others, reached = _not_given(firsts, past), past.reached.day or date.min
    for digest, own in files.items():
        own = [row for row in own if firsts[row.id] is row]
        shared = [
            known[row.id] for row in files[digest] if row.id in known and known[row.id].stands
        ]
        again = {row.id for row in own if row.id in known and known[row.id].stands}
        added = [row for row in own if row.id not in again]
        intake.known += [Case(row, known[row.id].verdict) for row in own if row.id in again]
        # A file that shares a row with an earlier one is that file, grown or corrected.
        sources = sorted({case.event.source for case in shared})
        missing = [
            case
            for source in sources
            for case in past.cases_from(source)
            if case.stands and case.event.id not in firsts and case.event.id not in gone
        ]
        is_fresh = not past.has_read(digest)
        for row in added:
            old = _nearest(row, missing, files[digest][0].date)
            was = known.get(row.id)
            if was and (was.verdict.is_cancelled or not (is_fresh or (old and not is_rerun))):
                intake.known.append(Case(row, was.verdict))
                continue
            if old:
                # An earlier file that is put back takes the place of the later one.
                is_fresh = True
                missing.remove(old)
                gone.add(old.event.id)
                remedy = "If both happened, give both rows."
                intake.withdraw(old, f"the row of {row.date}, {row.id}, corrects it", remedy)
            elif not shared and row.date <= reached and (alike := _resembling(row, others)):
                intake.resembles[row.id] = alike
            intake.new.append(replace(row, source=sources[0]) if sources else row)
        if is_fresh:
            dropped = [case for case in missing if case.event.date > files[digest][0].date]
            gone.update(case.event.id for case in dropped)
            _drop(dropped, len(shared), files[digest][0], intake)


def _drop(dropped: list[Case], shared: int, first: Event, intake: Intake) -> None:
    """Rows from the midst of a file are gone. Unless most are, someone has deleted them."""
    if len(dropped) <= shared:
        for case in dropped:
            intake.withdraw(case, "its file no longer has it", "If it happened, put the row back.")
    else:
        message = (
            f"This file repeats some rows of an earlier one, but not {len(dropped)} others, "
            f"such as {dropped[0].event.id}. Those still count."
        )
        remedy = "To undo one, add a row 'cancelled' with its id as the reference."
        at = replace(first.at, line=0)
        intake.warnings.append(Problem(Code.UNSETTLED_EVENT, message, remedy, at, warning=True))


def _differences(a: Event, b: Event) -> int:
    names = ("date", "time", "kind", "participant", "period", "amount", "reference")
    return sum(getattr(a, name) != getattr(b, name) for name in names)


def _nearest(row: Event, missing: Iterable[Case], first_day: date) -> Case | None:
    """The row that this one replaces. One from the file's first day may have scrolled off."""

    def is_replaced(old: Event) -> bool:
        if old.date > first_day:
            return _differences(row, old) <= 2
        is_close = old.date == row.date or (row.date == first_day and row.date - old.date <= _DRIFT)
        return (
            _differences(row, old) <= 2
            and is_close
            and (old.date == row.date or _is_alike(row, old))
        )

    fitting = [case for case in missing if is_replaced(case.event)]
    return min(fitting, key=lambda case: _differences(row, case.event), default=None)


def _is_alike(a: Event, b: Event) -> bool:
    same = all(
        getattr(a, n) == getattr(b, n) for n in ("kind", "participant", "period", "reference")
    )
    return same and (a.moment == b.moment or a.amount == b.amount)


def _not_given(given: dict[str, Event], past: Past) -> dict[tuple[str, str], list[Case]]:
    """The ledger's rows that one dated in its past may be a correction of."""
    days = [row.date for row in given.values() if past.reached.day and row.date <= past.reached.day]
    others = defaultdict(list)
    for case in past.cases_between(min(days) - _MONTH, max(days) + _MONTH) if days else ():
        event = case.event
        if case.has_effect and event.teller is Teller.USER and event.id not in given:
            others[event.kind, event.participant].append(case)
    return others


def _resembling(row: Event, others: dict[tuple[str, str], list[Case]]) -> Case | None:
    alike = [
        case
        for case in others.get((row.kind, row.participant), ())
        if _is_alike(row, case.event) and abs(case.event.date - row.date) <= _MONTH
    ]
    return min(alike, key=lambda case: abs(case.event.date - row.date), default=None)


def _bookings(events: list[Event], known: dict[str, Case], reached: date, intake: Intake) -> None:
    counted: dict[object, list[tuple[list[Event], set[str]]]] = defaultdict(list)
    for parts in _grouped(
        case.event for case in known.values() if case.event.booked and case.stands
    ):
        counted[_booked(parts).amount].append((parts, set()))
    # Of two tellings of one booking, the one that says more is counted.
    ranked = sorted(
        _grouped(events), key=lambda p: (bool(p[0].doubt), -len(p), p[0].is_lump, not p[0].time)
    )
    shown: set[str] = set()
    for parts in sorted(ranked, key=lambda parts: parts[0].id not in known):
        booked, alike = _booked(parts), counted[_booked(parts).amount]
        free = [each for each in alike if booked.statement not in each[1]]
        twins = [each for each in free if _booked(each[0]).id == booked.id]
        twins = twins or [each for each in free if _is_one_booking(each[0][0], parts[0])]
        was = [known[each.id] for each in twins[0][0] if each.id in known] if twins else []
        if parts[0].id in known and booked.id not in shown:
            intake.known += [Case(each, known[each.id].verdict) for each in parts]
        elif not twins:
            intake.new += parts
            alike.append((parts, {booked.statement}))
        elif was and _says_more(parts, was, reached):
            for case in was:
                intake.withdraw(case, f"{booked.id} tells of the same booking")
            intake.known = [
                each for each in intake.known if each.event.id not in {c.event.id for c in was}
            ]
            intake.new += parts
            twins[0][0][:] = parts
        else:
            verdict = repeated("it repeats another event, and counts once")
            intake.known += [Case(each, verdict) for each in parts]
        shown.add(booked.id)
        if twins:
            twins[0][1].add(booked.statement)


def _says_more(new: list[Event], was: list[Case], reached: date) -> bool:
    """Whether it explains what was not understood, or gives the time of a recent payment."""
    old = was[0].event
    if new[0].doubt or len(new) < len(was):
        return False
    if all(case.verdict.status is EventStatus.UNMATCHED for case in was):
        return len(new) > len(was) or len(new[0].positions) > len(old.positions) or bool(old.doubt)
    is_timed = bool(new[0].time) and not old.time and old.kind == EventKind.PAYMENT_RECEIVED
    return is_timed and old.date + _DRIFT >= reached and not any(c.verdict.is_paired for c in was)


def _grouped(events: Iterable[Event]) -> list[list[Event]]:
    bookings: dict[tuple[str, str], list[Event]] = defaultdict(list)
    for event in events:
        bookings[_booked([event]).statement, _booked([event]).id].append(event)
    return list(bookings.values())


def _booked(parts: Sequence[Event]) -> Booked:
    assert parts[0].booked is not None
    return parts[0].booked


def _is_one_booking(a: Event, b: Event) -> bool:
    """For two entries of one amount, in different statements."""
    x, y = _booked([a]), _booked([b])
    if a.positions and b.positions and not x.quotes & y.quotes - {a.file}:
        return False
    if x.is_final and y.is_final and x.day != y.day:
        return False
    if x.bank_reference and y.bank_reference:
        names = {x.bank_reference, *x.also_known_as} & {y.bank_reference, *y.also_known_as}
        return bool(names) and abs(x.day - y.day) <= _DRIFT
    # Midnight is how some banks say that they give no time.
    times = {a.time, b.time} - {None, time.min}
    is_same_day = a.date == b.date or x.day == y.day
    return is_same_day and len(times) <= 1 and (x.quotes == y.quotes or bool(x.quotes & y.quotes))
