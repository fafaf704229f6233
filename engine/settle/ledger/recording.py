"""Writing down what a run has made a fact."""

import json
import zlib
from collections import defaultdict
from datetime import date

from settle.billing.context import trade_period_kinds
from settle.billing.documents.document import DEFERRED, TracedDocument
from settle.clearing.events.records import STATEMENT, is_billing
from settle.clearing.journal import Deed, Nominal, Posting
from settle.clearing.past import Settlement
from settle.clearing.payments.accounts import Pool
from settle.clearing.payments.cashflow import has_business
from settle.clearing.payments.filing import OrderFile
from settle.ledger.bookmark import Bookmark, RunDetails
from settle.ledger.codec import dumped, period_to_json
from settle.ledger.documents import Files, key_text
from settle.ledger.facts import BILLING
from settle.ledger.fixed_charges import note_billed
from settle.ledger.history import History
from settle.ledger.lookups import keep_lookups
from settle.ledger.money_codec import from_json, to_json
from settle.ledger.tallies import keep_tallies
from settle.ledger.tasks import fund_caps, tasks_left
from settle.results import BankOrder
from settle.rulebook.dates.periods import Period
from settle.runs.pipeline import Outcome
from settle.runs.summary import particulars_of


def record(history: History, outcome: Outcome, files: Files, has_folder: bool) -> None:
    context, ledger = outcome.context, history.ledger
    held = _record_documents(history, outcome, files)
    _record_entries(history, outcome)
    _record_events(history, outcome)
    _record_files(history, outcome)
    history.trades.store()
    keep_lookups(context.space, context.inputs, ledger)
    keep_tallies(outcome.lines.tallies, ledger)

    drafts = [document for document in outcome.new if not document.issued]
    unissued = {each.heading for each in drafts}
    awaited = {period for _, period in outcome.lines.awaiting}
    billed = [
        each
        for each in history.fixed_charges
        if each.heading not in unissued and each.heading.period not in awaited
    ]
    note_billed(ledger, billed)
    _keep_open(history, outcome, {each.heading.period for each in drafts if not each.tag} | awaited)
    lacking = {each.late_charge_on for each in drafts}
    books = outcome.money.books
    changed = {entry.position for entry in books.new}
    pools = [
        pool
        for pool in books.pools.values()
        if pool.was_open or any(each.reference in changed for each in pool.accounts)
    ]
    states = [_state(outcome, pool, lacking) for pool in pools]
    ledger.insert(
        "settlements", ((ledger.book, key_text(s.key), to_json(s)) for s in states), "REPLACE"
    )
    bookmark = Bookmark(
        currency=context.rulebook.rules.currency,
        covered=history.covered,
        gathering=tuple(sorted({each.heading.period for each in drafts if each.tag == DEFERRED})),
        held=tuple(each.id for each in held),
        drafted=tuple(sorted(unissued)),
        refused=tuple(each.heading for each in drafts if books.today and each.date <= books.today),
        is_watched=context.events.is_kept,
        funds=tuple(fund_caps(outcome)),
        tasks=tuple(tasks_left(history, outcome, drafts)),
        names={**history.bookmark.names, **particulars_of(outcome).names},
        labels=context.rulebook.rules.labels,
    )
    ledger.insert("bookmarks", [(ledger.book, to_json(bookmark))], "REPLACE")

    as_of = context.inputs.as_of
    row = (ledger.run, ledger.book, as_of and str(as_of), context.inputs.files.is_sample)
    ledger.insert("runs", [row], "IGNORE")
    details = RunDetails(
        periods=tuple(sorted(context.periods)),
        spans=context.spans,
        settlements=tuple(dict.fromkeys(position.key for position in outcome.positions)),
        documents=tuple(each.id for each in outcome.new if each.issued),
    )
    ledger.insert(
        "run_details", [(ledger.run, ledger.book, has_folder, to_json(details))], "IGNORE"
    )


def own_files(history: History, outcome: Outcome) -> list[OrderFile]:
    """This run's bank files, and those of a run whose folder never appeared.

    One that was never sent, or that the bank has acted on, is not handed out again.
    """
    books, files = outcome.money.books, []
    for identity, name, positions, orders, content in history.ledger.rows(
        "SELECT id, name, positions, orders, content FROM bank_files "
        "WHERE run IN (SELECT value FROM json_each(:1)) AND content IS NOT NULL ORDER BY rowid",
        json.dumps(history.own_runs),
    ):
        accounts = list(filter(None, map(books.account, json.loads(positions))))
        filed = [
            (a, a.entry(f.about)) for a in accounts for f in a.of(Deed.FILING) if f.note == identity
        ]
        answers = [
            each
            for account, order in filed
            for each in account.about(
                order, Deed.RECEIPT, Deed.FAILURE, Deed.CONFIRMATION, Deed.PAYOUT_RETURN
            )
            if each.event
        ]
        if len(filed) == len(listed := json.loads(orders)) and not answers:
            records = tuple(from_json(BankOrder, each) for each in listed)
            files.append(OrderFile(identity, name, zlib.decompress(content), records))
    return files


def _record_documents(history: History, outcome: Outcome, files: Files) -> list[TracedDocument]:
    """Returns those that are held: their position is fixed, and they are not issued yet."""
    books, kept = outcome.money.books, history.documents
    fixed_on = {key: pool.fixed_on for key, pool in books.pools.items() if pool.is_fixed}
    held = [each for each in outcome.new if not each.issued and each.settlement in fixed_on]
    issued = [each for each in outcome.new if each.issued]
    kept.issue(issued, files)
    kept.hold(held)
    debts = {each.id: books.account(each.late_charge_on) for each in issued if each.late_charge_on}
    kept.index(
        (each, debt.pool.key if (debt := debts.get(each.id)) else each.settlement)
        for each in (*issued, *held)
    )
    booked = set(history.bookmark.held)
    inherited = kept.named(each.id for each in history.inherited_documents)
    for document in (*inherited, *issued, *held):
        if document.settlement and document.id not in booked:
            _book(
                outcome, document, min(document.date, fixed_on.get(document.settlement) or date.max)
            )
    return held


def _book(outcome: Outcome, document: TracedDocument, day: date) -> None:
    sign, nominal = (
        (1, Nominal.SALES) if document.owed_by == "participant" else (-1, Nominal.PURCHASES)
    )
    postings = (
        Posting(Nominal.INVOICED, sign * document.total),
        Posting(nominal, -sign * document.taxable),
        Posting(Nominal.VAT, -sign * document.vat),
    )
    period, charge, participant = document.heading
    number = document.number if document.issued else ""
    text = (
        f"{document.kind.replace('_', ' ').capitalize()} {number}".strip()
        + f", {charge} of {period}"
    )
    outcome.money.books.post(
        None, day, Deed.DOCUMENT, text, postings, note=document.id, participant=participant
    )


def _record_entries(history: History, outcome: Outcome) -> None:
    books, ledger = outcome.money.books, history.ledger
    keys = {
        each.reference: text
        for key, pool in books.pools.items()
        for text in [key_text(key)]
        for each in pool.accounts
    }
    ledger.insert(
        "entries",
        (
            (
                *(entry.number, ledger.book, ledger.run, str(entry.day), entry.deed.value),
                *(entry.participant, entry.position, keys.get(entry.position)),
                *(entry.event or None, entry.about or None, entry.note, to_json(entry)),
            )
            for entry in books.new
        ),
    )
    postings = (
        (e.number, nominal.value, str(amount)) for e in books.new for nominal, amount in e.postings
    )
    ledger.insert("postings", postings)


def _record_events(history: History, outcome: Outcome) -> None:
    ledger, rows = history.ledger, []
    for identity, case in outcome.money.casebook.decided.items():
        event, was = case.event, history.case(identity)
        if not was or was.verdict != case.verdict:
            role = STATEMENT if event.kind == STATEMENT else BILLING * is_billing(event)
            rows.append(
                (
                    None,
                    ledger.book,
                    identity,
                    ledger.run,
                    str(event.date),
                    event.source,
                    role,
                    to_json(case),
                )
            )
            if was:
                ledger.rows("DELETE FROM open_events WHERE book = :book AND id = :1", identity)
            if case.is_open:
                ledger.insert("open_events", [(ledger.book, identity)])
    ledger.insert("events", rows)
    digests = ((ledger.book, file.digest) for file in outcome.context.inputs.files.events)
    ledger.insert("event_files", digests, "IGNORE")


def _record_files(history: History, outcome: Outcome) -> None:
    """Also those that are only known of, as a bank may yet name one."""
    ledger, written = history.ledger, {file.id: file for file in outcome.filing.files}
    positions: dict[str, dict[str, None]] = defaultdict(dict)
    for entry in outcome.money.books.new:
        for identity in entry.note.split() if entry.deed is Deed.FILING else ():
            positions[identity][entry.position] = None
    for identity, own in positions.items():
        file = written.get(identity)
        orders = dumped([to_json(order) for order in file.orders] if file else [])
        row = (identity, ledger.book, ledger.run, file and file.name, dumped(list(own)), orders)
        ledger.insert(
            "bank_files",
            [(*row, file and zlib.compress(file.content))],
            "ABORT" if file else "IGNORE",
        )


def _keep_open(history: History, outcome: Outcome, unfinished: set[Period]) -> None:
    context, ledger = outcome.context, history.ledger
    periods = {
        period
        if period in context.periods
        else context.rulebook.period(
            trade_period_kinds(context.rulebook.on(period.end))[-1], period.end
        )
        for period in unfinished
    }
    ledger.rows("DELETE FROM open_periods WHERE book = :book")
    ledger.insert(
        "open_periods", ((ledger.book, dumped(period_to_json(p))) for p in sorted(periods))
    )


def _state(outcome: Outcome, pool: Pool, lacking_invoices: set[str]) -> Settlement:
    money, first = outcome.money, pool.accounts[0]
    books, accounts = money.books, pool.accounts
    is_unfiled = any(money.desk.waiting(each) for each in accounts)
    is_open = (
        not pool.is_fixed
        or is_unfiled
        or any(each.reference in lacking_invoices for each in accounts)
    )
    is_idle = (
        pool.is_fixed
        and not books.context.events.is_kept
        and not (is_unfiled and money.desk.has_account)
    )
    documents = [document for each in accounts for document in each.terms.position.documents]
    periods = {
        first.terms.position.period,
        *(p for d in documents for p in (d.heading.period, d.settles_in)),
    }
    return Settlement(
        key=pool.key,
        period=first.terms.position.period,
        labels=frozenset(period.label for period in periods),
        due=first.due.date,
        is_fixed=pool.is_fixed,
        is_open=is_open or any(has_business(books, each) for each in accounts),
        is_idle=is_idle,
    )
