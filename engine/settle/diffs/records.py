"""What a diff finds. Amounts are positive when the operator pays the participant."""

from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from settle.core.errors import Problem
from settle.settlement.results import Run


@dataclass(frozen=True, slots=True, kw_only=True)
class RuleChange:
    """`a` and `b` say, in words, the part of the rule that the other side lacks."""

    rule: str
    change: str
    a: str
    b: str
    source: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Share:
    rule: str
    delta: Decimal


@dataclass(frozen=True, slots=True, kw_only=True)
class Cause:
    """One step from A to B. `rule` leads it, and `rules` are all that had to change with it."""

    rule: str
    rules: tuple[str, ...]
    delta: Decimal
    payments_moved: int


@dataclass(frozen=True, slots=True, kw_only=True)
class ParticipantChange:
    participant: str
    net_a: Decimal
    net_b: Decimal
    delta: Decimal
    taxable_a: Decimal
    taxable_b: Decimal
    vat_a: Decimal
    vat_b: Decimal
    causes: tuple[Share, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class DeadlineMove:
    deadline: str
    period_a: str
    period_b: str
    when_a: str
    when_b: str
    days: int | None


@dataclass(frozen=True, slots=True, kw_only=True)
class PaymentMove:
    participant: str
    period_a: str
    period_b: str
    date_a: date
    date_b: date
    days: int
    amount_a: Decimal
    amount_b: Decimal


@dataclass(frozen=True, slots=True, kw_only=True)
class DocumentCount:
    charge: str
    kind: str
    count_a: int
    count_b: int
    appear: int
    go: int
    change: int


@dataclass(frozen=True, slots=True, kw_only=True)
class DocumentChange:
    participant: str
    period: str
    charge: str
    kind: str
    change: str
    total_a: Decimal | None
    total_b: Decimal | None


@dataclass(frozen=True, slots=True, kw_only=True)
class GuaranteeChange:
    participant: str
    peak_a: Decimal
    peak_b: Decimal
    hold_a: str
    hold_b: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Diff:
    a: str
    b: str
    differs: bool
    currency: str
    trades: int
    out_of_scope_a: int
    out_of_scope_b: int
    used_sample: bool
    rules: tuple[RuleChange, ...]
    total: ParticipantChange
    causes: tuple[Cause, ...]
    participants: tuple[ParticipantChange, ...] = field(repr=False)
    deadlines: tuple[DeadlineMove, ...] = field(repr=False)
    payments: tuple[PaymentMove, ...] = field(repr=False)
    document_counts: tuple[DocumentCount, ...] = field(repr=False)
    documents: tuple[DocumentChange, ...] = field(repr=False)
    guarantees: tuple[GuaranteeChange, ...] = field(repr=False)
    runs: tuple[Run, Run] = field(repr=False, metadata={"json": False})
    warnings: tuple[Problem, ...] = field(repr=False, compare=False, metadata={"json": False})
