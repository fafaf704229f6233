"""The accounts that a fold works on, and all that it finds."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

from settle.billing.context import Context
from settle.billing.documents.document import TracedDocument
from settle.billing.settlements import SettlementKey
from settle.clearing.commitments import Draw, Order, Working
from settle.clearing.entitlements.accounts import SubAccount
from settle.clearing.journal import Entry, EntryKind, Posting, summed
from settle.clearing.settlements import Memo, Settlement
from settle.clearing.terms import TracedPayment
from settle.core.errors import Problem
from settle.core.messages import say
from settle.core.money import ZERO, total
from settle.core.steps import Step
from settle.results import PendingInterest, Purpose

SET_OFF = "set-off"
_PURPOSES = {
    Purpose.LATE_CHARGES: say("Interest and penalty"),
    Purpose.ADVANCE: say("Advance"),
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Givens:
    """What a fold starts from, besides the movements.

    `today` is None while no day has been said to have come. `reached` is the last day of the run
    before. With none, each payout is taken to have been ordered on its day.
    `late_invoices` are the first invoices for interest and penalties, by their document and tag.
    `workings` are by position, and then by the facts that each is for.
    """

    context: Context
    settlements: Sequence[Settlement]
    memos: Mapping[str, Sequence[Memo]]
    today: date | None
    reached: date | None
    orders: Sequence[Order] = ()
    late_invoices: Mapping[tuple[str, str], TracedDocument] = field(default_factory=dict)
    workings: Mapping[tuple[str, str], Working] = field(default_factory=dict)


@dataclass(frozen=True, slots=True, kw_only=True)
class ChargeForDelay:
    """Interest or a penalty, as its invoice should state it. `tag` tells it from others."""

    debtor: SubAccount
    document: str
    tag: str
    dated: date
    vat_code: str
    rate: Decimal
    amount: Decimal
    steps: tuple[Step, ...] = field(repr=False)


class Books:
    """Every sub-account of the settlements that are folded, and the entries and rows made so far.

    `ties` pair the positions that have had a bearing on each other. `event` is the id of the event
    that is being applied.
    """

    def __init__(self, givens: Givens, accounts: Iterable[SubAccount]) -> None:
        self.givens = givens
        self.accounts = {account.reference: account for account in accounts}
        self.of_settlement: dict[SettlementKey, list[SubAccount]] = defaultdict(list)
        self.of_participant: dict[str, list[SubAccount]] = defaultdict(list)
        for account in self.accounts.values():
            self.of_settlement[account.settlement.key].append(account)
            for member in account.terms.position.members:
                self.of_participant[member].append(account)

        self.event = ""
        self.entries: list[Entry] = []
        self.rows: list[TracedPayment] = []
        self.charges: list[ChargeForDelay] = []
        self.draws: list[Draw] = []
        self.pending: list[tuple[SubAccount, PendingInterest]] = []
        self.workings = dict(givens.workings)
        self.warnings: dict[Problem, None] = {}
        self.ties: set[tuple[str, str]] = set()
        # The settlements to look at again, by day, and who has anything overdue.
        self.reviews: dict[date, set[SettlementKey]] = defaultdict(set)
        self.arrears: dict[str, dict[SubAccount, None]] = defaultdict(dict)
        self.day = date.min

    def review(self, account: SubAccount, day: date) -> None:
        self.reviews[max(day, self.day)].add(account.settlement.key)

    def tie(self, a: SubAccount, b: SubAccount) -> None:
        self.ties.add((a.reference, b.reference))

    def worked(
        self, account: SubAccount, facts: str, work: Callable[[], Working | None]
    ) -> Working | None:
        """A figure stands while its facts do, whatever a later revision of the rules says."""
        key = (account.reference, facts)
        if key not in self.workings and (working := work()):
            self.workings[key] = working
        return self.workings.get(key)

    @contextmanager
    def entry(
        self,
        account: SubAccount,
        day: date,
        kind: EntryKind,
        text: str,
        against: Iterable[Posting] = (),
        row: TracedPayment | None = None,
        order: str = "",
    ) -> Iterator[None]:
        """Post what the block changes in a sub-account, `against` the other side's accounts.

        `row` is the money that moves, which is then shown by what it turns out to be for.
        """
        balances, purposes = account.balances(), account.by_purpose()
        yield
        postings = [
            *account.balances().items(),
            *((nominal, -amount) for nominal, amount in balances.items() if amount),
            *against,
        ]
        if changes := summed(postings):
            entry = Entry(
                day=day,
                kind=kind,
                text=text,
                postings=changes,
                participant=account.participant,
                position=account.reference,
                event="" if order else self.event,
                order=order,
                is_presumed=kind is EntryKind.RECEIPT and account.is_presumed and not self.event,
            )
            self.entries.append(entry)
        moved = {name: amount - purposes[name] for name, amount in account.by_purpose().items()}
        if row or any(moved.values()):
            self.rows += _by_purpose(account, row or _regrouping(account, day), moved)


def _regrouping(account: SubAccount, day: date) -> TracedPayment:
    reason = say("Set off within {subject}", subject=account.terms.subject)
    return account.terms.payment(day, ZERO, reason, by=SET_OFF)


def _by_purpose(
    account: SubAccount, row: TracedPayment, moved: dict[Purpose, Decimal]
) -> Iterator[TracedPayment]:
    payment = row.payment
    amounts = {Purpose.BALANCE: payment.amount - total(moved.values()), **moved}
    for purpose, amount in amounts.items():
        if (amount, purpose) == (payment.amount, payment.purpose) and amount:
            yield row
        elif amount:
            is_named = purpose in _PURPOSES and purpose is not payment.purpose and payment.amount
            reason = account.terms.about(_PURPOSES[purpose]) if is_named else payment.reason
            part = replace(payment, amount=amount, purpose=purpose, reason=reason)
            yield replace(row, payment=part)
