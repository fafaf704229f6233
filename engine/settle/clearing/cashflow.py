"""The money of some settlements, as the rows of a run."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, time

from settle.billing.settlements import SettlementKey
from settle.clearing.commitments import Draw
from settle.clearing.entitlements.accounts import SubAccount
from settle.clearing.entitlements.books import Books
from settle.clearing.outstanding import OpenItems, Outstanding
from settle.clearing.terms import TracedPayment
from settle.core.messages import Amount, PeriodName, joined, say
from settle.core.money import total
from settle.results import FundMovement, Payment, PaymentStatus, PendingInterest, Standing


@dataclass(frozen=True, slots=True)
class Cashflow:
    """Every payment, made or to be made, and where each participant stands.

    `delayed` gives, for each debt that is not just paid on its first day, the day on which it is
    paid off, or None if it is overdue.
    """

    movements: list[TracedPayment]
    outstanding: list[Outstanding]
    standing: list[Standing]
    funds: list[FundMovement]
    pending: list[PendingInterest]
    delayed: dict[str, date | None]


def cashflow_of(
    books: Books, items: OpenItems, draws: Iterable[Draw], keys: Collection[SettlementKey]
) -> Cashflow:
    shown = {name: each for name, each in books.accounts.items() if each.settlement.key in keys}
    today, ranks = books.givens.today or date.min, {name: n for n, name in enumerate(shown)}
    outstanding = [each for account in shown.values() for each in items.of(account)]
    # An order whose day has not come is among what is outstanding.
    made = [
        _marked(row, shown[row.position.reference])
        for row in books.rows
        if row.position.reference in shown and row.payment.date <= today
    ]
    made.sort(key=lambda row: ranks[row.position.reference])
    movements = sorted(
        [*made, *(each.row for each in outstanding)],
        key=lambda m: (m.payment.date, m.payment.time or time.max, m.payment.participant),
    )
    accounts = list(shown.values())
    return Cashflow(
        movements,
        outstanding,
        _standing((each.payment for each in movements), outstanding, _kept(accounts)),
        [_movement(draw) for draw in draws if draw.position in shown],
        [each for account, each in books.pending if account.reference in shown],
        dict(_delayed(accounts, today)),
    )


def _marked(row: TracedPayment, account: SubAccount) -> TracedPayment:
    if account.is_presumed and row.payment.status is PaymentStatus.PAID:
        return replace(row, payment=replace(row.payment, presumed=True))
    return row


def _movement(draw: Draw) -> FundMovement:
    return FundMovement(
        date=draw.day,
        fund=draw.fund,
        participant=draw.participant,
        period=draw.period,
        amount=draw.of_cap,
        reason=draw.reason,
        cap_left=draw.cap_left,
    )


def _kept(accounts: Sequence[SubAccount]) -> Iterator[tuple[str, str]]:
    """For a participant, what is kept for it without being due."""
    latest = {}
    for account in accounts:
        position, who = account.terms.position, account.participant
        latest[who, position.key.netting] = position
        if account.holds_advance and account.surplus:
            kept = Amount(account.surplus)
            yield who, say("{amount} of its guarantee is kept for its next debts", amount=kept)
        if account.doubts:
            period = PeriodName(position.period.label)
            yield (
                who,
                say("what it paid for {period} is in doubt, and is not paid out", period=period),
            )
    for (who, _), position in latest.items():
        carried, period = position.carried_forward, PeriodName(position.period.label)
        values = {"amount": Amount(abs(carried)), "period": period}
        if carried > 0:
            yield who, say("{amount} owed to it is carried forward from {period}", **values)
        elif carried < 0:
            yield who, say("{amount} owed by it is carried forward from {period}", **values)


def _delayed(accounts: Sequence[SubAccount], today: date) -> Iterator[tuple[str, date | None]]:
    for account in (each for each in accounts if each.debit):
        last_due = account.debts(account.debit)[-1].due
        if account.overdue(today) and not account.is_presumed:
            yield account.reference, None
        elif account.paid_off_on and not account.is_presumed:
            yield account.reference, account.paid_off_on
        elif last_due > account.terms.collection.date:
            yield account.reference, last_due


def _standing(
    payments: Iterable[Payment], outstanding: Iterable[Outstanding], kept: Iterable[tuple[str, str]]
) -> list[Standing]:
    rows: dict[str, list[Payment]] = defaultdict(list)
    for payment in payments:
        rows[payment.participant].append(payment)
    steps: dict[str, list[str]] = defaultdict(list)
    for each in sorted(outstanding, key=lambda each: each.row.payment.date):
        payment = each.row.payment
        text = say(
            "{amount} for {period}: {advice}",
            amount=Amount(abs(payment.amount)),
            period=PeriodName(payment.period),
            advice=each.advice,
        )
        steps[payment.participant].append(text)
    for participant, kept_text in kept:
        steps[participant].append(kept_text)
    return [_standing_of(name, rows[name], steps[name]) for name in sorted({*rows, *steps})]


def _standing_of(participant: str, payments: list[Payment], steps: list[str]) -> Standing:
    return Standing(
        participant=participant,
        paid=total(each.amount for each in payments if each.status == "paid"),
        due=total(each.amount for each in payments if each.status == "due"),
        late=total(each.amount for each in payments if each.status == "late"),
        # A set-off has two legs, which cancel. What was withheld is the creditor's.
        withheld=total(e.amount for e in payments if e.status == "withheld" and e.amount > 0),
        next_step=joined("; ", steps),
        presumed=total(each.amount for each in payments if each.presumed),
    )
