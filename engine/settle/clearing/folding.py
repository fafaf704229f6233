"""From observations to a finished fold."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from settle.bank.references import day_of_file
from settle.clearing.entitlements.books import Givens
from settle.clearing.entitlements.fold import Fold
from settle.clearing.observations.lumps import OrderIndex, names_orders
from settle.clearing.observations.movements import Happened, what_happened
from settle.clearing.observations.records import Observation
from settle.clearing.observations.statements import Stretch
from settle.clearing.orders.filing import FileDesk
from settle.clearing.past import Past
from settle.rulebook.vocabulary import EventKind

# Debits, the payouts that follow from them, and the files that replace either.
_MOST_PASSES = 8


@dataclass(frozen=True, slots=True)
class Folded:
    """A fold, what it was told, and by how much each statement that was checked falls short."""

    fold: Fold
    happened: Happened
    desk: FileDesk
    excesses: list[tuple[Stretch, Decimal]]


def fold_observations(
    givens: Givens,
    past: Past,
    observations: Sequence[Observation],
    stretches: Sequence[Stretch] = (),
    orders_ahead: bool = False,
) -> Folded:
    """A bank may speak of orders that no ledger kept, and that only the fold can tell.

    Then it is folded again with the orders that it has found, until those stay the same.
    """
    positions = {t.position.reference: t for each in givens.settlements for t in each.positions}
    index = OrderIndex(givens.orders, {})
    events = [each.event for each in observations]
    is_replay = givens.reached is None and any(
        names_orders(each) or each.kind == EventKind.DEBIT_FAILED for each in events
    )
    for _ in range(_MOST_PASSES):
        happened = what_happened(observations, positions, index, givens.today)
        excesses = [(each, each.excess(happened.bookings.values())) for each in stretches]
        shortfalls = [
            (stretch, excess)
            for stretch, excess in excesses
            if excess > 0 and past.issues and stretch.statement.id not in happened.results
        ]
        fold = Fold(givens, happened, shortfalls).run(orders_ahead)
        desk = FileDesk(fold.books, past, _paid_otherwise(happened))
        if not (is_replay or happened.not_understood):
            break
        accounts = fold.books.accounts.values()
        orders = [
            each.order for account in accounts for each in (*account.debits, *account.payouts)
        ]
        found = OrderIndex(orders, desk.likely_files())
        if found == index:
            break
        index = found
    return Folded(fold, happened, desk, excesses)


def _paid_otherwise(happened: Happened) -> list[date]:
    lumps = (each for each in happened.not_understood if each.kind == EventKind.PAYMENT_SENT)
    return [day_of_file(each.file) or each.date for each in lumps]
