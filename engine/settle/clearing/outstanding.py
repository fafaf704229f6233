"""What is still open when the fold ends, and what to do about it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal

from settle.billing.settlements import SettlementKey
from settle.clearing.commitments import Obligation
from settle.clearing.entitlements.accounts import SubAccount
from settle.clearing.entitlements.books import Books
from settle.clearing.entitlements.debits import LATE_CHARGES
from settle.clearing.entitlements.deposits import DEPOSIT_SURPLUS, refund_deadline
from settle.clearing.entitlements.payouts import row_of
from settle.clearing.entitlements.receipts import NET_DEBIT
from settle.clearing.entitlements.set_off import default_days, in_default
from settle.clearing.entitlements.shares import NET_CREDIT, is_shared
from settle.clearing.entitlements.tranches import overlap
from settle.clearing.terms import Remark, TracedPayment
from settle.core.messages import say
from settle.core.money import ZERO
from settle.results import PaymentStatus, Purpose

_DUE, _LATE = PaymentStatus.DUE, PaymentStatus.LATE


@dataclass(frozen=True, slots=True)
class Outstanding:
    """A payment that is not made yet, what to do about it, and from which day, if any.

    It `is_uncertain` if how much will be paid on that day depends on what others do first.
    """

    row: TracedPayment
    advice: str
    act_on: date | None
    is_uncertain: bool = False
    is_ordered: bool = False


class OpenItems:
    """Reads what is outstanding off the books of a fold that has ended."""

    def __init__(self, books: Books) -> None:
        self._books = books
        self._today = books.givens.today or date.min
        self._shared = {key: is_shared(own) for key, own in books.of_settlement.items()}
        self._found: dict[SubAccount, list[Outstanding]] = {}

    def of(self, account: SubAccount) -> list[Outstanding]:
        if account not in self._found:
            self._found[account] = [
                *self._debts(account),
                *self._late_charges(account),
                *self._credits(account),
                *self._held(account),
                *self._ordered(account),
            ]
        return self._found[account]

    def unsettled(self) -> set[SettlementKey]:
        """The settlements in which anything is owed, held, in doubt or waiting for a rate."""
        accounts = [account for account, _ in self._books.pending]
        accounts += [
            a for a in self._books.accounts.values() if self.of(a) or a.surplus or a.doubts
        ]
        return {account.settlement.key for account in accounts}

    def _debts(self, account: SubAccount) -> Iterator[Outstanding]:
        terms = account.terms
        if not account.debt:
            return
        for part, debt in _unpaid(account.debts(account.debit), account.principal_paid):
            is_late = self._today >= debt.due and not account.is_presumed
            reason = terms.about(NET_DEBIT)
            remark: Remark = ""
            if is_late and terms.is_collected_by("deposit"):
                reason, remark = say("{reason}: the deposit falls short", reason=reason), "deposit"
            row = terms.payment(
                debt.due,
                -debt.amount,
                reason,
                status=_LATE if is_late else _DUE,
                at=debt.time,
                steps=(*account.split_steps, *terms.collection.steps, *debt.steps),
            )
            row = replace(row, remark=remark)
            yield Outstanding(row, *self._advice(account, part, debt.due, is_late))

    def _advice(self, account: SubAccount, part: int, due: date, is_late: bool) -> tuple[str, date]:
        today, terms = self._today, account.terms
        if not is_late and account.has_failed:
            return say("its debit has failed, so ask for a transfer by {day}", day=due), due
        if not is_late:
            return say("collect it by {day}", day=due), due
        if terms.is_collected_by("deposit"):
            return say("ask for a further deposit"), due
        if (debited_on := account.late_from(part, due)) > today:
            return say("it is debited on {day}", day=debited_on), debited_on
        if not terms.procedure:
            return say("send a reminder"), today
        if account.covered >= account.overdue(today):
            return say("pursue recovery, as the funds have paid its creditors"), today
        if account.answered_on and not account.stood_in:
            return say("the funds will pay its creditors the rest"), today
        if account.enforced_on and not account.stood_in:
            return say(
                "record guarantee_collected when the bank answers, with 0 if it pays nothing"
            ), today
        last = date.fromordinal(default_days(account)[part].toordinal() - 1)
        if today >= last:
            return say("request its guarantee"), last
        if at := terms.last_chance.time:
            return say("it may still pay, with interest, by {day} at {at}", day=last, at=at), last
        return say("it may still pay, with interest, by {day}", day=last), last

    def _late_charges(self, account: SubAccount) -> Iterator[Outstanding]:
        left, purpose = account.late_charges, Purpose.LATE_CHARGES
        for order in (each.order for each in account.debits if each.is_awaited):
            if order.purpose is purpose and order.day > self._today and left >= -order.amount:
                left += order.amount
                advice = say("it is debited on {day}", day=order.day)
                yield Outstanding(_as(_DUE, row_of(account, order)), advice, order.day)
        if left:
            reason, day = account.terms.about(LATE_CHARGES), account.charged_on
            row = account.terms.payment(day, -left, reason, status=_DUE, purpose=purpose)
            yield Outstanding(row, say("collect the interest and penalty"), day)

    def _credits(self, account: SubAccount) -> Iterator[Outstanding]:
        terms, paid = account.terms, account.paid_out[Purpose.BALANCE]
        if not account.unpaid(Purpose.BALANCE):
            return
        # What goes to plan has its days already.
        planned = account.payable[Purpose.BALANCE]
        for each in planned.between(paid, planned.total):
            row = terms.payment(each.day, each.amount, each.reason, at=each.at, steps=each.steps)
            yield Outstanding(
                _as(_DUE, row), say("a run on {day} orders it", day=each.day), each.day
            )
        for _, credit in _unpaid(account.credits(), max(paid, planned.total)):
            yield self._waiting(account, credit)

    def _waiting(self, account: SubAccount, credit: Obligation) -> Outstanding:
        terms, today = account.terms, self._today
        payout = terms.payout(account.invoice_arrived)
        day = max(payout.date, credit.due) if credit.due > terms.payout().date else payout.date
        reason, advice = terms.about(NET_CREDIT), say("a run on {day} orders it", day=day)
        act_on: date | None = day
        remark: Remark = ""
        is_uncertain = self._shared[account.settlement.key] or self._is_in_default(account, day)
        if account.awaits_invoice and account.awaited and terms.invoice_deadline:
            reason, remark = say("{reason}: awaits its invoice", reason=reason), "invoice"
            act_on = terms.invoice_deadline.date
            advice, is_uncertain = say("obtain its invoice, due on {day}", day=act_on), True
        elif day <= today:
            reason, remark = say("{reason}: awaits what debtors owe", reason=reason), "debtors"
            act_on, advice = self._next_share(account), say("pay it as debtors pay")
            if act_on:
                advice = say("a run on {day} orders a further share", day=act_on)
        elif self._is_in_default(account, day):
            advice = say("a run on {day} withholds it against what is then overdue", day=day)
        elif is_uncertain:
            advice = say("a run on {day} orders its share of what has come in", day=day)
        steps = (*account.split_steps, *payout.steps, *credit.steps)
        status = _DUE if day > today else _LATE
        row = terms.payment(day, credit.amount, reason, status=status, steps=steps)
        return Outstanding(replace(row, remark=remark), advice, act_on, is_uncertain)

    def _is_in_default(self, account: SubAccount, day: date) -> bool:
        members = account.terms.position.members
        return any(in_default(each, day) for name in members for each in self._books.arrears[name])

    def _next_share(self, account: SubAccount) -> date | None:
        accounts = self._books.of_settlement[account.settlement.key]
        days = (each.passed_on for other in accounts for each in other.collected)
        return min((day for day in days if day > self._today), default=None)

    def _held(self, account: SubAccount) -> Iterator[Outstanding]:
        """Whichever way these go, they are transfers: nothing here is debited."""
        terms, today = account.terms, self._today

        def row(day: date, amount: Decimal, what: str, remark: Remark) -> TracedPayment:
            held = terms.payment(day, amount, terms.about(what), status=_DUE, by=terms.netting.pay)
            return replace(held, remark=remark)

        if (surplus := account.surplus) and not account.holds_advance:
            day = account.last_paid[0]
            if account.is_fixed:
                advice = say("return the overpayment, and record refund_paid")
                yield Outstanding(
                    row(day, surplus, say("Overpayment to return"), "overpaid"), advice, day
                )
            else:
                early = row(today, surplus, say("Paid beyond its debt so far"), "ahead")
                yield Outstanding(
                    early, say("wait until its position is fixed"), terms.collection.date
                )
        if claim := account.claim:
            advice = say("it was paid too much, so ask for it back")
            yield Outstanding(row(today, -claim, say("Paid in excess"), "excess"), advice, today)
        if (free := account.unpaid(Purpose.DEPOSIT_REFUND) - account.debt) > 0:
            refund = refund_deadline(account)
            day = max(refund.date, today)
            deposit = terms.payment(
                day,
                free,
                terms.about(DEPOSIT_SURPLUS),
                status=_DUE,
                purpose=Purpose.DEPOSIT_REFUND,
                steps=refund.steps,
            )
            advice = say("a run on {day} returns what no purchase needs", day=day)
            if refund.date <= today and not account.is_fixed:
                advice = say("a run returns it once its position is fixed")
            elif refund.date <= today:
                advice = say("it is kept as cover until its invoice arrives")
            yield Outstanding(deposit, advice, day if refund.date > today else None, True)

    def _ordered(self, account: SubAccount) -> Iterator[Outstanding]:
        for payout in account.payouts:
            order = payout.order
            if payout.came_back and payout.came_back_on:
                reason = account.terms.about(say("Payout that came back"))
                row = account.terms.payment(
                    payout.came_back_on,
                    payout.came_back,
                    reason,
                    status=_LATE,
                    purpose=order.purpose,
                )
                row = replace(row, remark="returned")
                advice = say(
                    "check its account, then record not_sent for {id} to pay it again",
                    id=order.reference,
                )
                yield Outstanding(row, advice, payout.came_back_on)
            elif payout.is_awaited and order.day > self._today:
                advice, row = say("pay it on {day}", day=order.day), row_of(account, order)
                yield Outstanding(_as(_DUE, row), advice, order.day, is_ordered=True)


def _as(status: PaymentStatus, row: TracedPayment) -> TracedPayment:
    return replace(row, payment=replace(row.payment, status=status))


def _unpaid(obligations: Sequence[Obligation], paid: Decimal) -> Iterator[tuple[int, Obligation]]:
    """Each with its index, for what is left of it once a sum has paid the earliest."""
    start = ZERO
    for part, obligation in enumerate(obligations):
        end = start + obligation.amount
        if left := overlap((start, end), (paid, end)):
            yield part, replace(obligation, amount=left)
        start = end
