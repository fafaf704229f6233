"""What trades come to before VAT, for each period, charge and participant."""

from collections import Counter
from fractions import Fraction

from simulation.reference.arithmetic import rounded, split

# Each band's upper end, and its rate in cents.
SPOT_FEE = [(20_000, 0), (1_000_000, 4), (10_000_000, 3), (10**12, 2)]
FORWARD_FEE = [(10**12, 1)]
CERTIFICATE_FEE = [(2_500, 6), (10**12, 3)]


def taxable_amounts(rules, trades):
    amounts, volumes, bought = Counter(), Counter(), {}
    for trade in sorted(trades, key=lambda each: each.participant):
        charge = "purchases" if trade.side == "BID" else "sales"
        value = rounded(Fraction(trade.quantity * trade.price))
        if trade.market == "MTE" and rules.is_weekly(trade.day):
            charge = f"forward_{charge}"
        if trade.price < 0 and rules.negative_prices_are_services:
            charge, value = f"negative_{charge}", -value
        amounts[rules.period(charge, trade.day), charge, trade.participant] += value
        month = rules.period("fees", trade.day)
        volumes[month, trade.participant, trade.market] += trade.quantity
        if (trade.side, trade.market) == ("BID", "MGP"):
            bought.setdefault(month, Counter())[trade.participant] += trade.quantity

    in_year = Counter()
    for (month, name, market), volume in sorted(volumes.items()):
        fee = banded(volume, {"MGP": SPOT_FEE, "MTE": FORWARD_FEE, "MCV": CERTIFICATE_FEE}[market])
        if market == "MGP":
            fee = max(fee, rules.fee_minimum)
            if rules.fee_yearly_cap:
                fee = min(fee, rules.fee_yearly_cap - in_year[month.first.year, name])
            in_year[month.first.year, name] += fee
        amounts[month, "fees", name] += fee
    for month, buyers in bought.items():
        for name, share in split(rules.shared_cost, buyers).items():
            amounts[month, "fees", name] += share
    return amounts


def banded(volume, bands):
    fee, start = 0, 0
    for end, rate in bands:
        fee += rounded(Fraction(max(min(volume, end) - start, 0) * rate))
        start = end
    return fee
