"""How far a ledger has come, which decides what a later document can still join."""

from dataclasses import dataclass
from datetime import date

from settle.billing.records import Heading
from settle.billing.settlements import SettlementKey


@dataclass(frozen=True, slots=True)
class Reached:
    """`day` is the latest as-of date of its runs, and `fixed` the settlements that are final.

    Those that are `inherited` were fixed by a release that kept no positions. The ledger knows
    of the `unfixed` ones too. The `drafted` have a document that is not issued yet, and the
    `refused` one whose day came and that was not valid.
    """

    day: date | None = None
    fixed: frozenset[SettlementKey] = frozenset()
    inherited: frozenset[SettlementKey] = frozenset()
    unfixed: frozenset[SettlementKey] = frozenset()
    drafted: frozenset[Heading] = frozenset()
    refused: frozenset[Heading] = frozenset()
