"""What earlier runs have made a fact. This is the empty ledger; `ledger/` has the real one."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal

from settle.billing.context import Context, periods_holding
from settle.billing.documents.document import TracedDocument
from settle.billing.documents.numbering import NumberRegister
from settle.billing.event_log import EventLog
from settle.billing.reached import Reached
from settle.billing.settlements import SettlementKey
from settle.clearing.commitments import Draw, Notice, Order, Working
from settle.clearing.journal import Entry, Posting
from settle.clearing.observations.intake import EarlierObservations
from settle.clearing.observations.records import EventResult, Observation
from settle.core.errors import Problem
from settle.core.workspace import Workspace
from settle.inputs.bundle import Inputs
from settle.inputs.events import Event
from settle.rulebook.dates.periods import Period
from settle.rulebook.rulebook import Rulebook


@dataclass(frozen=True, slots=True, kw_only=True)
class KeptSettlement:
    """Enough of a settlement to tell whether a run needs the rest of it.

    It `is_open` while anything is owed or to be done. It `is_idle` if all that is left is for its
    days to come, which needs an as-of date. `labels` are those of all the periods that it settles.
    Settlements and events that bear on each other share a `knot`, and are folded together.
    """

    key: SettlementKey
    period: Period
    labels: frozenset[str]
    due: date
    is_fixed: bool
    is_open: bool
    is_idle: bool = False
    is_presumed: bool = False
    watched_since: date | None = None
    last_day: date = date.min
    knot: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class Stated:
    """What the journal holds under one key, and the number of the `entry` that first posted it.

    What an older format posted for a position is held as one sum. That stands for the entries of
    its `causes`, and for those with no cause `until` a day.
    """

    subject: str
    entry: int
    postings: tuple[Posting, ...]
    causes: frozenset[str] = frozenset()
    until: date | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class RunNews:
    """What a run brings: settlements, the documents that it corrects, events, and days to check.

    `shown` are the ids of the events that it is given, which may all be known.
    """

    settlements: Collection[SettlementKey]
    corrected: Collection[str]
    events: Sequence[Event]
    shown: Collection[str]
    spans: Sequence[tuple[date, date]]
    moves_on: bool


@dataclass(frozen=True, slots=True, kw_only=True)
class Recalled:
    """All that a ledger holds of what is open, and of what some news bears on."""

    settlements: Sequence[KeptSettlement] = ()
    notices: Mapping[SettlementKey, Sequence[Notice]] = field(default_factory=dict)
    observations: Sequence[Observation] = ()
    orders: Sequence[Order] = ()
    draws: Sequence[Draw] = ()
    workings: Mapping[tuple[str, str], Working] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Repeated:
    """What this very run did when it was made before, or a run that was cut short."""

    settlements: Collection[SettlementKey] = ()
    events: Collection[str] = ()
    orders: Collection[str] = ()


class Past:
    """What a run asks of its ledger. With no ledger, the answer is always nothing."""

    # Whether what this run works out becomes a fact, and is not only a draft.
    issues = False
    # Whether it keeps events, so that what is not recorded has not happened.
    is_watched = False
    reached = Reached()
    observations = EarlierObservations()

    def __init__(self) -> None:
        self.settlements: Mapping[SettlementKey, KeptSettlement] = {}
        self.warnings: list[Problem] = []
        self.numbers = NumberRegister()

    def context(
        self, rulebook: Rulebook, space: Workspace, inputs: Inputs, events: EventLog
    ) -> Context:
        """What the run settles: its own trades, and whatever earlier runs have left open."""
        periods = periods_holding(rulebook, inputs.days)
        return Context(rulebook, space, inputs, events, inputs.trades.view, periods)

    def earlier(self, context: Context) -> Sequence[TracedDocument]:
        """The documents that this run's may correct, gather or run on from."""
        return ()

    def shown(self, context: Context) -> Sequence[TracedDocument]:
        """Those among them that belong in this run's results for their own sake."""
        return ()

    def held(self) -> Sequence[TracedDocument]:
        """The documents of fixed positions that are not issued yet. Their figures are final."""
        return ()

    def numbered(
        self, documents: Sequence[TracedDocument], refused: Collection[str]
    ) -> list[TracedDocument]:
        """The same, with those whose time has come issued, unless they are `refused`."""
        return list(documents)

    def is_complete(self, documents: Sequence[TracedDocument]) -> bool:
        """With no as-of date: whether no period that is still to come can join their settlement."""
        return False

    def documents_of(self, key: SettlementKey) -> Sequence[TracedDocument]:
        """Those that a settlement nets, and its invoices for interest and penalties."""
        return ()

    def carried(self) -> Mapping[tuple[str, str], Decimal]:
        """For a participant and netting, the small amount that waits for its next position."""
        return {}

    def recall(self, news: RunNews) -> Recalled:
        return Recalled()

    def repeated(self) -> Repeated:
        return Repeated()

    def result_of(self, event: str) -> EventResult | None:
        """What became of an event when it was last folded."""
        return None

    def open_events(self) -> Sequence[Event]:
        """Those that wait for their day or for what they concern, or that hold money back."""
        return ()

    def stated(self, subjects: Collection[SettlementKey | str]) -> Mapping[str, Stated]:
        """What is posted for some settlements and bookings, by key."""
        return {}

    def entry(self, number: int) -> Entry:
        raise LookupError(number)

    def last_collection(self, participant: str) -> date | None:
        return None

    def had_defaults(self) -> bool:
        """Whether the release that kept no events has invoiced interest or a penalty."""
        return False
