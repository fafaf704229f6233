"""Holds each run against the reference model, through `run`, `status` and `postings` alone."""

from collections import Counter, defaultdict
from contextlib import nullcontext
from dataclasses import replace
from datetime import date

import settle
from simulation.paperwork import cents, euros
from simulation.reference import verdict
from simulation.reference.billing import Billing
from simulation.reference.money import Money
from simulation.shortcuts import without_tasks

# The ledger's accounts for what the operator owes, which the model does not tell apart.
OWED = ("payable", "released", "compensation_due")


def agree(subject, found, expected):
    differences = [
        f"{key}: found {euros(found.get(key, 0))}, expected {euros(expected.get(key, 0))}"
        for key in sorted({*found, *expected}, key=str)
        if found.get(key, 0) != expected.get(key, 0)
    ]
    if differences:
        raise AssertionError("\n".join([subject, *differences]))


def totals(pairs):
    found = Counter()
    for key, amount in pairs:
        found[key] += amount
    return found


class Auditor:
    """It keeps the model's side of a history: the trades, the documents and the orders.

    One that `is_thorough` also asks `status`, after every run, whether anything is left to order.
    """

    def __init__(self, rules, ledger, is_thorough):
        self.rules, self.ledger, self.is_thorough = rules, ledger, is_thorough
        self.billing = Billing(rules)
        self.money = self.status = self.cash = None
        self.trades, self.references, self.issued = {}, {}, {}
        # By reference: every order, and the payouts that came back.
        self.orders, self.returned = {}, set()
        self.seen = set()

    def bill(self, visit):
        self.trades |= {trades[0].day: trades for trades in visit.deliveries}
        known = [trade for trades in self.trades.values() for trade in trades]
        self.billing.run(visit.day, visit.people, known)

    def position_named(self, reference):
        """An order's reference starts with its position's."""
        return next(key for key, own in self.references.items() if reference.startswith(own))

    def note(self, reference, **fate):
        self.orders[reference] = replace(self.orders[reference], **fate)

    def standing_orders(self):
        return [each for each in self.orders.values() if each.withdrawn_on == date.max]

    def new_orders(self, run):
        return [each for each in run.orders if each.reference not in self.orders]

    def late_charges(self):
        return totals(
            ((document.participant, document.charge), cents(document.total))
            for document in self.issued.values()
            if document.charge.startswith("default_")
        )

    def open_items(self):
        found = Counter()
        for item in self.status.open_items:
            kind = "owed" if item.account in OWED else str(item.account)
            found[item.participant, kind] += cents(item.amount)
        return found

    def check(self, run, events, tasks=None):
        """Return the orders that the run is the first to make."""
        self.money = Money(self.billing, events, list(self.orders.values()))
        with nullcontext() if self.is_thorough else without_tasks():
            self.status = settle.status(self.ledger, as_of=run.as_of)
        self.seen |= self.money.seen
        orders = self.new_orders(run)
        expected = verdict.new_orders(self.money, self.billing.last_run)
        gone = [each for each in expected if each.day <= run.as_of]
        self.cash = verdict.cash(self.money, gone) + sum(each.amount for each in self._back())
        self._check_positions(run)
        self._check_documents(run)
        self._check_orders(orders, expected)
        self._check_open_items(gone)
        self._check_funds()
        if tasks is not None:
            self._check_tasks(tasks, orders)
            self.seen.add("status asked")
        self._check_tasks(self.status.today, [])
        return orders

    def _back(self):
        """The payouts that have come back, and have not been ordered again."""
        returned = map(self.orders.get, self.returned)
        return [each for each in returned if each.withdrawn_on == date.max]

    def _check_positions(self, run):
        model = {(each.payer, each.settlement): each for each in self.billing.positions}
        found, expected = {}, {}
        for position in run.positions:
            key = (position.participant, self.rules.settlement_named(position.period))
            assert self.references.setdefault(key, position.reference) == position.reference
            found[position.reference] = cents(position.net)
            expected[position.reference] = model[key].net if key in model else 0
        agree("nets", found, expected)
        missing = [key for key, each in model.items() if each.net and key not in self.references]
        assert not missing, f"no position for {missing}"

    def _check_documents(self, run):
        for document in run.documents:
            if document.status == "issued":
                first = self.issued.setdefault(document.document, document)
                assert (first.number, first.total) == (document.number, document.total)
        agree("interest and penalty", self.late_charges(), verdict.late_charges(self.money))
        self.seen |= {charge for (_, charge), amount in self.late_charges().items() if amount}

    def _check_orders(self, orders, expected):
        def slot_of(order):
            return self._slot(self.position_named(order.reference), order.date, order.amount)

        wanted = defaultdict(Counter)
        for each in expected:
            slot = self._slot((each.payer, each.settlement), each.day, each.amount)
            wanted[slot][each.purpose] += abs(each.amount)
        agree(
            "orders",
            totals((slot_of(each), abs(cents(each.amount))) for each in orders),
            {slot: by_purpose.total() for slot, by_purpose in wanted.items()},
        )
        # One of the model's orders may be several of the engine's, as interest and penalty are.
        model = {(each.payer, each.settlement, each.purpose): each for each in expected}
        for order in sorted(orders, key=lambda each: -abs(each.amount)):
            left, amount = wanted[slot_of(order)], cents(order.amount)
            fits = [purpose for purpose in left if left[purpose] >= abs(amount)]
            assert fits, f"{order} is for several things at once"
            purpose = min(fits, key=left.get)
            left[purpose] -= abs(amount)
            match = model[(*self.position_named(order.reference), purpose)]
            assert order.participant == match.payer
            self.orders[order.reference] = replace(match, day=order.date, amount=amount)
            self.seen.add(f"{purpose} ordered")

    def _slot(self, position, day, amount):
        """No rule says which part of a credit replaces a payout not sent, and is dated today."""
        is_replaced = any(
            (each.payer, each.settlement) == position and each.withdrawn_on != date.max
            for each in self.orders.values()
        )
        if amount < 0:
            return self.references[position], "debit", str(day)
        return self.references[position], "payout", "any day" if is_replaced else str(day)

    def _check_open_items(self, new_orders):
        if self.billing.is_between_documents():
            return
        expected = verdict.open_items(self.money, new_orders)
        for order in self._back():
            expected[order.payer, "returned"] += order.amount
        found = {key: amount for key, amount in self.open_items().items() if key[1] != "invoiced"}
        agree("open items", found, expected)
        self.seen |= {kind for (_, kind), amount in expected.items() if amount}

    def _check_funds(self):
        funds = self.money.funds
        drawn = {name: funds.drawn(name) for name in ("own_funds", "risk_pooling")}
        agree("funds", {each.fund: cents(each.drawn) for each in self.status.funds}, drawn)
        for each in self.status.funds:
            if each.cap_left is not None:
                left = funds.cap_left(self.status.as_of)
                agree("the cap", {each.fund: cents(each.cap_left)}, {each.fund: left})
        self.seen |= {name for name, amount in drawn.items() if amount}

    def _check_tasks(self, tasks, orders):
        """`status` lists just what the next run orders, among other things to do."""
        listed = sorted(
            (each.participant, each.amount, each.reference)
            for each in tasks
            if "run settle, which orders it" in each.task
        )
        made = sorted((each.participant, each.amount, each.reference) for each in orders)
        assert listed == made, f"status lists {listed}, and the run orders {made}"

    def close(self, bookings):
        """What holds at the end of a history. `bookings` are those of the statements given."""
        bank = self.status.bank
        assert bank.booked == sum(each.amount for each in bookings)
        assert bank.difference in (None, 0)
        charges = sum(each.charges for each in bookings)
        agree("cash", {"": cents(bank.implied - bank.unmatched + charges)}, {"": self.cash})
        lines = settle.postings(self.ledger)
        entries = totals((line.entry, (line.debit or 0) - (line.credit or 0)) for line in lines)
        assert not any(entries.values())
        numbers = sorted(each.number for each in self.issued.values() if each.number)
        # A number is its series, which has the year in it, and six digits.
        for series in {number[:-6] for number in numbers}:
            own = [int(number[-6:]) for number in numbers if number[:-6] == series]
            assert own == list(range(1, len(own) + 1)), f"a gap in {series}"
