"""What a bank reports, in its own terms. Which debt each concerns is decided elsewhere."""

import datetime
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum

from settle.core.errors import Location, Problem


@dataclass(frozen=True, slots=True, kw_only=True)
class Item:
    """One payment within a booking.

    `reference` is its end-to-end id and remittance text. `amount` is the payment itself, without
    the bank's charges and never below zero, or None where the bank gives none. `reason` is the
    bank's code for a return.
    """

    reference: str = ""
    amount: Decimal | None = None
    is_credit: bool
    is_return: bool = False
    bank_reference: str = ""
    doubt: str = ""
    end_to_end_id: str = ""
    reason: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Booking:
    """One entry on the account. `amount` is what it adds to the balance, charges included.

    `date` is the value date, or the booking date if there is none. `time` is known only when the
    booking is of that same day. `bank_reference` is the bank's own id of the entry, and `file`
    the id of our file if the entry names one. `doubt` says why it cannot be acted on.

    The payments come to `amount + charges`. An entry that names only our file has no `items`, and
    `count` is how many payments the bank says it holds. It `is_on_account` if it is booked and in
    our currency: it then counts in the balance, whatever doubt there is about it.
    """

    date: datetime.date
    time: datetime.time | None = None
    booked_on: datetime.date
    amount: Decimal
    charges: Decimal = Decimal(0)
    is_booked: bool = True
    is_on_account: bool = True
    is_return: bool = False
    bank_reference: str = ""
    file: str = ""
    count: int | None = None
    items: tuple[Item, ...] = ()
    doubt: str = ""
    at: Location = field(default=Location(""), compare=False)


@dataclass(frozen=True, slots=True, kw_only=True)
class BankStatement:
    """A statement, report or notification. Only a statement `is_final` and can leave a gap.

    `opening` and `closing` are the booked balances with their days. `doubt` says why none of it
    can be acted on, as when its entries do not lead from the one to the other.
    """

    id: str
    account: str
    is_final: bool
    sequence: int | None = None
    opening: tuple[datetime.date, Decimal] | None = None
    closing: tuple[datetime.date, Decimal] | None = None
    bookings: tuple[Booking, ...] = ()
    doubt: str = ""
    at: Location = field(default=Location(""), compare=False)


@dataclass(frozen=True, slots=True, kw_only=True)
class Rejection:
    """A refusal of the payment with `reference` or, with none, of the whole of `file`.

    `is_duplicate` marks the refusal of a second upload, which leaves the first one standing.
    """

    date: datetime.date
    time: datetime.time | None = None
    file: str
    reference: str = ""
    amount: Decimal | None = None
    reason: str = ""
    is_duplicate: bool = False
    at: Location = field(default=Location(""), compare=False)


class PayeeResult(StrEnum):
    """How a payee's name compares with the one that its bank has, by the code of a pain.002."""

    MATCH = "RCVC"
    CLOSE_MATCH = "RVMC"
    NO_MATCH = "RVNM"
    NOT_POSSIBLE = "RVNA"
    # These two are said of a whole file.
    SOME_DIFFER = "RVCM"
    NOT_COMPLETED = "RVNC"


@dataclass(frozen=True, slots=True, kw_only=True)
class PayeeCheck:
    """The result of verifying the payee of `reference` or, with none, all the payees of `file`.

    It moves no money. `note` is what the bank adds, such as the name that nearly matches.
    """

    date: datetime.date
    time: datetime.time | None = None
    file: str
    reference: str = ""
    result: PayeeResult
    note: str = ""
    at: Location = field(default=Location(""), compare=False)


@dataclass(frozen=True, slots=True)
class BankReport:
    """Every document in one file from the bank."""

    statements: tuple[BankStatement, ...] = ()
    rejections: tuple[Rejection, ...] = ()
    warnings: tuple[Problem, ...] = ()
    # The ids of our files that a status report says are settled.
    executed: tuple[str, ...] = ()
    payee_checks: tuple[PayeeCheck, ...] = ()
