"""Double-entry bookkeeping: the chart of accounts, postings and entries."""

import datetime
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple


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
    PAID_ELSEWHERE = "paid_elsewhere"
    COMPENSATION = "compensation"
    BANK_CHARGES = "bank_charges"
    DEFAULTS_COVERED = "defaults_covered"
    FUNDS = "funds"
    OPENING_BALANCE = "opening_balance"


class EntryKind(StrEnum):
    """What an entry records."""

    DOCUMENT = "document"
    FIXING = "fixing"
    SPLIT = "split"
    SET_OFF = "set_off"
    DEPOSIT = "deposit"
    RECEIPT = "receipt"
    RETURN = "return"
    LATE_CHARGE = "late_charge"
    FUND = "fund"
    SHARE = "share"
    WITHHOLDING = "withholding"
    PAYOUT = "payout"
    CONFIRMATION = "confirmation"
    PAYOUT_RETURN = "payout_return"
    TRANSFER = "transfer"
    BOOKING = "booking"
    CORRECTION = "correction"
    REVERSAL = "reversal"
    # Only ledgers of format 2 have these, which move no money.
    INVOICE_ARRIVAL = "invoice_arrival"
    DEBIT_ORDER = "debit_order"
    FILING = "filing"
    FAILURE = "failure"
    DOUBT = "doubt"
    ENFORCEMENT = "enforcement"
    GUARANTEE_ANSWER = "guarantee_answer"
    UNRATED_INTEREST = "unrated_interest"
    COVER = "cover"


# What is said of money that only its day shows to have come in.
PRESUMED = "presumed"

# Its name in the public interface.
Deed = EntryKind

# What stands between the operator and a participant.
OPEN_ACCOUNTS = frozenset(
    {
        Nominal.INVOICED,
        Nominal.CARRIED,
        Nominal.RECEIVABLE,
        Nominal.LATE_CHARGES,
        Nominal.PAID_IN_EXCESS,
        Nominal.PAYABLE,
        Nominal.RELEASED,
        Nominal.RETURNED,
        Nominal.COMPENSATION_DUE,
        Nominal.OVERPAID,
        Nominal.ADVANCES,
        Nominal.DEPOSITS,
    }
)


class Posting(NamedTuple):
    """One line of an entry. A debit is above zero, and a credit below."""

    nominal: Nominal
    amount: Decimal


def transfer(amount: Decimal, debit: Nominal, credit: Nominal) -> tuple[Posting, ...]:
    return (Posting(debit, amount), Posting(credit, -amount)) if amount else ()


def negated(postings: Iterable[Posting]) -> tuple[Posting, ...]:
    return tuple(Posting(nominal, -amount) for nominal, amount in postings)


def summed(postings: Iterable[tuple[Nominal, Decimal]]) -> tuple[Posting, ...]:
    """One for each account, and none of zero."""
    sums: dict[Nominal, Decimal] = defaultdict(Decimal)
    for nominal, amount in postings:
        sums[nominal] += amount
    return tuple(Posting(nominal, amount) for nominal, amount in sums.items() if amount)


@dataclass(frozen=True, slots=True, kw_only=True)
class Entry:
    """Postings that balance. Once in a ledger it never changes.

    It is caused by an `event`, an `order` or a `document`, or else by the passing of its day.
    `about` is the number of the entry that it reverses or corrects.
    """

    day: datetime.date
    kind: EntryKind
    text: str
    postings: tuple[Posting, ...]
    participant: str = ""
    position: str = ""
    event: str = ""
    order: str = ""
    document: str = ""
    about: int = 0
    is_presumed: bool = False
