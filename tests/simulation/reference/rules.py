"""The rules as readings.md states them, and how each revision differs."""

from dataclasses import dataclass, field, replace
from datetime import date
from fractions import Fraction
from functools import cache

from simulation.reference.arithmetic import percent, rounded
from simulation.reference.days import (
    DAY,
    ITALY,
    SEPA,
    WEEK,
    Calendar,
    clear_week,
    monday_of,
    month_of,
)

LEGAL_RATE = {2011: "1.5", 2012: "2.5", 2013: "2.5", 2014: "1", 2015: "0.5", 2016: "0.2"}
LEGAL_RATE |= {2017: "0.1", 2018: "0.3", 2025: "2", 2026: "1.6"}
NEVER = date.max
ALWAYS = date.min


def interest(amount, since, until):
    """Simple, for the days after `since`, each at its own year's rate, over 365."""
    rate = Fraction(0)
    for year in range(since.year, until.year + 1):
        days = (min(until, date(year, 12, 31)) - max(since, date(year - 1, 12, 31))).days
        rate += percent(LEGAL_RATE[year]) * max(days, 0) / 365
    return rounded(amount * rate)


@dataclass(frozen=True, order=True)
class Period:
    """A month, a week or a session of delivery."""

    first: date
    last: date
    kind: str

    @property
    def name(self):
        return f"{self.first:%Y-%m}" if self.kind == "month" else str(self.first)


@dataclass(frozen=True, order=True)
class Settlement:
    """The days of all that is netted together. One with no `window` has no default procedure."""

    closes: date
    kind: str
    due: date
    payout: date
    single_buyer_due: date
    window: date | None = None
    second_payout: date | None = None
    refund: date = NEVER


@dataclass(frozen=True, eq=False)
class Rules:
    """One rulebook. The defaults are those of tr08-rev5."""

    calendar: Calendar = ITALY
    standard_vat: dict = field(default_factory=lambda: {ALWAYS: 21})
    weekly_from: date = NEVER
    cycles_are_postponed: bool = True
    direct_debits: bool = True
    twelfth_day_from: date = NEVER
    dealers_exempt_until: date = ALWAYS
    sellers_exempt_until: date = ALWAYS
    negative_prices_are_services: bool = False
    fee_minimum: int = 0
    fee_yearly_cap: int | None = None
    shared_cost: int = 0
    carry_below: int = 0
    groups: bool = False
    split_payment: bool = False
    instalments_above: int | None = None
    retention: Fraction = Fraction(0)
    higher_penalty_from: date = NEVER
    christmas_pause: bool = False
    sessions: bool = False
    own_funds_cap: int = 2_500_000_00

    def is_weekly(self, day):
        return day >= self.weekly_from

    def is_debited(self, settlement):
        return settlement.kind == "cycle" and self.direct_debits

    def payday(self, day):
        is_paused = (day.month, day.day) >= (12, 24) or (day.month, day.day) <= (1, 2)
        if self.christmas_pause and is_paused:
            return self.payday(self.calendar.after(day, 1))
        return day

    def later_payout(self, day):
        return self.payday(self.calendar.after(day, 5))

    def penalty(self, settlement):
        """Its rate, and the least that a debtor pays."""
        if month_of(settlement.closes, -2) >= self.higher_penalty_from:
            return percent(2), 50_00
        return percent(1), 0

    def parts(self, net, due):
        """Of a net debit or credit that is due on a day: each later day, and the sum left to it."""
        if net > 0 and self.retention:
            return {self.calendar.on_or_after(due + 60 * DAY): rounded(net * self.retention)}
        if self.instalments_above and -net > self.instalments_above:
            return {self.calendar.after(due, 10): rounded(Fraction(-net, 2))}
        return {}

    def period(self, charge, day):
        if self.sessions and charge != "fees":
            session = self.calendar.on_or_after(day)
            return Period(session, session, "session")
        if self.is_weekly(day) and charge != "fees" and "forward" not in charge:
            return Period(max(monday_of(day), self.weekly_from), monday_of(day) + 6 * DAY, "week")
        return Period(month_of(day), month_of(day, 1) - DAY, "month")

    def settlement_named(self, name):
        if len(name) == len("2012-01"):
            return settlement_of(self, self.period("fees", date.fromisoformat(f"{name}-01")))
        return settlement_of(self, self.period("purchases", date.fromisoformat(name)))

    def notified(self, period):
        """The date of a period's first documents."""
        if period.kind != "month":
            return settlement_of(self, period).closes
        if self.sessions:
            return self.tax_point(period)
        return self.calendar.on_or_after(month_of(period.first, 1).replace(day=14))

    def document_day(self, charge, period):
        """The usual date of what is settled: the operator's invoice, or else its notification."""
        if period.kind == "session":
            if is_owed_by_operator(charge):
                return self.calendar.after(period.first, 1)
            return min(
                self.calendar.after(period.first, 2), self.calendar.last(month_of(period.first))
            )
        if period.kind == "week" or is_owed_by_operator(charge):
            return self.notified(period)
        return self.tax_point(period)

    def tax_point(self, period):
        if period.kind == "month":
            if self.sessions:
                return self.calendar.nth(8, month_of(period.first, 1))
            return self.calendar.nth(6, month_of(period.first, 2))
        return settlement_of(self, period).due

    def invoice_deadline(self, period, seller):
        """The last day on which a seller's invoice is in time."""
        if not self.sessions:
            return self.tax_point(period)
        day = self.calendar.after(period.first, 2)
        turn = self.calendar.nth(1, month_of(period.first, 1))
        if seller.country != "IT" and day == self.calendar.last(month_of(period.first)):
            return turn
        return day

    def late_sellers_day(self, settlement, arrived):
        if settlement.kind == "session":
            return self.calendar.after(arrived, 1)
        if settlement.kind == "month":
            days = [self.calendar.nth(16, month_of(arrived, later)) for later in (0, 1)]
            return self.payday(min(day for day in days if day >= arrived))
        mondays = [monday_of(arrived), monday_of(arrived) + WEEK]
        if self.cycles_are_postponed:
            monday = min(day for day in mondays if day + 4 * DAY >= arrived)
            return clear_week(monday) + 4 * DAY
        days = [SEPA.on_or_after(monday + 2 * DAY) for monday in mondays]
        return min(day for day in days if day >= arrived)

    def vat_rate(self, charge, who, tax_point):
        standard = percent(self.standard_vat[max(d for d in self.standard_vat if d <= tax_point)])
        is_service = charge == "fees" or charge.startswith("negative") or self.sessions
        is_italian = who.country == "IT"
        if is_owed_by_operator(charge):
            if not is_italian or (not is_service and tax_point <= self.sellers_exempt_until):
                return 0
            return standard if is_service or who.sale_vat == "standard" else percent(10)
        if not is_italian:
            return standard if who.country != "CH" and who.taxable == "no" else 0
        if self.sessions:
            return standard
        if who.purchase_vat == "exporter":
            return 0
        if is_service:
            return standard
        if who.dealer == "yes" and tax_point <= self.dealers_exempt_until:
            return 0
        return standard if who.purchase_vat == "standard" else percent(10)


def is_owed_by_operator(charge):
    return charge.endswith("purchases" if charge.startswith("negative") else "sales")


@cache
def settlement_of(rules, period):
    days = rules.calendar
    if period.kind == "session":
        day = period.first
        return Settlement(day, "session", day, days.after(day, 3), day, refund=days.after(day, 1))
    if rules.sessions:
        due = days.last(month_of(period.first, 1))
        return Settlement(due, "fees", due, due, due)
    if period.kind == "week":
        return _cycle(rules, period.last + DAY)
    month = month_of(period.first, 2)
    if rules.is_weekly(period.first):
        cycles = [_cycle(rules, monday_of(month) + count * WEEK) for count in range(6)]
        return max(each for each in cycles if month_of(each.due) == month)
    due = days.nth(12 if period.first >= rules.twelfth_day_from else 15, month)
    payout = days.nth(16, month)
    paydays = (due, payout, payout, days.after(due, 5), days.after(payout, 5))
    return Settlement(days.nth(10, month), "month", *map(rules.payday, paydays))


def _cycle(rules, monday):
    if rules.cycles_are_postponed:
        closes = clear_week(monday)
        due, payout = closes + DAY, closes + 4 * DAY
    else:
        closes = SEPA.on_or_after(monday)
        due, payout = SEPA.after(closes, 1), SEPA.after(closes, 2)
    return Settlement(
        closes, "cycle", due, payout, due, ITALY.after(due, 5), ITALY.after(payout, 5)
    )


TR08 = Rules()
TR04 = Rules(sessions=True)
GME = Rules(
    weekly_from=ALWAYS,
    cycles_are_postponed=False,
    direct_debits=False,
    standard_vat={ALWAYS: 22},
    dealers_exempt_until=date(2026, 12, 31),
    sellers_exempt_until=date(2026, 12, 31),
    negative_prices_are_services=True,
)
RULEBOOKS = {
    "tr08-rev5": TR08,
    "tr08-d7": Rules(weekly_from=ALWAYS),
    "gme-2026": GME,
    "tr04-rev4": TR04,
    "tr04-vat20": replace(TR04, standard_vat={ALWAYS: 20}),
    "tr08-vat20": Rules(standard_vat={ALWAYS: 20}),
    "tr08-vat-history": Rules(
        standard_vat={ALWAYS: 20, date(2011, 9, 17): 21, date(2013, 10, 1): 22}
    ),
    "instalments": Rules(instalments_above=1_000_000_00),
    "retention": Rules(retention=percent(5)),
    "penalty-minimum": Rules(higher_penalty_from=date(2016, 6, 1)),
    "split-payment": replace(GME, split_payment=True),
    "christmas-pause": Rules(christmas_pause=True),
    "earlier-payment": Rules(twelfth_day_from=date(2016, 6, 1)),
    "fee-limits": Rules(fee_minimum=100_00, fee_yearly_cap=50_000_00),
    "group-netting": Rules(groups=True),
    "negative-prices": Rules(negative_prices_are_services=True),
    "patron-saint": Rules(calendar=Calendar(patron_saint=(6, 29))),
    "reverse-charge": Rules(dealers_exempt_until=NEVER),
    "shared-cost": Rules(shared_cost=120_000_00),
    "small-balances": Rules(carry_below=10_00),
    "vat-rise": Rules(standard_vat={ALWAYS: 21, date(2016, 7, 1): 22}),
    "weekly-from-december": Rules(weekly_from=date(2016, 12, 1)),
}
