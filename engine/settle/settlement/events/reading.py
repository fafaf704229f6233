"""Events from tables and bank files, in the order that they happened."""

import datetime
import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import cast

from settle.core.errors import Code, Location, Problem
from settle.inputs.events import PAYMENT_SENT, Event
from settle.inputs.reader import Reader
from settle.inputs.unpack import InputFile
from settle.inputs.words import Words
from settle.rulebook.dates.periods import period_containing
from settle.rulebook.model import Rules
from settle.rulebook.vocabulary import Happening


def read_events(
    reader: Reader, files: Sequence[InputFile], participants: Collection[str]
) -> list[Event]:
    """All events in the order that they happened, whatever the order of files and rows."""
    events, tables, seen = [], [], set()
    for file in files:
        if file.digest in seen:
            message, at = (
                "An equal file is given already, so this one is not read.",
                Location(file.name),
            )
            reader.warnings.append(
                Problem(Code.READ_AS, message, "Give it once.", at, warning=True)
            )
            continue
        seen.add(file.digest)
        if any(member.form == "xml" for member in file.members):
            from settle.bank.statements import read_bank_file

            for member in file.members:
                events += read_bank_file(member, reader.book.rules) if member.form == "xml" else []
        others = tuple(member for member in file.members if member.form != "xml")
        if others or not file.members:
            tables.append(replace(file, members=others))
    table = reader.read("events", tables, participants)
    rows = reader.records(table)
    places = reader.places(table, [row for row, _ in rows])
    words = Words(reader.book.rules, ())
    events += [
        Event(
            date=cast(datetime.date, record["date"]),
            time=cast(datetime.time | None, record["time"]),
            kind=str(record["event"]),
            participant=str(record["participant"] or ""),
            period=_period(str(record["period"] or ""), words, reader.book.rules),
            amount=cast(Decimal | None, record["amount"]),
            reference=str(record["reference"] or ""),
            at=places[row],
            record=record,
        )
        for row, record in rows
    ]
    return sorted(events, key=_order)


def _period(text: str, words: Words, rules: Rules) -> str:
    """A period's label, from the ways that a spreadsheet rewrites one."""
    if month := re.fullmatch(r"(\d\d?)[-/.](\d{4})", text):
        return f"{month[2]}-{month[1]:0>2}"
    if month := re.fullmatch(r"(\d{4})[-/.](\d\d?)", text):
        return f"{month[1]}-{month[2]:0>2}"
    readings = words.dates.readings(text, with_time=False)
    days = {moment.date() for moment in (readings.dmy, readings.mdy) if moment}
    if len(days) != 1:
        return text
    # A spreadsheet turns a month into its first day, unless that day is a period itself.
    day = days.pop()
    periods = [period_containing(rule, day) for rule in rules.periods.values() if rule.listed]
    starting = {period.label for period in periods if period.start == day}
    return str(day) if str(day) in starting else min(starting, default=str(day))


def _order(event: Event) -> tuple[object, ...]:
    kinds = list(Happening)
    rank = kinds.index(Happening(event.kind)) if event.kind in kinds else -1
    # A failure with no time must still come after the debit that it undoes.
    last = event.kind in (Happening.DEBIT_FAILED, PAYMENT_SENT) and not event.time
    details = (event.kind, event.participant, event.period, event.amount or 0, event.reference)
    return (event.date, last, event.moment, rank, *details, event.doubt)
