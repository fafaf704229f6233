"""An observation, a movement of money, and what becomes of each."""

from dataclasses import dataclass
from decimal import Decimal

from settle.core.messages import say
from settle.inputs.events import Event, Reporter
from settle.results import EventOutcome, EventStatus
from settle.rulebook.vocabulary import EventKind

# Not an event of the rulebook's: a statement's balances, kept to find a gap before the next.
STATEMENT = "statement"
# Nor this: a status report that says a file has been executed.
EXECUTED = "executed"
# Nor this: what a status report says of a payee's name.
PAYEE_VERIFIED = "payee_verified"

MONEY_IN = (
    EventKind.PAYMENT_RECEIVED,
    EventKind.DEPOSIT,
    EventKind.GUARANTEE_COLLECTED,
    EventKind.RECOVERY,
)
MONEY_OUT = (EventKind.PAYMENT_SENT, EventKind.REFUND_PAID)
INWARD = (*MONEY_IN, EventKind.PAYOUT_RETURNED)
OUTWARD = (*MONEY_OUT, EventKind.DEBIT_FAILED)
_RANKS: dict[str, int] = {kind: rank for rank, kind in enumerate(EventKind)}


@dataclass(frozen=True, slots=True)
class Observation:
    """What a user or a bank has said, as a ledger keeps it.

    `superseded` says which later file took it back. One that `may_correct` another event is held
    until a user says whether it does.
    """

    event: Event
    superseded: str = ""
    may_correct: str = ""


@dataclass(frozen=True, slots=True)
class Movement:
    """One thing that happened, however many `reports` tell of it.

    `event` is what they say together. Each payment of a lump is a movement of its own, whose
    report has the lump's id.
    """

    event: Event
    reports: tuple[Event, ...]

    @property
    def booking(self) -> Event | None:
        """The report that shows the money on the operator's account."""
        booked = (each for each in self.reports if each.booked and each.booked.is_on_account)
        return next(booked, None)

    def is_told_by(self, reporter: Reporter) -> bool:
        return any(each.reporter is reporter for each in self.reports)


@dataclass(frozen=True, slots=True)
class EventResult:
    """What became of an event. It is derived, and one with a `remedy` is warned of.

    `positions` are those that it concerns, and `amount` is how much of its money is understood.
    """

    status: EventStatus
    detail: str
    remedy: str = ""
    participant: str = ""
    period: str = ""
    positions: tuple[str, ...] = ()
    amount: Decimal | None = None

    @property
    def has_effect(self) -> bool:
        return self.status in (EventStatus.APPLIED, EventStatus.OVERPAID)

    def outcome_of(self, event: Event) -> EventOutcome:
        return EventOutcome(
            date=event.date,
            time=event.time,
            event=str(event.kind),
            participant=event.participant or self.participant,
            period=event.period or self.period,
            amount=event.amount,
            reference=event.reference or event.file,
            status=self.status,
            detail=self.detail,
            id=event.id,
        )


def applied(detail: str, remedy: str = "", amount: Decimal | None = None) -> EventResult:
    return EventResult(EventStatus.APPLIED, detail, remedy, amount=amount)


def unmatched(detail: str, remedy: str = "") -> EventResult:
    remedy = remedy or say("Check its participant, period and reference.")
    return EventResult(EventStatus.UNMATCHED, detail, remedy)


def repeated(detail: str, remedy: str = "") -> EventResult:
    return EventResult(EventStatus.REPEATED, detail, remedy)


def withdrawn(detail: str, remedy: str = "") -> EventResult:
    return EventResult(EventStatus.WITHDRAWN, detail, remedy)


def is_billing(event: Event) -> bool:
    """Whether it is one of the rulebook's own, which date a document or bring a charge."""
    return event.kind not in _RANKS and event.kind not in (STATEMENT, PAYEE_VERIFIED)


def in_order(event: Event) -> tuple[object, ...]:
    """The order in which events happened, whatever the order of files and rows."""
    rank = _RANKS.get(event.kind, -1)
    # With no time, what undoes or confirms a payment comes after the payments of its day.
    follows = event.kind == EventKind.DEBIT_FAILED or rank > _RANKS[EventKind.RECOVERY]
    is_last = follows and not event.time
    details = (event.kind, event.participant, event.period, event.amount or 0, event.reference)
    return (event.date, is_last, event.moment, rank, *details, event.doubt, event.id)
