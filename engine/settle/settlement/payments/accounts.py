"""The state of a replay: what each position still owes or is owed, and what is yet to be done."""

import heapq
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date, time
from decimal import Decimal
from enum import IntEnum
from itertools import count

from settle.core.money import ZERO, total
from settle.core.steps import Step
from settle.rulebook.dates.schedule import TracedDeadline
from settle.settlement.payments.terms import Purpose, Terms, TracedPayment


@dataclass(frozen=True, slots=True)
class Receipt:
    """Money for a debt. `source` names where it came from, unless the debtor paid it."""

    day: date
    at: time | None
    amount: Decimal
    source: str = ""
    status: str = "paid"

    @property
    def moment(self) -> tuple[date, time]:
        return self.day, self.at or time.min


@dataclass(slots=True)
class Entitlement:
    """Money that is a creditor's, and is paid as soon as nothing holds it back."""

    amount: Decimal
    reason: str
    steps: tuple[Step, ...]
    purpose: Purpose = Purpose.BALANCE


@dataclass(slots=True, eq=False)
class Account:
    terms: Terms
    pool: "Pool"
    due: TracedDeadline
    invoice_due: TracedDeadline | None
    # What the participant owes. Below zero, it has overpaid.
    debt: Decimal
    # What the participant is owed in all, and how much of that has been released and paid.
    credit: Decimal
    released: Decimal = ZERO
    paid_out: Decimal = ZERO
    waiting: list[Entitlement] = field(default_factory=list)
    invoice_arrived: date | None = None
    is_gross: bool = False
    deposit: Decimal = ZERO
    late_charges: Decimal = ZERO
    charged_on: date | None = None
    # Receipts that a failed debit can still undo, each with the day of its payout.
    revocable: list[tuple[Decimal, date]] = field(default_factory=list)
    last_receipt: date | None = None
    cleared_on: date | None = None
    enforced_on: date | None = None
    guarantee_collected: bool = False
    covered_on: date | None = None
    # What each fund has paid for this debt and not got back.
    outlays: dict[str, Decimal] = field(default_factory=dict)
    movements: list[TracedPayment] = field(default_factory=list)

    @property
    def participant(self) -> str:
        return self.terms.position.participant

    @property
    def owing(self) -> Decimal:
        return max(self.debt, ZERO) + self.late_charges

    @property
    def offset(self) -> Decimal:
        """Sales that are set against purchases only if the participant's invoice is in time."""
        late, position = self.terms.netting.late_invoice, self.terms.position
        if not (self.invoice_due and late) or late.offset:
            return ZERO
        return max(min(position.receivable, position.payable), ZERO)

    def last_chance(self) -> TracedDeadline:
        """The end of the window for paying late. After it the debtor is in default."""
        rounds = self.terms.procedure.rounds.values() if self.terms.procedure else ()
        windows = [self.terms.deadline(each.received_by) for each in rounds if each.received_by]
        return max([self.due, *windows], key=lambda deadline: deadline.cut_off)


@dataclass(slots=True, eq=False)
class Pool:
    """One settlement. `collected` lists money in, each with the day that it is passed on."""

    accounts: list[Account] = field(default_factory=list)
    collected: list[tuple[Decimal, date]] = field(default_factory=list)

    @property
    def creditors(self) -> list[Account]:
        return [account for account in self.accounts if account.credit]

    @property
    def released(self) -> Decimal:
        return total(account.released for account in self.accounts)

    @property
    def debits(self) -> Decimal:
        return total(max(-account.terms.position.net, ZERO) for account in self.accounts)


class Phase(IntEnum):
    """The order of the operator's own steps at the end of a day, after that day's events."""

    DRAW = 0
    PAY_OUT = 1
    COVER = 2
    REFUND = 3


class Agenda:
    def __init__(self) -> None:
        self._tasks: list[tuple[date, Phase, int, Callable[[date], None]]] = []
        self._numbers = count()

    def add(self, day: date, stage: Phase, task: Callable[[date], None]) -> None:
        heapq.heappush(self._tasks, (day, stage, next(self._numbers), task))

    def run_through(self, last: date) -> None:
        while self._tasks and self._tasks[0][0] <= last:
            day, _, _, task = heapq.heappop(self._tasks)
            task(day)
