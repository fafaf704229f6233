"""The days on which the office runs settle, and the trades that it brings on each."""

from dataclasses import dataclass, field, replace
from datetime import date
from itertools import pairwise

from simulation.reference.days import DAY
from simulation.reference.rules import settlement_of


@dataclass
class Visit:
    """One run. Each of its `deliveries` is all the trades of one period."""

    day: date
    people: dict
    deliveries: list = field(default_factory=list)
    brings_nothing: bool = False


def diary(market, chance):
    rules = market.rules
    periods = [rules.period("purchases", versions[0][0].day) for versions in market.versions]
    settlements = [settlement_of(rules, period) for period in periods]
    arrivals = [_arrival(rules, period, chance) for period in periods]
    # The ledger starts before anything is due.
    first = settlements.index(min(settlements))
    arrivals[first] = min(arrivals[first], settlements[first].closes)

    days, wanted = set(arrivals), chance.choice([4, 4, 5, 5, 6, 7] * 10 + [20])
    while len(days) < wanted:
        settlement = chance.choice(settlements)
        day = chance.choice([settlement.due, settlement.payout, settlement.payout])
        days.add(
            rules.calendar.on_or_after(day + chance.choice([0, 0, 2, 7, 11, 16, 25, 33]) * DAY)
        )
    days.add(rules.calendar.on_or_after(max(days) + chance.choice([30, 75]) * DAY))
    visits = [Visit(day, market.people) for day in sorted(days)]

    for arrival, (original, *corrections) in zip(arrivals, market.versions, strict=True):
        own, *later = [visit for visit in visits if visit.day >= arrival]
        own.deliveries.append(original)
        count = min(chance.choice([0, 0, 1, 1, 2]), len(later[:4]))
        chosen = sorted(chance.sample(later[:4], count), key=lambda visit: visit.day)
        for visit, trades in zip(chosen, corrections, strict=False):
            visit.deliveries.append(trades)

    if rules.groups and not market.people["A"].pays_through:
        joined = market.people | {"A": replace(market.people["A"], pays_through="D")}
        start = chance.randrange(1, len(visits))
        for visit in visits[start:]:
            visit.people = joined
    for before, visit in pairwise(visits[:-1]):
        if not visit.deliveries and visit.people == before.people:
            visit.brings_nothing = chance.random() < 0.4
    return visits


def _arrival(rules, period, chance):
    """By its balance day as a rule, but sometimes after it."""
    closes = settlement_of(rules, period).closes
    day = closes + chance.choice([-25, -12, -3, 0, 0, 0, 0, 1, 9]) * DAY
    return rules.calendar.on_or_after(max(day, min(period.last + DAY, closes)))
