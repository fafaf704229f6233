"""Posting what the fold finds, less what is posted. A difference below zero is a reversal.

This is the documents' rule, given to money: it is the only thing that ever takes anything back.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from settle.billing.context import Context
from settle.billing.documents.document import TracedDocument
from settle.billing.documents.register import Dating, Register
from settle.billing.records import Heading, Statement
from settle.clearing.commitments import Draw
from settle.clearing.entitlements.books import ChargeForDelay
from settle.clearing.journal import Entry, EntryKind, Nominal, Posting, negated, summed, transfer
from settle.clearing.past import Past, Stated
from settle.core.messages import RuleName, say
from settle.core.money import total
from settle.core.steps import Step

# What the bank account's opening balance is stated under.
OPENING = "opening"


@dataclass(frozen=True, slots=True)
class Difference:
    """An `entry` to post under a `key`, which then holds `postings`. It `was` stated otherwise."""

    key: str
    entry: Entry
    postings: tuple[Posting, ...]
    was: Stated | None


def inherited_key(position: str) -> str:
    return f"{position} inherited"


def entry_key(entry: Entry, count: int = 1) -> str:
    return f"{entry.position} {entry.day} {entry.kind} {entry.event or entry.order} {count}"


def differences(
    entries: Iterable[Entry], stated: Mapping[str, Stated], past: Past, today: date
) -> list[Difference]:
    found: dict[str, list[Entry]] = defaultdict(list)
    counts: Counter[str] = Counter()
    for entry in entries:
        key = inherited_key(entry.position)
        if not (key in stated and _is_inherited(entry, stated[key])):
            counts[entry_key(entry)] += 1
            key = entry_key(entry, counts[entry_key(entry)])
        found[key].append(entry)
    changes = []
    for key in [*(key for key in stated if key not in found), *found]:
        postings = summed(posting for entry in found.get(key, ()) for posting in entry.postings)
        was = stated.get(key)
        if was is None and postings:
            changes.append(Difference(key, found[key][0], postings, None))
        elif was and (change := summed([*postings, *negated(was.postings)])):
            entry = _correcting(past.entry(was.entry), was, change, bool(postings), today)
            changes.append(Difference(key, entry, postings, was))
    return changes


def _is_inherited(entry: Entry, older: Stated) -> bool:
    cause = entry.kind if entry.kind is EntryKind.FIXING else entry.event or entry.order
    return cause in older.causes if cause else older.until is not None and entry.day <= older.until


def _correcting(
    first: Entry, was: Stated, change: tuple[Posting, ...], stands: bool, today: date
) -> Entry:
    # What the bank has on a day is the bank's to say.
    day = first.day if first.kind is EntryKind.BOOKING else max(first.day, today)
    entry = replace(first, day=day, postings=change, about=was.entry)
    if was.until is not None:
        text = say("Correction of what an earlier release posted")
        return replace(entry, kind=EntryKind.CORRECTION, text=text, event="", about=0)
    if stands:
        return replace(
            entry, kind=EntryKind.CORRECTION, text=say("Corrected: {what}", what=first.text)
        )
    return replace(entry, kind=EntryKind.REVERSAL, text=say("Reversed: {what}", what=first.text))


def further_draws(
    draws: Sequence[Draw], stated: Sequence[Draw], today: date | None, reached: date | None
) -> list[Draw]:
    """What the funds have moved stands. They move the difference, and never in the past."""
    past = [each for each in draws if reached and each.day <= reached]
    due, moved = _by_outlay(past), _by_outlay(stated)
    further = [
        replace(each, day=today or each.day)
        for key in moved | due
        for each in _difference(due.get(key, []), moved.get(key, []))
    ]
    further = [*draws[len(past) :], *further]
    used: dict[tuple[str, int], Decimal] = defaultdict(Decimal)
    for each in stated:
        used[each.rule, each.year] += each.of_cap
    for index, each in enumerate(further):
        used[each.rule, each.year] += each.of_cap
        if each.cap is not None:
            further[index] = replace(each, cap_left=each.cap - used[each.rule, each.year])
    return further


def _by_outlay(draws: Sequence[Draw]) -> dict[tuple[object, ...], list[Draw]]:
    grouped: dict[tuple[object, ...], list[Draw]] = defaultdict(list)
    for each in draws:
        grouped[each.position, each.fund, each.year, each.is_recovery].append(each)
    return dict(grouped)


def _difference(due: list[Draw], moved: list[Draw]) -> list[Draw]:
    if [(e.amount, e.of_cap) for e in due[: len(moved)]] == [(e.amount, e.of_cap) for e in moved]:
        return due[len(moved) :]
    amount = total(each.amount for each in due) - total(each.amount for each in moved)
    of_cap = total(each.of_cap for each in due) - total(each.of_cap for each in moved)
    first = moved[0]
    if first.is_recovery:
        reason = say("what it got back from {day} on is corrected", day=first.day)
    elif amount < 0:
        reason = say("not needed, of what it paid from {day} on", day=first.day)
    else:
        reason = say("needed besides what it paid from {day} on", day=first.day)
    return [replace(first, amount=amount, of_cap=of_cap, reason=reason)] if amount or of_cap else []


def fund_entry(draw: Draw) -> Entry:
    return Entry(
        day=draw.day,
        kind=EntryKind.FUND,
        text=say("{fund}: {reason}", fund=RuleName(f"funds.{draw.fund}"), reason=draw.reason),
        postings=transfer(draw.amount, Nominal.DEFAULTS_COVERED, Nominal.FUNDS),
        participant=draw.participant,
        position=draw.position,
    )


def invoices_for_delay(
    context: Context,
    charges: Sequence[ChargeForDelay],
    earlier: Sequence[TracedDocument],
    today: date | None,
) -> list[TracedDocument]:
    """Invoice the interest and penalties that are owed, and credit those that no longer are."""
    register = Register(context.rulebook, earlier)
    step = Step(say("By what is now known, it was not owed"))
    statements = {
        (each.heading, each.tag): Statement(each.heading, each.tax_point, (), (step,), each.tag)
        for each in earlier
    }
    statements |= {(s.heading, s.tag): s for s in _statements(register, charges)}
    for (heading, tag), statement in statements.items():
        is_correction = register.original(heading, "invoice", tag) is not None
        day = max(statement.tax_point, today) if is_correction and today else statement.tax_point
        register.issue(statement, "invoice", Dating(day=day, settles_in=heading.period))
    return register.new


def _statements(register: Register, charges: Sequence[ChargeForDelay]) -> Iterator[Statement]:
    for each in charges:
        position = each.debtor.terms.position
        heading = Heading(position.period, each.document, position.participant)
        yield register.single_line(
            heading, each.tag, each.dated, (each.vat_code, each.rate), each.amount, each.steps
        )
