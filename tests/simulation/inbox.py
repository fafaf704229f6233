"""The news that each run is given, and the facts that all of it so far comes to."""

from dataclasses import replace
from datetime import date
from typing import NamedTuple

from simulation import paperwork
from simulation.reference.days import DAY
from simulation.reference.facts import Event


class Reported(NamedTuple):
    """How many reports the bank had written by some day, and how much they tell of."""

    reports: int = 0
    bookings: int = 0
    refusals: int = 0


class Inbox:
    """Rows of an events file and the bank's reports, each when the office gets to it."""

    def __init__(self, chance, folder, conduct, auditor):
        self.chance, self.folder, self.conduct, self.auditor = chance, folder, conduct, auditor
        self.bank, self.seen = conduct.bank, auditor.seen
        self.gives_everything = chance.random() < 0.3
        self.lines, self.ids, self.unsent = [], {}, {}
        self.is_started = False
        self.reported_by, self.given = {}, Reported()
        # What the bank has credited under a reference of ours.
        self.receipts = {}

    def note_bank_day(self, day):
        bank = self.bank
        self.reported_by[day] = Reported(len(bank.reports), len(bank.booked), len(bank.refused))

    def note_ids(self, run):
        for each in run.events:
            if each.id.startswith("E"):
                self.ids[each.date, each.event, each.participant] = each.id

    def report_unsent(self, reference, day):
        self.unsent[reference] = day

    def standing_rows(self):
        return [row for row in self.conduct.rows if row.is_given and not row.is_withdrawn]

    def facts(self):
        """Whatever has been cancelled or corrected never happened."""
        return [*(row.event for row in self.standing_rows()), *self.receipts.values()]

    def bookings(self):
        return self.bank.booked[: self.given.bookings] if self.bank else []

    def files(self, day):
        reports = self._reports(day) if self.bank else []
        before = list(self.lines)
        self._withdraw_wrong_rows(day)
        self._add_rows(day)
        if self.lines == before and self.is_started:
            return reports
        self.is_started = True
        lines = [line for line in self.lines if self.gives_everything or line not in before]
        self.chance.shuffle(lines)
        return [paperwork.events_file(self.folder, lines), *reports]

    def _add_rows(self, day):
        for row in self.conduct.rows:
            if row.known_on <= day < row.wrong_from and not row.is_given:
                row.is_given = True
                self.lines.append(paperwork.event_line(row))
                if row.event.day <= self.auditor.billing.last_run:
                    self.seen.add("late news")
        for reference in [each for each, on in self.unsent.items() if on <= day]:
            del self.unsent[reference]
            self.lines.append(f"{day},,not_sent,,,,{reference}")
            self.auditor.note(reference, withdrawn_on=day)
            self.seen.add("not sent")

    def _withdraw_wrong_rows(self, day):
        rows = self.standing_rows()
        first = min((row.event.day for row in rows if row.wrong_from == date.max), default=date.max)
        for row in rows:
            if row.wrong_from > day:
                continue
            row.is_withdrawn, event = True, row.event
            # A file is known again by a row that it keeps, and its first day may scroll off.
            if self.gives_everything and first < event.day:
                self.seen.add("event corrected")
                self.lines.remove(paperwork.event_line(row))
            else:
                self.seen.add("event cancelled")
                name = self.ids[event.day, event.kind, event.participant]
                self.lines.append(f"{day},,cancelled,,,,{name}")

    def _reports(self, day):
        delay = 5 if self.conduct.is_troubled(0.3) else 0
        before = self.given
        self.given = max(before, self.reported_by.get(day - delay * DAY, before))
        if self.given == before:
            return []
        for reference, on, with_file in self.bank.refused[before.refusals : self.given.refusals]:
            if with_file:
                self.auditor.note(reference, withdrawn_on=on)
            else:
                self.auditor.note(reference, answered_on=on)
        for booking in self.bank.booked[before.bookings : self.given.bookings]:
            for transfer in booking.transfers:
                self._learn(booking, transfer, day)
        return [
            paperwork.write(self.folder / f"bank{number}.xml", [self.bank.reports[number]])
            for number in range(0 if self.gives_everything else before.reports, self.given.reports)
        ]

    def _learn(self, booking, transfer, day):
        reference, amount = transfer.reference, paperwork.cents(transfer.amount)
        if transfer.is_return and amount > 0:
            self.auditor.returned.add(reference)
            if self.chance.random() < 0.7:
                self.report_unsent(reference, day + self.chance.choice([0, 1]) * DAY)
        elif transfer.is_return:
            self.auditor.note(reference, is_collected=False)
            self.receipts[reference] = replace(self.receipts[reference], returned_on=booking.day)
        elif amount > 0 and booking.file:
            debit = self.auditor.orders[reference]
            what = (booking.day, "payment_received", debit.payer, amount, debit.settlement)
            event = Event(*what, for_charges=debit.purpose == "late_charges")
            self.receipts[reference] = event
            self.auditor.note(reference, answered_on=booking.day, is_collected=True)
        elif amount > 0 and reference:
            payer, settlement = self.auditor.position_named(reference)
            event = Event(booking.day, "payment_received", payer, amount, settlement)
            self.receipts[booking.number] = event
