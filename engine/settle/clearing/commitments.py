"""What has left the building. A ledger stores these, and no later news or rule changes them."""

import datetime
from dataclasses import dataclass, field
from decimal import Decimal

from settle.core.steps import Step
from settle.results import Purpose


@dataclass(frozen=True, slots=True, kw_only=True)
class Obligation:
    """A sum that falls due on a day, above zero if the operator pays it.

    `source` is the path of the rule that it comes from.
    """

    amount: Decimal
    due: datetime.date
    time: datetime.time | None = None
    source: str = ""
    steps: tuple[Step, ...] = field(default=(), repr=False, compare=False)

    @property
    def cut_off(self) -> tuple[datetime.date, datetime.time]:
        return self.due, self.time or datetime.time.max


@dataclass(frozen=True, slots=True, kw_only=True)
class Notice:
    """What a participant is told on the `day` that its position is fixed.

    `due` and `payout` are its days as a debtor and as a creditor, whichever it turns out to be.
    It `may_be_paid` if a release that kept no orders may have paid it out in full.
    """

    reference: str
    participant: str
    day: datetime.date
    netting: str
    documents: tuple[str, ...]
    brought_forward: Decimal
    carried_forward: Decimal
    due: datetime.date
    due_time: datetime.time | None
    method: str
    payout: datetime.date
    invoice_due: datetime.date | None = None
    obligations: tuple[Obligation, ...] = ()
    subject: str = ""
    may_be_paid: bool = False
    steps: tuple[Step, ...] = field(default=(), repr=False)


@dataclass(frozen=True, slots=True, kw_only=True)
class Order:
    """A payment for the bank to make on a `day`: a payout above zero, or a direct debit below.

    It is planned until a ledger keeps it, and is then handed out: in one of the bank `files`, or
    to be keyed in. What the bank makes of it is derived from observations.

    `part` is the index of the obligation that a debit collects. It `is_again` if it replaces one
    that was not sent or came back. `beside` are the ids of the payments that had been made with no
    order, and so cannot be this one. A payout comes `after_withholding` so much of its credit.
    """

    reference: str
    position: str
    participant: str
    day: datetime.date
    time: datetime.time | None = None
    made_on: datetime.date
    amount: Decimal
    method: str
    purpose: Purpose
    reason: str
    part: int = 0
    is_again: bool = False
    after_withholding: Decimal = Decimal(0)
    beside: tuple[str, ...] = ()
    files: tuple[str, ...] = ()
    steps: tuple[Step, ...] = field(default=(), repr=False, compare=False)

    @property
    def is_debit(self) -> bool:
        return self.amount < 0


@dataclass(frozen=True, slots=True, kw_only=True)
class Draw:
    """What a fund pays for a defaulter's position, or below zero gets back.

    `of_cap` is how much of it counts in the `cap` of `year`.
    """

    day: datetime.date
    fund: str
    rule: str
    position: str
    participant: str
    period: str
    amount: Decimal
    of_cap: Decimal
    year: int
    requested_in: int
    is_recovery: bool
    reason: str
    cap: Decimal | None
    cap_left: Decimal | None = None


@dataclass(frozen=True, slots=True)
class Working:
    """A figure that a rule has given, with its reasons. For the same facts it stands."""

    amount: Decimal
    steps: tuple[Step, ...] = field(repr=False)
