"""`status`: where a ledger stands on a day, and what is to be done."""

from settle.core.arguments import DateLike, as_date, as_path
from settle.core.files import PathLike
from settle.core.money import exact
from settle.ledger.records import Status
from settle.ledger.standing import status_of
from settle.ledger.store import reading_ledger


@exact
def status(ledger: PathLike, *, as_of: DateLike, book: str | None = None) -> Status:
    """Open items, funds, the bank balance and the tasks of a day. It changes nothing."""
    day = as_date(as_of, "as_of")
    with reading_ledger(as_path(ledger, "ledger"), book or "") as opened:
        return status_of(opened, day)
