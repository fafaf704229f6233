"""Where a book stands after a run: what the next one, and `status`, need to know at once."""

import datetime
from dataclasses import dataclass, field
from decimal import Decimal

from settle.billing.records import Heading
from settle.billing.settlements import SettlementKey
from settle.ledger.money_codec import from_json
from settle.ledger.store import Ledger
from settle.rulebook.dates.periods import Period


@dataclass(frozen=True, slots=True, kw_only=True)
class Task:
    """Something to be done, from a day on."""

    date: datetime.date
    participant: str = ""
    amount: Decimal | None = None
    reference: str = ""
    task: str


@dataclass(frozen=True, slots=True)
class FundCap:
    """A fund, and its cap for the year of the last run."""

    name: str
    cap: Decimal | None


@dataclass(frozen=True, slots=True, kw_only=True)
class Bookmark:
    """Where a book stands after its last run.

    `covered` is the last day whose fixed charges have been looked for.

    `gathering` are the periods whose deferred invoices are not issued yet, and `held` the
    documents of fixed positions that are not. `names` and `labels` are for the page of `status`.
    Only format 2 kept `tasks`.
    """

    currency: str = ""
    covered: datetime.date | None = None
    gathering: tuple[Period, ...] = ()
    held: tuple[str, ...] = ()
    drafted: tuple[Heading, ...] = ()
    refused: tuple[Heading, ...] = ()
    is_watched: bool = False
    funds: tuple[FundCap, ...] = ()
    tasks: tuple[Task, ...] = ()
    names: dict[str, str] = field(default_factory=dict)
    labels: dict[str, dict[str, str]] = field(default_factory=dict)


@dataclass(frozen=True, slots=True, kw_only=True)
class RunDetails:
    """What a run settled, so that the same run again shows the same."""

    periods: tuple[Period, ...] = ()
    spans: tuple[tuple[datetime.date, ...], ...] = ()
    settlements: tuple[SettlementKey, ...] = ()
    documents: tuple[str, ...] = ()
    events: tuple[str, ...] = ()
    orders: tuple[str, ...] = ()


def bookmark_of(ledger: Ledger) -> Bookmark:
    body = ledger.value("SELECT body FROM bookmarks WHERE book = :book")
    return from_json(Bookmark, body) if body else Bookmark()
