"""Events from tables and bank files, in the order that they happened."""

import datetime
import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import cast

from settle.bank.references import file_named
from settle.clearing.observations.movements import OVERRULED
from settle.clearing.observations.records import EXECUTED, PAYEE_VERIFIED, in_order
from settle.core.errors import Code, Location, Problem
from settle.core.files import fingerprint
from settle.core.messages import say
from settle.expressions.values import written
from settle.inputs.events import Event, Reporter
from settle.inputs.reader import Reader
from settle.inputs.unpack import InputFile
from settle.inputs.words import Words
from settle.rulebook.rulebook import Rulebook
from settle.rulebook.vocabulary import STANDARD_COLUMNS


def read_events(
    reader: Reader, files: Sequence[InputFile], participants: Collection[str]
) -> list[Event]:
    events, seen = [], set()
    for file in files:
        if file.digest in seen:
            message = say("An equal file is given already, so this one is not read.")
            at = Location(file.name)
            reader.warnings.append(Problem(Code.READ_AS, message, say("Give it once."), at, True))
            continue
        seen.add(file.digest)
        for member in (member for member in file.members if member.form == "xml"):
            from settle.clearing.observations.bookings import read_bookings

            events += read_bookings(reader.rulebook, member, file.digest, reader.warnings)
        others = tuple(member for member in file.members if member.form != "xml")
        if others or not file.members:
            events += _rows(reader, replace(file, members=others), participants)
    executed = {event.file for event in events if event.kind == EXECUTED}
    events = [
        replace(event, doubt=event.doubt or OVERRULED)
        if event.reporter is Reporter.STATUS_REPORT
        and event.kind != PAYEE_VERIFIED
        and event.file in executed
        and not event.reference
        else event
        for event in events
        if event.kind != EXECUTED
    ]
    return sorted(events, key=in_order)


def _rows(reader: Reader, file: InputFile, participants: Collection[str]) -> list[Event]:
    table = reader.read("events", [file], participants)
    rows = reader.records(table)
    places = reader.places(table, [row for row, _ in rows])
    words = Words(reader.rulebook.rules, ())
    return [
        identified(
            Event(
                date=cast(datetime.date, record["date"]),
                time=cast(datetime.time | None, record["time"]),
                kind=str(record["event"]),
                participant=str(record["participant"] or ""),
                period=_period(str(record["period"] or ""), words, reader.rulebook),
                amount=cast(Decimal | None, record["amount"]),
                reference=str(record["reference"] or ""),
                file=file_named(str(record["reference"] or "")),
                source=file.digest,
                at=places[row],
                record=record,
            )
        )
        for row, record in rows
    ]


def identified(event: Event) -> Event:
    """A row is known by what it says, however its file spells that."""
    further = [
        f"{name}={written(value)}"
        for name, value in sorted(event.record.items())
        if name not in STANDARD_COLUMNS["events"] and value is not None
    ]
    amount = "" if event.amount is None else written(event.amount)
    said = (event.date, event.time, event.kind, event.participant, event.period, amount)
    return replace(
        event, id="E" + fingerprint(*map(str, said), event.reference, *further)[:12].upper()
    )


def _period(text: str, words: Words, rulebook: Rulebook) -> str:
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
    kinds = [name for name, rule in rulebook.on(day).rules.periods.items() if rule.listed]
    periods = [rulebook.period(kind, day) for kind in kinds]
    starting = {period.label for period in periods if period.start == day}
    return str(day) if str(day) in starting else min(starting, default=str(day))
