"""How far a ledger has come, which decides what a later document can still join."""

from dataclasses import dataclass
from datetime import date

from settle.settlement.documents.document import SettlementKey


@dataclass(frozen=True, slots=True)
class Reached:
    """`day` is the latest as-of date of its runs, and `fixed` the settlements that are final.

    Those that are `inherited` were fixed by a release that kept no positions.
    """

    day: date | None = None
    fixed: frozenset[SettlementKey] = frozenset()
    inherited: frozenset[SettlementKey] = frozenset()
