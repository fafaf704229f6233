"""What a run finds. Each record is a row of the CSV file of the same name, field for field.

Amounts between the operator and a participant are positive when the operator pays.
"""

import datetime
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from pathlib import Path
from typing import Any

from settle.core import arrow
from settle.core.errors import Code, Problem, refusal, suggest
from settle.core.messages import say
from settle.core.steps import Assumption
from settle.particulars import Particulars
from settle.rulebook.dates.schedule import Deadline


class DocumentKind(StrEnum):
    """What a document is: a notification, an invoice or a memo."""

    NOTIFICATION = "notification"
    INVOICE = "invoice"
    CREDIT_MEMO = "credit_memo"
    DEBIT_MEMO = "debit_memo"


class DocumentStatus(StrEnum):
    """Whether a document has been issued."""

    DRAFT = "draft"
    ISSUED = "issued"


class PaymentStatus(StrEnum):
    """Where a payment stands."""

    DUE = "due"
    PAID = "paid"
    LATE = "late"
    WITHHELD = "withheld"


class Purpose(StrEnum):
    """What a payment is for. Those of `BALANCE` add up to what their position settles."""

    BALANCE = "balance"
    LATE_CHARGES = "late_charges"
    COMPENSATION = "compensation"
    DEPOSIT_REFUND = "deposit_refund"
    ADVANCE = "advance"
    MANDATE_TEST = "mandate_test"


class EventStatus(StrEnum):
    """What became of an event."""

    APPLIED = "applied"
    OVERPAID = "overpaid"
    UNMATCHED = "unmatched"
    REPEATED = "repeated"
    LATER = "later"
    WITHDRAWN = "withdrawn"


class DispatchKind(StrEnum):
    """What is to be sent: a document, a bank file, or a transfer that is keyed in at the bank."""

    NOTIFICATION = "notification"
    INVOICE = "invoice"
    CREDIT_MEMO = "credit_memo"
    DEBIT_MEMO = "debit_memo"
    DIRECT_DEBITS = "direct_debits"
    TRANSFERS = "transfers"
    KEYED_TRANSFER = "keyed_transfer"


@dataclass(frozen=True, slots=True, kw_only=True)
class Dispatch:
    """One thing that a run hands out. It goes `to` a participant, the bank or a tax authority."""

    send_from: datetime.date
    send_by: datetime.date | None
    to: str
    kind: DispatchKind
    participant: str = ""
    amount: Decimal
    reference: str
    file: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Document:
    """A notification, invoice or memo of one participant and period."""

    document: str
    kind: DocumentKind
    charge: str
    participant: str
    period: str
    date: datetime.date
    taxable: Decimal
    vat: Decimal
    total: Decimal
    file: str
    number: str
    status: DocumentStatus
    issuer: str
    vat_codes: str
    corrects: str
    other_files: str = ""
    section: str = ""
    paid_elsewhere: Decimal = Decimal(0)


@dataclass(frozen=True, slots=True, kw_only=True)
class Position:
    """What it settles is `net`, plus what is brought forward, less what is carried forward."""

    participant: str
    period: str
    receivable: Decimal
    payable: Decimal
    net: Decimal
    netting: str
    periods: str
    reference: str
    brought_forward: Decimal = Decimal(0)
    carried_forward: Decimal = Decimal(0)


@dataclass(frozen=True, slots=True, kw_only=True)
class Payment:
    """Money that has moved or is to move. It is `presumed` if only its day says that it is paid."""

    date: datetime.date
    time: datetime.time | None
    participant: str
    amount: Decimal
    method: str
    reason: str
    status: PaymentStatus
    period: str
    purpose: Purpose
    reference: str
    presumed: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class BankOrder:
    """A payment for the bank to make: in the `file` named, or in none because of `cause`."""

    date: datetime.date
    participant: str
    amount: Decimal
    method: str
    reference: str
    file: str = ""
    cause: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class PendingInterest:
    """Interest on `principal`, for the days after `since` up to `until`, that lacks a rate."""

    participant: str
    period: str
    principal: Decimal
    since: datetime.date
    until: datetime.date
    owed_by: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Guarantee:
    """What a participant's purchases hold at the end of one day."""

    participant: str
    date: datetime.date
    held: Decimal


@dataclass(frozen=True, slots=True, kw_only=True)
class GuaranteePeak:
    """`shortest` and `longest` are the days for which a single purchase is held."""

    participant: str
    peak: Decimal
    peak_date: datetime.date
    days_held: int
    shortest: int
    longest: int


@dataclass(frozen=True, slots=True, kw_only=True)
class FundMovement:
    """Positive when a fund pays for a defaulter, negative when a recovery goes back to it."""

    date: datetime.date
    fund: str
    participant: str
    period: str
    amount: Decimal
    reason: str
    cap_left: Decimal | None


@dataclass(frozen=True, slots=True, kw_only=True)
class EventOutcome:
    """An event, and what the run made of it."""

    date: datetime.date
    time: datetime.time | None
    event: str
    participant: str
    period: str
    amount: Decimal | None
    reference: str
    status: EventStatus
    detail: str
    id: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Standing:
    """A participant's payments added up by status. `presumed` is a part of what is `paid`."""

    participant: str
    paid: Decimal
    due: Decimal
    late: Decimal
    withheld: Decimal
    next_step: str
    presumed: Decimal = Decimal(0)


@dataclass(frozen=True, slots=True, kw_only=True)
class OutOfScope:
    """The trades that one rule leaves unsettled, and why."""

    rule: str
    trades: int
    reason: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Totals:
    """Over the documents that are settled, so that a pro-forma is not counted twice."""

    owed_to_operator: Decimal
    vat_to_operator: Decimal
    owed_by_operator: Decimal
    vat_by_operator: Decimal


@dataclass(frozen=True, slots=True, kw_only=True)
class Run:
    """Everything that one run finds."""

    rulebook: str
    title: str
    currency: str
    trades: int
    used_sample: bool
    as_of: datetime.date | None
    totals: Totals
    documents: tuple[Document, ...] = field(repr=False)
    positions: tuple[Position, ...] = field(repr=False)
    payments: tuple[Payment, ...] = field(repr=False)
    deadlines: tuple[Deadline, ...] = field(repr=False)
    guarantees: tuple[Guarantee, ...] = field(repr=False)
    guarantee_peaks: tuple[GuaranteePeak, ...] = field(repr=False)
    funds: tuple[FundMovement, ...] = field(repr=False)
    events: tuple[EventOutcome, ...] = field(repr=False)
    standing: tuple[Standing, ...] = field(repr=False)
    out_of_scope: tuple[OutOfScope, ...] = field(repr=False)
    assumptions: tuple[Assumption, ...] = field(repr=False)
    warnings: tuple[Problem, ...] = field(repr=False, compare=False)
    folder: Path | None = field(default=None, compare=False)
    settings: dict[str, str] = field(default_factory=dict)
    dry_run: bool = False
    orders: tuple[BankOrder, ...] = field(default=(), repr=False)
    pending: tuple[PendingInterest, ...] = field(default=(), repr=False)
    to_send: tuple[Dispatch, ...] = field(default=(), repr=False, compare=False)
    # What the same run listed, when it was first made.
    handed_out: tuple[Dispatch, ...] = field(default=(), repr=False, compare=False)
    is_official: bool = field(default=False, compare=False, metadata={"json": False})
    particulars: Particulars = field(
        default=Particulars(), repr=False, compare=False, metadata={"json": False}
    )
    parquet: Path | bytes | None = field(
        default=None, repr=False, compare=False, metadata={"json": False}
    )

    def to_arrow(self, table: str) -> Any:
        """One of its tables, or its `lines`, as a `pyarrow.Table`."""
        if table == "lines" and self.parquet is not None:
            return arrow.of_parquet(self.parquet)
        if table not in TABLES:
            known = [*TABLES, *["lines"] * (self.parquet is not None)]
            message = say("This run has no table {table}.", table=table)
            raise refusal(Code.USAGE, message, suggest(table, known))
        return arrow.of_records(TABLES[table], getattr(self, table))


@dataclass(frozen=True, slots=True, kw_only=True)
class MandateTest:
    """The token debits that test mandates, and their refunds."""

    payments: tuple[Payment, ...]
    used_sample: bool
    warnings: tuple[Problem, ...]


# The tables of a run, by the name of their field and of their CSV file.
TABLES: dict[str, type] = {
    "documents": Document,
    "positions": Position,
    "payments": Payment,
    "deadlines": Deadline,
    "guarantees": Guarantee,
    "guarantee_peaks": GuaranteePeak,
    "standing": Standing,
    "funds": FundMovement,
    "events": EventOutcome,
    "orders": BankOrder,
    "to_send": Dispatch,
    "pending": PendingInterest,
    "out_of_scope": OutOfScope,
    "assumptions": Assumption,
}
