"""One seeded history: an office runs settle, and a bank and a clerk act on all that it orders."""

import random
from contextlib import suppress
from unittest import mock

import settle
from settle.ledger.store import Ledger
from settle.outputs.folder import Staging
from simulation import paperwork
from simulation.auditor import Auditor
from simulation.conduct import Conduct
from simulation.diary import diary
from simulation.inbox import Inbox
from simulation.markets import IBANS
from simulation.model_bank import Bank
from simulation.reference.days import DAY, days_from


class KilledError(Exception):
    """The power fails in the middle of a run."""


class Desk:
    """A ledger, and the runs that are made on it."""

    def __init__(self, market, folder):
        self.market, self.folder, self.ledger = market, folder, folder / "ledger"
        self.runs = 0
        folder.mkdir()

    def run(self, visit, events):
        self.runs += 1
        trades = [
            paperwork.trades_file(self.folder / f"trades{each[0].day}.csv", each)
            for each in visit.deliveries
        ]
        return settle.run(
            self.market.rulebook,
            trades=trades,
            participants=paperwork.participants_file(self.folder / "people.csv", visit.people),
            events=events,
            as_of=visit.day,
            ledger=self.ledger,
            parameters=self.market.parameters,
            xml=False,
            out=self.folder / f"run{self.runs}" if self.market.has_bank else None,
        )


class Office:
    """It gives each run what has become known, and has the auditor check the result."""

    def __init__(self, market, seed, folder, is_thorough):
        self.chance = chance = random.Random(seed)
        self.market, self.desk = market, Desk(market, folder)
        self.visits = diary(market, chance)
        self.auditor = Auditor(market.rules, self.desk.ledger, is_thorough)
        self.seen = self.auditor.seen
        self.bank = None
        trouble = chance.choice([0, 25, 25, 50, 50, 50])
        if market.has_bank:
            holders = {iban: name for name, iban in IBANS.items()}
            self.bank = Bank(chance, holders, self._debit_fails, self.seen, is_calm=not trouble)
        self.conduct = Conduct(chance, market.rules, trouble, self.bank, self.auditor.references)
        self.inbox = Inbox(chance, folder, self.conduct, self.auditor)

    def live(self):
        visits = {visit.day: visit for visit in self.visits}
        for day in days_from(min(visits), max(visits)):
            self.conduct.today = day
            if self.bank:
                self.bank.close(day)
                self.inbox.note_bank_day(day)
            if day in visits:
                self._work(visits[day])
            for account in self.auditor.money.accounts:
                debt, closes = account.debt, account.days.closes
                is_reminded = day == closes or (day > closes and day in visits)
                if is_reminded and (debt.unpaid or debt.charges_unpaid):
                    self.conduct.meet(debt)
        self.auditor.close(self.inbox.bookings())

    def _work(self, visit):
        auditor = self.auditor
        auditor.bill(visit)
        self.conduct.send_invoices(auditor.billing)
        self.conduct.make_deposits(auditor.billing)
        if visit.brings_nothing:
            events, tasks = [], settle.status(self.desk.ledger, as_of=visit.day).today
        else:
            events, tasks = self.inbox.files(visit.day), None
        if self.chance.random() < 0.04:
            self._cut_short(visit, events)
        run = self.desk.run(visit, events)
        orders = auditor.check(run, self.inbox.facts(), tasks)
        self.inbox.note_ids(run)
        self._hand_out(run, orders)
        if self.chance.random() < 0.05:
            self.seen.add("repeated")
            again = self.desk.run(visit, events)
            assert not auditor.new_orders(again), "a repeated run orders more"
            self._hand_out(again, [])
        for account in auditor.money.accounts if not self.bank else ():
            surplus = account.surplus(visit.day)
            if surplus and account.position.is_fixed and self.chance.random() < 0.3:
                self.conduct.refund(account.payer, surplus)

    def _cut_short(self, visit, events):
        self.seen.add("killed")
        steps = [(Ledger, "commit"), (Staging, "publish")]
        step = self.chance.choice(steps) if self.bank else steps[0]
        with mock.patch.object(*step, side_effect=KilledError), suppress(KilledError):
            self.desk.run(visit, events)

    def _hand_out(self, run, orders):
        """The bank gets every file, and the clerk keys in each transfer that is in none."""
        for file in sorted((run.folder / "sepa").glob("*.xml")) if self.bank else ():
            self.bank.receive(file.read_bytes(), run.as_of)
        for order in orders:
            if not order.file:
                self._key_in(order, run.as_of)

    def _key_in(self, order, day):
        assert order.amount > 0, "the clerk cannot collect a debit"
        self.seen.add("keyed in")
        if self.conduct.is_troubled(0.1):
            self.inbox.report_unsent(order.reference, day + DAY)

    def _debit_fails(self, transfer, day):
        order = self.auditor.orders[transfer.reference]
        for account in self.auditor.money.pools[order.settlement]:
            if account.payer == order.payer:
                self.conduct.default(account.debt, day, -order.amount)
