"""What a run finds. Each record is a row of the CSV file of the same name, field for field.

Amounts between the operator and a participant are positive when the operator pays.
"""

import datetime
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path

from settle.core.errors import Problem
from settle.core.steps import Assumption
from settle.rulebook.dates.schedule import Deadline
from settle.settlement.particulars import Particulars


@dataclass(frozen=True, slots=True, kw_only=True)
class Document:
    document: str
    kind: str
    charge: str
    participant: str
    period: str
    date: datetime.date
    taxable: Decimal
    vat: Decimal
    total: Decimal
    file: str
    number: str
    status: str
    issuer: str
    vat_codes: str
    corrects: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Position:
    participant: str
    period: str
    receivable: Decimal
    payable: Decimal
    net: Decimal
    netting: str
    periods: str
    reference: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Payment:
    date: datetime.date
    time: datetime.time | None
    participant: str
    amount: Decimal
    method: str
    reason: str
    status: str
    period: str
    purpose: str
    reference: str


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
    date: datetime.date
    time: datetime.time | None
    event: str
    participant: str
    period: str
    amount: Decimal | None
    reference: str
    status: str
    detail: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Standing:
    participant: str
    paid: Decimal
    due: Decimal
    late: Decimal
    withheld: Decimal
    next_step: str


@dataclass(frozen=True, slots=True, kw_only=True)
class OutOfScope:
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
    particulars: Particulars = field(
        default=Particulars(), repr=False, compare=False, metadata={"json": False}
    )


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
    "out_of_scope": OutOfScope,
    "assumptions": Assumption,
}
