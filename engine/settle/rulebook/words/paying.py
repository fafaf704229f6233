"""Payments in parts, and charges on late sums, in plain sentences."""

from collections.abc import Iterator

from settle.core.messages import say
from settle.expressions.prose import in_words
from settle.rulebook.dates.moves import describe_move
from settle.rulebook.dates.schedule import deadline_in_words
from settle.rulebook.model.billing import Charge, PaidElsewhere
from settle.rulebook.model.paying import NEXT_POSITION, Leg, PaymentPart
from settle.rulebook.vocabulary import EventKind


def parts_in_words(leg: Leg, whose: str) -> Iterator[str]:
    for part in leg.parts.values():
        what = in_words(part.amount) if part.amount else say("all")
        text = say("Of {whose}, {what} {fate}", whose=whose, what=what, fate=_fate(leg, part))
        yield _conditioned(text, in_words(part.where) if part.where else "")


def _fate(leg: Leg, part: PaymentPart) -> str:
    if part.due == NEXT_POSITION:
        return say("is carried into the next position")
    day = deadline_in_words(part.due or leg.due)
    if part.later:
        return say("falls due {later}", later=describe_move(part.later, day))
    return say("falls due on {day}", day=day)


def paid_elsewhere_in_words(rule: PaidElsewhere) -> str:
    text = say("Of each document, {amount} is paid elsewhere", amount=in_words(rule.amount))
    return _conditioned(text, in_words(rule.where) if rule.where else "")


def late_charge_in_words(rule: Charge) -> Iterator[str]:
    base = in_words(rule.amount) if rule.amount else say("its amount")
    cost: str
    if rule.yearly_rate:
        cost = say(
            "{rate} a year on {base}, for the actual days over {days}",
            rate=in_words(rule.yearly_rate),
            base=base,
            days=rule.days_in_year,
        )
    else:
        cost = say("{rate} of {base}", rate=in_words(rule.rate), base=base) if rule.rate else base
    text = say("{what} is charged {cost}", what=_charged(rule), cost=cost)
    yield _conditioned(text, in_words(rule.where) if rule.where else "")
    if rule.minimum:
        yield say("That is at least {sum}.", sum=in_words(rule.minimum))
    if rule.cap:
        yield say("That is at most {sum}.", sum=in_words(rule.cap))


def _charged(rule: Charge) -> str:
    if rule.from_ == "corrections":
        return say("Each correction")
    if rule.from_ == "late_payments":
        return say("Each sum that is paid late")
    if rule.dated == EventKind.GUARANTEE_REQUESTED:
        return say("What is overdue when a guarantee is enforced")
    day = describe_move(rule.grace, say("its day")) if rule.grace else say("its day")
    return say("What is still unpaid on {day}", day=day)


def _conditioned(text: str, condition: str) -> str:
    if condition:
        return say("{what}, if {condition}.", what=text, condition=condition)
    return say("{what}.", what=text)
