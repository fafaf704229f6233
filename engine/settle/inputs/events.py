"""What happened after the invoices: rows of an events file, and entries of bank files."""

import datetime
import re
from dataclasses import dataclass, field
from decimal import Decimal

from settle.core.errors import Location
from settle.inputs.reader import Record

# Only a bank file can say this: a payout has left the operator's account.
PAYMENT_SENT = "payment_sent"
_POSITION = re.compile(r"S[0-9]{8}[0-9A-F]{12}")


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
    def positions(self) -> tuple[str, ...]:
        """The positions whose reference it quotes, however a bank has wrapped or spaced them."""
        return tuple(dict.fromkeys(_POSITION.findall("".join(self.reference.upper().split()))))

    @property
    def moment(self) -> tuple[datetime.date, datetime.time]:
        """With no time, an event is taken to come before any cut-off of its day."""
        return self.date, self.time or datetime.time.min
