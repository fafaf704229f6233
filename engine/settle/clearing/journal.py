"""Double-entry bookkeeping. An entry is never changed: a mistake is undone by a reversal.

All that is known of a position's money is its entries, so a run on a ledger and a run without
one differ only in which entries they start from.
"""

import datetime
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from settle.core.steps import Step
from settle.results import FundMovement, Payment


class Nominal(StrEnum):
    """The chart of accounts."""

    # Cash. Every booking goes to suspense, and leaves it when it is matched.
    BANK = "bank"
    IN_TRANSIT = "in_transit"
    SUSPENSE = "suspense"
    # Between the operator and a participant.
    INVOICED = "invoiced"
    CARRIED = "carried"
    RECEIVABLE = "receivable"
    LATE_CHARGES = "late_charges"
    PAID_IN_EXCESS = "paid_in_excess"
    PAYABLE = "payable"
    RELEASED = "released"
    RETURNED = "returned"
    COMPENSATION_DUE = "compensation_due"
    OVERPAID = "overpaid"
    ADVANCES = "advances"
    DEPOSITS = "deposits"
    SET_OFF = "set_off"
    # The operator's own.
    SALES = "sales"
    PURCHASES = "purchases"
    VAT = "vat"
    COMPENSATION = "compensation"
    BANK_CHARGES = "bank_charges"
    DEFAULTS_COVERED = "defaults_covered"
    FUNDS = "funds"
    OPENING_BALANCE = "opening_balance"


class Deed(StrEnum):
    """What an entry records. Some move no money, and have no postings."""

    DOCUMENT = "document"
    FIXING = "fixing"
    SPLIT = "split"
    INVOICE_ARRIVAL = "invoice_arrival"
    DEBIT_ORDER = "debit_order"
    FILING = "filing"
    DEPOSIT = "deposit"
    RECEIPT = "receipt"
    FAILURE = "failure"
    RETURN = "return"
    DOUBT = "doubt"
    ENFORCEMENT = "enforcement"
    GUARANTEE_ANSWER = "guarantee_answer"
    LATE_CHARGE = "late_charge"
    UNRATED_INTEREST = "unrated_interest"
    COVER = "cover"
    FUND = "fund"
    SHARE = "share"
    WITHHOLDING = "withholding"
    PAYOUT = "payout"
    CONFIRMATION = "confirmation"
    PAYOUT_RETURN = "payout_return"
    TRANSFER = "transfer"
    BOOKING = "booking"
    REVERSAL = "reversal"


class Posting(NamedTuple):
    """A debit is above zero, and a credit below."""

    nominal: Nominal
    amount: Decimal


def transfer(amount: Decimal, debit: Nominal, credit: Nominal) -> tuple[Posting, ...]:
    return (Posting(debit, amount), Posting(credit, -amount)) if amount else ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Agreed:
    """What a participant is told when its position is fixed. No later rule changes it."""

    netting: str
    documents: tuple[str, ...]
    brought_forward: Decimal
    carried_forward: Decimal
    due: datetime.date
    due_time: datetime.time | None
    method: str
    payout: datetime.date


@dataclass(frozen=True, slots=True)
class Pooled:
    """Money that counts towards the creditors' shares from a day, and why from that day.

    `interest` is the number of the entry that charged interest on it.
    """

    amount: Decimal
    passed_on: datetime.date
    steps: tuple[Step, ...] = ()
    interest: int = 0


@dataclass(frozen=True, slots=True, kw_only=True)
class Billed:
    """Interest or a penalty, as its invoice states it. `tag` tells it from others."""

    document: str
    tag: str
    date: datetime.date
    vat_code: str
    rate: Decimal
    amount: Decimal


@dataclass(frozen=True, slots=True, kw_only=True)
class Unrated:
    """Interest that waits for its rate. A creditor's is paid by a `fund`, for a `debtor`."""

    principal: Decimal
    since: datetime.date
    until: datetime.date
    fund: str = ""
    debtor: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Drawn:
    """A fund's movement, the year whose cap it counts in, and the last that can restore it."""

    movement: FundMovement
    rule: str
    year: int
    requested_in: int


Detail = Agreed | Pooled | Billed | Unrated | Drawn


@dataclass(frozen=True, slots=True, kw_only=True)
class Entry:
    """`about` is the number of the entry that this one reverses, answers or follows from.

    `event` is the id of the event that caused it. `payments` are its rows in payments.csv, or
    for a debit order what is to be collected. `note` is the source of a receipt, the id of a
    file, or the seller whose invoice came.
    """

    number: int
    day: datetime.date
    deed: Deed
    text: str
    participant: str = ""
    position: str = ""
    postings: tuple[Posting, ...] = ()
    about: int = 0
    event: str = ""
    note: str = ""
    payments: tuple[Payment, ...] = ()
    detail: Detail | None = None
    steps: tuple[Step, ...] = field(default=(), repr=False)

    def amount(self, nominal: Nominal) -> Decimal:
        return sum((each.amount for each in self.postings if each.nominal is nominal), Decimal(0))

    @property
    def pooled(self) -> Pooled:
        assert isinstance(self.detail, Pooled)
        return self.detail

    @property
    def cash(self) -> Decimal:
        """What it brings into the operator's account, whoever has said so."""
        return self.amount(Nominal.IN_TRANSIT) + self.amount(Nominal.SUSPENSE)


def standing_entries(entries: list[Entry]) -> list[Entry]:
    """Without the reversals, and without what they reverse."""
    undone = {entry.about for entry in entries if entry.deed is Deed.REVERSAL}
    return [
        each for each in entries if each.deed is not Deed.REVERSAL and each.number not in undone
    ]
