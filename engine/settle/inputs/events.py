"""What happened after the invoices: rows of an events file, and entries of bank files."""

import datetime
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import cast

from settle.errors import Location
from settle.inputs.reader import Reader, Record
from settle.inputs.unpack import InputFile
from settle.inputs.words import Words
from settle.rulebook.vocabulary import Happening

# Only a bank file can say this: a payout has left the operator's account.
PAYMENT_SENT = "payment_sent"


@dataclass(frozen=True, slots=True, kw_only=True)
class Event:
    """One thing that happened. `doubt` says why a bank's entry cannot be acted on."""

    date: datetime.date
    time: datetime.time | None = None
    kind: str
    participant: str = ""
    period: str = ""
    amount: Decimal | None = None
    reference: str = ""
    doubt: str = ""
    at: Location = field(default=Location(""), compare=False)
    record: Record = field(default_factory=dict, compare=False, repr=False)

    @property
    def moment(self) -> tuple[datetime.date, datetime.time]:
        """With no time, an event is taken to come before any cut-off of its day."""
        return self.date, self.time or datetime.time.min


def read_events(
    reader: Reader, files: Sequence[InputFile], participants: Collection[str]
) -> list[Event]:
    """All events in the order that they happened, whatever the order of files and rows."""
    events, tables = [], []
    for file in files:
        if any(member.form == "xml" for member in file.members):
            from settle.inputs.bank import read_bank_file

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
            period=_period(str(record["period"] or ""), words),
            amount=cast(Decimal | None, record["amount"]),
            reference=str(record["reference"] or ""),
            at=places[row],
            record=record,
        )
        for row, record in rows
    ]
    return sorted(events, key=_order)


def _period(text: str, words: Words) -> str:
    """A period's label, from the ways that a spreadsheet rewrites one."""
    if month := re.fullmatch(r"(\d\d?)[-/.](\d{4})", text):
        return f"{month[2]}-{month[1]:0>2}"
    if month := re.fullmatch(r"(\d{4})[-/.](\d\d?)", text):
        return f"{month[1]}-{month[2]:0>2}"
    readings = words.dates.readings(text, with_time=False)
    days = {moment.date() for moment in (readings.dmy, readings.mdy) if moment}
    return str(days.pop()) if len(days) == 1 else text


def _order(event: Event) -> tuple[object, ...]:
    kinds = list(Happening)
    rank = kinds.index(Happening(event.kind)) if event.kind in kinds else -1
    # A failure with no time must still come after the debit that it undoes.
    last = event.kind in (Happening.DEBIT_FAILED, PAYMENT_SENT) and not event.time
    details = (event.kind, event.participant, event.period, event.amount or 0, event.reference)
    return (event.date, last, event.moment, rank, *details, event.doubt)
