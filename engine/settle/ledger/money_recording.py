"""Writing down a run's money: its observations, its commitments, and the entries that it adds."""

import zlib
from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from settle.billing.lines.event_fees import periods_charged
from settle.clearing.entitlements.accounts import OrderState, SubAccount
from settle.clearing.event_results import is_open
from settle.clearing.journal import Entry, EntryKind, Nominal, transfer
from settle.clearing.news import BILLING, CANCELLING
from settle.clearing.observations.records import STATEMENT, is_billing
from settle.clearing.past import KeptSettlement, Stated
from settle.clearing.reconciliation import OPENING, Difference, fund_entry
from settle.clearing.settlements import owed_to_participant
from settle.core.messages import say
from settle.inputs.events import Event, Reporter
from settle.ledger.codec import dumped, key_text
from settle.ledger.history import History
from settle.ledger.knots import knots_of
from settle.ledger.money_codec import to_json
from settle.rulebook.vocabulary import EventKind
from settle.runs.pipeline import Outcome


class MoneyRecorder:
    """Adds one run's clearing to its ledger. Settlements are named by the text of their keys."""

    def __init__(self, history: History, outcome: Outcome) -> None:
        self._history = history
        self._ledger = history.ledger
        self._outcome = outcome
        self._clearing = outcome.clearing
        self._books = outcome.clearing.books
        self._texts = {key: key_text(key) for key in self._books.of_settlement}
        self._keys = {
            name: self._texts[a.settlement.key] for name, a in self._books.accounts.items()
        }

    def record(self, unissued: set[str]) -> None:
        """`unissued` are the positions whose interest or penalty could not be invoiced yet."""
        self._record_commitments()
        self._record_entries()
        changes = self._clearing.intake.changes.values()
        self._history.observations.add((each, self._role(each.event)) for each in changes)
        digests = (file.digest for file in self._outcome.context.inputs.files.events)
        self._ledger.insert("event_files", ((self._ledger.book, d) for d in digests), "IGNORE")
        knots = self._knots()
        self._record_results(knots)
        self._record_settlements(knots, unissued)

    def _newly_fixed(self) -> list[SubAccount]:
        kept = self._clearing.recalled.notices
        accounts = self._books.accounts.values()
        return [each for each in accounts if each.is_fixed and not kept.get(each.settlement.key)]

    def _record_commitments(self) -> None:
        commitments, keys, recalled = self._history.commitments, self._keys, self._clearing.recalled
        commitments.add_notices(
            (keys[each.reference], each.terms.notice or each.terms.as_notice(day))
            for each in self._newly_fixed()
            if (day := each.settlement.fixed_on)
        )
        known = {order.reference: order for order in recalled.orders}
        orders = [
            each.order
            for account in self._books.accounts.values()
            for each in (*account.debits, *account.payouts)
            # A debit that is in no file is only planned, and follows what happens next.
            if each.order.files or not each.order.is_debit or each.state is not OrderState.PLANNED
        ]
        commitments.add_orders((keys[o.position], o) for o in orders if o.reference not in known)
        filed = {reference for reference, order in known.items() if order.files}
        commitments.add_files(order for order in orders if order.reference not in filed)
        commitments.add_draws((keys[each.position], each) for each in self._clearing.draws)
        commitments.keep_workings(
            (keys[key[0]], key, working)
            for key, working in self._books.workings.items()
            if recalled.workings.get(key) is not working
        )
        for file in self._outcome.filing.files:
            references = dumped([order.reference for order in file.orders])
            listed = dumped([to_json(order) for order in file.orders])
            row = (file.id, self._ledger.book, self._ledger.run, file.name, references, listed)
            self._ledger.insert("bank_files", [(*row, zlib.compress(file.content))])

    def _record_entries(self) -> None:
        entries, keys, differences = self._history.entries, self._keys, self._outcome.differences
        subjects = list(map(self._subject, differences))
        numbers = entries.post(
            (each.entry, subject if each.entry.position else None)
            for each, subject in zip(differences, subjects, strict=True)
        )
        stated = []
        for each, subject, number in zip(differences, subjects, numbers, strict=True):
            was = each.was or Stated(subject=subject, entry=number, postings=())
            stated.append((each.key, replace(was, postings=each.postings)))
        entries.state(stated)
        entries.post((fund_entry(each), keys[each.position]) for each in self._clearing.draws)
        entries.post((entry, None) for each in self._newly_fixed() for entry in _gathering(each))

    def _subject(self, difference: Difference) -> str:
        if difference.was:
            return difference.was.subject
        return self._keys.get(difference.entry.position) or difference.entry.event or OPENING

    def _role(self, event: Event) -> str:
        if event.kind in (STATEMENT, EventKind.CANCELLED):
            return STATEMENT if event.kind == STATEMENT else CANCELLING
        is_charged = event.reporter is Reporter.USER and periods_charged(
            self._outcome.context, event
        )
        return BILLING if is_billing(event) or is_charged else ""

    def _knots(self) -> dict[str, str]:
        keys, results = self._keys, self._outcome.results
        ties = [(keys[a], keys[b]) for a, b in self._books.ties]
        ties += [
            (name, keys[each]) for name, result in results.items() for each in result.positions
        ]
        return knots_of(
            [*self._texts.values(), *results], [*ties, *self._clearing.folded.happened.ties]
        )

    def _record_results(self, knots: dict[str, str]) -> None:
        results = self._outcome.results
        rows = (
            (
                self._ledger.book,
                name,
                knots[name],
                is_open(each, results[name]),
                to_json(results[name]),
            )
            for each in self._clearing.observations
            for name in [each.event.id]
        )
        self._ledger.insert("event_results", rows, "REPLACE")

    def _record_settlements(self, knots: dict[str, str], unissued: set[str]) -> None:
        last_days: dict[str, date] = {}
        for entry in self._books.entries:
            text = self._keys[entry.position]
            last_days[text] = max(entry.day, last_days.get(text, entry.day))
        for each in self._clearing.recalled.settlements:
            if each.key not in self._texts:
                # Its drafts have gone elsewhere, or their trades are withdrawn.
                query = "DELETE FROM settlements WHERE book = :book AND key = :1"
                self._ledger.rows(query, key_text(each.key))
        for key, accounts in self._books.of_settlement.items():
            text, state = self._texts[key], self._state(accounts, unissued)
            last_day = max(state.due, last_days.get(text, state.due))
            body = to_json(replace(state, last_day=last_day, knot=knots[text]))
            self._ledger.insert("settlements", [(self._ledger.book, text, body)], "REPLACE")

    def _state(self, accounts: list[SubAccount], unissued: set[str]) -> KeptSettlement:
        settlement, desk = accounts[0].settlement, self._clearing.folded.desk
        is_fixed, period = settlement.fixed_on is not None, accounts[0].terms.position.period
        is_unfiled = any(not e.order.files for account in accounts for e in desk.unfiled(account))
        is_unfinished = is_unfiled or any(each.reference in unissued for each in accounts)
        documents = [document for each in accounts for document in each.terms.position.documents]
        periods = {period, *(p for d in documents for p in (d.heading.period, d.settles_in))}
        is_kept = self._outcome.context.events.is_kept
        return KeptSettlement(
            key=settlement.key,
            period=period,
            labels=frozenset(each.label for each in periods),
            due=settlement.due,
            is_fixed=is_fixed,
            is_open=is_unfinished or not is_fixed or settlement.key in self._outcome.unsettled,
            is_idle=is_fixed and not is_kept and not (is_unfiled and desk.has_account),
            is_presumed=settlement.is_presumed,
            watched_since=settlement.watched_since,
        )


def _gathering(account: SubAccount) -> Iterator[Entry]:
    """What is invoiced to a member of a group passes to the one who pays for it."""
    payer, day = account.participant, account.settlement.fixed_on
    assert day is not None
    for document in account.terms.position.documents:
        member, owed = document.heading.participant, owed_to_participant(document)
        if member != payer and owed:
            text = say("{document} is paid through {payer}", document=document.id, payer=payer)
            for participant, amount in ((member, owed), (payer, -owed)):
                postings = transfer(amount, Nominal.INVOICED, Nominal.SET_OFF)
                kind = EntryKind.TRANSFER
                yield Entry(
                    day=day, kind=kind, text=text, postings=postings, participant=participant
                )
