"""When and how one position is to be paid."""

from dataclasses import dataclass, field, replace
from datetime import date, time
from decimal import Decimal
from functools import cached_property

from settle.billing.context import Context
from settle.billing.documents.document import TracedDocument
from settle.clearing.journal import Agreed
from settle.clearing.positions import TracedPosition, unknown_netting
from settle.core.money import ZERO, total
from settle.core.steps import Step
from settle.results import Payment, PaymentStatus, Purpose
from settle.rulebook.dates.periods import Period
from settle.rulebook.dates.schedule import TracedDeadline
from settle.rulebook.facts import Facts
from settle.rulebook.model.paying import Leg, Method


@dataclass(frozen=True, slots=True)
class TracedPayment:
    """A payment with its reasons."""

    payment: Payment
    position: TracedPosition = field(repr=False)
    steps: tuple[Step, ...] = field(repr=False)

    def under(self, reference: str) -> "TracedPayment":
        if reference == self.payment.reference:
            return self
        return replace(self, payment=replace(self.payment, reference=reference))


class Terms:
    """`agreed` is what was fixed in an earlier run, and holds whatever the rules say now."""

    def __init__(
        self, context: Context, position: TracedPosition, agreed: Agreed | None = None
    ) -> None:
        self.rulebook = context.rulebook.at(position.period)
        rules = self.rulebook.rules
        if position.netting not in rules.netting or position.period.kind not in rules.periods:
            raise unknown_netting(context.rulebook, position.netting, position.period)
        self.position = position
        self.netting = rules.netting[position.netting]
        self.procedure = rules.defaults.get(self.netting.default)
        self.since = max((each.since for each in position.documents if each.since), default=None)
        self._context = context
        self._agreed = agreed

    @property
    def subject(self) -> str:
        return f"{self.position.key.netting} of {self.position.period}"

    @cached_property
    def awaited(self) -> list[tuple[TracedDocument, str]]:
        """The documents that their participant must invoice, each with its deadline's name."""
        rulebook = self._context.rulebook
        return [
            (document, rule.awaits_invoice)
            for document in self.position.documents
            for period, charge, _ in [document.heading]
            if (rule := rulebook.at(period, charge).rules.documents.get(charge))
            and rule.awaits_invoice
        ]

    @property
    def awaited_total(self) -> Decimal:
        """How much of what the participant is owed depends on its invoice."""
        return max(total(document.total for document, _ in self.awaited), ZERO)

    def facts(self, day: date | None = None, amount: Decimal | None = None) -> Facts:
        position = self.position
        day = day or min((d.tax_point for d in position.documents), default=position.period.end)
        return self._context.facts(position.participant, position.period, day, {"amount": amount})

    def deadline(
        self, choice: str, since: date | None = None, period: Period | None = None
    ) -> TracedDeadline:
        """A deadline of this settlement, with the steps that chose it as well as its own."""
        period, since = period or self.position.period, since or self.since
        rulebook = self._context.rulebook.at(period)
        if choice not in rulebook.tables:
            return rulebook.schedule.deadline(choice, period, since)
        facts = self.facts()
        found = rulebook.schedule.deadline(facts.choose(choice), period, since)
        return replace(found, steps=(*facts.steps, *found.steps))

    @cached_property
    def invoice_deadline(self) -> TracedDeadline | None:
        deadlines = [
            self.deadline(name, period=self._invoiced_in(document, name))
            for document, name in self.awaited
        ]
        return max(deadlines, key=lambda deadline: deadline.cut_off, default=None)

    @cached_property
    def collection(self) -> TracedDeadline:
        found, agreed = self.deadline(self.netting.collect.due), self._agreed
        return _as_agreed(found, agreed.due, agreed.due_time) if agreed else found

    def payout(self, invoice_arrived: date | None = None) -> TracedDeadline:
        """Until the participant's invoice arrives, it is expected on its deadline."""
        awaited, late = self.invoice_deadline, self.netting.late_invoice
        if awaited and late and invoice_arrived and invoice_arrived > awaited.date:
            return self.deadline(late.paid_on, invoice_arrived)
        expected = awaited.date if awaited else None
        found = self.deadline(self.netting.pay.due, invoice_arrived or expected)
        if self._agreed and not (
            invoice_arrived and self.rulebook.schedule.event_behind(found.name)
        ):
            return _as_agreed(found, self._agreed.payout, found.time)
        return found

    @cached_property
    def collected_by(self) -> Method | None:
        """None if it was fixed under a method that the rulebook no longer has."""
        if self._agreed:
            return self.rulebook.rules.methods.get(self._agreed.method)
        return self.method(self.netting.collect, self.position.settled)[0]

    def is_collected_by(self, kind: str) -> bool:
        return self.collected_by is not None and self.collected_by.kind == kind

    def method(self, leg: Leg, amount: Decimal) -> tuple[Method, tuple[Step, ...]]:
        name = leg.method
        steps: tuple[Step, ...] = ()
        if name in self.rulebook.tables:
            facts = self.facts(amount=abs(amount))
            name, steps = facts.choose(name), facts.steps
        return self.rulebook.rules.methods[name], (
            *steps,
            leg.step(f"It is paid by {name}", "method"),
        )

    def payment(
        self,
        day: date,
        amount: Decimal,
        reason: str,
        *,
        status: PaymentStatus = PaymentStatus.PAID,
        at: time | None = None,
        by: Leg | str | None = None,
        purpose: Purpose = Purpose.BALANCE,
        steps: tuple[Step, ...] = (),
        reference: str = "",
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
            purpose=purpose,
            reference=reference or self.position.reference,
        )
        return TracedPayment(payment, self.position, steps)

    def _invoiced_in(self, document: TracedDocument, choice: str) -> Period:
        era = self._context.rulebook.at(document.settles_in)
        is_known = choice in era.tables or choice in era.rules.deadlines
        return document.settles_in if is_known else document.heading.period


def _as_agreed(deadline: TracedDeadline, day: date, at: time | None) -> TracedDeadline:
    if (deadline.date, deadline.time) == (day, at):
        return deadline
    step = Step(f"{deadline.name} was set at {day} when the position was fixed")
    return replace(deadline, date=day, time=at, steps=(step,))
