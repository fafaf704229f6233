"""What a reconciliation finds."""

from dataclasses import dataclass
from decimal import Decimal

from settle.core.money import ZERO, total


@dataclass(frozen=True, slots=True, kw_only=True)
class Discrepancy:
    """One place in which a file says other than the run does."""

    where: str
    field: str
    theirs: str
    ours: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Reconciliation:
    """The verdict on one invoice or memo: agrees, differs, unmatched, or unreadable for a `cause`.

    `taxable` and `vat` are what `memo` must carry: the run's figures less the file's. `owed_by` is
    who must issue it. `number` is the one that the file states. An invoice is `counted_with` the
    memos that cite it, and they with it. `unjudged` is what it says that could not be compared.
    """

    file: str
    status: str
    document: str = ""
    participant: str = ""
    memo: str = ""
    owed_by: str = ""
    taxable: Decimal = ZERO
    vat: Decimal = ZERO
    discrepancies: tuple[Discrepancy, ...] = ()
    number: str = ""
    counted_with: tuple[str, ...] = ()
    unjudged: tuple[str, ...] = ()
    cause: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class MemosOwed:
    """The memos of one kind that one side must issue, signed as in `Reconciliation`."""

    owed_by: str
    memo: str
    count: int
    taxable: Decimal
    vat: Decimal


@dataclass(frozen=True, slots=True, kw_only=True)
class ReconciliationTotal:
    """How many have each verdict. In `files`, a lot counts once for each of its invoices."""

    files: int
    agree: int
    differ: int
    unmatched: int
    memos: tuple[MemosOwed, ...]
    unreadable: int = 0


class Reconciliations(tuple[Reconciliation, ...]):
    """One for each invoice, and their `total`."""

    __slots__ = ()

    @property
    def total(self) -> ReconciliationTotal:
        statuses = [each.status for each in self]
        # The same invoice in two files, such as one in each layout, calls for one memo.
        owing = {(e.document, e.number, e.taxable, e.vat): e for e in self if e.memo}.values()
        memos = []
        for owed_by, memo in sorted({(each.owed_by, each.memo) for each in owing}):
            own = [each for each in owing if (each.owed_by, each.memo) == (owed_by, memo)]
            taxable, vat = total(each.taxable for each in own), total(each.vat for each in own)
            memos.append(
                MemosOwed(owed_by=owed_by, memo=memo, count=len(own), taxable=taxable, vat=vat)
            )
        return ReconciliationTotal(
            files=len(self),
            agree=statuses.count("agrees"),
            differ=statuses.count("differs"),
            unmatched=statuses.count("unmatched"),
            memos=tuple(memos),
            unreadable=statuses.count("unreadable"),
        )
