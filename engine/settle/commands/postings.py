"""`postings`: a ledger's double-entry journal, for the accounts department."""

from datetime import date

from settle.core.arguments import DateLike, as_date, as_path
from settle.core.files import PathLike
from settle.core.money import exact
from settle.ledger.records import JournalLine
from settle.ledger.standing import journal_of
from settle.ledger.store import reading_ledger


@exact
def postings(
    ledger: PathLike,
    *,
    since: DateLike | None = None,
    until: DateLike | None = None,
    book: str | None = None,
) -> tuple[JournalLine, ...]:
    """The postings dated from `since` to `until`, in the order that they were made."""
    first, last = as_date(since, "since") or date.min, as_date(until, "until") or date.max
    with reading_ledger(as_path(ledger, "ledger"), book or "") as opened:
        return tuple(journal_of(opened, first, last))
