"""In sentences, the cash of a diff that comes or goes without moving to another day."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal

from settle.core.money import ZERO, total
from settle.diffs.records import CashChange, Diff, UnclearedChange
from settle.reports.series import made_or_due
from settle.reports.wording import Wording, capitalised

# What to call some participants, given by their codes.
Namer = Callable[[Sequence[str]], str]
# For each sentence, the amount of each participant in it.
_Sums = dict[str, dict[str, Decimal]]


def payments_that_come_or_go(
    diff: Diff, cash: Sequence[CashChange], words: Wording, who: Namer
) -> Iterator[str]:
    """Those on a day on which one side has none at all, and those that no change of price tells."""
    old, new = ({each.date for each in made_or_due(run)} for run in diff.runs)
    uncleared = {each.participant for each in diff.uncleared}
    own: dict[str, list[CashChange]] = defaultdict(list)
    for each in (each for each in cash if each.further and not each.moved):
        is_whole = each.participant in uncleared and not (each.cash_a and each.cash_b)
        if is_whole or (each.date in old) != (each.date in new):
            way = "pays" if (each.cash_a or each.cash_b) < 0 else "paid"
            own[f"further.{way}_{'new' if each.cash_b else 'gone'}"].append(each)
    for key, changes in own.items():
        codes = list(dict.fromkeys(each.participant for each in changes))
        first, last = min(c.date for c in changes), max(c.date for c in changes)
        amount = words.money(total(abs(each.further) for each in changes), diff.currency)
        when = words("on_day" if first == last else "on_days", first=first, last=last)
        yield capitalised(words(key, count=len(codes), who=who(codes), amount=amount, when=when))


def sums_uncleared(
    diff: Diff, changes: Sequence[UnclearedChange], words: Wording, who: Namer
) -> Iterator[str]:
    """What participants owe and what they are owed are told apart, so that they never offset."""
    sums: _Sums = defaultdict(dict)
    for each in changes:
        for way, sign in (("owes", -1), ("owed", 1)):
            if rise := max(sign * each.amount_b, ZERO) - max(sign * each.amount_a, ZERO):
                trend = "more" if rise > 0 else "less"
                sums[f"{each.reason} {way} {trend}"][each.participant] = abs(rise)
    for key, own in sorted(sums.items()):
        reason, way, trend = key.split()
        yield words(
            f"uncleared.{reason}",
            of=words(f"uncleared.{way}", count=len(own), who=who(list(own))),
            amount=words(
                f"uncleared.{trend}", amount=words.money(total(own.values()), diff.currency)
            ),
        )
