"""What a diff finds. Amounts are positive when the operator pays the participant.

Wherever a change is divided, `taxable + vat + rounding` is its `delta`. `cash_days` and
`guarantee_days` are amounts times days, positive when B is better for the participant.
`uncleared` is the change in what is billed and is no cash.
"""

from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

from settle.core.errors import Problem
from settle.core.messages import say
from settle.core.money import ZERO
from settle.results import Run
from settle.rulebook.rulebook import Rulebook


@dataclass(frozen=True, slots=True, kw_only=True)
class SettingChange:
    """One key of a rule, such as `collect.due`. A side that lacks it is empty."""

    key: str
    a: str
    b: str


@dataclass(frozen=True, slots=True, kw_only=True)
class RuleChange:
    """`a` and `b` say, in words, the part of the rule that the other side lacks.

    `since` and `until` bound the delivery days on which it differs. `effect` is its cause's.
    `value_a` and `value_b` are its short value, if it has one: a rate, or a length of period.
    `uses` are the parameters, formulas and totals that its `settings` name, on each side.
    """

    rule: str
    change: str
    a: str
    b: str
    source: str
    says: str = ""
    ref: str = ""
    settings: tuple[SettingChange, ...] = ()
    since: date | None = None
    until: date | None = None
    effect: str = ""
    value_a: str = ""
    value_b: str = ""
    uses: tuple[SettingChange, ...] = ()


@dataclass(frozen=True, slots=True, kw_only=True)
class Share:
    """What one cause does to one participant."""

    rule: str
    delta: Decimal
    taxable: Decimal = ZERO
    vat: Decimal = ZERO
    rounding: Decimal = ZERO
    cash_days: Decimal = ZERO
    guarantee_days: Decimal = ZERO
    uncleared: Decimal = ZERO


@dataclass(frozen=True, slots=True, kw_only=True)
class Cause:
    """One step from A to B. `rule` leads it, and `rules` are all that had to change with it.

    `kind` is rule or, between run folders, trades, participants, input, events, ledger or
    unexplained. `effect` is the first that applies of amounts, vat, timing, guarantees,
    deadlines, documents, rounding, calendar (only periods without trades) and none.

    For the last two, `idle_because` is later or earlier (it starts or ends on `idle_day`), unused
    (no rule names it), events (it concerns late payers, and none is given), corrections (it
    concerns what a ledger corrects) or no_case.
    """

    rule: str
    rules: tuple[str, ...]
    delta: Decimal
    payments_moved: int
    kind: str = "rule"
    effect: str = ""
    taxable: Decimal = ZERO
    vat: Decimal = ZERO
    rounding: Decimal = ZERO
    cash_days: Decimal = ZERO
    guarantee_days: Decimal = ZERO
    timing_value: Decimal | None = None
    guarantee_value: Decimal | None = None
    # How many gain or lose more than rounding, and the range of days by which payments move.
    gainers: int = 0
    losers: int = 0
    days_from: int | None = None
    days_to: int | None = None
    # How many it changes by more than rounding, and its days with gains and losses not offset.
    participants: int = 0
    cash_days_moved: Decimal = ZERO
    guarantee_days_moved: Decimal = ZERO
    idle_because: str = ""
    idle_day: date | None = None
    uncleared: Decimal = ZERO


@dataclass(frozen=True, slots=True, kw_only=True)
class ParticipantChange:
    """`causes` are those that change its net, and `effects` those that do anything to it."""

    participant: str
    net_a: Decimal
    net_b: Decimal
    delta: Decimal
    taxable_a: Decimal
    taxable_b: Decimal
    vat_a: Decimal
    vat_b: Decimal
    causes: tuple[Share, ...]
    timing_value: Decimal | None = None
    guarantee_value: Decimal | None = None
    taxable: Decimal = ZERO
    vat: Decimal = ZERO
    rounding: Decimal = ZERO
    cash_days: Decimal = ZERO
    guarantee_days: Decimal = ZERO
    effects: tuple[Share, ...] = ()
    # By how many days, weighted by amount, what moves of what it gets and pays is sooner in B.
    paid_sooner: int | None = None
    pays_sooner: int | None = None
    # By the net of its trades: buyer, seller, or empty.
    group: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class DeadlineMove:
    """A deadline that differs between two periods that share trades. One side may lack it."""

    deadline: str
    period_a: str
    period_b: str
    when_a: str
    when_b: str
    days: int | None


@dataclass(frozen=True, slots=True, kw_only=True)
class CalendarMove:
    """A deadline that a cause moves in a period that the trades miss."""

    rule: str
    deadline: str
    period: str
    when_a: str
    when_b: str
    days: int


@dataclass(frozen=True, slots=True, kw_only=True)
class PaymentMove:
    """An `amount` that A pays on `date_a` and B on `date_b`. The rows can be summed.

    `amount_a` and `amount_b` are all of the participant's cash on those days.
    """

    participant: str
    period_a: str
    period_b: str
    date_a: date
    date_b: date
    days: int
    amount_a: Decimal
    amount_b: Decimal
    amount: Decimal = ZERO


@dataclass(frozen=True, slots=True, kw_only=True)
class CashChange:
    """A participant's cash on one day. `moved` is what comes from other days less what goes."""

    participant: str
    date: date
    cash_a: Decimal
    cash_b: Decimal
    moved: Decimal

    @property
    def further(self) -> Decimal:
        """The change of amount, which no move accounts for."""
        return self.cash_b - self.cash_a - self.moved


@dataclass(frozen=True, slots=True, kw_only=True)
class UnclearedChange:
    """What is billed to a participant and is no cash, on each side.

    `reason` is carried (beyond its last position), unpaid (on the as-of day) or elsewhere.
    """

    participant: str
    reason: str
    amount_a: Decimal
    amount_b: Decimal


@dataclass(frozen=True, slots=True, kw_only=True)
class FileRead:
    """A file behind a diff. `role` is rulebook or an input's name, and `sides` a, b or ab."""

    role: str
    name: str
    sha256: str
    sides: str


@dataclass(frozen=True, slots=True, kw_only=True)
class DocumentCount:
    """How many documents of one sort each side has, and how many appear, go or change."""

    charge: str
    kind: str
    count_a: int
    count_b: int
    appear: int
    go: int
    change: int


@dataclass(frozen=True, slots=True, kw_only=True)
class DocumentChange:
    """A document that appears, goes or changes."""

    participant: str
    period: str
    charge: str
    kind: str
    change: str
    total_a: Decimal | None
    total_b: Decimal | None


@dataclass(frozen=True, slots=True, kw_only=True)
class GuaranteeChange:
    """A participant's peak guarantee on each side, and the days for which a purchase is held."""

    participant: str
    peak_a: Decimal
    peak_b: Decimal
    hold_a: str
    hold_b: str


@dataclass(frozen=True, slots=True, kw_only=True)
class InputChange:
    """A trade or participant that differs between two run folders."""

    input: str
    key: str
    participant: str
    change: str
    settings: tuple[SettingChange, ...]


@dataclass(frozen=True, slots=True, kw_only=True)
class InputCount:
    """How many rows of an input differ between two run folders."""

    input: str
    added: int
    removed: int
    changed: int


@dataclass(frozen=True, slots=True, kw_only=True)
class Diff:
    """What changes from A to B, for whom, and why."""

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
    cost_of_capital: Decimal | None = None
    guarantee_cost: Decimal | None = None
    calendar: tuple[CalendarMove, ...] = field(default=(), repr=False)
    # Only between run folders. `input_changes` are the first of those that are counted.
    of_folders: bool = False
    input_counts: tuple[InputCount, ...] = field(default=(), repr=False)
    input_changes: tuple[InputChange, ...] = field(default=(), repr=False)
    cash: tuple[CashChange, ...] = field(default=(), repr=False)
    # The trades' first and last day of delivery.
    first_day: date | None = None
    last_day: date | None = None
    # How many trades only that side can settle. The other counts them as out of its scope.
    only_a: int = 0
    only_b: int = 0
    as_if_in_force: bool = False
    files: tuple[FileRead, ...] = field(default=(), repr=False)
    # B as it is written, whose examples are run only for a page that shows them.
    revision: Rulebook | None = field(
        default=None, repr=False, compare=False, metadata={"json": False}
    )
    uncleared: tuple[UnclearedChange, ...] = field(default=(), repr=False)

    @property
    def warnings_by_side(self) -> tuple[Problem, ...]:
        """The `warnings`, of which those that only one side gives say so."""
        old, new = (set(run.warnings) for run in self.runs)
        told = {w: say("Old rules only: {warning}", warning=w.message) for w in old - new}
        told |= {w: say("New rules only: {warning}", warning=w.message) for w in new - old}
        return tuple(replace(each, message=told.get(each, each.message)) for each in self.warnings)


@dataclass(frozen=True, slots=True, kw_only=True)
class RowCount:
    """How many trades a row of a decision table decides for."""

    table: str
    row: str
    trades: int


@dataclass(frozen=True, slots=True, kw_only=True)
class SweepRow:
    """`delta` is against the rulebook as it is."""

    value: str
    participant: str
    net: Decimal
    delta: Decimal


@dataclass(frozen=True, slots=True, kw_only=True)
class SweepTotal:
    """All participants at one value. `taxable` and `vat` divide `delta`."""

    value: str
    net: Decimal
    delta: Decimal
    taxable: Decimal
    vat: Decimal
    gainers: int
    losers: int


@dataclass(frozen=True, slots=True, kw_only=True)
class Sweep:
    """One parameter at several values. `current` is its value in the rulebook, run in `run`."""

    rulebook: str
    parameter: str
    current: str
    currency: str
    trades: int
    used_sample: bool
    totals: tuple[SweepTotal, ...]
    rows: tuple[SweepRow, ...] = field(repr=False)
    run: Run = field(repr=False, metadata={"json": False})
    warnings: tuple[Problem, ...] = field(repr=False, compare=False, metadata={"json": False})
