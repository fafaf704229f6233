"""All the money of a run: from its positions and events, through the books, to its rows."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, time

from settle.billing.context import Context
from settle.billing.settlements import SettlementKey
from settle.clearing.events.casebook import Casebook
from settle.clearing.events.replay import Replay
from settle.clearing.journal import Deed, Drawn, Nominal, Unrated
from settle.clearing.past import Past
from settle.clearing.payments.accounts import Account
from settle.clearing.payments.books import Books
from settle.clearing.payments.filing import FileDesk
from settle.clearing.payments.outstanding import Outstanding, planned, standing_of, still_open
from settle.clearing.payments.takeover import Takeover
from settle.clearing.payments.terms import TracedPayment
from settle.clearing.payments.treasury import Treasury
from settle.clearing.positions import TracedPosition
from settle.core.errors import Problem
from settle.core.money import grouped
from settle.results import (
    FundMovement,
    PaymentStatus,
    PendingInterest,
    Standing,
)


@dataclass(frozen=True, slots=True)
class Money:
    """The books once every event is applied, and every step of the operator's taken."""

    books: Books
    desk: FileDesk
    casebook: Casebook
    warnings: tuple[Problem, ...]


@dataclass(frozen=True, slots=True)
class Cashflow:
    movements: list[TracedPayment]
    outstanding: list[Outstanding]
    standing: list[Standing]
    funds: list[FundMovement]
    pending: list[PendingInterest]
    # For each debt that was not paid on its day: when it was, or None if it is still owed.
    delayed: dict[str, date | None]


def move_money(
    context: Context,
    past: Past,
    positions: Sequence[TracedPosition],
    fixing: Mapping[SettlementKey, date],
) -> Money:
    books = Books(context, past)
    treasury, desk = Treasury(books), FileDesk(books)
    books.begin(positions, fixing)
    takeover = Takeover(treasury, desk)
    takeover.begin()
    replay = Replay(treasury, desk)
    replay.schedule()
    treasury.finish()
    takeover.finish()
    warnings = [*replay.warnings, *replay.cashbook.warnings(), *treasury.late_charges.unrated]
    warnings += takeover.warnings()
    return Money(books, desk, replay.casebook, tuple(warnings))


def open_items(books: Books, account: Account) -> list[Outstanding]:
    today = books.today
    items = (
        still_open(account, today) if today and books.context.events.is_kept else planned(account)
    )
    ahead = [
        Outstanding(
            TracedPayment(
                replace(payment, status=PaymentStatus.DUE), account.terms.position, order.steps
            ),
            f"pay it on {payment.date}",
            payment.date,
        )
        for order in account.of(Deed.PAYOUT)
        for payment in order.payments
        if not today or payment.date > today
    ]
    return [*items, *ahead]


def pending_interest(account: Account) -> list[PendingInterest]:
    return [
        PendingInterest(
            participant=account.participant,
            period=account.terms.position.period.label,
            principal=owed.principal,
            since=owed.since,
            until=owed.until,
            owed_by="operator" if owed.fund else "participant",
        )
        for entry in account.of(Deed.UNRATED_INTEREST)
        if isinstance(owed := entry.detail, Unrated) and not account.about(entry, Deed.CONFIRMATION)
    ]


def has_business(books: Books, account: Account) -> bool:
    """Whether anything is owed, held or in doubt."""
    held = account.held(Nominal.ADVANCES) or account.of(Deed.DOUBT) or pending_interest(account)
    return bool(held or open_items(books, account))


def cashflow_of(books: Books, keys: Collection[SettlementKey]) -> Cashflow:
    accounts = [account for account in books.accounts() if account.pool.key in keys]
    today = books.today
    outstanding = [each for account in accounts for each in open_items(books, account)]
    made = [
        TracedPayment(payment, account.terms.position, entry.steps)
        for account in accounts
        for entry in sorted(account.standing(), key=lambda each: each.number)
        if entry.deed is not Deed.DEBIT_ORDER
        for payment in entry.payments
        if entry.deed is not Deed.PAYOUT or (today and payment.date <= today)
    ]
    movements = sorted(
        [*made, *(each.row for each in outstanding)],
        key=lambda m: (m.payment.date, m.payment.time or time.max, m.payment.participant),
    )
    drawn = [entry for account in accounts for entry in account.of(Deed.FUND)]
    funds = [
        entry.detail.movement
        for entry in sorted(drawn, key=lambda each: each.number)
        if isinstance(entry.detail, Drawn)
    ]
    standing = standing_of((each.payment for each in movements), outstanding, _kept(accounts))
    pending = [each for account in accounts for each in pending_interest(account)]
    delayed = dict(_delayed(accounts, today)) if today and books.context.events.is_kept else {}
    return Cashflow(movements, outstanding, standing, funds, pending, delayed)


def _kept(accounts: Sequence[Account]) -> list[tuple[str, str]]:
    kept, latest = [], {}
    for account in accounts:
        position = account.terms.position
        latest[account.participant, position.key.netting] = position
        if advance := account.held(Nominal.ADVANCES):
            kept.append(
                (
                    account.participant,
                    f"{grouped(advance)} of its guarantee is kept for its next debts",
                )
            )
        if account.of(Deed.DOUBT):
            text = f"what it paid for {position.period} is in doubt, and is not paid out"
            kept.append((account.participant, text))
    for (participant, _), position in latest.items():
        if carried := position.carried_forward:
            owed = "owed to it" if carried > 0 else "owed by it"
            kept.append(
                (
                    participant,
                    f"{grouped(abs(carried))} {owed} is carried forward from {position.period}",
                )
            )
    return kept


def _delayed(accounts: Sequence[Account], today: date) -> list[tuple[str, date | None]]:
    delayed: list[tuple[str, date | None]] = []
    for account in accounts:
        paid = [each.day for each in account.of(Deed.RECEIPT) if each.amount(Nominal.RECEIVABLE)]
        if account.debt and today >= account.due.date:
            delayed.append((account.reference, None))
        elif paid and not account.debt:
            delayed.append((account.reference, max(paid)))
    return delayed
