"""Small seeded markets: who trades, three periods of trades, and two corrections of each."""

import random
from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cache

from simulation.model_bank import ACCOUNT
from simulation.reference.facts import Participant, Trade
from simulation.reference.rules import RULEBOOKS, Rules
from support import ROOT

IBANS = {
    "A": "IT71Z9999999999000000000101",
    "B": "IT44Z9999999999000000000102",
    "C": "IT17Z9999999999000000000103",
    "D": "DE71999999990000000106",
}
# Days of delivery, chosen so that payments meet a new year, Easter, or the revision's own day.
DAYS = {
    "tr08-rev5": ["2012-01-10 2012-02-10 2012-03-10", "2013-09-10 2013-10-10 2013-11-10"],
    "tr08-d7": ["2016-11-22 2016-12-06 2016-12-13", "2016-03-08 2016-03-15 2016-04-05"],
    "gme-2026": ["2025-12-09 2025-12-16 2025-12-30", "2026-03-17 2026-03-24 2026-04-07"],
    "tr04-rev4": ["2012-03-14 2012-03-28 2012-03-30", "2012-12-19 2012-12-27 2013-01-03"],
    "tr04-vat20": ["2012-05-23 2012-05-29 2012-06-06"],
    "tr08-vat-history": ["2013-06-10 2013-07-10 2013-08-10"],
    "christmas-pause": ["2017-09-10 2017-10-10 2017-11-10"],
    "fee-limits": ["2016-11-10 2016-12-10 2017-01-10"],
    "weekly-from-december": [
        "2016-10-10 2016-11-10 2016-12-02",
        "2016-11-10 2016-12-02 2017-01-10",
    ],
}
DAYS["split-payment"] = DAYS["gme-2026"]
SPRING = ["2016-04-10 2016-05-10 2016-06-10"]
STATUSES = [
    {"country": "IT", "split_payment": "yes"},
    {"country": "IT", "sale_vat": "standard", "dealer": "yes"},
    {"country": "IT", "purchase_vat": "reduced", "split_payment": "yes"},
    {"country": "IT", "purchase_vat": "exporter"},
    {"country": "IT", "role": "single_buyer"},
    {"country": "DE"},
    {"country": "DE", "taxable": "no"},
    {"country": "CH"},
]


@dataclass(frozen=True)
class Market:
    """`versions` has, for each period, its trades as first given and as corrected."""

    rulebook: object
    rules: Rules
    parameters: dict
    people: dict
    versions: list

    @property
    def has_bank(self):
        return "operator_iban" in self.parameters


@cache
def market(name, number):
    chance, rules = random.Random(f"{name} {number}"), RULEBOOKS[name]
    days = [date.fromisoformat(day) for day in chance.choice(DAYS.get(name, SPRING)).split()]
    parameters = {}
    if not rules.sessions:
        cap = chance.choice([8_000, 8_000, 2_500_000])
        parameters["own_funds_cap"] = Decimal(cap)
        rules = replace(rules, own_funds_cap=cap * 100)
    if rules.is_weekly(days[-1]):
        parameters["operator_iban"] = ACCOUNT
        parameters["operator_creditor_id"] = "IT81ZZZ0000099999999990"
    if days[0].year == 2025:
        until = parameters["reverse_charge_until"] = date(2025, 12, 31)
        rules = replace(rules, dealers_exempt_until=until, sellers_exempt_until=until)
    statuses = chance.sample(STATUSES, len(IBANS))
    people = {who: Participant(who, **own) for who, own in zip(IBANS, statuses, strict=True)}
    if rules.groups and number % 2:
        people["A"] = replace(people["A"], pays_through="D")
    versions = []
    for day in days:
        first = _trades(chance, rules, day)
        second = _corrected(chance, first)
        versions.append([first, second, _corrected(chance, second)])
    recipe = ROOT / "docs" / "recipes" / f"{name}.yaml"
    return Market(recipe if recipe.exists() else name, rules, parameters, people, versions)


def _trades(chance, rules, day):
    """Pairs of a purchase and a sale. As zones differ in price, the two need not be equal."""
    trades = []
    for _ in range(chance.choice([2, 3, 3])):
        quantity, price = Fraction(chance.randint(1_000, 300_000), 1000), chance.randint(3000, 9999)
        where = "MCV" if rules.sessions else chance.choice(["MGP"] * 5 + ["MTE"])
        if rules.sessions:
            quantity = Fraction(chance.randint(1, 2000))
        elif rules.instalments_above:
            quantity *= 150
        elif rules.higher_penalty_from != date.max and chance.random() < 0.5:
            quantity = Fraction(chance.randint(1, 40))
        elif rules.carry_below and chance.random() < 0.5:
            quantity = Fraction(chance.randint(10, 120), 1000)
        elif where == "MGP" and chance.random() < (0.4 if rules.fee_yearly_cap else 0.1):
            quantity, price = quantity * 5000, chance.randint(5, 20)
        elif where == "MGP" and chance.random() < 0.15:
            price = -price // 10
        buyer, seller = chance.sample(sorted(IBANS), 2)
        trades.append(Trade(buyer, where, "BID", day, quantity, price))
        trades.append(Trade(seller, where, "OFF", day, quantity, price - chance.choice([0, 0, 1])))
    return trades


def _corrected(chance, trades):
    """One pair is withdrawn, lowered or raised, or one side of it was another's."""
    trades, at = list(trades), chance.randrange(0, len(trades), 2)
    how = chance.choice(["withdrawn", "lowered", "lowered", "raised", "raised", "moved"])
    if how == "withdrawn" and len(trades) > 2:
        del trades[at : at + 2]
    elif how == "moved":
        at += chance.randrange(2)
        others = sorted(set(IBANS) - {trades[at].participant})
        trades[at] = replace(trades[at], participant=chance.choice(others))
    else:
        percent = chance.randint(110, 180) if how == "raised" else chance.randint(20, 90)
        quantity = Fraction(int(trades[at].quantity * percent * 10), 1000)
        trades[at : at + 2] = [replace(each, quantity=quantity) for each in trades[at : at + 2]]
    return trades
