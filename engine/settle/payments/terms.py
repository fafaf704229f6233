"""When and how one balance is to be paid."""

from dataclasses import dataclass, field, replace
from datetime import date, time
from decimal import Decimal
from enum import StrEnum

from settle.context import Context
from settle.dates.periods import Period
from settle.dates.schedule import Deadline
from settle.money import total
from settle.positions import Balance
from settle.reasons import Step
from settle.results import Payment
from settle.rulebook.facts import Facts
from settle.rulebook.model.paying import Leg, Method


class Purpose(StrEnum):
    """What a payment is for. Those of `BALANCE` add up to the position's net."""

    BALANCE = "balance"
    LATE_CHARGES = "late_charges"
    COMPENSATION = "compensation"
    DEPOSIT_REFUND = "deposit_refund"


@dataclass(frozen=True, slots=True)
class Movement:
    """A payment with its reasons. `ordered` marks one that the operator has its bank make."""

    payment: Payment
    balance: Balance = field(repr=False)
    steps: tuple[Step, ...] = field(repr=False)
    ordered: bool = False


class Terms:
    def __init__(self, context: Context, balance: Balance) -> None:
        rules = context.book.rules
        self.balance = balance
        self.netting = rules.netting[balance.netting]
        self.procedure = rules.defaults.get(self.netting.default)
        self._context = context
        self.since = max((v.since for v in balance.vouchers if v.since), default=None)
        self._awaiting = [
            (voucher, rule)
            for voucher in balance.vouchers
            if (rule := rules.documents.get(voucher.heading.charge)) and rule.awaits_invoice
        ]

    @property
    def awaited_total(self) -> Decimal:
        """How much of what the participant is owed depends on its invoice."""
        return total(voucher.total for voucher, _ in self._awaiting)

    def facts(self, day: date | None = None, amount: Decimal | None = None) -> Facts:
        day = day or min(voucher.tax_point for voucher in self.balance.vouchers)
        return self._context.facts(
            self.balance.participant, self.balance.period, day, {"amount": amount}
        )

    def deadline(
        self, choice: str, since: date | None = None, period: Period | None = None
    ) -> Deadline:
        """A deadline of this settlement, with the steps that chose it as well as its own."""
        facts = self.facts()
        found = facts.deadline(choice, period or self.balance.period, since or self.since)
        return replace(found, steps=facts.steps)

    def invoice_deadline(self) -> Deadline | None:
        deadlines = [
            self.deadline(rule.awaits_invoice, period=v.settles_in) for v, rule in self._awaiting
        ]
        return max(deadlines, key=lambda deadline: deadline.cut_off, default=None)

    def collection(self) -> Deadline:
        return self.deadline(self.netting.collect.due)

    def payout(self, invoice_arrived: date | None = None) -> Deadline:
        """Until the participant's invoice arrives, it is expected on its deadline."""
        awaited = self.invoice_deadline()
        late = self.netting.late_invoice
        if awaited and late and invoice_arrived and invoice_arrived > awaited.date:
            return self.deadline(late.paid_on, invoice_arrived)
        expected = awaited.date if awaited else None
        return self.deadline(self.netting.pay.due, invoice_arrived or expected)

    def method(self, leg: Leg, amount: Decimal) -> tuple[Method, tuple[Step, ...]]:
        facts = self.facts(amount=abs(amount))
        method = self._context.book.rules.methods[facts.choose(leg.method)]
        return method, (*facts.steps, leg.step(f"It is paid by {method.name}", "method"))

    def movement(
        self,
        day: date,
        amount: Decimal,
        status: str,
        reason: str,
        *,
        at: time | None = None,
        by: Leg | str | None = None,
        purpose: Purpose = Purpose.BALANCE,
        steps: tuple[Step, ...] = (),
        ordered: bool = False,
    ) -> Movement:
        """`by` names the method, or the leg that gives it; by default the sign picks the leg."""
        if not isinstance(by, str):
            leg = by or (self.netting.pay if amount > 0 else self.netting.collect)
            method, chosen = self.method(leg, amount)
            by, steps = method.name, (*steps, *chosen)
        payment = Payment(
            date=day,
            time=at,
            participant=self.balance.participant,
            amount=amount,
            method=by,
            reason=reason,
            status=status,
            period=self.balance.period.label,
            purpose=purpose.value,
            reference=self.balance.reference,
        )
        return Movement(payment, self.balance, steps, ordered)

    @property
    def subject(self) -> str:
        return f"{self.netting.name} of {self.balance.period}"
