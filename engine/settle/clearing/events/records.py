"""An event together with what became of it."""

from dataclasses import dataclass, field, replace
from decimal import Decimal

from settle.core.errors import Problem
from settle.inputs.events import Event, Teller
from settle.results import EventOutcome, EventStatus
from settle.rulebook.vocabulary import EventKind

# Not an event of the rulebook's: a statement's balances, kept to find a gap before the next.
STATEMENT = "statement"
# Nor this: a status report that says a file has been executed.
EXECUTED = "executed"
DUPLICATE = "it rejects a second upload, and the first one stands"
OVERRULED = "another report says that the file has been executed"
MONEY_IN = (
    EventKind.PAYMENT_RECEIVED,
    EventKind.DEPOSIT,
    EventKind.GUARANTEE_COLLECTED,
    EventKind.RECOVERY,
)
MONEY_OUT = (EventKind.PAYMENT_SENT, EventKind.REFUND_PAID)
_ENGINE_KINDS = frozenset(EventKind)


@dataclass(frozen=True, slots=True)
class Verdict:
    """One with a `remedy` is warned of. `amount` is given where the event left it out.

    It `is_paired` once both a user and the bank have told of the same money.
    A row that `is_cancelled` stays withdrawn, though its file still has it. One that
    `is_held` waits for a user, and is not tried again.
    """

    status: EventStatus
    detail: str
    remedy: str = ""
    participant: str = ""
    period: str = ""
    positions: tuple[str, ...] = ()
    amount: Decimal | None = None
    is_paired: bool = False
    is_cancelled: bool = False
    is_held: bool = False


def applied(detail: str, remedy: str = "") -> Verdict:
    return Verdict(EventStatus.APPLIED, detail, remedy)


def unmatched(detail: str, remedy: str = "Check its participant, period and reference.") -> Verdict:
    return Verdict(EventStatus.UNMATCHED, detail, remedy)


def repeated(detail: str, remedy: str = "") -> Verdict:
    return Verdict(EventStatus.REPEATED, detail, remedy)


@dataclass(frozen=True, slots=True)
class Case:
    event: Event
    verdict: Verdict

    @property
    def stands(self) -> bool:
        return self.verdict.status is not EventStatus.WITHDRAWN

    @property
    def has_effect(self) -> bool:
        return self.verdict.status in (EventStatus.APPLIED, EventStatus.OVERPAID)

    @property
    def is_open(self) -> bool:
        """Whether a later run may yet be able to apply it."""
        event, status = self.event, self.verdict.status
        is_traceable = bool(event.participant or event.positions or event.file or is_billing(event))
        is_hopeful = (
            status is EventStatus.UNMATCHED
            and is_traceable
            and not (event.doubt or self.verdict.is_held)
        )
        return is_hopeful or status is EventStatus.LATER

    def record(self) -> EventOutcome:
        event, verdict = self.event, self.verdict
        return EventOutcome(
            date=event.date,
            time=event.time,
            event=str(event.kind),
            participant=event.participant or verdict.participant,
            period=event.period or verdict.period,
            amount=event.amount,
            reference=event.reference or event.file,
            status=verdict.status,
            detail=verdict.detail,
            id=event.id,
        )


@dataclass(slots=True)
class Intake:
    """`new` are to be applied, and `withdrawn` to be undone. `known` are only shown again.

    `resembles` gives, for a row that came without its file's other rows, one that it may correct.
    """

    new: list[Event] = field(default_factory=list)
    known: list[Case] = field(default_factory=list)
    withdrawn: list[Case] = field(default_factory=list)
    resembles: dict[str, Case] = field(default_factory=dict)
    warnings: list[Problem] = field(default_factory=list)

    def withdraw(self, case: Case, why: str, remedy: str = "") -> None:
        self.withdrawn.append(Case(case.event, withdrawal(case.verdict, why, remedy)))


def withdrawal(verdict: Verdict, why: str, remedy: str = "") -> Verdict:
    return replace(verdict, status=EventStatus.WITHDRAWN, detail=why, remedy=remedy)


def is_billing(event: Event) -> bool:
    """Whether it is one of the rulebook's own, which date a document or bring a charge."""
    return event.kind not in _ENGINE_KINDS and event.kind != STATEMENT


def in_order(event: Event) -> tuple[object, ...]:
    """The order in which events happened, whatever the order of files and rows."""
    kinds = list(EventKind)
    rank = kinds.index(EventKind(event.kind)) if event.kind in _ENGINE_KINDS else -1
    # A failure with no time must still come after the debit that it undoes.
    last = not event.time and (
        event.kind == EventKind.DEBIT_FAILED or rank > kinds.index(EventKind.RECOVERY)
    )
    details = (event.kind, event.participant, event.period, event.amount or 0, event.reference)
    # The bank refuses a payment before it books what is left, whenever it says so.
    is_no_report = event.teller is not Teller.STATUS_REPORT
    return (event.date, is_no_report, last, event.moment, rank, *details, event.doubt, event.id)
