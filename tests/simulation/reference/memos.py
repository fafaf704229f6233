"""Which debt or credit each memo lowers, and setting it off against that."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from simulation.reference.accounts import Account, Obligation


@dataclass
class Lowering:
    """Memos of one `day`, netted in `joined`, take `amount` off `target`.

    `documents` are the memos. They lower other positions first, by the sum that this comes `after`.
    """

    day: date
    target: Obligation
    joined: Account
    amount: int
    documents: list
    after: int
    set_off: int = 0


def lowerings(corrected, accounts):
    """For one position, once it is known whether it is a debt, a credit or both."""
    memos = defaultdict(list)
    for joined in accounts:
        for memo in joined.position.documents:
            if joined is not corrected and memo.corrects in corrected.position.documents:
                memos[memo.dated, joined, _side(corrected, memo)].append(memo)

    found, rises = [], defaultdict(list)
    for (day, joined, side), documents in sorted(memos.items(), key=lambda each: each[0][0]):
        growth = side.sign * sum(each.amount for each in documents)
        if growth > 0:
            rises[side].append([joined, growth])
            continue
        left = -growth
        for rise in reversed(rises[side]):
            part = min(rise[1], left)
            if rise[0] is not joined:
                target = rise[0].credit if side.sign > 0 else rise[0].debt
                found.append(Lowering(day, target, joined, part, documents, -growth - left))
            rise[1] -= part
            left -= part
        found.append(Lowering(day, side, joined, left, documents, -growth - left))
    return [each for each in found if each.amount]


def _side(corrected, memo):
    is_credit = memo.awaits_invoice if corrected.paid_apart else corrected.net > 0
    return corrected.credit if is_credit else corrected.debt


def set_off(memo, amount):
    """Lower the target by so much, and take as much out of the position that the memo joined."""
    sign, start, reached = memo.target.sign, memo.after + memo.set_off, 0
    memo.set_off += amount
    memo.target.set_off += amount
    memo.joined.net += sign * amount
    # The memos on sales are used up first.
    for document in sorted(memo.documents, key=lambda each: not each.awaits_invoice):
        size = max(-sign * document.amount, 0)
        part = max(min(reached + size, start + amount) - max(reached, start), 0)
        reached += size
        memo.joined.shift(document, sign * part)
        if sign > 0:
            memo.target.account.shift(document, -part)
