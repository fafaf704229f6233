"""When and how one position is to be paid."""

from dataclasses import dataclass, field, replace
from datetime import date, time
from decimal import Decimal
from enum import StrEnum

from settle.core.money import total
from settle.core.steps import Step
from settle.rulebook.dates.periods import Period
from settle.rulebook.dates.schedule import TracedDeadline
from settle.rulebook.facts import Facts
from settle.rulebook.model.paying import Leg, Method
from settle.settlement.context import Context
from settle.settlement.positions import TracedPosition
from settle.settlement.results import Payment


class Purpose(StrEnum):
    """What a payment is for. Those of `BALANCE` add up to the position's net."""

    BALANCE = "balance"
    LATE_CHARGES = "late_charges"
    COMPENSATION = "compensation"
    DEPOSIT_REFUND = "deposit_refund"


@dataclass(frozen=True, slots=True)
class TracedPayment:
    """A payment with its reasons. `ordered` marks one that the operator has its bank make."""

    payment: Payment
    position: TracedPosition = field(repr=False)
    steps: tuple[Step, ...] = field(repr=False)
    ordered: bool = False


class Terms:
    def __init__(self, context: Context, position: TracedPosition) -> None:
        rules = context.book.rules
        self.position = position
        self.netting = rules.netting[position.netting]
        self.procedure = rules.defaults.get(self.netting.default)
        self._context = context
        self.since = max((v.since for v in position.documents if v.since), default=None)
        self._awaiting = [
            (document, rule)
            for document in position.documents
            if (rule := rules.documents.get(document.heading.charge)) and rule.awaits_invoice
        ]

    @property
    def awaited_total(self) -> Decimal:
        """How much of what the participant is owed depends on its invoice."""
        return total(document.total for document, _ in self._awaiting)

    def facts(self, day: date | None = None, amount: Decimal | None = None) -> Facts:
        day = day or min(document.tax_point for document in self.position.documents)
        return self._context.facts(
            self.position.participant, self.position.period, day, {"amount": amount}
        )

    def deadline(
        self, choice: str, since: date | None = None, period: Period | None = None
    ) -> TracedDeadline:
        """A deadline of this settlement, with the steps that chose it as well as its own."""
        facts = self.facts()
        found = facts.deadline(choice, period or self.position.period, since or self.since)
        return replace(found, steps=facts.steps)

    def invoice_deadline(self) -> TracedDeadline | None:
        deadlines = [
            self.deadline(rule.awaits_invoice, period=v.settles_in) for v, rule in self._awaiting
        ]
        return max(deadlines, key=lambda deadline: deadline.cut_off, default=None)

    def collection(self) -> TracedDeadline:
        return self.deadline(self.netting.collect.due)

    def payout(self, invoice_arrived: date | None = None) -> TracedDeadline:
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
    ) -> TracedPayment:
        """`by` names the method, or the leg that gives it; by default the sign picks the leg."""
        if not isinstance(by, str):
            leg = by or (self.netting.pay if amount > 0 else self.netting.collect)
            method, chosen = self.method(leg, amount)
            by, steps = method.name, (*steps, *chosen)
        payment = Payment(
            date=day,
            time=at,
            participant=self.position.participant,
            amount=amount,
            method=by,
            reason=reason,
            status=status,
            period=self.position.period.label,
            purpose=purpose.value,
            reference=self.position.reference,
        )
        return TracedPayment(payment, self.position, steps, ordered)

    @property
    def subject(self) -> str:
        return f"{self.netting.name} of {self.position.period}"
