"""Netting documents into one balance for each participant and settlement."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from settle.dates.periods import Period
from settle.documents.voucher import Voucher, fingerprint
from settle.money import total
from settle.results import Position
from settle.rulebook.book import Book

# A netting, and the day that names one of its settlements.
SettlementKey = tuple[date, str]


@dataclass(frozen=True, slots=True)
class Balance:
    """`period` names the settlement and gives its deadlines. `reference` goes to the bank."""

    key: SettlementKey
    period: Period
    participant: str
    reference: str
    vouchers: tuple[Voucher, ...]

    @property
    def netting(self) -> str:
        return self.key[1]

    @property
    def receivable(self) -> Decimal:
        return total(voucher.total for voucher in self.vouchers if voucher.owed_by == "operator")

    @property
    def payable(self) -> Decimal:
        return total(voucher.total for voucher in self.vouchers if voucher.owed_by != "operator")

    @property
    def net(self) -> Decimal:
        return self.receivable - self.payable

    @property
    def periods(self) -> list[Period]:
        return sorted({voucher.heading.period for voucher in self.vouchers})

    def position(self) -> Position:
        return Position(
            participant=self.participant,
            period=self.period.label,
            receivable=self.receivable,
            payable=self.payable,
            net=self.net,
            netting=self.netting,
            periods=" ".join(period.label for period in self.periods),
            reference=self.reference,
        )


def settlement_of(book: Book, voucher: Voucher) -> SettlementKey | None:
    """None for a document that is not settled, or not under this rulebook."""
    netting, period = book.rules.netting.get(voucher.netting), voucher.settles_in
    if netting is None or period.kind not in book.rules.periods:
        return None
    day = book.schedule.deadline(netting.cycle, period).date if netting.cycle else period.start
    return day, netting.name


def reference_of(book: Book, key: SettlementKey, participant: str) -> str:
    """The same in every run, and within what a bank's reference field allows."""
    return f"S{key[0]:%Y%m%d}{fingerprint(book.rules.book, key[1], participant)[:12].upper()}"


def net_vouchers(book: Book, vouchers: Iterable[Voucher]) -> list[Balance]:
    settlements: dict[SettlementKey, dict[str, list[Voucher]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for voucher in vouchers:
        if key := settlement_of(book, voucher):
            settlements[key][voucher.heading.participant].append(voucher)
    balances = []
    for key, members in sorted(settlements.items()):
        cycle = book.rules.netting[key[1]].cycle
        own_kind = book.schedule.kinds_with(cycle)[0] if cycle else ""
        # A cycle is named for the first of its own periods that it settles.
        *_, period = min(
            (voucher.is_carried, voucher.settles_in.kind != own_kind, voucher.settles_in)
            for each in members.values()
            for voucher in each
        )
        balances += [
            Balance(key, period, participant, reference_of(book, key, participant), tuple(own))
            for participant, own in sorted(members.items())
        ]
    return balances
