"""Which debt or credit each memo lowers, and how much of it is still to be set off."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal

from settle.billing.documents.document import TracedDocument
from settle.clearing.entitlements.accounts import SubAccount
from settle.clearing.entitlements.books import Books
from settle.clearing.entitlements.tranches import overlap
from settle.clearing.settlements import Memo, owed_to_participant
from settle.core.money import ZERO, total


@dataclass(slots=True, eq=False, kw_only=True)
class Correction:
    """What the `memos` of a day, which joined `host`, take off the debt or credit of `target`.

    The same memos may lower several positions. This is the `amount` that comes `after` the others.
    """

    day: date
    host: SubAccount
    target: SubAccount
    lowers_debt: bool
    memos: Sequence[TracedDocument]
    after: Decimal
    amount: Decimal
    set_off: Decimal = ZERO

    def next_parts(self, amount: Decimal) -> Iterator[tuple[TracedDocument, Decimal]]:
        """The memos that a further set-off uses up, those on sales first, and how much of each."""
        start, reached = self.after + self.set_off, ZERO
        sign = 1 if self.lowers_debt else -1
        for memo in sorted(self.memos, key=lambda each: not self.host.terms.awaits(each)):
            size = max(sign * owed_to_participant(memo), ZERO)
            yield memo, overlap((reached, reached + size), (start, start + amount))
            reached += size


class Corrections:
    """Those of every fixed position. Until then it is not known to be a debt, a credit or both."""

    def __init__(self, books: Books) -> None:
        self._books = books
        self._of: dict[SubAccount, list[Correction]] = {}

    def __iter__(self) -> Iterator[Correction]:
        found = (each for own in self._of.values() for each in own)
        return iter(sorted(found, key=lambda e: (e.day, e.host.reference, e.target.reference)))

    def attribute(self, account: SubAccount) -> None:
        """Read its memos by what it now is, unless one of them has been set off already."""
        books, before = self._books, self._of.get(account, [])
        memos = books.givens.memos.get(account.reference)
        if not (memos and account.is_fixed) or any(each.set_off for each in before):
            return
        self._of[account] = list(_corrections(books, account, memos))
        for each in before:
            self._count(each, -each.amount)
        for each in self._of[account]:
            self._count(each, each.amount)
            if each.day > books.day:
                books.review(each.target, each.day)

    def _count(self, correction: Correction, amount: Decimal) -> None:
        if correction.day > (self._books.givens.today or date.min):
            return
        if correction.lowers_debt:
            correction.target.debt_credited += amount
        else:
            correction.target.credit_debited += amount


def _corrections(books: Books, account: SubAccount, memos: Sequence[Memo]) -> Iterator[Correction]:
    """A late seller has a debt and a credit, and each has the memos of its own documents."""
    sides: dict[bool, dict[tuple[date, str], list[TracedDocument]]] = defaultdict(dict)
    for memo in memos:
        is_debt = not account.terms.awaits(memo.corrected) if account.split else account.net <= 0
        sides[is_debt].setdefault((memo.document.date, memo.host), []).append(memo.document)
    for is_debt, by_day in sides.items():
        raised: list[tuple[SubAccount, Decimal]] = []
        for (day, reference), documents in sorted(by_day.items()):
            host, owed = books.accounts[reference], total(map(owed_to_participant, documents))
            fall, after = owed if is_debt else -owed, ZERO
            if fall < 0:
                raised.append((host, -fall))
            for target, amount in _lowered(account, raised, fall):
                if target is not host:
                    yield Correction(
                        day=day,
                        host=host,
                        target=target,
                        lowers_debt=is_debt,
                        memos=documents,
                        after=after,
                        amount=amount,
                    )
                after += amount


def _lowered(
    account: SubAccount, raised: list[tuple[SubAccount, Decimal]], fall: Decimal
) -> Iterator[tuple[SubAccount, Decimal]]:
    """A memo that lowers a position first cancels those that raised it, the latest first."""
    while fall > 0 and raised:
        host, raised_by = raised.pop()
        cancelled = min(raised_by, fall)
        yield host, cancelled
        fall -= cancelled
        if cancelled < raised_by:
            raised.append((host, raised_by - cancelled))
    if fall > 0:
        yield account, fall
