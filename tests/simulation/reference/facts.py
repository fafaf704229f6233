"""All that the model is told. Amounts are in cents, and positive when the operator pays."""

from dataclasses import dataclass
from datetime import date
from fractions import Fraction


@dataclass(frozen=True)
class Participant:
    """A row of the participants file."""

    participant: str
    country: str
    taxable: str = "yes"
    purchase_vat: str = "standard"
    sale_vat: str = "reduced"
    role: str = "ordinary"
    dealer: str = "no"
    pays_through: str = ""
    split_payment: str = "no"


@dataclass(frozen=True)
class Trade:
    """A row of a file of trades. The price is in cents."""

    participant: str
    market: str
    side: str
    day: date
    quantity: Fraction
    price: int


@dataclass(frozen=True)
class Event:
    """Something that happened, on its value date. `settlement` and `period` are what it names."""

    day: date
    kind: str
    participant: str
    amount: int = 0
    settlement: object = None
    period: object = None
    after_cut_off: bool = False
    for_charges: bool = False
    returned_on: date | None = None


@dataclass(frozen=True)
class Order:
    """A payout or a direct debit, for one position.

    `purpose` is `balance`, `compensation`, `late_charges` or `deposit_refund`.
    """

    made_on: date
    day: date
    payer: str
    settlement: object
    purpose: str
    amount: int
    # How much its run had withheld from the same credit.
    after_withholding: int = 0
    # The day on which it is found not to have left.
    withdrawn_on: date = date.max
    # The day on which the bank collected or refused a debit, and whether its money stayed.
    answered_on: date = date.max
    is_collected: bool = False
