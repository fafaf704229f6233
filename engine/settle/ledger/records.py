"""What a ledger says when it is asked. Amounts are positive when the operator pays."""

import datetime
from dataclasses import dataclass, field
from decimal import Decimal

from settle.clearing.journal import Deed, Nominal
from settle.ledger.bookmark import Task
from settle.particulars import Particulars
from settle.results import PaymentStatus


@dataclass(frozen=True, slots=True, kw_only=True)
class OpenItem:
    """A sum that is still owed by a participant, or to it."""

    participant: str
    reference: str
    account: Nominal
    amount: Decimal
    due: datetime.date | None
    status: PaymentStatus
    subject: str


@dataclass(frozen=True, slots=True, kw_only=True)
class FundStanding:
    """Where a fund stands on a day.

    `drawn` is what it has paid and not got back. `cap_left` is for the year of the day asked.
    """

    fund: str
    drawn: Decimal
    cap_left: Decimal | None


@dataclass(frozen=True, slots=True, kw_only=True)
class BankStanding:
    """Where the operator's account stands on a day.

    `implied` is what statements have `booked`, and what is recorded or ordered besides.

    `unmatched` is booked and belongs to no position. `stated` is the closing balance of the
    latest statement, which is of `stated_on`, and `difference` how far the books were from it.
    `presumed` is what debtors are taken to have paid, where no events are kept.
    """

    implied: Decimal
    booked: Decimal
    in_transit: Decimal
    unmatched: Decimal
    stated: Decimal | None = None
    stated_on: datetime.date | None = None
    difference: Decimal | None = None
    presumed: Decimal = Decimal(0)


@dataclass(frozen=True, slots=True, kw_only=True)
class Status:
    """Where a ledger stands on a day. `reached` is the latest as-of date of the ledger's runs."""

    as_of: datetime.date
    reached: datetime.date | None
    currency: str
    bank: BankStanding
    open_items: tuple[OpenItem, ...] = field(repr=False)
    funds: tuple[FundStanding, ...] = field(repr=False)
    today: tuple[Task, ...] = field(repr=False)
    this_week: tuple[Task, ...] = field(repr=False)
    particulars: Particulars = field(
        default=Particulars(), repr=False, compare=False, metadata={"json": False}
    )


@dataclass(frozen=True, slots=True, kw_only=True)
class JournalLine:
    """One posting. Those of an `entry` balance. `reverses` is the entry that it undoes."""

    entry: int
    date: datetime.date
    book: str
    account: Nominal
    participant: str
    debit: Decimal | None
    credit: Decimal | None
    reference: str
    kind: Deed
    text: str
    event: str
    reverses: int | None


@dataclass(frozen=True, slots=True, kw_only=True)
class DocumentOrigin:
    """Where a document came from. `files` gives the SHA-256 of each of its rulebook's files."""

    document: str
    number: str
    as_of: datetime.date | None
    rulebook: str
    settings: dict[str, str] = field(default_factory=dict)
    files: dict[str, str] = field(default_factory=dict)
    participants: str
