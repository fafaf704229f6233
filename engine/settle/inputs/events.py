"""What happened after the invoices: a row of an events file, or a payment in a bank's file."""

import datetime
import re
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum

from settle.core.errors import Location
from settle.inputs.reader import Record

_POSITION = r"S[0-9]{8}[0-9A-F]{12}"


class Reporter(StrEnum):
    """Who says so. Only a booking is known to have moved money."""

    USER = "user"
    BOOKING = "booking"
    STATUS_REPORT = "status_report"


@dataclass(frozen=True, slots=True, kw_only=True)
class Booked:
    """The bank's entry that an event is all or part of. `amount` is what it adds to the account."""

    id: str
    statement: str
    bank_reference: str
    day: datetime.date
    amount: Decimal
    charges: Decimal
    # The file and the positions that it quotes, or else its text.
    quotes: frozenset[str]
    # The bank's references of its payments, which another statement may give as the entry's.
    also_known_as: frozenset[str] = frozenset()
    # A final statement repeats notifications, but never another statement's day.
    is_final: bool = False
    is_batch: bool = False
    # Whether it counts in the account's balance, though it may not be understood.
    is_on_account: bool = True


@dataclass(frozen=True, slots=True, kw_only=True)
class Event:
    """One thing that happened. `doubt` says why what a bank says cannot be acted on.

    `id` is the same whenever it is given again. `file` is the bank file that it names, and
    `source` the digest of the file that it was read from.
    """

    id: str = ""
    date: datetime.date
    time: datetime.time | None = None
    kind: str
    participant: str = ""
    period: str = ""
    amount: Decimal | None = None
    reference: str = ""
    doubt: str = ""
    reporter: Reporter = Reporter.USER
    file: str = ""
    booked: Booked | None = None
    # Whether it stands for one of the payments in a lump.
    is_part: bool = False
    source: str = field(default="", compare=False)
    at: Location = field(default=Location(""), compare=False)
    record: Record = field(default_factory=dict, compare=False, repr=False)

    @property
    def positions(self) -> tuple[str, ...]:
        """The positions whose reference it quotes, however a bank has wrapped or spaced them."""
        return positions_in(self.reference)

    @property
    def orders(self) -> frozenset[str]:
        """The end-to-end ids that it quotes."""
        return frozenset(re.findall(rf"{_POSITION}(?:-[0-9]+)?", self.reference.upper()))

    @property
    def is_lump(self) -> bool:
        """Whether it is one sum for several of the operator's orders."""
        return bool(self.booked and len(self.positions) > 1) or bool(
            self.file and not self.positions
        )

    @property
    def moment(self) -> tuple[datetime.date, datetime.time]:
        """With no time, an event is taken to come before any cut-off of its day."""
        return self.date, self.time or datetime.time.min


def positions_in(text: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(re.findall(_POSITION, "".join(text.upper().split()))))
