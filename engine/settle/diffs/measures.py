"""What a change does to a participant: amounts, VAT, rounding, and the time value of money."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, fields
from datetime import date
from decimal import Decimal

from settle.core.errors import Code, Problem, refusal
from settle.core.messages import Percent, say
from settle.core.money import ZERO, rounded, total
from settle.diffs.cash import uncleared_changes
from settle.diffs.records import PaymentMove, Share
from settle.diffs.sides import Side

_DAYS_IN_YEAR = 365
MEASURES = [each.name for each in fields(Share) if each.name != "rule"]


@dataclass(frozen=True, slots=True)
class Rates:
    """The yearly rates at which timing and guarantees are valued."""

    cost_of_capital: Decimal | None = None
    guarantee_cost: Decimal | None = None
    warnings: tuple[Problem, ...] = ()


def read_rates(capital: Decimal | str | None, guarantee: Decimal | str | None) -> Rates:
    warnings: list[Problem] = []
    return Rates(
        _rate(say("The cost of capital"), capital, warnings),
        _rate(say("The cost of guarantees"), guarantee, warnings),
        tuple(warnings),
    )


def _rate(what: str, given: Decimal | str | None, warnings: list[Problem]) -> Decimal | None:
    if given is None:
        return None
    text = f"{given:f}" if isinstance(given, Decimal) else str(given).strip()
    found = re.fullmatch(r"(-?[0-9]{1,3}(?:[.,][0-9]{1,8})?) ?(%?)", text)
    remedy = say("Give a yearly rate with a percent sign, such as 4.5%.")
    if not found:
        message = say("{what}, '{text}', is not a rate.", what=what, text=text)
        raise refusal(Code.USAGE, message, remedy)
    rate = Decimal(found[1].replace(",", ".")).scaleb(-2 if found[2] else 0)
    if not found[2] and abs(rate) >= 1:
        message = say("{what}, {text}, has no percent sign.", what=what, text=text)
        raise refusal(
            Code.MISSING_PERCENT, message, say("Write {text}% if you mean that.", text=text)
        )
    if rate and not found[2] and not isinstance(given, Decimal):
        message = say(
            "{what}, {text}, is read as {rate} a year.", what=what, text=text, rate=Percent(rate)
        )
        warnings.append(Problem(Code.READ_AS, message, remedy, warning=True))
    return rate


def interest(amount_days: Decimal, rate: Decimal, decimals: int) -> Decimal:
    return rounded(amount_days * rate / _DAYS_IN_YEAR, decimals, "half_up")


def cash_days(side: Side, horizon: date) -> dict[str, Decimal]:
    """Each participant's cumulative cash, added up over the days until `horizon`."""
    sums: dict[str, Decimal] = defaultdict(Decimal)
    for each in side.cash:
        sums[each.participant] += each.amount * (horizon - each.day).days
    return sums


def shares(rule: str, a: Side, b: Side, horizon: date, slack: Decimal | None) -> dict[str, Share]:
    """What going from `a` to `b` does to each participant that it touches.

    A change is mere rounding if the VAT before rounding follows the taxable amount, and that
    moves by no more than `slack` for each document. With no `slack`, nothing is.
    """
    if a is b:
        return {}
    cash_a, cash_b = cash_days(a, horizon), cash_days(b, horizon)
    uncleared: dict[str, Decimal] = defaultdict(Decimal)
    for each in uncleared_changes(a, b):
        uncleared[each.participant] += each.amount_b - each.amount_a
    found = {}
    for name in sorted({*a.amounts, *b.amounts, *a.held, *b.held, *cash_a, *cash_b, *uncleared}):
        x, y = a.of(name), b.of(name)
        taxable, vat = y.taxable - x.taxable, y.vat - x.vat
        is_rounding = slack is not None and (
            abs(y.exact_vat - x.exact_vat) <= abs(taxable) <= slack * (x.documents + y.documents)
        )
        share = Share(
            rule=rule,
            delta=taxable + vat,
            taxable=ZERO if is_rounding else taxable,
            vat=ZERO if is_rounding else vat,
            rounding=taxable + vat if is_rounding else ZERO,
            cash_days=cash_b[name] - cash_a[name],
            guarantee_days=a.held.get(name, ZERO) - b.held.get(name, ZERO),
            uncleared=uncleared[name],
        )
        if does_anything(share):
            found[name] = share
    return found


def does_anything(share: Share) -> bool:
    return any(getattr(share, name) for name in MEASURES)


def added(rule: str, parts: Iterable[Share]) -> Share:
    parts = list(parts)
    return Share(rule=rule, **{n: total(getattr(each, n) for each in parts) for n in MEASURES})


def less(rule: str, whole: Share, part: Share) -> Share:
    return Share(rule=rule, **{n: getattr(whole, n) - getattr(part, n) for n in MEASURES})


def days_sooner(moves: Iterable[PaymentMove], sign: int) -> dict[str, int]:
    """By how many days the payouts (+1) or collections (-1) that move are sooner; all under ''."""
    weights: dict[str, Decimal] = defaultdict(Decimal)
    days: dict[str, Decimal] = defaultdict(Decimal)
    for move in moves:
        if move.amount * sign > 0:
            for name in (move.participant, ""):
                weights[name] += abs(move.amount)
                days[name] -= abs(move.amount) * move.days
    return {name: int(rounded(days[name] / each, 0, "half_up")) for name, each in weights.items()}
