"""One position's part of its participant's account.

The fold only ever adds to a few running totals. What is owed, overpaid or claimed is worked out
from those, so there is nothing to undo when one of them changes.
"""

from collections import defaultdict
from dataclasses import dataclass, field, replace
from datetime import date, time
from decimal import Decimal
from enum import StrEnum

from settle.clearing.commitments import Obligation, Order
from settle.clearing.entitlements.tranches import Tranches
from settle.clearing.journal import Nominal
from settle.clearing.settlements import Settlement
from settle.clearing.terms import Terms
from settle.core.money import ZERO, apportion, total
from settle.core.steps import Step
from settle.results import Purpose

PAID_OUT_FOR = (Purpose.BALANCE, Purpose.COMPENSATION, Purpose.DEPOSIT_REFUND)


class OrderState(StrEnum):
    """How far an order has come."""

    PLANNED = "planned"
    HANDED_OUT = "handed_out"
    CONFIRMED = "confirmed"
    RETURNED = "returned"
    NOT_SENT = "not_sent"


@dataclass(slots=True, eq=False)
class FollowedOrder:
    """An order, and what observations say of it. A payout `has_left` once its day has come."""

    order: Order
    state: OrderState
    has_left: bool = False
    came_back: Decimal = ZERO
    came_back_on: date | None = None

    @property
    def is_awaited(self) -> bool:
        return self.state in (OrderState.PLANNED, OrderState.HANDED_OUT)


@dataclass(frozen=True, slots=True)
class Collected:
    """Money that counts towards the creditors' shares from the day that it is `passed_on`.

    What is going to come back counts only `until` then.
    """

    amount: Decimal
    passed_on: date
    steps: tuple[Step, ...] = ()
    until: date = date.max


@dataclass(slots=True, eq=False)
class SubAccount:
    """Where one position stands, on the day that the fold has reached."""

    terms: Terms
    settlement: Settlement
    is_presumed: bool
    is_fixed: bool = False

    # What memos have moved: out of this position, which they joined, and against its own sums.
    debt_moved: Decimal = ZERO
    credit_moved: Decimal = ZERO
    debt_set_off: Decimal = ZERO
    credit_set_off: Decimal = ZERO
    # How that changes the sales in it, and each member's own net.
    sales_moved: Decimal = ZERO
    moved_for: dict[str, Decimal] = field(default_factory=lambda: defaultdict(Decimal))
    # What memos say was never owed, whether or not that could be set off.
    debt_credited: Decimal = ZERO
    credit_debited: Decimal = ZERO
    # Sales that are paid in full, as their invoice was late, and so are the purchases.
    split: Decimal = ZERO
    split_steps: tuple[Step, ...] = ()
    invoices: dict[str, date] = field(default_factory=dict)

    # Money in. What is `coming_back` is in the bank, and pays nothing.
    paid_in: Decimal = ZERO
    paid_for_charges: Decimal = ZERO
    coming_back: Decimal = ZERO
    payments: list[Decimal] = field(default_factory=list)
    guarantees: list[tuple[date, Decimal]] = field(default_factory=list)
    last_paid: tuple[date, time] = (date.min, time.min)
    paid_off_on: date | None = None
    holds_advance: bool = False
    deposited: Decimal = ZERO
    drawn: Decimal = ZERO

    # Default. The funds have `stood_in` for a sum, of which `covered` is not yet recovered.
    # `doubts` are the kinds of the events that put its money in doubt, by their ids.
    charged: Decimal = ZERO
    charged_on: date = date.min
    has_borne: dict[str, Decimal] = field(default_factory=lambda: defaultdict(Decimal))
    has_failed: bool = False
    enforced_on: date | None = None
    answered_on: date | None = None
    collected: list[Collected] = field(default_factory=list)
    stood_in: Decimal = ZERO
    covered: Decimal = ZERO
    doubts: dict[str, str] = field(default_factory=dict)

    # Money out: its share of what has come in, what may be paid of each kind, and what has been.
    shares: Tranches = field(default_factory=Tranches)
    payable: dict[Purpose, Tranches] = field(default_factory=lambda: defaultdict(Tranches))
    paid_out: dict[Purpose, Decimal] = field(default_factory=lambda: defaultdict(Decimal))
    withheld: dict[Purpose, Decimal] = field(default_factory=lambda: defaultdict(Decimal))
    withheld_for: dict[str, Decimal] = field(default_factory=lambda: defaultdict(Decimal))
    paid_with_no_order: list[str] = field(default_factory=list)
    payouts: list[FollowedOrder] = field(default_factory=list)
    debits: list[FollowedOrder] = field(default_factory=list)
    freed: dict[Purpose, Decimal] = field(default_factory=lambda: defaultdict(Decimal))

    # Its position's sum, which the fold reads for every account on every day.
    _settled: Decimal = field(init=False)

    def __post_init__(self) -> None:
        self._settled = self.terms.position.settled

    @property
    def participant(self) -> str:
        return self.terms.position.participant

    @property
    def reference(self) -> str:
        return self.terms.position.reference

    @property
    def net(self) -> Decimal:
        return self._settled - self.debt_moved + self.credit_moved

    @property
    def debit(self) -> Decimal:
        """What the participant has to pay in all."""
        net = self.net
        return (-net if net < ZERO else ZERO) + self.split - self.debt_set_off

    @property
    def credit(self) -> Decimal:
        """What the participant is to get in all."""
        net = self.net
        return (ZERO if net < ZERO else net) + self.split - self.credit_set_off

    @property
    def true_debit(self) -> Decimal:
        return max(self.debit + self.debt_set_off - self.debt_credited, ZERO)

    @property
    def true_credit(self) -> Decimal:
        return max(self.credit + self.credit_set_off - self.credit_debited, ZERO)

    @property
    def principal_paid(self) -> Decimal:
        """Money pays a debt before its interest and penalty, unless it was debited for those."""
        return min(self.paid_in - self.paid_for_charges, self.debit)

    @property
    def charges_paid(self) -> Decimal:
        return min(self.paid_in - self.principal_paid, self.charged)

    @property
    def debt(self) -> Decimal:
        return self.debit - self.principal_paid

    @property
    def late_charges(self) -> Decimal:
        return self.charged - self.charges_paid

    def entitled_to(self, purpose: Purpose) -> Decimal:
        if purpose is Purpose.BALANCE:
            return self.credit
        if purpose is Purpose.DEPOSIT_REFUND:
            return self.deposited - self.drawn
        return self.payable[purpose].total

    def unpaid(self, purpose: Purpose) -> Decimal:
        return max(self.entitled_to(purpose) - self.paid_out[purpose], ZERO)

    def excess(self, purpose: Purpose) -> Decimal:
        paid = self.paid_out[purpose]
        return max(paid - self.entitled_to(purpose), ZERO) if paid else ZERO

    @property
    def _spare(self) -> Decimal:
        beyond = self.paid_in - self.principal_paid
        unused = beyond - min(beyond, self.charged)
        return unused - total(self.excess(each) for each in PAID_OUT_FOR if self.paid_out.get(each))

    @property
    def surplus(self) -> Decimal:
        """What it has paid beyond all that it owes."""
        return max(self._spare, ZERO)

    @property
    def claim(self) -> Decimal:
        """What it has been paid beyond all that it is owed."""
        return max(-self._spare, ZERO)

    @property
    def owing(self) -> Decimal:
        """As it looks on the day: a payment that is going to come back has not yet."""
        return max(self.debt - self.coming_back, ZERO) + self.late_charges + self.claim

    def committed(self, purpose: Purpose) -> Decimal:
        """What has been paid out, and what later orders will pay. That is spoken for."""
        later = (
            each.order.amount
            for each in self.payouts
            if each.order.purpose is purpose and not each.has_left
            if self.freed[purpose] or not each.order.is_again
        )
        return self.paid_out[purpose] + total(later)

    def free_to_withhold(self, purpose: Purpose) -> Decimal:
        """What is payable and not spoken for. A later order leaves what its run had withheld."""
        payable = self.payable[purpose].total
        orders = (each.order for each in self.payouts if each.order.purpose is purpose)
        withheld_then = max((each.after_withholding for each in orders), default=ZERO)
        left_for_it = min(withheld_then - self.withheld[purpose], payable - self.paid_out[purpose])
        return max(payable - self.committed(purpose), left_for_it)

    def being_debited(self, day: date, first: date) -> Decimal:
        """What the debits that are with the bank on a day are to collect, from `first` on."""
        orders = (each.order for each in self.debits if each.is_awaited)
        return -total(each.amount for each in orders if each.made_on <= day and each.day >= first)

    def debts(self, whole: Decimal) -> list[Obligation]:
        """Its obligations to pay, above zero and scaled to a sum."""
        due = self.terms.collection
        return self._scaled(-1, whole, Obligation(amount=whole, due=due.date, time=due.time))

    def credits(self) -> list[Obligation]:
        payout, whole = self.terms.payout(), self.credit
        return self._scaled(1, whole, Obligation(amount=whole, due=payout.date, time=payout.time))

    def _scaled(self, sign: int, whole: Decimal, single: Obligation) -> list[Obligation]:
        own = [each for each in self.terms.obligations if each.amount * sign > 0]
        if len(own) < 2:
            return [replace(own[0], amount=whole) if own else single]
        split, decimals = min(self.split, whole), self.terms.rulebook.rules.money.decimals
        amounts = apportion(whole - split, [abs(each.amount) for each in own], decimals)
        amounts[0] += split
        return [replace(each, amount=amount) for each, amount in zip(own, amounts, strict=True)]

    def due_by(self, day: date, whole: Decimal) -> Decimal:
        return total(each.amount for each in self.debts(whole) if each.due <= day)

    def overdue(self, day: date) -> Decimal:
        """What has fallen due by the end of a day, and does not look paid."""
        if ZERO <= self.debit <= self.paid_in - self.paid_for_charges and self.coming_back >= ZERO:
            return ZERO
        return max(self.due_by(day, self.debit) - self.principal_paid - self.coming_back, ZERO)

    def late_from(self, part: int, due: date) -> date:
        """Nobody is late for a debit that the operator presents late."""
        orders = (each.order for each in self.debits if each.order.purpose is Purpose.BALANCE)
        return max([due, *(each.day for each in orders if each.part == part)])

    @property
    def invoice_arrived(self) -> date | None:
        has_all = self.invoices and self.terms.sellers <= self.invoices.keys()
        return max(self.invoices.values()) if has_all else None

    @property
    def awaits_invoice(self) -> bool:
        is_recorded = not self.settlement.is_presumed
        return is_recorded and bool(self.terms.sellers) and not self.invoice_arrived

    @property
    def awaited(self) -> Decimal:
        """How much of what it is owed depends on its invoice."""
        stated = total(document.payable for document, _ in self.terms.awaited)
        return max(stated + self.sales_moved, ZERO)

    @property
    def offset(self) -> Decimal:
        """Sales that are set against purchases only if the participant's invoice is in time."""
        late = self.terms.netting.late_invoice
        if not late or late.offset or self.split or self.terms.position.carried_forward:
            return ZERO
        return max(self.awaited - self.credit, ZERO)

    def returned(self, purpose: Purpose | None = None) -> Decimal:
        own = (each for each in self.payouts if purpose in (None, each.order.purpose))
        return total(each.came_back for each in own)

    def balances(self) -> dict[Nominal, Decimal]:
        """What the books should hold for it, with debits above zero."""
        unpaid, spare = self.unpaid(Purpose.BALANCE), self._spare
        released = ZERO
        if not self.settlement.is_presumed:
            released = min(max(self.shares.total - self.paid_out[Purpose.BALANCE], ZERO), unpaid)
        balances = {
            Nominal.RECEIVABLE: self.debt - self.coming_back,
            Nominal.LATE_CHARGES: self.late_charges,
            Nominal.PAYABLE: released - unpaid,
            Nominal.RELEASED: -released,
            Nominal.COMPENSATION_DUE: -self.unpaid(Purpose.COMPENSATION),
            Nominal.DEPOSITS: -self.unpaid(Purpose.DEPOSIT_REFUND),
            Nominal.RETURNED: -self.returned(),
        }
        if spare < 0:
            balances[Nominal.PAID_IN_EXCESS] = -spare
        elif self.holds_advance:
            balances[Nominal.ADVANCES] = -spare
        elif self.is_fixed:
            balances[Nominal.OVERPAID] = -spare
        else:
            balances[Nominal.RECEIVABLE] -= spare
        if not self.is_fixed:
            # Until then its documents are only invoiced.
            balances[Nominal.INVOICED] = self.debit - self.credit
            balances[Nominal.RECEIVABLE] -= self.debit
            balances[Nominal.PAYABLE] += self.credit
        return balances

    def by_purpose(self) -> dict[Purpose, Decimal]:
        """What its rows in payments.csv should come to, for each purpose but its balance."""
        sums = {
            Purpose.LATE_CHARGES: -self.charges_paid,
            Purpose.ADVANCE: -self.surplus if self.holds_advance else ZERO,
        }
        for purpose in (Purpose.COMPENSATION, Purpose.DEPOSIT_REFUND):
            paid = self.paid_out[purpose]
            sums[purpose] = paid and paid - self.excess(purpose) - self.returned(purpose)
        return sums
