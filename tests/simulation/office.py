"""One seeded history: a back office runs settle, and a bank acts on all that it writes."""

import random
from collections import defaultdict
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from unittest import mock

import settle
from settle.ledger.store import Ledger
from settle.outputs.folder import Staging
from simulation.model_bank import ACCOUNT, Bank, Booking, Transfer

CAP = Decimal(10_000)
CENT = Decimal("0.01")
PRICE = Decimal("97.13")
IBANS = {
    "IT71Z9999999999000000000101": "A",
    "IT44Z9999999999000000000102": "B",
    "IT17Z9999999999000000000103": "C",
    "DE71999999990000000106": "D",
}
PEOPLE = "participant,name,country,iban,mandate_id,mandate_date\n" + "".join(
    f"{name},{name},DE,{iban},M{name},2016-01-01\n" for iban, name in IBANS.items()
)
PARAMETERS = {
    "operator_iban": ACCOUNT,
    "operator_creditor_id": "IT81ZZZ0000099999999990",
    "own_funds_cap": CAP,
}
# Weeks on both sides of a new year, so that there are two caps.
WEEKS = [date(2016, 11, 15), date(2016, 12, 6), date(2016, 12, 13), date(2017, 1, 10)]
LAST_DAY = date(2017, 3, 10)
MARKETS = 6


class KilledError(Exception):
    pass


def market(number):
    """Each week's trades, and the first week's again as corrected. Nobody pays VAT or fees."""
    chance = random.Random(number)

    def week():
        sides = ["BID", "OFF", *chance.choices(["BID", "OFF"], k=2)]
        return dict(
            zip(chance.sample("ABCD", 4), ((s, chance.randint(1, 400)) for s in sides), strict=True)
        )

    weeks = [week() for _ in WEEKS]
    return weeks, weeks[0] | dict(list(week().items())[:2])


class Office:
    def __init__(self, seed, folder):
        self.chance = chance = random.Random(seed)
        self.folder = folder
        self.ledger = folder / "ledger"
        self.bank = Bank(chance, IBANS, self._debtor_fails, self._payout_returns)
        self.market = seed % MARKETS
        weeks, corrected = market(self.market)
        self.final = [corrected, *weeks[1:]]
        self.deliveries = [
            (day + timedelta(6 + chance.choice([0, 0, 0, 12]) * (index > 0)), index, trades)
            for index, (day, trades) in enumerate(zip(WEEKS, weeks, strict=True))
        ]
        self.deliveries.append((WEEKS[0] + timedelta(chance.choice([6, 8, 30])), 0, corrected))
        self.cut = chance.choice(["days", "weeks", "weeks", "months"])
        self.gives_everything = chance.random() < 0.15
        self.rows, self.rows_given, self.reports_given = [], 0, 0
        self.runs = 0
        self.nets, self.documents, self.compensation, self.funds = {}, {}, {}, set()
        self.seen = {self.cut}
        (folder / "people.csv").write_text(PEOPLE)

    def live(self):
        day = WEEKS[0] + timedelta(6)
        while day <= LAST_DAY or self._is_busy():
            self.bank.is_calm = day > LAST_DAY - timedelta(30)
            self.bank.close(day)
            if self._runs_on(day):
                self._work(day)
            day += timedelta(1)
        self.today = day
        self._work(day)
        return self

    def _is_busy(self):
        return (
            self.bank.coming
            or self.rows_given < len(self.rows)
            or self.reports_given < len(self.bank.reports)
        )

    def _runs_on(self, day):
        has_news = len(self.bank.reports) > self.reports_given or any(
            on <= day for on, _, _ in self.deliveries
        )
        if not self.runs or day == LAST_DAY or (day > LAST_DAY and day.weekday() == 4):
            return True
        if self.cut == "days":
            return day.weekday() == 4 or (day.weekday() < 4 and has_news)
        return day.weekday() == 0 if self.cut == "weeks" else day.day == 12

    def _work(self, day):
        due = [each for each in self.deliveries if each[0] <= day]
        if len({index for _, index, _ in due}) < len(due):
            due.pop()
        self.deliveries = [each for each in self.deliveries if each not in due]
        trades = [self._trades(index, week) for _, index, week in due]
        events = self._events(day)
        if self.bank.happens(10):
            self.seen.add("killed")
            victim = self.chance.choice([(Ledger, "commit"), (Staging, "publish")])
            with mock.patch.object(*victim, side_effect=KilledError), suppress(KilledError):
                self._run(day, trades, events)
            if victim[0] is Staging and self.chance.random() < 0.5:
                # It has committed, and the next command is another.
                trades, events = [], []
        for _ in range(1 + self.bank.happens(10)):
            run = self._run(day, trades, events)
            for file in sorted((run.folder / "sepa").glob("*.xml")):
                self.bank.receive(file.read_bytes(), day)
            self._note(run, day)

    def _run(self, day, trades, events):
        self.runs += 1
        return settle.run(
            "tr08-d7",
            trades=trades,
            participants=self.folder / "people.csv",
            events=events,
            as_of=day,
            ledger=self.ledger,
            parameters=PARAMETERS,
            xml=False,
            out=self.folder / f"run{self.runs}",
        )

    def _trades(self, index, week):
        rows = [
            f"{name}{index},{name},MGP,{side},{WEEKS[index]},{quantity},{PRICE}"
            for name, (side, quantity) in week.items()
        ]
        path = self.folder / f"trades{index}.csv"
        path.write_text(
            "\n".join(["trade_id,participant,market,side,flow_date,quantity,price", *rows])
        )
        return path

    def _events(self, day):
        self.rows[self.rows_given :] = sorted(self.rows[self.rows_given :])
        known = self.rows_given + sum(row[0] <= day for row in self.rows[self.rows_given :])
        first_row, first_report = (
            (0, 0) if self.gives_everything else (self.rows_given, self.reports_given)
        )
        files = []
        if known > first_row or not self.runs:
            lines = [",".join(map(str, row)) for row in self.rows[first_row:known]]
            files.append(self.folder / "events.csv")
            files[-1].write_text(
                "\n".join(["date,event,participant,amount,reference", *lines]) + "\n"
            )
        for number in range(first_report, len(self.bank.reports)):
            files.append(self.folder / f"bank{number}.xml")
            files[-1].write_text(self.bank.reports[number])
        self.rows_given, self.reports_given = known, len(self.bank.reports)
        return files

    def _debtor_fails(self, debit, day):
        """It pays late, in part or not at all, and its guarantee and a court bring the rest."""
        chance, name, position, left = (
            self.chance,
            debit.participant,
            debit.reference[:21],
            debit.amount,
        )

        def brings(kind, on, percents, reference=""):
            nonlocal left
            amount = (left * chance.choice(percents) / 100).quantize(CENT)
            left -= amount
            if amount:
                self.bank.coming[on].append(Booking([Transfer(name, reference, amount)]))
            if kind and (amount or kind == "guarantee_collected"):
                self.rows.append((on, kind, name, amount, position))

        brings("", day + timedelta(chance.choice([1, 3, 12])), [0, 0, 0, 40, 100, 110], position)
        if left > 100 and chance.random() < 0.8:
            self.rows.append((day + timedelta(13), "guarantee_requested", name, "", position))
            brings("guarantee_collected", day + timedelta(15), [0, 30, 30, 100])
            if left and chance.random() < 0.5:
                brings("recovery", day + timedelta(chance.choice([30, 50])), [25, 100])

    def _payout_returns(self, payout, day):
        if self.chance.random() < 0.7:
            self.rows.append((day + timedelta(4), "not_sent", "", "", payout.reference))

    def _note(self, run, day):
        """What no later run may contradict."""
        for position in run.positions:
            if position.reference[1:9] <= f"{day:%Y%m%d}":
                assert self.nets.setdefault(position.reference, position.net) == position.net
        for document in run.documents:
            if document.status == "issued":
                figures = (document.participant, document.charge, document.number, document.total)
                assert self.documents.setdefault(document.document, figures) == figures
        self.seen |= {each.status for each in run.payments} | {each.fund for each in run.funds}
        self.seen |= {each.purpose for each in run.payments}
        troubles = [each for each in run.events if each.status == "unmatched" and each.id[0] != "E"]
        assert not troubles, troubles

    def check(self):
        """Every sum is taken here, from the trades and from what the bank has booked."""
        status, lines = settle.status(self.ledger, as_of=self.today), settle.postings(self.ledger)
        bank = status.bank
        assert (bank.booked, bank.unmatched) == (self.bank.balance, 0)
        # The last run may have ordered what the bank has yet to execute.
        coming = sum(
            t.amount
            for own in self.bank.coming.values()
            for b in own
            for t in b.transfers
            if t.amount < 0
        )
        assert bank.implied == self.bank.balance + coming
        assert bank.difference in (None, 0)

        transfers = [each for booking in self.bank.booked for each in booking.transfers]
        transfers += [
            t for own in self.bank.coming.values() for b in own for t in b.transfers if t.amount < 0
        ]
        compensation = defaultdict(Decimal)
        for line in lines:
            if line.account == "compensation":
                compensation[line.reference] += line.debit
                compensation[line.participant] += line.debit
        for reference, net in self.nets.items():
            paid = -sum(each.amount for each in transfers if each.reference.startswith(reference))
            # No more than a third of a year at 0.2%, and the penalty of 1%.
            assert compensation[reference] <= max(net, 0) * Decimal("0.011")
            assert net <= 0 or paid <= net + compensation[reference]

        for name in "ABCD":
            traded = sum(
                (quantity * PRICE) * (1 if side == "OFF" else -1)
                for week in self.final
                for side, quantity in [week[name]]
            )
            charged = sum(
                total
                for who, charge, _, total in self.documents.values()
                if who == name and "default" in charge
            )
            paid = -sum(each.amount for each in transfers if each.participant == name)
            still_open = sum(item.amount for item in status.open_items if item.participant == name)
            assert traded - charged + compensation[name] == paid + still_open, name

        used = defaultdict(Decimal)
        for line in sorted(lines, key=lambda each: each.entry):
            if line.account == "funds" and line.text.startswith("own_funds") and line.credit:
                used[line.date.year] += line.credit
                assert used[line.date.year] <= CAP
            elif line.account == "funds" and line.text == "own_funds: recovered":
                used[line.date.year] -= line.debit
        numbers = sorted(number for _, _, number, _ in self.documents.values() if number)
        for year in ("2016", "2017"):
            own = [number for number in numbers if number.startswith(year)]
            assert own == [f"{year}-{count:06}" for count in range(1, len(own) + 1)]
        return self.seen | self.bank.seen
