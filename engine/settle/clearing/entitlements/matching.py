"""The one place that decides which positions an event concerns."""

from collections.abc import Callable, Sequence

from settle.clearing.entitlements.accounts import SubAccount
from settle.clearing.entitlements.books import Books
from settle.inputs.events import Event


def fitting(books: Books, event: Event) -> list[SubAccount]:
    """Those that fit all that an event says, the one that falls due first leading."""
    if event.positions:
        found = [books.accounts[each] for each in event.positions if each in books.accounts]
    else:
        found = books.of_participant.get(event.participant, [])
    accounts = [each for each in found if _fits(event, each)]
    return sorted(accounts, key=lambda each: (each.terms.collection.cut_off, each.settlement.key))


def _fits(event: Event, account: SubAccount) -> bool:
    position = account.terms.position
    if event.participant and event.participant not in position.members:
        return False
    is_quoted = bool(event.positions and not event.period)
    return is_quoted or position.is_named_by(event.period, event.date)


def is_named(event: Event) -> bool:
    return bool(event.positions or event.period)


def known_by_then(
    event: Event, accounts: Sequence[SubAccount], is_wanted: Callable[[SubAccount], object] = bool
) -> list[SubAccount]:
    """An event that names nothing is about what its participant had been told of by its day.

    So it means the same whether or not later trades are in yet.
    """
    wanted = [each for each in accounts if is_wanted(each)]
    known = [each for each in wanted if each.terms.position.known_on <= event.date]
    if is_named(event) or known:
        return wanted if is_named(event) else known
    return [each for each in wanted if each.terms.position.period.start <= event.date][:1]
