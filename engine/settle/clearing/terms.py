"""When and how one position is to be paid: its obligations, deadlines and methods."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date, time
from decimal import Decimal
from functools import cached_property, partial
from operator import attrgetter
from typing import Literal

from settle.billing.context import Context
from settle.billing.documents.document import TracedDocument
from settle.clearing.commitments import Notice, Obligation
from settle.clearing.parts import Cut, cuts
from settle.clearing.positions import TracedPosition, unknown_netting
from settle.core.errors import Code, refusal
from settle.core.messages import Message, PeriodName, RuleName, say
from settle.core.steps import Step
from settle.expressions.evaluate import number
from settle.expressions.values import Value
from settle.results import Payment, PaymentStatus, Purpose
from settle.rulebook.dates.moves import describe_move, make_move, worked_out
from settle.rulebook.dates.periods import Period
from settle.rulebook.dates.schedule import TracedDeadline
from settle.rulebook.facts import Facts
from settle.rulebook.model.billing import Charge
from settle.rulebook.model.paying import NEXT_POSITION, Leg, Method
from settle.rulebook.model.timing import Move
from settle.rulebook.shorthand import charges_on_debts, parts_of

Remark = Literal["", "invoice", "debtors", "overpaid", "returned", "ahead", "excess", "deposit"]


@dataclass(frozen=True, slots=True)
class TracedPayment:
    """A row of payments.csv, with its reasons. `remark` names what is unusual about an open one."""

    payment: Payment
    position: TracedPosition = field(repr=False)
    steps: tuple[Step, ...] = field(repr=False)
    remark: Remark = ""


class Terms:
    """The rules as they apply to one position. Its `notice`, if it has had one, overrides them."""

    def __init__(
        self, context: Context, position: TracedPosition, notice: Notice | None = None
    ) -> None:
        self.rulebook = context.rulebook.at(position.period)
        rules = self.rulebook.rules
        if position.netting not in rules.netting or position.period.kind not in rules.periods:
            raise unknown_netting(context.rulebook, position.netting, position.period)
        self.position = position
        self.notice = notice
        self.netting = rules.netting[position.netting]
        self.procedure = rules.defaults.get(self.netting.default)
        self.since = max((each.since for each in position.documents if each.since), default=None)
        self._context = context
        self._payouts: dict[date | None, TracedDeadline] = {}

    @cached_property
    def subject(self) -> Message:
        netting = RuleName(f"netting.{self.position.key.netting}")
        period = PeriodName(self.position.period.label)
        return say("{netting} of {period}", netting=netting, period=period)

    def about(self, what: str) -> Message:
        return say("{what}, {subject}", what=what, subject=self.subject)

    @cached_property
    def obligations(self) -> tuple[Obligation, ...]:
        """What the position settles, in the order in which it falls due."""
        if self.notice and self.notice.obligations:
            return self.notice.obligations
        settled = self.position.settled
        if not settled:
            return ()
        leg = self.netting.pay if settled > 0 else self.netting.collect
        day = self.payout() if settled > 0 else self.collection
        left, later = settled, []
        if parts := [each for each in parts_of(self.netting, leg) if each.due != NEXT_POSITION]:
            facts = self.facts(values={"amount": abs(settled)})
            for cut in cuts(parts, abs(settled), facts, self.rulebook.rules.money):
                later.append(self._later(cut, day, cut.amount.copy_sign(settled)))
                left -= later[-1].amount
        rest = Obligation(amount=left, due=day.date, time=day.time, source=leg.path)
        return tuple(sorted(filter(attrgetter("amount"), [rest, *later]), key=attrgetter("due")))

    def _later(self, cut: Cut, first: TracedDeadline, amount: Decimal) -> Obligation:
        part = cut.part
        anchor = self.deadline(part.due) if part.due else first
        day, steps = anchor.date, [*cut.steps, *(anchor.steps if part.due else ())]
        if part.later:
            day, how = self.moved(part.later, day)
            steps.append(part.step(say("It falls due {how}: {day}", how=how, day=day), "later"))
        day, moved = self.rulebook.schedule.payday(day)
        if day < first.date:
            message = say(
                "{part} would fall due on {day}, before the rest on {first}.",
                part=part.name,
                day=day,
                first=first.date,
            )
            remedy = say("Put the earliest day under 'due', and the later ones under 'parts'.")
            raise refusal(Code.PAYMENT_ORDER, message, remedy, part.place())
        return Obligation(
            amount=amount, due=day, time=anchor.time, source=part.path, steps=(*steps, *moved)
        )

    def moved(self, move: Move, day: date) -> tuple[date, str]:
        """The day that a move reaches, and the move in words."""
        move = worked_out(move, partial(number, lookup=self.facts()))
        later, _ = make_move(move, day, self.rulebook.schedule.calendar())
        return later, describe_move(move, str(day))

    @cached_property
    def charges_on_debt(self) -> list[Charge]:
        return charges_on_debts(self.rulebook.rules, self.procedure)

    def payday(self, day: date) -> date:
        return self._context.rulebook.on(day).schedule.payday(day)[0]

    def as_notice(self, day: date, may_be_paid: bool = False) -> Notice:
        position = self.position
        return Notice(
            reference=position.reference,
            participant=position.participant,
            day=day,
            netting=position.netting,
            documents=tuple(document.id for document in position.documents),
            brought_forward=position.brought_forward,
            carried_forward=position.carried_forward,
            due=self.collection.date,
            due_time=self.collection.time,
            method=self.collected_by.name if self.collected_by else "",
            payout=self.payout().date,
            invoice_due=self.invoice_deadline.date if self.invoice_deadline else None,
            obligations=self.obligations,
            subject=self.subject,
            may_be_paid=may_be_paid,
            steps=position.steps,
        )

    @cached_property
    def awaited(self) -> list[tuple[TracedDocument, str]]:
        """The documents that their participant must invoice, each with its deadline's name."""
        awaited = []
        for document in self.position.documents:
            period, name, _ = document.heading
            rule = self._context.rulebook.at(period, name).rules.documents.get(name)
            if rule and rule.awaits_invoice:
                awaited.append((document, rule.awaits_invoice))
        return awaited

    @cached_property
    def sellers(self) -> frozenset[str]:
        """Whose invoices it awaits. One whose sales are only corrected down has none to send."""
        sales = (each for each, _ in self.awaited if not (each.corrects and each.total < 0))
        return frozenset(each.heading.participant for each in sales)

    def awaits(self, document: TracedDocument) -> bool:
        return any(each.id == document.id for each, _ in self.awaited)

    def facts(self, day: date | None = None, values: Mapping[str, Value] | None = None) -> Facts:
        position = self.position
        day = day or min((d.tax_point for d in position.documents), default=position.period.end)
        return self._context.facts(position.participant, position.period, day, values or {})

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
        found = max(deadlines, key=lambda deadline: deadline.cut_off, default=None)
        if found and self.notice and self.notice.invoice_due:
            return _as_notified(found, self.notice.invoice_due, found.time)
        return found

    @cached_property
    def collection(self) -> TracedDeadline:
        found, notice = self.deadline(self.netting.collect.due), self.notice
        return _as_notified(found, notice.due, notice.due_time) if notice else found

    @cached_property
    def last_chance(self) -> TracedDeadline:
        """The end of the window for paying late. After it the debtor is in default."""
        rounds = self.procedure.rounds.values() if self.procedure else ()
        windows = [self.deadline(each.received_by) for each in rounds if each.received_by]
        return max([self.collection, *windows], key=lambda deadline: deadline.cut_off)

    def payout(self, invoice_arrived: date | None = None) -> TracedDeadline:
        """Until the participant's invoice arrives, it is expected on its deadline."""
        if invoice_arrived not in self._payouts:
            self._payouts[invoice_arrived] = self._payout(invoice_arrived)
        return self._payouts[invoice_arrived]

    def _payout(self, arrived: date | None) -> TracedDeadline:
        awaited, late = self.invoice_deadline, self.netting.late_invoice
        if awaited and late and arrived and arrived > awaited.date:
            return self.deadline(late.paid_on, arrived)
        expected = awaited.date if awaited else None
        found = self.deadline(self.netting.pay.due, arrived or expected)
        counts_from_arrival = arrived and self.rulebook.schedule.event_behind(found.name)
        if self.notice and not counts_from_arrival:
            return _as_notified(found, self.notice.payout, found.time)
        return found

    @cached_property
    def collected_by(self) -> Method | None:
        """None if it was fixed under a method that the rulebook no longer has."""
        if self.notice:
            return self.rulebook.rules.methods.get(self.notice.method)
        return self.method(self.netting.collect, self.position.settled)[0]

    def is_collected_by(self, kind: str) -> bool:
        return self.collected_by is not None and self.collected_by.kind == kind

    def method(self, leg: Leg, amount: Decimal) -> tuple[Method, tuple[Step, ...]]:
        name = leg.method
        steps: tuple[Step, ...] = ()
        if name in self.rulebook.tables:
            facts = self.facts(values={"amount": abs(amount)})
            name, steps = facts.choose(name), facts.steps
        step = leg.step(say("It is paid by {method}", method=name), "method")
        return self.rulebook.rules.methods[name], (*steps, step)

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


def _as_notified(deadline: TracedDeadline, day: date, at: time | None) -> TracedDeadline:
    if (deadline.date, deadline.time) == (day, at):
        return deadline
    name = RuleName(f"deadlines.{deadline.name}")
    text = say("{deadline} was set at {day} when the position was fixed", deadline=name, day=day)
    return replace(deadline, date=day, time=at, steps=(Step(text),))
