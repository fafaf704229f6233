"""What earlier runs have made a fact. This is the empty ledger; `ledger/` has the real one."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from settle.billing.context import Context, periods_holding
from settle.billing.documents.document import TracedDocument
from settle.billing.event_log import EventLog
from settle.billing.reached import Reached
from settle.billing.settlements import SettlementKey
from settle.clearing.events.records import Case
from settle.clearing.journal import Entry
from settle.core.errors import Problem
from settle.core.workspace import Workspace
from settle.inputs.bundle import Inputs
from settle.rulebook.dates.periods import Period
from settle.rulebook.rulebook import Rulebook


@dataclass(frozen=True, slots=True, kw_only=True)
class Settlement:
    """Enough of a settlement to tell whether a run needs the rest of it.

    It `is_open` while anything is owed or to be done. It `is_idle` if all that is left is for its
    days to come, which needs an as-of date. `labels` are those of all the periods that it settles.
    """

    key: SettlementKey
    period: Period
    labels: frozenset[str]
    due: date
    is_fixed: bool
    is_open: bool
    is_idle: bool = False


class Past:
    # Whether what this run works out becomes a fact, and is not only a draft.
    issues = False
    # Whether it keeps events, so that what is not recorded has not happened.
    is_watched = False
    last_entry = 0
    reached = Reached()

    def __init__(self) -> None:
        self.settlements: Mapping[SettlementKey, Settlement] = {}
        self.warnings: list[Problem] = []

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

    def repeated(self) -> tuple[Collection[SettlementKey], Sequence[Case]]:
        """What this very run did when it was made before, or a run that was cut short."""
        return (), ()

    def had_defaults(self) -> bool:
        """Whether the release that kept no events has invoiced interest or a penalty."""
        return False

    def documents_of(self, key: SettlementKey) -> Sequence[TracedDocument]:
        """Those that a settlement nets, and its invoices for interest and penalties."""
        return ()

    def entries_of(self, key: SettlementKey) -> Sequence[Entry]:
        return ()

    def caused_by(self, event: str) -> Sequence[Entry]:
        return ()

    def bookings_between(self, first: date, last: date) -> Sequence[Entry]:
        """The entries on the bank account, with their reversals."""
        return ()

    def fund_entries(self) -> Sequence[Entry]:
        """Every draw and recovery, with their reversals."""
        return ()

    def carried(self) -> Mapping[tuple[str, str], Decimal]:
        """For a participant and netting, the small amount that waits for its next position."""
        return {}

    def last_collection(self, participant: str) -> date | None:
        return None

    def filed_in(self, file: str) -> Sequence[str]:
        """The positions that have an order in a bank file."""
        return ()

    def case(self, event: str) -> Case | None:
        return None

    def cases_between(self, first: date, last: date) -> Sequence[Case]:
        return ()

    def cases_from(self, source: str) -> Sequence[Case]:
        return ()

    def open_cases(self) -> Sequence[Case]:
        """The events that still wait for their day, or for what they concern."""
        return ()

    def billing_cases(self) -> Sequence[Case]:
        """The events that date a document or bring a charge."""
        return ()

    def statements(self) -> Sequence[Case]:
        return ()

    def has_read(self, digest: str) -> bool:
        return False

    def is_complete(self, documents: Sequence[TracedDocument]) -> bool:
        """With no as-of date: whether no period that is still to come can join their settlement."""
        return False
