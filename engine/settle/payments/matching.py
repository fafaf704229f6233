"""Finding the balances that an event concerns."""

import re
from collections.abc import Iterable, Mapping
from datetime import date

from settle.inputs.events import Event
from settle.payments.accounts import Account

_BATCH = re.compile(r"\b(DD|CT)-([0-9]{8})-[0-9A-F]{8}\b")


def batch_id(is_debit: bool, day: date, digest: str) -> str:
    """The id of a bank file, by which a bank may report on all its payments at once."""
    return f"{'DD' if is_debit else 'CT'}-{day:%Y%m%d}-{digest[:8].upper()}"


def batch_of(event: Event) -> tuple[bool, str] | None:
    """For an event that names a whole bank file: whether it is of debits, and its day."""
    match = None if event.positions else _BATCH.search(event.reference)
    return (match[1] == "DD", match[2]) if match else None


class Matcher:
    def __init__(self, accounts: Mapping[str, Iterable[Account]]) -> None:
        self._accounts = {
            participant: sorted(own, key=lambda account: account.due.cut_off)
            for participant, own in accounts.items()
        }
        self.all = [account for own in self._accounts.values() for account in own]
        self._by_reference = {account.terms.balance.reference: account for account in self.all}

    def candidates(self, event: Event) -> list[Account]:
        """The accounts that fit all that an event says, the one that falls due first leading."""
        quoted = [self._by_reference.get(each) for each in event.positions]
        pool = filter(None, quoted) if quoted else self._accounts.get(event.participant, [])
        return [
            account
            for account in pool
            if event.participant in ("", account.participant) and _fits_period(event, account)
        ]


def _fits_period(event: Event, account: Account) -> bool:
    balance = account.terms.balance
    # A document that only a later event or correction brings about cannot have been meant.
    known = [v for v in balance.vouchers if not (v.since or v.is_carried) or v.date <= event.date]
    periods = [balance.period, *(p for v in known for p in (v.heading.period, v.settles_in))]
    return bool(known) and (not event.period or event.period in {p.label for p in periods})
