"""Finding the positions that an event concerns."""

from collections.abc import Iterable, Mapping

from settle.inputs.events import Event
from settle.settlement.payments.accounts import Account


class Matcher:
    def __init__(self, accounts: Mapping[str, Iterable[Account]]) -> None:
        self._accounts = {
            participant: sorted(own, key=lambda account: account.due.cut_off)
            for participant, own in accounts.items()
        }
        self.all = [account for own in self._accounts.values() for account in own]
        self._by_reference = {account.terms.position.reference: account for account in self.all}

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
    position = account.terms.position
    # A document that only a later event or correction brings about cannot have been meant.
    known = [v for v in position.documents if not (v.since or v.is_carried) or v.date <= event.date]
    periods = [position.period, *(p for v in known for p in (v.heading.period, v.settles_in))]
    return bool(known) and (not event.period or event.period in {p.label for p in periods})
